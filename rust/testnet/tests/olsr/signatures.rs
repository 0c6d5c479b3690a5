//! The signature exchange in whole networks.

use rustmanet_protocols::olsr::wire::{Packet, TC};
use rustmanet_protocols::olsr::{Config, PORT, SIGNATURE_PORT};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

/// No periodic TC comes within a test, so all is the work of triggers and repairs.
pub fn rare_tcs() -> Config {
    with(|config| (config.signatures, config.tc_interval) = (true, secs(1000.0)))
}

/// Whether every node knows the MPR selectors of every other.
fn databases_agree(net: &Net) -> bool {
    let nodes = 0..net.node_count();
    nodes.clone().all(|originator| {
        let selectors = net.node(originator).mpr_selectors();
        let truth: Vec<_> = selectors.iter().map(|tuple| tuple.address).collect();
        let mut others = nodes.clone().filter(|&node| node != originator);
        others.all(|node| advertised(net, node, originator) == truth)
    })
}

/// The seconds until all routes are shortest, in steps of a quarter.
fn time_to_converge(net: &mut Net) -> f64 {
    let start = net.now();
    while let Some(fault) = net.route_fault() {
        assert!(net.now() - start < secs(60.0), "{fault}");
        net.run_for(secs(0.25));
    }
    (net.now() - start).as_secs_f64()
}

#[test]
fn routes_are_shortest_through_an_outage() {
    let standard_timers = with(|config| config.signatures = true);
    for (seed, config) in [(1, rare_tcs()), (2, rare_tcs()), (3, standard_timers)] {
        let mut net = settled(&Topology::random_connected(40, 0.25, seed), &config, seed);
        net.assert_shortest_routes();
        for up in [false, true] {
            (0..40).step_by(5).for_each(|node| net.set_up(node, up));
            net.run_secs(SETTLE);
            net.assert_shortest_routes();
        }
    }
}

#[test]
fn plain_nodes_see_only_the_rfcs_messages_and_keep_routing() {
    let config = with(|config| (config.signatures, config.tc_interval) = (true, secs(15.0)));
    let topology = Topology::random_connected(30, 0.3, 4);
    let mut net: Net = Network::build(&topology, &config, Family::V4, 4);
    (0..15).for_each(|half| configure(&mut net, 2 * half, Config::default()));
    for up in [true, false, true] {
        (0..30).step_by(5).for_each(|node| net.set_up(node, up));
        net.run_secs(50);
        net.assert_shortest_routes();
    }
    for sent in &net.sent {
        let mut messages = Packet::parse(&sent.packet.payload).unwrap().messages();
        let is_plain = sent.packet.port == PORT;
        assert!(messages.all(|message| (message.header.kind <= 4) == is_plain));
        assert!(is_plain || sent.node % 2 == 1);
    }
}

#[test]
fn a_quiet_network_sends_only_info_signatures() {
    let mut net = settled(&Topology::random_connected(30, 0.3, 5), &rare_tcs(), 5);
    let work = |net: &Net| ["exchanges_started", "tcs_sent"].map(|name| total(net, name));
    let before = (work(&net), total(&net, "infos_sent"));
    net.run_secs(100);
    assert_eq!(work(&net), before.0);
    assert!((300..400).contains(&(total(&net, "infos_sent") - before.1)));
}

#[test]
fn a_joining_node_gets_the_whole_database_about_once() {
    let topology = Topology::random_connected(30, 0.3, 6);
    let mut net = settled(&topology, &rare_tcs(), 6);
    let before = total(&net, "repair_records_sent");
    let joiner = net.add_node(rare_tcs());
    let hops = topology.hops_from(0);
    for node in (0..30).filter(|&node| hops[node] <= Some(1)) {
        net.connect(joiner, node);
    }
    assert!(time_to_converge(&mut net) < 8.0);
    let records = net.counter(joiner, "records_repaired");
    assert!(records > 10 && total(&net, "repair_records_sent") - before < 2 * records);
}

#[test]
fn tc_d_merges_two_networks_faster_than_one_hop_repair() {
    let chains = Topology::from_fn(20, |a, b| b == a + 1 && b != 10);
    let [spread, one_hop] = [true, false].map(|spread_repairs| {
        let config = Config {
            spread_repairs,
            signature_interval: secs(5.0),
            ..rare_tcs()
        };
        let mut net = settled(&chains, &config, 7);
        net.connect(9, 10);
        let seconds = time_to_converge(&mut net);
        assert_eq!(total(&net, "tc_ds_sent") > 0, spread_repairs);
        seconds
    });
    assert!(
        spread < 12.0 && one_hop > 2.0 * spread,
        "{spread}, {one_hop}"
    );
}

#[test]
fn databases_agree_after_heavy_loss_where_plain_ones_do_not() {
    for signatures in [true, false] {
        let config = Config {
            signatures,
            ..rare_tcs()
        };
        let topology = Topology::random_connected(25, 0.3, 8);
        let mut net: Net = Network::build(&topology, &config, Family::V4, 8);
        net.set_loss(0.3);
        net.run_secs(40);
        net.set_loss(0.0);
        net.run_secs(50);
        assert_eq!(databases_agree(&net), signatures);
    }
}

#[test]
fn a_reliable_tc_crosses_a_link_that_drops_every_tc() {
    for reliable_tcs in [true, false] {
        let config = Config {
            reliable_tcs,
            signature_interval: secs(1000.0),
            ..rare_tcs()
        };
        let mut net = settled(&Topology::chain(7), &config, 9);
        net.set_filter(|sent, to| {
            let mut messages = Packet::parse(&sent.packet.payload).unwrap().messages();
            let has_hello = messages.clone().any(|it| it.header.kind == 1);
            has_hello || to.node != 3 || messages.all(|it| it.header.kind != TC)
        });
        net.stop(0);
        net.run_secs(20);
        assert!(advertised(&net, 2, 1).is_empty());
        assert_eq!(advertised(&net, 6, 1).is_empty(), reliable_tcs);
    }
}

