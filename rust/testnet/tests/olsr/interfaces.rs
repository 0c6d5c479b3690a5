//! Several interfaces and addresses, which come and go (RFC 3626 §5).

use rustmanet_protocols::olsr::wire::{Body, HELLO, LinkType, MID};
use rustmanet_protocols::olsr::{Command, Config};
use rustmanet_protocols::{Medium, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

/// A chain of radios 0-1-2, a wire from 2 to 3, and radios 3-4-5.
fn bridged() -> Net {
    let halves = Topology::from_fn(6, |a, b| b == a + 1 && a != 2);
    let mut net = Network::build(&halves, &Config::default(), Family::V4, 1);
    let ends = [2, 3].map(|node| net.add_interface(node, Medium::PointToPoint));
    net.connect(ends[0], ends[1]);
    net.run_secs(SETTLE);
    net
}

#[test]
fn only_nodes_with_several_interfaces_declare_them() {
    let net = bridged();
    net.assert_shortest_routes();
    let declares = [1, 2].map(|node| net.counter(node, "mids_sent") > 0);
    assert_eq!(declares, [false, true]);
    assert_eq!(sent(&net, 2, MID)[0].1.body, [10, 2, 0, 3]);
}

#[test]
fn random_networks_of_two_radios_have_shortest_routes_through_outages() {
    let topology = Topology::random_connected(24, 0.3, 2);
    let mut net: Net = Network::build(&topology, &Config::default(), Family::V4, 2);
    (0..12).for_each(|node| _ = net.add_interface(node, Medium::Wireless));
    for (a, b) in Topology::random_connected(12, 0.4, 3).links {
        net.connect(port(a, 2), port(b, 2));
    }
    for up in [true, false, true] {
        for port in [port(0, 1), port(3, 1), port(5, 2), port(8, 2), port(20, 1)] {
            net.set_up(port, up);
        }
        net.run_secs(SETTLE);
        net.assert_shortest_routes();
    }
}

#[test]
fn the_main_address_moves_only_when_it_must_or_is_told_to() {
    let mut net = bridged();
    let wire = "10.2.0.3".parse().ok();
    for up in [false, true] {
        net.set_up(2, up);
        assert_eq!(net.node(2).main_address(), wire);
        net.run_secs(SETTLE);
        net.assert_shortest_routes();
    }
    command(&mut net, 2, Command::SetMainInterface(1));
    assert_eq!(net.node(2).main_address(), Some(ip(2)));
    net.run_secs(SETTLE);
    net.assert_shortest_routes();
}

#[test]
fn a_node_without_interfaces_is_silent_and_has_no_routes() {
    let mut net = settled(&Topology::chain(3), &Config::default(), 3);
    net.set_up(1, false);
    assert_eq!(net.node(1).main_address(), None);
    assert!(net.node(1).routes().is_empty());
    net.run_secs(SETTLE);
    assert_eq!(net.node(1).deadline(), rustmanet_protocols::Time::NEVER);
}

#[test]
fn addresses_are_added_replaced_and_removed() {
    let mut net = settled(&Topology::chain(5), &Config::default(), 4);
    let [first, second, third] = ["10.1.0.2", "10.7.0.1", "10.1.9.9"];
    for addresses in [&[first, second][..], &[third], &[first]] {
        let subnets = addresses
            .iter()
            .map(|it| format!("{it}/16").parse().unwrap());
        net.change_interface(1, |interface| interface.addresses = subnets.collect());
        net.run_secs(SETTLE);
        net.assert_shortest_routes();
        for candidate in [first, second, third] {
            let is_routed = net.node(4).next_hop(address(candidate)).is_some();
            assert_eq!(is_routed, addresses.contains(&candidate), "{candidate}");
        }
    }
}

#[test]
fn an_excluded_interface_neither_sends_nor_receives() {
    let mut net = bridged();
    net.change_interface(port(2, 2), |interface| interface.excluded = true);
    net.sent.clear();
    net.run_secs(SETTLE);
    let mut from_two = net.sent.iter().filter(|sent| sent.node == 2);
    assert!(from_two.all(|sent| sent.packet.interface == Some(1)));
    assert!(sent(&net, 2, MID).is_empty());
    assert_eq!(net.node(2).neighbors().len(), 1);
    assert_eq!(gateway(&net, 0, 5), None);
}

/// ns-3's OLSR aborts if the interface that hears a Hello is listed as UNSPEC_LINK.
#[test]
fn no_possible_receiver_is_listed_with_an_unspecified_link() {
    let net = bridged();
    let mut listings = Vec::new();
    for (_, message) in sent(&net, 2, HELLO).iter().rev().take(2) {
        let Ok(Body::Hello(hello)) = message.decode() else {
            panic!("no Hello");
        };
        for (code, addresses) in hello.links() {
            listings.extend(addresses.iter().map(|address| (address, code.link)));
        }
    }
    // Node 3 is a neighbour on the wire only, but its main address is in the radios' subnet.
    assert!(listings.contains(&(ip(3), LinkType::Lost)));
    assert!(!listings.contains(&(ip(3), LinkType::Unspecified)));
    assert!(listings.contains(&(ip(1), LinkType::Unspecified)));
}
