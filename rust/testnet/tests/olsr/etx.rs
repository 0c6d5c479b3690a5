//! `olsr-etx`: olsrd's messages, and what it measures.

use rustmanet_protocols::Input;
use rustmanet_protocols::olsr::wire::{HELLO, LQ_HELLO, LQ_TC, TC};
use rustmanet_protocols::olsr::{Config, LinkCost, PORT};
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

fn entry(node: usize, lq: u8, nlq: u8) -> Vec<u8> {
    [ip(node).octets(), [lq, nlq, 0, 0]].concat()
}

#[test]
fn hellos_and_tcs_have_the_layout_of_olsrd() {
    let net = long_settled(&Topology::chain(2), &etx(), 1);
    let hello = sent(&net, 0, LQ_HELLO).pop().unwrap().1;
    let head = [0, 0, 0x05, 3, SYMMETRIC, 0, 0, 12];
    assert_eq!(hello.body, [&head[..], &entry(1, 255, 255)].concat());
    assert_eq!(hello.header.validity, secs(20.0));
    let tc = sent(&net, 0, LQ_TC).pop().unwrap().1;
    assert_eq!(
        tc.body[2..],
        [&[255, 255][..], &entry(1, 255, 255)].concat()
    );
    assert!(sent(&net, 0, HELLO).is_empty() && sent(&net, 0, TC).is_empty());
}

#[test]
fn costs_follow_from_the_figures_of_both_ends() {
    let mut net = lone_node(&etx());
    let links = [entry(0, 128, 255), entry(2, 255, 51), entry(3, 24, 255)].concat();
    let hello = [&[0, 0, 0x05, 3, SYMMETRIC, 0, 0, 28][..], &links].concat();
    let tc = [&[0, 1, 255, 255][..], &entry(4, 255, 255)].concat();
    let messages = [
        message(LQ_HELLO, 1, 1, 0, &hello),
        message(LQ_TC, 2, 9, 1, &tc),
    ];
    for sequence in 0..20 {
        let messages = &messages[..if sequence < 19 { 1 } else { 2 }];
        deliver(
            &mut net,
            1,
            0.into(),
            PORT,
            &packet(sequence, &messages.concat()),
        );
        // A new link has to prove itself.
        net.run_secs(2);
        assert_eq!(cost(&net, 0, 1).is_some(), sequence > 0, "{sequence}");
    }
    let costs = [1, 2, 3, 4].map(|to| cost(&net, 0, to));
    assert_eq!(costs, [Some(2040), Some(7160), None, Some(8184)]);
}

#[test]
fn each_end_measures_its_own_direction() {
    let mut net = long_settled(&Topology::chain(2), &etx(), 1);
    thin_out(&mut net, |from, _| if from == 1 { 5 } else { 0 });
    net.run_secs(60);
    let figures = |node| sent(&net, node, LQ_HELLO).pop().unwrap().1.body[12..14].to_vec();
    let lq = figures(0)[0];
    assert!((115..=140).contains(&lq), "{lq}");
    assert_eq!([figures(0), figures(1)], [[lq, 255], [255, lq]]);
}

#[test]
fn plain_nodes_and_etx_nodes_ignore_each_other() {
    let mut net = lone_node(&etx());
    let plain = net.add_node(Config::default());
    net.connect(0, plain);
    net.run_secs(30);
    assert!((0..2).all(|node| net.node(node).neighbors().is_empty()));
    assert_eq!(total(&net, "malformed_packets"), 0);
}

#[test]
fn half_an_entry_is_malformed() {
    let mut net = lone_node(&etx());
    let tc = message(LQ_TC, 2, 9, 1, &[0, 1, 255, 255, 10, 1, 0, 5]);
    deliver(&mut net, 1, 0.into(), PORT, &packet(0, &tc));
    assert_eq!(net.counter(0, "malformed_packets"), 1);
}

#[test]
fn what_etx_cannot_do_is_refused() {
    let mut net = lone_node(&etx());
    let mut refusal = |change: fn(&mut Config)| {
        let mut config = etx();
        change(&mut config);
        net.input(0, Input::Configure(config))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(|it| it.link_cost = LinkCost::Quality).contains("before the node starts"));
    assert!(refusal(|it| it.signatures = true).contains("LinkCost must be HopCount"));
    assert!(refusal(|it| it.hold_factor = 3.0).contains("TopHoldTime must be above 8 TcInterval"));
}
