//! The duplicate set (RFC 3626 §3.4), which is also the Received Message Information Base of
//! RFC 7181 §11.
//!
//! Nothing outside can see a tuple expire, so the set needs no timer: a lookup ignores an expired
//! tuple, and insertions clear them out now and then.
//!
//! Most messages are duplicates, and a node's memory has left the CPU's caches by its next packet.
//! So the tuples lie in one array with linear probing, where a lookup reads one cache line. The
//! latest have a copy among the node's own fields, where most lookups end.

use std::hash::Hash;
use std::time::Duration;

use crate::rfc5444::Address;
use crate::{InterfaceId, Table, Time};

const CAPACITY: usize = 1 << 20;

/// A flood lasts for a second or two, in which 100 nodes start about so many.
const RECENT: usize = 32;

/// An originator and its message sequence number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct MessageId<O>(pub O, pub u16);

/// The name of a node that floods messages.
pub(crate) trait Originator: Copy + Default + Eq + Hash {
    /// Bits to hash it by, of which the top 16 should say least.
    fn key(self) -> u64;
}

impl Originator for u32 {
    fn key(self) -> u64 {
        self.into()
    }
}

impl Originator for Address {
    fn key(self) -> u64 {
        self.digest()
    }
}

impl<O: Originator> MessageId<O> {
    /// Its place in an array of this `length`, by Fibonacci hashing: the product's top bits depend
    /// on all bits of the key.
    fn home(self, length: usize) -> usize {
        let hash =
            (self.0.key().rotate_left(16) ^ u64::from(self.1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(hash) * length as u128) >> 64) as usize
    }
}

/// What a node has already done with a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seen {
    Never,
    /// Processed, but it may yet be forwarded, for it is new on this interface.
    OnAnotherInterface,
    /// Nothing is left to do.
    Done,
}

/// A slot of the array, which is free if the expiry is zero.
#[derive(Debug, Clone, Copy, Default)]
struct Tuple<O> {
    expiry: Time,
    originator: O,
    sequence: u16,
    /// The first entry of the interface list, if it fits.
    first_interface: u8,
    retransmitted: bool,
}

/// In place of an interface whose number does not fit a tuple.
const ELSEWHERE: u8 = u8::MAX;

impl<O: Originator> Tuple<O> {
    fn id(&self) -> MessageId<O> {
        MessageId(self.originator, self.sequence)
    }

    fn is_free(&self) -> bool {
        self.expiry == Time::ZERO
    }
}

#[derive(Debug)]
pub(crate) struct DuplicateSet<O> {
    /// At least a quarter of it is free.
    slots: Vec<Tuple<O>>,
    used: usize,
    /// The last tuple written for each home.
    recent: [Tuple<O>; RECENT],
    /// The rest of each tuple's interface list, which most nodes never need.
    later_interfaces: Table<(MessageId<O>, InterfaceId), Time>,
    next_purge: Time,
}

impl<O: Originator> Default for DuplicateSet<O> {
    fn default() -> Self {
        Self {
            slots: vec![Tuple::default(); 4],
            used: 0,
            recent: [Tuple::default(); RECENT],
            later_interfaces: Table::default(),
            next_purge: Time::ZERO,
        }
    }
}

impl<O: Originator> DuplicateSet<O> {
    #[inline]
    pub fn seen(&self, id: MessageId<O>, interface: InterfaceId, now: Time) -> Seen {
        let recent = Some(&self.recent[id.home(RECENT)]).filter(|tuple| tuple.id() == id);
        let tuple = recent.unwrap_or_else(|| &self.slots[self.slot_of(id)]);
        if tuple.expiry <= now {
            return Seen::Never;
        }
        let later = || self.later_interfaces.get(&(id, interface));
        if (tuple.first_interface != ELSEWHERE && interface == tuple.first_interface.into())
            || tuple.retransmitted
            || later().is_some_and(|&expiry| expiry > now)
        {
            Seen::Done
        } else {
            Seen::OnAnotherInterface
        }
    }

