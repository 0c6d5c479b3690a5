//! Attached networks (RFC 7181 §7.2).

use rustmanet_protocols::olsrv2::{AttachedNetwork, Command};
use rustmanet_protocols::{Input, Medium, Protocol, Refusal};
use rustmanet_testnet::{Family, PathError, Topology};

use crate::support::*;

fn attach(net: &mut Net, node: usize, network: &str, metric: u32) -> Result<(), Refusal> {
    let network = AttachedNetwork {
        metric,
        ..prefix(network).into()
    };
    net.input(node, Input::Command(Command::Attach(network)))
}

/// The node at which a packet leaves the MANET.
fn exit(net: &Net, from: usize, to: &str) -> usize {
    match net.path(from, ip(to)) {
        Err(PathError::NoRoute(path)) => *path.last().unwrap(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_longest_prefix_wins_and_then_the_cheapest_gateway() {
    for (family, all, some, inside, outside) in [
        (
            Family::V4,
            "0.0.0.0/0",
            "192.0.2.0/24",
            "192.0.2.9",
            "198.51.100.1",
        ),
        (
            Family::V6,
            "::/0",
            "2001:db8:f::/48",
            "2001:db8:f::9",
            "2001:db8:e::1",
        ),
    ] {
        let mut net = settled(&Topology::chain(5), &hops(), family);
        attach(&mut net, 0, all, 1).unwrap();
        attach(&mut net, 4, all, 4).unwrap();
        attach(&mut net, 3, some, 200).unwrap();
        net.run_secs(5);
        assert_eq!(
            [0, 1, 2, 3, 4].map(|it| exit(&net, it, outside)),
            [0, 0, 0, 0, 4]
        );
        assert_eq!([0, 1, 2, 3, 4].map(|it| exit(&net, it, inside)), [3; 5]);
        assert_eq!(cost(&net, 0, prefix(some)), Some(203));
        net.assert_shortest_routes();

        net.input(0, Input::Command(Command::Detach(prefix(all))))
            .unwrap();
        net.run_secs(5);
        assert_eq!([0, 1, 2].map(|it| exit(&net, it, outside)), [4; 3]);
    }
}

#[test]
fn the_setting_announces_networks_and_takes_them_back() {
    let mut net = settled(&Topology::chain(3), &hops(), Family::V4);
    let networks = ["192.0.2.0/24", "198.51.100.7/32"];
    for (text, costs) in [
        ("192.0.2.1/24 198.51.100.7/32", [Some(3), Some(3)]),
        ("198.51.100.7/32", [None, Some(3)]),
    ] {
        configure(&mut net, 2, with(|it| it.attached_networks = text.into()));
        net.run_secs(4);
        assert_eq!(networks.map(|it| cost(&net, 0, prefix(it))), costs);
    }
}

#[test]
fn a_gateway_delivers_on_its_excluded_interface() {
    let mut net = settled(&Topology::chain(2), &hops(), Family::V4);
    let wire = net.add_interface(1, Medium::Broadcast);
    net.change_interface(wire, |it| it.excluded = true);
    assert_eq!(net.node(1).next_hop(ip("10.2.7.7")), None);
    attach(&mut net, 1, "10.2.0.0/15", 1).unwrap();
    let hop = net.node(1).next_hop(ip("10.2.7.7")).unwrap();
    assert!(hop.interface == 2 && hop.gateway.is_unspecified());
    assert_eq!(net.node(1).next_hop(ip("10.3.7.7")), None);
}

#[test]
fn a_network_that_cannot_be_announced_is_refused() {
    let mut net = settled(&Topology::chain(1), &hops(), Family::V4);
    for (network, metric) in [
        ("::/0", 1),
        ("10.1.0.1/32", 1),
        ("0.0.0.0/0", 0),
        ("0.0.0.0/0", 1 << 24),
    ] {
        assert!(attach(&mut net, 0, network, metric).is_err(), "{network}");
    }
    net.set_up(0, false);
    assert!(attach(&mut net, 0, "::/0", 1).is_err());
    assert_eq!(net.node(0).attached_networks(), []);
    (0..=255).for_each(|n| attach(&mut net, 0, &format!("172.16.{n}.0/24"), 1).unwrap());
    assert!(attach(&mut net, 0, "0.0.0.0/0", 1).is_err());
}