#[test]
fn a_node_that_has_left_is_forgotten_on_time_while_others_keep_joining() {
    let config = with(|config| (config.signatures, config.tc_interval) = (true, secs(30.0)));
    let mut net = settled(&Topology::chain(6), &config, 10);
    net.stop(1);
    let mut tuples = net.node(4).topology_set().into_iter();
    let expiry = tuples.find(|it| it.last_hop == ip(1)).unwrap().expiry;
    while net.now() < expiry + secs(40.0) {
        net.stop(5);
        net.run_secs(7);
        net.start(5, config.clone());
        net.run_secs(7);
        assert_eq!(gateway(&net, 4, 1), None);
        let tuples = net.node(5).topology_set().into_iter();
        let of_leaver: Vec<_> = tuples.filter(|it| it.last_hop == ip(1)).collect();
        assert!(
            of_leaver
                .iter()
                .all(|tuple| tuple.expiry <= expiry + secs(0.01))
        );
        assert!(net.now() + secs(10.0) > expiry || !of_leaver.is_empty());
    }
    assert!((2..6).all(|node| advertised(&net, node, 1).is_empty()));
}

#[test]
fn a_node_that_restarts_with_other_neighbours_replaces_its_old_record() {
    for seed in 0..8 {
        let mut net = settled(&Topology::chain(6), &rare_tcs(), seed);
        net.stop(1);
        net.stop(0);
        let newcomer = net.add_node(rare_tcs());
        net.connect(newcomer, 1);
        net.run_secs(SETTLE);
        // Its first TCs leave before any exchange can tell it of the old ones.
        net.set_filter(|sent, _| sent.packet.port == PORT);
        net.start(1, rare_tcs());
        net.run_secs(10);
        net.set_filter(|_, _| true);
        net.run_secs(25);
        net.assert_shortest_routes();
    }
}

/// Two minutes in which links come and go, and a tenth of the packets are lost.
fn churned(config: &Config) -> Net {
    let mut net: Net = Network::build(&Topology::chain(15), config, Family::V4, 12);
    net.set_loss(0.1);
    let mut rng = fastrand::Rng::with_seed(12);
    for _ in 0..120 {
        let (a, b) = (rng.usize(..7), rng.usize(7..15));
        if rng.bool() {
            net.connect(a, b);
        } else {
            net.disconnect(a, b);
        }
        net.run_secs(1);
    }
    net
}

#[test]
fn constant_change_starts_no_more_exchanges_than_the_limit() {
    let net = churned(&Config {
        exchange_interval: secs(30.0),
        ..rare_tcs()
    });
    assert!(total(&net, "exchanges_rate_limited") > 0);
    assert!((0..15).all(|node| net.counter(node, "exchanges_started") <= 4 + 120 / 30));
}

#[test]
fn constant_change_costs_under_twice_the_bytes_of_plain_olsr() {
    let [plain, signed] = [Config::default(), rare_tcs()].map(|config| {
        let packets = churned(&config).sent.into_iter();
        packets
            .map(|it| 28 + it.packet.payload.len())
            .sum::<usize>()
    });
    assert!(signed < 2 * plain, "{signed} against {plain}");
}

#[test]
fn a_small_mtu_and_two_interfaces_are_no_obstacle() {
    let mut net: Net = Network::build(&Topology::chain(12), &rare_tcs(), Family::V4, 13);
    (0..12).for_each(|node| net.change_interface(node, |interface| interface.mtu = 110));
    net.disconnect(5, 6);
    let ends = [5, 6].map(|node| net.add_interface(node, rustmanet_protocols::Medium::Broadcast));
    net.run_secs(SETTLE);
    net.connect(ends[0], ends[1]);
    net.run_secs(20);
    net.assert_shortest_routes();
    let on_radio = net.sent.iter().filter(|it| it.packet.interface == Some(1));
    assert!(
        on_radio
            .clone()
            .all(|it| it.packet.payload.len() <= 110 - 28)
    );
}

#[test]
fn it_may_be_switched_on_and_off_in_mid_run() {
    let mut net = settled(&Topology::chain(4), &Config::default(), 14);
    for signatures in [true, false] {
        let config = with(|config| config.signatures = signatures);
        (0..4).for_each(|node| configure(&mut net, node, config.clone()));
        net.sent.clear();
        net.run_secs(30);
        let is_used = net.sent.iter().any(|it| it.packet.port == SIGNATURE_PORT);
        assert_eq!((is_used, total(&net, "exchanges_started")), (signatures, 0));
    }
}

#[test]
fn corrupt_messages_cause_no_panic_and_queries_no_change() {
    let config = Config {
        reliable_tcs: true,
        info_length: 3,
        dbx_length: 2,
        repair_size: 1,
        ..rare_tcs()
    };
    let run = |watched| crate::determinism::run(&config, 1, watched);
    assert!(run(false) == run(true));
    let mut net: Net = Network::build(&Topology::clique(3), &config, Family::V4, 15);
    net.run_secs(10);
    net.sent = run(false).0;
    net.sent
        .retain(|it| it.packet.port == SIGNATURE_PORT && it.node < 3);
    crate::bad_packets::corrupt(&mut net, 10_000, 15);
    assert!(total(&net, "malformed_packets") > 1_000 && total(&net, "records_repaired") > 10);
}
