//! Which TCs a node forwards (RFC 7181 §14), and when it sends its own (§16.2).

use rustmanet_protocols::Time;
use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::rfc5444::{Header, TlvType};
use rustmanet_testnet::{Family, Topology};

use crate::scripted::*;
use crate::support::*;

#[test]
fn a_tc_from_a_selector_is_forwarded_once_with_all_that_it_holds() {
    let mut net = with_peer();
    let mut tc = tc(tc_header(address("10.9.0.1"), 7), 1, &["10.9.0.2"]);
    tc.tlv(TlvType::new(230), &[42]);
    (0..2).for_each(|_| inject(&mut net, PEER, &tc));
    net.run_for(secs(0.5));
    let [(_, forwarded)] = &sent(&net, 0, TC)[..] else {
        panic!("not one TC");
    };
    let hops = (forwarded.header.hop_limit, forwarded.header.hop_count);
    assert_eq!(hops, (Some(254), Some(1)));
    assert_eq!(forwarded.tlv(TlvType::new(230)), [42]);
    assert_eq!(net.counter(0, "duplicate_messages"), 1);
}

#[test]
fn no_other_tc_is_forwarded() {
    let mut net = with_peer();
    inject(&mut net, "10.1.0.3", &hello("10.1.0.3", 2));
    let cases = [
        ("10.1.0.3", "10.9.0.1", Some(9), 0),
        ("10.1.0.4", "10.9.0.1", Some(9), 0),
        (PEER, ME, Some(9), 0),
        (PEER, "10.9.0.1", Some(1), 0),
        (PEER, "10.9.0.1", None, 0),
        (PEER, "10.9.0.1", Some(9), 255),
        (PEER, "10.9.0.1", Some(2), 254),
    ];
    for (sequence, (sender, originator, hop_limit, hop_count)) in (0..).zip(cases) {
        assert_eq!(net.counter(0, "messages_forwarded"), 0, "{sequence}");
        let header = Header {
            hop_limit,
            hop_count: Some(hop_count),
            ..tc_header(address(originator), sequence)
        };
        inject(&mut net, sender, &tc(header, 1, &[]));
    }
    assert_eq!(net.counter(0, "messages_forwarded"), 1);
}

#[test]
fn a_settled_clique_sends_no_tcs() {
    let mut net = settled(&Topology::clique(6), &hops(), Family::V4);
    net.run_secs(10);
    let before = total(&net, "tcs_sent");
    net.run_secs(30);
    net.assert_shortest_routes();
    assert_eq!(total(&net, "tcs_sent"), before);
}

#[test]
fn jitter_shortens_each_period_by_up_to_a_quarter_of_the_hello_interval() {
    let mut net = settled(&Topology::chain(3), &hops(), Family::V4);
    net.run_secs(200);
    for (messages, interval) in [(sent(&net, 1, HELLO), 2.0), (own_tcs(&net, 1), 5.0)] {
        let early = |pair: &[(Time, _)]| interval - (pair[1].0 - pair[0].0).as_secs_f64();
        let mut jitters = Vec::from_iter(messages[2..].windows(2).map(early));
        jitters.sort_by(f64::total_cmp);
        assert!((0.0..0.1).contains(&jitters[0]));
        assert!((0.4..=0.5).contains(jitters.last().unwrap()));
    }
}

#[test]
fn a_former_selector_stays_for_a_while_and_then_empty_tcs_take_it_back() {
    let mut net = settled(&Topology::chain(3), &hops(), Family::V4);
    let before = own_tcs(&net, 1).pop().unwrap().1;
    net.connect(0, 2);
    net.sent.clear();
    let start = net.now();
    net.run_secs(60);
    let (full, empty): (Vec<_>, Vec<_>) =
        (own_tcs(&net, 1).into_iter()).partition(|it| !it.1.addresses.is_empty());
    let last = full.last().unwrap().0;
    assert!(empty[0].0 - start > secs(6.0) && last - start < secs(14.0));
    assert!((2..=3).contains(&empty.len()) && empty.iter().all(|it| it.0 - last < secs(15.0)));
    assert_ne!(
        empty[0].1.tlv(CONT_SEQ_NUM_COMPLETE),
        before.tlv(CONT_SEQ_NUM_COMPLETE)
    );
}
