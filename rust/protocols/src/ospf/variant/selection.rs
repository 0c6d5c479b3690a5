//! The choice of Flooding MPRs, Path MPRs, SLOT links and Synch routers (RFC 5449 §5.2.1, §5.2.5,
//! §5.5, §5.6). The algorithms themselves are in the graph crate.

use rustmanet_graph::{self as graph, CostView, Neighborhood, PathMprRule, slot};

use super::mpr::{Mpr, Overlay};
use super::signaling::{Report, Router};
use super::{Link, Need, Relay, Role, View};
use crate::Table;
use crate::ospf::interface::Interface;
use crate::ospf::spf::{self, Vertex};
use crate::ospf::wire::mpr_tlvs::Signals;
use crate::ospf::{MprCandidate, MprQuestion, PathMpr, RouterId, SlotCost};

impl Mpr {
    pub(super) fn select_neighbors(&mut self, view: &View<'_>) {
        let routers = self.routers(view);
        let costs = cost_view(view.id, &routers);
        let is_hybrid = view.interfaces.iter().any(|interface| !interface.is_manet);
        let rule = match view.config.path_mpr {
            PathMpr::Corrected => PathMprRule::Corrected,
            PathMpr::Rfc => PathMprRule::Rfc,
        };
        let signals = |id| routers[&id].report.and_then(Report::signals);
        let path_mprs = costs.willing_path_mprs(rule, |id| willingness(signals(id).as_ref()));
        let slot_neighbors = match self.overlay {
            Overlay::Slot => costs.slot_neighbors(slot_metric(view), slot::Rule::Triangle),
            Overlay::Mprs => Vec::new(),
        };
        for interface in view.interfaces.iter().filter(|i| i.is_manet) {
            let flooding_mprs = self.flooding_mprs(view, interface);
            for neighbor in interface.neighbors.values() {
                let among = |chosen: &[RouterId]| chosen.binary_search(&neighbor.id).is_ok();
                let peer = self.peers.entry(Link::new(interface, neighbor));
                let peer = peer.or_default();
                peer.relay = Relay {
                    flooding: among(&flooding_mprs),
                    path: is_hybrid || among(&path_mprs),
                };
                peer.on_slot_link = among(&slot_neighbors);
            }
        }
    }

    /// Whether to be a Synch router.
    ///
    /// A router that has just started is often the highest that it knows. If it said so at once, a network
    /// that starts together would become adjacent on every link, and conserve that. So it waits for
    /// RouterDeadInterval, as a would-be Designated Router does.
    pub(super) fn elects_itself(&mut self, view: &View<'_>) -> bool {
        let since = self.highest_since.unwrap_or(view.now);
        self.highest_since = has_highest_id(view).then_some(since);
        self.highest_since.is_some() && view.now - since >= view.config.router_dead_interval
    }

    fn flooding_mprs(&self, view: &View<'_>, interface: &Interface) -> Vec<RouterId> {
        let mut neighborhood = Neighborhood::new(view.id);
        let mut candidates = Vec::new();
        let is_symmetric = |id: &RouterId| {
            interface
                .neighbors
                .get(id)
                .is_some_and(|n| n.is_symmetric())
        };
        for neighbor in interface.neighbors.values().filter(|n| n.is_symmetric()) {
            let peer = self.peers.get(&Link::new(interface, neighbor));
            let signals = peer.and_then(|peer| peer.report.signals());
            let willingness = willingness(signals.as_ref());
            let its = signals.map(|signals| signals.symmetric).unwrap_or_default();
            neighborhood.add_neighbor(neighbor.id, willingness, its.iter());
            if view.rules.is_some() {
                let far = its.iter().filter(|id| *id != view.id && !is_symmetric(id));
                let mut reaches: Vec<_> = far.collect();
                reaches.sort_unstable();
                reaches.dedup();
                candidates.push(MprCandidate {
                    id: neighbor.id,
                    willingness,
                    cost: neighbor.cost,
                    is_mpr: peer.is_some_and(|peer| peer.relay.flooding),
                    reaches,
                });
            }
        }
        let built_in = neighborhood.mprs(1);
        let Some(rules) = view.rules else {
            return built_in;
        };
        candidates.sort_unstable_by_key(|candidate| candidate.id);
        let mut chosen = rules.flooding_mprs(&MprQuestion {
            me: view.id,
            interface: interface.id,
            candidates,
            built_in,
        });
        chosen.retain(is_symmetric);
        chosen.sort_unstable();
        chosen
    }
}

/// RFC 5449 has no WILL_NEVER and no WILL_ALWAYS.
fn willingness(signals: Option<&Signals<'_>>) -> u8 {
    signals.map_or(1, |signals| signals.fmpr.willingness.clamp(1, 6))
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

fn slot_metric(view: &View<'_>) -> slot::Metric {
    match view.config.slot_cost {
        SlotCost::Uniform => slot::Metric::Uniform,
        SlotCost::Exact => slot::Metric::Exact,
        SlotCost::Quantized => slot::Metric::Quantized,
    }
}

/// Whether the router has neighbours, and a higher ID than any router that is surely there.
///
/// The RFC's heuristic looks at every Router-LSA. That of a dead or cut-off router stays for an
/// hour, and would leave the network without the Synch router that §5.6 demands. Nor is a route
/// enough: it may rest on a stale LSA that only a Synch router would repair. Advertised links are
/// adjacencies, though, so along a path of those every LSA is kept up to date.
fn has_highest_id(view: &View<'_>) -> bool {
    let neighbors = view.interfaces.iter().flat_map(|i| i.neighbors.values());
    let highest = neighbors.filter(|n| n.is_symmetric()).map(|n| n.id).max();
    let is_higher = |vertex: &Vertex| matches!(vertex, Vertex::Router(id) if *id > view.id);
    let advertised = |role: Role| role.advertised == Need::Required;
    let finds_higher = |family| spf::tree(view, family, advertised).keys().any(is_higher);
    highest.is_some_and(|id| id < view.id) && !view.family.is_some_and(finds_higher)
}
