//! The routes of least cost, in place of those of the fewest hops. Not in the RFC.

use std::net::Ipv4Addr;

use rustmanet_graph::{Cost, shortest_paths};

use super::Sources;
use super::hosts::{Hosts, preference};
use super::way::Way;
use crate::Table;
use crate::olsr::config::Config;
use crate::olsr::neighbors::NeighborRecord;
use crate::olsr::wire::Rating;

/// The number of the node itself. Its symmetric neighbours follow.
const ROOT: usize = 0;

// What a doubtful link costs beyond its rating, in perfect links.
/// One that a neighbour's TC lists, and that its Hello may not: the neighbour then has a detour.
const DETOUR: u32 = 2;
/// One that only its far end has advertised.
const BACKWARDS: u32 = 1;
/// The same, if its near end is not known to relay.
const LAST_RESORT: u32 = 64;

pub(super) fn search(from: &Sources, avoided: &[Ipv4Addr], config: &Config) -> Hosts {
    let (links, neighbors) = (from.neighborhood.links(), from.neighborhood.neighbors());
    // Of equal paths the one with the lowest first hop wins, so the neighbours come by preference.
    let mut near = Vec::from_iter(neighbors.iter().filter(|(_, record)| record.symmetric));
    near.sort_by_key(|(_, record)| preference(record));
    let mut graph = Graph::from_hellos(&near);
    graph.add_tcs(from, near.len(), config);

    let is_closed = |it: &&(_, &NeighborRecord)| !it.1.can_relay() || avoided.contains(&it.0);
    let closed = near.iter().filter(is_closed).map(|it| &it.0);
    for node in closed.chain(from.interfaces.own()) {
        graph.close(*node);
    }
    let paths = shortest_paths(graph.nodes.len(), ROOT, |node| graph.links_from(node));

    let mut hosts = Hosts::default();
    for &own in from.interfaces.own() {
        hosts.add(own, None);
    }
    let first_hops = Vec::from_iter(near.iter().map(|it| links.best_to(it.0)));
    for (&host, path) in graph.nodes.keys().zip(paths).skip(1) {
        if let Some(path) = path
            && let Some((first_hop, _)) = first_hops[path.first_hop - 1]
        {
            let cost = u32::try_from(path.cost).unwrap_or(u32::MAX);
            hosts.add(host, Some(Way { first_hop, cost }));
        }
    }
    for (id, main) in links.symmetric().filter(|&(id, main)| main != id.remote) {
        if let Some(way) = hosts.way_to(main) {
            hosts.add(id.remote, Some(way));
        }
    }
    hosts
}

/// The links that a node knows of. Nodes are numbered in the order of their first mention.
#[derive(Default)]
struct Graph {
    /// Each with the index of the last link that leaves it.
    nodes: Table<Ipv4Addr, Option<usize>>,
    links: Vec<Link>,
}

struct Link {
    to: usize,
    cost: Cost,
    /// The link before it that leaves the same node.
    previous: Option<usize>,
}

impl Graph {
    fn from_hellos(near: &[(Ipv4Addr, &NeighborRecord)]) -> Self {
        let mut graph = Self::default();
        graph.number(Ipv4Addr::UNSPECIFIED);
        for &(main, record) in near {
            let neighbor = graph.number(main);
            graph.add(ROOT, neighbor, record.rating, 0);
        }
        for &(main, record) in near {
            let neighbor = graph.number(main);
            for (address, rating) in record.two_hop.pairs() {
                let to = graph.number(address);
                graph.add(neighbor, to, rating, 0);
            }
        }
        graph
    }

    /// Adds the links of TCs. Those of the first `neighbors` nodes are better known from Hellos.
    /// Local repair uses them all the same, and links backwards, as it does without costs.
    fn add_tcs(&mut self, from: &Sources, neighbors: usize, config: &Config) {
        let records = from.topology.records();
        // The latest TC stands in for the clock, so that only an input changes the table.
        let latest = records.values().map(|it| it.stamp.received).max();
        let may_reverse = config.local_repair && config.avoids_loops();
        for (&originator, record) in records.iter().filter(|it| !from.interfaces.is_own(*it.0)) {
            let sender = self.number(originator);
            let is_recent = Some(record.stamp.received + config.tc_interval) > latest;
            for (address, rating) in record.neighbors.rated() {
                let end = self.number(address);
                if sender > neighbors {
                    self.add(sender, end, rating, 0);
                } else if config.local_repair {
                    self.add(sender, end, rating, DETOUR);
                }
                if may_reverse && is_recent && end > neighbors {
                    let relays = records
                        .get(&address)
                        .is_some_and(|it| !it.neighbors.is_empty());
                    self.add(
                        end,
                        sender,
                        rating,
                        if relays { BACKWARDS } else { LAST_RESORT },
                    );
                }
            }
        }
    }

    fn number(&mut self, node: Ipv4Addr) -> usize {
        let entry = self.nodes.entry(node);
        let number = entry.index();
        entry.or_default();
        number
    }

    fn add(&mut self, from: usize, to: usize, rating: Rating, doubt: u32) {
        if let Some(cost) = rating.cost() {
            let cost = Cost::from(cost + doubt * rating.unit());
            let previous = self.nodes[from].replace(self.links.len());
            self.links.push(Link { to, cost, previous });
        }
    }

    /// Has no path lead through `node`.
    fn close(&mut self, node: Ipv4Addr) {
        if let Some(last) = self.nodes.get_mut(&node) {
            *last = None;
        }
    }

    fn links_from(&self, node: usize) -> impl Iterator<Item = (usize, Cost)> {
        let indices = std::iter::successors(self.nodes[node], |&it| self.links[it].previous);
        indices.map(|it| (self.links[it].to, self.links[it].cost))
    }
}
