//! Wires, second radios, prefixes, and interfaces that change.

use rustmanet_protocols::ospf::{Command, Config, InterfaceType, NeighborState, Variant};
use rustmanet_protocols::{Input, Medium, Protocol};
use rustmanet_testnet::{Family, PathError, Topology};

use crate::peer::*;
use crate::support::*;

/// Two MANETs of eight, joined by a wire and through node 16, which has no radio in range.
fn hybrid_network(config: &Config, family: Family, seed: u64) -> Net {
    let half = Topology::random_connected(8, 0.5, seed).links;
    let linked = |a, b| a / 8 == b / 8 && half.contains(&(a % 8, b % 8));
    let mut net = Net::build(&Topology::from_fn(17, linked), config, family, seed);
    for (a, b) in [(0, 9), (3, 16), (16, 15)] {
        wire(&mut net, a, b);
    }
    net
}

#[test]
fn hybrid_routers_join_manets_and_wires() {
    for_each_kind(|config, family, seed| {
        let mut net = hybrid_network(&config, family, seed);
        net.run_secs(60);
        assert_converged(&net);
        assert_quiet(&mut net, 15);
        let mut on_radio = net.node(3).neighbors();
        on_radio.retain(|neighbor| neighbor.interface == 1);
        let selects = matches!(config.variant, Variant::Mpr | Variant::Slot);
        assert!(!on_radio.is_empty() && on_radio.iter().all(|n| n.path_mpr == selects));
    });
}

#[test]
fn interfaces_come_and_go() {
    for_each_kind(|config, family, seed| {
        let mut net = Net::build(&Topology::chain(6), &config, family, seed);
        let ends = wire(&mut net, 0, 5);
        for (radio_up, wire_up) in [(true, true), (false, true), (true, false), (true, true)] {
            net.set_up(2, radio_up);
            ends.iter().for_each(|&end| net.set_up(end, wire_up));
            net.run_secs(45);
            assert_converged(&net);
        }
        assert_quiet(&mut net, 15);
    });
}

#[test]
fn routers_with_two_radios_relay_between_them() {
    for_each_kind(|config, family, seed| {
        let topology = Topology::random_connected(12, 0.45, seed);
        let mut net = Net::build(&Topology::from_fn(12, |_, _| false), &config, family, seed);
        let second: [_; 12] = std::array::from_fn(|n| net.add_interface(n, Medium::Wireless));
        for (n, &(a, b)) in topology.links.iter().enumerate() {
            if n % 3 != 0 {
                net.connect(a, b);
            }
            if n % 3 != 1 {
                net.connect(second[a], second[b]);
            }
        }
        net.run_secs(60);
        assert_converged(&net);
        assert_quiet(&mut net, 15);
    });
}

#[test]
fn a_new_address_replaces_the_old() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(3), &config, family, seed);
        let old = net.address(1);
        net.change_interface(1, |interface| {
            interface.addresses = match family {
                Family::V4 => vec![prefix("10.1.9.9/16")],
                Family::V6 => vec![prefix("fe80::99/64"), prefix("fd00::99/64")],
            }
        });
        net.run_secs(40);
        assert_converged(&net);
        assert_eq!(net.path(0, old), Err(PathError::NoRoute(vec![0])));
    });
}

#[test]
fn attached_prefixes_go_to_the_longest_match_and_the_cheapest_router() {
    let mut net = Net::build(&Topology::chain(5), &config(Variant::Slot), Family::V4, 1);
    let (all, lan) = (prefix("0.0.0.0/0"), prefix("192.168.4.0/22"));
    for (node, prefix, cost) in [(0, all, 5), (4, all, 1), (0, lan, 9)] {
        command(&mut net, node, Command::AttachPrefix { prefix, cost });
    }
    net.run_secs(40);
    // A packet leaves OSPF at the router that has no route for it.
    let exit = |net: &Net, from, to: &str| match net.path(from, to.parse().unwrap()) {
        Err(PathError::NoRoute(path)) => path,
        other => panic!("{other:?}"),
    };
    assert_eq!(exit(&net, 1, "8.8.8.8"), [1, 2, 3, 4]);
    assert_eq!(exit(&net, 0, "8.8.8.8"), [0]);
    assert_eq!(exit(&net, 3, "192.168.7.1"), [3, 2, 1, 0]);
    command(&mut net, 0, Command::DetachPrefix(all));
    command(&mut net, 4, Command::DetachPrefix(all));
    net.run_secs(10);
    assert_eq!(exit(&net, 1, "8.8.8.8"), [1]);
}

