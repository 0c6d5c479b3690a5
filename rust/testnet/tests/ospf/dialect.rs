//! The two places where NRL's ospf-mdr encodes packets otherwise than the RFCs.

use std::net::IpAddr;

use rustmanet_protocols::ospf::{Config, Dialect, NeighborState, RouterId};
use rustmanet_protocols::{Input, Transmit};
use rustmanet_testnet::{Family, Topology};

use crate::mdr::mdr;
use crate::peer::*;
use crate::support::*;

/// With the A bit in every Hello, and the D bit in two of three.
fn speaking(dialect: Dialect) -> Config {
    let mut config = mdr((0, 1, 3));
    config.dialect = dialect;
    config
}

/// What Linux makes of a whole IP payload for a raw socket.
fn kernel_checksum(payload: &[u8], like: &Transmit) -> [u8; 2] {
    let octets = |address: IpAddr| match address {
        IpAddr::V6(address) => address.octets(),
        IpAddr::V4(_) => panic!("NRL's transport is IPv6"),
    };
    let addresses = [octets(like.source), octets(like.destination)].concat();
    internet_checksum(&[&addresses, &words(&[payload.len() as u32, 89]), payload].concat())
}

/// A Hello with `flags` in its MDR-Hello TLV, and a checksum that covers that.
fn nrl_hello(net: &mut Net, peer: &Peer, sequence: u32, flags: u32, listed: &[RouterId]) {
    let mut body = vec![7, 1 << 24 | 0x200 | OPTIONS, 2 << 16 | 6, 0, 0];
    body.extend(listed.iter().map(|id| id.0));
    let mut block = words(&[4, 14 << 16 | 8, sequence << 16 | flags, 0]);
    let checksum = internet_checksum(&block);
    block[..2].copy_from_slice(&checksum);
    let mut payload = [peer.packet(HELLO, &words(&body)), block].concat();
    payload[12..14].fill(0);
    let checksum = kernel_checksum(&payload, &peer.header);
    payload[12..14].copy_from_slice(&checksum);
    net.inject(peer.port, &peer.header, &payload);
}

#[test]
fn nrl_packets_have_the_kernels_checksum_and_early_flags() {
    let net = settled(&Topology::chain(3), &speaking(Dialect::Nrl), Family::V6, 1);
    assert_converged(&net);
    for sent in &net.sent {
        assert_eq!(kernel_checksum(&sent.packet.payload, &sent.packet), [0, 0]);
    }
    let flags = |hello: &&Transmit| u16_at(&hello.payload, u16_at(&hello.payload, 2) + 10);
    let flags: Vec<_> = sent_by(&net, 1, HELLO).iter().map(flags).collect();
    assert_eq!(flags[..4], [0x200, 0x300, 0x300, 0x200]);
}

#[test]
fn nrl_hellos_are_understood_in_that_dialect_alone() {
    use NeighborState::{Down, ExStart, Init, TwoWay};
    for (dialect, states, malformed) in [
        (Dialect::Nrl, [TwoWay, TwoWay, ExStart, Init], 0),
        (Dialect::Rfc, [Down; 4], 4),
    ] {
        let mut config = speaking(dialect);
        config.adj_connectivity = 1;
        let mut net = settled(&Topology::chain(1), &config, Family::V6, 1);
        let (peer, node) = (Peer::new(&net, 0, 1), [id(&net, 0)]);
        let hellos = [(0, &node[..]), (0x100, &[]), (0x200, &node), (0, &[])];
        for (sequence, ((flags, listed), state)) in (0..).zip(hellos.into_iter().zip(states)) {
            nrl_hello(&mut net, &peer, sequence, flags, listed);
            assert_eq!(peer.state(&net), state, "{dialect:?}, Hello {sequence}");
        }
        assert_eq!(net.counter(0, "malformed_packets"), malformed);
    }
}

#[test]
fn a_payload_longer_than_any_ip_packet_is_malformed() {
    for dialect in [Dialect::Rfc, Dialect::Nrl] {
        let mut net = settled(&Topology::chain(2), &speaking(dialect), Family::V6, 1);
        let hello = Transmit::clone(sent_by(&net, 1, HELLO)[0]);
        let mut payload = hello.payload.clone();
        payload.resize(1 << 16, 0);
        net.inject(0, &hello, &payload);
        assert_eq!(net.counter(0, "malformed_packets"), 1);
    }
}

#[test]
fn the_dialect_cannot_change_in_mid_run() {
    let mut net = settled(&Topology::chain(1), &speaking(Dialect::Rfc), Family::V6, 1);
    let refusal = net.input(0, Input::Configure(speaking(Dialect::Nrl)));
    assert!(refusal.unwrap_err().to_string().contains("Dialect must be"));
}
