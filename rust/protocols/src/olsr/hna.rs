//! Host and network associations (RFC 3626 §12).

use std::net::Ipv4Addr;

use super::Olsr;
use super::soft_state::Tuples;
use super::wire::{self, Header, Hna};
use crate::{Ipv4Net, Time};

/// The association set: each gateway with a network behind it.
pub(super) type Associations = Tuples<(Ipv4Addr, Ipv4Net), ()>;

impl Olsr {
    /// RFC 3626 §12.3.
    pub(super) fn send_hna(&mut self, now: Time, main: Ipv4Addr) {
        let networks: Vec<_> = self.own_networks.iter().copied().collect();
        let max_size = wire::max_body_size(self.interfaces.smallest_mtu());
        let bodies = wire::write_hna(&networks, max_size);
        let hold_time = self.config.hna_hold_time;
        self.counters.hnas_sent += self.outbox.flood(now, wire::HNA, main, hold_time, &bodies);
        self.timers.hna = match bodies.len() {
            0 => Time::NEVER,
            _ => self.next_period(now, self.config.hna_interval),
        };
    }

    /// RFC 3626 §12.5.
    pub(super) fn process_hna(&mut self, now: Time, header: &Header, hna: Hna) {
        let expiry = now + header.validity;
        for network in hna.networks() {
            let key = (header.originator, network);
            self.associations
                .refresh(key, (), expiry, &mut self.changes);
        }
    }
}
