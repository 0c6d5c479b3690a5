//! The fewest TC senders (Yamada, Itokawa, Kitasuka and Aritsugi, §3): an MPR set of minimum size
//! for each node, such that their union is smallest.
//!
//! The paper tries every combination. Here a SAT solver finds each node's minimum size, and then
//! the smallest union.

mod choice;
mod minimize;
mod solver;

use batsat::Lit;

use crate::graph::{Graph, senders};
use choice::{Choice, is_dominated};
use minimize::minimize;
use solver::{Answer, Solver};

/// The best MPR sets that [`fewest_senders`] found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FewestSenders {
    /// Each node's MPRs. They always cover its 2-hop neighbours, and are of minimum size unless
    /// time ran out before that size was known.
    pub mprs: Vec<Vec<usize>>,
    /// Their union.
    pub senders: Vec<usize>,
    /// The optimum has at least this many senders.
    pub bound: usize,
    /// Whether this is proven to be an optimum.
    pub optimal: bool,
}

impl FewestSenders {
    fn new(mprs: Vec<Vec<usize>>, bound: usize, sets_are_minimum: bool) -> Self {
        let senders = senders(&mprs);
        Self {
            optimal: sets_are_minimum && senders.len() == bound,
            mprs,
            senders,
            bound,
        }
    }
}

/// Searches until the optimum is proven or `out_of_time`, which is asked often, says so.
pub fn fewest_senders(graph: &Graph, out_of_time: impl Fn() -> bool) -> FewestSenders {
    let dominated: Vec<_> = graph.nodes().map(|n| is_dominated(graph, n)).collect();
    let mut choices = Vec::new();
    let mut mprs = Vec::new();
    for node in graph.nodes() {
        let choice = Choice::new(graph, node, &dominated);
        let Some(smallest) = choice.smallest(&out_of_time) else {
            break;
        };
        choices.push(choice);
        mprs.push(smallest);
    }
    let largest_set = mprs.iter().map(Vec::len).max().unwrap_or(0);
    if mprs.len() < graph.nodes().len() {
        let rest = graph.nodes().skip(mprs.len());
        mprs.extend(rest.map(|node| graph.neighborhood(node).mprs(1)));
        return FewestSenders::new(mprs, largest_set, false);
    }
    let mut solver = Solver::new(&out_of_time);
    let union = Union::encode(&mut solver, choices, &mprs);
    let bound = minimize(&mut solver, &union.sends, |solver| {
        let found = union.decode_and_thin(solver);
        if senders(&found).len() < senders(&mprs).len() {
            mprs = found;
        }
        senders(&mprs).len()
    });
    FewestSenders::new(mprs, bound.max(largest_set), true)
}

/// The clauses that tie all the nodes' choices to the senders.
struct Union {
    /// For each node, whether it is a sender.
    sends: Vec<Lit>,
    /// For each node, its choice and whether it takes each candidate.
    choices: Vec<(Choice, Vec<Lit>)>,
}

impl Union {
    fn encode(solver: &mut Solver, choices: Vec<Choice>, smallest: &[Vec<usize>]) -> Self {
        let sends = solver.variables(choices.len());
        let encode = |(choice, smallest): (Choice, &Vec<usize>)| {
            let chosen = choice.encode(solver);
            solver.require_at_most(smallest.len(), &chosen);
            for (&relay, &is_chosen) in choice.candidates.iter().zip(&chosen) {
                solver.require_any([!is_chosen, sends[relay]]);
            }
            (choice, chosen)
        };
        let choices = choices.into_iter().zip(smallest).map(encode).collect();
        Self { sends, choices }
    }

    fn decode(&self, solver: &Solver) -> Vec<Vec<usize>> {
        let decode = |(choice, chosen): &(Choice, Vec<Lit>)| choice.decode(solver, chosen);
        self.choices.iter().map(decode).collect()
    }

    /// The solution just found, less each sender that the others can stand in for.
    fn decode_and_thin(&self, solver: &mut Solver) -> Vec<Vec<usize>> {
        let mut mprs = self.decode(solver);
        let mut current = senders(&mprs);
        for sender in current.clone() {
            if solver.is_out_of_time() || !current.contains(&sender) {
                continue;
            }
            let is_silent = |node: &usize| *node == sender || current.binary_search(node).is_err();
            let silent = (0..self.sends.len()).filter(is_silent);
            let silent: Vec<_> = silent.map(|node| self.sends[node]).collect();
            if let Answer::Possible = solver.briefly_without(&silent) {
                mprs = self.decode(solver);
                current = senders(&mprs);
            }
        }
        mprs
    }
}
