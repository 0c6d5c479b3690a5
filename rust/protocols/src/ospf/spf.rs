//! The shortest-path tree (RFC 2328 §16.1, RFC 5340 §4.8.1, RFC 5449 §5.7).

use std::ops::Range;

use rustmanet_graph::{Cost, shortest_paths};

use super::RouterId;
use super::database::Database;
use super::interface::Interfaces;
use super::role::{Role, Routable};
use super::wire::lsa::{self, LsaId};
use super::wire::lsa_body::{Body, RouterLink};
use super::wire::{Family, options};
use crate::{NextHop, Table};

const ROOT: usize = 0;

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
}

/// The database as a graph. The root's links are its neighbours, not its LSAs.
#[derive(Debug, Default)]
struct Graph {
    nodes: Table<Vertex, Node>,
    /// The far end and the cost of each edge.
    ends: Vec<u32>,
    costs: Vec<u16>,
}

/// The way to each vertex that can be reached through the neighbours that are `usable`.
pub(crate) fn tree(
    me: RouterId,
    family: Family,
    interfaces: &Interfaces,
    database: &Database,
    usable: fn(Role) -> bool,
) -> Table<Vertex, Way> {
    let mut graph = Graph::default();
    graph.nodes.reserve(database.len() / 2);
    graph.number(Vertex::Router(me));
    graph.add_lsas(me, family, database);
    graph.add_root(interfaces, usable);
    let paths = shortest_paths(graph.nodes.len(), ROOT, |node| graph.edges_from(node));
    let mut tree = Table::with_capacity_and_hasher(paths.len(), Default::default());
    for (&vertex, path) in graph.nodes.keys().zip(paths) {
        if let Some(path) = path
            && let Some(first) = graph.nodes[path.first_hop].direct
        {
            let cost = path.cost;
            tree.insert(vertex, Way { cost, ..first });
        }
    }
    tree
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

    fn has_edge(&self, from: usize, to: usize) -> bool {
        self.ends[self.nodes[from].edges.clone()].contains(&(to as u32))
    }

    /// The edges whose far end links back (step 2b).
    fn edges_from(&self, from: usize) -> impl Iterator<Item = (usize, Cost)> {
        let node = &self.nodes[from];
        let edges = if node.forwards {
            node.edges.clone()
        } else {
            0..0
        };
        let edges = edges.map(|edge| (self.ends[edge] as usize, self.costs[edge].into()));
        edges.filter(move |&(to, _)| from == ROOT || self.has_edge(to, from))
    }
}
