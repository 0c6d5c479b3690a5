//! The last few packets that a node has forwarded, by which it knows one that loops.

use std::collections::VecDeque;
use std::net::IpAddr;

use super::packet::{Datagram, Name};

const REMEMBERED: usize = 32;

/// Each packet with its next hop and the TTL that it had, oldest first.
#[derive(Default)]
pub(super) struct Recent(VecDeque<(Name, IpAddr, u8)>);

impl Recent {
    pub fn add(&mut self, packet: &Datagram, gateway: IpAddr) {
        if self.0.len() == REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back((packet.name, gateway, packet.ttl));
    }

    /// Forgets that `packet` has left at its present TTL, for it did not arrive.
    pub fn remove(&mut self, packet: &Datagram) {
        for (name, _, ttl) in &mut self.0 {
            // IP has lowered the TTL since, unless the packet had waited.
            if *name == packet.name && *ttl <= packet.ttl.saturating_add(1) {
                *ttl = 0;
            }
        }
    }

    /// Whether `packet` has left for `gateway` before, with a higher TTL.
    pub fn has_looped(&self, packet: &Datagram, gateway: IpAddr) -> bool {
        let mut all = self.0.iter();
        all.any(|&(name, to, ttl)| ttl > packet.ttl && name == packet.name && to == gateway)
    }
}
