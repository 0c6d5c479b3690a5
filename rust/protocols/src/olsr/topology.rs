//! The topology set (RFC 3626 §4.4, §9.5).

use std::net::Ipv4Addr;

use super::soft_state::{AddressSet, Changes};
use super::wire::{Tc, is_newer};
use crate::{Table, Time};

const MAX_ORIGINATORS: usize = 65_536;

/// The topology tuples of one originator.
#[derive(Debug)]
pub(super) struct TopologyRecord {
    pub ansn: u16,
    pub neighbors: AddressSet,
    /// When the last tuple expires. An empty TC leaves a record too, which keeps older TCs out.
    pub expiry: Time,
}

impl TopologyRecord {
    fn next_expiry(&self) -> Time {
        self.expiry.min(self.neighbors.next_expiry())
    }
}

#[derive(Debug)]
pub(super) struct TopologySet {
    records: Table<Ipv4Addr, TopologyRecord>,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
}

impl TopologySet {
    pub fn new() -> Self {
        Self {
            records: Table::default(),
            next_expiry: Time::NEVER,
        }
    }

    /// The records by originator.
    pub fn records(&self) -> &Table<Ipv4Addr, TopologyRecord> {
        &self.records
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    /// RFC 3626 §9.5, steps 2 to 4.
    pub fn update(&mut self, originator: Ipv4Addr, tc: &Tc, expiry: Time, changes: &mut Changes) {
        if self.records.len() == MAX_ORIGINATORS && !self.records.contains_key(&originator) {
            changes.overflows += 1;
            return;
        }
        let record = self.records.entry(originator);
        let record = record.or_insert_with(|| TopologyRecord {
            ansn: tc.ansn,
            neighbors: AddressSet::default(),
            expiry,
        });
        if is_newer(record.ansn, tc.ansn) {
            return;
        }
        if record.ansn != tc.ansn {
            (record.ansn, record.expiry) = (tc.ansn, expiry);
            changes.routes |= record.neighbors.retain(|_, _| false);
        }
        record.expiry = record.expiry.max(expiry);
        let added = record
            .neighbors
            .refresh(tc.neighbors.iter(), expiry, changes);
        changes.routes |= added;
        self.next_expiry = self.next_expiry.min(record.next_expiry());
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        self.next_expiry = Time::NEVER;
        self.records.retain(|_, record| {
            changes.routes |= record.neighbors.expire(now);
            let stays = record.expiry > now;
            if stays {
                self.next_expiry = self.next_expiry.min(record.next_expiry());
            }
            stays
        });
    }
}
