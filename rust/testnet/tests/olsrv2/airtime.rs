//! The metric of RFC 7779.

use rustmanet_protocols::olsrv2::Config;
use rustmanet_protocols::rfc5444::time::INTERVAL_TIME;
use rustmanet_testnet::{Family, Topology};

use crate::scripted::*;
use crate::support::*;

/// Lets only one in `n` of node 1's packets reach node 0.
fn thin_out(net: &mut Net, n: u32) {
    let mut count = 0;
    net.set_filter(move |sent, to| {
        count += u32::from((sent.node, to.node) == (1, 0));
        (sent.node, to.node) != (1, 0) || count % n == 0
    });
}

/// As a multiple of the metric of a perfect link at 1 Mbit/s.
fn loss_into_node_0(net: &Net) -> f64 {
    f64::from(net.node(0).neighbors()[0].metric_in.unwrap()) / 2097.0
}

#[test]
fn a_perfect_link_costs_by_its_bit_rate() {
    // 2^21 / (rate / 1000), rounded up to what 12 bits can say.
    for (bit_rate, metric) in [(1000, 2_105_088), (1_000_000, 2104), (54_000_000, 38)] {
        let config = Config {
            bit_rate,
            ..Config::default()
        };
        let net = settled(&Topology::chain(2), &config, Family::V4);
        assert_eq!(cost(&net, 0, net.address(1)), Some(metric));
    }
}

#[test]
fn loss_raises_the_metric_of_its_direction_alone_until_it_is_forgotten() {
    let config = Config {
        hello_interval: secs(0.25),
        neighb_hold_time: secs(20.0),
        airtime_memory: 32,
        ..Config::default()
    };
    let mut net = settled(&Topology::clique(3), &config, Family::V4);
    for (n, loss) in [(3, 3.0), (12, 8.0)] {
        thin_out(&mut net, n);
        net.run_secs(45);
        assert!(
            (0.88..1.15).contains(&(loss_into_node_0(&net) / loss)),
            "{n}"
        );
        assert_eq!(net.path(1, net.address(0)), Ok(vec![1, 2, 0]));
        assert_eq!(net.path(0, net.address(1)), Ok(vec![0, 1]));
    }
    thin_out(&mut net, 1);
    net.run_secs(40);
    assert_eq!(cost(&net, 1, net.address(0)), Some(2104));
}

#[test]
fn without_packet_numbers_the_missing_hellos_count() {
    for (gap, losses) in [(2, 1.0..1.01), (6, 2.6..3.3)] {
        let mut net = lone_node(&Config::default());
        for _ in 0..40 {
            net.run_secs(gap);
            inject(&mut net, PEER, hello(PEER, 0).tlv(INTERVAL_TIME, &[0x58]));
        }
        assert!(losses.contains(&loss_into_node_0(&net)), "{gap}");
    }
}
