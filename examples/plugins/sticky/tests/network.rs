//! The rule on scripted links in virtual time.

use rustmanet_protocols::olsr::{Config, Olsr};
use rustmanet_testnet::{Family, Network, Topology};
use sticky_plugin::Sticky;

#[test]
fn an_mpr_stays_when_an_equal_one_appears() {
    for (is_sticky, mpr) in [(false, 1), (true, 2)] {
        let links = vec![(0, 2), (2, 3)];
        let topology = Topology { nodes: 4, links };
        let mut net = Network::<Olsr>::build(&topology, &Config::default(), Family::V4, 1);
        if is_sticky {
            net.node_mut(0).set_rules(Sticky::default());
        }
        net.run_secs(30);
        net.connect(0, 1);
        net.connect(1, 3);
        net.run_secs(30);
        assert_eq!(net.node(0).mpr_set(), [net.address(mpr)]);
        net.assert_shortest_routes();
    }
}
