//! Hellos and TCs: the RFCs' examples, our own bytes, and what a TC does to the topology.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::rfc5444::time::{self, VALIDITY_TIME};
use rustmanet_protocols::rfc5444::{Header, MessageWriter};
use rustmanet_testnet::{Family, Topology};

use crate::scripted::*;
use crate::support::*;

const FAR: &str = "10.1.0.3";

/// The lone node, with a router two hops away whose TCs the test writes.
fn with_far() -> Net {
    let (mut net, mut hello) = (lone_node(&hops()), hello(PEER, 0));
    link(&mut hello, address(FAR));
    inject(&mut net, PEER, &hello);
    net
}

fn far_tc(net: &mut Net, sequence: u16, ansn: u16, routers: &[&str]) {
    inject(
        net,
        PEER,
        &tc(tc_header(address(FAR), sequence), ansn, routers),
    );
}

fn beyond_far(net: &Net) -> Vec<String> {
    let routes = net.node(0).routes().into_iter().filter(|it| it.cost > 2);
    routes.map(|it| it.destination.addr().to_string()).collect()
}

/// They are of NHDP alone and have no metrics, so the link is heard but of no use to OLSRv2.
#[test]
fn both_hellos_of_rfc_6130_appendix_c_are_taken() {
    let long = [
        &[0, 0, 0x73, 0, 45, 1, 0, 0, 9][..],
        &[0, 8, 1, 16, 1, 0x64, 0, 16, 1, 0x58],
        &[5, 128, 3, 10, 1, 0, 2, 1, 4, 5, 6],
        &[0, 14, 2, 80, 0, 1, 0, 3, 52, 1, 4, 4, 2, 2, 1, 0],
    ];
    let short = [
        &[0, 0, 3, 0, 29, 0, 4, 1, 16, 1, 0x64][..],
        &[4, 128, 3, 10, 1, 0, 1, 4, 5, 6],
        &[0, 7, 3, 20, 4, 2, 2, 1, 0],
    ];
    for packet in [long.concat(), short.concat()] {
        let mut net = lone_node(&hops());
        inject_packet(&mut net, ip(PEER), &packet);
        net.run_for(secs(5.9));
        let neighbors = net.node(0).neighbors();
        assert!(matches!(neighbors[..], [it] if it.address == ip(PEER) && !it.is_symmetric));
        assert_eq!(
            sent(&net, 0, HELLO)[0].1.value(address(PEER), LINK_STATUS),
            Some(2)
        );
        net.run_for(secs(0.2));
        assert_eq!(net.node(0).neighbors(), []);
    }
}

#[test]
fn the_tc_of_rfc_7181_appendix_d_gives_routes() {
    let packet = [
        &[0, 1, 0xf3, 0, 75, 10, 1, 0, 3, 254, 1, 0, 1][..],
        &[
            0, 17, 1, 16, 1, 0x6f, 0, 16, 1, 0x62, 8, 16, 2, 0, 1, 7, 16, 1, 0x77,
        ],
        &[3, 128, 2, 10, 1, 0, 4, 0, 5, 1, 6],
        &[0, 13, 9, 16, 1, 3, 7, 20, 6, 0x10, 0, 0x10, 9, 0x11, 0],
        &[1, 176, 2, 192, 168, 2, 16],
        &[0, 9, 10, 16, 1, 2, 7, 16, 2, 0x10, 4],
    ];
    let mut net = with_far();
    inject_packet(&mut net, ip(PEER), &packet.concat());
    let destinations = [
        "10.1.0.4/32",
        "10.1.0.5/32",
        "10.1.1.6/32",
        "192.168.0.0/16",
    ];
    let costs = destinations.map(|it| cost(&net, 0, prefix(it)));
    assert_eq!(costs, [3, 12, 260, 7].map(Some));
}

#[test]
fn the_middle_of_a_chain_sends_these_bytes() {
    let net = settled(&Topology::chain(3), &hops(), Family::V4);
    let last = |size: usize| {
        let mut packets = net.sent.iter().filter(|it| it.node == 1);
        &packets
            .rfind(|it| it.packet.payload.len() == 3 + size)
            .unwrap()
            .packet
            .payload[3..]
    };
    let hello = [
        &[0, 0x83, 0, 51, 10, 1, 0, 2][..],
        &[0, 12, 1, 16, 1, 0x64, 0, 16, 1, 0x58, 7, 16, 1, 0x77],
        &[3, 128, 3, 10, 1, 0, 1, 3, 2],
        &[
            0, 18, 2, 80, 2, 1, 0, 3, 48, 0, 1, 1, 1, 7, 48, 0, 1, 2, 0xf0, 0,
        ],
    ];
    assert_eq!(last(51), hello.concat());
    let tc = last(42);
    let expected = [
        &[1, 0xf3, 0, 42, 10, 1, 0, 2, 255, 0, tc[10], tc[11]][..],
        &[0, 9, 1, 16, 1, 0x6f, 8, 16, 2, tc[21], tc[22]],
        &[2, 128, 3, 10, 1, 0, 1, 3],
        &[0, 9, 7, 16, 2, 0x10, 0, 9, 16, 1, 3],
    ];
    assert_eq!(tc, expected.concat());
}

