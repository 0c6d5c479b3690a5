use std::cell::Cell;
use std::collections::BTreeSet;

use fastrand::Rng;
use rustmanet_graph::{Graph, fewest_senders, senders};

use crate::networks::{self, covers, of_pairs};

/// All MPR sets of minimum size, as bit masks: the paper's candidates.
fn candidates(graph: &Graph, node: usize) -> Vec<u32> {
    let subsets = graph.neighbors(node).fold(vec![0_u32], |sets, y| {
        sets.iter().flat_map(|&set| [set, set | 1 << y]).collect()
    });
    let members = |set: u32| graph.nodes().filter(|y| set >> y & 1 == 1).collect();
    let is_valid = |&set: &u32| covers(graph, node, &members(set) as &Vec<_>);
    let mut valid: Vec<_> = subsets.into_iter().filter(is_valid).collect();
    let least = valid.iter().map(|set| set.count_ones()).min();
    valid.retain(|set| Some(set.count_ones()) == least);
    valid
}

#[test]
fn the_optimum_is_that_of_exhaustive_search() {
    for seed in 0..300 {
        let graph = networks::any(seed, 13);
        let found = fewest_senders(&graph, || false);
        let mut unions = BTreeSet::from([0]);
        for node in graph.nodes() {
            let sets = candidates(&graph, node);
            let chosen = found.mprs[node].iter().map(|y| 1 << y).sum();
            assert!(sets.contains(&chosen), "seed {seed}");
            let grow = |union: u32| sets.iter().map(move |set| union | set);
            unions = unions.into_iter().flat_map(grow).collect();
        }
        let fewest = unions.iter().map(|union| union.count_ones() as usize).min();
        assert_eq!(Some(found.senders.len()), fewest, "seed {seed}");
        assert_eq!(found.senders, senders(&found.mprs));
        assert!(found.optimal && Some(found.bound) == fewest);
    }
}

#[test]
fn the_papers_figure_1_needs_two_senders() {
    let graph = Graph::from_fn(8, |a, b| (b / 2 - a / 2 <= 1).then_some(1));
    assert_eq!(fewest_senders(&graph, || false).senders.len(), 2);
}

#[test]
fn networks_without_relays_have_no_senders() {
    for graph in [
        of_pairs(0, []),
        of_pairs(3, []),
        of_pairs(4, [(0, 1), (2, 3)]),
    ] {
        let found = fewest_senders(&graph, || false);
        assert!(found.optimal && found.senders.is_empty());
    }
}

#[test]
fn whenever_time_runs_out_the_sets_cover_and_the_bound_holds() {
    let graph = networks::disk(40, (2.0, 3.0), &mut Rng::with_seed(1));
    let within = |limit: u32| {
        let asked = Cell::new(0);
        let found = fewest_senders(&graph, || asked.replace(asked.get() + 1) >= limit);
        (found, asked.get())
    };
    let (optimum, needed) = within(u32::MAX);
    let mut bounds = BTreeSet::new();
    for limit in (0..needed).step_by(needed as usize / 40) {
        let (found, _) = within(limit);
        assert!(graph.nodes().all(|n| covers(&graph, n, &found.mprs[n])));
        assert!(found.bound <= optimum.senders.len().min(found.senders.len()));
        assert!(!found.optimal || found.senders.len() == optimum.senders.len());
        bounds.insert(found.bound);
    }
    assert!(!within(0).0.optimal && bounds.len() > 3, "{bounds:?}");
}

#[test]
fn cooperation_comes_within_a_tenth_of_the_optimum_in_the_papers_scenario() {
    for nodes in [30, 70] {
        let (mut cooperative, mut optimum) = (0, 0);
        for seed in 0..10 {
            let graph = networks::disk(nodes, (1.0, 4.0), &mut Rng::with_seed(seed));
            optimum += fewest_senders(&graph, || false).bound;
            cooperative += senders(&graph.cooperative_mprs(1)).len();
        }
        assert!(cooperative * 10 <= optimum * 11, "{cooperative} {optimum}");
    }
}