#[test]
fn a_stub_is_advertised_and_an_excluded_interface_is_not_and_both_are_silent() {
    let mut net = Net::build(&Topology::chain(2), &config(Variant::Mpr), Family::V6, 1);
    command(
        &mut net,
        0,
        Command::SetInterfaceType(2, InterfaceType::Stub),
    );
    net.add_interface(0, Medium::Broadcast);
    let excluded = net.add_interface(0, Medium::Wireless);
    net.change_interface(excluded, |interface| interface.excluded = true);
    net.run_secs(30);
    assert!(net.sent.iter().all(|s| s.packet.interface == Some(1)));
    let has_route = |to: &str| net.node(1).next_hop(to.parse().unwrap()).is_some();
    assert!(has_route("2001:db8:2::77") && !has_route("2001:db8:3::1"));
    let direct = net.node(0).next_hop("2001:db8:2::77".parse().unwrap());
    assert!(direct.is_some_and(|hop| hop.interface == 2 && hop.gateway.is_unspecified()));
}

#[test]
fn a_point_to_point_link_takes_one_neighbour() {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V4, 1);
    let kind = InterfaceType::PointToPoint;
    command(&mut net, 0, Command::SetInterfaceType(1, kind));
    let [first, second] = [1, 2].map(|number| Peer::new(&net, 0, number));
    first.become_adjacent(&mut net);
    second.hello(&mut net);
    assert_eq!(second.state(&net), NeighborState::Down);
    assert_eq!(net.counter(0, "refused_hellos"), 1);
}

#[test]
fn a_neighbour_may_have_the_link_local_address_of_another_link() {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V6, 1);
    let port = net.add_interface(0, Medium::PointToPoint);
    let mut peer = Peer::new(&net, port, 1);
    peer.header.source = "fe80::1:1".parse().unwrap();
    peer.become_adjacent(&mut net);
}

#[test]
fn a_link_failure_counts_only_with_link_layer_feedback() {
    for feedback in [false, true] {
        let config = config_with(Variant::Mpr, |c| c.link_layer_feedback = feedback);
        let mut net = settled(&Topology::clique(3), &config, Family::V4, 1);
        let (interface, neighbor) = (1, net.address(2));
        let failure = Input::LinkFailure {
            interface,
            neighbor,
        };
        net.input(0, failure).unwrap();
        let gateway = net.node(0).next_hop(neighbor).map(|hop| hop.gateway);
        assert_eq!(gateway == Some(neighbor), !feedback);
        // The link is in fact alive, and the other end never saw it fail.
        net.run_secs(30);
        assert_converged(&net);
        assert_quiet(&mut net, 15);
    }
}

#[test]
fn only_hellos_exceed_a_small_mtu() {
    for_each_kind(|config, family, seed| {
        let star = Topology::from_fn(16, |a, b| a == 0 || b == a + 1);
        let mut net = Net::build(&star, &config, family, seed);
        (0..16).for_each(|node| net.change_interface(node, |interface| interface.mtu = 200));
        net.run_secs(90);
        assert_converged(&net);
        let room = if family == Family::V4 { 180 } else { 160 };
        let payloads = net.sent.iter().map(|sent| &sent.packet.payload);
        let longest = payloads.filter(|p| p[1] != HELLO).map(Vec::len).max();
        assert!((room - 20..=room).contains(&longest.unwrap()));
        let of_hub = lsas_from(&net, 1, id(&net, 0));
        assert!(of_hub.iter().filter(|lsa| lsa.ls_type == 0x2001).count() > 1);
    });
}

#[test]
fn unequal_mtus_stop_an_adjacency() {
    let mut net = Net::build(&Topology::chain(2), &config(Variant::Full), Family::V6, 1);
    net.change_interface(0, |interface| interface.mtu = 1400);
    net.run_secs(30);
    assert_eq!(total(&net, "adjacencies_formed"), 0);
    assert!(net.counter(0, "rejected_packets") > 0);
}
