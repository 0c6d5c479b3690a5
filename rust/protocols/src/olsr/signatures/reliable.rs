//! Reliable flooding of single TCs (section 6.3).
//!
//! A node that has transmitted a new TC names it in an info signature soon after. A neighbour that
//! missed the TC asks for it, and the node then names it again.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use super::exchange::Suspicion;
use super::wire::{Ages, Body};
use crate::olsr::Olsr;
use crate::{Ipv4Net, Time};

impl Olsr {
    /// Plans to name the TC of `originator`, unless it is old enough for the periodic signatures.
    pub(in crate::olsr) fn confirm_tc(&mut self, now: Time, originator: Ipv4Addr) {
        let config = &self.config;
        if config.signatures
            && config.reliable_tcs
            && let Some(record) = self.topology.records().get(&originator)
            && record.stamp.age(now) < config.signature_interval
        {
            let due = self.jittered(now + config.max_jitter);
            self.signatures.agenda.to_confirm.add(due, originator);
        }
    }

    pub(super) fn send_confirmation(&mut self, now: Time, originators: &BTreeSet<Ipv4Addr>) {
        let originators: Vec<_> = originators.iter().copied().collect();
        for batch in originators.chunks(self.fitting(u32::MAX)) {
            let records = batch
                .iter()
                .filter_map(|it| self.topology.records().get(it));
            let ages = records.map(|record| record.stamp.age(now));
            let Some((youngest, oldest)) = ages.clone().min().zip(ages.max()) else {
                continue;
            };
            let slack = 2 * self.config.max_jitter;
            let ages = Ages::new(youngest.saturating_sub(slack), oldest + slack);
            let hosts = batch.iter().map(|&host| Ipv4Net::from(host));
            let info = Body::Info(self.newly_keyed(now, ages).describe_only(hosts));
            self.send_signature_message(now, None, &info);
        }
    }

    pub(super) fn note_missed_tcs(&mut self, now: Time, naming: Suspicion) {
        let due = self.jittered(now);
        self.signatures.agenda.requests.push(due, naming);
    }

    /// Asks for each TC once. Another neighbour may have asked first, and its answer been heard here.
    pub(super) fn request_missed_tcs(&mut self, now: Time, namings: &[Suspicion]) {
        let mut requested = BTreeSet::new();
        for naming in namings {
            let (database, regions) = self.second_look(now, naming);
            let missed = regions.iter().filter_map(|region| region.prefix);
            let signature = database.describe_only(missed.filter(|&it| requested.insert(it)));
            if !signature.parts.is_empty() && self.may_answer(now) {
                let peer = naming.peer;
                self.send_signature_message(now, Some(peer), &Body::Dbx(peer.main, signature));
                self.count_answer(now);
            }
        }
    }
}
