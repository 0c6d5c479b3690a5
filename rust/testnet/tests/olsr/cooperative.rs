//! The cooperative selection of MPRs.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use rustmanet_protocols::olsr::{Config, MprSelection};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

fn cooperative() -> Config {
    with(|config| config.mpr_selection = MprSelection::Cooperative)
}

fn mpr_sets(net: &Net) -> Vec<Vec<Ipv4Addr>> {
    let nodes = 0..net.node_count();
    nodes.map(|node| net.node(node).mpr_set()).collect()
}

fn senders(net: &Net) -> usize {
    let all: BTreeSet<_> = mpr_sets(net).into_iter().flatten().collect();
    all.len()
}

#[test]
fn it_always_covers_and_settles_on_fewer_senders() {
    let (mut ours, mut plain) = (0, 0);
    for seed in 0..3 {
        let topology = Topology::random_connected(40, 0.35, seed);
        let mut net: Net = Network::build(&topology, &cooperative(), Family::V4, seed);
        net.run_secs(6);
        for _ in 0..20 {
            net.run_secs(3);
            assert_covered(&net);
        }
        let settled_sets = mpr_sets(&net);
        for _ in 0..15 {
            net.run_secs(2);
            assert_eq!(mpr_sets(&net), settled_sets);
        }
        net.assert_shortest_routes();
        ours += senders(&net);
        plain += senders(&settled(&topology, &Config::default(), seed));
    }
    assert!(ours < plain * 9 / 10, "{ours} against {plain}");
}

#[test]
fn it_keeps_routes_shortest_through_an_outage_among_plain_nodes() {
    let topology = Topology::random_connected(40, 0.3, 4);
    let mut net: Net = Network::build(&topology, &cooperative(), Family::V4, 4);
    for node in (0..40).step_by(2) {
        configure(&mut net, node, Config::default());
    }
    for up in [true, false, true] {
        (0..40).step_by(5).for_each(|node| net.set_up(node, up));
        net.run_secs(SETTLE);
        net.assert_shortest_routes();
    }
}

#[test]
fn willingness_comes_before_popularity() {
    let mut net = settled(&diamond(), &cooperative(), 5);
    assert_eq!(net.node(0).mpr_set(), ips(&[1]));
    for (willingness, expected) in [(1, &[2][..]), (7, &[1]), (0, &[2])] {
        let config = Config {
            willingness,
            ..cooperative()
        };
        configure(&mut net, 1, config);
        net.run_secs(3);
        assert_eq!(net.node(0).mpr_set(), ips(expected));
    }
}
