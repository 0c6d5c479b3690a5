//! Routing around a loop that a data packet has found. Not in the RFC.
//!
//! A loop means that two nodes disagree about a link, and neither can tell which of them is wrong.
//! Each packet that circles adds to the collisions, which break more links and lose the Hellos
//! that would settle the matter. So the node says what it knows, and meanwhile does without the
//! neighbour to which it had sent the packet.

use std::net::Ipv4Addr;

use crate::Time;
use crate::olsr::changes::Changes;
use crate::olsr::config::Config;
use crate::olsr::link_set::LinkSet;
use crate::olsr::routing::RoutingTable;
use crate::olsr::soft_state::Tuples;
use crate::olsr::timers::Timers;

/// The most pairs of a destination and a neighbour. Each destination costs one more search.
const MAX_AVOIDED: usize = 32;

#[derive(Debug, Default)]
pub(in crate::olsr) struct LoopAvoidance {
    /// Each destination with the main address of a neighbour that is not to relay its packets.
    avoided: Tuples<(Ipv4Addr, Ipv4Addr), ()>,
}

impl LoopAvoidance {
    /// Follows up a packet for `destination` that was sent to `gateway`, and came back. Tells
    /// whether the node now avoids that neighbour.
    pub fn report(
        &mut self,
        now: Time,
        (destination, gateway): (Ipv4Addr, Ipv4Addr),
        links: &LinkSet,
        config: &Config,
        timers: &mut Timers,
        changes: &mut Changes,
    ) -> bool {
        let link = links.symmetric().find(|(id, _)| id.remote == gateway);
        let Some((_, neighbor)) = link.filter(|_| config.avoids_loops()) else {
            return false;
        };
        if self.pairs().count() == MAX_AVOIDED {
            changes.overflows += 1;
            return false;
        }
        tracing::debug!(%destination, %neighbor, "loop found");
        let until = now + config.loop_avoid_time;
        (self.avoided).refresh((destination, neighbor), (), until, changes);
        if timers.last_hello() + config.hello_interval / 4 <= now {
            timers.trigger_hello(now, config);
        }
        true
    }

    /// Whether the route to `destination` may differ from the RFC's.
    pub fn affects(&self, destination: Ipv4Addr) -> bool {
        self.pairs().any(|(to, _)| to == destination)
    }

    /// The routing table, in which each destination whose packets have looped has a route over other
    /// neighbours, or none. `without` calculates the table that does without some relays.
    pub fn table(&self, without: impl Fn(&[Ipv4Addr]) -> RoutingTable) -> RoutingTable {
        let mut table = without(&[]);
        let mut pairs: Vec<_> = self.pairs().collect();
        pairs.sort_unstable();
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let (destination, relays) = (group[0].0, Vec::from_iter(group.iter().map(|it| it.1)));
            table.replace(destination, without(&relays).way_to(destination));
        }
        table
    }

    pub fn next_expiry(&self) -> Time {
        self.avoided.next_expiry()
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        self.avoided.expire(now, changes);
    }

    fn pairs(&self) -> impl Iterator<Item = (Ipv4Addr, Ipv4Addr)> {
        self.avoided.iter().map(|(pair, ())| pair)
    }
}
