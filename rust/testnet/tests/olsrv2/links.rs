//! Link sensing, link failures and link quality (RFC 6130 §12 to §14, RFC 7466).

use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::{Input, Protocol};
use rustmanet_testnet::{Family, Topology};

use crate::scripted::*;
use crate::support::*;

fn fail(net: &mut Net, neighbor: &str) {
    let (interface, neighbor) = (1, ip(neighbor));
    net.input(
        0,
        Input::LinkFailure {
            interface,
            neighbor,
        },
    )
    .unwrap();
}

#[test]
fn hellos_tell_of_a_link_that_is_heard_then_symmetric_then_lost_and_then_no_more() {
    let mut net = lone_node(&hops());
    let next_status = |net: &mut Net, seconds| {
        net.run_secs(seconds);
        sent(net, 0, HELLO)
            .pop()
            .unwrap()
            .1
            .value(address(PEER), LINK_STATUS)
    };
    inject(&mut net, PEER, &bare_hello(PEER));
    assert_eq!(
        (next_status(&mut net, 2), net.node(0).routes().len()),
        (Some(2), 0)
    );
    inject(&mut net, PEER, &hello(PEER, 0));
    assert_eq!(
        (next_status(&mut net, 59), net.node(0).routes().len()),
        (Some(1), 1)
    );
    assert_eq!(
        (next_status(&mut net, 4), net.node(0).routes().len()),
        (Some(0), 0)
    );
    assert_eq!(next_status(&mut net, 6), None);
}

#[test]
fn a_link_that_the_neighbor_gives_as_lost_ends_at_once() {
    let (mut net, mut lost) = (with_peer(), bare_hello(PEER));
    inject(
        &mut net,
        PEER,
        lost.address(address(ME)).attribute(LINK_STATUS, &[0]),
    );
    assert_eq!(net.node(0).routes(), []);
}

#[test]
fn a_failure_ends_a_link_only_with_feedback_and_its_two_hop_tuples_return_with_it() {
    for has_feedback in [false, true] {
        let mut net = lone_node(&with(|it| it.link_layer_feedback = has_feedback));
        inject(
            &mut net,
            PEER,
            link(&mut hello(PEER, 0), address("10.9.0.1")),
        );
        fail(&mut net, PEER);
        assert_eq!(net.node(0).routes().is_empty(), has_feedback);
        inject(&mut net, PEER, &hello(PEER, 0));
        assert_eq!(cost(&net, 0, ip("10.9.0.1")), Some(2));
    }
}

#[test]
fn link_quality_gives_up_a_poor_link_and_takes_it_back() {
    for has_quality in [false, true] {
        let config = with(|it| {
            it.neighb_hold_time = secs(60.0);
            if has_quality {
                (it.link_quality, it.hyst_reject, it.hyst_accept) = (true, 0.6, 0.8);
            }
        });
        let mut net = settled(&Topology::clique(4), &config, Family::V4);
        let mut count = 0;
        net.set_filter(move |sent, to| {
            count += u32::from((sent.node, to.node) == (1, 0));
            (sent.node, to.node) != (1, 0) || count % 4 == 0
        });
        net.run_secs(60);
        assert_eq!(
            cost(&net, 0, net.address(1)),
            Some(1 + u32::from(has_quality))
        );
        net.set_filter(|_, _| true);
        net.run_secs(120);
        net.assert_shortest_routes();
    }
}

#[test]
fn a_poor_link_stays_unused_until_it_reaches_the_higher_threshold() {
    let config = with(|it| (it.link_quality, it.hyst_reject, it.hyst_accept) = (true, 0.6, 0.99));
    let mut net = settled(&Topology::clique(4), &config, Family::V4);
    let mut count = 0;
    net.set_filter(move |sent, to| {
        count += u32::from((sent.node, to.node) == (1, 0));
        (sent.node, to.node) != (1, 0) || count % 2 == 0
    });
    net.run_secs(40);
    net.set_filter(|_, _| true);
    for _ in 0..30 {
        net.run_secs(1);
        assert_eq!(cost(&net, 0, net.address(1)), Some(2));
    }
    net.run_secs(120);
    net.assert_shortest_routes();
}

#[test]
fn the_first_hello_after_a_long_absence_counts_before_its_link_is_judged() {
    let config = with(|it| it.link_quality = true);
    let mut net = settled(&Topology::chain(2), &config, Family::V4);
    net.disconnect(0, 1);
    net.run_secs(100);
    net.connect(0, 1);
    net.sent.clear();
    net.run_secs(10);
    let statuses = sent(&net, 0, HELLO).into_iter().chain(sent(&net, 1, HELLO));
    for (_, hello) in statuses {
        let status = [0, 1].map(|it| hello.value(net.address(it).into(), LINK_STATUS));
        assert!(!status.contains(&Some(0)), "{status:?}");
    }
    net.assert_shortest_routes();
}

#[test]
fn of_equal_first_hops_one_whose_hello_is_overdue_comes_last() {
    let square = Topology::from_fn(4, |a, b| a + b != 3);
    let mut net = settled(&square, &hops(), Family::V4);
    let relay = net.path(0, net.address(3)).unwrap()[1];
    net.node(0).routes();
    net.disconnect(0, relay);
    net.run_for(secs(4.3));
    assert_eq!(net.path(0, net.address(3)), Ok(vec![0, 3 - relay, 3]));
}
