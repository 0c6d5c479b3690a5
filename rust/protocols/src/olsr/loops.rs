//! Routing around a loop that a data packet has found. Not in the RFC.
//!
//! A loop means that two nodes disagree about a link, and neither can tell which of them is wrong.
//! Each packet that circles adds to the collisions, which break more links and lose the Hellos
//! that would settle the matter. So the node says what it knows, and meanwhile does without the
//! neighbour to which it had sent the packet.

use std::net::Ipv4Addr;

use super::Olsr;
use super::soft_state::Tuples;
use crate::Time;

/// The most pairs of a destination and a neighbour. Each destination costs one more search.
const MAX_AVOIDED: usize = 32;

/// Each destination with the main address of a neighbour that is not to relay its packets.
pub(super) type Avoided = Tuples<(Ipv4Addr, Ipv4Addr), ()>;

impl Avoided {
    /// The neighbours that are not to relay packets for `destination`.
    pub fn relays_of(&self, destination: Ipv4Addr) -> impl Iterator<Item = Ipv4Addr> {
        let pairs = self.iter().map(|(pair, ())| pair);
        pairs.filter_map(move |(to, relay)| (to == destination).then_some(relay))
    }
}

impl Olsr {
    /// Follows up a packet for `destination` that was sent to `gateway`, and came back.
    pub(super) fn avoid_loop(&mut self, now: Time, destination: Ipv4Addr, gateway: Ipv4Addr) {
        let mut links = self.neighborhood.links().iter();
        let link = links.find(|(id, link)| id.remote == gateway && link.is_symmetric());
        let Some((_, link)) = link.filter(|_| self.config.avoids_loops()) else {
            return;
        };
        if self.avoided.iter().count() == MAX_AVOIDED {
            self.changes.overflows += 1;
            return;
        }
        let (neighbor, until) = (link.neighbor, now + self.config.loop_avoid_time);
        tracing::debug!(%destination, %neighbor, "loop found");
        self.counters.loops_avoided += 1;
        (self.avoided).refresh((destination, neighbor), (), until, &mut self.changes);
        if self.last_hello + self.config.hello_interval / 4 <= now {
            self.trigger_hello(now);
        }
    }
}
