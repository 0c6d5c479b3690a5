//! Multiple interface declaration (RFC 3626 §4.1, §5).

use std::net::Ipv4Addr;

use super::Olsr;
use super::soft_state::Tuples;
use super::wire::{self, Addresses, Header};
use crate::Time;

/// The interface association set: the main address behind each other address of other nodes.
pub(super) type Aliases = Tuples<Ipv4Addr, Ipv4Addr>;

impl Aliases {
    /// RFC 3626 §5.5.
    pub fn main_of(&self, address: Ipv4Addr) -> Ipv4Addr {
        self.get(address).unwrap_or(address)
    }
}

impl Olsr {
    /// RFC 3626 §5.2.
    pub(super) fn send_mid(&mut self, now: Time, main: Ipv4Addr) {
        let max_size = wire::max_body_size(self.interfaces.smallest_mtu());
        let bodies = wire::write_mid(&self.interfaces.aliases(), max_size);
        let hold_time = self.config.mid_hold_time;
        self.counters.mids_sent += self.outbox.flood(now, wire::MID, main, hold_time, &bodies);
        self.timers.mid = match bodies.len() {
            0 => Time::NEVER,
            _ => self.next_period(now, self.config.mid_interval),
        };
    }

    /// RFC 3626 §5.4.
    pub(super) fn process_mid(&mut self, now: Time, header: &Header, aliases: Addresses) {
        let (main, expiry) = (header.originator, now + header.validity);
        for alias in aliases.iter().filter(|&alias| alias != main) {
            if self.aliases.refresh(alias, main, expiry, &mut self.changes) {
                self.neighborhood
                    .resolve_alias(alias, main, &mut self.changes);
            }
        }
    }
}
