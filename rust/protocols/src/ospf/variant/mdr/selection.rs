//! The MDR selection on each interface (RFC 5614 §5, §6). The algorithm is in the graph crate.

use rustmanet_graph::mdr::{self, Level, Neighborhood, Selection, Settings};

use super::peer::{Peers, symmetric_peers};
use crate::ospf::interface::Interface;
use crate::ospf::variant::view::View;
use crate::ospf::wire::hello::{Parents, ROUTER_PRIORITY};
use crate::ospf::{NeighborState, RouterId};
use crate::{InterfaceId, Table};

/// The state of a MANET interface (§3.1).
#[derive(Debug, Default)]
struct Radio {
    selection: Selection<RouterId>,
    /// §8.2 rule 3a.
    acks_at_once: bool,
}

/// What the router has selected itself and its neighbours as.
#[derive(Debug, Default)]
pub(super) struct Selections {
    radios: Table<InterfaceId, Radio>,
}

impl Selections {
    pub(super) fn level(&self, interface: InterfaceId) -> Level {
        let radio = self.radios.get(&interface);
        radio.map_or(Level::Other, |radio| radio.selection.level)
    }

    /// §A.3.
    pub(super) fn parents(&self, interface: InterfaceId) -> Parents {
        let selection = self.radios.get(&interface).map(|radio| &radio.selection);
        selection.map_or(Parents::default(), |selection| Parents {
            first: selection.parent.unwrap_or_default(),
            backup: selection.backup_parent.unwrap_or_default(),
        })
    }

    pub(super) fn acks_at_once(&self, interface: InterfaceId) -> bool {
        self.radios.get(&interface).is_some_and(|r| r.acks_at_once)
    }

    /// The number of interfaces on which the router has this level.
    pub(super) fn count(&self, level: Level) -> u64 {
        let levels = self.radios.values().map(|radio| radio.selection.level);
        levels.filter(|&own| own == level).count() as u64
    }

    pub(super) fn forget(&mut self, interface: InterfaceId) {
        self.radios.swap_remove(&interface);
    }

    /// Selects on one interface, and tells whether it must do so again though nothing else changes.
    pub(super) fn select(
        &mut self,
        view: &View<'_>,
        interface: &Interface,
        matrix: &Neighborhood<RouterId>,
        peers: &mut Peers,
    ) -> bool {
        let config = view.config;
        let radio = self.radios.entry(interface.port.id).or_default();
        // The state Waiting (§6.1).
        if view.now < interface.up_since + config.hello_interval * config.two_hop_refresh {
            return true;
        }
        let settings = Settings {
            priority: ROUTER_PRIORITY,
            constraint: config.mdr_constraint,
            connectivity: config.adj_connectivity,
        };
        let selection = matrix.select(view.id, &radio.selection, settings);
        for neighbor in interface.neighbors.values() {
            if let Some(peer) = peers.get_mut(&interface.link_to(neighbor)) {
                peer.choice.dependent = selection.dependents.binary_search(&neighbor.id).is_ok();
            }
        }
        radio.acks_at_once = match config.adj_connectivity {
            0 => true,
            1 => selection.level == Level::Mdr,
            _ => selection.level >= Level::Backup,
        };
        // A selection is an input of the next.
        std::mem::replace(&mut radio.selection, selection) != radio.selection
    }
}

/// Phase 1.
pub(super) fn neighborhood(interface: &Interface, peers: &Peers) -> Neighborhood<RouterId> {
    Neighborhood::new(symmetric_peers(peers, interface).map(|(neighbor, peer)| {
        let neighbor = mdr::Neighbor {
            rank: peer.rank(neighbor.id),
            complete: peer.complete,
            adjacent: neighbor.state() >= NeighborState::ExStart,
        };
        (neighbor, peer.neighbors.iter().map(|listed| listed.id))
    }))
}
