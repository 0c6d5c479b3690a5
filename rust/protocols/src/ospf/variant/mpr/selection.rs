//! The choice of Flooding MPRs and Path MPRs (RFC 5449 §5.2.1, §5.2.5, §5.5). The algorithms
//! themselves are in the graph crate.

use rustmanet_graph::{self as graph, CostView, Neighborhood, PathMprRule};

use super::peers::{self, Peer, Peers, Router};
use super::report::Report;
use crate::Table;
use crate::ospf::NeighborState::ExStart;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::view::View;
use crate::ospf::{MprCandidate, MprQuestion, PathMpr, Relay, RouterId};

/// Why a neighbour is a better MPR than another that would serve. The first field counts most.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// A change of MPR costs an LSA, and under `Mpr` an adjacency.
    is_chosen: bool,
    /// The link is advertised or adjacent already.
    is_tied: bool,
}

impl Merit {
    fn new(is_chosen: bool, report: Option<&Report>, is_adjacent: bool) -> Self {
        let is_tied = is_adjacent || report.is_some_and(|report| report.chose_me.path);
        Self { is_chosen, is_tied }
    }
}

/// Chooses both kinds of MPR, and gives the costs that it went by.
pub(super) fn select(view: &View<'_>, peers: &mut Peers) -> CostView<RouterId> {
    let routers = peers::routers(peers, view.interfaces);
    let costs = cost_view(view.id, &routers);
    let rule = match view.config.path_mpr {
        PathMpr::Corrected => PathMprRule::Corrected,
        PathMpr::Rfc => PathMprRule::Rfc,
    };
    let willingness = |id| routers[&id].report.map_or(1, Report::willingness);
    let merit = |id| {
        let router: &Router<'_> = &routers[&id];
        Merit::new(router.path_mpr, router.report, router.adjacent)
    };
    let path_mprs = match view.config.steady_mprs {
        false => costs.willing_path_mprs(rule, willingness),
        true => costs.preferred_path_mprs(rule, willingness, merit),
    };
    let is_hybrid = view.is_hybrid();
    let ready_made = is_one_choice(view, &routers).then_some(&path_mprs);
    for interface in view.interfaces.radios() {
        let built_in = ready_made.cloned();
        let built_in = built_in.unwrap_or_else(|| flooding_mprs(view, interface, peers));
        let flooding_mprs = ask_rules(view, interface, peers, built_in);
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

/// Whether the Path MPRs serve as Flooding MPRs too. With one radio and equal costs, both kinds
/// must reach just the routers that are two hops away.
fn is_one_choice(view: &View<'_>, routers: &Table<RouterId, Router<'_>>) -> bool {
    let usual = routers.first().map(|(_, router)| router.cost_in);
    let has_usual_costs = |router: &Router<'_>| {
        let mut beyond = router.report.into_iter().flat_map(|report| &*report.beyond);
        Some(router.cost_in) == usual && beyond.all(|link| Some(link.cost_in) == usual)
    };
    view.config.steady_mprs && view.interfaces.len() == 1 && routers.values().all(has_usual_costs)
}

/// §5.2.1, in the order of the IDs.
fn flooding_mprs(view: &View<'_>, interface: &Interface, peers: &Peers) -> Vec<RouterId> {
    let mut neighborhood = Neighborhood::new(view.id);
    let unknown = Peer::default();
    let peer_of = |neighbor| peers.get(&interface.link_to(neighbor)).unwrap_or(&unknown);
    for neighbor in interface.symmetric_neighbors() {
        let report = &peer_of(neighbor).report;
        neighborhood.add_neighbor(neighbor.id, report.willingness(), report.neighbors());
    }
    let merit = |id| {
        let neighbor: &Neighbor = &interface.neighbors[&id];
        let (peer, is_adjacent) = (peer_of(neighbor), neighbor.state() >= ExStart);
        Merit::new(peer.relay.flooding, Some(&peer.report), is_adjacent)
    };
    match view.config.steady_mprs {
        false => neighborhood.mprs(1),
        true => neighborhood.preferred_mprs(merit),
    }
}

/// The Flooding MPRs that the user's rules make of the `built_in` ones, in the order of the IDs.
fn ask_rules(
    view: &View<'_>,
    interface: &Interface,
    peers: &Peers,
    built_in: Vec<RouterId>,
) -> Vec<RouterId> {
    let Some(rules) = view.rules else {
        return built_in;
    };
    let is_far = |id| id != view.id && !interface.is_symmetric_with(id);
    let unknown = Peer::default();
    let peer_of = |neighbor| peers.get(&interface.link_to(neighbor)).unwrap_or(&unknown);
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
        costs.add_neighbor(link, router.report.into_iter().flat_map(Report::links));
    }
    costs
}
