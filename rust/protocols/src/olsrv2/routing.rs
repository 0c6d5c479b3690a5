//! The Routing Set (RFC 7181 §19).

use std::cmp::Reverse;

use rustmanet_graph::{Cost, shortest_paths};

use super::WILL_NEVER;
use super::local::Local;
use super::metric::Metric;
use super::nhdp::{Neighbor, Neighborhood};
use super::topology::Topology;
use super::wire::is_routable;
use crate::rfc5444::Address;
use crate::{NextHop, Route, Table};

/// The last edge of a path. An earlier kind wins, whatever the paths cost (§19.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Router,
    Address,
    TwoHop,
}

/// A Routing Tuple. The lesser of two is the better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    ending: Ending,
    cost: Cost,
    hops: u32,
    next_hop: NextHop,
}

impl Way {
    fn extended(self, ending: Ending, metric: Metric, hops: u8) -> Self {
        Self {
            ending,
            cost: self.cost + Cost::from(metric.value()),
            hops: self.hops + u32::from(hops),
            ..self
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct RoutingSet {
    /// It begins with the routers, of which some may be out of reach.
    ways: Table<Address, Option<Way>>,
    /// The destinations that are not single addresses, with the longest prefix first.
    ranges: Vec<Address>,
}

impl RoutingSet {
    pub fn new(local: &Local, neighborhood: &Neighborhood, topology: &Topology) -> Self {
        let mut set = Self::default();
        // Appendix C.1: among equal paths, that through the more willing neighbour wins.
        let mut neighbors = Vec::from_iter(neighborhood.symmetric());
        neighbors.sort_unstable_by_key(|it| (Reverse(it.1.routing_willingness), it.0));
        set.add_routers(&neighbors, topology);
        set.add_addresses(&neighbors, topology);
        set.ranges.sort_unstable_by_key(|it| Reverse(it.prefix()));
        for own in local.addresses().iter().chain(local.networks().keys()) {
            set.ways.entry(*own).and_modify(|way| *way = None);
        }
        set
    }

    /// The backbone of §19.1. The neighbours have the first numbers, and this node has the last.
    fn add_routers(&mut self, neighbors: &[(Address, &Neighbor)], topology: &Topology) {
        self.ways
            .reserve(2 * (neighbors.len() + topology.iter().len()));
        let mut number = |name| {
            let known = self.ways.get_index_of(&name);
            known.unwrap_or_else(|| self.ways.insert_full(name, None).0)
        };
        let cost = |metric: Metric| Cost::from(metric.value());
        let mut edges = Vec::with_capacity(neighbors.len() + 8 * topology.iter().len());
        for (name, neighbor) in neighbors {
            let to = number(*name);
            edges.extend(neighbor.best_link().map(|best| (to, cost(best.1))));
        }
        let (own, mut spans) = (0..edges.len(), Vec::with_capacity(topology.iter().len()));
        for (&name, advertiser) in topology.iter() {
            let (start, links) = (edges.len(), advertiser.routers.pairs());
            edges.extend(links.map(|(to, edge)| (number(to), cost(edge.metric))));
            spans.push((number(name), start..edges.len()));
        }
        let me = self.ways.len();
        let mut links = vec![0..0; me + 1];
        for (from, span) in spans.into_iter().chain([(me, own)]) {
            links[from] = span;
        }
        let paths = shortest_paths(me + 1, me, |from| {
            edges[links[from].clone()].iter().copied()
        });
        let first_hops = Vec::from_iter(neighbors.iter().map(|it| Some(it.1.best_link()?.0.hop)));
        for (way, path) in self.ways.values_mut().zip(paths) {
            *way = path.and_then(|path| {
                Some(Way {
                    ending: Ending::Router,
                    cost: path.cost,
                    hops: path.hops,
                    next_hop: (*first_hops.get(path.first_hop)?)?,
                })
            });
        }
    }

    /// The edges that decorate the backbone.
    fn add_addresses(&mut self, neighbors: &[(Address, &Neighbor)], topology: &Topology) {
        for (_, neighbor) in neighbors {
            let Some((best, metric)) = neighbor.best_link() else {
                continue;
            };
            for address in neighbor.addresses.iter().filter(|&&it| is_routable(it)) {
                let mut links = neighbor.symmetric_links();
                let own = links
                    .find(|it| it.metric_out == Some(metric) && it.addresses.contains(address));
                let way = Way {
                    ending: Ending::Address,
                    cost: metric.value().into(),
                    hops: 1,
                    next_hop: own.unwrap_or(best).hop,
                };
                self.offer(*address, way);
            }
        }
        for (&name, advertiser) in topology.iter() {
            if let Some(way) = self.way_to_router(name) {
                for (to, edge) in advertiser
                    .addresses
                    .pairs()
                    .chain(advertiser.networks.pairs())
                {
                    self.offer(to, way.extended(Ending::Address, edge.metric, edge.hops));
                }
            }
        }
        for &(name, neighbor) in neighbors {
            let is_willing = neighbor.routing_willingness != WILL_NEVER;
            let Some(way) = self.way_to_router(name).filter(|_| is_willing) else {
                continue;
            };
            for (to, metrics) in neighbor.symmetric_links().flat_map(|it| it.two_hop.pairs()) {
                if let Some(metric) = metrics.outgoing.filter(|_| is_routable(to)) {
                    self.offer(to, way.extended(Ending::TwoHop, metric, 1));
                }
            }
        }
    }

    fn way_to_router(&self, name: Address) -> Option<Way> {
        self.ways
            .get(&name)?
            .filter(|way| way.ending == Ending::Router)
    }

    #[inline]
    fn offer(&mut self, to: Address, way: Way) {
        let to = if to.is_single() { to } else { to.network() };
        match self.ways.get_mut(&to) {
            Some(Some(known)) if *known <= way => {}
            Some(known) => *known = Some(way),
            None => {
                self.ways.insert(to, Some(way));
                self.ranges.extend(Some(to).filter(|it| !it.is_single()));
            }
        }
    }

    /// By longest match. Where that is a network of the node's own, the route is the host's to find.
    pub fn next_hop(&self, to: Address, local: &Local) -> Option<NextHop> {
        let find = |key: &Address| Some((key.prefix(), (*self.ways.get(key)?)?));
        let in_range = || {
            self.ranges
                .iter()
                .filter(|it| it.contains(to))
                .find_map(find)
        };
        let (prefix, way) = find(&to).or_else(in_range)?;
        let mut own = local.addresses().iter().chain(local.networks().keys());
        (!own.any(|it| it.prefix() >= prefix && it.contains(to))).then_some(way.next_hop)
    }

    pub fn routes(&self) -> Vec<Route> {
        let usable = (self.ways.iter()).filter(|it| !it.0.is_single() || is_routable(*it.0));
        let mut routes = Vec::from_iter(usable.filter_map(|(to, &way)| {
            Some(Route {
                destination: to.net()?,
                next_hop: way?.next_hop,
                cost: u32::try_from(way?.cost).unwrap_or(u32::MAX),
            })
        }));
        routes.sort_unstable();
        routes
    }
}
