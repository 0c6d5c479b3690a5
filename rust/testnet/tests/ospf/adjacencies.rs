//! Who becomes adjacent, and how.

use std::collections::BTreeSet;
use std::time::Duration;

use rustmanet_protocols::Medium;
use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::NeighborState::{ExStart, Exchange, Full, Loading, TwoWay};
use rustmanet_protocols::ospf::{Event, Variant};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

fn dense() -> Topology {
    Topology::random_connected(25, 0.45, first_seed())
}

fn synch_routers(net: &Net) -> Vec<usize> {
    let nodes = running(net);
    nodes.filter(|&n| net.node(n).is_synch_router()).collect()
}

/// The links of MPRs and Synch routers.
fn needed_by_mpr(net: &Net) -> BTreeSet<(usize, usize)> {
    let needs = |a: usize, b| {
        let neighbors = net.node(a).neighbors();
        let mut chosen = neighbors.iter().filter(|n| n.flooding_mpr || n.path_mpr);
        net.node(a).is_synch_router() || chosen.any(|n| n.router == id(net, b))
    };
    let links = net.topology().links.into_iter();
    links.filter(|&(a, b)| needs(a, b) || needs(b, a)).collect()
}

#[test]
fn full_is_adjacent_on_every_link() {
    let net = settled(&dense(), &config(Variant::Full), Family::V4, 1);
    assert_eq!(adjacencies(&net), dense().links.into_iter().collect());
}

#[test]
fn slot_is_adjacent_where_no_common_neighbour_has_a_lower_id() {
    let net = settled(&dense(), &config(Variant::Slot), Family::V4, 1);
    let links: BTreeSet<_> = dense().links.into_iter().collect();
    let is_kept = |&(a, b): &(usize, usize)| {
        !(0..a).any(|c| links.contains(&(c, a)) && links.contains(&(c, b)))
    };
    let overlay: BTreeSet<_> = links.iter().copied().filter(is_kept).collect();
    assert_eq!(adjacencies(&net), overlay);
    assert!(synch_routers(&net).is_empty());
    let mut neighbors = running(&net).flat_map(|node| net.node(node).neighbors());
    assert!(neighbors.any(|n| n.path_mpr && n.state == TwoWay));
}

#[test]
fn mpr_keeps_an_adjacency_that_it_no_longer_needs_only_with_persistency() {
    for persistency in [false, true] {
        let config = config_with(Variant::Mpr, |c| c.adjacency_persistency = persistency);
        let mut net = settled(&dense(), &config, Family::V6, 1);
        let before = adjacencies(&net);
        assert!(before.is_superset(&needed_by_mpr(&net)));
        assert!(before.len() < dense().links.len() * 3 / 4);
        // In a clique, only the Synch router needs any.
        (Topology::clique(25).links.into_iter()).for_each(|(a, b)| net.connect(a, b));
        net.run_secs(30);
        let of_synch: BTreeSet<_> = (0..24).map(|node| (node, 24)).collect();
        assert_eq!(needed_by_mpr(&net), of_synch);
        if persistency {
            assert!(adjacencies(&net).is_superset(&(&before | &of_synch)));
        } else {
            assert_eq!(adjacencies(&net), of_synch);
        }
        assert_converged(&net);
    }
}

#[test]
fn the_next_router_takes_over_from_a_dead_synch_router() {
    let mut net = settled(&Topology::clique(5), &config(Variant::Mpr), Family::V4, 1);
    assert_eq!(synch_routers(&net), [4]);
    net.stop(4);
    net.run_secs(30);
    assert_eq!(synch_routers(&net), [3]);
    assert_converged(&net);
}

