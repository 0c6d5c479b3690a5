//! Messages that must be dropped (RFC 6130 §12.1; RFC 7181 §15.3.1, §16.3.1), and odd ones that
//! must not be (RFC 7188).

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::rfc5444::time::VALIDITY_TIME;
use rustmanet_protocols::rfc5444::{Header, MessageWriter, Packet, TlvType};

use crate::scripted::*;
use crate::support::*;

type Change = fn(&mut MessageWriter) -> &mut MessageWriter;

const OTHER: &str = "10.9.0.1";

#[test]
fn an_invalid_hello_is_counted_and_makes_no_neighbor() {
    let faults: [Change; 8] = [
        |it| it.tlv(VALIDITY_TIME, &[9]),
        |it| it.tlv(MPR_WILLING, &[0x77]),
        |it| it.attribute(LINK_STATUS, &[2]),
        |it| it.attribute(LOCAL_IF, &[0]),
        |it| it.address(address(ME)).attribute(LINK_STATUS, &[0]),
        |it| it.address(address(ME)).attribute(LINK_METRIC, &[0x80, 5]),
        |it| it.address(address(OTHER)).attribute(MPR, &[1]),
        |it| link(it, address("10.1.0.2/31")),
    ];
    let mut net = lone_node(&hops());
    for (count, fault) in (1..).zip(faults) {
        inject(&mut net, PEER, fault(&mut hello(PEER, 0)));
        assert_eq!(net.counter(0, "malformed_packets"), count);
    }
    for (hop_limit, hop_count, has_validity) in [(2, 0, true), (1, 1, true), (1, 0, false)] {
        let mut hello = MessageWriter::new(Header {
            hop_limit: Some(hop_limit),
            hop_count: Some(hop_count),
            ..Header::new(HELLO, 4)
        });
        if has_validity {
            hello.tlv(VALIDITY_TIME, &[0x64]);
        }
        inject(&mut net, PEER, &hello);
    }
    assert_eq!(net.counter(0, "malformed_packets"), 11);
    // Nor does one that claims this node's address.
    inject(&mut net, PEER, &bare_hello(ME));
    let mut thief = bare_hello(PEER);
    inject(
        &mut net,
        PEER,
        thief.address(address(ME)).attribute(LOCAL_IF, &[1]),
    );
    assert_eq!(net.node(0).neighbors(), []);
}

#[test]
fn two_addresses_of_one_interface_cannot_differ_in_any_kind_of_metric() {
    let mut net = lone_node(&hops());
    net.change_interface(0, |it| it.addresses.push(prefix("10.9.0.1/16")));
    for (count, kind) in (1..).zip([0x80, 0x40, 0x20, 0x10]) {
        let mut hello = hello(PEER, 0);
        hello.address(address(OTHER)).attribute(LINK_STATUS, &[1]);
        inject(&mut net, PEER, hello.attribute(LINK_METRIC, &[kind, 5]));
        assert_eq!(net.counter(0, "malformed_packets"), count);
    }
}

#[test]
fn an_invalid_tc_is_counted_and_neither_forwarded_nor_remembered() {
    let faults: [Change; 7] = [
        |it| it.tlv(VALIDITY_TIME, &[9]),
        |it| it.tlv(CONT_SEQ_NUM_INCOMPLETE, &[0, 1]),
        |it| it.attribute(GATEWAY, &[1]),
        |it| it.attribute(LINK_METRIC, &[0x10, 5]),
        |it| router(it, address("10.7.0.0/16")),
        |it| router(it, address("224.0.0.9")),
        |it| router(it, address(PEER)),
    ];
    let (mut net, sound) = (with_peer(), tc(tc_header(address(PEER), 1), 1, &[OTHER]));
    for (count, fault) in (1..).zip(faults) {
        inject(&mut net, PEER, fault(&mut sound.clone()));
        assert_eq!(net.counter(0, "malformed_packets"), count);
    }
    assert_eq!(net.counter(0, "messages_forwarded"), 0);
    inject(&mut net, PEER, &sound);
    assert_eq!(net.counter(0, "messages_forwarded"), 1);
}

#[test]
fn unknown_tlvs_and_values_and_odd_lengths_spoil_nothing() {
    let oddities: [Change; 6] = [
        |it| {
            it.tlv(TlvType::new(230), &[1])
                .attribute(TlvType::new(230), &[])
        },
        |it| it.attribute(LINK_STATUS, &[255]).attribute(LOCAL_IF, &[9]),
        |it| it.attribute(LINK_STATUS, &[1, 77]).attribute(MPR, &[0xf0]),
        |it| it.attribute(TlvType::extended(7, 1), &[0xf0, 9]),
        |it| {
            it.attribute(LINK_METRIC, &[0x80])
                .attribute(OTHER_NEIGHB, &[0])
        },
        |it| link(it, address(ME)).address(address(OTHER)),
    ];
    for oddity in oddities {
        let mut net = lone_node(&hops());
        inject(&mut net, PEER, oddity(&mut hello(PEER, 0)));
        assert_eq!(net.node(0).routes().len(), 1);
        assert_eq!(cost(&net, 0, ip(PEER)), Some(1));
    }
}

#[test]
fn a_bad_message_spoils_no_other_but_bad_framing_spoils_all() {
    let sound = hello(PEER, 0).finish().unwrap();
    let (bad, foreign) = ([1, 3, 0, 6, 0, 9], [200, 3, 0, 6, 0, 0]);
    let packet = [&Packet::start(None)[..], &bad, &foreign, &sound].concat();
    let mut net = lone_node(&hops());
    inject_packet(&mut net, ip(PEER), &[&packet[..], &[0]].concat());
    assert_eq!(net.node(0).neighbors(), []);
    inject_packet(&mut net, ip(PEER), &packet);
    assert_eq!(cost(&net, 0, ip(PEER)), Some(1));
    let counts = ["malformed_packets", "foreign_messages"].map(|it| net.counter(0, it));
    assert_eq!(counts, [2, 1]);
}
