use std::cmp::Reverse;

use fastrand::Rng;
use rustmanet_graph::{Graph, Neighborhood, WILL_ALWAYS, WILL_DEFAULT, WILL_NEVER};

use crate::networks::{self, covers, linked, times_covered, two_hop};

/// Node 0 of a random graph, with random willingness and MPR_COVERAGE.
pub struct Case {
    graph: Graph,
    willingness: Vec<u8>,
    pub coverage: u32,
    pub view: Neighborhood<usize>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        // Some views need more than one word of bits.
        let graph = networks::any(seed, if seed % 50 == 1 { 150 } else { 24 });
        let mut rng = Rng::with_seed(!seed);
        let levels = [WILL_NEVER, 1, 3, 3, 3, 3, 3, 3, 6, WILL_ALWAYS];
        let willingness: Vec<_> = graph.nodes().map(|_| levels[rng.usize(..10)]).collect();
        let mut neighbors: Vec<_> = graph.neighbors(0).collect();
        rng.shuffle(&mut neighbors);
        let mut view = Neighborhood::new(0);
        for y in neighbors {
            view.add_neighbor(y, willingness[y], graph.neighbors(y));
        }
        Self {
            graph,
            willingness,
            coverage: rng.u32(1..=3),
            view,
        }
    }

    fn willing(&self) -> Vec<usize> {
        let is_willing = |&y: &usize| self.willingness[y] != WILL_NEVER;
        self.graph.neighbors(0).filter(is_willing).collect()
    }

    /// The 2-hop neighbours that lack a relay which they could have.
    fn short(&self, relays: &[usize]) -> Vec<usize> {
        let willing = self.willing();
        let wanted = |z| times_covered(&self.graph, &willing, z).min(self.coverage as usize);
        let is_short = |&z: &usize| times_covered(&self.graph, relays, z) < wanted(z);
        two_hop(&self.graph, 0)
            .into_iter()
            .filter(is_short)
            .collect()
    }

    fn is_needed(&self, relay: usize, relays: &[usize]) -> bool {
        let rest: Vec<_> = relays.iter().copied().filter(|&y| y != relay).collect();
        self.willingness[relay] == WILL_ALWAYS || !self.short(&rest).is_empty()
    }

    pub fn assert_valid_and_lean(&self, relays: &[usize], seed: u64) {
        assert_eq!(self.short(relays), [], "seed {seed}");
        assert!(relays.iter().all(|&y| self.is_needed(y, relays)), "{seed}");
        assert!(relays.iter().all(|y| self.willing().contains(y)), "{seed}");
        for y in self.willing() {
            assert!(self.willingness[y] != WILL_ALWAYS || relays.contains(&y));
        }
        assert!(self.view.is_covered_by(relays));
    }

    /// RFC 3626 §8.3.1 and §16.2, step by step.
    fn by_the_book(&self) -> Vec<usize> {
        let (willing, far) = (self.willing(), two_hop(&self.graph, 0));
        let mut relays = willing.clone();
        relays.retain(|&y| self.is_needed(y, &willing));
        while let short @ [_, ..] = &self.short(&relays)[..] {
            let reach = |y| short.iter().filter(|&&z| linked(&self.graph, y, z)).count();
            let degree = |y| far.iter().filter(|&&z| linked(&self.graph, y, z)).count();
            let useful = willing
                .iter()
                .filter(|y| !relays.contains(y) && reach(**y) > 0);
            let rank = |&&y: &&usize| (self.willingness[y], reach(y), degree(y), Reverse(y));
            relays.push(*useful.max_by_key(rank).unwrap());
        }
        relays.sort_by_key(|&y| (self.willingness[y], Reverse(y)));
        for relay in relays.clone() {
            if !self.is_needed(relay, &relays) {
                relays.retain(|&y| y != relay);
            }
        }
        relays.sort();
        relays
    }
}

#[test]
fn selection_is_the_rfcs_in_any_order_of_neighbours() {
    for seed in 0..600 {
        let case = Case::new(seed);
        let relays = case.view.mprs(case.coverage);
        assert_eq!(relays, case.by_the_book(), "seed {seed}");
        case.assert_valid_and_lean(&relays, seed);
    }
}

#[test]
fn any_set_is_judged_by_its_coverage() {
    for seed in 0..300 {
        let graph = networks::any(seed, 12);
        let mut rng = Rng::with_seed(!seed);
        let relays: Vec<_> = graph.neighbors(0).filter(|_| rng.bool()).collect();
        let verdict = graph.neighborhood(0).is_covered_by(&relays);
        assert_eq!(verdict, covers(&graph, 0, &relays), "seed {seed}");
    }
}

#[test]
fn a_neighbour_on_another_interface_needs_no_relay_but_adds_to_the_degree() {
    let mut view = Neighborhood::new(0);
    view.add_neighbor(1, WILL_DEFAULT, [7]);
    view.add_neighbor(2, WILL_DEFAULT, [7, 8]);
    view.add_neighbor(3, WILL_DEFAULT, [9]);
    view.exclude(8);
    view.exclude(9);
    assert_eq!(view.mprs(1), [2]);
}

#[test]
fn a_lone_node_has_no_relays() {
    assert_eq!(Neighborhood::new(0).mprs(1), []);
}

#[test]
fn preferred_relays_are_valid_and_take_a_lesser_one_only_when_they_must() {
    for seed in 0..600 {
        let case = Case {
            coverage: 1,
            ..Case::new(seed)
        };
        let merit = |y: usize| Rng::with_seed(seed << 10 | y as u64).u8(..3);
        let relays = case.view.preferred_mprs(merit);
        case.assert_valid_and_lean(&relays, seed);
        let rank = |y: usize| (case.willingness[y], merit(y));
        for &relay in relays
            .iter()
            .filter(|&&y| case.willingness[y] != WILL_ALWAYS)
        {
            let mut others = case.willing();
            others.retain(|&y| y != relay && (rank(y) > rank(relay) || relays.contains(&y)));
            assert!(!case.short(&others).is_empty(), "seed {seed}");
        }
    }
}

#[test]
fn relays_that_are_preferred_stay_and_with_no_preference_are_the_rfcs() {
    for seed in 0..300 {
        let view = networks::any(seed, 24).neighborhood(0);
        assert_eq!(view.preferred_mprs(|_| ()), view.mprs(1), "seed {seed}");
        let earlier = view.preferred_mprs(|y| y);
        assert_eq!(view.preferred_mprs(|y| earlier.contains(&y)), earlier);
    }
}
