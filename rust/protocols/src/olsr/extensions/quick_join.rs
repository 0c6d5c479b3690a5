//! Joining two parts of a network as soon as they meet. Not in the RFC.
//!
//! With rare Hellos a new link takes several intervals to come into use, and with rare TCs each
//! side takes longer still to learn of the other. Most new links are to a node that was two hops
//! away, and can wait. For the others, each step of the handshake is answered at once, and both
//! ends pass on the TCs that they hold.

use std::net::Ipv4Addr;
use std::time::Duration;

use super::scoping::is_pacing;
use crate::Time;
use crate::jitter::Jitter;
use crate::olsr::config::{Config, TcScope};
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link::Arrival;
use crate::olsr::link_set::LinkSet;
use crate::olsr::neighborhood::Neighborhood;
use crate::olsr::outbox::Outbox;
use crate::olsr::timers::Timers;
use crate::olsr::topology::{Stamp, TopologySet};
use crate::olsr::wire::{self, Header, LinkType};

/// Paced TCs from further away are not handed over. There may be a thousand of them.
const MAX_HANDED_HOPS: u8 = 4;

/// A Hello from beyond two hops, before it is processed.
#[derive(Debug)]
pub(in crate::olsr) struct Stranger {
    arrival: Arrival,
    /// What the node's own Hellos say of the link.
    link_type: Option<LinkType>,
}

#[derive(Debug, Default)]
pub(in crate::olsr) struct QuickJoin {
    /// Whether the held TCs are to follow a Hello.
    owes_tcs: bool,
    next_handover: Time,
    /// Until when the MPRs around a new link may be too few to carry a TC everywhere.
    unsettled_until: Time,
}

impl QuickJoin {
    /// Whether a Hello from `originator` is one to [`greet`](Self::greet), once it is processed.
    #[inline]
    pub fn spot(
        arrival: Arrival,
        originator: Ipv4Addr,
        neighborhood: &Neighborhood,
        config: &Config,
    ) -> Option<Stranger> {
        if !config.quick_join || neighborhood.neighbors().is_near(originator) {
            return None;
        }
        let link = neighborhood.links().get(arrival.link);
        let link_type = link.and_then(|link| link.link_type(arrival.now));
        Some(Stranger { arrival, link_type })
    }

    /// Answers a stranger's Hello that has taken the handshake a step further.
    pub fn greet(
        &mut self,
        stranger: Stranger,
        links: &LinkSet,
        config: &Config,
        timers: &mut Timers,
        jitter: &mut Jitter,
    ) {
        let Some(link) = links.get(stranger.arrival.link) else {
            return;
        };
        let now = stranger.arrival.now;
        let link_type = link.link_type(now);
        if link_type == stranger.link_type || matches!(link_type, None | Some(LinkType::Lost)) {
            return;
        }
        // Several nodes may have heard the stranger.
        timers.trigger_hello(jitter.after(now), config);
        // The other end of a link that failed a moment ago has missed little.
        if link.is_symmetric() && !link.has_just_failed(now) {
            self.owes_tcs = true;
            self.unsettled_until = now + settling_time(config);
        }
    }

    /// The time from a TC to the next: short, if it may not have come far.
    pub fn tc_interval(&self, now: Time, config: &Config) -> Duration {
        match self.unsettled_until > now {
            true => config.tc_interval.min(settling_time(config)),
            false => config.tc_interval,
        }
    }

    /// Forwards the last TC of each node once more, if that is owed, and gives their number. Right
    /// behind a Hello, they reach a neighbour that it makes symmetric. Nodes that have seen them
    /// drop them as duplicates.
    pub fn hand_over_tcs(
        &mut self,
        now: Time,
        topology: &TopologySet,
        interfaces: &Interfaces,
        config: &Config,
        outbox: &mut Outbox,
    ) -> u64 {
        if !self.owes_tcs || self.next_handover > now {
            return 0;
        }
        (self.owes_tcs, self.next_handover) = (false, now + config.tc_min_interval);
        // An overdue one might outlive its duplicate tuples, and cut short the links of a later one.
        // Its age starts anew at each handover, but its validity does not.
        let (hold_time, interval) = (config.top_hold_time, config.tc_interval);
        let is_overdue =
            |stamp: &Stamp| stamp.age(now) > interval || stamp.expiry - now < hold_time - interval;
        let (max_size, mut sent) = (interfaces.max_body_size(), 0);
        for (&originator, record) in topology.records() {
            let (stamp, neighbors) = (&record.stamp, Vec::from_iter(record.neighbors.rated()));
            // It goes no further than its originator meant it to.
            let ttl = match stamp.ttl.saturating_add(stamp.hops) {
                254.. => 254,
                _ => stamp.ttl,
            };
            // Paced senders tell their distances by the hop count.
            let is_paced = config.tc_scope == TcScope::Paced;
            let hop_count = if is_paced { stamp.hops } else { 1 };
            if hop_count > MAX_HANDED_HOPS && is_pacing(topology, config) {
                continue;
            }
            if neighbors.is_empty() || is_overdue(stamp) || ttl == 0 || outbox.is_full() {
                continue;
            }
            // Of a TC in several parts, only the last one's sequence number is known.
            if let [body] = &wire::write_tc(stamp.ansn, &neighbors, config.format(), max_size)[..] {
                let header = Header {
                    kind: config.format().tc(),
                    validity: stamp.expiry - now,
                    originator,
                    ttl,
                    hop_count,
                    sequence: stamp.sequence,
                };
                outbox.send_on_all(now, header, body);
                sent += 1;
            }
        }
        sent
    }
}

/// In one Hello interval the neighbours learn of a link, and in the next they choose MPRs for it.
fn settling_time(config: &Config) -> Duration {
    2 * config.hello_interval
}
