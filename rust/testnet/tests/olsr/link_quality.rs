//! Link expiry, link-layer feedback and hysteresis (RFC 3626 §7, §13, §14).

use rustmanet_protocols::olsr::wire::HELLO;
use rustmanet_protocols::olsr::{Config, PORT};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

/// The link code in the last Hello of node 0, which has one link at most.
fn link_code(net: &Net) -> Option<u8> {
    sent(net, 0, HELLO).pop()?.1.body.get(4).copied()
}

fn hear_numbered(net: &mut Net, sequence: u16) -> bool {
    let payload = packet(sequence, &hello(1, &[(SYMMETRIC, &[0])]));
    deliver(net, 1, 0.into(), PORT, &payload);
    is_symmetric(net, 0, 1)
}

fn hysteresis() -> Config {
    with(|config| config.link_hysteresis = true)
}

#[test]
fn a_silent_link_is_advertised_as_lost_and_then_removed() {
    let mut net = lone_node(&Config::default());
    assert!(hear_numbered(&mut net, 0));
    for (wait, code) in [(14, Some(SYMMETRIC)), (4, Some(LOST)), (6, None)] {
        net.run_secs(wait);
        assert_eq!(link_code(&net), code);
    }
    assert!(net.node(0).neighbors().is_empty());
}

#[test]
fn feedback_reroutes_at_once_but_only_when_it_is_on() {
    for (feedback, next_hop) in [(false, 1), (true, 2)] {
        let config = with(|config| config.link_layer_feedback = feedback);
        let mut net = settled(&Topology::clique(3), &config, 1);
        fail(&mut net, 0, 1);
        fail(&mut net, 0, 1);
        fail(&mut net, 0, 7);
        assert_eq!(gateway(&net, 0, 1), Some(ip(next_hop).into()));
        assert_eq!(net.counter(0, "link_failures"), u64::from(feedback));
        net.run_secs(3);
        assert_eq!(is_symmetric(&net, 1, 0), !feedback, "the other end is told");
        net.run_secs(10);
        net.assert_shortest_routes();
    }
}

#[test]
fn a_relay_whose_hello_is_overdue_gives_way_to_an_equal_one() {
    let mut net = settled(&diamond(), &Config::default(), 1);
    let relay = if gateway(&net, 0, 3) == Some(ip(1).into()) {
        1
    } else {
        2
    };
    net.set_link(relay, 0, false);
    net.run_for(secs(2.6));
    assert!(is_symmetric(&net, 0, relay));
    assert_eq!(gateway(&net, 0, 3), Some(ip(3 - relay).into()));
}

#[test]
fn hysteresis_keeps_a_link_quiet_until_its_third_packet() {
    let mut net = lone_node(&hysteresis());
    assert!(!hear_numbered(&mut net, 65_535));
    net.run_secs(1);
    assert_eq!(link_code(&net), None);
    assert!(!hear_numbered(&mut net, 0));
    assert!(hear_numbered(&mut net, 1));
}

#[test]
fn hysteresis_never_accepts_a_link_that_loses_every_other_packet() {
    let mut net = lone_node(&hysteresis());
    assert!((0..20).all(|n| !hear_numbered(&mut net, 2 * n)));
}

#[test]
fn hysteresis_rides_out_one_loss_but_not_a_burst() {
    let mut net = lone_node(&hysteresis());
    let states = [0, 1, 2, 3, 5, 6, 10, 11, 12].map(|n| u8::from(hear_numbered(&mut net, n)));
    assert_eq!(states, [0, 0, 1, 1, 1, 1, 0, 0, 1]);
}

#[test]
fn silence_counts_as_loss_but_not_twice() {
    let mut net = lone_node(&hysteresis());
    (0..5).for_each(|sequence| _ = hear_numbered(&mut net, sequence));
    net.run_secs(3);
    assert!(hear_numbered(&mut net, 6));
    net.run_for(secs(3.9));
    assert!(is_symmetric(&net, 0, 1));
    net.run_for(secs(2.1));
    assert!(!is_symmetric(&net, 0, 1));
    assert_eq!(link_code(&net), Some(LOST));
}

#[test]
fn hysteresis_may_come_and_go_in_mid_run() {
    let mut net = lone_node(&hysteresis());
    assert!(!hear_numbered(&mut net, 0));
    configure(&mut net, 0, Config::default());
    assert!(is_symmetric(&net, 0, 1));
    configure(&mut net, 0, hysteresis());
    assert!(hear_numbered(&mut net, 9));
}

#[test]
fn a_network_with_hysteresis_finds_shortest_routes() {
    settled(&Topology::random_connected(25, 0.3, 2), &hysteresis(), 2).assert_shortest_routes();
}
