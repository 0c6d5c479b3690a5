//! Generating TC messages (RFC 3626 §9.2, §9.3, §15).

use std::net::Ipv4Addr;
use std::time::Duration;

use rustmanet_graph::WILL_NEVER;

use super::topology::Stamp;
use super::{Olsr, wire};
use crate::{Random, Time};

/// What the node's last TC said.
#[derive(Debug, Default)]
pub(super) struct Advertisement {
    ansn: u16,
    neighbors: Vec<Ipv4Addr>,
    /// Those of them that were not merely kept from the TC before.
    wanted: Vec<Ipv4Addr>,
    /// Until when other nodes may hold links that the node has advertised.
    links_valid_until: Time,
    /// The earliest time for a triggered TC (RFC 5148 §5.2), or never if one is on its way.
    next_trigger: Time,
}

impl Advertisement {
    /// Signatures cannot tell two TCs with one ANSN apart, so a node that restarts must not repeat
    /// its old ones. The start is far from the wraparound, which ns-3's OLSR does not handle.
    pub fn with_random_ansn(random: &mut Random) -> Self {
        Self {
            ansn: random.bits() as u16 / 4,
            ..Self::default()
        }
    }

    /// Forgets a triggered TC that will not be sent after all.
    pub fn cancel_trigger(&mut self) {
        self.next_trigger = Time::ZERO;
    }
}

impl Olsr {
    /// Sends a TC, unless there is nothing to advertise and nothing to take back.
    pub(super) fn send_tc(&mut self, now: Time, main: Ipv4Addr) {
        let mut neighbors = self.advertised_neighbors();
        if self.config.local_repair {
            let former = std::mem::replace(&mut self.advertisement.wanted, neighbors.clone());
            neighbors.extend(former.into_iter().filter(|&it| self.awaits_handover(it)));
            neighbors.sort_unstable();
            neighbors.dedup();
        }
        let hold_time = wire::round_up(self.config.top_hold_time);
        let last = &mut self.advertisement;
        if last.neighbors != neighbors {
            (last.ansn, last.neighbors) = (last.ansn.wrapping_add(1), neighbors);
        }
        if !last.neighbors.is_empty() {
            last.links_valid_until = last.links_valid_until.max(now + hold_time);
        } else if last.links_valid_until <= now {
            (self.timers.tc, last.next_trigger) = (Time::NEVER, now);
            return;
        }
        tracing::debug!(neighbors = ?last.neighbors, "TC sent");
        let max_size = wire::max_body_size(self.interfaces.smallest_mtu());
        let bodies = wire::write_tc(last.ansn, &last.neighbors, max_size);
        self.counters.tcs_sent += self.outbox.flood(now, wire::TC, main, hold_time, &bodies);
        self.record_own_tc(now, main, hold_time);
        self.timers.tc = self.next_period(now, self.tc_period(now));
        self.advertisement.next_trigger = now + self.config.tc_min_interval;
    }

    fn record_own_tc(&mut self, now: Time, main: Ipv4Addr, hold_time: Duration) {
        let last = &self.advertisement;
        let stamp = Stamp::fresh(now, last.ansn, self.outbox.last_sequence(), hold_time);
        let neighbors = last.neighbors.iter().copied();
        if (self.topology).update(main, stamp, neighbors, &mut self.changes) {
            self.confirm_tc(now, main);
        }
    }

    /// Outbids a record of this node that neighbours hold from before it restarted.
    pub(super) fn supersede(&mut self, now: Time, ansn: u16, expiry: Time) {
        let last = &mut self.advertisement;
        let has_sent = last.links_valid_until != Time::ZERO;
        if !has_sent || wire::is_newer(ansn, last.ansn) {
            last.ansn = ansn.wrapping_add(1);
            last.links_valid_until = last.links_valid_until.max(expiry);
            self.trigger_tc(now);
        }
    }

    /// Starts the TCs when there is first something to say, and hastens one after a link failure.
    /// With signatures any change hastens one, and with local repair only one that needs it.
    pub(super) fn review_advertisement(&mut self, now: Time, selector_lost: bool) {
        let is_urgent = self.config.signatures
            || self.timers.tc == Time::NEVER
            || (selector_lost && !self.config.local_repair);
        let is_triggered = self.advertisement.next_trigger == Time::NEVER;
        if is_triggered || !(is_urgent || self.config.local_repair) {
            return;
        }
        let (advertised, wanted) = (&self.advertisement.neighbors, self.advertised_neighbors());
        if wanted != *advertised && (is_urgent || self.is_tc_needed(advertised, &wanted)) {
            self.trigger_tc(now);
        }
    }

    pub(super) fn trigger_tc(&mut self, now: Time) {
        let earliest = std::mem::replace(&mut self.advertisement.next_trigger, Time::NEVER);
        if earliest != Time::NEVER {
            self.timers.tc = self.timers.tc.min(self.jittered(now.max(earliest)));
        }
    }

    /// RFC 3626 §15.1.
    fn advertised_neighbors(&self) -> Vec<Ipv4Addr> {
        let relays = self.config.willingness != WILL_NEVER.into();
        let redundancy = if relays { self.config.tc_redundancy } else { 0 };
        let neighbors = self.neighborhood.neighbors().iter();
        let advertised = neighbors.filter(|&(&main, record)| match redundancy {
            0 => record.is_selector(),
            1 => record.is_selector() || (record.symmetric && self.mprs.is_announced(main)),
            _ => record.symmetric,
        });
        advertised.map(|(&main, _)| main).collect()
    }
}
