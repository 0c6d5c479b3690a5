//! The duplicate set (RFC 3626 §3.4).
//!
//! Nothing outside can see a tuple expire, so the set needs no timer: a lookup ignores an expired
//! tuple, and insertions clear them out now and then.

use std::time::Duration;

use super::wire::Header;
use crate::{InterfaceId, Table, Time};

const CAPACITY: usize = 1 << 20;

/// An originator and its message sequence number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MessageId(u64);

impl From<&Header> for MessageId {
    fn from(header: &Header) -> Self {
        Self(u64::from(header.originator.to_bits()) << 16 | u64::from(header.sequence))
    }
}

/// What a node has already done with a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Seen {
    Never,
    /// Processed, but it may yet be forwarded, for it is new on this interface.
    OnAnotherInterface,
    /// Nothing is left to do.
    Done,
}

#[derive(Debug)]
struct Tuple {
    expiry: Time,
    first_interface: InterfaceId,
    retransmitted: bool,
}

#[derive(Debug, Default)]
pub(super) struct DuplicateSet {
    tuples: Table<MessageId, Tuple>,
    /// The rest of each tuple's interface list, which most nodes never need.
    later_interfaces: Table<(MessageId, InterfaceId), Time>,
    next_purge: Time,
}

impl DuplicateSet {
    pub fn seen(&self, id: MessageId, interface: InterfaceId, now: Time) -> Seen {
        let Some(tuple) = self.tuples.get(&id).filter(|tuple| tuple.expiry > now) else {
            return Seen::Never;
        };
        let later = || self.later_interfaces.get(&(id, interface));
        if tuple.retransmitted
            || tuple.first_interface == interface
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
        (id, interface): (MessageId, InterfaceId),
        retransmitted: bool,
        now: Time,
        hold_time: Duration,
    ) -> bool {
        if self.next_purge <= now {
            self.tuples.retain(|_, tuple| tuple.expiry > now);
            self.later_interfaces.retain(|_, expiry| *expiry > now);
            self.next_purge = now + hold_time / 4;
        }
        if self.tuples.len() + self.later_interfaces.len() >= CAPACITY {
            return false;
        }
        let mut tuple = Tuple {
            expiry: now + hold_time,
            first_interface: interface,
            retransmitted,
        };
        if let Some(old) = self.tuples.get(&id).filter(|old| old.expiry > now) {
            tuple.first_interface = old.first_interface;
            self.later_interfaces.insert((id, interface), tuple.expiry);
        }
        self.tuples.insert(id, tuple);
        true
    }
}
