//! Host and network associations (RFC 3626 §12).

use std::net::IpAddr;

use rustmanet_protocols::olsr::{Command, Config};
use rustmanet_protocols::{Medium, Protocol};
use rustmanet_testnet::Topology;

use crate::support::*;

fn chain_announcing(networks: &[(usize, &str)]) -> Net {
    let mut net = settled(&Topology::chain(6), &Config::default(), 1);
    for &(node, network) in networks {
        let association = Command::AddAssociation(network.parse().unwrap());
        command(&mut net, node, association);
    }
    net.run_secs(4);
    net
}

fn via(net: &Net, node: usize, destination: &str) -> Option<IpAddr> {
    Some(net.node(node).next_hop(address(destination))?.gateway)
}

#[test]
fn the_longest_match_wins_and_a_host_beats_any_network() {
    let net = chain_announcing(&[(0, "0.0.0.0/0"), (5, "172.16.0.0/12"), (0, "172.16.5.9/24")]);
    let (left, right) = (Some(ip(1).into()), Some(ip(3).into()));
    assert_eq!(via(&net, 2, "8.8.8.8"), left);
    assert_eq!(via(&net, 2, "172.17.0.1"), right);
    assert_eq!(via(&net, 2, "172.16.5.1"), left);
    assert_eq!(gateway(&net, 2, 5), right);
    for unrouted in ["10.1.0.3", "224.0.0.1", "255.255.255.255"] {
        assert_eq!(via(&net, 2, unrouted), None);
    }
}

#[test]
fn the_nearest_gateway_wins_until_it_withdraws() {
    let mut net = chain_announcing(&[(0, "192.168.0.0/24"), (5, "192.168.0.0/24")]);
    assert_eq!(via(&net, 2, "192.168.0.1"), Some(ip(1).into()));
    assert_eq!(via(&net, 3, "192.168.0.1"), Some(ip(4).into()));
    assert_eq!(net.node(2).routes().last().unwrap().cost, 2);
    assert_eq!(via(&net, 0, "192.168.0.1"), None, "its own network");
    let network = "192.168.0.0/24".parse().unwrap();
    command(&mut net, 0, Command::RemoveAssociation(network));
    net.run_secs(16);
    assert_eq!(via(&net, 2, "192.168.0.1"), Some(ip(3).into()));
    assert_eq!(via(&net, 0, "192.168.0.1"), Some(ip(1).into()));
}

#[test]
fn a_gateway_delivers_to_the_excluded_subnet_that_it_announces() {
    let mut net = chain_announcing(&[(5, "0.0.0.0/0")]);
    let lan = net.add_interface(0, Medium::Broadcast);
    net.change_interface(lan, |interface| interface.excluded = true);
    let network = "10.2.0.0/16".parse().unwrap();
    command(&mut net, 0, Command::AddAssociation(network));
    let hop = net.node(0).next_hop(address("10.2.0.77")).unwrap();
    assert_eq!((hop.interface, hop.gateway), (2, address("0.0.0.0")));
    net.run_secs(4);
    assert_eq!(net.path(4, net.address(lan)), Ok(vec![4, 3, 2, 1, 0]));
}
