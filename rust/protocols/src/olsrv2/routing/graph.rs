//! The cheapest paths in the Network Topology Graph (RFC 7181 §19.1, appendix C).
//!
//! The RFC takes a neighbour's links from its TCs, and from its Hellos only as a last resort. With
//! `PreferHellos` they come from its Hellos, which are newer and list them all.

use std::ops::Range;

use rustmanet_graph::{Cost, shortest_paths};

use super::Sources;
use super::way::{Ending, Way};
use crate::Table;
use crate::olsrv2::WILL_NEVER;
use crate::olsrv2::metric::Metric;
use crate::olsrv2::nhdp::Neighbor;
use crate::olsrv2::wire::is_routable;
use crate::rfc5444::Address;

/// Each destination that the node knows of. Some are out of reach.
pub(super) type Ways = Table<Address, Option<Way>>;

/// A symmetric neighbour.
struct Near<'a> {
    name: Address,
    neighbor: &'a Neighbor,
    way: Way,
    /// Whether its Hellos tell all that its TCs do of interface addresses.
    has_told_all: bool,
}

impl Near<'_> {
    /// The edges Y -> Z, with their metrics if those are known.
    fn beyond(&self) -> impl Iterator<Item = (Address, Option<Metric>)> {
        let is_willing = self.neighbor.routing_willingness != WILL_NEVER;
        let links = self.neighbor.symmetric_links().filter(move |_| is_willing);
        let tuples = links.flat_map(|it| it.two_hop.pairs());
        (tuples.filter(|it| is_routable(it.0)))
            .map(|(to, metrics)| (to.network(), metrics.outgoing))
    }
}

pub(super) fn search(from: &Sources) -> Ways {
    let neighbors = from.neighborhood.symmetric();
    let mut near = Vec::from_iter(neighbors.filter_map(|(name, neighbor)| {
        Some(Near {
            name,
            neighbor,
            way: Way::to_neighbor(name, neighbor, from.clock)?,
            has_told_all: from.prefers_hellos,
        })
    }));
    near.sort_unstable_by_key(|it| it.way.preference);
    let mut ways = backbone(&mut near, from);
    decorate(&mut ways, &near, from);
    ways
}

/// The neighbours get the first numbers, so that the most preferred wins a tie.
fn backbone(near: &mut [Near], from: &Sources) -> Ways {
    let known = near.len() + from.topology.iter().len();
    let mut ways = Ways::with_capacity_and_hasher(2 * known, Default::default());
    let mut number = |name| {
        let known = ways.get_index_of(&name);
        known.unwrap_or_else(|| ways.insert_full(name, None).0)
    };
    let cost = |metric: Metric| Cost::from(metric.value());
    let mut edges = Vec::with_capacity(16 * known);
    edges.extend(near.iter().map(|it| (number(it.name), it.way.cost)));

    // Where each router's edges lie: those from its Hellos, and those from its TCs.
    let mut spans: Vec<[Range<usize>; 2]> = Vec::with_capacity(2 * known);
    for relay in near.iter_mut().filter(|_| from.prefers_hellos) {
        let (start, mut has_told_all) = (edges.len(), true);
        relay.beyond().for_each(|(to, metric)| match metric {
            Some(metric) => edges.push((number(to), cost(metric))),
            None => has_told_all = false,
        });
        relay.has_told_all = has_told_all;
        spans.push([start..edges.len(), 0..0]);
    }
    for (&name, advertiser) in from.topology.iter() {
        let (router, start) = (number(name), edges.len());
        let has_told_all = near.get(router).is_some_and(|it| it.has_told_all);
        let links = (advertiser.routers.pairs()).filter(|it| !(has_told_all && it.1.is_routable));
        edges.extend(links.map(|(to, edge)| (number(to), cost(edge.metric))));
        spans.resize(spans.len().max(router + 1), Default::default());
        spans[router][1] = start..edges.len();
    }
    let me = ways.len();
    spans.resize(me, Default::default());
    spans.push([0..near.len(), 0..0]);

    let paths = shortest_paths(me + 1, me, |router| {
        let [told, advertised] = spans[router].clone();
        edges[told].iter().chain(&edges[advertised]).copied()
    });
    for (way, path) in ways.values_mut().zip(paths) {
        *way = path.map(|path| Way {
            cost: path.cost,
            hops: path.hops,
            ..near[path.first_hop].way
        });
    }
    ways
}

/// Adds the edges that can only end a path.
fn decorate(ways: &mut Ways, near: &[Near], from: &Sources) {
    let to_router = |name| ways.get_full(name).and_then(|it| Some((it.0, (*it.2)?)));
    let advertisers = (from.topology.iter())
        .filter(|(_, it)| it.addresses.iter().len() + it.networks.iter().len() > 0);
    let advertisers = Vec::from_iter(advertisers.filter_map(|it| Some((to_router(it.0)?, it.1))));
    let to_relays = Vec::from_iter(ways.values().take(near.len()).copied());

    // With `PreferHellos` the backbone has any address, so the others must compete by cost alone.
    let of_address = match from.prefers_hellos {
        true => Ending::Backbone,
        false => Ending::Decoration,
    };
    let mut offer = |to: Address, ending, way: Way| {
        let (known, way) = (ways.entry(to.network()).or_default(), Way { ending, ..way });
        *known = Some(way).filter(|it| it.beats(known)).or(*known);
    };
    for Near { neighbor, way, .. } in near {
        for &address in neighbor.addresses.iter().filter(|&&it| is_routable(it)) {
            offer(address, of_address, way.to_address(neighbor, address));
        }
    }
    for ((router, way), advertiser) in advertisers {
        let has_told_all = near.get(router).is_some_and(|it| it.has_told_all);
        for (to, edge) in advertiser.addresses.pairs().filter(|_| !has_told_all) {
            offer(to, of_address, way.extended(edge.metric, 1));
        }
        for (to, edge) in advertiser.networks.pairs() {
            offer(to, Ending::Decoration, way.extended(edge.metric, edge.hops));
        }
    }
    for (relay, way) in near.iter().zip(to_relays).filter(|_| !from.prefers_hellos) {
        for (to, metric) in relay.beyond() {
            if let Some((way, metric)) = way.zip(metric) {
                offer(to, Ending::TwoHop, way.extended(metric, 1));
            }
        }
    }
}
