//! The rules of the signature exchange, one scripted message at a time.

use rustmanet_protocols::Time;
use rustmanet_protocols::olsr::SIGNATURE_PORT;
use rustmanet_protocols::olsr::wire::Packet;

use crate::scripted::*;
use crate::signatures::rare_tcs;
use crate::support::*;

const INFO: u8 = 128;
const DBX: u8 = 129;
const REPAIR: u8 = 130;
const TC_D: u8 = 131;

const ALL_AGES: [u8; 4] = [0, 0, 255, 255];
const NO_CLAIM: [u8; 12] = [0, 0, 255, 255, 255, 255, 255, 255, 0, 0, 0, 0];

/// A record with one neighbour, 20 seconds old and valid for 8 more.
fn record(originator: usize, ansn: u8, sequence: u8, neighbor: usize) -> Vec<u8> {
    let fields = [0, ansn, 0, sequence, 1, 64, 0, 128, 0, 1];
    [
        &ip(originator).octets()[..],
        &fields,
        &ip(neighbor).octets(),
    ]
    .concat()
}

fn say(net: &mut Net, from: usize, kind: u8, body: &[&[u8]]) {
    let payload = packet(0, &message(kind, from, 1, 0, &body.concat()));
    deliver(net, from, 0.into(), SIGNATURE_PORT, &payload);
}

fn repair(net: &mut Net, record: &[u8]) {
    say(net, 1, REPAIR, &[&ip(0).octets(), &NO_CLAIM, record]);
}

/// The dbx signature of an empty database.
fn ask_for_all(net: &mut Net, ages: [u8; 4]) {
    say(net, 1, DBX, &[&ip(0).octets(), &ages, &[0; 9]]);
}

/// The bodies of one type that node 0 has sent.
fn said(net: &Net, kind: u8) -> Vec<Vec<u8>> {
    let packets = net.sent.iter().map(|sent| &sent.packet.payload);
    let messages = packets.flat_map(|payload| Packet::parse(payload).unwrap().messages());
    let of_kind = messages.filter(|message| message.header.kind == kind);
    of_kind.map(|message| message.body.to_vec()).collect()
}

/// Node 0 with neighbours 1 and 2 and no TC of its own, once it has greeted them.
fn quiet_node() -> Net {
    let mut net = lone_node(&rare_tcs());
    hear(&mut net, 1, &hello(1, &[(SYMMETRIC, &[0, 2])]));
    hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0, 1, 50])]));
    net.run_secs(1);
    net.sent.clear();
    net
}

#[test]
fn a_record_of_an_address_that_no_node_can_have_is_left_out() {
    let mut net = quiet_node();
    for (originator, tuples) in [([0; 4], 0), ([224, 0, 0, 1], 0), ([255; 4], 0), ([9; 4], 1)] {
        repair(
            &mut net,
            &[&originator[..], &record(9, 1, 1, 8)[4..]].concat(),
        );
        assert_eq!(net.node(0).topology_set().len(), tuples);
    }
}

#[test]
fn an_info_signature_byte_for_byte() {
    let mut net = quiet_node();
    hear(&mut net, 1, &[tc(7, 0, 1, &[]), tc(9, 0, 1, &[])].concat());
    net.run_secs(10);
    let info = &said(&net, INFO)[0];
    assert_eq!((info.len(), &info[..4]), (34, &[0, 32, 255, 255][..]));
    assert_eq!(info[8..18], [0, 0, 0, 0, 0, 10, 1, 0, 8, 30]);
    assert_eq!(
        (&info[22..26], &info[30..]),
        (&info[26..30], &[0, 2, 0, 2][..])
    );
}

#[test]
fn a_repaired_record_keeps_its_age_and_its_remaining_validity() {
    let mut net = quiet_node();
    repair(&mut net, &record(9, 5, 7, 10));
    assert_eq!(net.node(0).topology_set()[0].expiry, Time::from_secs(9));
    net.run_secs(1);
    // A copy that was slow on its way seems to last longer.
    repair(&mut net, &record(9, 5, 7, 10));
    net.run_secs(2);
    ask_for_all(&mut net, ALL_AGES);
    #[rustfmt::skip]
    assert_eq!(said(&net, REPAIR), [[
        10, 1, 0, 2, 0, 0, 255, 255, 0, 0, 0, 0, 255, 255, 255, 255,
        10, 1, 0, 10, 0, 5, 0, 7, 1, 112, 0, 80, 0, 1, 10, 1, 0, 11,
    ]]);
}

