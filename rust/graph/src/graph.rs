//! A whole network, on which every node runs the algorithms with a view that is up to date.

use crate::cost_view::{CostView, Link};
use crate::cover::WILL_DEFAULT;
use crate::mpr::Neighborhood;
use crate::path_mpr::PathMprRule;
use crate::paths::{Cost, Path, shortest_paths};
use crate::slot;

/// Two-way links, with a cost in each direction, between nodes numbered from zero.
///
/// A node's number is also its ID, where IDs break ties.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    /// For each node, its links in the order of their far ends.
    links: Vec<Vec<Link<usize>>>,
}

impl Graph {
    /// A graph of `links`, each given once, from either end.
    ///
    /// # Panics
    ///
    /// If a link names a node that is not below `nodes`.
    pub fn new(nodes: usize, links: impl IntoIterator<Item = (usize, Link<usize>)>) -> Self {
        let mut lists = vec![Vec::new(); nodes];
        for (from, link) in links.into_iter().filter(|(from, link)| *from != link.to) {
            lists[from].push(link);
            lists[link.to].push(Link {
                to: from,
                cost_out: link.cost_in,
                cost_in: link.cost_out,
            });
        }
        for list in &mut lists {
            list.sort_by_key(|link| link.to);
            list.dedup_by_key(|link| link.to);
        }
        Self { links: lists }
    }

    /// A graph that links each pair for which `cost` gives one, the same in both directions.
    pub fn from_fn(nodes: usize, mut cost: impl FnMut(usize, usize) -> Option<Cost>) -> Self {
        let pairs = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b)));
        let links = pairs.filter_map(|(a, b)| Some((a, Link::two_way(b, cost(a, b)?))));
        Self::new(nodes, links)
    }

    /// The nodes.
    pub fn nodes(&self) -> std::ops::Range<usize> {
        0..self.links.len()
    }

    /// The links of `node`, in the order of their far ends.
    pub fn links(&self, node: usize) -> &[Link<usize>] {
        &self.links[node]
    }

    /// The neighbours of `node`, in increasing order.
    pub fn neighbors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.links[node].iter().map(|link| link.to)
    }

    /// The link from `from` to `to`.
    pub fn link(&self, from: usize, to: usize) -> Option<&Link<usize>> {
        let position = self.links[from].binary_search_by_key(&to, |link| link.to);
        position.ok().map(|position| &self.links[from][position])
    }

    /// Each link once, lower end first, in increasing order.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let from = |a| self.neighbors(a).map(move |b| (a, b));
        self.nodes().flat_map(from).filter(|(a, b)| a < b)
    }

    /// Whether every node can reach every other.
    pub fn is_connected(&self) -> bool {
        self.links.is_empty() || self.shortest_paths(0).iter().all(Option::is_some)
    }

    /// The best path from `source` to each node.
    pub fn shortest_paths(&self, source: usize) -> Vec<Option<Path>> {
        let out = |node: usize| self.links[node].iter().map(|l| (l.to, l.cost_out));
        shortest_paths(self.links.len(), source, out)
    }

    /// What `node` knows when all nodes have the default willingness.
    pub fn neighborhood(&self, node: usize) -> Neighborhood<usize> {
        let mut view = Neighborhood::new(node);
        for neighbor in self.neighbors(node) {
            view.add_neighbor(neighbor, WILL_DEFAULT, self.neighbors(neighbor));
        }
        view
    }

    /// What `node` knows, with costs.
    pub fn cost_view(&self, node: usize) -> CostView<usize> {
        let mut view = CostView::new(node);
        for &link in &self.links[node] {
            view.add_neighbor(link, self.links[link.to].iter().copied());
        }
        view
    }

    /// Each node's [MPRs](Neighborhood::mprs).
    pub fn mprs(&self, coverage: u32) -> Vec<Vec<usize>> {
        let select = |node| self.neighborhood(node).mprs(coverage);
        self.nodes().map(select).collect()
    }

    /// Each node's [cooperative MPRs](Neighborhood::cooperative_mprs), once they have settled.
    pub fn cooperative_mprs(&self, coverage: u32) -> Vec<Vec<usize>> {
        let mut selectors = vec![0; self.links.len()];
        loop {
            let count = |relay: usize| selectors[relay];
            let select = |node| self.neighborhood(node).cooperative_mprs(coverage, count);
            let mprs: Vec<_> = self.nodes().map(select).collect();
            let before = std::mem::replace(&mut selectors, vec![0; mprs.len()]);
            mprs.iter().flatten().for_each(|&y| selectors[y] += 1);
            if selectors == before {
                return mprs;
            }
        }
    }

    /// Each node's [Path MPRs](CostView::path_mprs).
    pub fn path_mprs(&self, rule: PathMprRule) -> Vec<Vec<usize>> {
        let select = |node| self.cost_view(node).path_mprs(rule);
        self.nodes().map(select).collect()
    }

    /// The best paths that `source` finds from its own links and from each node's links with its
    /// `path_mprs`, which Router-LSAs advertise at both ends (RFC 5449 §5.4).
    pub fn advertised_paths(&self, source: usize, path_mprs: &[Vec<usize>]) -> Vec<Option<Path>> {
        let selects = |a: usize, b: usize| path_mprs[a].contains(&b);
        let out = |node: usize| {
            let known = move |to| node == source || selects(to, node) || selects(node, to);
            let links = self.links[node].iter().filter(move |link| known(link.to));
            links.map(|link| (link.to, link.cost_out))
        };
        shortest_paths(self.links.len(), source, out)
    }

    /// The [SLOT](slot) links, lower end first, in increasing order.
    pub fn slot_links(&self, metric: slot::Metric, rule: slot::Rule) -> Vec<(usize, usize)> {
        let from = |a| {
            let kept = self.cost_view(a).slot_neighbors(metric, rule);
            kept.into_iter().map(move |b| (a, b))
        };
        self.nodes().flat_map(from).filter(|(a, b)| a < b).collect()
    }
}

/// The nodes that are in somebody's MPR set, and so send TCs, in increasing order.
pub fn senders(mprs: &[Vec<usize>]) -> Vec<usize> {
    let mut senders = mprs.concat();
    senders.sort_unstable();
    senders.dedup();
    senders
}
