//! The default forwarding algorithm (RFC 3626 §3.4.1).

use std::time::Duration;

use super::link::{Arrival, LinkId};
use super::mid::Aliases;
use super::neighborhood::Neighborhood;
use super::outbox::Outbox;
use super::wire::{Header, Message};
use crate::Time;
use crate::duplicates::{DuplicateSet, MessageId, Seen};
use crate::jitter::Jitter;

/// What the node that transmitted a packet is to this one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sender {
    /// Step 1: its messages are not forwarded. Nor are they processed (§5.4, §9.5, §12.5).
    NotSymmetric,
    Symmetric,
    Selector,
}

impl Sender {
    pub fn on(link: LinkId, neighborhood: &Neighborhood, aliases: &Aliases) -> Self {
        let main = (neighborhood.links()).neighbor_on(link, aliases.main_of(link.remote));
        match neighborhood.neighbors().symmetric(main) {
            Some(record) if record.is_selector() => Self::Selector,
            Some(_) => Self::Symmetric,
            None => Self::NotSymmetric,
        }
    }

    /// Step 4: whether this node must retransmit a message that it has from this sender.
    pub fn needs_relay(self, header: &Header) -> bool {
        self == Self::Selector && header.ttl > 1
    }
}

/// What has become of a message that was considered for forwarding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Recorded,
    Retransmitted,
    /// The duplicate set or the outbox is full.
    NoRoom,
}

impl From<&Header> for MessageId<u32> {
    fn from(header: &Header) -> Self {
        Self(header.originator.to_bits(), header.sequence)
    }
}

/// The node's part in the floods of others.
#[derive(Debug, Default)]
pub(super) struct Forwarder {
    duplicates: DuplicateSet<u32>,
}

impl Forwarder {
    /// Steps 2 and 3.
    #[inline]
    pub fn seen(&self, arrival: Arrival, header: &Header) -> Seen {
        (self.duplicates).seen(header.into(), arrival.link.interface, arrival.now)
    }

    /// Steps 5 to 8. `hold_time` is DUP_HOLD_TIME.
    #[inline]
    pub fn forward(
        &mut self,
        arrival: Arrival,
        message: &Message,
        retransmit: bool,
        hold_time: Duration,
        outbox: &mut Outbox,
        jitter: &mut Jitter,
    ) -> Outcome {
        let (now, header) = (arrival.now, message.header);
        let key = (MessageId::from(&header), arrival.link.interface);
        if !self.duplicates.record(key, retransmit, now, hold_time) || outbox.is_full() {
            return Outcome::NoRoom;
        }
        if !retransmit {
            return Outcome::Recorded;
        }
        let header = Header {
            ttl: header.ttl - 1,
            hop_count: header.hop_count.saturating_add(1),
            ..header
        };
        // RFC 5148 §5.3: one jitter for all the messages that leave together.
        let departure = match outbox.deadline() {
            Time::NEVER => jitter.after(now),
            scheduled => scheduled,
        };
        outbox.send_on_all(departure, header, message.body);
        Outcome::Retransmitted
    }
}
