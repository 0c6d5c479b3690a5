//! The seam for the choice of the links that carry adjacencies.

use std::fmt::Debug;

use rustmanet_graph::CostView;

use super::peers::Peer;
use crate::ospf::port::Link;
use crate::ospf::role::Need;
use crate::ospf::variant::view::View;
use crate::ospf::{AdjacencyQuestion, NeighborState, RouterId};

/// What differs between the variants that signal and flood as RFC 5449 does.
pub(crate) trait Overlay: Debug {
    /// Whether a Path MPR is signalled, and its link advertised, without an adjacency.
    const ANY_PATH_MPR: bool;

    /// The MPRs have been chosen afresh, from these `costs`.
    fn select(&mut self, _view: &View<'_>, _costs: &CostView<RouterId>) {}

    /// A Hello is about to be sent. It tells whether any adjacency may have to change.
    fn before_hello(&mut self, _view: &View<'_>) -> bool {
        false
    }

    /// A neighbour has gone Down.
    fn forget(&mut self, _link: Link) {}

    fn adjacency(&self, view: &View<'_>, link: Link, peer: &Peer, state: NeighborState) -> Need;

    fn is_synch_router(&self) -> bool {
        false
    }
}

/// Whether a link needs an adjacency: the user's answer, or else the built-in one.
pub(crate) fn decide(view: &View<'_>, link: Link, peer: &Peer, built_in: bool) -> bool {
    let Some(rules) = view.rules else {
        return built_in;
    };
    let is_mine = |id| (view.interfaces.radios()).any(|radio| radio.is_symmetric_with(id));
    let common = || peer.report.neighbors_where(is_mine);
    rules.is_adjacent(&AdjacencyQuestion {
        me: view.id,
        interface: link.interface,
        neighbor: link.neighbor,
        chosen: peer.relay,
        chose_me: peer.report.chose_me,
        built_in,
        common: &common,
    })
}