    /// RFC 3626 §3.4.1, step 5. Tells whether there was room.
    pub fn record(
        &mut self,
        (id, interface): (MessageId<O>, InterfaceId),
        retransmitted: bool,
        now: Time,
        hold_time: Duration,
    ) -> bool {
        if self.next_purge <= now || 4 * self.used >= 3 * self.slots.len() {
            self.purge(now);
            self.next_purge = now + hold_time / 4;
        }
        if self.used + self.later_interfaces.len() >= CAPACITY {
            return false;
        }
        let slot = self.slot_of(id);
        let (old, expiry) = (self.slots[slot], now + hold_time);
        let is_known = old.expiry > now;
        let first_interface = match is_known {
            true => old.first_interface,
            false => u8::try_from(interface).unwrap_or(ELSEWHERE),
        };
        if is_known || first_interface == ELSEWHERE {
            self.later_interfaces.insert((id, interface), expiry);
        }
        self.used += usize::from(old.is_free());
        self.slots[slot] = Tuple {
            expiry,
            originator: id.0,
            sequence: id.1,
            first_interface,
            retransmitted,
        };
        self.recent[id.home(RECENT)] = self.slots[slot];
        true
    }

    /// The slot that holds `id`, or else the free one where it belongs.
    #[inline]
    fn slot_of(&self, id: MessageId<O>) -> usize {
        let mut slot = id.home(self.slots.len());
        while self.slots[slot].id() != id && !self.slots[slot].is_free() {
            slot = if slot + 1 == self.slots.len() {
                0
            } else {
                slot + 1
            };
        }
        slot
    }

    /// Moves the tuples that still hold into an array of which they fill three fifths.
    fn purge(&mut self, now: Time) {
        self.later_interfaces.retain(|_, expiry| *expiry > now);
        let mut tuples = std::mem::take(&mut self.slots);
        tuples.retain(|tuple| tuple.expiry > now);
        self.used = tuples.len();
        self.slots = vec![Tuple::default(); 4 + self.used * 5 / 3];
        for tuple in tuples {
            let slot = self.slot_of(tuple.id());
            self.slots[slot] = tuple;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_refuses_more_than_its_capacity_until_tuples_expire() {
        let (mut set, hold_time) = (DuplicateSet::default(), Duration::from_secs(30));
        let mut record = |n: u32, now| set.record((MessageId(n, 0), 1), false, now, hold_time);
        assert!((0..1 << 20).all(|n| record(n, Time::ZERO)));
        assert!(!record(1 << 20, Time::ZERO));
        assert!(record(1 << 20, Time::ZERO + hold_time));
    }

    #[test]
    fn it_answers_as_a_plain_map_does() {
        const HOLD: Duration = Duration::from_secs(30);
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut set, mut now) = (DuplicateSet::default(), Time::ZERO);
        // The expiry, whether it was retransmitted, and each interface with its own expiry.
        let mut plain: BTreeMap<_, (Time, bool, BTreeMap<InterfaceId, Time>)> = BTreeMap::new();
        for _ in 0..50_000 {
            now += Duration::from_millis(rng.u64(0..20));
            let key = (rng.u32(0..40), rng.u16(0..40));
            let (id, interface) = (MessageId(key.0, key.1), [1, 2, 255, 257][rng.usize(0..4)]);
            if plain.get(&key).is_some_and(|tuple| tuple.0 <= now) {
                plain.remove(&key);
            }
            let expected = match plain.get(&key) {
                None => Seen::Never,
                Some((_, true, _)) => Seen::Done,
                Some((.., heard)) if heard.get(&interface) > Some(&now) => Seen::Done,
                Some(_) => Seen::OnAnotherInterface,
            };
            assert_eq!(set.seen(id, interface, now), expected);
            if expected != Seen::Done {
                let retransmitted = rng.u8(0..8) == 0;
                assert!(set.record((id, interface), retransmitted, now, HOLD));
                let tuple = plain.entry(key).or_default();
                let is_inline = tuple.2.is_empty() && interface < 255;
                (tuple.0, tuple.1) = (now + HOLD, retransmitted);
                (tuple.2).insert(interface, if is_inline { Time::NEVER } else { now + HOLD });
            }
        }
    }
}
