//! In a static network without loss, the protocol finds the overlay that the rules give.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config as Cases, RngSeed};
use rustmanet_protocols::Input;
use rustmanet_protocols::otc::wire::Body;
use rustmanet_protocols::otc::{Config, Event};
use rustmanet_testnet::Topology;

use crate::support::*;

proptest! {
    #![proptest_config(Cases {
        cases: 40,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Cases::default()
    })]

    #[test]
    fn any_overlay_settles_exactly_and_stays(
        nodes in 8..32usize,
        percent in 10..=90u32,
        k in 1..=9u32,
        alpha in 1.0..=2.0,
        seed: u64,
    ) {
        let mut config = with_k(k);
        config.alpha = alpha;
        let mut rng = fastrand::Rng::with_seed(seed);
        let members: Vec<_> = (0..nodes).filter(|_| rng.u32(..100) < percent).collect();
        let topology = Topology::random_connected(nodes, 1.4 / (nodes as f64).sqrt(), seed);
        let mut net = start(&topology, &members, &config, seed);
        net.run_secs(SETTLE);
        assert_exact(&net, &config);
        net.events.clear();
        net.run_secs(20);
        prop_assert_eq!(net.events, []);
    }
}

#[test]
fn members_that_start_together_settle_within_thirty_seconds() {
    for seed in 0..5 {
        let mut net = scattered(&Config::default(), seed);
        net.run_secs(30);
        assert_exact(&net, &Config::default());
    }
}

#[test]
fn the_overlay_follows_changes_of_the_links() {
    let config = with_k(5);
    let mut net = scattered(&config, 1);
    for round in 0..4 {
        net.run_secs(10);
        for (a, b) in net.topology().links {
            net.disconnect(a, b);
        }
        for (a, b) in Topology::random_connected(24, 0.28, 100 + round).links {
            net.connect(a, b);
        }
        net.run_secs(SETTLE);
        assert_exact(&net, &config);
    }
}

#[test]
fn the_events_add_up_to_the_neighbours() {
    let mut net = scattered(&Config::default(), 2);
    net.set_loss(0.3);
    net.run_secs(60);
    let mut told = BTreeMap::new();
    for (_, node, event) in &net.events {
        let &Event::Neighbor {
            address,
            before,
            after,
        } = event
        else {
            panic!("nobody sent a payload");
        };
        assert_ne!(before, after);
        assert_eq!(told.insert((*node, address), after).flatten(), before);
    }
    for node in members(&net) {
        for other in members(&net) {
            let actual = peer(&net, node, other).filter(|peer| peer.selected);
            let last = told.get(&(node, id(&net, other))).copied().flatten();
            assert_eq!(last, actual.map(|peer| peer.distance));
        }
    }
}

#[test]
fn the_monitoring_end_only_answers_probes() {
    let mut net = far_pair(1);
    net.run_secs(20);
    net.sent.clear();
    net.run_secs(100);
    let monitor = if peer(&net, 0, 3).unwrap().monitored {
        0
    } else {
        3
    };
    let count = |node, only_probes: bool| {
        let bodies = net.sent.iter().filter(|sent| sent.node == node).map(body);
        let counts = |b: &Body<'_>| matches!(b, Body::Advertise(a) if a.probe || !only_probes);
        bodies.filter(counts).count()
    };
    assert!((20..=27).contains(&count(3 - monitor, false)));
    assert!((6..=9).contains(&count(monitor, false)));
    assert_eq!(count(monitor, false), count(3 - monitor, true));
}

#[test]
fn of_two_monitors_the_lower_identifier_goes_on() {
    let mut ties = 0;
    for seed in 0..60 {
        let mut config = with_k(1);
        config.ring_interval /= 20;
        let mut net = start(&Topology::chain(4), &[0, 3], &config, seed);
        net.run_secs(10);
        let claims = |node| {
            let mut bodies = net.sent.iter().filter(|sent| sent.node == node).map(body);
            bodies.any(|body| matches!(body, Body::Advertise(a) if a.monitoring))
        };
        if claims(0) && claims(3) {
            ties += 1;
            assert!(peer(&net, 0, 3).unwrap().monitored, "seed {seed}");
        }
        assert_exact(&net, &config);
    }
    assert!(ties > 0);
}

#[test]
fn a_new_distance_reaches_both_ends_in_one_interval() {
    let mut net = far_pair(2);
    net.run_secs(20);
    net.connect(0, 2);
    net.run_secs(5);
    assert_eq!(peer(&net, 0, 3).unwrap().distance, 2);
    assert_eq!(peer(&net, 3, 0).unwrap().distance, 2);
}

#[test]
fn the_ends_of_a_one_way_link_use_the_way_around_it() {
    let config = with_k(1);
    let mut net = far_pair(3);
    net.set_link(0, 3, true);
    net.run_secs(30);
    assert_exact(&net, &config);
}

#[test]
fn k_and_alpha_may_change_in_mid_run() {
    let mut net = scattered(&with_k(8), 3);
    for (k, alpha) in [(3, 2.0), (7, 1.0)] {
        net.run_secs(20);
        let mut config = with_k(k);
        config.alpha = alpha;
        for node in 0..net.node_count() {
            net.input(node, Input::Configure(config.clone())).unwrap();
        }
        net.run_secs(SETTLE);
        assert_exact(&net, &config);
    }
    let refusal = net.input(0, Input::Configure(with_k(0))).unwrap_err();
    assert_eq!(refusal.to_string(), "K must be between 1 and 64");
}

#[test]
fn a_run_depends_on_its_seed_alone() {
    let run = |seed| {
        let mut net = start(&Topology::chain(9), &[0, 2, 3, 8], &Config::default(), seed);
        net.run_secs(20);
        net.sent
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}
