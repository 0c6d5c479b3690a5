//! Sending, at once or after jitter.

use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use super::wire::{Body, Message};
use super::{MAX_HOPS, Otc, PORT};
use crate::{InterfaceId, Output, Time, Transmit};

const MAX_DELAYED: usize = 1 << 12;

/// A reaction to a packet that other nodes react to as well.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Delayed {
    Relay(Vec<u8>),
    Reply(Ipv4Addr),
    /// With the members that are known to have it.
    Flood(Vec<u8>, [Ipv4Addr; 2]),
}

impl Otc {
    /// The next time for something periodic (RFC 5148 §5.1).
    pub(super) fn after(&mut self, now: Time, interval: Duration) -> Time {
        now + (interval - self.random.jitter(interval / 4))
    }

    /// The delay is at least half its maximum, so that a copy which has made two hops does not
    /// overtake one which has made one.
    pub(super) fn delay(&mut self, now: Time, action: Delayed) {
        if self.delayed.len() >= MAX_DELAYED {
            self.counters.table_overflows += 1;
            return;
        }
        let half = self.config.max_jitter / 2;
        let due = now + half + self.random.jitter(half);
        self.delayed.insert((due, action));
    }

    pub(super) fn next_delayed(&self) -> Time {
        self.delayed.first().map_or(Time::NEVER, |&(due, _)| due)
    }

    pub(super) fn send_delayed(&mut self, now: Time) {
        while self.next_delayed() <= now
            && let Some((_, action)) = self.delayed.pop_first()
        {
            match action {
                Delayed::Relay(bytes) => {
                    self.broadcast_bytes(&bytes);
                    self.counters.requests_relayed += 1;
                }
                Delayed::Reply(to) => {
                    self.unicast(to, Body::Reply);
                    self.counters.replies_sent += 1;
                }
                Delayed::Flood(bytes, have_it) => self.spread(&bytes, &have_it),
            }
        }
    }

    pub(super) fn broadcast(&mut self, body: Body<'_>) {
        if let Some(sender) = self.id() {
            self.broadcast_bytes(&Message { sender, body }.to_bytes());
        }
    }

    pub(super) fn unicast(&mut self, to: Ipv4Addr, body: Body<'_>) {
        if let Some(sender) = self.id() {
            self.unicast_bytes(to, Message { sender, body }.to_bytes());
        }
    }

    pub(super) fn broadcast_bytes(&mut self, bytes: &[u8]) {
        let interfaces: Vec<_> = self.interfaces.addresses().collect();
        for (interface, _) in interfaces {
            let all = Ipv4Addr::BROADCAST.into();
            self.transmit(Some(interface), all, 1, bytes.to_vec());
        }
    }

    pub(super) fn unicast_bytes(&mut self, to: Ipv4Addr, bytes: Vec<u8>) {
        self.transmit(None, to.into(), MAX_HOPS, bytes);
    }

    /// Sends nothing if the interface has gone.
    pub(super) fn transmit(
        &mut self,
        interface: Option<InterfaceId>,
        destination: IpAddr,
        ttl: u8,
        payload: Vec<u8>,
    ) {
        if let Some(source) = interface.map_or(self.id(), |id| self.interfaces.address(id)) {
            self.outputs.push_back(Output::Transmit(Transmit {
                interface,
                source: source.into(),
                destination,
                port: PORT,
                ttl,
                payload,
            }));
        }
    }
}
