//! Generating TC messages (RFC 3626 §9.2, §9.3, §15). `topology` processes them.

use std::net::Ipv4Addr;
use std::time::Duration;

use rustmanet_graph::WILL_NEVER;

use super::config::Config;
use super::mpr::MprSet;
use super::neighbors::NeighborSet;
use super::outbox::Outbox;
use super::topology::Stamp;
use super::wire;
use crate::Time;

/// RFC 3626 §9.2, §15.1: the neighbours that a TC should list now, in order.
pub(super) fn to_advertise(
    neighbors: &NeighborSet,
    mprs: &MprSet,
    config: &Config,
) -> Vec<Ipv4Addr> {
    let relays = config.willingness != WILL_NEVER.into();
    let redundancy = if relays { config.tc_redundancy } else { 0 };
    let advertised = neighbors.iter().filter(|&(main, record)| match redundancy {
        0 => record.is_selector(),
        1 => record.is_selector() || (record.symmetric && mprs.is_announced(main)),
        _ => record.symmetric,
    });
    advertised.map(|(main, _)| main).collect()
}

/// Whether [`to_advertise`] depends on the MPR set.
pub(super) fn lists_mprs(config: &Config) -> bool {
    config.tc_redundancy == 1
}

/// The advertised neighbour set: what the node's last TC said.
#[derive(Debug)]
pub(super) struct Advertisement {
    ansn: u16,
    neighbors: Vec<Ipv4Addr>,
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

    /// In order.
    pub fn neighbors(&self) -> &[Ipv4Addr] {
        &self.neighbors
    }

    /// RFC 3626 §9.2: each change of the set has a new ANSN.
    pub fn set(&mut self, neighbors: Vec<Ipv4Addr>) {
        if self.neighbors != neighbors {
            (self.ansn, self.neighbors) = (self.ansn.wrapping_add(1), neighbors);
        }
    }

    /// RFC 3626 §9.3: sends a TC, unless there is nothing to advertise and nothing to take back.
    /// Gives its stamp, and the number of messages of up to `max_size` bytes that it took.
    pub fn send(
        &mut self,
        now: Time,
        main: Ipv4Addr,
        hold_time: Duration,
        max_size: usize,
        outbox: &mut Outbox,
    ) -> Option<(Stamp, u64)> {
        let hold_time = wire::round_up(hold_time);
        if !self.neighbors.is_empty() {
            self.links_valid_until = self.links_valid_until.max(now + hold_time);
        } else if self.links_valid_until <= now {
            return None;
        }
        tracing::debug!(neighbors = ?self.neighbors, "TC sent");
        let bodies = wire::write_tc(self.ansn, &self.neighbors, max_size);
        let sent = outbox.flood(now, wire::TC, main, hold_time, &bodies);
        let stamp = Stamp::fresh(now, self.ansn, outbox.last_sequence(), hold_time);
        Some((stamp, sent))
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
