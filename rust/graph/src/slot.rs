//! The SLOT overlay (Baccelli, Cordero and Jacquet, §II-B).
//!
//! Links are ordered by metric, then by their lower end's ID. A link leaves the overlay only for a
//! detour whose links all come strictly before it, so the overlay connects whatever the network
//! connects. The paper prints "≥", which would remove all three sides of an equal triangle.

use std::hash::Hash;

use crate::cost_view::{CostView, Link};
use crate::numbering::ME;
use crate::paths::Cost;

/// How a link's cost becomes its metric.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// All links are equal, so IDs decide.
    #[default]
    Uniform,
    /// The cost itself, such as a distance.
    Exact,
    /// ⌊log₂ cost⌋ (§VIII).
    Quantized,
}

impl Metric {
    /// The metric of `link`, from the cheaper of its two directions.
    pub fn of<Id>(self, link: &Link<Id>) -> Cost {
        let cost = link.cost_out.min(link.cost_in);
        match self {
            Self::Uniform => 0,
            Self::Exact => cost,
            Self::Quantized => cost.max(1).ilog2().into(),
        }
    }
}

/// The detours that remove a link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Through one common neighbour of its ends.
    #[default]
    Triangle,
    /// Through any chain of common neighbours.
    Chain,
}

fn rank<Id: Ord, M>(a: Id, b: Id, metric: M) -> (M, Id) {
    (metric, a.min(b))
}

/// Whether the triangle rule keeps the link between `a` and `b`.
///
/// `common` gives each common neighbour with the metrics of its links to `a` and to `b`.
pub fn keeps<Id: Copy + Ord, M: PartialOrd>(
    a: Id,
    b: Id,
    metric: M,
    common: impl IntoIterator<Item = (Id, M, M)>,
) -> bool {
    let link = rank(a, b, metric);
    let mut common = common.into_iter();
    !common.any(|(c, to_a, to_b)| rank(a, c, to_a) < link && rank(b, c, to_b) < link)
}

impl<Id: Copy + Ord + Hash> CostView<Id> {
    /// The neighbours whose links are in the overlay, in increasing order.
    ///
    /// Both ends of a link reach the same verdict once their views are up to date.
    pub fn slot_neighbors(&self, metric: Metric, rule: Rule) -> Vec<Id> {
        let neighbors = self.neighbors_by_node();
        let id = |node| self.nodes.id(node);
        let mut kept = Vec::new();
        for b in &self.neighbors {
            let common = self.links_of(b).iter().filter_map(|b_to_c| {
                let c = neighbors[b_to_c.to]?;
                Some((id(b_to_c.to), metric.of(&c.link), metric.of(b_to_c)))
            });
            if keeps(id(ME), id(b.link.to), metric.of(&b.link), common)
                && (rule == Rule::Triangle || !self.has_chain(b.link.to, metric))
            {
                kept.push(id(b.link.to));
            }
        }
        kept.sort_unstable();
        kept
    }

    /// Whether lower links lead from neighbour `b` through common neighbours to the computing node.
    fn has_chain(&self, b: usize, metric: Metric) -> bool {
        let mut unvisited = self.neighbors_by_node();
        let Some(b) = unvisited[b].take() else {
            return false;
        };
        let mut common = vec![false; unvisited.len()];
        self.links_of(b).iter().for_each(|l| common[l.to] = true);
        let id = |node| self.nodes.id(node);
        let rank_of = |from, link: &Link<usize>| rank(id(from), id(link.to), metric.of(link));
        let limit = rank_of(ME, &b.link);
        let mut stack = vec![b];
        while let Some(c) = stack.pop() {
            if rank_of(ME, &c.link) < limit {
                return true;
            }
            for link in self.links_of(c) {
                if common[link.to] && rank_of(c.link.to, link) < limit {
                    stack.extend(unvisited[link.to].take());
                }
            }
        }
        false
    }
}
