//! Topology records as they travel in repair and TC-D messages.

use std::net::Ipv4Addr;

use super::database::FLOODING_DELAY;
use super::wire::{RECORD_HEADER_SIZE, Record};
use crate::Time;
use crate::olsr::topology::{TopologyRecord, TopologySet};
use crate::olsr::wire::Rating;

/// The records of `originators`, in groups that each fit in `room` bytes.
pub(super) fn batches(
    now: Time,
    originators: impl Iterator<Item = Ipv4Addr>,
    topology: &TopologySet,
    room: usize,
) -> Vec<Vec<Record>> {
    let max_neighbors = (room.saturating_sub(RECORD_HEADER_SIZE) / 4).max(1);
    let held = originators.filter_map(|it| Some((it, topology.get(it)?)));
    let (mut batches, mut used): (Vec<Vec<_>>, _) = (Vec::new(), 0);
    for record in held.flat_map(|(it, held)| for_the_wire(now, it, held, max_neighbors)) {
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

/// Tuples under one ANSN may expire at different times, and each keeps its own.
fn for_the_wire(now: Time, originator: Ipv4Addr, held: &TopologyRecord, max: usize) -> Vec<Record> {
    let record = |expiry: Time, tuples: &[(Ipv4Addr, Time, Rating)]| Record {
        originator,
        ansn: held.stamp.ansn,
        sequence: held.stamp.sequence,
        age: held.stamp.age(now),
        validity: expiry - now,
        neighbors: tuples.iter().map(|tuple| tuple.0).collect(),
    };
    let mut tuples = Vec::from_iter(held.neighbors.entries());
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
