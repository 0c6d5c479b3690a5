//! The protocol on scripted links in virtual time. `cargo test` runs this in a moment, without ns-3.

use rustmanet_testnet::{Family, Network, Topology};
use starter_plugin::{Config, Router};

#[test]
fn every_pair_has_a_shortest_route_also_after_a_node_has_left() {
    let topology = Topology::random_connected(15, 0.4, 1);
    let mut net = Network::<Router>::build(&topology, &Config::default(), Family::V4, 1);
    net.run_secs(10);
    net.assert_shortest_routes();

    net.stop(3);
    net.run_secs(30);
    net.assert_shortest_routes();
}
