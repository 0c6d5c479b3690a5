//! Networks of 40 routers end with identical databases and shortest routes, whatever befalls them.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{Config, Variant};
use rustmanet_testnet::{Family, Topology};

use crate::peer::HELLO;
use crate::support::*;

const NODES: usize = 40;

fn network(config: &Config, family: Family, seed: u64) -> Net {
    let topology = Topology::random_connected(NODES, 0.27, seed);
    Net::build(&topology, config, family, seed)
}

fn settle(net: &mut Net) {
    net.run_secs(60);
    assert_converged(net);
    assert_quiet(net, 15);
}

#[test]
fn through_a_partition_an_outage_and_a_restart() {
    for_each_kind(|config, family, seed| {
        let mut net = network(&config, family, seed);
        settle(&mut net);
        let database = net.node(0).database(net.now());
        let of_area = database.iter().filter(|lsa| lsa.interface.is_none());
        assert_eq!(of_area.count(), 2 * NODES);

        let hops = net.topology().hops_from(0);
        let mut cut = net.topology().links;
        cut.retain(|&(a, b)| (hops[a] <= Some(2)) != (hops[b] <= Some(2)));
        assert!(!cut.is_empty());
        cut.iter().for_each(|&(a, b)| net.disconnect(a, b));
        settle(&mut net);
        cut.iter().for_each(|&(a, b)| net.connect(a, b));
        settle(&mut net);

        // The highest ID is the Synch router, and SLOT's overlay leans on the lowest.
        let failing = [0, 17, NODES - 1];
        failing.iter().for_each(|&node| net.stop(node));
        settle(&mut net);
        (failing.iter()).for_each(|&node| net.start(node, config.clone()));
        settle(&mut net);

        // These come back before anyone has missed them.
        for node in [1, 23, NODES - 1] {
            net.start(node, config.clone());
        }
        settle(&mut net);
        assert_eq!(total(&net, "malformed_packets"), 0);
        assert_eq!(total(&net, "rejected_packets"), 0);
    });
}

#[test]
fn after_a_fifth_of_all_packets_is_lost() {
    for_each_kind(|config, family, seed| {
        let mut net = network(&config, family, seed);
        net.set_loss(0.2);
        net.run_secs(60);
        assert!(total(&net, "lsas_retransmitted") > 0);
        net.set_loss(0.0);
        settle(&mut net);
    });
}

#[test]
fn after_routers_fail_and_restart_under_loss_without_persistency() {
    for_each_kind(|mut config, family, seed| {
        config.adjacency_persistency = false;
        let mut net = network(&config, family, seed);
        net.run_secs(30);
        net.set_loss(0.2);
        (NODES - 3..NODES).for_each(|node| net.stop(node));
        net.start(0, config);
        net.run_secs(30);
        net.set_loss(0.0);
        settle(&mut net);
    });
}

/// Lost Hellos break links for as long as they are lost, but every other packet has a remedy.
#[test]
fn while_a_fifth_of_all_but_hellos_is_lost() {
    for_each_kind(|config, family, seed| {
        let mut net = network(&config, family, seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        net.set_filter(move |sent, _| sent.packet.payload[1] == HELLO || rng.u8(..5) != 0);
        net.run_secs(120);
        settle(&mut net);
    });
}

#[test]
fn after_links_come_and_go_with_every_option_turned() {
    for (seed, variant) in (first_seed()..).zip(VARIANTS) {
        let config = config_with(variant, |config| {
            config.adjacency_persistency = false;
            config.summary_list_optimization = true;
        });
        let mut net = network(&config, Family::V6, seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        let links = net.topology().links;
        net.set_loss(0.1);
        for _ in 0..40 {
            for _ in 0..10 {
                let (a, b) = links[rng.usize(..links.len())];
                net.set_link(a, b, rng.u8(..3) != 0);
                net.set_link(b, a, rng.u8(..3) != 0);
            }
            net.run_secs(1);
        }
        net.set_loss(0.0);
        settle(&mut net);
    }
}

#[test]
fn one_way_links_carry_no_routes() {
    for_each_kind(|config, family, seed| {
        let mut net = Net::build(&Topology::chain(6), &config, family, seed);
        net.set_link(5, 0, true);
        net.set_link(1, 3, true);
        settle(&mut net);
        net.set_link(0, 5, true);
        net.set_link(2, 3, false);
        settle(&mut net);
    });
}

#[test]
fn looking_at_routes_changes_no_packet() {
    let run = |looks: bool| {
        let topology = Topology::random_connected(12, 0.4, 1);
        let mut net = Net::build(&topology, &config(Variant::Mpr), Family::V4, 1);
        net.set_loss(0.3);
        for _ in 0..60 {
            net.run_secs(1);
            if looks {
                running(&net).for_each(|node| drop(net.node(node).routes()));
            }
        }
        let routes: Vec<_> = running(&net).map(|node| net.node(node).routes()).collect();
        (net.sent, routes)
    };
    assert!(run(true) == run(false));
}
