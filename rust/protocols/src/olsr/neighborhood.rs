//! Link sensing and neighbour detection: the neighbour set follows the link set (RFC 3626 §7, §8.1).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::changes::Changes;
use super::config::Config;
use super::link::{Arrival, Failure, Link, LinkId, Reaction};
use super::link_set::LinkSet;
use super::neighbors::NeighborSet;
use super::wire::{Header, Hello, Rating};
use crate::{InterfaceId, Time};

/// Both sets change only through it, so that they always agree.
#[derive(Debug)]
pub(super) struct Neighborhood {
    links: LinkSet,
    neighbors: NeighborSet,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
}

impl Neighborhood {
    pub fn new() -> Self {
        Self {
            links: LinkSet::default(),
            neighbors: NeighborSet::default(),
            next_expiry: Time::NEVER,
        }
    }

    pub fn links(&self) -> &LinkSet {
        &self.links
    }

    pub fn neighbors(&self) -> &NeighborSet {
        &self.neighbors
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    /// RFC 3626 §6.4. `other_node` gives the main address behind any address but the node's own.
    pub fn process_hello(
        &mut self,
        arrival: Arrival,
        message: (&Header, &Hello),
        other_node: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
        config: &Config,
        changes: &mut Changes,
    ) {
        self.sense_link(arrival, message, config, changes);
        let expiry = (self.neighbors).learn(arrival.now, message, other_node, changes);
        self.next_expiry = self.next_expiry.min(expiry);
    }

    /// RFC 3626 §7.1.1, §8.1.1.
    fn sense_link(
        &mut self,
        arrival: Arrival,
        (header, hello): (&Header, &Hello),
        config: &Config,
        changes: &mut Changes,
    ) {
        let main = header.originator;
        let Some(link) = self.links.get_or_create(arrival.link, main) else {
            changes.overflows += 1;
            return;
        };
        (self.neighbors).set_willingness(main, hello.willingness, changes);
        let former = link.neighbor;
        changes.disputed |= link.sense(arrival, header, hello, config);
        self.review(arrival.link, arrival.now, changes);
        if former != main {
            self.update_status(former, changes);
            self.update_status(main, changes);
        }
    }

    /// Takes note that `alias` is an address of `main`.
    pub fn resolve_alias(&mut self, alias: Ipv4Addr, main: Ipv4Addr, changes: &mut Changes) {
        self.neighbors.resolve_alias(alias, main, changes);
    }

    /// RFC 3626 §14.3.
    pub fn count_packet(&mut self, arrival: Arrival, config: &Config, changes: &mut Changes) {
        if let Some(link) = self.links.get_mut(arrival.link) {
            link.count_packet(arrival, config);
            self.review(arrival.link, arrival.now, changes);
        }
    }

    /// RFC 3626 §13, with the reaction that `judge` chooses. Tells whether this has broken a link.
    pub fn fail(
        &mut self,
        id: LinkId,
        now: Time,
        hold_time: Duration,
        judge: impl FnOnce(Failure) -> Reaction,
        changes: &mut Changes,
    ) -> bool {
        let link = self.links.get_mut(id);
        let broken = link.is_some_and(|link| link.fail(now, hold_time, judge));
        self.review(id, now, changes);
        changes.disputed |= broken;
        broken
    }

    /// Puts a new rating of a link in force.
    pub fn rate(&mut self, id: LinkId, rating: Rating, changes: &mut Changes) {
        if let Some(link) = self.links.get_mut(id).filter(|link| link.rating != rating) {
            link.rating = rating;
            changes.routes |= link.is_symmetric();
            let main = link.neighbor;
            self.update_rating(main, changes);
        }
    }

    pub fn end_hysteresis(&mut self, now: Time, changes: &mut Changes) {
        self.retain_links(now, changes, |_, link| {
            link.end_hysteresis();
            true
        });
    }

    pub fn remove_interface(&mut self, interface: InterfaceId, now: Time, changes: &mut Changes) {
        self.retain_links(now, changes, |id, _| id.interface != interface);
    }

    pub fn expire(&mut self, now: Time, config: &Config, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        self.next_expiry = Time::NEVER;
        // Links go first: a selector that expires with its link counts as lost to a link failure.
        self.retain_links(now, changes, |_, link| {
            link.count_silence(now, config);
            !link.has_expired(now)
        });
        self.next_expiry = self.next_expiry.min(self.neighbors.expire(now, changes));
    }

    fn retain_links(
        &mut self,
        now: Time,
        changes: &mut Changes,
        mut update: impl FnMut(LinkId, &mut Link) -> bool,
    ) {
        let mut affected = Vec::new();
        self.links.retain(|id, link| {
            let stays = update(id, link);
            if link.review(now) || !stays {
                affected.push(link.neighbor);
            }
            if stays {
                self.next_expiry = self.next_expiry.min(link.deadline(now));
            }
            stays
        });
        for main in affected {
            self.update_status(main, changes);
        }
    }

    fn review(&mut self, id: LinkId, now: Time, changes: &mut Changes) {
        let Some(link) = self.links.get_mut(id) else {
            return;
        };
        self.next_expiry = self.next_expiry.min(link.deadline(now));
        if link.review(now) {
            let main = link.neighbor;
            self.update_status(main, changes);
        }
    }

    fn update_status(&mut self, main: Ipv4Addr, changes: &mut Changes) {
        (self.neighbors).set_status(main, self.links.status_of(main), changes);
        self.update_rating(main, changes);
    }

    fn update_rating(&mut self, main: Ipv4Addr, changes: &mut Changes) {
        if let Some((_, link)) = self.links.best_to(main) {
            self.neighbors.set_rating(main, link.rating, changes);
        }
    }
}
