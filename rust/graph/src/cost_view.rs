//! A node's 2-hop view with directed link costs: the cost matrix of RFC 5449 appendix B.

use std::hash::Hash;
use std::ops::Range;

use crate::numbering::{ME, Numbering};
use crate::paths::Cost;

/// A symmetric link, as one of its ends describes it. Costs are positive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Link<Id> {
    /// The far end.
    pub to: Id,
    /// The cost of sending to the far end.
    pub cost_out: Cost,
    /// The cost of receiving from the far end.
    pub cost_in: Cost,
}

impl<Id> Link<Id> {
    /// A link that costs the same in both directions.
    pub fn two_way(to: Id, cost: Cost) -> Self {
        Self {
            to,
            cost_out: cost,
            cost_in: cost,
        }
    }

    /// The same link with another name for its far end.
    pub(crate) fn renamed<Name>(&self, to: Name) -> Link<Name> {
        Link {
            to,
            cost_out: self.cost_out,
            cost_in: self.cost_in,
        }
    }
}

/// What a node knows of the links within two hops, and their costs.
///
/// It gives [Path MPRs](Self::path_mprs) and [SLOT links](Self::slot_neighbors).
#[derive(Debug, Clone)]
pub struct CostView<Id> {
    pub(crate) nodes: Numbering<Id>,
    pub(crate) neighbors: Vec<Neighbor>,
    links: Vec<Link<usize>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Neighbor {
    /// From the computing node.
    pub(crate) link: Link<usize>,
    links: Range<usize>,
}

impl<Id: Copy + Ord + Hash> CostView<Id> {
    /// The view of node `me`, without neighbours.
    pub fn new(me: Id) -> Self {
        Self {
            nodes: Numbering::new(me),
            neighbors: Vec::new(),
            links: Vec::new(),
        }
    }

    /// Adds a symmetric neighbour, once: the cheapest `link` to it, and `its` own links as it
    /// advertises them. Its link back to the computing node is ignored.
    pub fn add_neighbor(&mut self, link: Link<Id>, its: impl IntoIterator<Item = Link<Id>>) {
        let link = link.renamed(self.nodes.number(link.to));
        if link.to == ME {
            return;
        }
        let start = self.links.len();
        let its = its.into_iter().map(|l| l.renamed(self.nodes.number(l.to)));
        self.links
            .extend(its.filter(|l| l.to != ME && l.to != link.to));
        let links = start..self.links.len();
        self.neighbors.push(Neighbor { link, links });
    }

    pub(crate) fn links_of(&self, neighbor: &Neighbor) -> &[Link<usize>] {
        &self.links[neighbor.links.clone()]
    }

    /// For each node, its entry if it is a neighbour.
    pub(crate) fn neighbors_by_node(&self) -> Vec<Option<&Neighbor>> {
        let mut by_node = vec![None; self.nodes.len()];
        for neighbor in &self.neighbors {
            by_node[neighbor.link.to] = Some(neighbor);
        }
        by_node
    }
}
