//! Every connected pair has a shortest, loop-free route.

use rustmanet_protocols::olsr::Config;
use rustmanet_testnet::Topology;

use crate::support::*;

#[test]
fn also_through_the_outage_of_a_fifth_of_the_interfaces() {
    for (seed, range) in [(1, 0.22), (2, 0.3), (3, 0.4)] {
        let topology = Topology::random_connected(45, range, seed);
        let mut net = settled(&topology, &Config::default(), seed);
        net.assert_shortest_routes();
        for up in [false, true] {
            (0..45).step_by(5).for_each(|node| net.set_up(node, up));
            net.run_secs(SETTLE);
            net.assert_shortest_routes();
        }
    }
}
