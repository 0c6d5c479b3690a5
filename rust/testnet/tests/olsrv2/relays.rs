//! Willingness, a user's rules, and a node that lies (RFC 7181 §18).

use std::net::IpAddr;

use rustmanet_protocols::olsrv2::{MprChoice, Rules};
use rustmanet_protocols::{BLACK_HOLE, Observation, Protocol};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

/// Node 0 reaches node 3 through node 1 or node 2.
fn square() -> Net {
    Net::build(
        &Topology::from_fn(4, |a, b| a + b != 3),
        &hops(),
        Family::V4,
        1,
    )
}

/// Whether node 0 has nodes 1 and 2 as flooding MPRs, and as routing MPRs.
fn choice(net: &Net) -> [[bool; 2]; 2] {
    let neighbors = net.node(0).neighbors();
    let of = [neighbors[0], neighbors[1]];
    [
        of.map(|it| it.is_flooding_mpr),
        of.map(|it| it.is_routing_mpr),
    ]
}

#[test]
fn each_willingness_decides_its_own_kind_of_mpr() {
    let (first, second) = ([true, false], [false, true]);
    for (one, two, expected) in [
        ((7, 7), (7, 7), [first, first]),
        ((0, 7), (7, 7), [second, first]),
        ((7, 0), (7, 7), [first, second]),
        ((7, 7), (8, 7), [second, first]),
        ((7, 7), (7, 12), [first, second]),
        ((15, 15), (15, 0), [[true; 2], first]),
        ((0, 15), (0, 15), [[false; 2], [true; 2]]),
    ] {
        let mut net = square();
        for (node, both) in [(1, one), (2, two)] {
            let config = with(|it| (it.flooding_willingness, it.routing_willingness) = both);
            configure(&mut net, node, config);
        }
        net.run_secs(10);
        assert_eq!(choice(&net), expected, "{one:?} {two:?}");
    }
}

#[test]
fn no_route_leads_through_a_node_that_will_never_route() {
    let mut net = Net::build(&Topology::chain(3), &hops(), Family::V4, 1);
    configure(&mut net, 1, with(|it| it.routing_willingness = 0));
    net.run_secs(20);
    assert_eq!(
        [1, 2].map(|to| cost(&net, 0, net.address(to))),
        [Some(1), None]
    );
}

#[test]
fn a_rule_chooses_each_kind_of_mpr() {
    struct Mine;
    impl Rules for Mine {
        fn flooding_mprs(&self, choice: &MprChoice<'_, IpAddr>) -> Vec<IpAddr> {
            assert!(!choice.is_covered_by(&[]) || choice.built_in().is_empty());
            choice.ranked_cover(|it| u32::from(it.address == ip("10.1.0.3")))
        }

        fn routing_mprs(&self, choice: &MprChoice<'_, IpAddr>) -> Vec<IpAddr> {
            let all = choice.neighbors().iter().map(|it| it.address);
            all.chain([ip("10.9.9.9")]).collect()
        }
    }
    let mut net = square();
    net.node_mut(0).set_rules(Mine);
    net.run_secs(15);
    assert_eq!(choice(&net), [[false, true], [true, true]]);
    assert_eq!(net.node(0).relays(), Some(vec![net.address(2)]));
    let told = net.node(1).neighbors()[0];
    assert!(told.is_routing_selector && !told.is_flooding_selector);
}

#[test]
fn a_black_hole_attracts_routes_with_valid_messages() {
    for family in FAMILIES {
        let mut net = settled(&Topology::chain(7), &hops(), family);
        let victims = (1..7).map(|node| net.address(node)).collect();
        let kind = BLACK_HOLE.into();
        net.observe(0, &Observation::Attack { kind, victims });
        net.run_secs(15);
        assert_eq!(
            [1, 2].map(|from| cost(&net, from, net.address(6))),
            [Some(2), Some(3)]
        );
        assert_eq!(total(&net, "malformed_packets"), 0);
    }
}
