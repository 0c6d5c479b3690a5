//! `LinkProbing`.

use rustmanet_protocols::olsr::Config;
use rustmanet_protocols::olsr::wire::HELLO;
use rustmanet_testnet::Topology;

use crate::support::*;

#[test]
fn a_restored_link_is_spared_three_failures_and_never_blocked() {
    let alone = with(|config| (config.link_layer_feedback, config.link_probing) = (true, true));
    for config in [plus_by_hops(), alone] {
        let mut net = long_settled(&Topology::chain(2), &config, 1);
        fail(&mut net, 0, 1);
        for round in 0..5 {
            assert!(!is_symmetric(&net, 0, 1), "round {round}");
            net.run_for(secs(0.4));
            for _ in 0..4 {
                assert!(is_symmetric(&net, 0, 1), "round {round}");
                fail(&mut net, 0, 1);
            }
        }
        assert_eq!(net.counter(0, "link_failures"), 6);
    }
}

#[test]
fn a_link_that_has_long_been_sound_breaks_at_its_first_failure() {
    let mut net = long_settled(&Topology::chain(2), &plus(), 1);
    for _ in 0..2 {
        fail(&mut net, 0, 1);
        assert!(!is_symmetric(&net, 0, 1));
        net.run_secs(10);
        assert!(is_symmetric(&net, 0, 1));
    }
}

#[test]
fn a_link_without_a_detour_is_asked_again_if_the_first_hello_is_lost() {
    let restored = |link_probing| {
        let config = Config {
            link_probing,
            ..plus()
        };
        let is_restored = |&seed: &u64| {
            let mut net = long_settled(&Topology::chain(2), &config, seed);
            net.set_loss(1.0);
            fail(&mut net, 0, 1);
            net.run_for(secs(0.15));
            net.set_loss(0.0);
            net.run_for(secs(0.7));
            is_symmetric(&net, 0, 1)
        };
        (0..10).filter(is_restored).count()
    };
    assert_eq!(restored(true), 10);
    // Only the neighbour's periodic Hello can do it then.
    assert!(restored(false) < 6);
}

#[test]
fn probes_stop_soon_and_a_link_with_a_detour_gets_only_one() {
    let triangle = vec![(0, 1), (0, 2), (1, 2)];
    for (links, hellos) in [(vec![(0, 1), (0, 2)], 3..=5), (triangle, 1..=1)] {
        let mut net = long_settled(&Topology { nodes: 3, links }, &plus(), 1);
        net.disconnect(0, 1);
        net.sent.clear();
        fail(&mut net, 0, 1);
        net.run_secs(3);
        assert!(hellos.contains(&sent(&net, 0, HELLO).len()));
        net.run_secs(10);
        net.sent.clear();
        net.run_secs(35);
        assert!(sent(&net, 0, HELLO).len() <= 10);
    }
}
