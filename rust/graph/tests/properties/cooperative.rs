use fastrand::Rng;
use rustmanet_graph::{Graph, Neighborhood, WILL_DEFAULT, senders};

use crate::mpr::Case;
use crate::networks::{self, covers};

/// Lets the nodes that `moves` names choose at the same moment. Returns whether any changed.
fn round(graph: &Graph, mprs: &mut [Vec<usize>], mut moves: impl FnMut() -> bool) -> bool {
    let before = mprs.to_vec();
    let selectors = |y| before.iter().filter(|set| set.contains(&y)).count() as u32;
    for node in graph.nodes().filter(|_| moves()) {
        mprs[node] = graph.neighborhood(node).cooperative_mprs(1, selectors);
    }
    before != mprs
}

fn settled(graph: &Graph, mut mprs: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let settles = (0..20).any(|_| !round(graph, &mut mprs, || true));
    assert!(settles, "{graph:?}");
    mprs
}

#[test]
fn any_counts_give_a_valid_set() {
    for seed in 0..300 {
        let case = Case::new(seed);
        let selectors = |y| Rng::with_seed(seed * 1000 + y as u64).u32(..4);
        let relays = case.view.cooperative_mprs(case.coverage, selectors);
        case.assert_valid_and_lean(&relays, seed);
    }
}

#[test]
fn selectors_outrank_links_and_willingness_outranks_both() {
    let choice = |willingness, selectors| {
        let mut view = Neighborhood::new(0);
        view.add_neighbor(1, WILL_DEFAULT, [9]);
        view.add_neighbor(2, willingness, [9, 3]);
        view.add_neighbor(3, WILL_DEFAULT, [2]);
        view.cooperative_mprs(1, |y| if y == 1 { selectors } else { 0 })
    };
    assert_eq!(choice(WILL_DEFAULT, 0), [2]);
    assert_eq!(choice(WILL_DEFAULT, 1), [1]);
    assert_eq!(choice(WILL_DEFAULT + 1, 50), [2]);
}

#[test]
fn networks_settle_from_any_start_when_all_choose_at_once() {
    for seed in 0..150 {
        let graph = networks::any(seed, 24);
        let mut rng = Rng::with_seed(!seed);
        let some = |node| graph.neighbors(node).filter(|_| rng.bool()).collect();
        let mut mprs: Vec<_> = graph.nodes().map(some).collect();
        round(&graph, &mut mprs, || rng.bool());
        let mprs = settled(&graph, mprs);
        assert!(graph.nodes().all(|node| covers(&graph, node, &mprs[node])));
    }
}

#[test]
fn dense_networks_need_far_fewer_senders_than_by_the_rfc() {
    let (mut plain, mut cooperative) = (0, 0);
    for seed in 0..10 {
        let graph = networks::disk(50, (1.0, 4.0), &mut Rng::with_seed(seed));
        plain += senders(&graph.mprs(1)).len();
        let mprs = graph.cooperative_mprs(1);
        assert_eq!(mprs, settled(&graph, vec![Vec::new(); 50]));
        cooperative += senders(&mprs).len();
    }
    assert!(cooperative * 10 < plain * 8, "{cooperative} of {plain}");
}