#[test]
fn a_stale_route_to_a_dead_router_does_not_stop_the_election() {
    // A row in the order 1, 0, 2.
    let row = Topology::from_fn(3, |a, _| a == 0);
    let config = config_with(Variant::Mpr, |c| c.adjacency_persistency = false);
    let mut net = settled(&row, &config, Family::V4, 1);
    net.stop(2);
    net.set_filter(|sent, _| sent.packet.payload[1] != UPDATE);
    net.run_secs(25);
    net.set_filter(|_, _| true);
    net.run_secs(30);
    assert_eq!(synch_routers(&net), [1]);
    assert_converged(&net);
}

#[test]
fn a_router_that_was_alone_does_not_join_as_a_synch_router() {
    let five_and_one = Topology::from_fn(6, |a, _| a > 0);
    let mut net = settled(&five_and_one, &config(Variant::Mpr), Family::V4, 1);
    assert_eq!(synch_routers(&net), [5]);
    (1..6).for_each(|node| net.connect(0, node));
    net.run_secs(30);
    assert_eq!(synch_routers(&net), [5]);
    assert_converged(&net);
}

#[test]
fn the_more_willing_of_two_equal_relays_is_chosen() {
    let square = Topology::from_fn(4, |a, b| a + b != 3);
    for willing in [1, 2] {
        let mut net = Net::build(&square, &config(Variant::Mpr), Family::V4, 1);
        net.start(willing, config_with(Variant::Mpr, |c| c.willingness = 6));
        net.run_secs(15);
        let mut chosen = net.node(0).neighbors();
        chosen.retain(|neighbor| neighbor.flooding_mpr || neighbor.path_mpr);
        assert_eq!((chosen.len(), chosen[0].router), (1, id(&net, willing)));
        assert!(chosen[0].flooding_mpr && chosen[0].path_mpr);
    }
}

#[test]
fn counters_and_events_agree_on_an_adjacencys_life() {
    let mut net = settled(&Topology::chain(2), &config(Variant::Full), Family::V4, 1);
    assert_eq!(net.counter(0, "adjacencies"), 1);
    assert!(net.counter(0, "adjacency_time_ms") > 35_000);
    net.stop(1);
    net.run_secs(10);
    let events = || net.events.iter().filter(|event| event.1 == 0);
    let formed = events().find(|e| matches!(e.2, Event::NeighborChanged { to: Full, .. }));
    let (lost, lifetime) = (events().find_map(|event| match event.2 {
        Event::AdjacencyLost { lifetime, .. } => Some((event.0, lifetime)),
        _ => None,
    }))
    .unwrap();
    assert_eq!(lost - formed.unwrap().0, lifetime);
    assert!(lifetime > Duration::from_secs(40));
    let names = ["adjacencies", "adjacencies_formed", "adjacencies_lost"];
    assert_eq!(names.map(|name| net.counter(0, name)), [0, 1, 1]);
    let counted = net.counter(0, "adjacency_time_ms");
    assert_eq!(u128::from(counted), lifetime.as_millis());
}

#[test]
fn adjacency_time_runs_to_the_moment_of_asking() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(3), &config, family, seed);
        net.stop(2);
        net.run_secs(10);
        // Steps far shorter than the gaps between inputs.
        for _ in 0..20 {
            net.run_for(Duration::from_millis(7));
            let mut expected = Duration::ZERO;
            for &(time, _, event) in net.events.iter().filter(|event| event.1 == 1) {
                match event {
                    Event::NeighborChanged { to: Full, .. } => expected += net.now() - time,
                    Event::NeighborChanged { from: Full, .. } => expected -= net.now() - time,
                    _ => {}
                }
            }
            let counters = net.node(1).counters_at(net.now());
            assert!(counters.contains(&("adjacencies", 1)));
            let time = ("adjacency_time_ms", expected.as_millis() as u64);
            assert!(counters.contains(&time), "{time:?} in {counters:?}");
        }
    });
}

