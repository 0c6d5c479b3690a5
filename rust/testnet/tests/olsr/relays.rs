//! Neighbours, willingness, coverage and imposed MPRs (RFC 3626 §8, §16).

use rustmanet_protocols::olsr::{Command, Config};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

fn willing(willingness: u32) -> Config {
    with(|config| config.willingness = willingness)
}

#[test]
fn the_most_willing_neighbour_relays_and_is_the_next_hop() {
    let mut net = settled(&diamond(), &Config::default(), 1);
    assert_eq!(net.node(0).mpr_set(), ips(&[1]));
    configure(&mut net, 2, willing(6));
    net.run_secs(10);
    assert_eq!(net.node(0).mpr_set(), ips(&[2]));
    assert_eq!(gateway(&net, 0, 3), Some(ip(2).into()));
    assert_eq!(net.node(0).neighbors()[1].willingness, 6);
    let selectors = net.node(2).mpr_selectors().into_iter();
    assert!(selectors.map(|tuple| tuple.address).eq(ips(&[0, 3])));
}

#[test]
fn a_node_that_is_never_willing_carries_nothing() {
    let mut net = settled(&Topology::chain(4), &Config::default(), 2);
    configure(&mut net, 1, willing(0));
    net.run_secs(SETTLE);
    assert_eq!(net.node(0).mpr_set(), ips(&[]));
    assert_eq!((gateway(&net, 0, 2), gateway(&net, 3, 0)), (None, None));
    assert!(gateway(&net, 3, 1).is_some() && gateway(&net, 1, 3).is_some());
}

#[test]
fn a_node_that_is_always_willing_is_chosen_without_need() {
    let mut net = settled(&Topology::clique(3), &Config::default(), 3);
    assert_eq!(net.node(0).mpr_set(), ips(&[]));
    configure(&mut net, 2, willing(7));
    net.run_secs(3);
    assert_eq!(net.node(0).mpr_set(), ips(&[2]));
}

#[test]
fn coverage_and_redundancy_add_relays_and_keep_routes_shortest() {
    let redundant = with(|config| (config.mpr_coverage, config.tc_redundancy) = (2, 2));
    let net = settled(&diamond(), &redundant, 4);
    assert_eq!(net.node(0).mpr_set(), ips(&[1, 2]));
    settled(&Topology::random_connected(25, 0.3, 4), &redundant, 4).assert_shortest_routes();
}

#[test]
fn an_imposed_set_holds_until_it_is_lifted() {
    let mut net = settled(&diamond(), &Config::default(), 5);
    command(&mut net, 0, Command::ImposeMprs(Some(ips(&[3, 2]))));
    assert_eq!(net.node(0).mpr_set(), ips(&[2]), "node 3 is no neighbour");
    net.run_secs(15);
    assert_eq!(advertised(&net, 3, 2), ips(&[0]));
    command(&mut net, 0, Command::ImposeMprs(None));
    assert_eq!(net.node(0).mpr_set(), ips(&[1]));
}

#[test]
fn two_hop_tuples_follow_the_hellos_of_symmetric_neighbours() {
    let mut net = node_with_neighbors(&Config::default());
    let two_hop = |net: &Net| -> Vec<_> {
        let tuples = net.node(0).two_hop_neighbors();
        tuples.iter().map(|tuple| tuple.address).collect()
    };
    hear(&mut net, 3, &hello(3, &[(SYMMETRIC, &[20])]));
    let links: [(u8, &[usize]); 3] = [(SYMMETRIC, &[0, 10]), (MPR, &[11]), (HEARD, &[12])];
    hear(&mut net, 1, &hello(1, &links));
    assert_eq!(two_hop(&net), ips(&[10, 11]));
    hear(&mut net, 1, &hello(1, &[(LOST, &[10])]));
    assert_eq!(two_hop(&net), ips(&[11]), "a Hello may be partial");
    hear(&mut net, 1, &hello(1, &[(LOST, &[0])]));
    assert_eq!(two_hop(&net), ips(&[]));
    assert!(net.node(0).mpr_selectors().is_empty());
}

#[test]
fn invalid_link_codes_are_skipped() {
    let mut net = lone_node(&Config::default());
    for code in [0b0010, 0b1110, 0b1_0110] {
        hear(&mut net, 1, &hello(1, &[(code, &[0])]));
        assert!(!is_symmetric(&net, 0, 1));
    }
    hear(&mut net, 1, &hello(1, &[(0b0010, &[5]), (HEARD, &[0])]));
    assert!(is_symmetric(&net, 0, 1));
    assert_eq!(net.counter(0, "malformed_packets"), 0);
}
