//! When and from what a router selects (RFC 5614 §5, §6), and routable neighbours (§9.1).

use rustmanet_graph::mdr::{self, Level, Neighborhood, Settings};

use super::Mdr;
use super::peer::Peer;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::{Link, View};
use crate::ospf::wire::hello::ROUTER_PRIORITY;
use crate::ospf::{NeighborState, RouterId};

/// Each bidirectional MANET neighbour.
pub(super) fn symmetric_links<'a>(view: &View<'a>) -> impl Iterator<Item = (Link, &'a Neighbor)> {
    let radios = view.interfaces.iter().filter(|i| i.is_manet);
    radios.flat_map(|interface| {
        let neighbors = interface.neighbors.values().filter(|n| n.is_symmetric());
        neighbors.map(move |neighbor| (Link::new(interface, neighbor), neighbor))
    })
}

impl Mdr {
    pub(super) fn symmetric_peers<'a>(
        &'a self,
        interface: &'a Interface,
    ) -> impl Iterator<Item = (&'a Neighbor, &'a Peer)> {
        let neighbors = interface.neighbors.values().filter(|n| n.is_symmetric());
        neighbors.filter_map(|n| Some((n, self.peers.get(&Link::new(interface, n))?)))
    }

    /// Runs the MDR selection on each interface, and then chooses the links to advertise.
    pub(super) fn update_selections(&mut self, view: &View<'_>) {
        // The LSAs of wired neighbours count too, and those change unannounced.
        let is_hybrid = view.interfaces.iter().any(|interface| !interface.is_manet);
        if !std::mem::take(&mut self.stale) && !is_hybrid {
            return;
        }
        let radios = view.interfaces.iter().filter(|i| i.is_manet);
        let matrices: Vec<_> = radios.map(|i| (i, self.neighborhood(i))).collect();
        for (interface, matrix) in &matrices {
            self.select_on(view, interface, matrix);
        }
        self.select_advertised(view, &matrices);
    }

    /// Phase 1.
    fn neighborhood(&self, interface: &Interface) -> Neighborhood<RouterId> {
        Neighborhood::new(self.symmetric_peers(interface).map(|(neighbor, peer)| {
            let neighbor = mdr::Neighbor {
                rank: peer.rank(neighbor.id),
                complete: peer.complete,
                adjacent: neighbor.state >= NeighborState::ExStart,
            };
            (neighbor, peer.neighbors.iter().map(|listed| listed.id))
        }))
    }

    fn select_on(
        &mut self,
        view: &View<'_>,
        interface: &Interface,
        matrix: &Neighborhood<RouterId>,
    ) {
        let config = view.config;
        let radio = self.radios.entry(interface.id).or_default();
        // The state Waiting (§6.1).
        if view.now < interface.up_since + config.hello_interval * config.two_hop_refresh {
            self.stale = true;
            return;
        }
        let settings = Settings {
            priority: ROUTER_PRIORITY,
            constraint: config.mdr_constraint,
            connectivity: config.adj_connectivity,
        };
        let selection = matrix.select(view.id, &radio.selection, settings);
        for neighbor in interface.neighbors.values() {
            if let Some(peer) = self.peers.get_mut(&Link::new(interface, neighbor)) {
                peer.choice.dependent = selection.dependents.binary_search(&neighbor.id).is_ok();
            }
        }
        radio.acks_at_once = match config.adj_connectivity {
            0 => true,
            1 => selection.level == Level::Mdr,
            _ => selection.level >= Level::Backup,
        };
        // A selection is an input of the next.
        self.stale |= selection != radio.selection;
        radio.selection = selection;
    }

    /// Tells whether a neighbour has become routable. Routes are computed only if one could.
    pub(super) fn update_routable(&mut self, view: &View<'_>) -> bool {
        if view.config.adj_connectivity == 0 {
            return false;
        }
        let mut any = false;
        for (link, _) in symmetric_links(view) {
            if let Some(peer) = self.peers.get_mut(&link)
                && !peer.choice.routable
                && peer.lists(view.id)
                && view.routing_table().reaches(link.neighbor)
            {
                peer.choice.routable = true;
                any = true;
            }
        }
        any
    }
}
