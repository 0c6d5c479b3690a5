//! Info signatures, and when and with whom to start an exchange (sections 4.2 to 4.4, 6.1, 6.2).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::channel::{Channel, Peer};
use super::database::Database;
use super::pending::Pending;
use super::suspicion::Suspicion;
use super::wire::{Ages, Body, Signature};
use crate::jitter::Jitter;
use crate::olsr::config::Config;
use crate::olsr::neighborhood::Neighborhood;
use crate::olsr::neighbors::NeighborSet;
use crate::olsr::topology::TopologySet;
use crate::{Ipv4Net, Random, Time};

/// When the node next tells its neighbours what it holds.
#[derive(Debug, Default)]
pub(super) struct Infos {
    periodic: Pending<()>,
    /// One more, once the network has adapted to a new neighbour.
    follow_up: Pending<()>,
}

impl Infos {
    pub fn deadline(&self) -> Time {
        self.periodic.deadline().min(self.follow_up.deadline())
    }

    pub fn start(&mut self, first: Time) {
        self.periodic.set(first, ());
    }

    pub fn follow_up(&mut self, due: Time) {
        self.follow_up.set(due, ());
        self.follow_up.postpone(due);
    }

    pub fn send_due(
        &mut self,
        now: Time,
        topology: &TopologySet,
        config: &Config,
        channel: &mut Channel,
        random: &mut Random,
    ) {
        let due = [self.periodic.take_due(now), self.follow_up.take_due(now)];
        if due == [None, None] {
            return;
        }
        let ages = match config.signature_max_age {
            Duration::ZERO => Ages::new(config.signature_min_age, Ages::ALL.max),
            max => Ages::new(config.signature_min_age, max),
        };
        let database = Database::newly_keyed(topology, now, ages, random);
        let signature = database.describe(Ipv4Net::default(), channel.fitting(config.info_length));
        channel.send(now, None, &Body::Info(signature));
        let interval = config.signature_interval;
        self.start(now + (interval - random.jitter(interval / 4)));
    }
}

/// Whether a neighbour is an MPR, and how many records it has (section 4.3.2).
type Merit = (bool, u32);

/// The exchanges that the node plans to start.
#[derive(Debug, Default)]
pub(super) struct Exchanges {
    /// New neighbours that may each bring a network of their own.
    greetings: Pending<Vec<Peer>>,
    /// The best neighbour whose periodic signature differed.
    suspicion: Pending<(Merit, Suspicion)>,
}

impl Exchanges {
    pub fn deadline(&self) -> Time {
        self.greetings.deadline().min(self.suspicion.deadline())
    }

    /// A neighbour that is no MPR and has no more records waits for long enough that an MPR is
    /// likely to take its place.
    pub fn suspect(&mut self, new: Suspicion, is_mpr: bool, config: &Config, jitter: &mut Jitter) {
        let wait = if is_mpr || new.theirs > new.mine {
            config.max_jitter
        } else {
            config.signature_interval / 2
        };
        let (due, merit) = (jitter.after(new.received + wait), (is_mpr, new.theirs));
        let yields = |old: &(Merit, Suspicion)| old.1.peer.main == new.peer.main || old.0 <= merit;
        if self.suspicion.get().is_none_or(yields) {
            self.suspicion.set(due, (merit, new));
        }
    }

    /// Drops the plan to follow up a signature from one of these nodes.
    pub fn acquit(&mut self, nodes: &[Ipv4Addr]) {
        (self.suspicion).cancel_if(|(_, it)| nodes.contains(&it.peer.main));
    }

    /// A neighbour that was not even two hops away has joined, or brings a network of its own.
    /// Gives the time of the exchange, if `main` is such.
    pub fn plan_greeting(
        &mut self,
        now: Time,
        main: Ipv4Addr,
        neighborhood: &Neighborhood,
        jitter: &mut Jitter,
    ) -> Option<Time> {
        let mut neighbors = neighborhood.neighbors().iter();
        if neighbors.any(|(_, record)| record.two_hop.contains(main)) {
            return None;
        }
        let (link, _) = neighborhood.links().symmetric().find(|it| it.1 == main)?;
        let (interface, due) = (link.interface, jitter.after(now));
        self.greetings.push(due, Peer { main, interface });
        Some(due)
    }

    pub fn cancel_greetings(&mut self, nodes: &[Ipv4Addr]) {
        self.greetings.retain(|peer| !nodes.contains(&peer.main));
    }

    pub fn start_due(
        &mut self,
        now: Time,
        neighbors: &NeighborSet,
        topology: &TopologySet,
        config: &Config,
        channel: &mut Channel,
        random: &mut Random,
    ) {
        let try_start = |channel: &mut Channel, peer: Peer| {
            neighbors.is_symmetric(peer.main)
                && channel.try_start(now, peer, config.exchange_interval)
        };
        let send_dbx = |channel: &mut Channel, peer: Peer, database: &Database, scope| {
            let signature = database.describe(scope, channel.fitting(config.dbx_length));
            channel.send(now, Some(peer), &Body::Dbx(peer.main, signature));
        };
        // Sections 6.1 and 6.2: an exchange over all prefixes and ages.
        for peer in self.greetings.take_due(now).unwrap_or_default() {
            if try_start(channel, peer) {
                let database = Database::newly_keyed(topology, now, Ages::ALL, random);
                send_dbx(channel, peer, &database, Ipv4Net::default());
            }
        }
        // Section 4.3.2: one over the prefixes that still differ.
        let Some((_, suspicion)) = self.suspicion.take_due(now) else {
            return;
        };
        let (_, regions) = suspicion.second_look(now, topology);
        if regions.is_empty() || !try_start(channel, suspicion.peer) {
            return;
        }
        // The interval counts from now again, so it takes in the records that have come of age.
        let Signature { ages, key, .. } = suspicion.signature;
        let database = Database::new(topology, now, ages, key);
        let prefixes: Option<Vec<_>> = regions.iter().map(|region| region.prefix).collect();
        for scope in prefixes.unwrap_or_else(|| vec![Ipv4Net::default()]) {
            send_dbx(channel, suspicion.peer, &database, scope);
        }
    }
}
