//! What the scenarios share.

use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use rustmanet_protocols::olsr::wire::{Body, Message, Packet, Tc};
use rustmanet_protocols::olsr::{Command, Config, LinkCost, Olsr, PORT, TcScope};
use rustmanet_protocols::{Input, Protocol, Time};
use rustmanet_testnet::{Family, Network, Port, Topology};

pub type Net = Network<Olsr>;

/// Time enough for the default settings to forget one topology and learn another.
pub const SETTLE: u64 = 35;

pub fn settled(topology: &Topology, config: &Config, seed: u64) -> Net {
    let mut net = Network::build(topology, config, Family::V4, seed);
    net.run_secs(SETTLE);
    net
}

/// Time enough for a former selector to be dropped, and for a lost TC's links to expire.
pub const LONG_SETTLE: u64 = 120;

/// The settings of the preset.
pub fn plus() -> Config {
    crate::preset::preset::<Olsr>("olsr-plus")
}

/// The preset with the settings that the upgrade note gives for that of release 0.1.
pub fn plus_by_hops() -> Config {
    Config {
        link_cost: LinkCost::HopCount,
        tc_scope: TcScope::Whole,
        learn_addresses: false,
        ..plus()
    }
}

pub fn etx() -> Config {
    crate::preset::preset::<Olsr>("olsr-etx")
}

/// From now on, each link loses as many of every ten packets as `lost` says, evenly spread.
pub fn thin_out(net: &mut Net, lost: impl Fn(usize, usize) -> u32 + 'static) {
    let mut debts = std::collections::BTreeMap::new();
    net.set_filter(move |sent, to| {
        let debt = debts.entry((sent.node, to.node)).or_insert(0);
        let owed = *debt + lost(sent.node, to.node);
        *debt = owed % 10;
        owed < 10
    });
}

/// The cost of the route from node `from` to node `to`.
pub fn cost(net: &Net, from: usize, to: usize) -> Option<u32> {
    let mut routes = net.node(from).routes().into_iter();
    Some(routes.find(|it| it.destination.addr() == ip(to))?.cost)
}

pub fn long_settled(topology: &Topology, config: &Config, seed: u64) -> Net {
    let mut net = Network::build(topology, config, Family::V4, seed);
    net.run_secs(LONG_SETTLE);
    net
}

/// The default settings, changed.
pub fn with(change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::default();
    change(&mut config);
    config
}

pub fn secs(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

/// The first address of a node.
pub fn ip(node: usize) -> Ipv4Addr {
    Ipv4Addr::from_bits(0x0a01_0001 + node as u32)
}

pub fn ips(nodes: &[usize]) -> Vec<Ipv4Addr> {
    nodes.iter().map(|&node| ip(node)).collect()
}

pub fn address(text: &str) -> IpAddr {
    text.parse().unwrap()
}

pub fn command(net: &mut Net, node: usize, command: Command) {
    net.input(node, Input::Command(command)).unwrap();
}

pub fn configure(net: &mut Net, node: usize, config: Config) {
    net.input(node, Input::Configure(config)).unwrap();
}

/// Tells `node` that its link layer has given up on `neighbor`.
pub fn fail(net: &mut Net, node: usize, neighbor: usize) {
    let (interface, neighbor) = (1, ip(neighbor).into());
    let failure = Input::LinkFailure {
        interface,
        neighbor,
    };
    net.input(node, failure).unwrap();
}

/// The next hop from node `from` to node `to`.
pub fn gateway(net: &Net, from: usize, to: usize) -> Option<IpAddr> {
    Some(net.node(from).next_hop(ip(to).into())?.gateway)
}

pub fn is_symmetric(net: &Net, node: usize, neighbor: usize) -> bool {
    let mut neighbors = net.node(node).neighbors().into_iter();
    neighbors.any(|tuple| tuple.address == ip(neighbor) && tuple.symmetric)
}

/// What `node` believes that `originator` advertises.
pub fn advertised(net: &Net, node: usize, originator: usize) -> Vec<Ipv4Addr> {
    let tuples = net.node(node).topology_set().into_iter();
    let of_originator = tuples.filter(|tuple| tuple.last_hop == ip(originator));
    of_originator.map(|tuple| tuple.destination).collect()
}

pub fn total(net: &Net, counter: &str) -> u64 {
    let running = (0..net.node_count()).filter(|&node| net.is_running(node));
    running.map(|node| net.counter(node, counter)).sum()
}

/// The messages of one type that `node` has transmitted on OLSR's port, its own or not.
pub fn sent(net: &Net, node: usize, kind: u8) -> Vec<(Time, Message<'_>)> {
    let packets = net.sent.iter();
    let packets = packets.filter(|sent| sent.node == node && sent.packet.port == PORT);
    let messages = packets.flat_map(|sent| {
        let packet = Packet::parse(&sent.packet.payload).unwrap();
        packet.messages().map(|message| (sent.time, message))
    });
    messages.filter(|(_, it)| it.header.kind == kind).collect()
}

/// The TCs that `node` has originated.
pub fn own_tcs(net: &Net, node: usize) -> Vec<(Time, Tc<'_>)> {
    let messages = sent(net, node, rustmanet_protocols::olsr::wire::TC).into_iter();
    let own = messages.filter(|(_, message)| message.header.hop_count == 0);
    own.map(|(time, message)| match message.decode() {
        Ok(Body::Tc(tc)) => (time, tc),
        other => panic!("{other:?} is no TC"),
    })
    .collect()
}

/// Panics unless each node's MPRs reach all that is two hops away in the true topology.
#[track_caller]
pub fn assert_covered(net: &Net) {
    let topology = net.topology();
    let hops: Vec<_> = (0..topology.nodes).map(|n| topology.hops_from(n)).collect();
    for node in 0..topology.nodes {
        let mprs = net.node(node).mpr_set();
        for far in (0..topology.nodes).filter(|&far| hops[node][far] == Some(2)) {
            let reaches = |relay: usize| mprs.contains(&ip(relay)) && hops[relay][far] == Some(1);
            assert!((0..topology.nodes).any(reaches), "{node} misses {far}");
        }
    }
}

pub fn port(node: usize, interface: u32) -> Port {
    Port { node, interface }
}

/// Node 0 reaches node 3 through node 1 or node 2.
pub fn diamond() -> Topology {
    let links = vec![(0, 1), (0, 2), (1, 3), (2, 3)];
    Topology { nodes: 4, links }
}
