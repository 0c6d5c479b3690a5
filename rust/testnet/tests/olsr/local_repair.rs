//! `LocalRepair`, and the preset that it is part of.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsr::wire::HELLO;
use rustmanet_protocols::olsr::{Config, Olsr};
use rustmanet_testnet::{Family, Network, Topology};

use crate::scripted::*;
use crate::support::*;

/// Without the parts of the preset that would hide a fault of local repair.
fn repair_alone() -> Config {
    Config {
        link_probing: false,
        quick_join: false,
        loop_avoid_time: secs(0.0),
        tc_interval: secs(20.0),
        tc_min_interval: secs(4.0),
        hold_factor: 3.0,
        ..plus_by_hops()
    }
}

#[test]
fn static_networks_have_shortest_routes_also_through_loss_and_an_outage() {
    for seed in 0..3 {
        let mut net = long_settled(&Topology::random_connected(40, 0.27, seed), &plus(), seed);
        net.assert_shortest_routes();
        for up in [false, true] {
            (0..40).step_by(5).for_each(|node| net.set_up(node, up));
            net.set_loss(0.2);
            net.run_secs(20);
            net.set_loss(0.0);
            net.run_secs(LONG_SETTLE);
            net.assert_shortest_routes();
        }
    }
}

#[test]
fn a_quiet_network_sends_nothing_early() {
    let mut net = long_settled(&Topology::random_connected(30, 0.3, 4), &plus(), 4);
    net.sent.clear();
    net.run_secs(100);
    for node in 0..30 {
        assert!(sent(&net, node, HELLO).len() <= 29 && own_tcs(&net, node).len() <= 6);
    }
}

/// Nodes 2, 3 and 4 form a triangle in the middle of a chain.
fn chain_with_a_detour() -> Topology {
    let links = vec![(0, 1), (1, 2), (2, 3), (2, 4), (4, 3), (3, 5), (5, 6)];
    Topology { nodes: 7, links }
}

#[test]
fn a_link_with_a_detour_is_mended_by_one_hello_and_no_tc() {
    let mut net = long_settled(&chain_with_a_detour(), &plus(), 1);
    net.disconnect(2, 3);
    net.sent.clear();
    fail(&mut net, 2, 3);
    net.run_for(secs(0.11));
    assert_eq!(sent(&net, 2, HELLO).len(), 1);
    assert_eq!(net.path(0, ip(6).into()).unwrap(), [0, 1, 2, 4, 3, 5, 6]);
    let knows = |it: &rustmanet_protocols::olsr::TwoHopNeighbor| {
        (it.neighbor, it.address) == (ip(2), ip(3))
    };
    assert!(!net.node(4).two_hop_neighbors().iter().any(knows));
    net.run_secs(2);
    assert_eq!(own_tcs(&net, 2), []);
}

#[test]
fn a_link_without_a_detour_is_withdrawn_at_once() {
    let mut net = long_settled(&Topology::chain(6), &plus(), 1);
    net.disconnect(4, 5);
    fail(&mut net, 4, 5);
    net.run_secs(6);
    assert_eq!(gateway(&net, 0, 5), None);
}

#[test]
fn a_newcomer_is_advertised_long_before_the_next_periodic_tc() {
    let rare = |local_repair| Config {
        tc_interval: secs(600.0),
        local_repair,
        ..repair_alone()
    };
    for local_repair in [false, true] {
        let mut net = long_settled(&Topology::chain(5), &plus(), 1);
        (0..5).for_each(|node| configure(&mut net, node, rare(local_repair)));
        net.run_secs(30);
        let newcomer = net.add_node(rare(local_repair));
        net.connect(3, newcomer);
        net.run_secs(20);
        assert_eq!(gateway(&net, 0, newcomer).is_some(), local_repair);
    }
}

#[test]
fn newcomers_that_advertise_each_other_are_no_reason_to_keep_quiet() {
    for seed in 0..5 {
        // Each of the pairs 2, 3 and 4, 5 advertises its inner link. Then the pairs meet.
        let links = vec![
            (0, 1),
            (1, 2),
            (2, 3),
            (3, 8),
            (4, 5),
            (4, 9),
            (5, 6),
            (6, 7),
        ];
        let config = Config {
            tc_interval: secs(600.0),
            ..repair_alone()
        };
        let mut net = long_settled(&Topology { nodes: 10, links }, &config, seed);
        net.run_secs(600);
        for (a, b) in [(2, 4), (2, 5), (3, 4), (3, 5)] {
            net.connect(a, b);
        }
        net.run_secs(25);
        let is_advertised = |by: [usize; 2], nodes: [usize; 2]| {
            let told = by.map(|it| advertised(&net, 1, it)).concat();
            ips(&nodes).iter().any(|it| told.contains(it))
        };
        assert!(
            is_advertised([2, 3], [4, 5]) && is_advertised([4, 5], [2, 3]),
            "seed {seed}"
        );
    }
}

