use rustmanet_graph::slot::{Metric, Rule};
use rustmanet_graph::{Cost, Graph, Link};

use crate::networks::{self, linked, of_costs, of_pairs};

const METRICS: [Metric; 3] = [Metric::Uniform, Metric::Exact, Metric::Quantized];

fn rank(graph: &Graph, metric: Metric, a: usize, b: usize) -> Option<(Cost, usize)> {
    Some((metric.of(graph.link(a, b)?), a.min(b)))
}

/// Looks for a detour in the graph of the lower links among `a`, `b` and their common neighbours.
fn is_kept(graph: &Graph, metric: Metric, rule: Rule, (a, b): (usize, usize)) -> bool {
    let inside = |c| c == a || c == b || (linked(graph, a, c) && linked(graph, b, c));
    let lower = |&(c, d): &(usize, usize)| {
        inside(c) && inside(d) && rank(graph, metric, c, d) < rank(graph, metric, a, b)
    };
    let detours = of_pairs(graph.nodes().len(), graph.pairs().filter(lower));
    detours.shortest_paths(a)[b].is_none_or(|path| rule == Rule::Triangle && path.hops > 2)
}

#[test]
fn both_rules_follow_their_definition() {
    for seed in 0..100 {
        let graph = networks::any(seed, 12);
        for metric in METRICS {
            for rule in [Rule::Triangle, Rule::Chain] {
                let kept = graph
                    .pairs()
                    .filter(|&link| is_kept(&graph, metric, rule, link));
                assert!(kept.eq(graph.slot_links(metric, rule)), "seed {seed}");
            }
        }
    }
}

#[test]
fn the_overlay_is_connected_and_both_ends_agree() {
    for seed in 0..150 {
        let graph = networks::any(seed, 30);
        for metric in METRICS {
            for rule in [Rule::Triangle, Rule::Chain] {
                let overlay = of_pairs(graph.nodes().len(), graph.slot_links(metric, rule));
                assert!(overlay.is_connected(), "seed {seed}");
                for node in graph.nodes() {
                    let own = graph.cost_view(node).slot_neighbors(metric, rule);
                    assert!(overlay.neighbors(node).eq(own), "seed {seed}");
                }
            }
        }
    }
}

#[test]
fn an_equal_triangle_loses_only_the_link_between_its_highest_ids() {
    let triangle = of_costs(3, &[(0, 1, 4), (0, 2, 4), (1, 2, 4)]);
    for metric in METRICS {
        assert_eq!(
            triangle.slot_links(metric, Rule::Triangle),
            [(0, 1), (0, 2)]
        );
    }
}

#[test]
fn a_chain_removes_a_link_that_no_triangle_does() {
    let chain = [(0, 2, 1), (2, 3, 1), (3, 1, 1)];
    let graph = of_costs(4, &[chain, [(0, 1, 5), (0, 3, 9), (1, 2, 9)]].concat());
    let keeps = |rule| graph.slot_links(Metric::Exact, rule).contains(&(0, 1));
    assert!(keeps(Rule::Triangle) && !keeps(Rule::Chain));
}

#[test]
fn the_quantized_metric_is_the_octave_of_the_cheaper_direction() {
    let link = |cost_out| Link {
        to: (),
        cost_out,
        cost_in: 20,
    };
    let octaves = [1, 2, 3, 4, 15, 16, 999].map(|cost| Metric::Quantized.of(&link(cost)));
    assert_eq!(octaves, [0, 1, 1, 2, 3, 4, 4]);
}
