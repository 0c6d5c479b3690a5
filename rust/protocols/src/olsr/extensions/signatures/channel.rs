//! Sending the exchange's messages: to whom, how large and how often.

use std::net::Ipv4Addr;
use std::time::Duration;

use super::counters::Counters;
use super::rate_limit::RateLimit;
use super::wire::{Body, PART_SIZE, PREAMBLE_SIZE};
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link::LinkId;
use crate::olsr::link_set::LinkSet;
use crate::olsr::outbox::Outbox;
use crate::olsr::ports::SIGNATURE_PORT;
use crate::{InterfaceId, Time, Transmit};

/// A node answers with one message in this time, on average.
const ANSWER_PERIOD: Duration = Duration::from_millis(125);

/// A neighbour, as the other end of an exchange.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsr) struct Peer {
    pub main: Ipv4Addr,
    pub interface: InterfaceId,
}

impl Peer {
    /// The node at the other end of a link, if a Hello has told of it.
    pub fn behind(link: LinkId, links: &LinkSet) -> Option<Self> {
        let (main, interface) = (links.get(link)?.neighbor, link.interface);
        Some(Self { main, interface })
    }
}

#[derive(Debug)]
pub(super) struct Channel {
    outbox: Outbox,
    main: Option<Ipv4Addr>,
    max_body_size: usize,
    starts: RateLimit,
    answers: RateLimit,
    counters: Counters,
}

impl Channel {
    pub fn new(interfaces: &Interfaces) -> Self {
        Self {
            outbox: Outbox::new(SIGNATURE_PORT),
            main: interfaces.main(),
            max_body_size: interfaces.max_body_size(),
            starts: RateLimit::with_burst(4),
            answers: RateLimit::with_burst(64),
            counters: Counters::default(),
        }
    }

    /// Follows a change of the interfaces.
    pub fn adapt(&mut self, interfaces: &Interfaces) {
        (self.main, self.max_body_size) = (interfaces.main(), interfaces.max_body_size());
    }

    /// The bytes that one message has for its prefix signatures or records.
    pub fn room(&self) -> usize {
        self.max_body_size - PREAMBLE_SIZE
    }

    /// As many of `length` prefixes as the MTU allows. A descent needs two, whatever the MTU.
    pub fn fitting(&self, length: u32) -> usize {
        (self.room() / PART_SIZE).max(2).min(length as usize)
    }

    /// Sends a message now: on the interface that leads to `peer`, or else on all.
    pub fn send(&mut self, now: Time, peer: Option<Peer>, body: &Body) {
        let Some(main) = self.main else {
            return;
        };
        let (kind, bytes) = body.encode();
        self.counters.count(body);
        let header = self.outbox.header(kind, main, Duration::ZERO);
        match peer {
            Some(peer) => self.outbox.send_on(peer.interface, now, header, &bytes),
            None => self.outbox.send_on_all(now, header, &bytes),
        }
    }

    /// Counts an exchange with `peer` as started, unless there were more than one a `period`.
    pub fn try_start(&mut self, now: Time, peer: Peer, period: Duration) -> bool {
        if !self.starts.allows(now, period) {
            self.counters.rate_limited += 1;
            return false;
        }
        tracing::debug!(neighbor = %peer.main, "database exchange");
        self.starts.spend(now, period);
        self.counters.exchanges_started += 1;
        true
    }

    pub fn may_answer(&mut self, now: Time) -> bool {
        let allowed = self.answers.allows(now, ANSWER_PERIOD);
        self.counters.rate_limited += u64::from(!allowed);
        allowed
    }

    /// Sends a message that counts against [`may_answer`](Self::may_answer).
    pub fn answer(&mut self, now: Time, peer: Peer, body: &Body) {
        self.send(now, Some(peer), body);
        self.answers.spend(now, ANSWER_PERIOD);
    }

    pub fn flush(&mut self, now: Time, interfaces: &Interfaces) {
        self.outbox.flush(now, interfaces);
    }

    pub fn poll(&mut self) -> Option<Transmit> {
        self.outbox.poll()
    }

    pub fn counters(&self) -> &Counters {
        &self.counters
    }
}
