//! Members that join late, leave, die or restart, and interfaces that change.

use rustmanet_protocols::Medium;
use rustmanet_protocols::otc::wire::Body;
use rustmanet_protocols::otc::{Command, Config};
use rustmanet_testnet::Topology;

use crate::support::*;

fn is_listed(net: &Net, node: usize) -> bool {
    (members(net).into_iter()).any(|other| peer(net, other, node).is_some())
}

/// A settled overlay in which node 0 has both kinds of candidate.
fn settled(config: &Config) -> Net {
    let mut net = scattered(config, 1);
    net.run_secs(25);
    let peers = net.node(0).peers();
    assert!(peers[0].distance == 1 && peers[peers.len() - 1].distance > 1);
    net
}

#[test]
fn late_members_are_taken_in() {
    let config = with_k(5);
    let mut net = settled(&config);
    [1, 7, 13].into_iter().for_each(|node| join(&mut net, node));
    net.run_secs(10);
    assert!(net.node(7).peers().len() >= 5);
    net.run_secs(SETTLE);
    assert_exact(&net, &config);
}

#[test]
fn a_member_that_leaves_is_dropped_at_once_and_still_relays() {
    let config = Config::default();
    let mut net = settled(&config);
    command(&mut net, 0, Command::Leave).unwrap();
    net.run_secs(1);
    assert!(!is_listed(&net, 0));
    net.sent.clear();
    net.run_secs(SETTLE);
    assert_exact(&net, &config);
    let own: Vec<_> = net
        .sent
        .iter()
        .filter(|sent| sent.node == 0)
        .map(body)
        .collect();
    assert!(!own.is_empty() && own.iter().all(|body| matches!(body, Body::Request { .. })));
}

#[test]
fn a_lost_farewell_is_repeated_to_whoever_advertises() {
    let mut net = far_pair(1);
    net.run_secs(20);
    net.set_loss(1.0);
    command(&mut net, 0, Command::Leave).unwrap();
    net.set_loss(0.0);
    net.run_secs(10);
    assert!(!is_listed(&net, 0));
    assert_eq!(net.counter(3, "candidates_expired"), 0);
}

#[test]
fn a_dead_member_expires_at_both_kinds_of_end() {
    let config = Config::default();
    let mut net = settled(&config);
    net.stop(0);
    net.run_secs(25);
    assert!(!is_listed(&net, 0));
    net.run_secs(SETTLE);
    assert_exact(&net, &config);

    for dead in [0, 3] {
        let mut net = far_pair(1);
        net.run_secs(20);
        net.stop(dead);
        net.run_secs(25);
        assert!(!is_listed(&net, dead));
    }
}

#[test]
fn a_member_that_restarts_before_it_is_missed_gets_its_links_back() {
    let config = Config::default();
    let mut net = settled(&config);
    net.start(0, config.clone());
    join(&mut net, 0);
    net.run_secs(20);
    assert_exact(&net, &config);
}

#[test]
fn a_member_survives_the_loss_of_its_interface() {
    let config = Config::default();
    let mut net = settled(&config);
    net.set_up(0, false);
    assert_eq!(net.node(0).peers(), []);
    net.run_secs(20);
    net.set_up(0, true);
    net.run_secs(SETTLE);
    assert_exact(&net, &config);
}

#[test]
fn a_relay_passes_requests_between_its_interfaces_unless_excluded() {
    for excluded in [false, true] {
        let mut net = start(
            &Topology::from_fn(3, |a, b| (a, b) == (0, 1)),
            &[0, 2],
            &with_k(1),
            1,
        );
        let wire = net.add_interface(1, Medium::Broadcast);
        net.connect(wire, 2);
        net.change_interface(wire, |interface| interface.excluded = excluded);
        net.run_secs(10);
        assert_eq!(
            peer(&net, 0, 2).map(|peer| peer.distance),
            (!excluded).then_some(2)
        );
    }
}
