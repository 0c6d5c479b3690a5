//! The shortest-path tree (RFC 2328 §16.1, RFC 5340 §4.8.1, RFC 5449 §5.7).

use std::ops::Range;

use rustmanet_graph::{Cost, shortest_paths};

use super::RouterId;
use super::database::Database;
use super::interface::Interfaces;
use super::neighbor::{Beyond, Neighbor};
use super::role::{Role, Routable};
use super::wire::lsa::{self, LsaId};
use super::wire::lsa_body::{Body, RouterLink};
use super::wire::mpr_tlvs::INFINITY;
use super::wire::{Family, options};
use crate::{InterfaceId, NextHop, Table};

const ROOT: usize = 0;
/// What a link costs more if only its near end advertises it. No path of other links costs as much.
const LAST_RESORT: Cost = 1 << 41;

/// A router, or a transit network beyond a router of another make.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Vertex {
    Router(RouterId),
    /// Named by its Designated Router and that router's interface.
    Network(RouterId, u32),
}

impl Vertex {
    /// The vertex that an LSA describes.
    pub(crate) fn of(id: LsaId) -> Option<Self> {
        match id.ls_type {
            lsa::ROUTER => Some(Self::Router(id.router)),
            lsa::NETWORK => Some(Self::Network(id.router, id.link_state_id)),
            _ => None,
        }
    }

    fn behind(link: RouterLink) -> Option<Self> {
        match link.kind {
            RouterLink::POINT_TO_POINT => Some(Self::Router(link.neighbor)),
            RouterLink::TRANSIT => Some(Self::Network(link.neighbor, link.neighbor_interface_id)),
            _ => None,
        }
    }
}

/// The way to one vertex or prefix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Way {
    pub(crate) cost: Cost,
    pub(crate) next_hop: NextHop,
}

#[derive(Debug, Default)]
struct Node {
    edges: Range<usize>,
    /// Without the R bit it is reached, but not crossed.
    forwards: bool,
    /// The root's cheapest link to it.
    direct: Option<Way>,
    /// Whether it is a neighbour whose Hello is missing.
    is_overdue: bool,
    /// The links that it lists in its Hellos, if it is a neighbour.
    heard: Range<usize>,
}

/// The database as a graph. The root's links are its neighbours, not its LSAs.
#[derive(Debug, Default)]
struct Graph {
    nodes: Table<Vertex, Node>,
    /// The far end and the cost of each edge.
    ends: Vec<u32>,
    costs: Vec<u16>,
    one_sided: bool,
}

/// Which links a route may use besides those that both ends advertise.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Extras {
    pub(crate) hellos: bool,
    pub(crate) one_sided: bool,
}

/// The way to each vertex that can be reached through the neighbours that are `usable`.
pub(crate) fn tree(
    me: RouterId,
    family: Family,
    interfaces: &Interfaces,
    database: &Database,
    usable: fn(Role) -> bool,
    extras: Extras,
) -> Table<Vertex, Way> {
    let mut graph = Graph {
        one_sided: extras.one_sided,
        ..Graph::default()
    };
    graph.nodes.reserve(database.len() / 2);
    graph.number(Vertex::Router(me));
    graph.add_lsas(me, family, database);
    graph.add_root(interfaces, usable);
    if extras.hellos {
        graph.add_hellos(interfaces);
    }
    let paths = shortest_paths(graph.nodes.len(), ROOT, |node| graph.edges_from(node));
    let mut tree = Table::with_capacity_and_hasher(paths.len(), Default::default());
    for (&vertex, path) in graph.nodes.keys().zip(paths) {
        if let Some(path) = path
            && let Some(first) = graph.nodes[path.first_hop].direct
        {
            let cost = path.cost % LAST_RESORT / 2;
            tree.insert(vertex, Way { cost, ..first });
        }
    }
    tree
}

/// The way to a router over one or two links that cost 1, by the Hellos alone. No way is cheaper,
/// and most packets in a dense network need no more than this.
pub(crate) fn nearby(router: RouterId, interfaces: &Interfaces) -> Option<Way> {
    let usable = || {
        let links = interfaces.iter().flat_map(|interface| {
            (interface.neighbors.values()).map(|neighbor| (interface.port.id, neighbor))
        });
        links.filter(|(_, neighbor)| neighbor.role.routable == Routable::Yes)
    };
    let way = |cost, (interface, neighbor): (InterfaceId, &Neighbor)| {
        let gateway = neighbor.address;
        let next_hop = NextHop { interface, gateway };
        Way { cost, next_hop }
    };
    let mut radios_and_wires = interfaces.iter();
    if radios_and_wires.any(|interface| interface.is_symmetric_with(router)) {
        let mut direct = usable().filter(|(_, n)| n.id == router && n.cost() == 1);
        return direct.next().map(|link| way(1, link));
    }
    let is_last_hop = |link: &Beyond| link.id == router && link.cost_out == 1;
    let relays = usable().filter(|(_, n)| n.cost() == 1 && n.beyond.iter().any(is_last_hop));
    let best = relays.min_by_key(|(_, neighbor)| (neighbor.is_overdue, neighbor.id));
    best.map(|link| way(2, link))
}

