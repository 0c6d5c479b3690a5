//! The lemmas are those of Cordero, INRIA RR-7329.

use fastrand::Rng;
use rustmanet_graph::{Cost, Graph, Link, PathMprRule, shortest_paths};

use crate::networks::{self, least_costs, linked, of_costs, of_pairs};

/// The links from each node to its MPRs, under random ties: the lemmas hold for any MPR sets.
fn mpr_links(graph: &Graph, seed: u64) -> Vec<(usize, usize)> {
    let of = |x: usize| {
        let tie = |y| Rng::with_seed(seed << 20 | (x << 10 | y) as u64).u32(..);
        let relays = graph.neighborhood(x).cooperative_mprs(1, tie);
        relays.into_iter().map(move |y| (x, y))
    };
    graph.nodes().flat_map(of).collect()
}

fn cost(graph: &Graph, from: usize, to: usize) -> Option<Cost> {
    graph.link(from, to).map(|link| link.cost_out)
}

/// The cost from `from` through `via` to `to`.
fn through(graph: &Graph, from: usize, via: usize, to: usize) -> Option<Cost> {
    Some(cost(graph, from, via)? + cost(graph, via, to)?)
}

/// The costs from `source` over its own links and those from each relay to its selector.
fn costs_over(graph: &Graph, source: usize, relays: &[Vec<usize>]) -> Vec<Option<Cost>> {
    let out = |a: usize| {
        let known = move |link: &&Link<usize>| a == source || relays[link.to].contains(&a);
        graph
            .links(a)
            .iter()
            .filter(known)
            .map(|l| (l.to, l.cost_out))
    };
    let paths = shortest_paths(graph.nodes().len(), source, out);
    paths.iter().map(|path| path.map(|p| p.cost)).collect()
}

#[test]
fn lemmas_1_and_2_mpr_components_are_dense_and_any_nodes_links_join_them() {
    let mut split = 0;
    for seed in 0..300 {
        let graph = networks::any(seed, 14);
        let (nodes, links) = (graph.nodes().len(), mpr_links(&graph, seed));
        let overlay = of_pairs(nodes, links.clone());
        split += usize::from(!overlay.is_connected() && !links.is_empty());
        for x in graph.nodes() {
            let component = overlay.shortest_paths(x);
            let touches = |z| {
                graph
                    .neighbors(z)
                    .chain([z])
                    .any(|y| component[y].is_some())
            };
            assert!(graph.nodes().all(touches), "lemma 1, seed {seed}");
            let own = graph.neighbors(x).map(|y| (x, y));
            let joined = of_pairs(nodes, links.iter().copied().chain(own));
            assert!(joined.is_connected(), "lemma 2, seed {seed}");
        }
    }
    assert!(split > 0, "no case had an MPR graph in pieces");
}

#[test]
fn lemma_3_any_relays_on_local_shortest_paths_keep_all_shortest_paths() {
    for seed in 0..200 {
        let graph = networks::any(seed, 14);
        let best_relay = |z, x| {
            let paths = graph
                .neighbors(x)
                .filter_map(|y| Some((through(&graph, z, y, x)?, y)));
            let (cheapest, relay) = paths.min()?;
            let is_direct = cost(&graph, z, x).is_some_and(|direct| direct <= cheapest);
            (z != x && !is_direct).then_some(relay)
        };
        let relays_of = |x| graph.nodes().filter_map(|z| best_relay(z, x)).collect();
        let relays: Vec<_> = graph.nodes().map(relays_of).collect();
        for (source, least) in least_costs(&graph).into_iter().enumerate() {
            assert_eq!(costs_over(&graph, source, &relays), least, "seed {seed}");
        }
    }
}

#[test]
fn lemma_4_the_correction_keeps_all_shortest_paths_and_the_rfc_does_not() {
    let mut rfc_failures = 0;
    for seed in 0..400 {
        let graph = networks::any(seed, 20);
        let corrected = graph.path_mprs(PathMprRule::Corrected);
        let rfc = graph.path_mprs(PathMprRule::Rfc);
        for (source, least) in least_costs(&graph).into_iter().enumerate() {
            assert_eq!(costs_over(&graph, source, &corrected), least, "seed {seed}");
            let advertised = graph.advertised_paths(source, &corrected).into_iter();
            assert!(
                advertised
                    .map(|path| path.map(|p| p.cost))
                    .eq(least.clone())
            );
            rfc_failures += usize::from(costs_over(&graph, source, &rfc) != least);
        }
    }
    assert!(rfc_failures > 0);
}

#[test]
fn no_preference_among_path_mprs_costs_a_shortest_path() {
    for seed in 0..200 {
        let graph = networks::any(seed, 20);
        let merit = |y: usize| Rng::with_seed(seed << 10 | y as u64).u8(..3);
        let of = |x| (graph.cost_view(x)).preferred_path_mprs(PathMprRule::Corrected, |_| 3, merit);
        let relays: Vec<_> = graph.nodes().map(of).collect();
        for (source, least) in least_costs(&graph).into_iter().enumerate() {
            assert_eq!(costs_over(&graph, source, &relays), least, "seed {seed}");
        }
    }
}

#[test]
fn with_unit_costs_both_rules_give_the_mprs() {
    for seed in 0..100 {
        let graph = networks::any(seed, 20);
        let graph = of_pairs(graph.nodes().len(), graph.pairs());
        assert_eq!(graph.path_mprs(PathMprRule::Corrected), graph.mprs(1));
        assert_eq!(graph.path_mprs(PathMprRule::Rfc), graph.mprs(1));
    }
}

#[test]
fn the_rfc_covers_over_a_dear_link() {
    // Node 2 reaches both 3 and 4, but the cheap way from 3 is through 1.
    let graph = of_costs(5, &[(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 5), (2, 4, 1)]);
    assert_eq!(graph.cost_view(0).path_mprs(PathMprRule::Rfc), [2]);
    assert_eq!(graph.cost_view(0).path_mprs(PathMprRule::Corrected), [1, 2]);
}

#[test]
fn only_costs_towards_the_computing_node_count() {
    let link = |to, cost_out, cost_in| Link {
        to,
        cost_out,
        cost_in,
    };
    let sides = [(0, link(1, 1, 9)), (0, link(2, 9, 1))];
    let graph = Graph::new(
        4,
        sides.into_iter().chain([1, 2].map(|y| (y, link(3, 1, 1)))),
    );
    assert!(!linked(&graph, 0, 3));
    assert_eq!(graph.cost_view(0).path_mprs(PathMprRule::Corrected), [2]);
    assert_eq!(graph.cost_view(3).path_mprs(PathMprRule::Corrected), [1]);
}

#[test]
fn the_rfc_can_leave_a_connected_network_without_routes() {
    // 0 and 1 shun their dear link for the way through 2 and 3, which cover by that very link.
    let graph = of_costs(5, &[(0, 1, 8), (0, 2, 3), (1, 3, 3), (1, 4, 4), (2, 3, 1)]);
    let route = |rule| graph.advertised_paths(4, &graph.path_mprs(rule))[0].map(|p| p.cost);
    assert_eq!(route(PathMprRule::Rfc), None);
    assert_eq!(route(PathMprRule::Corrected), Some(11));
}

#[test]
fn willingness_decides_only_among_equal_paths() {
    let choice = |cost| {
        let graph = of_costs(4, &[(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, cost)]);
        let willingness = |y| if y == 2 { 7 } else { 0 };
        let view = graph.cost_view(0);
        view.willing_path_mprs(PathMprRule::Corrected, willingness)
    };
    assert_eq!([choice(1), choice(2)], [[2], [1]]);
}
