//! Sending and installing records: one-hop repair and TC-D (section 4.5).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::ops::RangeInclusive;

use rustmanet_graph::WILL_NEVER;

use super::Peer;
use super::database::{Database, next_address};
use super::wire::{Body, Claim, PREAMBLE_SIZE, RECORD_HEADER_SIZE, Record, Signature};
use crate::Time;
use crate::olsr::Olsr;
use crate::olsr::topology::{FLOODING_DELAY, Stamp, TopologyRecord};
use crate::olsr::wire::is_newer;

impl Olsr {
    /// Sends all the timed records of a stretch of addresses, with the claim that they are all.
    pub(super) fn send_stretch(
        &mut self,
        now: Time,
        peer: Peer,
        database: &Database,
        stretch: RangeInclusive<Ipv4Addr>,
        asked: &Signature,
    ) {
        let timed = database.within(&stretch).iter().filter(|it| it.timed);
        let originators: Vec<_> = timed.map(|entry| entry.originator).collect();
        let mut batches = self.batches(now, originators.iter().copied());
        let last_batch = batches.pop().unwrap_or_default();
        let (mut first, end) = stretch.into_inner();
        for (index, batch) in batches.iter().chain([&last_batch]).enumerate() {
            let inner_end = batch.last().filter(|_| index < batches.len());
            let last = inner_end.map_or(end, |record| record.originator);
            let claim = Claim {
                ages: asked.ages,
                originators: first..=last,
            };
            self.send_repair(now, peer, Some(claim), batch.clone());
            first = next_address(last).unwrap_or(last);
        }
        if asked.scope.is_none() {
            originators.iter().for_each(|&it| self.confirm_tc(now, it));
        }
    }

    /// Sends back what a claim shows its sender to lack, so that one exchange repairs both nodes.
    pub(super) fn answer_claim(&mut self, now: Time, peer: Peer, claim: &Claim, listed: &[Record]) {
        let database = Database::new(&self.topology, now, claim.ages, 0);
        let mine = database.within(&claim.originators).iter();
        let lacking = mine.filter(|entry| {
            match listed.binary_search_by_key(&entry.originator, |record| record.originator) {
                Ok(index) => is_newer(entry.ansn, listed[index].ansn),
                Err(_) => entry.timed,
            }
        });
        let batches = self.batches(now, lacking.map(|entry| entry.originator));
        if !batches.is_empty() && self.may_answer(now) {
            for batch in batches {
                self.send_repair(now, peer, None, batch);
            }
        }
    }

    fn send_repair(&mut self, now: Time, peer: Peer, claim: Option<Claim>, records: Vec<Record>) {
        self.send_signature_message(now, Some(peer), &Body::Repair(peer.main, claim, records));
        self.count_answer(now);
    }

    pub(super) fn send_tc_d(&mut self, now: Time, originators: &BTreeSet<Ipv4Addr>) {
        for batch in self.batches(now, originators.iter().copied()) {
            self.send_signature_message(now, None, &Body::TcD(batch));
        }
        originators.iter().for_each(|&it| self.confirm_tc(now, it));
    }

    /// News in a repair starts a TC-D, unless all this node's neighbours have heard the repair too.
    /// A node that only overhears it does so only if it is someone's MPR.
    pub(super) fn take_repair(
        &mut self,
        now: Time,
        peer: Peer,
        records: &[Record],
        is_for_me: bool,
    ) {
        let sender = self.neighborhood.neighbors().get(peer.main);
        let has_heard =
            |main| main == peer.main || sender.is_some_and(|it| it.two_hop.contains(main));
        let mut neighbors = self.neighborhood.neighbors().iter();
        let spread = neighbors.any(|(&main, record)| record.symmetric && !has_heard(main));
        let is_mpr = self
            .neighborhood
            .neighbors()
            .values()
            .any(|it| it.is_selector());
        let is_willing = self.config.willingness != WILL_NEVER.into();
        self.install(now, records, spread && is_willing && (is_for_me || is_mpr));
    }

    /// News in a TC-D goes on by the MPR rule.
    pub(super) fn take_tc_d(&mut self, now: Time, peer: Peer, records: &[Record]) {
        let sender = self.neighborhood.symmetric(peer.main);
        self.install(now, records, sender.is_some_and(|it| it.is_selector()));
    }

    fn install(&mut self, now: Time, records: &[Record], spread: bool) {
        for record in records.iter().filter(|record| !record.validity.is_zero()) {
            let (originator, expiry) = (record.originator, now + record.validity);
            if Some(originator) == self.interfaces.main() {
                self.supersede(now, record.ansn, expiry);
                continue;
            }
            let stamp = Stamp {
                ansn: record.ansn,
                sequence: record.sequence,
                received: now,
                age: record.age,
                expiry,
            };
            if (self.topology).repair(originator, stamp, &record.neighbors, &mut self.changes) {
                self.counters.signatures.records_repaired += 1;
                if spread && self.config.spread_repairs {
                    let due = self.jittered(now);
                    self.signatures.agenda.to_spread.add(due, originator);
                }
            }
        }
    }

    /// The records of `originators`, in groups that each fit one message.
    fn batches(&self, now: Time, originators: impl Iterator<Item = Ipv4Addr>) -> Vec<Vec<Record>> {
        let room = self.max_signature_body() - PREAMBLE_SIZE;
        let max_neighbors = (room.saturating_sub(RECORD_HEADER_SIZE) / 4).max(1);
        let held = originators.filter_map(|it| self.topology.records().get_key_value(&it));
        let (mut batches, mut used): (Vec<Vec<_>>, _) = (Vec::new(), 0);
        for record in held.flat_map(|(&it, held)| for_the_wire(now, it, held, max_neighbors)) {
            let size = RECORD_HEADER_SIZE + 4 * record.neighbors.len();
            used += size;
            match batches.last_mut().filter(|_| used <= room) {
                Some(batch) => batch.push(record),
                None => {
                    batches.push(vec![record]);
                    used = size;
                }
            }
        }
        batches
    }
}

/// Tuples under one ANSN may expire at different times, and each keeps its own.
fn for_the_wire(now: Time, originator: Ipv4Addr, held: &TopologyRecord, max: usize) -> Vec<Record> {
    let record = |expiry: Time, tuples: &[(Ipv4Addr, Time)]| Record {
        originator,
        ansn: held.stamp.ansn,
        sequence: held.stamp.sequence,
        age: held.stamp.age(now),
        validity: expiry - now,
        neighbors: tuples.iter().map(|tuple| tuple.0).collect(),
    };
    let mut tuples = held.neighbors.entries().to_vec();
    tuples.sort_by_key(|tuple| tuple.1);
    let groups = tuples.chunk_by(|a, b| a.1 == b.1);
    let parts = groups.flat_map(|group| group.chunks(max));
    let mut records: Vec<_> = parts.map(|part| record(part[0].1, part)).collect();
    if tuples.last().is_none_or(|last| last.1 < held.stamp.expiry) {
        records.push(record(held.stamp.expiry, &[]));
    }
    records.retain(|record| record.validity > FLOODING_DELAY);
    records
}
