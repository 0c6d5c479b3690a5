//! Generating TC messages (RFC 3626 §9.2, §9.3, §15). `topology` processes them.

use std::net::Ipv4Addr;
use std::time::Duration;

use rustmanet_graph::WILL_NEVER;

use super::config::Config;
use super::mpr::MprSet;
use super::neighbors::NeighborSet;
use super::outbox::Outbox;
use super::topology::Stamp;
use super::wire::{self, Format, Rating};
use crate::Time;

/// A neighbour in a TC, with the rating of the link to it.
pub(super) type Listed = (Ipv4Addr, Rating);

/// How far a TC travels, and for how long it holds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scope {
    pub ttl: u8,
    pub hold_time: Duration,
}

/// RFC 3626 §9.2, §15.1: the neighbours that a TC should list now, in order.
pub(super) fn to_advertise(neighbors: &NeighborSet, mprs: &MprSet, config: &Config) -> Vec<Listed> {
    let relays = config.willingness != WILL_NEVER.into();
    let redundancy = if relays { config.tc_redundancy } else { 0 };
    let advertised = neighbors.iter().filter(|&(main, record)| match redundancy {
        0 => record.is_selector(),
        1 => record.is_selector() || (record.symmetric && mprs.is_announced(main)),
        _ => record.symmetric,
    });
    let usable = advertised.filter(|(_, record)| record.rating.cost().is_some());
    usable.map(|(main, it)| (main, it.rating.in_tc())).collect()
}

/// Whether [`to_advertise`] depends on the MPR set.
pub(super) fn lists_mprs(config: &Config) -> bool {
    config.tc_redundancy == 1
}

/// The advertised neighbour set: what the node's last TC said.
#[derive(Debug)]
pub(super) struct Advertisement {
    ansn: u16,
    neighbors: Vec<Listed>,
    /// Until when other nodes may hold links that the node has advertised.
    links_valid_until: Time,
}

impl Advertisement {
    pub fn new(ansn: u16) -> Self {
        Self {
            ansn,
            neighbors: Vec::new(),
            links_valid_until: Time::ZERO,
        }
    }

    /// RFC 3626 §9.3: empty TCs are sent only while others may hold links of earlier ones.
    pub fn is_worth_a_tc(&self, now: Time) -> bool {
        !self.neighbors.is_empty() || self.links_valid_until > now
    }

    pub fn ansn(&self) -> u16 {
        self.ansn
    }

    /// In order.
    pub fn neighbors(&self) -> &[Listed] {
        &self.neighbors
    }

    /// RFC 3626 §9.2: each change of the set has a new ANSN.
    pub fn set(&mut self, neighbors: Vec<Listed>) {
        if self.neighbors != neighbors {
            (self.ansn, self.neighbors) = (self.ansn.wrapping_add(1), neighbors);
        }
    }

    /// RFC 3626 §9.3: sends a TC.
    /// Gives its stamp, and the number of messages of up to `max_size` bytes that it took.
    pub fn send(
        &mut self,
        now: Time,
        main: Ipv4Addr,
        scope: Scope,
        (format, max_size): (Format, usize),
        outbox: &mut Outbox,
    ) -> (Stamp, u64) {
        let hold_time = wire::round_up(scope.hold_time);
        if !self.neighbors.is_empty() {
            self.links_valid_until = self.links_valid_until.max(now + hold_time);
        }
        tracing::debug!(neighbors = ?self.neighbors, "TC sent");
        let bodies = wire::write_tc(self.ansn, &self.neighbors, format, max_size);
        let header = |outbox: &mut Outbox| outbox.header(format.tc(), main, hold_time);
        let last = outbox.flood_within(now, scope.ttl, header, &bodies);
        let last = last.expect("a TC has at least one part");
        (Stamp::fresh(now, self.ansn, &last), bodies.len() as u64)
    }

    /// Not in the RFC: outbids a TC that others hold from before the node restarted, if need be.
    /// Tells whether that calls for a new TC.
    pub fn supersede(&mut self, held: &Stamp) -> bool {
        let has_sent = self.links_valid_until != Time::ZERO;
        let is_rival = !has_sent || wire::is_newer(held.ansn, self.ansn);
        if is_rival {
            self.ansn = held.ansn.wrapping_add(1);
            self.links_valid_until = self.links_valid_until.max(held.expiry);
        }
        is_rival
    }
}
