//! SLOT-OSPF: OSPF-MPR with adjacencies on the links of the SLOT overlay alone.

use rustmanet_graph::{CostView, slot};

use super::mpr::{Overlay, Peer, decide};
use super::view::View;
use crate::ospf::port::Link;
use crate::ospf::role::Need;
use crate::ospf::{NeighborState, RouterId, SlotCost};
use crate::{Table, Time};

#[derive(Debug, Default)]
pub(super) struct SlotOverlay {
    /// This router's links in the overlay.
    links: Table<Link, ()>,
    /// The links that are to be adjacent. They follow the overlay after SlotHoldTime.
    steady: Table<Link, ()>,
    /// Since when each link that is in only one of the two has been so.
    changing: Table<Link, Time>,
}

impl Overlay for SlotOverlay {
    /// SLOT leaves most Path MPRs without an adjacency, and routes need their links all the same.
    const ANY_PATH_MPR: bool = true;

    fn select(&mut self, view: &View<'_>, costs: &CostView<RouterId>) {
        let metric = match view.config.slot_cost {
            SlotCost::Uniform => slot::Metric::Uniform,
            SlotCost::Exact => slot::Metric::Exact,
            SlotCost::Quantized => slot::Metric::Quantized,
        };
        let kept = costs.slot_neighbors(metric, slot::Rule::Triangle);
        self.links.clear();
        for interface in view.interfaces.radios() {
            let neighbors = kept.iter().filter_map(|id| interface.neighbors.get(id));
            (self.links).extend(neighbors.map(|neighbor| (interface.link_to(neighbor), ())));
        }
    }

    /// One lost Hello can make or break a triangle, and each new adjacency costs an exchange.
    fn before_hello(&mut self, view: &View<'_>) -> bool {
        let (links, steady) = (&self.links, &mut self.steady);
        let differs = |link: &&Link| links.contains_key(*link) != steady.contains_key(*link);
        let since = |link: &Link| (*link, *self.changing.get(link).unwrap_or(&view.now));
        let all = links.keys().chain(steady.keys());
        self.changing = all.filter(differs).map(since).collect();
        let before = self.changing.len();
        self.changing.retain(|link, since| {
            // A link with no detour of two hops may be all that joins two networks.
            let cannot_wait =
                links.contains_key(link) && !view.interfaces.is_two_hops_away(link.neighbor);
            let is_due = cannot_wait || view.now - *since >= view.config.slot_hold_time;
            if is_due && steady.swap_remove(link).is_none() {
                steady.insert(*link, ());
            }
            !is_due
        });
        self.changing.len() < before
    }

    fn forget(&mut self, link: Link) {
        self.links.swap_remove(&link);
        self.steady.swap_remove(&link);
        self.changing.swap_remove(&link);
    }

    /// Both ends reach the same verdict on a link, but not at the same time. The end that will be
    /// master acts on its own, and the other follows its Hellos, so no exchange is begun in vain.
    fn adjacency(&self, view: &View<'_>, link: Link, peer: &Peer, _: NeighborState) -> Need {
        let wanted = if view.id > link.neighbor {
            decide(view, link, peer, self.steady.contains_key(&link))
        } else {
            peer.report.lists_me_adjacent
        };
        if wanted { Need::Required } else { Need::Never }
    }
}
