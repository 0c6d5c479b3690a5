//! The last few packets that a node has forwarded, by which it knows a loop or a copy.

use std::collections::VecDeque;
use std::net::IpAddr;

use super::packet::{Datagram, Name};

const REMEMBERED: usize = 32;

struct Entry {
    name: Name,
    gateway: IpAddr,
    /// The TTL that it had when it was routed. Zero if it did not arrive.
    ttl: u8,
    /// The TTL with which it left.
    sent_ttl: u8,
}

/// Oldest first.
#[derive(Default)]
pub(super) struct Recent(VecDeque<Entry>);

impl Recent {
    /// Notes a packet that is relayed at once. IP has yet to lower its TTL.
    pub fn add_relayed(&mut self, packet: &Datagram, gateway: IpAddr) {
        self.add(packet, gateway, packet.ttl.saturating_sub(1));
    }

    /// Notes a packet that has waited. It leaves with the TTL that it has.
    pub fn add_released(&mut self, packet: &Datagram, gateway: IpAddr) {
        self.add(packet, gateway, packet.ttl);
    }

    /// Forgets that `packet` has left at its present TTL, for it did not arrive.
    pub fn remove(&mut self, packet: &Datagram) {
        for entry in self.0.iter_mut().filter(|it| it.name == packet.name) {
            // IP has lowered the TTL since, unless the packet had waited.
            if entry.ttl <= packet.ttl.saturating_add(1) {
                entry.ttl = 0;
            }
        }
    }

    /// Whether `packet` has left before, and has made too few hops since to have come back.
    /// IPv6 has no identification, so there fragments and TCP's repetitions may share a name.
    pub fn is_copy(&self, packet: &Datagram) -> bool {
        packet.name.source.is_ipv4()
            && (self.of(packet)).any(|it| it.ttl > 0 && it.sent_ttl <= packet.ttl)
    }

    /// Whether `packet` has left for `gateway` before, with a higher TTL.
    pub fn has_looped(&self, packet: &Datagram, gateway: IpAddr) -> bool {
        (self.of(packet)).any(|it| it.ttl > packet.ttl && it.gateway == gateway)
    }

    fn of(&self, packet: &Datagram) -> impl Iterator<Item = &Entry> {
        self.0.iter().filter(|entry| entry.name == packet.name)
    }

    fn add(&mut self, packet: &Datagram, gateway: IpAddr, sent_ttl: u8) {
        if self.0.len() == REMEMBERED {
            self.0.pop_front();
        }
        let (name, ttl) = (packet.name, packet.ttl);
        self.0.push_back(Entry {
            name,
            gateway,
            ttl,
            sent_ttl,
        });
    }
}
