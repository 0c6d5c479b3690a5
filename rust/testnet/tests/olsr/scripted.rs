//! One real node among neighbours whose packets the tests write byte by byte.

use rustmanet_protocols::Transmit;
use rustmanet_protocols::olsr::{Config, PORT};
use rustmanet_testnet::{Family, Network, Port, Topology};

use crate::support::*;

pub const HEARD: u8 = 0b0001;
pub const LOST: u8 = 0b0011;
pub const SYMMETRIC: u8 = 0b0110;
pub const MPR: u8 = 0b1010;

pub fn lone_node(config: &Config) -> Net {
    Network::build(&Topology::chain(1), config, Family::V4, 1)
}

fn octets(nodes: &[usize]) -> Vec<u8> {
    nodes.iter().flat_map(|&node| ip(node).octets()).collect()
}

/// A message that is valid for 15 seconds.
pub fn message(kind: u8, originator: usize, ttl: u8, sequence: u16, body: &[u8]) -> Vec<u8> {
    let size = (12 + body.len() as u16).to_be_bytes();
    let (originator, sequence) = (ip(originator).octets(), sequence.to_be_bytes());
    [
        &[kind, 0xe7][..],
        &size,
        &originator,
        &[ttl, 0],
        &sequence,
        body,
    ]
    .concat()
}

pub fn hello(originator: usize, links: &[(u8, &[usize])]) -> Vec<u8> {
    let mut body = vec![0, 0, 0x05, 3];
    for &(code, nodes) in links {
        body.extend([code, 0, 0, 4 + 4 * nodes.len() as u8]);
        body.extend(octets(nodes));
    }
    message(1, originator, 1, 0, &body)
}

pub fn tc(originator: usize, sequence: u16, ansn: u16, neighbors: &[usize]) -> Vec<u8> {
    let body = [&ansn.to_be_bytes()[..], &[0, 0], &octets(neighbors)].concat();
    message(2, originator, 255, sequence, &body)
}

pub fn packet(sequence: u16, messages: &[u8]) -> Vec<u8> {
    let length = (4 + messages.len() as u16).to_be_bytes();
    [&length[..], &sequence.to_be_bytes(), messages].concat()
}

/// Hands a UDP payload from node `from` to an interface.
pub fn deliver(net: &mut Net, from: usize, to: Port, udp_port: u16, payload: &[u8]) {
    let header = Transmit {
        interface: Some(1),
        source: ip(from).into(),
        destination: address("10.1.255.255"),
        port: udp_port,
        ttl: 1,
        payload: Vec::new(),
    };
    net.inject(to, &header, payload);
}

/// Hands node 0 a packet from node `from`.
pub fn hear(net: &mut Net, from: usize, messages: &[u8]) {
    deliver(net, from, 0.into(), PORT, &packet(0, messages));
}

/// Node 0 with node 1 as an MPR selector, node 2 as a mere neighbour and node 3 as only heard.
pub fn node_with_neighbors(config: &Config) -> Net {
    let mut net = lone_node(config);
    hear(&mut net, 1, &hello(1, &[(MPR, &[0])]));
    hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0])]));
    hear(&mut net, 3, &hello(3, &[]));
    net
}
