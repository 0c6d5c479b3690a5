//! Joining two parts of a network as soon as they meet. Not in the RFC.
//!
//! With rare Hellos a new link takes several intervals to come into use, and with rare TCs each
//! side takes longer still to learn of the other. Most new links are to a node that was two hops
//! away, and can wait. For the others, each step of the handshake is answered at once, and both
//! ends pass on the TCs that they hold.

use std::time::Duration;

use super::Olsr;
use super::link::Arrival;
use super::topology::Stamp;
use super::wire::{self, Header, LinkType};
use crate::Time;

#[derive(Debug, Default)]
pub(super) struct Joining {
    /// Whether the held TCs are to follow a Hello.
    owes_tcs: bool,
    next_handover: Time,
    /// Until when the MPRs around a new link may be too few to carry a TC everywhere.
    unsettled_until: Time,
}

impl Olsr {
    /// What the node's Hellos say of the link on which a packet has come.
    pub(super) fn link_state(&self, arrival: Arrival) -> Option<LinkType> {
        let link = self.neighborhood.links().get(&arrival.link)?;
        link.link_type(arrival.now)
    }

    /// Follows up a Hello from beyond two hops, whose link had the state `before`.
    pub(super) fn greet_stranger(&mut self, arrival: Arrival, before: Option<LinkType>) {
        let (now, state) = (arrival.now, self.link_state(arrival));
        if state == before || matches!(state, None | Some(LinkType::Lost)) {
            return;
        }
        // Several nodes may have heard the stranger.
        let time = self.jittered(now);
        self.trigger_hello(time);
        // The other end of a link that failed a moment ago has missed little.
        let link = &self.neighborhood.links()[&arrival.link];
        if link.is_symmetric() && link.failure_age(now, &self.config).is_none() {
            self.joining.owes_tcs = true;
            self.joining.unsettled_until = now + self.settling_time();
        }
    }

    /// The time from a TC to the next: short, if it may not have come far.
    pub(super) fn tc_period(&self, now: Time) -> Duration {
        match self.joining.unsettled_until > now {
            true => self.config.tc_interval.min(self.settling_time()),
            false => self.config.tc_interval,
        }
    }

    /// In one Hello interval the neighbours learn of a link, and in the next they choose MPRs for it.
    fn settling_time(&self) -> Duration {
        2 * self.config.hello_interval
    }

    /// Forwards the last TC of each node once more, if that is owed. Right behind a Hello, they
    /// reach a neighbour that it makes symmetric. Nodes that have seen them drop them as duplicates.
    pub(super) fn hand_over_tcs(&mut self, now: Time) {
        if !self.joining.owes_tcs || self.joining.next_handover > now {
            return;
        }
        self.joining.owes_tcs = false;
        self.joining.next_handover = now + self.config.tc_min_interval;
        let max_size = wire::max_body_size(self.interfaces.smallest_mtu());
        // An overdue one might outlive its duplicate tuples, and cut short the links of a later one.
        // Its age starts anew at each handover, but its validity does not.
        let (hold_time, interval) = (self.config.top_hold_time, self.config.tc_interval);
        let is_overdue =
            |stamp: &Stamp| stamp.age(now) > interval || stamp.expiry - now < hold_time - interval;
        for (&originator, record) in self.topology.records() {
            let (stamp, neighbors) = (&record.stamp, Vec::from_iter(record.neighbors.iter()));
            if neighbors.is_empty() || is_overdue(stamp) || self.outbox.is_full() {
                continue;
            }
            // Of a TC in several parts, only the last one's sequence number is known.
            if let [body] = &wire::write_tc(stamp.ansn, &neighbors, max_size)[..] {
                let header = Header {
                    kind: wire::TC,
                    validity: stamp.expiry - now,
                    originator,
                    ttl: 254,
                    hop_count: 1,
                    sequence: stamp.sequence,
                };
                self.outbox.send_on_all(now, header, body);
                self.counters.messages_forwarded += 1;
            }
        }
    }
}
