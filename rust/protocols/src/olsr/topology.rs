//! The topology set (RFC 3626 §4.4, §9.5).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::soft_state::{AddressSet, Changes};
use super::wire::is_newer;
use crate::{Table, Time};

const MAX_ORIGINATORS: usize = 65_536;

/// How far apart two nodes' copies of one TC may expire.
pub(super) const FLOODING_DELAY: Duration = Duration::from_secs(2);

/// For how long an expired record is remembered. Other nodes' copies expire well within it.
const TOMBSTONE_TIME: Duration = Duration::from_secs(30);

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
}

impl Stamp {
    /// That of a TC which has just been made or flooded.
    pub fn fresh(now: Time, ansn: u16, sequence: u16, validity: Duration) -> Self {
        Self {
            ansn,
            sequence,
            received: now,
            age: Duration::ZERO,
            expiry: now + validity,
        }
    }

    pub fn age(&self, now: Time) -> Duration {
        self.age + (now - self.received)
    }

    fn is_newer_than(&self, other: &Self) -> bool {
        is_newer(self.ansn, other.ansn)
            || (self.ansn == other.ansn && is_newer(self.sequence, other.sequence))
    }
}

/// The topology tuples of one originator. An empty TC leaves a record too, to keep older TCs out.
#[derive(Debug)]
pub(super) struct TopologyRecord {
    /// That of the last TC, with the expiry of the last tuple.
    pub stamp: Stamp,
    pub neighbors: AddressSet,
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
    tombstones: Table<Ipv4Addr, Stamp>,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
}

impl TopologySet {
    pub fn new() -> Self {
        Self {
            records: Table::default(),
            tombstones: Table::default(),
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

    /// RFC 3626 §9.5, steps 2 to 4. Tells whether the originator or its ANSN is new.
    pub fn update(
        &mut self,
        originator: Ipv4Addr,
        mut stamp: Stamp,
        neighbors: impl Iterator<Item = Ipv4Addr>,
        changes: &mut Changes,
    ) -> bool {
        let known = self.records.len();
        if known == MAX_ORIGINATORS && !self.records.contains_key(&originator) {
            changes.overflows += 1;
            return false;
        }
        let entry = self.records.entry(originator);
        let is_first = entry.index() == known;
        let record = entry.or_insert_with(|| TopologyRecord {
            stamp,
            neighbors: AddressSet::default(),
        });
        if is_newer(record.stamp.ansn, stamp.ansn) {
            return false;
        }
        let replaces = record.stamp.ansn != stamp.ansn;
        if replaces {
            changes.routes |= record.neighbors.retain(|_, _| false);
        }
        let added = record.neighbors.refresh(neighbors, stamp.expiry, changes);
        changes.routes |= added;
        if !replaces {
            stamp.expiry = stamp.expiry.max(record.stamp.expiry);
        }
        (record.stamp, changes.stamped) = (stamp, true);
        self.next_expiry = self.next_expiry.min(record.next_expiry());
        is_first || replaces
    }

    /// As [`update`](Self::update), for a neighbour's copy: it must come from a later TC than any
    /// that was held, or add tuples to the present one.
    pub fn repair(
        &mut self,
        originator: Ipv4Addr,
        mut stamp: Stamp,
        neighbors: &[Ipv4Addr],
        changes: &mut Changes,
    ) -> bool {
        let mut neighbors = neighbors.to_vec();
        match self.records.get(&originator) {
            Some(held) if held.stamp.is_newer_than(&stamp) => return false,
            Some(held) if !stamp.is_newer_than(&held.stamp) => {
                // The same TC, perhaps another part of it. What is held from it stays as it is.
                let is_current = |expiry| expiry + FLOODING_DELAY > stamp.expiry;
                neighbors.retain(|&it| !held.neighbors.expiry_of(it).is_some_and(is_current));
                (stamp.received, stamp.age) = (held.stamp.received, held.stamp.age);
                if neighbors.is_empty() {
                    return false;
                }
            }
            None if self.is_buried(originator, &stamp) => return false,
            _ => {}
        }
        self.update(originator, stamp, neighbors.into_iter(), changes)
    }

    fn is_buried(&self, originator: Ipv4Addr, stamp: &Stamp) -> bool {
        self.tombstones.get(&originator).is_some_and(|dead| {
            dead.expiry + TOMBSTONE_TIME > stamp.received && !stamp.is_newer_than(dead)
        })
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        self.next_expiry = Time::NEVER;
        (self.tombstones).retain(|_, dead| dead.expiry + TOMBSTONE_TIME > now);
        self.records.retain(|&originator, record| {
            changes.routes |= record.neighbors.expire(now);
            let stays = record.stamp.expiry > now;
            changes.stamped |= !stays;
            if stays {
                self.next_expiry = self.next_expiry.min(record.next_expiry());
            } else if self.tombstones.len() < MAX_ORIGINATORS {
                self.tombstones.insert(originator, record.stamp);
            }
            stays
        });
    }
}
