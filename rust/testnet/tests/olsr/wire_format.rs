//! The bytes on the air, their timing, and the MTU.

use rustmanet_protocols::olsr::wire::{HELLO, HNA, MID, Packet, TC};
use rustmanet_protocols::olsr::{Command, Config};
use rustmanet_protocols::{IpNet, Ipv4Net, Protocol, Time};
use rustmanet_testnet::{Family, Network, Topology};

use crate::scripted::*;
use crate::support::*;

#[test]
fn a_hello_and_a_tc_byte_for_byte() {
    let mut net = node_with_neighbors(&Config::default());
    hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0, 9])]));
    hear(&mut net, 4, &hello(4, &[(HEARD, &[0])]));
    net.run_secs(1);
    let first = &net.sent[0].packet;
    assert_eq!(first.source, address("10.1.0.1"));
    assert_eq!(first.destination, address("10.1.255.255"));
    assert_eq!((first.port, first.ttl, first.interface), (698, 1, Some(1)));
    #[rustfmt::skip]
    assert_eq!(first.payload, [
        0, 48, 0, 0,
        1, 0x86, 0, 44, 10, 1, 0, 1, 1, 0, 0, 0,
        0, 0, 0x05, 3,
        HEARD, 0, 0, 8, 10, 1, 0, 4,
        SYMMETRIC, 0, 0, 12, 10, 1, 0, 2, 10, 1, 0, 5,
        MPR, 0, 0, 8, 10, 1, 0, 3,
    ]);
    #[rustfmt::skip]
    assert_eq!(net.sent[1].packet.payload, [
        0, 24, 0, 1,
        2, 0xe7, 0, 20, 10, 1, 0, 1, 255, 0, 0, 1,
        0, 1, 0, 0, 10, 1, 0, 2,
    ]);
}

#[test]
fn a_host_address_broadcasts_to_all_ones() {
    let mut net = lone_node(&Config::default());
    net.change_interface(0, |it| it.addresses = vec!["10.1.0.1/32".parse().unwrap()]);
    net.run_secs(1);
    assert_eq!(net.sent[0].packet.destination, address("255.255.255.255"));
}

#[test]
fn jitter_shortens_each_interval_by_up_to_a_quarter_of_a_hello_interval() {
    let mut net = settled(&Topology::chain(3), &Config::default(), 1);
    net.sent.clear();
    net.run_secs(400);
    for (kind, interval) in [(HELLO, 2.0), (TC, 5.0)] {
        let times: Vec<Time> = sent(&net, 1, kind).iter().map(|sent| sent.0).collect();
        let gaps = times.windows(2).map(|two| two[1] - two[0]);
        let (shortest, longest) = (gaps.clone().min().unwrap(), gaps.max().unwrap());
        assert!((secs(interval - 0.5)..secs(interval - 0.45)).contains(&shortest));
        assert!((secs(interval - 0.05)..=secs(interval)).contains(&longest));
    }
}

#[test]
fn messages_share_packets_up_to_the_mtu() {
    let mut net = node_with_neighbors(&Config::default());
    net.run_secs(1);
    net.sent.clear();
    for originator in 10..110 {
        hear(&mut net, 1, &tc(originator, 0, 0, &[7]));
    }
    net.run_for(secs(0.5));
    let sizes: Vec<_> = net.sent.iter().map(|it| it.packet.payload.len()).collect();
    assert_eq!(sizes, [4 + 73 * 20, 4 + 27 * 20]);
}

#[test]
fn every_kind_of_message_is_split_past_the_mtu() {
    // Node 0 is the hub of 30 spokes, and all have the smallest MTU of IPv4.
    let star = Topology::from_fn(31, |a, _| a == 0);
    let mut net: Net = Network::build(&star, &Config::default(), Family::V4, 2);
    (0..31).for_each(|node| net.change_interface(node, |it| it.mtu = 68));
    net.change_interface(0, |interface| {
        let extra = (1..20).map(|n| IpNet::new_assert([10, 9, 0, n].into(), 16));
        interface.addresses.extend(extra);
    });
    for n in 0..10 {
        let network = Ipv4Net::new_assert([192, 168, n, 0].into(), 24);
        command(&mut net, 0, Command::AddAssociation(network));
    }
    net.run_secs(SETTLE);
    net.assert_shortest_routes();
    assert_eq!(advertised(&net, 1, 0).len(), 30);
    assert_eq!(net.node(1).routes().len(), 30 + 19 + 10);
    assert!(net.sent.iter().all(|it| it.packet.payload.len() <= 68 - 28));
    for kind in [HELLO, TC, MID, HNA] {
        assert!(sent(&net, 0, kind).iter().any(|(_, it)| it.size() == 36));
    }
}

#[test]
fn packet_and_message_numbers_count_up_and_wrap_around() {
    let mut net = lone_node(&with(|config| config.hello_interval = secs(0.01)));
    net.run_secs(600);
    assert!(net.sent.len() > 65_536);
    for (index, sent) in net.sent.iter().enumerate() {
        let packet = Packet::parse(&sent.packet.payload).unwrap();
        let header = packet.messages().next().unwrap().header;
        assert_eq!([packet.sequence, header.sequence], [index as u16; 2]);
    }
}
