//! Reliable flooding of single TCs (section 6.3).
//!
//! A node that has transmitted a new TC names it in an info signature soon after. A neighbour that
//! missed the TC asks for it, and the node then names it again.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use super::channel::Channel;
use super::database::Database;
use super::pending::Pending;
use super::suspicion::Suspicion;
use super::wire::{Ages, Body};
use crate::jitter::Jitter;
use crate::olsr::config::Config;
use crate::olsr::topology::TopologySet;
use crate::{Ipv4Net, Random, Time};

#[derive(Debug, Default)]
pub(super) struct ReliableTcs {
    /// The originators of new TCs that this node has transmitted.
    to_confirm: Pending<BTreeSet<Ipv4Addr>>,
    /// Neighbours that have named TCs which this node missed.
    requests: Pending<Vec<Suspicion>>,
}

impl ReliableTcs {
    pub fn deadline(&self) -> Time {
        self.to_confirm.deadline().min(self.requests.deadline())
    }

    /// Plans to name the TC of `originator`, unless it is old enough for the periodic signatures.
    pub fn confirm(
        &mut self,
        now: Time,
        originator: Ipv4Addr,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        if config.reliable_tcs
            && let Some(record) = topology.get(originator)
            && record.stamp.age(now) < config.signature_interval
        {
            let due = jitter.after(now + config.max_jitter);
            self.to_confirm.add(due, originator);
        }
    }

    /// A TC is named only once it has left. `departure` is that of the TCs that wait, if any do.
    pub fn wait_for(&mut self, now: Time, departure: Time) {
        if self.to_confirm.deadline() <= now && departure != Time::NEVER {
            self.to_confirm.postpone(departure);
        }
    }

    pub fn confirm_due(
        &mut self,
        now: Time,
        topology: &TopologySet,
        config: &Config,
        channel: &mut Channel,
        random: &mut Random,
    ) {
        let Some(originators) = self.to_confirm.take_due(now) else {
            return;
        };
        for batch in Vec::from_iter(originators).chunks(channel.fitting(u32::MAX)) {
            let records = batch.iter().filter_map(|&it| topology.get(it));
            let ages = records.map(|record| record.stamp.age(now));
            let Some((youngest, oldest)) = ages.clone().min().zip(ages.max()) else {
                continue;
            };
            let slack = 2 * config.max_jitter;
            let ages = Ages::new(youngest.saturating_sub(slack), oldest + slack);
            let database = Database::newly_keyed(topology, now, ages, random);
            let hosts = batch.iter().map(|&host| Ipv4Net::from(host));
            channel.send(now, None, &Body::Info(database.describe_only(hosts)));
        }
    }

    pub fn note_missed(&mut self, naming: Suspicion, jitter: &mut Jitter) {
        self.requests.push(jitter.after(naming.received), naming);
    }

    /// Asks for each TC once. Another neighbour may have asked first, and its answer been heard here.
    pub fn request_due(&mut self, now: Time, topology: &TopologySet, channel: &mut Channel) {
        let Some(namings) = self.requests.take_due(now) else {
            return;
        };
        let mut requested = BTreeSet::new();
        for naming in namings {
            let (database, regions) = naming.second_look(now, topology);
            let missed = regions.iter().filter_map(|region| region.prefix);
            let signature = database.describe_only(missed.filter(|&it| requested.insert(it)));
            if !signature.parts.is_empty() && channel.may_answer(now) {
                channel.answer(now, naming.peer, &Body::Dbx(naming.peer.main, signature));
            }
        }
    }
}
