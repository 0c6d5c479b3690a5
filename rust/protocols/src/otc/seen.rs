//! The floods and requests that a node has had.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::net::Ipv4Addr;
use std::time::Duration;

use crate::Time;

const CAPACITY: usize = 1 << 18;

/// What a copy of a message is to a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Novelty {
    First,
    /// It has more hops left than all copies before it.
    Further,
    Duplicate,
    /// There is no room to remember it, so passing it on might never end.
    Overflow,
}

#[derive(Debug, Default)]
pub(super) struct Seen {
    /// The expiry and the highest TTL, by origin and sequence number.
    messages: BTreeMap<(Ipv4Addr, u32), (Time, u8)>,
    next_purge: Option<Time>,
}

impl Seen {
    pub fn record(&mut self, message: (Ipv4Addr, u32), ttl: u8, expiry: Time) -> Novelty {
        let is_full = self.messages.len() >= CAPACITY;
        match self.messages.entry(message) {
            Entry::Occupied(known) if known.get().1 >= ttl => Novelty::Duplicate,
            Entry::Occupied(mut known) => {
                known.insert((expiry, ttl));
                Novelty::Further
            }
            Entry::Vacant(_) if is_full => Novelty::Overflow,
            Entry::Vacant(place) => {
                place.insert((expiry, ttl));
                self.next_purge.get_or_insert(expiry);
                Novelty::First
            }
        }
    }

    pub fn len(&self) -> usize {
        self.messages.len()
    }

    pub fn deadline(&self) -> Time {
        self.next_purge.unwrap_or(Time::NEVER)
    }

    pub fn purge(&mut self, now: Time, hold_time: Duration) {
        if self.deadline() <= now {
            self.messages.retain(|_, &mut (expiry, _)| expiry > now);
            self.next_purge = (!self.messages.is_empty()).then_some(now + hold_time / 4);
        }
    }
}
