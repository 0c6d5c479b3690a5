//! Several interfaces and addresses, and changes to them (RFC 6130 §9).

use rustmanet_protocols::olsrv2::wire::{HELLO, TC};
use rustmanet_protocols::{Medium, Protocol};
use rustmanet_testnet::{Family, Port, Topology};

use crate::scripted::{lone_node, sent};
use crate::support::*;

#[test]
fn routes_are_shortest_to_every_interface_of_two_kinds_of_radio() {
    for (seed, family) in [(1, Family::V4), (2, Family::V6), (3, Family::V4)] {
        let config = with(|it| it.prefer_hellos = seed < 3);
        let mut net = Net::build(
            &Topology::random_connected(18, 0.3, seed),
            &config,
            family,
            seed,
        );
        let second = Vec::from_iter((0..9).map(|n| net.add_interface(2 * n, Medium::Wireless)));
        for (a, b) in Topology::random_connected(9, 0.4, seed + 10).links {
            net.connect(second[a], second[b]);
        }
        net.run_secs(25);
        net.assert_shortest_routes();
        // Node 0 has its name from the interface that goes.
        for port in [Port::from(0), second[3]] {
            net.set_up(port, false);
        }
        net.run_secs(40);
        net.assert_shortest_routes();
        assert_eq!(net.node(0).originator(), Some(net.address(second[0])));
        assert_eq!(total(&net, "malformed_packets"), 0);
    }
}

#[test]
fn each_address_of_an_interface_is_reached_for_as_long_as_it_is_there() {
    for (family, extra) in [(Family::V4, "172.16.0.1/24"), (Family::V6, "fd00::1/64")] {
        let mut net = settled(&Topology::chain(5), &hops(), family);
        let (old, extra) = (net.address(4), prefix(extra));
        net.change_interface(4, |it| it.addresses.push(extra));
        net.run_secs(12);
        for to in [old, extra.addr()] {
            assert_eq!(net.path(0, to), Ok(vec![0, 1, 2, 3, 4]));
        }
        net.change_interface(4, |it| it.addresses.retain(|it| it.addr() != old));
        net.run_secs(12);
        net.assert_shortest_routes();
        assert!((0..4).all(|node| net.node(node).next_hop(old).is_none()));
    }
}

#[test]
fn the_second_link_to_a_neighbor_takes_over_from_the_first() {
    let mut net = Net::build(&Topology::chain(3), &hops(), Family::V4, 1);
    let [a, b] = [0, 1].map(|node| net.add_interface(node, Medium::PointToPoint));
    net.connect(a, b);
    net.run_secs(15);
    let interface = |net: &Net, to| net.node(0).next_hop(to).unwrap().interface;
    assert_eq!(net.node(0).neighbors().len(), 1);
    assert_eq!(
        [net.address(2), net.address(b)].map(|it| interface(&net, it)),
        [1, 2]
    );
    net.disconnect(0, 1);
    net.run_for(secs(6.1));
    assert_eq!(interface(&net, net.address(2)), 2);
    net.assert_shortest_routes();
}

#[test]
fn of_two_equal_links_a_neighbors_originator_address_is_reached_over_its_own() {
    let mut net = Net::build(&Topology::from_fn(2, |_, _| false), &hops(), Family::V4, 1);
    let [a, b] = [0, 1].map(|node| net.add_interface(node, Medium::Wireless));
    net.connect(a, b);
    // Node 1 takes its name from the second interface while the first is down.
    net.set_up(1, false);
    net.set_up(1, true);
    net.connect(0, 1);
    net.run_secs(15);
    assert_eq!(net.node(1).originator(), Some(net.address(b)));
    let interfaces = |net: &Net| {
        [net.address(1), net.address(b)].map(|it| net.node(0).next_hop(it).unwrap().interface)
    };
    assert_eq!(interfaces(&net), [1, 2]);
    net.node(0).routes();
    assert_eq!(interfaces(&net), [1, 2]);
}

#[test]
fn an_interface_that_flaps_keeps_the_minimum_intervals() {
    let mut net = lone_node(&with(|it| it.attached_networks = "0.0.0.0/0".into()));
    for _ in 0..30 {
        net.run_for(secs(0.7));
        net.set_up(0, false);
        net.set_up(0, true);
    }
    for (kind, least) in [(HELLO, 0.5), (TC, 1.25)] {
        let messages = sent(&net, 0, kind);
        let gaps = messages.windows(2).map(|it| it[1].0 - it[0].0);
        assert!(gaps.min().unwrap() >= secs(least));
    }
}

#[test]
fn an_excluded_interface_is_silent_but_its_address_is_reached() {
    let mut net = Net::build(&Topology::chain(4), &hops(), Family::V4, 1);
    let wire = net.add_interface(3, Medium::Broadcast);
    net.change_interface(wire, |it| it.excluded = true);
    net.run_secs(20);
    assert_eq!(net.path(0, net.address(wire)), Ok(vec![0, 1, 2, 3]));
    assert!(net.sent.iter().all(|it| it.packet.interface == Some(1)));
}

#[test]
fn a_hello_is_split_to_fit_the_mtu() {
    let star = Topology::from_fn(61, |a, _| a == 0);
    let mut net = Net::build(&star, &with(|it| it.routing_willingness = 0), Family::V4, 1);
    net.change_interface(0, |it| it.mtu = 128);
    net.run_secs(10);
    let sizes = net
        .sent
        .iter()
        .filter(|it| it.node == 0)
        .map(|it| it.packet.payload.len());
    assert!(sizes.max() <= Some(100));
    assert!(
        sent(&net, 0, HELLO)
            .iter()
            .all(|it| it.1.addresses.len() < 61)
    );
    assert!((1..61).all(|node| net.path(node, net.address(0)).is_ok()));
}
