//! The MPR sets that one node can choose from, reduced to what can matter.

use std::collections::BTreeMap;

use batsat::Lit;

use super::minimize::minimize;
use super::solver::Solver;
use crate::graph::Graph;

/// One node's covering problem.
pub(super) struct Choice {
    /// The neighbours worth choosing, in increasing order.
    pub(super) candidates: Vec<usize>,
    /// Sets of positions in `candidates`. An MPR set takes at least one from each.
    needs: Vec<Vec<usize>>,
}

/// Whether a neighbour can replace `node` in every MPR set, because it hears all that `node` hears.
/// Among equals the lowest stays.
pub(super) fn is_dominated(graph: &Graph, node: usize) -> bool {
    let rank = |n| (graph.links(n).len(), std::cmp::Reverse(n));
    let hears = |a, b| a == b || graph.link(a, b).is_some();
    let replaces = |other| graph.neighbors(node).all(|n| hears(other, n));
    let mut neighbors = graph.neighbors(node);
    neighbors.any(|other| rank(other) > rank(node) && replaces(other))
}

impl Choice {
    pub(super) fn new(graph: &Graph, node: usize, dominated: &[bool]) -> Self {
        let mut relays_to: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for relay in graph.neighbors(node).filter(|&relay| !dominated[relay]) {
            let is_strict = |&far: &usize| far != node && graph.link(node, far).is_none();
            for far in graph.neighbors(relay).filter(is_strict) {
                relays_to.entry(far).or_default().push(relay);
            }
        }
        let mut needs = without_supersets(relays_to.into_values().collect());
        let candidates = crate::senders(&needs);
        for relay in needs.iter_mut().flatten() {
            *relay = candidates.partition_point(|candidate| candidate < relay);
        }
        Self { candidates, needs }
    }

    /// A literal for each candidate, with the clauses that make the true ones an MPR set.
    pub(super) fn encode(&self, solver: &mut Solver) -> Vec<Lit> {
        let chosen = solver.variables(self.candidates.len());
        for need in &self.needs {
            solver.require_any(need.iter().map(|&position| chosen[position]));
        }
        chosen
    }

    /// The MPR set in the solution just found.
    pub(super) fn decode(&self, solver: &Solver, chosen: &[Lit]) -> Vec<usize> {
        let both = self.candidates.iter().zip(chosen);
        let relays = both.filter(|&(_, &literal)| solver.is_true(literal));
        relays.map(|(&relay, _)| relay).collect()
    }

    /// An MPR set of minimum size, unless time runs out.
    pub(super) fn smallest(&self, out_of_time: &dyn Fn() -> bool) -> Option<Vec<usize>> {
        let mut solver = Solver::new(out_of_time);
        let chosen = self.encode(&mut solver);
        let mut best = self.candidates.clone();
        let bound = minimize(&mut solver, &chosen, |solver| {
            let set = self.decode(solver, &chosen);
            if set.len() < best.len() {
                best = set;
            }
            best.len()
        });
        (best.len() == bound).then_some(best)
    }
}

/// Whoever meets a need also meets those that contain it.
fn without_supersets(mut needs: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    needs.sort_by_key(Vec::len);
    let mut kept: Vec<Vec<usize>> = Vec::new();
    for need in needs {
        let inside = |small: &Vec<usize>| small.iter().all(|n| need.binary_search(n).is_ok());
        if !kept.iter().any(inside) {
            kept.push(need);
        }
    }
    kept
}
