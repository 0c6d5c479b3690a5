//! The choice of Flooding MPRs and Path MPRs (RFC 5449 §5.2.1, §5.2.5, §5.5). The algorithms
//! themselves are in the graph crate.

use rustmanet_graph::{self as graph, CostView, Neighborhood, PathMprRule};

use super::peers::{self, Peer, Peers, Router};
use super::report::Report;
use crate::Table;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::view::View;
use crate::ospf::{MprCandidate, MprQuestion, PathMpr, Relay, RouterId};

/// Chooses both kinds of MPR, and gives the costs that it went by.
pub(super) fn select(view: &View<'_>, peers: &mut Peers) -> CostView<RouterId> {
    let routers = peers::routers(peers, view.interfaces);
    let costs = cost_view(view.id, &routers);
    let rule = match view.config.path_mpr {
        PathMpr::Corrected => PathMprRule::Corrected,
        PathMpr::Rfc => PathMprRule::Rfc,
    };
    let willingness = |id| routers[&id].report.map_or(1, Report::willingness);
    let path_mprs = costs.willing_path_mprs(rule, willingness);
    let is_hybrid = view.is_hybrid();
    for interface in view.interfaces.radios() {
        let flooding_mprs = flooding_mprs(view, interface, peers);
        for neighbor in interface.neighbors.values() {
            let among = |chosen: &[RouterId]| chosen.binary_search(&neighbor.id).is_ok();
            peers.entry(interface.link_to(neighbor)).or_default().relay = Relay {
                flooding: among(&flooding_mprs),
                path: is_hybrid || among(&path_mprs),
            };
        }
    }
    costs
}

/// §5.2.1, in the order of the IDs.
fn flooding_mprs(view: &View<'_>, interface: &Interface, peers: &Peers) -> Vec<RouterId> {
    let mut neighborhood = Neighborhood::new(view.id);
    let unknown = Peer::default();
    let peer_of = |neighbor| peers.get(&interface.link_to(neighbor)).unwrap_or(&unknown);
    for neighbor in interface.symmetric_neighbors() {
        let report = &peer_of(neighbor).report;
        neighborhood.add_neighbor(neighbor.id, report.willingness(), report.neighbors().iter());
    }
    let built_in = neighborhood.mprs(1);
    let Some(rules) = view.rules else {
        return built_in;
    };
    let is_far = |id| id != view.id && !interface.is_symmetric_with(id);
    let describe = |neighbor| candidate(neighbor, peer_of(neighbor), is_far);
    let mut candidates: Vec<_> = interface.symmetric_neighbors().map(describe).collect();
    candidates.sort_unstable_by_key(|candidate| candidate.id);
    let mut chosen = rules.flooding_mprs(&MprQuestion {
        me: view.id,
        interface: interface.port.id,
        candidates,
        built_in,
    });
    chosen.retain(|&id| interface.is_symmetric_with(id));
    chosen.sort_unstable();
    chosen
}

/// A neighbour as the user's rule sees it.
fn candidate(neighbor: &Neighbor, peer: &Peer, is_far: impl Fn(RouterId) -> bool) -> MprCandidate {
    MprCandidate {
        id: neighbor.id,
        willingness: peer.report.willingness(),
        cost: neighbor.cost(),
        is_mpr: peer.relay.flooding,
        reaches: peer.report.neighbors_where(is_far),
    }
}

/// The cost matrix of appendix B.
fn cost_view(me: RouterId, routers: &Table<RouterId, Router<'_>>) -> CostView<RouterId> {
    let mut costs = CostView::new(me);
    for (&to, router) in routers {
        let link = graph::Link {
            to,
            cost_out: router.cost_out.into(),
            cost_in: router.cost_in.into(),
        };
        costs.add_neighbor(link, router.report.map(Report::links).unwrap_or_default());
    }
    costs
}
