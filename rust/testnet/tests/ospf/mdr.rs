//! OSPF-MDR in each of its configurations. The other scenarios run its default one.

use std::time::Duration;

use rustmanet_protocols::ospf::{Config, NeighborState, Variant};
use rustmanet_protocols::{Input, Protocol};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

const NODES: usize = 25;

/// AdjConnectivity, LSAFullness and 2HopRefresh.
type Kind = (u32, u32, u32);

#[rustfmt::skip]
const KINDS: [Kind; 9] = [
    (0, 1, 1), (0, 4, 3), (1, 0, 1), (1, 1, 3), (1, 2, 1), (1, 3, 3), (1, 4, 1), (2, 0, 3), (2, 1, 1),
];

pub fn mdr(kind: Kind) -> Config {
    config_with(Variant::Mdr, |c| {
        (c.adj_connectivity, c.lsa_fullness, c.two_hop_refresh) = kind
    })
}

fn dense(seed: u64) -> Topology {
    Topology::random_connected(NODES, 0.45, seed)
}

/// LSAFullness 0 and 3 promise a route, and the others a shortest one.
#[track_caller]
fn settle(net: &mut Net, shortest: bool) {
    net.run_secs(70);
    assert_identical_databases(net);
    if shortest {
        net.assert_shortest_routes();
    }
    for from in running(net) {
        let hops = net.topology().hops_from(from);
        for to in running(net) {
            let path = net.path(from, net.address(to));
            assert_eq!(path.is_ok(), hops[to].is_some(), "{from} to {to}");
        }
    }
    assert_quiet(net, 15);
}

fn mdrs(net: &Net) -> Vec<usize> {
    let is_mdr = |&node: &usize| net.counter(node, "mdrs") == 1;
    running(net).filter(is_mdr).collect()
}

#[test]
fn every_configuration_outlasts_loss_outages_and_restarts() {
    for (seed, kind) in (first_seed()..).zip(KINDS) {
        eprintln!("{kind:?}, seed {seed}");
        let shortest = !matches!(kind.1, 0 | 3);
        let mut net = Net::build(&dense(seed), &mdr(kind), FAMILIES[seed as usize % 2], seed);
        settle(&mut net, shortest);
        shake(&mut net, seed);
        settle(&mut net, shortest);
        let failing = mdrs(&net);
        failing.iter().for_each(|&node| net.stop(node));
        settle(&mut net, shortest);
        for node in failing.into_iter().chain(mdrs(&net)) {
            net.start(node, mdr(kind));
        }
        settle(&mut net, shortest);
        assert_eq!(total(&net, "malformed_packets"), 0);
    }
}

#[test]
fn routers_need_not_agree_on_their_settings_nor_keep_them() {
    let seed = first_seed();
    let mut net = Net::build(&dense(seed), &mdr(KINDS[0]), Family::V6, seed);
    for shortest in [false, true] {
        let kinds = KINDS.iter().filter(|k| !shortest || !matches!(k.1, 0 | 3));
        for (node, &kind) in (0..NODES).zip(kinds.cycle()) {
            net.input(node, Input::Configure(mdr(kind))).unwrap();
        }
        settle(&mut net, shortest);
    }
}

#[test]
fn adjacencies_are_all_links_or_a_connected_or_a_biconnected_few() {
    let topology = Topology::random_connected(NODES, 0.6, 1);
    let connects = |links: &[(usize, usize)], gone: usize| {
        let linked = |a, b| a != gone && b != gone && links.contains(&(a, b));
        let hops = Topology::from_fn(NODES, linked).hops_from(usize::from(gone == 0));
        (0..NODES).all(|node| node == gone || hops[node].is_some())
    };
    let [all, one, two] = [0, 1, 2].map(|connectivity| {
        let net = settled(&topology, &mdr((connectivity, 1, 1)), Family::V4, 1);
        let mdrs = mdrs(&net);
        let near = |node, &mdr: &usize| topology.hops_from(mdr)[node] <= Some(1);
        assert!((0..NODES).all(|node| mdrs.iter().any(|mdr| near(node, mdr))));
        assert!(mdrs.len() < NODES / 3 && total(&net, "backup_mdrs") > 0);
        let is_full = |a, b| state(&net, a, id(&net, b)) == NeighborState::Full;
        Topology::from_fn(NODES, |a, b| is_full(a, b) && is_full(b, a)).links
    });
    assert_eq!(all, topology.links);
    assert!(connects(&one, NODES) && one.len() < two.len() && two.len() < all.len() / 2);
    assert!((0..NODES).all(|gone| connects(&two, gone)));
}

#[test]
fn fuller_lsas_advertise_more_links() {
    let topology = dense(1);
    let links = [0, 1, 2, 3, 4].map(|fullness| {
        let mut net = settled(&topology, &mdr((1, fullness, 1)), Family::V4, 1);
        // Links that were needed only at the start stay until the refresh.
        net.run_for(Duration::from_secs(1850));
        let lsas = net.node(0).database(net.now()).into_iter();
        let routers = lsas.filter(|lsa| lsa.ls_type == 0x2001);
        routers
            .map(|lsa| usize::from(lsa.length - 24) / 16)
            .sum::<usize>()
    });
    assert_eq!(links[4], 2 * topology.links.len());
    assert!(
        links[0] < links[1] && links[1] < links[2] && links[2] < links[4],
        "{links:?}"
    );
    assert!(links[0] < links[3] && links[3] < links[4], "{links:?}");
}

/// A router that links to the newcomer before the MDR does is an MDR for a moment (§5.2 step 2.6),
/// and stays one if its ID is higher. So only an MDR with the highest old ID is sure to stay.
#[test]
fn a_newcomer_with_a_higher_id_ousts_no_mdr_and_one_that_fails_is_replaced() {
    for seed in (first_seed()..).take(20) {
        eprintln!("seed {seed}");
        let mut net = Net::build(&Topology::clique(6), &mdr((1, 1, 1)), Family::V4, seed);
        let only_mdr = |net: &Net| match mdrs(net)[..] {
            [mdr] => mdr,
            ref all => panic!("the MDRs are {all:?}"),
        };
        net.stop(5);
        net.run_secs(30);
        let first = only_mdr(&net);
        net.start(5, mdr((1, 1, 1)));
        net.run_secs(30);
        let second = only_mdr(&net);
        assert!((first..5).contains(&second), "{first}, then {second}");
        assert_eq!(total(&net, "backup_mdrs"), 2);
        assert_eq!(state(&net, 5, id(&net, second)), NeighborState::Full);
        let routes = net.node(5).routes();
        assert_eq!(routes.iter().filter(|r| r.cost == 1).count(), 5);
        net.stop(second);
        settle(&mut net, true);
        only_mdr(&net);
    }
}
