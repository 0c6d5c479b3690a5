//! `TcScope`.

use rustmanet_protocols::Input;
use rustmanet_protocols::olsr::wire::{LQ_TC, TC};
use rustmanet_protocols::olsr::{Config, LinkCost, TcScope};
use rustmanet_testnet::Topology;

use crate::scripted::lone_node;
use crate::support::*;

fn own_ttls(net: &Net, node: usize, kind: u8) -> Vec<u8> {
    let headers = sent(net, node, kind).into_iter().map(|it| it.1.header);
    headers
        .filter(|it| it.hop_count == 0)
        .map(|it| it.ttl)
        .collect()
}

/// With TCs as frequent as motion would make them.
fn busy(tc_scope: TcScope) -> Config {
    Config {
        tc_scope,
        tc_interval: secs(5.0),
        ..plus()
    }
}

/// Each node has up to eight neighbours.
fn grid(side: usize) -> Topology {
    let is_near = |a: usize, b: usize| a.abs_diff(b) <= 1;
    Topology::from_fn(side * side, |a, b| {
        is_near(a / side, b / side) && is_near(a % side, b % side)
    })
}

#[test]
fn a_fisheye_has_the_ttls_of_olsrd_and_reaches_the_end_of_a_long_chain() {
    let mut net = settled(&Topology::chain(20), &etx(), 1);
    net.assert_shortest_routes();
    net.run_secs(500);
    let ttls = own_ttls(&net, 5, LQ_TC);
    assert_eq!(ttls[..32], [255; 32]);
    assert_eq!(ttls[32..48], [2, 8, 2, 16, 2, 8, 2, 255].repeat(2));
    net.assert_shortest_routes();
}

#[test]
fn among_few_senders_every_paced_tc_goes_everywhere() {
    let net = long_settled(&Topology::chain(20), &plus(), 1);
    let ttls = own_ttls(&net, 5, TC);
    assert!(
        ttls.len() > 3 && ttls.iter().all(|&it| it == 255),
        "{ttls:?}"
    );
}

#[test]
fn the_load_of_paced_tcs_grows_far_more_slowly_than_the_network() {
    let forwarded = |scope, side: usize| {
        let mut net = settled(&grid(side), &busy(scope), 1);
        let before = total(&net, "messages_forwarded");
        net.run_secs(130);
        (total(&net, "messages_forwarded") - before) as f64 / (side * side) as f64
    };
    let growth = |scope| forwarded(scope, 16) / forwarded(scope, 8);
    let (whole, paced) = (growth(TcScope::Whole), growth(TcScope::Paced));
    assert!(whole > 4.0 && paced < 2.5, "{whole} and {paced}");
}

#[test]
fn paced_tcs_never_run_out_and_a_change_gets_everywhere_in_the_end() {
    let mut net = long_settled(&Topology::chain(70), &plus(), 1);
    for _ in 0..20 {
        net.run_secs(13);
        assert!(net.path(0, ip(69).into()).is_ok() && net.path(69, ip(0).into()).is_ok());
    }
    let newcomer = net.add_node(plus());
    net.connect(69, newcomer);
    net.run_secs(45);
    net.assert_shortest_routes();
}

#[test]
fn signatures_cannot_go_with_a_scope() {
    let config = Config {
        signatures: true,
        link_cost: LinkCost::HopCount,
        ..plus()
    };
    let refusal = lone_node(&plus()).input(0, Input::Configure(config));
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("TcScope must be Whole")
    );
}
