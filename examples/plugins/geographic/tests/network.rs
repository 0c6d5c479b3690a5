//! The protocol on scripted links in virtual time.

use geographic_plugin::{Config, Router};
use rustmanet_protocols::Observation;
use rustmanet_testnet::{Family, Network, PathError, Topology};

/// Nodes that stand still, with a range of 100 m.
fn network(places: &[[f64; 2]]) -> Network<Router> {
    let topology = Topology::disk(places, 100.0);
    let mut net = Network::build(&topology, &Config::default(), Family::V4, 1);
    for (node, &[x, y]) in places.iter().enumerate() {
        let (position, velocity) = ([x, y, 0.0], [0.0; 3]);
        net.observe(node, &Observation::Motion { position, velocity });
    }
    net.run_secs(10);
    net
}

#[test]
fn each_hop_goes_as_far_as_it_can() {
    let line = [0.0, 40.0, 90.0, 130.0, 180.0, 250.0].map(|x| [x, 0.0]);
    assert_eq!(network(&line).send(0, 5), Ok(vec![0, 2, 4, 5]));
}

#[test]
fn a_packet_cannot_go_round_a_void() {
    let horseshoe = [[0., 0.], [0., 90.], [75., 130.], [150., 90.], [150., 0.]];
    let mut net = network(&horseshoe);
    assert_eq!(net.send(0, 4), Err(PathError::NoRoute(vec![0])));
    assert_eq!(net.send(1, 3), Ok(vec![1, 2, 3]));
}
