//! The topology set (RFC 3626 §4.4, §9.5).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::advertised::Advertised;
use super::changes::Changes;
use super::soft_state::AddressSet;
use super::wire::{Header, Rating, is_newer};
use crate::{Table, Time};

pub(super) const MAX_ORIGINATORS: usize = 65_536;

/// Which of its originator's TCs some tuples come from, and when.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamp {
    pub ansn: u16,
    /// The message sequence number.
    pub sequence: u16,
    pub received: Time,
    /// The age on reception: zero, but for a repair.
    pub age: Duration,
    pub expiry: Time,
    /// How many hops the TC had come, and how many more it was allowed. A repair has neither.
    pub hops: u8,
    pub ttl: u8,
}

impl Stamp {
    /// That of a TC which has just been made or flooded.
    pub fn fresh(now: Time, ansn: u16, header: &Header) -> Self {
        Self {
            ansn,
            sequence: header.sequence,
            received: now,
            age: Duration::ZERO,
            expiry: now + header.validity,
            hops: header.hop_count.saturating_add(1),
            ttl: header.ttl.saturating_sub(1),
        }
    }

    pub fn age(&self, now: Time) -> Duration {
        self.age + (now - self.received)
    }

    pub fn is_newer_than(&self, other: &Self) -> bool {
        is_newer(self.ansn, other.ansn)
            || (self.ansn == other.ansn && is_newer(self.sequence, other.sequence))
    }
}

/// The topology tuples of one originator. An empty TC leaves a record too, to keep older TCs out.
#[derive(Debug)]
pub(super) struct TopologyRecord {
    /// That of the last TC, with the expiry of the last tuple.
    pub stamp: Stamp,
    pub neighbors: Advertised,
}

impl TopologyRecord {
    fn next_expiry(&self) -> Time {
        self.stamp.expiry.min(self.neighbors.next_expiry())
    }
}

/// It holds the node's own last TC too, as its neighbours' sets do, for signatures to agree.
#[derive(Debug)]
pub(super) struct TopologySet {
    records: Table<Ipv4Addr, TopologyRecord>,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
    scratch: AddressSet,
}

impl TopologySet {
    pub fn new() -> Self {
        Self {
            records: Table::default(),
            scratch: AddressSet::default(),
            next_expiry: Time::NEVER,
        }
    }

    /// The records by originator.
    pub fn records(&self) -> &Table<Ipv4Addr, TopologyRecord> {
        &self.records
    }

    pub fn get(&self, originator: Ipv4Addr) -> Option<&TopologyRecord> {
        self.records.get(&originator)
    }

    /// How many nodes the latest TC of `originator` lists.
    pub fn advertised_by(&self, originator: Ipv4Addr) -> u32 {
        (self.get(originator)).map_or(0, |record| record.neighbors.len() as u32)
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    /// RFC 3626 §9.5, steps 2 to 4. Tells whether the originator or its ANSN is new.
    pub fn update(
        &mut self,
        originator: Ipv4Addr,
        mut stamp: Stamp,
        neighbors: impl Iterator<Item = (Ipv4Addr, Rating)>,
        changes: &mut Changes,
    ) -> bool {
        let known = self.records.len();
        if known == MAX_ORIGINATORS && !self.records.contains_key(&originator) {
            changes.overflows += 1;
            return false;
        }
        // Doubling would leave up to half of a large network's memory unused.
        if known == self.records.capacity() {
            self.records.reserve_exact(4 + known / 8);
        }
        let entry = self.records.entry(originator);
        let is_first = entry.index() == known;
        let record = entry.or_insert_with(|| TopologyRecord {
            stamp,
            neighbors: Advertised::default(),
        });
        if is_newer(record.stamp.ansn, stamp.ansn) {
            return false;
        }
        let replaces = record.stamp.ansn != stamp.ansn;
        record.neighbors.edit(&mut self.scratch, |set| {
            changes.routes |= replaces && set.retain(|_, _| false);
            changes.routes |= set.refresh(neighbors, stamp.expiry, &mut changes.overflows);
        });
        if !replaces {
            stamp.expiry = stamp.expiry.max(record.stamp.expiry);
        }
        (record.stamp, changes.stamped) = (stamp, true);
        self.next_expiry = self.next_expiry.min(record.next_expiry());
        is_first || replaces
    }

    /// Gives the originator and the last stamp of each record that has expired.
    pub fn expire(&mut self, now: Time, changes: &mut Changes) -> Vec<(Ipv4Addr, Stamp)> {
        let mut expired = Vec::new();
        if self.next_expiry > now {
            return expired;
        }
        self.next_expiry = Time::NEVER;
        self.records.retain(|&originator, record| {
            if record.neighbors.next_expiry() <= now {
                changes.routes |= record
                    .neighbors
                    .edit(&mut self.scratch, |set| set.expire(now));
            }
            let stays = record.stamp.expiry > now;
            changes.stamped |= !stays;
            if stays {
                self.next_expiry = self.next_expiry.min(record.next_expiry());
            } else {
                expired.push((originator, record.stamp));
            }
            stays
        });
        expired
    }
}
