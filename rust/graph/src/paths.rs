//! Shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The cost of a link or a path. Sums saturate.
pub type Cost = u64;

/// The best path from a source to one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Path {
    /// The sum of its links' costs.
    pub cost: Cost,
    /// The number of its links.
    pub hops: u32,
    /// The node after the source; for the source, itself.
    pub first_hop: usize,
    /// The node before the last; for the source, itself.
    pub parent: usize,
}

/// The best path from `source` to each of the nodes `0..nodes`, by Dijkstra's algorithm.
///
/// `links` gives the links out of a node, as far end and cost. Among paths of least cost, the
/// fewest hops win, then the lowest first hop.
pub fn shortest_paths<Links: IntoIterator<Item = (usize, Cost)>>(
    nodes: usize,
    source: usize,
    mut links: impl FnMut(usize) -> Links,
) -> Vec<Option<Path>> {
    let start = Path {
        cost: 0,
        hops: 0,
        first_hop: source,
        parent: source,
    };
    let mut best = vec![None; nodes];
    best[source] = Some(start);
    let mut queue = BinaryHeap::from([Reverse((start, source))]);
    while let Some(Reverse((path, node))) = queue.pop() {
        if best[node] != Some(path) {
            continue;
        }
        for (next, cost) in links(node) {
            let longer = Path {
                cost: path.cost.saturating_add(cost),
                hops: path.hops + 1,
                first_hop: if node == source { next } else { path.first_hop },
                parent: node,
            };
            if best[next].is_none_or(|known| longer < known) {
                best[next] = Some(longer);
                queue.push(Reverse((longer, next)));
            }
        }
    }
    best
}
