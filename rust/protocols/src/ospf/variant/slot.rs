//! SLOT-OSPF: OSPF-MPR with adjacencies on the links of the SLOT overlay alone.

use rustmanet_graph::{CostView, slot};

use super::mpr::{Overlay, Peer, decide};
use super::view::View;
use crate::Table;
use crate::ospf::port::Link;
use crate::ospf::role::Need;
use crate::ospf::{NeighborState, RouterId, SlotCost};

#[derive(Debug, Default)]
pub(super) struct SlotOverlay {
    /// This router's links in the overlay.
    links: Table<Link, ()>,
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

    fn forget(&mut self, link: Link) {
        self.links.swap_remove(&link);
    }

    /// Both ends reach the same verdict on a link, but not at the same time. The end that will be
    /// master acts on its own, and the other follows its Hellos, so no exchange is begun in vain.
    fn adjacency(&self, view: &View<'_>, link: Link, peer: &Peer, _: NeighborState) -> Need {
        let wanted = if view.id > link.neighbor {
            decide(view, link, peer, self.links.contains_key(&link))
        } else {
            peer.report.lists_me_adjacent
        };
        if wanted { Need::Required } else { Need::Never }
    }
}
