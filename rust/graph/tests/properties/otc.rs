use std::collections::BTreeSet;

use fastrand::Rng;
use rustmanet_graph::Graph;
use rustmanet_graph::otc::{Candidate, Overlay, selects};

use crate::networks::{self, least_costs, of_pairs};

/// A sparse network, some of its nodes, and a K.
fn case(seed: u64) -> (Graph, Vec<usize>, usize) {
    let mut rng = Rng::with_seed(seed);
    let shape = networks::any(seed & !1, 30);
    let graph = of_pairs(shape.nodes().len(), shape.pairs());
    let percent = rng.u32(10..=90);
    let members = graph.nodes().filter(|_| rng.u32(..100) < percent).collect();
    (graph, members, rng.usize(1..=9))
}

/// The steps of §3.1, word for word. Gives the candidate links and the overlay links.
fn by_definition(
    (graph, members, k): &(Graph, Vec<usize>, usize),
    alpha: f64,
) -> [BTreeSet<(usize, usize)>; 2] {
    let costs = least_costs(graph);
    let d = |a: usize, b: usize| costs[a][b].unwrap();
    let is_before = |u, w, v| w != u && (d(u, w), w) < (d(u, v), v);
    let wants = |u, v| d(u, v) == 1 || members.iter().filter(|&&w| is_before(u, w, v)).count() < *k;
    let lists = |u, v| u != v && (wants(u, v) || wants(v, u));
    let before = |u, v| {
        let all = members.iter().copied();
        all.filter(move |&w| lists(u, w) && is_before(u, w, v))
    };
    let stays = |&(u, v): &(usize, usize)| {
        let is_short = |w| (d(u, w) + d(w, v)) as f64 <= alpha * d(u, v) as f64;
        let pruned = before(u, v).any(|w| before(v, u).any(|x| x == w) && is_short(w));
        d(u, v) == 1 || before(u, v).count() < 3 || before(v, u).count() < 3 || !pruned
    };
    let pairs = (members.iter()).flat_map(|&u| members.iter().map(move |&v| (u, v)));
    let candidates: BTreeSet<_> = pairs.filter(|&(u, v)| lists(u, v)).collect();
    let links = candidates.iter().copied().filter(stays).collect();
    [candidates, links]
}

#[test]
fn the_overlay_follows_the_definition() {
    let mut pruned = 0;
    for seed in 0..150 {
        let case = case(seed);
        let alpha = [1.0, 1.5, 2.0][seed as usize % 3];
        let overlay = Overlay::new(&case.0, &case.1, case.2);
        let mut found = [BTreeSet::new(), BTreeSet::new()];
        for u in case.0.nodes() {
            found[0].extend(overlay.candidates(u).iter().map(|v| (u, v.id)));
            found[1].extend(overlay.neighbors(u, alpha).map(|v| (u, v.id)));
        }
        assert_eq!(found, by_definition(&case, alpha), "seed {seed}");
        pruned += found[0].len() - found[1].len();
    }
    assert!(pruned > 500, "only {pruned} links were pruned");
}

#[test]
fn pruning_never_separates_two_members() {
    for seed in 0..300 {
        let (graph, members, k) = case(seed);
        let overlay = &Overlay::new(&graph, &members, k);
        for alpha in [1.0, 1.5, 2.0] {
            let kept = |u| overlay.neighbors(u, alpha).map(move |v| (u, v.id));
            let pruned = of_pairs(graph.nodes().len(), graph.nodes().flat_map(kept));
            for &u in &members {
                let paths = pruned.shortest_paths(u);
                let reaches = |v: usize| paths[v].is_some();
                assert!(
                    overlay.candidates(u).iter().all(|v| reaches(v.id)),
                    "seed {seed}"
                );
                assert_eq!(
                    overlay.is_connected(alpha),
                    members.iter().all(|&v| reaches(v))
                );
            }
        }
    }
}

#[test]
fn a_detour_of_exactly_alpha_times_the_link_prunes_it() {
    let list = |entries: [(u32, char); 3]| entries.map(|(distance, id)| Candidate { distance, id });
    let of_u = list([(1, 'a'), (1, 'b'), (14, 'w')]);
    let of_v = list([(1, 'c'), (1, 'd'), (15, 'w')]);
    // As floating-point numbers, 1.16 x 25 is less than 29.
    assert!(!selects(('u', &of_u), ('v', &of_v), 25, 1.16));
    assert!(selects(('u', &of_u), ('v', &of_v), 25, 1.15));
    assert!(selects(('u', &of_u[1..]), ('v', &of_v), 25, 2.0));
}
