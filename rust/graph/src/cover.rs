//! The covering problem behind every kind of MPR: choose relays so that each target is reached.

use std::cmp::Reverse;

use crate::bits::{self, Rows};

/// The willingness of a node that must not be chosen (RFC 3626 §18.8).
pub const WILL_NEVER: u8 = 0;
/// The usual willingness.
pub const WILL_DEFAULT: u8 = 3;
/// The willingness of a node that must be chosen.
pub const WILL_ALWAYS: u8 = 7;

/// A neighbour that may become a relay.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate<Id> {
    pub(crate) id: Id,
    pub(crate) willingness: u8,
    /// D(y) of RFC 3626 §8.3.1.
    pub(crate) degree: u32,
}

/// Candidates, and the targets that each one reaches.
#[derive(Debug, Clone)]
pub(crate) struct Cover<Id> {
    pub(crate) candidates: Vec<Candidate<Id>>,
    /// A row of targets for each candidate.
    pub(crate) reach: Rows,
    /// The targets are numbered below this. A number that nobody reaches is no target.
    pub(crate) targets: usize,
}

impl<Id: Copy + Ord> Cover<Id> {
    /// The heuristic of RFC 3626 §8.3.1 and §16.2, which is also that of RFC 5449 appendix A.
    pub(crate) fn greedy(&self, coverage: u32) -> Vec<Id> {
        let mut chosen = self.indispensable(coverage);
        self.complete(&mut chosen, coverage);
        // Step 5.
        chosen.sort_unstable_by_key(|&relay| {
            let candidate = self.candidates[relay];
            (candidate.willingness, Reverse(candidate.id))
        });
        self.without_redundant(chosen, coverage)
    }

    /// Starts from all candidates and drops each that the rest can do without: the least willing
    /// first, then those of least `merit`, then those that the heuristic would not choose.
    pub(crate) fn preferring<Merit: Ord>(&self, merit: impl Fn(Id) -> Merit) -> Vec<Id> {
        let afresh = self.greedy(1);
        let mut order: Vec<_> = (0..self.candidates.len()).collect();
        order.sort_by_cached_key(|&relay| {
            let y = self.candidates[relay];
            let is_good = afresh.binary_search(&y.id).is_ok();
            (y.willingness, merit(y.id), is_good, y.degree, Reverse(y.id))
        });
        self.without_redundant(order, 1)
    }

    /// Goes through `relays` in order, and drops each that the rest can do without.
    pub(crate) fn without_redundant(&self, mut relays: Vec<usize>, coverage: u32) -> Vec<Id> {
        let mut covered = self.times_reached(relays.iter().copied());
        relays.retain(|&relay| {
            let needed = self.candidates[relay].willingness == WILL_ALWAYS
                || self.reached(relay).any(|node| covered[node] <= coverage);
            if !needed {
                self.reached(relay).for_each(|node| covered[node] -= 1);
            }
            needed
        });
        let mut ids: Vec<_> = relays.iter().map(|&r| self.candidates[r].id).collect();
        ids.sort_unstable();
        ids
    }

    /// Steps 1 and 3: the candidates that every valid set holds.
    fn indispensable(&self, coverage: u32) -> Vec<usize> {
        let all = 0..self.candidates.len();
        let possible = self.times_reached(all.clone());
        all.filter(|&relay| {
            self.candidates[relay].willingness == WILL_ALWAYS
                || self.reached(relay).any(|node| possible[node] <= coverage)
        })
        .collect()
    }

    /// Step 4: adds the best candidate until none reaches a target that is short of relays.
    fn complete(&self, chosen: &mut Vec<usize>, coverage: u32) {
        let mut covered = self.times_reached(chosen.iter().copied());
        let mut short = bits::empty(self.targets);
        for node in (0..self.targets).filter(|&node| covered[node] < coverage) {
            bits::insert(&mut short, node);
        }
        let mut left: Vec<_> = (0..self.candidates.len()).collect();
        left.retain(|relay| chosen.binary_search(relay).is_err());
        while let Some(position) = self.best(&left, &short) {
            let relay = left.swap_remove(position);
            chosen.push(relay);
            for node in self.reached(relay) {
                covered[node] += 1;
                if covered[node] == coverage {
                    bits::remove(&mut short, node);
                }
            }
        }
    }

    /// Step 4.2, as a position in `relays`. The lowest ID wins the last tie.
    fn best(&self, relays: &[usize], short: &[bits::Word]) -> Option<usize> {
        let ranked = relays.iter().enumerate().filter_map(|(position, &relay)| {
            let y = self.candidates[relay];
            let reachability = bits::count_common(self.reach.row(relay), short);
            let rank = (y.willingness, reachability, y.degree, Reverse(y.id));
            (reachability > 0).then_some((rank, position))
        });
        ranked.max().map(|(_, position)| position)
    }

    pub(crate) fn reached(&self, relay: usize) -> impl Iterator<Item = usize> {
        bits::members(self.reach.row(relay))
    }

    pub(crate) fn times_reached(&self, relays: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut times = vec![0; self.targets];
        for relay in relays {
            self.reached(relay).for_each(|node| times[node] += 1);
        }
        times
    }
}
