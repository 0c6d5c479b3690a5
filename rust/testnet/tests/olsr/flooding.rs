//! The duplicate set and the default forwarding rule (RFC 3626 §3.4).

use rustmanet_protocols::Medium;
use rustmanet_protocols::olsr::{Config, PORT};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

const UNKNOWN: u8 = 200;

fn forwarded(net: &mut Net) -> usize {
    net.run_for(secs(0.5));
    sent(net, 0, UNKNOWN).len()
}

#[test]
fn an_unknown_type_is_forwarded_once_with_only_its_hops_changed() {
    let mut net = node_with_neighbors(&Config::default());
    for _ in 0..2 {
        hear(&mut net, 1, &message(UNKNOWN, 9, 5, 77, b"odd"));
    }
    assert_eq!(forwarded(&mut net), 1);
    let copy = sent(&net, 0, UNKNOWN)[0].1;
    let header = copy.header;
    assert_eq!((header.ttl, header.hop_count, header.sequence), (4, 1, 77));
    assert_eq!((header.originator, header.validity), (ip(9), secs(15.0)));
    assert_eq!(copy.body, b"odd");
    assert_eq!(net.counter(0, "duplicate_messages"), 1);
}

#[test]
fn only_a_selectors_live_message_from_another_originator_is_forwarded() {
    let mut net = node_with_neighbors(&Config::default());
    hear(&mut net, 2, &message(UNKNOWN, 9, 5, 1, &[]));
    hear(&mut net, 3, &message(UNKNOWN, 9, 5, 2, &[]));
    hear(&mut net, 1, &message(UNKNOWN, 9, 1, 3, &[]));
    hear(&mut net, 1, &message(UNKNOWN, 9, 0, 4, &[]));
    hear(&mut net, 1, &message(UNKNOWN, 0, 5, 5, &[]));
    // Its copy from a mere neighbour has used up this message's one chance.
    hear(&mut net, 1, &message(UNKNOWN, 9, 5, 1, &[]));
    assert_eq!(forwarded(&mut net), 0);
    // The copy over a one-way link has not.
    hear(&mut net, 1, &message(UNKNOWN, 9, 5, 2, &[]));
    assert_eq!(forwarded(&mut net), 1);
}

#[test]
fn a_message_gets_one_chance_on_each_interface_and_leaves_on_all() {
    let mut net = node_with_neighbors(&Config::default());
    let second = net.add_interface(0, Medium::Wireless);
    let third = net.add_interface(0, Medium::Wireless);
    let copy = packet(0, &message(UNKNOWN, 9, 5, 1, &[]));
    deliver(&mut net, 2, 0.into(), PORT, &copy);
    deliver(&mut net, 2, second, PORT, &copy);
    deliver(&mut net, 1, second, PORT, &copy);
    assert_eq!(forwarded(&mut net), 0);
    deliver(&mut net, 1, third, PORT, &copy);
    assert_eq!(forwarded(&mut net), 3);
}

#[test]
fn a_duplicate_is_forgotten_after_its_hold_time() {
    let mut net = node_with_neighbors(&with(|config| config.dup_hold_time = secs(4.0)));
    for (wait, copies) in [(0, 1), (3, 1), (1, 2)] {
        net.run_secs(wait);
        hear(&mut net, 1, &message(UNKNOWN, 9, 5, 1, &[]));
        assert_eq!(forwarded(&mut net), copies);
    }
}

#[test]
fn a_long_jitter_lengthens_the_hold_time() {
    let mut net = node_with_neighbors(&with(|config| config.hello_interval = secs(120.0)));
    for _ in 0..2 {
        let selecting = hello(1, &[(MPR, &[0])]);
        hear(
            &mut net,
            1,
            &[selecting, message(UNKNOWN, 9, 5, 1, &[])].concat(),
        );
        net.run_secs(60);
    }
    assert_eq!(forwarded(&mut net), 1);
}

#[test]
fn a_flood_reaches_everyone_through_few_relays() {
    let topology = Topology::random_connected(40, 0.4, 7);
    let mut net = settled(&topology, &Config::default(), 7);
    let mprs = net.node(0).mpr_set();
    for mpr in (0..40).filter(|&node| mprs.contains(&ip(node))) {
        let flood = packet(0, &message(UNKNOWN, 99, 255, 1, &[]));
        deliver(&mut net, 0, mpr.into(), PORT, &flood);
    }
    net.run_secs(5);
    let copies: Vec<_> = (0..40).map(|n| sent(&net, n, UNKNOWN).len()).collect();
    assert!(copies.iter().all(|&count| count <= 1));
    assert!(copies.iter().sum::<usize>() < 20);
    for node in 1..40 {
        let hops = topology.hops_from(node);
        let heard = |other: usize| (other == 0 || copies[other] == 1) && hops[other] == Some(1);
        assert!((0..40).any(heard), "node {node} missed the flood");
    }
}