#[test]
fn a_false_alarm_is_undone_at_once_but_not_a_second_one() {
    let config = repair_alone();
    let mut net = long_settled(&Topology::chain(2), &config, 1);
    for is_restored in [true, false] {
        fail(&mut net, 0, 1);
        assert!(!is_symmetric(&net, 0, 1));
        net.run_for(secs(0.4));
        let ends = [is_symmetric(&net, 0, 1), is_symmetric(&net, 1, 0)];
        assert_eq!(ends, [is_restored; 2]);
    }
    net.run_secs(25);
    net.assert_shortest_routes();
}

#[test]
fn a_false_alarm_at_both_ends_is_undone_at_once() {
    let mut net = long_settled(&Topology::chain(2), &plus(), 1);
    fail(&mut net, 0, 1);
    fail(&mut net, 1, 0);
    net.run_for(secs(0.5));
    net.assert_shortest_routes();
}

#[test]
fn a_sender_of_tcs_that_has_left_leaves_no_loop_behind() {
    let config = repair_alone();
    for seed in 0..5 {
        let mut net = long_settled(&Topology::random_connected(25, 0.33, seed), &config, seed);
        let busiest = (0..25).max_by_key(|&node| net.node(node).mpr_selectors().len());
        let gone = busiest.unwrap();
        net.stop(gone);
        // Its last TC holds for 60 s.
        net.run_secs(38);
        for node in (0..25).filter(|&node| node != gone) {
            assert_eq!(gateway(&net, node, gone), None, "{node} with seed {seed}");
        }
    }
}

#[test]
fn asking_for_routes_changes_no_later_answer() {
    let run = |is_watched: bool| {
        let topology = Topology::random_connected(20, 0.35, 2);
        let mut net = Network::<Olsr>::build(&topology, &plus(), Family::V4, 2);
        net.set_loss(0.3);
        let mut tables = Vec::new();
        for step in 0..1500 {
            net.run_for(secs(0.1));
            if is_watched || step % 10 == 0 {
                let all = Vec::from_iter((0..20).map(|node| net.node(node).routes()));
                tables.extend((step % 10 == 0).then_some(all));
            }
        }
        tables
    };
    assert!(run(true) == run(false));
}

#[test]
fn a_neighbour_that_keeps_changing_its_mind_causes_no_storm() {
    let mut net = lone_node(&plus());
    net.sent.clear();
    for step in 0..1000 {
        let code = if step % 2 == 0 { SYMMETRIC } else { LOST };
        let payload = packet(step, &hello(1, &[(code, &[0])]));
        deliver(
            &mut net,
            1,
            0.into(),
            rustmanet_protocols::olsr::PORT,
            &payload,
        );
        net.run_for(secs(0.001));
    }
    assert!((5..=11).contains(&sent(&net, 0, HELLO).len()));
}

#[test]
fn a_sender_of_tcs_is_reached_though_the_tc_that_lists_it_is_lost() {
    for local_repair in [false, true] {
        let config = Config {
            local_repair,
            ..repair_alone()
        };
        let links = vec![(0, 1), (1, 2), (2, 6), (3, 4), (4, 5)];
        let mut net = long_settled(&Topology { nodes: 7, links }, &config, 1);
        // Nodes 2 and 3 meet, but node 0 hears no more TCs of node 2.
        net.connect(2, 3);
        let lost = ip(2).octets();
        net.set_filter(move |sent, to| {
            to.node != 0
                || !sent
                    .packet
                    .payload
                    .windows(5)
                    .any(|it| it[..4] == lost && it[4] == 254)
        });
        net.run_secs(38);
        assert_eq!(advertised(&net, 0, 2), ips(&[1, 6]));
        assert_eq!(gateway(&net, 0, 5).is_some(), local_repair);
    }
}

#[test]
fn settings_that_cannot_work_together_are_refused() {
    let refusal = |config| {
        Olsr::new(config, 0, Default::default())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(with(|config| config.reroute = true)),
        "Reroute must be false without LinkLayerFeedback"
    );
    assert_eq!(
        refusal(with(|config| config.loop_delay = secs(1.0))),
        "LoopDelay must be 0 without RouteWaitTime"
    );
}
