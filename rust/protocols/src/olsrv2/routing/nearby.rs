//! The route to a node within two hops, without the whole Routing Set.
//!
//! Under motion that set is stale for almost every packet, and most packets are near their
//! destinations. A path of n links costs at least n times the least metric. So a short path that
//! costs no more than any longer one could is the one that the full search would find.

use rustmanet_graph::Cost;

use super::Sources;
use super::way::Way;
use crate::NextHop;
use crate::olsrv2::WILL_NEVER;
use crate::olsrv2::metric::Metric;
use crate::olsrv2::wire::{Hello, Tc};
use crate::rfc5444::Address;

/// The least metric that the node has heard of. There is none once a message has shown that Hellos
/// alone may not tell of all paths of two links.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsrv2) struct Floor(Option<Metric>);

impl Floor {
    pub fn new() -> Self {
        Self(Some(Metric::MAX))
    }

    pub fn note_hello(&mut self, hello: &Hello) {
        for entry in hello.entries {
            if entry.link_metrics.incoming.is_some() {
                self.0 = self.0.min(entry.link_metrics.incoming);
            }
            if entry.is_symmetric() {
                self.0 = self.0.min(entry.neighbor_metrics.outgoing);
            }
        }
    }

    pub fn note_tc(&mut self, tc: &Tc) {
        for entry in tc.entries.iter().filter(|it| it.gateway.is_none()) {
            self.0 = self.0.min(entry.metric.filter(|_| entry.is_routable));
        }
    }

    /// The first hop to the routable address `to`, if the neighbourhood alone settles it.
    pub fn next_hop(self, to: Address, from: &Sources) -> Option<NextHop> {
        let floor = (self.0).filter(|_| from.prefers_hellos && !from.local.fully_owns(to))?;
        let is_sure = |way: &Way, links: Cost| way.cost <= (links + 1) * Cost::from(floor.value());
        let first_links = (from.neighborhood.symmetric()).filter_map(|(name, neighbor)| {
            let way = Way::to_neighbor(name, neighbor, from.clock)?;
            Some((name, neighbor, way))
        });
        let mut best = None;
        for (name, neighbor, way) in first_links.clone() {
            if name == to && way.beats(&best) {
                best = Some(way);
            } else if neighbor.addresses.contains(&to) && way.beats(&best) {
                best = Some(way.to_address(neighbor, to));
            }
        }
        if let Some(way) = best.filter(|it| is_sure(it, 1)) {
            return Some(way.next_hop);
        }
        for (_, neighbor, way) in first_links.filter(|it| it.1.routing_willingness != WILL_NEVER) {
            let may_win = way.extended(floor, 1).beats(&best);
            for link in neighbor.symmetric_links().filter(|_| may_win) {
                let metric = link.two_hop.get(to).and_then(|it| it.outgoing);
                let further = metric.map(|it| way.extended(it, 1));
                best = further.filter(|it| it.beats(&best)).or(best);
            }
        }
        best.filter(|it| is_sure(it, 2)).map(|it| it.next_hop)
    }
}
