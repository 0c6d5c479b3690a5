//! Whether to forward an LSA, and whether to acknowledge it (RFC 5614 §8.1, §8.2).

use rustmanet_graph::mdr::{Level, Rank};

use super::peer::{Peers, symmetric_peers};
use crate::ospf::RouterId;
use crate::ospf::port::Link;
use crate::ospf::variant::policy::{Arrival, Flood, Forward, Receipt, Reply};
use crate::ospf::wire::hello::ROUTER_PRIORITY;

/// §8.1 steps 2 to 7, for a router of this `level` on the outgoing interface.
pub(super) fn forward(flood: &Flood<'_>, level: Level, peers: &Peers) -> Forward {
    let Flood {
        interface,
        manet_sender,
        ..
    } = *flood;
    let came_in_here = manet_sender.is_some_and(|sender| sender.interface == interface.port.id);
    if came_in_here && level == Level::Other {
        return Forward::No;
    }
    let sender = manet_sender.and_then(|sender| peers.get(&sender));
    let is_covered = |id| flood.multicast && sender.is_some_and(|peer| peer.lists(id));
    let has_it = |id| is_covered(id) || manet_sender.is_some_and(|s| s.neighbor == id);
    let neighbors = interface.neighbors.values();
    let lacking = neighbors.filter(|n| n.may_lack(&flood.key) && !has_it(n.id));
    let mut lacking = lacking.map(|neighbor| neighbor.id).peekable();
    if lacking.peek().is_none() {
        return Forward::No;
    }
    let waits = match manet_sender {
        Some(sender) if level < Level::Mdr => {
            came_in_here || is_outranked(flood, level, peers, sender, is_covered)
        }
        _ => false,
    };
    match waits {
        true => Forward::UnlessAllHear(lacking.collect()),
        false => Forward::Now,
    }
}

/// Step 6: whether a covered neighbour on both interfaces is better placed to cross over.
fn is_outranked(
    flood: &Flood<'_>,
    level: Level,
    peers: &Peers,
    sender: Link,
    is_covered: impl Fn(RouterId) -> bool,
) -> bool {
    let own = Rank {
        priority: ROUTER_PRIORITY,
        level,
        id: flood.me,
    };
    let is_on_both = |neighbor| peers.contains_key(&Link { neighbor, ..sender });
    let mut others = symmetric_peers(peers, flood.interface);
    others.any(|(n, peer)| is_covered(n.id) && is_on_both(n.id) && peer.rank(n.id) > own)
}

/// §8.2 rules 2 and 3, and the change to step 8 in §8. Rule 1 goes with the flooding.
pub(super) fn answer(receipt: Receipt, arrival: Arrival, acks_at_once: impl Fn() -> bool) -> Reply {
    match receipt {
        Receipt::Newer { .. } => Reply::Nothing,
        Receipt::Duplicate { .. } if arrival.multicast => Reply::Nothing,
        Receipt::Duplicate { .. } if acks_at_once() => Reply::MulticastAck,
        Receipt::Duplicate { .. } => Reply::DelayedAck,
        Receipt::Older { .. } if arrival.adjacent => Reply::DatabaseCopy,
        Receipt::NeedlessFlush if arrival.adjacent || !arrival.multicast => Reply::MulticastAck,
        Receipt::Older { .. } | Receipt::NeedlessFlush => Reply::Nothing,
    }
}
