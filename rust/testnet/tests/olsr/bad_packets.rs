//! Truncated and corrupt packets are counted and dropped, and tables stay bounded.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsr::{Command, Config, PORT};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

#[test]
fn one_bad_message_drops_its_whole_packet() {
    let good = hello(1, &[(SYMMETRIC, &[0])]);
    let mut undersized = tc(9, 0, 0, &[]);
    undersized[3] = 11;
    let mut from_nowhere = tc(9, 0, 0, &[]);
    from_nowhere[4..8].fill(0);
    let bad = [
        undersized,
        from_nowhere,
        vec![2, 0xe7],
        message(1, 1, 1, 0, &[0, 0, 5]),
        message(1, 1, 1, 0, &[0, 0, 5, 8]),
        message(1, 1, 1, 0, &[0, 0, 5, 3, 6, 0, 0, 0]),
        message(1, 1, 1, 0, &[0, 0, 5, 3, 6, 0, 0, 8]),
        message(1, 1, 1, 0, &[0, 0, 5, 3, 6, 0, 0, 5, 1]),
        message(2, 9, 9, 0, &[0; 2]),
        message(2, 9, 9, 0, &[0; 6]),
        message(3, 9, 9, 0, &[0; 5]),
        message(4, 9, 9, 0, &[0; 12]),
    ];
    let mut net = lone_node(&Config::default());
    for (count, message) in (1..).zip(&bad) {
        hear(&mut net, 1, &[&good[..], message].concat());
        assert_eq!(net.counter(0, "malformed_packets"), count, "{message:?}");
    }
    assert!(net.node(0).neighbors().is_empty());
}

#[test]
fn every_truncation_is_counted() {
    let whole = packet(0, &[hello(1, &[(MPR, &[0])]), tc(1, 1, 0, &[0])].concat());
    let mut net = lone_node(&Config::default());
    for length in 0..whole.len() {
        deliver(&mut net, 1, 0.into(), PORT, &whole[..length]);
    }
    hear(&mut net, 1, &[]);
    assert_eq!(net.counter(0, "malformed_packets"), whole.len() as u64 + 1);
    assert!(net.node(0).neighbors().is_empty());
}

/// Gives random nodes corrupt copies of the packets sent so far.
pub fn corrupt(net: &mut Net, rounds: usize, seed: u64) {
    let originals = std::mem::take(&mut net.sent);
    let mut rng = fastrand::Rng::with_seed(seed);
    for round in 0..rounds {
        let original = &originals[rng.usize(..originals.len())].packet;
        let mut payload = original.payload.clone();
        for _ in 0..rng.usize(1..4) {
            let index = rng.usize(..payload.len());
            payload[index] = [0, 255, rng.u8(..), payload[index] ^ 1][rng.usize(..4)];
        }
        let node = rng.usize(..net.node_count());
        net.inject(node, original, &payload);
        if round % 100 == 0 {
            net.node(node).routes();
            net.run_for(secs(0.1));
        }
    }
}

#[test]
fn seeded_corruption_neither_panics_nor_outlasts_the_longest_validity() {
    let config = with(|config| (config.link_hysteresis, config.tc_redundancy) = (true, 1));
    let mut net = settled(&Topology::chain(4), &config, 1);
    net.add_interface(1, rustmanet_protocols::Medium::Wireless);
    let network = "172.16.0.0/12".parse().unwrap();
    command(&mut net, 2, Command::AddAssociation(network));
    net.run_secs(20);
    corrupt(&mut net, 20_000, 1);
    assert!(total(&net, "malformed_packets") > 2_000);
    net.run_secs(4_100);
    net.assert_shortest_routes();
    assert_eq!(net.node(0).routes().len(), 5);
}

#[test]
fn a_full_table_counts_what_it_refuses() {
    let mut net = node_with_neighbors(&Config::default());
    let many: Vec<_> = (100..5100).collect();
    hear(&mut net, 2, &tc(9, 0, 0, &many));
    assert_eq!(advertised(&net, 0, 9).len(), 4096);
    assert_eq!(net.counter(0, "table_overflows"), 5000 - 4096);
}