#[test]
fn a_later_tc_that_comes_in_parts_refreshes_them_all() {
    let mut net = quiet_node();
    for (sequence, expiry) in [(7, 9), (8, 14)] {
        let parts = [10, 11].map(|neighbor| record(9, 5, sequence, neighbor));
        repair(&mut net, &parts.concat());
        let expiries = net.node(0).topology_set().into_iter().map(|it| it.expiry);
        assert!(expiries.eq([Time::from_secs(expiry); 2]));
        net.run_secs(5);
    }
}

#[test]
fn only_records_in_the_age_interval_and_not_about_to_expire_are_sent() {
    let mut net = quiet_node();
    repair(&mut net, &record(9, 5, 7, 10));
    hear(&mut net, 1, &tc(8, 0, 1, &[10]));
    let mut sole_originator = |wait, ages| {
        net.run_secs(wait);
        ask_for_all(&mut net, ages);
        let body = said(&net, REPAIR).pop().unwrap();
        assert_eq!(body.len(), 16 + 18);
        usize::from(body[19]) - 1
    };
    assert_eq!(sole_originator(0, [0, 0, 1, 63]), 8);
    assert_eq!(sole_originator(0, [1, 64, 255, 255]), 9);
    assert_eq!(sole_originator(6, ALL_AGES), 8);
}

#[test]
fn a_repair_never_replaces_a_newer_or_withdrawn_record() {
    let mut net = quiet_node();
    hear(
        &mut net,
        1,
        &[tc(8, 7, 5, &[10]), tc(9, 7, 5, &[])].concat(),
    );
    for old in [
        record(8, 4, 9, 11),
        record(8, 5, 6, 11),
        record(9, 4, 6, 11),
    ] {
        repair(&mut net, &old);
    }
    assert_eq!(net.node(0).topology_set().len(), 1);
    repair(&mut net, &record(8, 6, 8, 12));
    assert_eq!(advertised(&net, 0, 8), ips(&[12]));
}

#[test]
fn an_expired_record_returns_only_from_a_later_tc() {
    let mut net = quiet_node();
    repair(&mut net, &record(9, 5, 7, 10));
    net.run_secs(9);
    for (sequence, held) in [(7, &[][..]), (6, &[]), (8, &[10])] {
        repair(&mut net, &record(9, 5, sequence, 10));
        assert_eq!(advertised(&net, 0, 9), ips(held));
    }
}

#[test]
fn a_claim_is_answered_with_what_its_sender_lacks() {
    let mut net = quiet_node();
    for originator in [6, 7, 8, 20] {
        repair(&mut net, &record(originator, 5, 0, 10));
    }
    let claim = [ALL_AGES, ip(5).octets(), ip(9).octets()].concat();
    let listed = [record(6, 5, 0, 10), record(7, 4, 0, 10)].concat();
    say(&mut net, 1, REPAIR, &[&ip(0).octets(), &claim, &listed]);
    let lacking = [record(7, 5, 0, 10), record(8, 5, 0, 10)].concat();
    let answer = [&ip(1).octets()[..], &NO_CLAIM, &lacking].concat();
    assert_eq!(said(&net, REPAIR), [answer]);
}

#[test]
fn a_tc_d_goes_on_only_from_a_selector_and_only_with_its_news() {
    let mut net = node_with_neighbors(&rare_tcs());
    say(&mut net, 3, TC_D, &[&record(6, 1, 0, 10)]);
    say(&mut net, 2, TC_D, &[&record(7, 1, 0, 10)]);
    say(&mut net, 1, TC_D, &[&record(7, 1, 0, 10)]);
    net.run_secs(1);
    assert!(said(&net, TC_D).is_empty() && advertised(&net, 0, 6).is_empty());
    say(
        &mut net,
        1,
        TC_D,
        &[&record(7, 1, 0, 10), &record(8, 1, 0, 10)],
    );
    net.run_secs(1);
    let onward = said(&net, TC_D).concat();
    assert_eq!((onward.len(), &onward[..4]), (18, &ip(8).octets()[..]));
}

#[test]
fn of_two_differing_neighbours_the_mpr_is_asked() {
    let differing = [
        &ALL_AGES[..],
        &[0; 9],
        &[10, 1, 0, 9, 32],
        &[1; 12],
        &[0, 1, 0, 1],
    ];
    for order in [[1, 2], [2, 1]] {
        let mut net = quiet_node();
        assert_eq!(net.node(0).mpr_set(), ips(&[2]));
        order
            .iter()
            .for_each(|&it| say(&mut net, it, INFO, &differing));
        net.run_secs(10);
        let dbx = said(&net, DBX);
        assert_eq!((dbx.len(), &dbx[0][..4]), (1, &ip(2).octets()[..]));
    }
}

/// The addressees of the dbx signatures that node 0 has sent.
fn asked(net: &Net) -> Vec<usize> {
    let bodies = said(net, DBX).into_iter();
    bodies.map(|body| usize::from(body[3]) - 1).collect()
}