#[test]
fn an_ansn_wraps_around_and_an_older_one_is_ignored() {
    let mut net = with_far();
    far_tc(&mut net, 65_535, 65_535, &["10.9.0.1"]);
    assert_eq!(beyond_far(&net), ["10.9.0.1"]);
    far_tc(&mut net, 0, 0, &["10.9.0.2"]);
    assert_eq!(beyond_far(&net), ["10.9.0.2"]);
    far_tc(&mut net, 1, 65_535, &["10.9.0.3"]);
    far_tc(&mut net, 0, 1, &["10.9.0.4"]);
    assert_eq!(beyond_far(&net), ["10.9.0.2"]);
    net.run_secs(16);
    assert!(beyond_far(&net).is_empty());
    far_tc(&mut net, 2, 65_535, &["10.9.0.3"]);
    assert_eq!(beyond_far(&net), ["10.9.0.3"]);
}

#[test]
fn routes_and_metrics_hold_while_the_numbers_of_packets_and_tcs_wrap_around() {
    let mut config = with(|it| it.tc_interval = secs(0.01));
    (config.link_metric, config.top_hold_time) = (Default::default(), secs(2.0));
    config.attached_networks = "192.0.2.0/24".into();
    let mut net = Net::build(&Topology::chain(1), &config, Family::V4, 1);
    net.add_node(Default::default());
    net.connect(0, 1);
    for _ in 0..52 {
        net.run_secs(10);
        assert_eq!(cost(&net, 1, prefix("192.0.2.0/24")), Some(2105));
        assert_eq!(cost(&net, 0, net.address(1)), Some(2104));
        net.sent.clear();
    }
    assert!(net.counter(0, "tcs_sent") > 1 << 16);
}

#[test]
fn incomplete_tcs_add_up_until_a_complete_one_is_newer() {
    let mut net = with_far();
    far_tc(&mut net, 1, 1, &["10.9.0.1"]);
    let mut part = MessageWriter::new(tc_header(address(FAR), 2));
    part.tlv(VALIDITY_TIME, &[0x6f])
        .tlv(CONT_SEQ_NUM_INCOMPLETE, &[0, 2]);
    inject(&mut net, PEER, router(&mut part, address("10.9.0.2")));
    assert_eq!(beyond_far(&net), ["10.9.0.1", "10.9.0.2"]);
    far_tc(&mut net, 3, 2, &["10.9.0.3"]);
    assert_eq!(beyond_far(&net), ["10.9.0.2", "10.9.0.3"]);

    let mut unrated = tc(tc_header(address(FAR), 4), 2, &[]);
    unrated
        .address(address("10.9.0.2"))
        .attribute(NBR_ADDR_TYPE, &[3]);
    inject(&mut net, PEER, &unrated);
    assert_eq!(beyond_far(&net), ["10.9.0.3"]);
}

#[test]
fn a_validity_may_depend_on_the_distance() {
    for (hop_count, holds) in [(1, false), (2, true)] {
        let mut net = with_far();
        let mut tc = MessageWriter::new(Header {
            hop_count: Some(hop_count),
            ..tc_header(address(FAR), 1)
        });
        let [near, far] = [4.0, 8.0].map(|it| time::encode(secs(it)));
        tc.tlv(VALIDITY_TIME, &[near, 2, far])
            .tlv(CONT_SEQ_NUM_COMPLETE, &[0, 1]);
        inject(&mut net, PEER, router(&mut tc, address("10.9.0.1")));
        net.run_secs(6);
        assert_eq!(!beyond_far(&net).is_empty(), holds);
    }
}

#[test]
fn an_originator_address_need_not_be_that_of_an_interface() {
    let (mut net, name) = (with_peer(), address("10.8.0.1"));
    let mut near = tc(tc_header(address(PEER), 1), 1, &[]);
    near.address(name).attribute(NBR_ADDR_TYPE, &[1]);
    inject(&mut net, PEER, near.attribute(LINK_METRIC, &[0x10, 0]));
    inject(&mut net, PEER, &tc(tc_header(name, 1), 1, &["10.9.0.1"]));
    assert_eq!(beyond_far(&net), ["10.9.0.1"]);
}

#[test]
fn a_neighbors_hello_overrules_its_tc_only_with_prefer_hellos() {
    for (prefers, costs) in [(true, [Some(2), None]), (false, [Some(3), Some(2)])] {
        let (mut net, mut hello) = (
            lone_node(&with(|it| it.prefer_hellos = prefers)),
            hello(PEER, 0),
        );
        link(&mut hello, address("10.9.0.1"));
        link(&mut hello, address("10.9.0.2"));
        inject(&mut net, PEER, &hello);
        inject(&mut net, PEER, &tc(tc_header(address(PEER), 1), 1, &[FAR]));
        far_tc(&mut net, 1, 1, &["10.9.0.1"]);
        assert_eq!(["10.9.0.1", FAR].map(|it| cost(&net, 0, ip(it))), costs);
        assert_eq!(cost(&net, 0, ip("10.9.0.2")), Some(2));
    }
}
