//! Random graphs, and slow but plain ways to look at them.

use std::collections::BTreeSet;

use fastrand::Rng;
use rustmanet_graph::{Cost, Graph, Link};

/// A connected graph of nodes scattered over `size`, with a range of 1 and unit costs.
pub fn disk(nodes: usize, size: (f64, f64), rng: &mut Rng) -> Graph {
    loop {
        let mut unit = || f64::from(rng.u32(..)) / f64::from(u32::MAX);
        let at: Vec<_> = (0..nodes)
            .map(|_| (unit() * size.0, unit() * size.1))
            .collect();
        let near = |a: usize, b: usize| (at[a].0 - at[b].0).hypot(at[a].1 - at[b].1) <= 1.0;
        let graph = Graph::from_fn(nodes, |a, b| near(a, b).then_some(1));
        if graph.is_connected() {
            return graph;
        }
    }
}

/// A connected graph of up to `most` nodes: in turn geometric, and without any structure. Its
/// costs differ by direction, and are often equal.
pub fn any(seed: u64, most: usize) -> Graph {
    let mut rng = Rng::with_seed(seed);
    let nodes = rng.usize(2..=most);
    let side = (nodes as f64 / 3.0).sqrt();
    let mut shape = disk(nodes, (side, side), &mut rng);
    if seed % 2 == 1 {
        let percent = rng.u32(5..70);
        let parents: Vec<_> = (0..nodes).map(|node| rng.usize(..node.max(1))).collect();
        let mut linked = |a, b: usize| parents[b] == a || rng.u32(..100) < percent;
        shape = Graph::from_fn(nodes, |a, b| linked(a, b).then_some(1));
    }
    let highest = rng.u64(1..=10);
    let link = |(from, to)| {
        let (cost_out, cost_in) = (rng.u64(1..=highest), rng.u64(1..=highest));
        let link = Link {
            to,
            cost_out,
            cost_in,
        };
        (from, link)
    };
    Graph::new(nodes, shape.pairs().map(link))
}

pub fn of_pairs(nodes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Graph {
    let link = |(a, b)| (a, Link::two_way(b, 1));
    Graph::new(nodes, pairs.into_iter().map(link))
}

pub fn of_costs(nodes: usize, links: &[(usize, usize, Cost)]) -> Graph {
    let link = |&(a, b, cost)| (a, Link::two_way(b, cost));
    Graph::new(nodes, links.iter().map(link))
}

pub fn linked(graph: &Graph, a: usize, b: usize) -> bool {
    graph.link(a, b).is_some()
}

pub fn two_hop(graph: &Graph, node: usize) -> BTreeSet<usize> {
    let far = graph.neighbors(node).flat_map(|y| graph.neighbors(y));
    far.filter(|&z| z != node && !linked(graph, node, z))
        .collect()
}

pub fn times_covered(graph: &Graph, relays: &[usize], far: usize) -> usize {
    relays.iter().filter(|&&y| linked(graph, y, far)).count()
}

pub fn covers(graph: &Graph, node: usize, relays: &[usize]) -> bool {
    let mut far = two_hop(graph, node).into_iter();
    relays.iter().all(|&y| linked(graph, node, y))
        && far.all(|z| times_covered(graph, relays, z) > 0)
}

/// The least cost between all pairs, by Floyd and Warshall.
pub fn least_costs(graph: &Graph) -> Vec<Vec<Option<Cost>>> {
    let direct = |a, b| {
        graph
            .link(a, b)
            .map(|l| l.cost_out)
            .or((a == b).then_some(0))
    };
    let row = |a| graph.nodes().map(|b| direct(a, b)).collect();
    let mut costs: Vec<Vec<_>> = graph.nodes().map(row).collect();
    for via in graph.nodes() {
        for a in graph.nodes() {
            for b in graph.nodes() {
                let detour = costs[a][via].zip(costs[via][b]).map(|(x, y)| x + y);
                costs[a][b] = costs[a][b].into_iter().chain(detour).min();
            }
        }
    }
    costs
}
