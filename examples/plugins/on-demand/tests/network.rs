//! The protocol on scripted links in virtual time.

use on_demand_plugin::{Config, Router};
use rustmanet_protocols::{Input, Protocol};
use rustmanet_testnet::{Family, Network, PathError, Topology};

fn network(topology: &Topology) -> Network<Router> {
    Network::build(topology, &Config::default(), Family::V4, 1)
}

#[test]
fn a_route_is_found_when_needed_and_lasts_while_used() {
    let mut net = network(&Topology::chain(4));
    net.run_secs(10);
    assert_eq!(net.sent, []);
    for _ in 0..10 {
        assert_eq!(net.send(0, 3), Ok(vec![0, 1, 2, 3]));
        net.run_secs(1);
    }
    assert_eq!(net.counter(0, "requests_started"), 1);
    net.run_secs(3);
    assert_eq!(net.node(0).routes(), []);
}

#[test]
fn a_broken_link_is_mended_where_it_broke() {
    let links = vec![(0, 1), (1, 2), (1, 3), (3, 4), (4, 2)];
    let mut net = network(&Topology { nodes: 5, links });
    assert_eq!(net.send(0, 2), Ok(vec![0, 1, 2]));
    net.disconnect(1, 2);
    let (interface, neighbor) = (1, net.address(2));
    let failure = Input::LinkFailure {
        interface,
        neighbor,
    };
    net.input(1, failure).unwrap();
    assert_eq!(net.send(0, 2), Ok(vec![0, 1, 3, 4, 2]));
    net.stop(2);
    net.run_secs(5);
    assert_eq!(net.send(0, 2), Err(PathError::NoRoute(vec![0])));
}
