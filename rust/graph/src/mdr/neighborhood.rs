//! The neighbour connectivity matrix, and paths through it (RFC 5614 §5.1, steps 2.4 and 3.2).

use std::cmp::Reverse;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Rank;
use crate::bits::{self, Rows, Word};

/// The number of the neighbour with the largest rank.
pub(super) const RMAX: usize = 0;

/// A bidirectional neighbour.
#[derive(Debug, Clone, Copy)]
pub struct Neighbor<Id> {
    /// Its rank.
    pub rank: Rank<Id>,
    /// Whether it has reported all its neighbours (FullHelloRcvd).
    pub complete: bool,
    /// Whether an adjacency with it exists.
    pub adjacent: bool,
}

/// The bidirectional neighbours on one interface, and the links between them.
#[derive(Debug, Clone)]
pub struct Neighborhood<Id> {
    /// By falling rank, so that those above any rank are the first so many.
    pub(super) neighbors: Vec<Neighbor<Id>>,
    numbers: IndexSet<Id, FxBuildHasher>,
    links: Rows,
}

/// The result of a breadth-first search from Rmax.
pub(super) struct Search {
    pub(super) reached: Vec<Word>,
    /// The inner nodes of the tree.
    used: Vec<usize>,
}

impl<Id: Copy + Ord + Hash> Neighborhood<Id> {
    /// Takes each neighbour once, with the bidirectional neighbours that it reports.
    pub fn new<L>(neighbors: impl IntoIterator<Item = (Neighbor<Id>, L)>) -> Self
    where
        L: IntoIterator<Item = Id>,
    {
        let mut all: Vec<_> = neighbors.into_iter().collect();
        all.sort_unstable_by_key(|(neighbor, _)| Reverse(neighbor.rank));
        let neighbors: Vec<_> = all.iter().map(|(neighbor, _)| *neighbor).collect();
        let numbers: IndexSet<_, _> = neighbors.iter().map(|n| n.rank.id).collect();
        let mut claims = Rows::new(all.len(), all.len());
        for (j, (_, listed)) in all.into_iter().enumerate().filter(|(_, n)| n.0.complete) {
            let known = listed.into_iter().map(|id| numbers.get_index_of(&id));
            known.flatten().for_each(|k| claims.insert(j, k));
        }
        let mut links = Rows::new(neighbors.len(), neighbors.len());
        for j in 0..neighbors.len() {
            for k in bits::members(claims.row(j)).filter(|&k| k != j) {
                if !neighbors[k].complete || bits::contains(claims.row(k), j) {
                    links.insert(j, k);
                    links.insert(k, j);
                }
            }
        }
        Self {
            neighbors,
            numbers,
            links,
        }
    }

    /// Whether `a` and `b` are neighbours, and taken to be neighbours of each other.
    pub fn are_linked(&self, a: Id, b: Id) -> bool {
        let [a, b] = [a, b].map(|id| self.numbers.get_index_of(&id));
        (a.zip(b)).is_some_and(|(a, b)| bits::contains(self.links.row(a), b))
    }

    /// The neighbours within `hops` of Rmax, on paths whose inner nodes all `relay`.
    pub(super) fn search(&self, hops: u32, relays: impl Fn(usize) -> bool) -> Search {
        let mut reached = bits::empty(self.neighbors.len());
        bits::insert(&mut reached, RMAX);
        let (mut before, mut used) = (reached.clone(), Vec::new());
        let mut frontier = reached.clone();
        for _ in 0..hops {
            let inner_nodes = used.len();
            for node in bits::members(&frontier).filter(|&node| relays(node)) {
                if bits::extend(&mut reached, self.links.row(node)) {
                    used.push(node);
                }
            }
            if used.len() == inner_nodes {
                break;
            }
            for ((new, old), &all) in frontier.iter_mut().zip(&mut before).zip(&reached) {
                (*new, *old) = (all & !*old, all);
            }
        }
        Search { reached, used }
    }

    /// The neighbours with two node-disjoint paths from Rmax through the first `relays`, and Rmax.
    ///
    /// By Menger's theorem no single node cuts those off, and only an inner node of one tree can.
    /// This gives the set of appendix B.2.
    pub(super) fn reached_twice(&self, relays: usize) -> Vec<Word> {
        let without = |cut| self.search(u32::MAX, |node| node < relays && node != cut);
        let tree = without(relays);
        let mut twice = tree.reached.clone();
        // A neighbour of Rmax has the direct link, and needs one more path.
        let has_detour = |node, reached: &[Word]| {
            let mut last_hops = bits::members(self.links.row(node)).take_while(|&v| v < relays);
            last_hops.any(|v| v != RMAX && bits::contains(reached, v))
        };
        let mut is_inner = bits::empty(self.neighbors.len());
        for &cut in tree.used.iter().filter(|&&node| node != RMAX) {
            let reached = without(cut).reached;
            (twice.iter_mut().zip(&reached)).for_each(|(twice, reached)| *twice &= reached);
            bits::insert(&mut is_inner, cut);
            if bits::contains(self.links.row(RMAX), cut) && !has_detour(cut, &reached) {
                bits::remove(&mut twice, cut);
            }
        }
        for node in bits::members(self.links.row(RMAX)) {
            if !bits::contains(&is_inner, node) && !has_detour(node, &tree.reached) {
                bits::remove(&mut twice, node);
            }
        }
        twice
    }
}
