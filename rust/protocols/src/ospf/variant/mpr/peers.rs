//! The neighbour sets of OSPF-MPR (RFC 5449 §5.1).

use super::report::Report;
use crate::Table;
use crate::ospf::interface::Interfaces;
use crate::ospf::port::Link;
use crate::ospf::wire::mpr_tlvs::INFINITY;
use crate::ospf::{NeighborState, Relay, RouterId};

/// What a neighbour has said, and what it is chosen as.
#[derive(Debug, Default)]
pub(crate) struct Peer {
    pub(crate) report: Report,
    pub(super) relay: Relay,
}

pub(super) type Peers = Table<Link, Peer>;

/// A symmetric neighbour, with the best of its links over all MANET interfaces.
#[derive(Debug)]
pub(super) struct Router<'a> {
    pub(super) report: Option<&'a Report>,
    pub(super) cost_out: u16,
    pub(super) cost_in: u16,
    pub(super) adjacent: bool,
    pub(super) path_mpr: bool,
}

/// The set N (§5.1.1).
pub(super) fn routers<'a>(
    peers: &'a Peers,
    interfaces: &Interfaces,
) -> Table<RouterId, Router<'a>> {
    let mut routers = Table::with_capacity_and_hasher(peers.len(), Default::default());
    for interface in interfaces.radios() {
        for neighbor in interface.symmetric_neighbors() {
            let peer = peers.get(&interface.link_to(neighbor));
            let router = routers.entry(neighbor.id).or_insert(Router {
                report: None,
                cost_out: INFINITY,
                cost_in: INFINITY,
                adjacent: false,
                path_mpr: false,
            });
            let report = peer.map(|peer| &peer.report);
            let cost_in = report.and_then(|report| report.cost_in);
            router.report = router.report.or(report);
            router.cost_out = router.cost_out.min(neighbor.cost());
            router.cost_in = router.cost_in.min(cost_in.unwrap_or(INFINITY));
            // A forming adjacency counts, or a new Path MPR would never learn that it is one.
            router.adjacent |= neighbor.state() >= NeighborState::ExStart;
            router.path_mpr |= peer.is_some_and(|peer| peer.relay.path);
        }
    }
    routers
}
