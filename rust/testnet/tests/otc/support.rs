//! Overlays to test, and their comparison with the rules computed centrally.

use std::net::{IpAddr, Ipv4Addr};

use rustmanet_graph::otc::Overlay;
use rustmanet_graph::{Graph, Link};
use rustmanet_protocols::otc::wire::{Body, Message};
use rustmanet_protocols::otc::{Command, Config, Event, Otc, Peer};
use rustmanet_protocols::{Input, Refusal};
use rustmanet_testnet::{Family, Network, Sent, Topology};

pub type Net = Network<Otc>;

/// Seconds in which any change has settled: the hold time, a search for ties, and some rounds.
pub const SETTLE: u64 = 110;

pub fn with_k(k: u32) -> Config {
    let mut config = Config::default();
    config.k = k;
    config
}

pub fn start(topology: &Topology, members: &[usize], config: &Config, seed: u64) -> Net {
    let mut net = Net::build(topology, config, Family::V4, seed);
    members.iter().for_each(|&node| join(&mut net, node));
    net
}

/// 24 nodes with about five neighbours each, of which the even ones are members.
pub fn scattered(config: &Config, seed: u64) -> Net {
    let members: Vec<_> = (0..24).step_by(2).collect();
    start(
        &Topology::random_connected(24, 0.28, seed),
        &members,
        config,
        seed,
    )
}

/// Two members, 0 and 3, at the ends of a chain.
pub fn far_pair(seed: u64) -> Net {
    start(&Topology::chain(4), &[0, 3], &with_k(1), seed)
}

pub fn command(net: &mut Net, node: usize, command: Command) -> Result<(), Refusal> {
    net.input(node, Input::Command(command))
}

pub fn join(net: &mut Net, node: usize) {
    command(net, node, Command::Join).unwrap();
}

pub fn id(net: &Net, node: usize) -> Ipv4Addr {
    match net.address(node) {
        IpAddr::V4(address) => address,
        IpAddr::V6(_) => unreachable!(),
    }
}

pub fn members(net: &Net) -> Vec<usize> {
    let is_member = |&node: &usize| net.is_running(node) && net.node(node).is_member();
    (0..net.node_count()).filter(is_member).collect()
}

pub fn peer(net: &Net, node: usize, other: usize) -> Option<Peer> {
    let mut peers = net.node(node).peers().into_iter();
    peers.find(|peer| peer.address == id(net, other))
}

pub fn body(sent: &Sent) -> Body<'_> {
    Message::parse(&sent.packet.payload).unwrap().body
}

/// The receiver, hop count and content of each payload that was delivered, sorted.
pub fn deliveries(net: &Net) -> Vec<(usize, u8, Vec<u8>)> {
    let delivery = |(_, node, event): &(_, usize, Event)| match event {
        Event::Payload { hops, payload, .. } => Some((*node, *hops, payload.clone())),
        Event::Neighbor { .. } => None,
    };
    let mut all: Vec<_> = net.events.iter().filter_map(delivery).collect();
    all.sort();
    all
}

/// Every member has the candidates, distances and neighbours that the rules give, and each unicast
/// link has one monitoring end.
#[track_caller]
pub fn assert_exact(net: &Net, config: &Config) {
    let links = net.topology().links.into_iter();
    let underlay = Graph::new(
        net.node_count(),
        links.map(|(a, b)| (a, Link::two_way(b, 1))),
    );
    let overlay = Overlay::new(&underlay, &members(net), config.k as usize);
    for node in (0..net.node_count()).filter(|&node| net.is_running(node)) {
        let selected: Vec<_> = overlay.neighbors(node, config.alpha).collect();
        let expected: Vec<_> = (overlay.candidates(node).iter())
            .map(|other| (id(net, other.id), other.distance, selected.contains(other)))
            .collect();
        let found: Vec<_> = (net.node(node).peers().iter())
            .map(|peer| (peer.address, u32::from(peer.distance), peer.selected))
            .collect();
        assert_eq!(found, expected, "node {node} at {}", net.now());
        for other in overlay.candidates(node).iter().filter(|c| c.distance > 1) {
            let monitors = |a, b| peer(net, a, b).map(|peer| peer.monitored);
            let (here, there) = (monitors(node, other.id), monitors(other.id, node));
            assert_eq!(here, there.map(|m| !m), "monitors of {node}, {}", other.id);
        }
    }
}
