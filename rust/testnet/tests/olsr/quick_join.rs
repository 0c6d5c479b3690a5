//! `QuickJoin`.

use std::collections::BTreeSet;

use rustmanet_protocols::olsr::wire::{HELLO, TC};
use rustmanet_protocols::olsr::{Config, Olsr};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

fn joining(quick_join: bool) -> Config {
    Config {
        quick_join,
        ..plus()
    }
}

fn all_have_routes(net: &Net) -> bool {
    let nodes = 0..net.node_count();
    let reaches_all = |a| {
        nodes
            .clone()
            .all(|b| a == b || net.path(a, ip(b).into()).is_ok())
    };
    nodes.clone().all(reaches_all)
}

#[test]
fn two_networks_that_meet_know_each_other_long_before_their_next_tcs() {
    for (quick_join, seed) in (0..10).map(|n| (n % 2 == 0, n / 2)) {
        let mut topology = Topology::chain(24);
        topology.links.retain(|&link| link != (11, 12));
        let mut net = long_settled(&topology, &joining(quick_join), seed);
        net.connect(11, 12);
        net.run_secs(14);
        assert_eq!(all_have_routes(&net), quick_join, "seed {seed}");
    }
}

#[test]
fn a_network_starts_long_before_its_first_periodic_tcs() {
    let started = |quick_join| {
        let has_started = |&seed: &u64| {
            let (topology, config) = (
                Topology::random_connected(25, 0.3, seed),
                joining(quick_join),
            );
            let mut net = Network::<Olsr>::build(&topology, &config, Family::V4, seed);
            net.run_secs(16);
            all_have_routes(&net)
        };
        (0..10).filter(has_started).count()
    };
    assert_eq!(started(true), 10);
    assert!(started(false) <= 2, "{}", started(false));
}

#[test]
fn tcs_that_are_handed_over_are_not_flooded_again() {
    let mut net = long_settled(&Topology::chain(8), &plus(), 1);
    let (joined, newcomer) = (net.now(), net.add_node(plus()));
    net.connect(4, newcomer);
    net.run_secs(3);
    assert_eq!(advertised(&net, newcomer, 1), ips(&[0, 2]));
    net.run_secs(10);
    for node in 0..8 {
        let mut seen = BTreeSet::new();
        let repeats = sent(&net, node, TC).into_iter().filter(|(time, tc)| {
            !seen.insert((tc.header.originator, tc.header.sequence)) && *time > joined
        });
        assert_eq!(repeats.count() > 0, node == 4, "node {node}");
    }
}

#[test]
fn a_link_with_a_detour_and_a_one_way_link_cause_no_stream_of_hellos() {
    let mut net = long_settled(&Topology::chain(6), &plus(), 1);
    net.sent.clear();
    net.connect(0, 2);
    net.set_filter(|sent, to| (sent.node, to.node) != (5, 1));
    net.connect(1, 5);
    net.run_secs(35);
    assert!(is_symmetric(&net, 0, 2) && !is_symmetric(&net, 5, 1));
    let hellos = [0, 2, 5].map(|node| sent(&net, node, HELLO).len());
    assert!(
        hellos[0].max(hellos[1]) <= 10 && hellos[2] <= 11,
        "{hellos:?}"
    );
}