#[test]
fn the_summary_list_optimization_halves_the_descriptions() {
    let described = |optimized| {
        let config = config_with(Variant::Full, |c| c.summary_list_optimization = optimized);
        let mut net = settled(&Topology::chain(8), &config, Family::V4, 1);
        net.sent.clear();
        net.connect(0, 7);
        net.run_secs(20);
        assert_converged(&net);
        let packets = [0, 7].into_iter();
        let packets = packets.flat_map(|node| sent_by(&net, node, DESCRIPTION));
        packets.map(|p| (p.payload.len() - 28) / 20).sum::<usize>()
    };
    // Each router has two LSAs of area scope, and each end describes its own Link-LSA.
    assert_eq!(described(false), 2 * 16 + 2);
    assert_eq!(described(true), 16 + 2);
}

fn wired_peer() -> (Net, Peer) {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V6, 1);
    let port = net.add_interface(0, Medium::PointToPoint);
    net.run_secs(10);
    let peer = Peer::new(&net, port, 1);
    (net, peer)
}

#[test]
fn a_slave_repeats_only_when_asked_and_loads_what_it_lacks() {
    let (mut net, peer) = wired_peer();
    let theirs = lsa(0x2001, peer.id, FIRST_SEQUENCE, &words(&[OPTIONS]));
    peer.hello(&mut net);
    assert_eq!(peer.state(&net), ExStart);
    assert_eq!(
        sent_by(&net, 0, DESCRIPTION)[0].payload[20..24],
        [5, 220, 0, 7]
    );
    net.sent.clear();
    peer.describe(&mut net, 7, u32::MAX, &[]);
    run_with(&mut net, &[&peer], 12);
    peer.describe(&mut net, 7, u32::MAX, &[]);
    let answers = sent_by(&net, 0, DESCRIPTION);
    assert_eq!((answers.len(), answers[0]), (2, answers[1]));
    assert_eq!(answers[0].payload[23..28], [0, 255, 255, 255, 255]);
    assert_eq!(peer.state(&net), Exchange);

    peer.describe(&mut net, 1, 0, &[&theirs]);
    assert_eq!(peer.state(&net), Loading);
    run_with(&mut net, &[&peer], 6);
    let requests = sent_by(&net, 0, REQUEST);
    assert_eq!((requests.len(), requests[0]), (2, requests[1]));
    assert_eq!(requests[0].payload[16..], words(&[0x2001, 0, peer.id.0]));
    peer.update(&mut net, &[&theirs]);
    assert_eq!(peer.state(&net), Full);
}

#[test]
fn an_error_in_the_exchange_starts_it_again() {
    let errors: [fn(&mut Net, &Peer); 5] = [
        |net, peer| peer.describe(net, 3, 103, &[]),
        |net, peer| peer.describe(net, 7, 101, &[]),
        |net, peer| peer.describe(net, 2, 101, &[]),
        |net, peer| peer.describe(net, 3, 101, &[&lsa(0x600a, peer.id, 1, &[])]),
        |net, peer| peer.send(net, REQUEST, &words(&[0x2001, 0, 12345])),
    ];
    for error in errors {
        let (mut net, peer) = wired_peer();
        peer.hello(&mut net);
        peer.describe(&mut net, 7, 100, &[]);
        assert_eq!(peer.state(&net), Exchange);
        error(&mut net, &peer);
        assert_eq!(peer.state(&net), ExStart);
        peer.become_adjacent(&mut net);
    }
}

#[test]
fn an_adjacency_ends_when_the_neighbour_stops_listing_it() {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V4, 1);
    let mut peer = Peer::new(&net, 0, 1);
    peer.signal(&net, false, true);
    run_with(&mut net, &[&peer], 3);
    peer.become_adjacent(&mut net);
    peer.signal(&net, true, false);
    peer.hello(&mut net);
    assert_eq!(peer.state(&net), ExStart, "a selector needs a new one");
    peer.signal(&net, false, true);
    peer.become_adjacent(&mut net);
    peer.signal(&net, false, false);
    peer.hello(&mut net);
    assert_eq!(peer.state(&net), TwoWay);
}