impl Graph {
    fn number(&mut self, vertex: Vertex) -> usize {
        let entry = self.nodes.entry(vertex);
        let number = entry.index();
        entry.or_default();
        number
    }

    fn add_edge(&mut self, to: Vertex, cost: u16) {
        let end = self.number(to);
        self.ends.push(end as u32);
        self.costs.push(cost);
    }

    /// A router's LSAs count as one, with the options of the first.
    fn add_lsas(&mut self, me: RouterId, family: Family, database: &Database) {
        let mut lsas = Vec::with_capacity(database.len() / 2);
        for (key, entry) in database.iter() {
            if let Some(vertex) = Vertex::of(key.id).filter(|_| key.id.router != me) {
                lsas.extend(entry.body().map(|body| (key.id, vertex, body)));
            }
        }
        // The order of the vertices breaks ties, so it must not depend on the order of arrival.
        lsas.sort_unstable_by_key(|lsa| lsa.0);
        for lsa in &lsas {
            self.number(lsa.1);
        }
        for parts in lsas.chunk_by(|a, b| a.1 == b.1) {
            let (_, vertex, first) = &parts[0];
            let bits = match first {
                Body::Router { options, .. } => *options,
                _ => family.options(),
            };
            if family == Family::V6 && bits & options::V6 == 0 {
                continue;
            }
            let start = self.ends.len();
            parts.iter().for_each(|part| self.add_edges(&part.2));
            let node = &mut self.nodes[vertex];
            node.edges = start..self.ends.len();
            node.forwards = bits & options::R != 0;
        }
    }

    fn add_edges(&mut self, body: &Body<'_>) {
        match body {
            Body::Router { links, .. } => {
                for link in links.iter() {
                    if let Some(vertex) = Vertex::behind(link) {
                        self.add_edge(vertex, link.metric);
                    }
                }
            }
            Body::Network { routers } => {
                for router in routers.iter() {
                    self.add_edge(Vertex::Router(router), 0);
                }
            }
            _ => {}
        }
    }

    fn add_root(&mut self, interfaces: &Interfaces, usable: fn(Role) -> bool) {
        let start = self.ends.len();
        for interface in interfaces.iter() {
            for neighbor in interface.neighbors.values().filter(|n| usable(n.role)) {
                let vertex = Vertex::Router(neighbor.id);
                let number = self.number(vertex);
                match neighbor.role.routable {
                    Routable::Yes => {}
                    Routable::IfItLinksBack if self.has_edge(number, ROOT) => {}
                    _ => continue,
                }
                let next_hop = NextHop {
                    interface: interface.port.id,
                    gateway: neighbor.address,
                };
                let cost = neighbor.cost().into();
                let way = Way { cost, next_hop };
                let direct = &mut self.nodes[number].direct;
                *direct = Some(direct.map_or(way, |known| known.min(way)));
                self.add_edge(vertex, neighbor.cost());
            }
        }
        self.nodes[ROOT].edges = start..self.ends.len();
        self.nodes[ROOT].forwards = true;
    }

    fn add_hellos(&mut self, interfaces: &Interfaces) {
        for neighbor in interfaces.neighbors() {
            let number = self.nodes.get_index_of(&Vertex::Router(neighbor.id));
            let Some(number) = number.filter(|&number| self.nodes[number].direct.is_some()) else {
                continue;
            };
            let start = self.ends.len();
            for link in neighbor.beyond.iter().filter(|l| l.cost_out != INFINITY) {
                self.add_edge(Vertex::Router(link.id), link.cost_out);
            }
            self.nodes[number].is_overdue = neighbor.is_overdue;
            self.nodes[number].heard = start..self.ends.len();
        }
    }

    fn has_edge(&self, from: usize, to: usize) -> bool {
        self.ends[self.nodes[from].edges.clone()].contains(&(to as u32))
    }

    /// The edges whose far end links back (step 2b), and the extras. Costs are doubled, so that an
    /// overdue first hop can lose a tie.
    fn edges_from(&self, from: usize) -> impl Iterator<Item = (usize, Cost)> {
        let node = &self.nodes[from];
        let advertised = if node.forwards {
            node.edges.clone()
        } else {
            0..0
        };
        let edge = |edge: usize| (self.ends[edge] as usize, 2 * Cost::from(self.costs[edge]));
        let advertised = advertised.map(edge).filter_map(move |(to, cost)| {
            if from == ROOT {
                Some((to, cost + Cost::from(self.nodes[to].is_overdue)))
            } else if self.has_edge(to, from) {
                Some((to, cost))
            } else {
                self.one_sided.then_some((to, cost + LAST_RESORT))
            }
        });
        node.heard.clone().map(edge).chain(advertised)
    }
}
