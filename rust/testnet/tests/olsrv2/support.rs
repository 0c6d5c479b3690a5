//! What the tests of OLSRv2 share.

use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::olsrv2::{Config, LinkMetric, Olsrv2};
use rustmanet_protocols::rfc5444::Address;
use rustmanet_protocols::{Input, IpNet, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

pub type Net = Network<Olsrv2>;

pub const FAMILIES: [Family; 2] = [Family::V4, Family::V6];

pub fn secs(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

/// Hop count, and otherwise the defaults but for `change`.
pub fn with(change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config {
        link_metric: LinkMetric::HopCount,
        ..Config::default()
    };
    change(&mut config);
    config
}

pub fn hops() -> Config {
    with(|_| ())
}

/// A network that has had the time to find all its routes.
pub fn settled(topology: &Topology, config: &Config, family: Family) -> Net {
    let mut net = Net::build(topology, config, family, 1);
    net.run_secs(25);
    net
}

pub fn prefix(text: &str) -> IpNet {
    text.parse().unwrap()
}

pub fn ip(text: &str) -> IpAddr {
    text.parse().unwrap()
}

/// An address, with or without a prefix length.
pub fn address(text: &str) -> Address {
    match text.contains('/') {
        true => prefix(text).into(),
        false => ip(text).into(),
    }
}

/// The cost of the route that `node` has for exactly `destination`.
pub fn cost(net: &Net, node: usize, destination: impl Into<IpNet>) -> Option<u32> {
    let (destination, routes) = (destination.into(), net.node(node).routes());
    Some(routes.iter().find(|it| it.destination == destination)?.cost)
}

pub fn total(net: &Net, counter: &str) -> u64 {
    let running = (0..net.node_count()).filter(|&node| net.is_running(node));
    running.map(|node| net.counter(node, counter)).sum()
}

#[track_caller]
pub fn configure(net: &mut Net, node: usize, config: Config) {
    net.input(node, Input::Configure(config)).unwrap();
}
