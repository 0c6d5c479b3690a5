//! What the scenarios share.

use std::collections::BTreeSet;

use rustmanet_protocols::ospf::{
    Command, Config, LsaSummary, NeighborState, Ospf, RouterId, Variant,
};
use rustmanet_protocols::{Input, IpNet, Medium};
use rustmanet_testnet::{Family, Network, Port, Topology};

pub use crate::preset::preset;

pub type Net = Network<Ospf>;

pub const VARIANTS: [Variant; 4] = [Variant::Mpr, Variant::Slot, Variant::Full, Variant::Mdr];
pub const FAMILIES: [Family; 2] = [Family::V4, Family::V6];

pub fn config(variant: Variant) -> Config {
    config_with(variant, |_| {})
}

pub fn config_with(variant: Variant, change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::default();
    config.variant = variant;
    change(&mut config);
    config
}

/// The settings of `ospf-plus`.
pub fn plus() -> Config {
    preset::<Ospf>("ospf-plus")
}

/// Runs `test` for each variant and IP version, with a seed for each.
pub fn for_each_kind(mut test: impl FnMut(Config, Family, u64)) {
    let kinds = VARIANTS.iter().flat_map(|&v| FAMILIES.map(|f| (v, f)));
    for (seed, (variant, family)) in (first_seed()..).zip(kinds) {
        eprintln!("{variant:?} on {family:?}, seed {seed}");
        test(config(variant), family, seed);
    }
}

/// 1, unless OSPF_TEST_SEED asks for other networks.
pub fn first_seed() -> u64 {
    std::env::var("OSPF_TEST_SEED").map_or(1, |seed| seed.parse().expect("a number"))
}

/// A network that has had time to converge.
pub fn settled(topology: &Topology, config: &Config, family: Family, seed: u64) -> Net {
    let mut net = Net::build(topology, config, family, seed);
    net.run_secs(45);
    net
}

/// Links come and go, one way or both, while a fifth of all packets is lost.
pub fn shake(net: &mut Net, seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let links = net.topology().links;
    net.set_loss(0.2);
    for _ in 0..30 {
        for _ in 0..5 {
            let (a, b) = links[rng.usize(..links.len())];
            net.set_link(a, b, rng.u8(..4) != 0);
            net.set_link(b, a, rng.u8(..4) != 0);
        }
        net.run_secs(1);
    }
    net.set_loss(0.0);
}

pub fn running(net: &Net) -> impl Iterator<Item = usize> {
    (0..net.node_count()).filter(|&node| net.is_running(node))
}

pub fn id(net: &Net, node: usize) -> RouterId {
    net.node(node).router_id()
}

pub fn total(net: &Net, counter: &str) -> u64 {
    running(net).map(|node| net.counter(node, counter)).sum()
}

pub fn command(net: &mut Net, node: usize, command: Command) {
    net.input(node, Input::Command(command)).unwrap();
}

pub fn state(net: &Net, node: usize, of: RouterId) -> NeighborState {
    let neighbors = net.node(node).neighbors();
    let found = neighbors.iter().find(|neighbor| neighbor.router == of);
    found.map_or(NeighborState::Down, |neighbor| neighbor.state)
}

/// The links on which both ends are Full. No neighbour may be on its way there.
pub fn adjacencies(net: &Net) -> BTreeSet<(usize, usize)> {
    let is_full = |&(a, b): &(usize, usize)| {
        let states = [state(net, a, id(net, b)), state(net, b, id(net, a))];
        let full = states == [NeighborState::Full; 2];
        let two_way = states == [NeighborState::TwoWay; 2];
        assert!(full || two_way, "{a} and {b} are in {states:?}");
        full
    };
    net.topology().links.into_iter().filter(is_full).collect()
}

/// The LSAs that `node` holds from `router`.
pub fn lsas_from(net: &Net, node: usize, router: RouterId) -> Vec<LsaSummary> {
    let mut lsas = net.node(node).database(net.now());
    lsas.retain(|lsa| lsa.advertising_router == router);
    lsas
}

pub fn lsa_of(net: &Net, node: usize, router: RouterId, ls_type: u16) -> Option<LsaSummary> {
    let lsas = lsas_from(net, node, router);
    lsas.into_iter().find(|lsa| lsa.ls_type == ls_type)
}

/// Connected routers hold the same instances of all LSAs of area scope.
#[track_caller]
pub fn assert_identical_databases(net: &Net) {
    let instances = |node| -> BTreeSet<_> {
        let lsas = net.node(node).database(net.now()).into_iter();
        let of_area = lsas.filter(|lsa| lsa.interface.is_none());
        let name = |l: &LsaSummary| (l.ls_type, l.advertising_router, l.link_state_id);
        of_area
            .map(|l| (name(&l), l.sequence, l.checksum))
            .collect()
    };
    let databases: Vec<_> = (0..net.node_count())
        .map(|node| net.is_running(node).then(|| instances(node)))
        .collect();
    for (a, b) in net.topology().links {
        let [of_a, of_b] = [a, b].map(|node| databases[node].as_ref().unwrap());
        let differing: Vec<_> = of_a.symmetric_difference(of_b).collect();
        assert!(differing.is_empty(), "{a} and {b}: {differing:?}");
    }
}

#[track_caller]
pub fn assert_converged(net: &Net) {
    assert_identical_databases(net);
    net.assert_shortest_routes();
}

/// For the next `seconds`, nothing but Hellos is sent.
#[track_caller]
pub fn assert_quiet(net: &mut Net, seconds: u64) {
    net.sent.clear();
    net.run_secs(seconds);
    assert!(!net.sent.is_empty());
    let other = net.sent.iter().find(|sent| sent.packet.payload[1] != 1);
    assert_eq!(other, None);
}

/// Joins two nodes by a new point-to-point link, with a subnet of its own.
pub fn wire(net: &mut Net, a: usize, b: usize) -> [Port; 2] {
    let ports = [a, b].map(|node| net.add_interface(node, Medium::PointToPoint));
    for (host, port) in (1..).zip(ports) {
        net.change_interface(port, |interface| {
            let last = interface.addresses.last_mut().unwrap();
            *last = prefix(&match last {
                IpNet::V4(_) => format!("172.{a}.{b}.{host}/30"),
                IpNet::V6(_) => format!("fd00:{a}:{b}::{host}/64"),
            });
        });
    }
    net.connect(ports[0], ports[1]);
    ports
}

pub fn prefix(text: &str) -> IpNet {
    text.parse().unwrap()
}