#[test]
fn each_missed_tc_is_requested_once_from_a_neighbour_that_named_it() {
    let mut net = quiet_node();
    let unscoped = [0, 0, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, 255];
    for (relay, originator) in [(1, 8), (2, 8), (2, 9)] {
        let host = ip(originator).octets();
        let naming = [&unscoped[..], &host, &[32], &[1; 12], &[0, 1, 0, 1]];
        say(&mut net, relay, INFO, &naming);
    }
    net.run_secs(1);
    assert_eq!(asked(&net), [1, 2]);
}

#[test]
fn a_tc_is_named_only_after_it_has_left() {
    let mut config = rare_tcs();
    config.reliable_tcs = true;
    let mut net = lone_node(&config);
    for originator in 10..90 {
        hear(
            &mut net,
            1,
            &[hello(1, &[(MPR, &[0])]), tc(originator, 0, 1, &[])].concat(),
        );
        net.run_for(secs(0.2));
    }
    let (mut transmitted, mut named) = (Vec::new(), 0);
    for sent in &net.sent {
        for message in Packet::parse(&sent.packet.payload).unwrap().messages() {
            match message.header.kind {
                2 => transmitted.push(message.header.originator.octets()),
                INFO if message.body[12] == 255 => {
                    for part in message.body[13..].chunks(21) {
                        assert!(transmitted.contains(part.first_chunk().unwrap()));
                        named += 1;
                    }
                }
                _ => {}
            }
        }
    }
    assert!(named > 70);
}

#[test]
fn each_stranger_is_greeted_and_an_info_signature_follows() {
    let mut net = lone_node(&rare_tcs());
    net.run_secs(5);
    net.sent.clear();
    hear(&mut net, 1, &hello(1, &[(SYMMETRIC, &[0, 3])]));
    hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0])]));
    hear(&mut net, 3, &hello(3, &[(SYMMETRIC, &[0, 1])]));
    // Node 2 exchanges with a node that may be of another network.
    say(&mut net, 2, REPAIR, &[&ip(40).octets(), &NO_CLAIM]);
    net.run_for(secs(5.9));
    assert_eq!((asked(&net), said(&net, INFO).len()), (vec![1, 2], 1));
    net.run_for(secs(0.7));
    assert_eq!(said(&net, INFO).len(), 2);
}

#[test]
fn a_repair_is_spread_by_its_addressee_or_an_mpr_if_willing() {
    let cases = [
        (0, SYMMETRIC, 3, 1),
        (7, SYMMETRIC, 3, 0),
        (7, MPR, 3, 1),
        (0, SYMMETRIC, 0, 0),
    ];
    for (addressee, code, willingness, tc_ds) in cases {
        let mut config = rare_tcs();
        config.willingness = willingness;
        let mut net = lone_node(&config);
        hear(&mut net, 1, &hello(1, &[(SYMMETRIC, &[0])]));
        hear(&mut net, 2, &hello(2, &[(code, &[0])]));
        let body = [&ip(addressee).octets()[..], &NO_CLAIM, &record(9, 5, 7, 10)];
        say(&mut net, 1, REPAIR, &body);
        net.run_secs(1);
        assert_eq!(said(&net, TC_D).len(), tc_ds);
    }
}

#[test]
fn answers_are_rate_limited() {
    let mut net = quiet_node();
    repair(&mut net, &record(9, 5, 7, 10));
    for allowed in [64, 72] {
        (0..100).for_each(|_| ask_for_all(&mut net, ALL_AGES));
        assert_eq!(said(&net, REPAIR).len(), allowed);
        net.run_secs(1);
    }
}

#[test]
fn malformed_messages_are_counted_and_unknown_types_ignored() {
    let mut net = quiet_node();
    let part = |last, length| [&[10, 1, 0, last, length][..], &[0; 16]].concat();
    let scoped = [0, 0, 255, 255, 0, 0, 0, 0, 10, 1, 0, 0, 28];
    say(&mut net, 1, 200, &[b"later"]);
    say(&mut net, 1, INFO, &[&scoped, &part(0, 33)]);
    say(&mut net, 1, INFO, &[&scoped, &part(1, 30)]);
    say(&mut net, 1, INFO, &[&scoped, &part(16, 30)]);
    say(&mut net, 1, INFO, &[&scoped, &part(0, 30), &part(2, 31)]);
    say(
        &mut net,
        1,
        TC_D,
        &[&record(8, 1, 0, 10), &record(7, 1, 0, 10)],
    );
    say(&mut net, 1, TC_D, &[&record(8, 1, 0, 10)[..17]]);
    assert_eq!(net.counter(0, "malformed_packets"), 6);
    assert!(net.node(0).topology_set().is_empty());
}
