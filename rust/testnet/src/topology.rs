//! Shapes to build a network from.

use std::collections::VecDeque;

/// An undirected graph on the nodes `0..nodes`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Topology {
    /// The number of nodes.
    pub nodes: usize,
    /// Each link once.
    pub links: Vec<(usize, usize)>,
}

impl Topology {
    /// The graph that links each pair for which `linked` holds.
    pub fn from_fn(nodes: usize, linked: impl Fn(usize, usize) -> bool) -> Self {
        let pairs = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b)));
        let links = pairs.filter(|&(a, b)| linked(a, b)).collect();
        Self { nodes, links }
    }

    /// Nodes in a row.
    pub fn chain(nodes: usize) -> Self {
        Self::from_fn(nodes, |a, b| b == a + 1)
    }

    /// Nodes that all hear each other.
    pub fn clique(nodes: usize) -> Self {
        Self::from_fn(nodes, |_, _| true)
    }

    /// Nodes at `positions`, linked when at most `range` apart.
    pub fn disk(positions: &[[f64; 2]], range: f64) -> Self {
        Self::from_fn(positions.len(), |a, b| {
            let ([ax, ay], [bx, by]) = (positions[a], positions[b]);
            (ax - bx).hypot(ay - by) <= range
        })
    }

    /// The first connected [`disk`](Self::disk) graph that `seed` gives in the unit square.
    pub fn random_connected(nodes: usize, range: f64, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut unit = move || f64::from(rng.u32(..)) / f64::from(u32::MAX);
        for _ in 0..10_000 {
            let positions: Vec<_> = (0..nodes).map(|_| [unit(), unit()]).collect();
            let topology = Self::disk(&positions, range);
            if topology.hops_from(0).iter().all(Option::is_some) {
                return topology;
            }
        }
        panic!("a range of {range} is too short to connect {nodes} nodes");
    }

    /// The hop count from `source` to each node.
    pub fn hops_from(&self, source: usize) -> Vec<Option<usize>> {
        let mut neighbors = vec![Vec::new(); self.nodes];
        for &(a, b) in &self.links {
            neighbors[a].push(b);
            neighbors[b].push(a);
        }
        let mut hops = vec![None; self.nodes];
        hops[source] = Some(0);
        let mut queue = VecDeque::from([(source, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            for &next in &neighbors[node] {
                if hops[next].is_none() {
                    hops[next] = Some(distance + 1);
                    queue.push_back((next, distance + 1));
                }
            }
        }
        hops
    }
}
