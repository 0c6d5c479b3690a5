//! Every connected pair has a shortest, loop-free route.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsr::Config;
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

#[test]
fn also_through_the_outage_of_a_fifth_of_the_interfaces() {
    for (seed, range) in [(1, 0.22), (2, 0.35)] {
        let topology = Topology::random_connected(45, range, seed);
        let mut net = settled(&topology, &Config::default(), seed);
        net.assert_shortest_routes();
        assert_covered(&net);
        for up in [false, true] {
            (0..45).step_by(5).for_each(|node| net.set_up(node, up));
            net.run_secs(SETTLE);
            net.assert_shortest_routes();
        }
    }
}

#[test]
fn one_way_links_are_never_used() {
    let topology = Topology::random_connected(40, 0.27, 3);
    let mut net: Net = Network::build(&topology, &Config::default(), Family::V4, 3);
    let mut rng = fastrand::Rng::with_seed(3);
    let mut one_way = Vec::new();
    while one_way.len() < 60 {
        let (from, to) = (rng.usize(..40), rng.usize(..40));
        let is_linked = topology.links.contains(&(from.min(to), from.max(to)));
        if from != to && !is_linked && !one_way.contains(&(to, from)) {
            net.set_link(from, to, true);
            one_way.push((from, to));
        }
    }
    for _ in 0..SETTLE {
        net.run_secs(1);
        for &(from, to) in &one_way {
            for (node, other) in [(from, to), (to, from)] {
                let routes = net.node(node).routes();
                assert!(routes.iter().all(|it| it.next_hop.gateway != ip(other)));
            }
        }
    }
    net.assert_shortest_routes();
}

#[test]
fn a_link_that_becomes_one_way_is_given_up_at_both_ends() {
    let mut net = settled(&Topology::clique(3), &Config::default(), 4);
    net.set_link(0, 1, false);
    net.run_secs(14);
    assert_eq!(gateway(&net, 0, 1), Some(ip(2).into()));
    assert_eq!(gateway(&net, 1, 0), Some(ip(2).into()));
}

#[test]
fn most_routes_hold_under_loss_and_all_return_after_it() {
    let topology = Topology::random_connected(40, 0.27, 5);
    let mut net = settled(&topology, &Config::default(), 5);
    net.set_loss(0.1);
    net.run_secs(30);
    let pairs = (0..40).flat_map(|a| (0..40).map(move |b| (a, b)));
    let working = pairs.filter(|&(a, b)| net.path(a, ip(b).into()).is_ok());
    assert!(working.count() > 1600 * 9 / 10);
    net.set_loss(0.0);
    net.run_secs(SETTLE);
    net.assert_shortest_routes();
}

#[test]
fn nodes_that_stop_are_forgotten_and_come_back_with_fresh_numbers() {
    let mut net = settled(&Topology::chain(6), &Config::default(), 6);
    net.stop(2);
    net.run_secs(SETTLE);
    net.assert_shortest_routes();
    assert_eq!(advertised(&net, 5, 2), ips(&[]));
    net.start(2, Config::default());
    net.run_secs(SETTLE);
    net.assert_shortest_routes();
}
