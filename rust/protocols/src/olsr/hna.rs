//! Host and network associations (RFC 3626 §12).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::changes::Changes;
use super::outbox::Outbox;
use super::soft_state::Tuples;
use super::wire::{self, Header, Hna};
use crate::{Ipv4Net, Time};

/// The networks to which this node is a gateway.
#[derive(Debug, Default)]
pub(super) struct OwnNetworks(BTreeSet<Ipv4Net>);

impl OwnNetworks {
    /// Tells whether it is new.
    pub fn add(&mut self, network: Ipv4Net) -> bool {
        self.0.insert(network.trunc())
    }

    /// Tells whether it was there.
    pub fn remove(&mut self, network: Ipv4Net) -> bool {
        self.0.remove(&network.trunc())
    }

    /// In order.
    pub fn iter(&self) -> impl Iterator<Item = Ipv4Net> {
        self.0.iter().copied()
    }

    /// RFC 3626 §12.3: announces them in messages of up to `max_size` bytes, and gives their number.
    pub fn send(
        &self,
        now: Time,
        main: Ipv4Addr,
        hold_time: Duration,
        max_size: usize,
        outbox: &mut Outbox,
    ) -> u64 {
        let bodies = wire::write_hna(&Vec::from_iter(self.iter()), max_size);
        outbox.flood(now, wire::HNA, main, hold_time, &bodies)
    }
}

/// The association set (RFC 3626 §12.2).
#[derive(Debug, Default)]
pub(super) struct Associations(Tuples<(Ipv4Addr, Ipv4Net), ()>);

impl Associations {
    /// RFC 3626 §12.5.
    pub fn process(&mut self, now: Time, header: &Header, hna: Hna, changes: &mut Changes) {
        let expiry = now + header.validity;
        for network in hna.networks() {
            (self.0).refresh((header.originator, network), (), expiry, changes);
        }
    }

    /// Each gateway with a network behind it.
    pub fn iter(&self) -> impl Iterator<Item = (Ipv4Addr, Ipv4Net)> {
        self.0.iter().map(|(pair, ())| pair)
    }

    pub fn next_expiry(&self) -> Time {
        self.0.next_expiry()
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        self.0.expire(now, changes);
    }
}
