//! Selected Advertised Neighbors (RFC 5614 §9.3), and the inputs of the algorithm of appendix C.

use std::cmp::Reverse;

use rustmanet_graph::mdr::{Edge, Level, MinCost, Neighborhood};

use super::peer::{Peer, Peers, symmetric_links, symmetric_peers};
use super::role::is_backbone;
use super::selection::Selections;
use crate::Table;
use crate::ospf::RouterId;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::port::Link;
use crate::ospf::variant::view::View;
use crate::ospf::wire::hello::ROUTER_PRIORITY;
use crate::ospf::wire::lsa_body::{Body, RouterLink};
use crate::ospf::wire::mdr_tlvs::List;

const ME: usize = MinCost::<RouterId>::ME;

/// Each MANET interface with its neighbour connectivity matrix.
type Matrices<'a> = [(&'a Interface, Neighborhood<RouterId>)];

/// This router and its bidirectional neighbours on all interfaces, with their priorities.
type Routers = Table<RouterId, u8>;

fn wired_neighbors<'a>(view: &View<'a>) -> impl Iterator<Item = &'a Neighbor> {
    view.interfaces
        .wires()
        .flat_map(Interface::symmetric_neighbors)
}

fn plain_edge(cost: u16) -> Edge {
    Edge {
        cost: cost.into(),
        backbone: false,
        selected: false,
    }
}

/// Step 3, from one end. As in §7.2, a parent that is an MDR Other does not count.
fn asks_for_adjacency(asker: &Peer, id: RouterId, asked: &Peer) -> bool {
    let is_dependent = || asker.entry(id).is_some_and(|e| e.list == List::Dependent);
    asked.level > Level::Other && (asker.parents.contains(id) || is_dependent())
}

/// Chooses the neighbours to advertise, and tells whether the choice has changed.
pub(super) fn select(
    view: &View<'_>,
    selections: &Selections,
    peers: &mut Peers,
    matrices: &Matrices<'_>,
) -> bool {
    let on_backbone = |link| is_backbone(view, selections, link, &peers[&link]);
    let known = symmetric_links(view.interfaces).filter(|(link, _)| peers.contains_key(link));
    let others = known
        .map(|(link, _)| link)
        .filter(|&link| !on_backbone(link));
    let is_mdr = |link: &Link| selections.level(link.interface) == Level::Mdr;
    let chosen: Table<Link, ()> = match view.config.lsa_fullness {
        0 => Table::default(),
        paths @ (1 | 2) => min_cost_links(view, selections, peers, matrices, paths as usize),
        3 => others.filter(is_mdr).map(|link| (link, ())).collect(),
        _ => others.map(|link| (link, ())).collect(),
    };
    let mut changed = false;
    for (link, peer) in peers {
        let advertised = chosen.contains_key(link);
        changed |= std::mem::replace(&mut peer.choice.advertised, advertised) != advertised;
    }
    changed
}

/// Steps 5 and 6.
fn min_cost_links(
    view: &View<'_>,
    selections: &Selections,
    peers: &Peers,
    matrices: &Matrices<'_>,
    paths: usize,
) -> Table<Link, ()> {
    let mut routers = Routers::from_iter([(view.id, ROUTER_PRIORITY)]);
    routers.extend(wired_neighbors(view).map(|n| (n.id, ROUTER_PRIORITY)));
    let radios = matrices.iter().flat_map(|m| symmetric_peers(peers, m.0));
    routers.extend(radios.map(|(neighbor, peer)| (neighbor.id, peer.priority)));
    let mut graph = MinCost::new(routers.iter().map(|(&id, &pri)| (pri, id)).collect());
    add_wires(&mut graph, &routers, view);
    for (interface, matrix) in matrices {
        add_radio(&mut graph, &routers, view, peers, interface, matrix);
    }
    let preferred = routers.keys().enumerate().filter_map(|(j, &id)| {
        let link = preferred_link(view, selections, peers, id)?;
        graph.needs(j, paths).then_some((link, ()))
    });
    preferred.collect()
}

/// Steps 5a to 5c: the link to select for a neighbour, unless one as cheap is advertised anyway.
fn preferred_link(
    view: &View<'_>,
    selections: &Selections,
    peers: &Peers,
    id: RouterId,
) -> Option<Link> {
    let candidates = view.interfaces.iter().filter_map(|interface| {
        let neighbor = interface.neighbors.get(&id).filter(|n| n.is_symmetric())?;
        let link = interface.link_to(neighbor);
        let peer = peers.get(&link);
        let anyway = peer.is_none_or(|peer| is_backbone(view, selections, link, peer));
        let already = peer.is_some_and(|peer| peer.choice.advertised);
        let merit = (
            Reverse(neighbor.cost()),
            anyway,
            already,
            selections.level(interface.port.id),
        );
        Some((merit, (!anyway).then_some(link)))
    });
    candidates.max_by_key(|candidate| candidate.0)?.1
}

/// Steps 1 to 4 for one MANET interface.
fn add_radio(
    graph: &mut MinCost<RouterId>,
    routers: &Routers,
    view: &View<'_>,
    peers: &Peers,
    interface: &Interface,
    matrix: &Neighborhood<RouterId>,
) {
    let number = |id| routers.get_index_of(&id).expect("a listed router");
    let peers: Table<_, _> = symmetric_peers(peers, interface)
        .map(|(n, p)| (n.id, (number(n.id), n.cost(), p)))
        .collect();
    let reduces = view.config.adj_connectivity > 0;
    for (&id, &(j, cost, peer)) in &peers {
        let selected = peer.choice.advertised;
        graph.add(
            ME,
            j,
            Edge {
                selected,
                ..plain_edge(cost)
            },
        );
        for entry in &peer.neighbors {
            let selected = entry.list == List::Advertised;
            let edge = Edge {
                selected,
                ..plain_edge(entry.metric)
            };
            if entry.id == view.id {
                graph.add(j, ME, edge);
            } else if let Some(&(k, _, far)) = peers.get(&entry.id)
                && matrix.are_linked(id, entry.id)
            {
                let backbone = reduces
                    && (asks_for_adjacency(peer, entry.id, far)
                        || asks_for_adjacency(far, id, peer));
                graph.add(j, k, Edge { backbone, ..edge });
            }
        }
    }
}

/// Steps 1 and 2 for neighbours on wires, whose Router-LSAs tell their links.
fn add_wires(graph: &mut MinCost<RouterId>, routers: &Routers, view: &View<'_>) {
    let number = |id| routers.get_index_of(&id);
    let is_wired = |id| wired_neighbors(view).any(|neighbor| neighbor.id == id);
    for neighbor in wired_neighbors(view) {
        let Some(j) = number(neighbor.id) else {
            continue;
        };
        graph.add(ME, j, plain_edge(neighbor.cost()));
        let lsas = view
            .database
            .iter()
            .filter(|lsa| lsa.0.id.router == neighbor.id);
        for body in lsas.filter_map(|(_, entry)| entry.body()) {
            let Body::Router { links, .. } = body else {
                continue;
            };
            for link in links
                .iter()
                .filter(|l| l.kind == RouterLink::POINT_TO_POINT)
            {
                if let Some(k) =
                    number(link.neighbor).filter(|&k| k == ME || is_wired(link.neighbor))
                {
                    graph.add(j, k, plain_edge(link.metric));
                }
            }
        }
    }
}
