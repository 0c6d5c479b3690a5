use rustmanet_graph::{Cost, Graph};

use crate::networks::{self, least_costs, of_costs};

#[test]
fn paths_have_least_cost_and_follow_links() {
    for seed in 0..200 {
        let graph = networks::any(seed, 16);
        for (source, least) in least_costs(&graph).into_iter().enumerate() {
            let paths: Vec<_> = graph.shortest_paths(source).into_iter().flatten().collect();
            for node in graph.nodes().filter(|&node| node != source) {
                let (path, before) = (paths[node], paths[paths[node].parent]);
                let last = graph.link(path.parent, node).unwrap();
                assert_eq!(Some(path.cost), least[node], "seed {seed}");
                assert_eq!(path.cost, before.cost + last.cost_out);
                assert_eq!(path.hops, before.hops + 1);
                let first_hop = if path.hops == 1 {
                    node
                } else {
                    before.first_hop
                };
                assert_eq!(path.first_hop, first_hop);
            }
        }
    }
}

#[test]
fn ties_go_to_fewer_hops_then_the_lower_first_hop() {
    let square = [(0, 2, 1), (2, 3, 3), (0, 1, 3), (1, 3, 1)];
    let first_hop = |graph: Graph| graph.shortest_paths(0)[3].unwrap().first_hop;
    assert_eq!(first_hop(of_costs(4, &square)), 1);
    assert_eq!(
        first_hop(of_costs(4, &[&square[..], &[(0, 3, 4)]].concat())),
        3
    );
}

#[test]
fn huge_costs_saturate_and_islands_have_no_path() {
    let paths = of_costs(4, &[(0, 1, Cost::MAX), (1, 2, 5)]).shortest_paths(0);
    assert_eq!(paths[2].unwrap().cost, Cost::MAX);
    assert_eq!(paths[3], None);
}
