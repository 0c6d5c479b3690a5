//! `LoopAvoidTime`.

use rustmanet_protocols::olsr::wire::HELLO;
use rustmanet_protocols::olsr::{Command, Config, Olsr};
use rustmanet_protocols::{Observation, Protocol};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

fn report(net: &mut Net, node: usize, destination: usize, gateway: usize) {
    let (destination, gateway) = (ip(destination), ip(gateway));
    let report = Command::ReportLoop {
        destination,
        gateway,
    };
    command(net, node, report);
}

#[test]
fn each_neighbour_that_loops_is_avoided_for_that_destination_and_for_a_while() {
    // Node 1 leads to the nodes 2 and 3, and so does the longer way over the nodes 4 and 5.
    let links = vec![(0, 1), (1, 2), (1, 3), (0, 4), (4, 5), (5, 2), (5, 3)];
    let mut net = long_settled(&Topology { nodes: 6, links }, &plus(), 1);
    let gateways = |net: &Net| [1, 2, 3].map(|to| gateway(net, 0, to));
    let via = |node| Some(ip(node).into());
    report(&mut net, 0, 2, 1);
    assert_eq!(gateways(&net), [via(1), via(4), via(1)]);
    net.run_secs(1);
    report(&mut net, 0, 2, 4);
    assert_eq!(gateways(&net), [via(1), None, via(1)]);
    assert_eq!(net.node(0).routes().len(), 4);
    net.run_for(secs(1.01));
    assert_eq!(gateways(&net), [via(1); 3]);
    assert_eq!(net.counter(0, "loops_avoided"), 2);
}

#[test]
fn the_way_round_is_the_shortest_without_that_neighbour() {
    for seed in 0..5 {
        let topology = Topology::random_connected(20, 0.35, seed);
        let config = Config {
            tc_redundancy: 2,
            ..plus()
        };
        let mut net = long_settled(&topology, &config, seed);
        for to in (1..20).filter(|&to| topology.hops_from(0)[to] > Some(1)) {
            let avoided = net.path(0, ip(to).into()).unwrap()[1];
            report(&mut net, 0, to, avoided);
            let mut rest = topology.clone();
            rest.links.retain(|&(a, b)| a != avoided && b != avoided);
            let mut routes = net.node(0).routes().into_iter();
            let route = routes.find(|route| route.destination.addr() == ip(to));
            let cost = route.map(|route| route.cost as usize);
            assert_eq!(cost, rest.hops_from(0)[to], "node {to} with seed {seed}");
            assert_eq!(gateway(&net, 0, to), route.map(|it| it.next_hop.gateway));
        }
    }
}

#[test]
fn loops_bring_a_hello_but_no_storm_and_fill_no_memory() {
    let mut net = long_settled(&Topology::chain(3), &plus(), 1);
    net.sent.clear();
    for destination in 10..50 {
        report(&mut net, 0, destination, 1);
        net.run_for(secs(0.04));
    }
    assert!((1..=2).contains(&sent(&net, 0, HELLO).len()));
    assert_eq!(net.counter(0, "table_overflows"), 40 - 32);
}

#[test]
fn a_report_changes_nothing_by_default_or_without_that_link() {
    for (config, gateway) in [(Config::default(), 1), (plus(), 2)] {
        let mut net = long_settled(&Topology::chain(3), &config, 1);
        report(&mut net, 0, 2, gateway);
        net.assert_shortest_routes();
        assert_eq!(net.counter(0, "loops_avoided"), 0);
    }
}

#[test]
fn any_link_of_a_recent_tc_serves_backwards_as_a_last_resort() {
    for avoid_time in [0.0, 2.0] {
        let mut net = lone_node(&Config {
            loop_avoid_time: secs(avoid_time),
            tc_interval: secs(5.0),
            ..plus()
        });
        // Node 2 sends no TC, so nothing says that it leads to node 3, or that one to node 4.
        hear(&mut net, 1, &hello(1, &[(SYMMETRIC, &[0, 2])]));
        hear(
            &mut net,
            1,
            &[tc(4, 1, 1, &[3]), tc(3, 1, 1, &[2])].concat(),
        );
        assert_eq!(gateway(&net, 0, 4).is_some(), avoid_time > 0.0);
        net.run_secs(6);
        hear(&mut net, 1, &tc(9, 1, 1, &[8]));
        assert!(gateway(&net, 0, 2).is_some() && gateway(&net, 0, 3).is_none());
    }
}

#[test]
fn asking_for_routes_changes_no_answer_after_the_latest_tc_has_expired() {
    let answers = [false, true].map(|is_asked| {
        let mut net = lone_node(&Config {
            tc_interval: secs(5.0),
            ..plus()
        });
        let lasting = |mut message: Vec<u8>| {
            message[1] = 0x0a; // Valid for 64 s.
            message
        };
        hear(&mut net, 1, &lasting(hello(1, &[(SYMMETRIC, &[0, 2])])));
        hear(&mut net, 1, &lasting(tc(3, 1, 1, &[2])));
        net.run_secs(6);
        hear(&mut net, 1, &tc(9, 1, 1, &[]));
        assert!(!is_asked || gateway(&net, 0, 3).is_none());
        net.run_secs(16);
        gateway(&net, 0, 3)
    });
    assert_eq!(answers[0], answers[1]);
}

#[test]
fn an_observed_loop_does_what_a_reported_one_does() {
    let config = with(|it| it.loop_avoid_time = secs(2.0));
    let [mut reported, mut observed] = [(); 2].map(|()| settled(&diamond(), &config, 1));
    let (now, destination, via) = (observed.now(), ip(3), ip(1));
    let report = Command::ReportLoop {
        destination,
        gateway: via,
    };
    command(&mut reported, 0, report);
    let observation = Observation::Loop {
        destination: destination.into(),
        gateway: via.into(),
    };
    observed.node_mut(0).observe(now, &observation);
    assert_eq!(gateway(&observed, 0, 3), Some(ip(2).into()));
    let state = |node: &Olsr| (node.deadline(), node.routes(), node.counters());
    assert_eq!(state(observed.node(0)), state(reported.node(0)));
}
