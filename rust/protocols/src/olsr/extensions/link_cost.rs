//! Measuring links, so that routes can avoid the poor ones. Not in the RFC.
//!
//! Each end rates a link, and tells its figure in its Hellos. A node routes by what it has told,
//! and not by what it knows since: neighbours that disagree on a cost send packets to and fro. So
//! a rating changes as a Hello leaves, and news of a link that carries data brings that Hello on.

use std::net::IpAddr;
use std::time::Duration;

use crate::olsr::changes::Changes;
use crate::olsr::config::{Config, LinkCost};
use crate::olsr::link::{Arrival, Link, LinkId, Reaction};
use crate::olsr::neighborhood::Neighborhood;
use crate::olsr::wire::{Hello, LinkType, Rating};
use crate::quality::{DeliveryWindow, LinkQuality};
use crate::{Observation, Table, Time};

/// The seconds over which olsrd counts packets.
const ETX_WINDOW: u64 = 32;
/// The least share of HelloInterval between two periodic Hellos.
const SHORTEST_HELLO: f64 = 0.3;

#[derive(Debug)]
pub(in crate::olsr) enum LinkCosts {
    Hops,
    Etx(Table<LinkId, DeliveryWindow>),
    Quality(Box<LinkQuality>),
}

impl LinkCosts {
    pub fn new(config: &Config) -> Self {
        match config.link_cost {
            LinkCost::HopCount => Self::Hops,
            LinkCost::Etx => Self::Etx(Table::default()),
            LinkCost::Quality => Self::Quality(Box::default()),
        }
    }

    /// Takes any packet of a neighbour, once its messages are processed. `hello` is the last of
    /// its Hellos.
    #[inline]
    pub fn count_packet(
        &mut self,
        arrival: Arrival,
        hello: Option<&Hello>,
        neighborhood: &mut Neighborhood,
        changes: &mut Changes,
    ) {
        let (now, id, sequence) = (arrival.now, arrival.link, arrival.packet_sequence);
        let Some(link) = neighborhood.links().get(id) else {
            return;
        };
        let (present, interval) = (link.rating, link.hello_interval);
        let told = hello.and_then(|hello| rating_in(hello, arrival));
        let is_announced =
            link.is_symmetric() && !matches!((&self, present), (Self::Etx(_), Rating::Graded(..)));
        let rating = match self {
            Self::Hops => return,
            Self::Etx(windows) => {
                let new = || DeliveryWindow::new(ETX_WINDOW);
                windows.entry(id).or_insert_with(new).count(now, sequence);
                match (present, told) {
                    (Rating::Etx(own, _), Some(Rating::Etx(theirs, _))) => Rating::Etx(own, theirs),
                    (Rating::Etx(..), _) => present,
                    (_, Some(Rating::Etx(theirs, _))) => Rating::Etx(0, theirs),
                    _ => Rating::Etx(0, 0),
                }
            }
            Self::Quality(quality) => {
                quality.count_packet(now, id.into(), sequence, interval);
                match (present, told) {
                    (Rating::Graded(own, _), Some(Rating::Graded(theirs, _))) => {
                        Rating::Graded(own, theirs)
                    }
                    _ => present,
                }
            }
        };
        neighborhood.rate(id, rating, changes);
        if !is_announced {
            neighborhood.rate(id, self.measure(now, id, rating, interval), changes);
        }
        self.hasten(now, id, neighborhood, changes);
    }

    pub fn observe(
        &mut self,
        now: Time,
        observation: &Observation,
        neighborhood: &mut Neighborhood,
        changes: &mut Changes,
    ) {
        if let Self::Quality(quality) = self
            && let Some(link) = quality.observe(now, observation)
            && let (Observation::Frames { .. }, IpAddr::V4(remote)) = (observation, link.gateway)
        {
            let interface = link.interface;
            self.hasten(now, LinkId { interface, remote }, neighborhood, changes);
        }
    }

    /// A failure ends only a link that is gone. Any other has become dearer by it.
    pub fn judge(&mut self, now: Time, id: LinkId) -> Option<Reaction> {
        let Self::Quality(quality) = self else {
            return None;
        };
        Some(match quality.survives_failure(now, id.into()) {
            true => Reaction::Ignore,
            false => Reaction::Reset,
        })
    }

    /// The time to the next Hello. Where many are lost they come more often: they must still arrive
    /// in time, both ways and for two hops.
    pub fn hello_interval(&self, config: &Config) -> Duration {
        match self {
            Self::Quality(quality) => {
                let share = quality.arriving().powi(3);
                config.hello_interval.mul_f64(share.max(SHORTEST_HELLO))
            }
            _ => config.hello_interval,
        }
    }

    /// Rates all links anew, for the Hello that is about to leave.
    pub fn rate_all(&mut self, now: Time, neighborhood: &mut Neighborhood, changes: &mut Changes) {
        let links = neighborhood.links();
        if let Self::Etx(windows) = self {
            windows.retain(|&id, _| links.get(id).is_some());
        }
        let changed = |(id, link): (_, &Link)| {
            let rating = self.measure(now, id, link.rating, link.hello_interval);
            (rating != link.rating).then_some((id, rating))
        };
        for (id, rating) in Vec::from_iter(links.iter().filter_map(changed)) {
            neighborhood.rate(id, rating, changes);
        }
    }

    /// Puts a worse grade of a link in use in force at once, and asks for a Hello.
    fn hasten(
        &self,
        now: Time,
        id: LinkId,
        neighborhood: &mut Neighborhood,
        changes: &mut Changes,
    ) {
        if let Self::Quality(quality) = self
            && quality.is_in_use(now, id.into())
            && let Some(link) = neighborhood.links().get(id)
        {
            let rating = self.measure(now, id, link.rating, link.hello_interval);
            if rating.hops() > link.rating.hops() {
                neighborhood.rate(id, rating, changes);
                changes.worsened = true;
            }
        }
    }

    /// The rating that follows `present` by the node's own measurement.
    fn measure(&self, now: Time, id: LinkId, present: Rating, interval: Duration) -> Rating {
        match (self, present) {
            (Self::Etx(windows), Rating::Etx(own, theirs)) => {
                let share = windows.get(&id).map_or(0.0, |it| it.share(now, interval));
                let new = (255.0 * share) as u8;
                let has_moved = new == u8::MAX || new.abs_diff(own) > own / 10;
                Rating::Etx(if has_moved { new } else { own }, theirs)
            }
            (Self::Quality(quality), Rating::Graded(own, theirs)) => {
                Rating::Graded(quality.grade(now, id.into(), own), theirs)
            }
            _ => Rating::PLAIN,
        }
    }
}

/// What `hello` says of the link on which it came.
fn rating_in(hello: &Hello, arrival: Arrival) -> Option<Rating> {
    let lists = (hello.links()).filter(|(code, _)| code.link != LinkType::Unspecified);
    let mut links = lists.flat_map(|(_, addresses)| addresses.rated());
    Some(links.find(|link| link.0 == arrival.local)?.1)
}
