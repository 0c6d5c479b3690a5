//! Multipoint relays: RFC 3626 §8.3.1 and §16, RFC 5449 appendix A, and the cooperative selection.

use std::cmp::Reverse;
use std::hash::Hash;
use std::ops::Range;

use crate::bits::Rows;
use crate::cover::{Candidate, Cover, WILL_NEVER};
use crate::numbering::{ME, Numbering};

/// What a node knows of the symmetric links within two hops of one interface.
///
/// ```
/// use rustmanet_graph::{Neighborhood, WILL_DEFAULT};
///
/// let mut view = Neighborhood::new('a');
/// view.add_neighbor('b', WILL_DEFAULT, ['a', 'c', 'x']);
/// view.add_neighbor('c', WILL_DEFAULT, ['a', 'b', 'x', 'y']);
/// assert_eq!(view.mprs(1), ['c']);
/// ```
#[derive(Debug, Clone)]
pub struct Neighborhood<Id> {
    nodes: Numbering<Id>,
    neighbors: Vec<Neighbor>,
    /// The far ends of all the neighbours' links.
    ends: Vec<usize>,
    elsewhere: Vec<usize>,
}

#[derive(Debug, Clone)]
struct Neighbor {
    node: usize,
    willingness: u8,
    ends: Range<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Distance {
    /// The computing node or a member of N.
    Near,
    /// A neighbour on another interface.
    Elsewhere,
    TwoHops,
}

impl<Id: Copy + Ord + Hash> Neighborhood<Id> {
    /// The view of node `me`, without neighbours.
    pub fn new(me: Id) -> Self {
        Self {
            nodes: Numbering::new(me),
            neighbors: Vec::new(),
            ends: Vec::new(),
            elsewhere: Vec::new(),
        }
    }

    /// Adds a symmetric neighbour, once, with all its symmetric neighbours.
    ///
    /// These may include the computing node and its other neighbours.
    pub fn add_neighbor(&mut self, id: Id, willingness: u8, its: impl IntoIterator<Item = Id>) {
        let node = self.nodes.number(id);
        let start = self.ends.len();
        let its = its.into_iter().map(|id| self.nodes.number(id));
        self.ends.extend(its);
        self.neighbors.push(Neighbor {
            node,
            willingness,
            ends: start..self.ends.len(),
        });
    }

    /// Marks a symmetric neighbour on some other interface, which needs no relay.
    pub fn exclude(&mut self, id: Id) {
        self.elsewhere.push(self.nodes.number(id));
    }

    /// The MPRs by the RFCs' heuristic with its last optimisation, in increasing order.
    ///
    /// Each strict 2-hop neighbour gets `coverage` relays (MPR_COVERAGE), or all that it can have.
    /// The lowest ID wins a tie that the RFC leaves open.
    pub fn mprs(&self, coverage: u32) -> Vec<Id> {
        self.cover().greedy(coverage)
    }

    /// MPRs that favour the neighbours of most `merit`, in increasing order.
    ///
    /// Among equally willing neighbours, one is chosen only where all those of more merit leave a
    /// node uncovered. So if the present MPRs have the most, they change only when they must.
    pub fn preferred_mprs<Merit: Ord>(&self, merit: impl Fn(Id) -> Merit) -> Vec<Id> {
        self.cover().preferring(merit)
    }

    /// MPRs that favour the neighbours which are relays already, in increasing order.
    ///
    /// Starts from all willing neighbours and drops each that `coverage` does not need: the least
    /// willing first, then those with the fewest `selectors`, the fewest links and the highest ID.
    ///
    /// `selectors` must count the computing node like any other, so that all nodes drop in one
    /// order. The first relay in that order on which any node changes its mind can then only lose
    /// selectors, so the sorted ranks fall with every change and the network settles, even if
    /// nodes choose at the same moment. Counting only the others, two nodes could swap for ever.
    pub fn cooperative_mprs(&self, coverage: u32, selectors: impl Fn(Id) -> u32) -> Vec<Id> {
        let cover = self.cover();
        let willing: Vec<_> = self.willing().collect();
        let mut order: Vec<_> = (0..willing.len()).collect();
        order.sort_by_cached_key(|&relay| {
            let y = cover.candidates[relay];
            let links = willing[relay].ends.len();
            (y.willingness, selectors(y.id), links, Reverse(y.id))
        });
        cover.without_redundant(order, coverage)
    }

    /// Whether `relays` reach every strict 2-hop neighbour that a willing neighbour reaches.
    pub fn is_covered_by(&self, relays: &[Id]) -> bool {
        let cover = self.cover();
        let all = 0..cover.candidates.len();
        let possible = cover.times_reached(all.clone());
        let chosen = all.filter(|&relay| relays.contains(&cover.candidates[relay].id));
        let mut both = cover.times_reached(chosen).into_iter().zip(possible);
        both.all(|(covered, possible)| covered > 0 || possible == 0)
    }

    fn willing(&self) -> impl Iterator<Item = &Neighbor> {
        let is_willing = |y: &&Neighbor| y.willingness != WILL_NEVER && y.node != ME;
        self.neighbors.iter().filter(is_willing)
    }

    fn distances(&self) -> Vec<Distance> {
        let mut distances = vec![Distance::TwoHops; self.nodes.len()];
        for &node in &self.elsewhere {
            distances[node] = Distance::Elsewhere;
        }
        for node in self.neighbors.iter().map(|y| y.node).chain([ME]) {
            distances[node] = Distance::Near;
        }
        distances
    }

    fn cover(&self) -> Cover<Id> {
        let distances = self.distances();
        let mut reach = Rows::new(self.neighbors.len(), distances.len());
        let mut candidates = Vec::with_capacity(self.neighbors.len());
        for (row, neighbor) in self.willing().enumerate() {
            let mut degree = 0;
            for &node in &self.ends[neighbor.ends.clone()] {
                degree += u32::from(distances[node] != Distance::Near);
                if distances[node] == Distance::TwoHops {
                    reach.insert(row, node);
                }
            }
            candidates.push(Candidate {
                id: self.nodes.id(neighbor.node),
                willingness: neighbor.willingness,
                degree,
            });
        }
        Cover {
            candidates,
            reach,
            targets: distances.len(),
        }
    }
}
