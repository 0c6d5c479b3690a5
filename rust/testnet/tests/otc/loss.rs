//! Recovery from the loss of each message.

use std::cell::Cell;
use std::rc::Rc;

use rustmanet_protocols::otc::wire::Body;
use rustmanet_testnet::Topology;

use crate::support::*;

/// Loses the next `count` packets that are `wanted`. Gives the number still to be lost.
fn lose(net: &mut Net, count: u32, wanted: fn(&Body<'_>) -> bool) -> Rc<Cell<u32>> {
    let left = Rc::new(Cell::new(count));
    let shared = Rc::clone(&left);
    net.set_filter(move |sent, _| {
        let is_lost = shared.get() > 0 && wanted(&body(sent));
        shared.set(shared.get() - u32::from(is_lost));
        !is_lost
    });
    left
}

#[test]
fn the_overlay_recovers_from_the_loss_of_each_type() {
    let types: [fn(&Body<'_>) -> bool; 6] = [
        |body| matches!(body, Body::Hello(_)),
        |body| matches!(body, Body::Request { .. }),
        |body| matches!(body, Body::Reply),
        |body| matches!(body, Body::Advertise(a) if a.monitoring),
        |body| matches!(body, Body::Advertise(a) if !a.monitoring),
        |body| matches!(body, Body::Delete { .. }),
    ];
    let config = with_k(4);
    for (index, wanted) in types.into_iter().enumerate() {
        let mut net = scattered(&config, index as u64);
        let left = lose(&mut net, u32::MAX, wanted);
        net.run_secs(15);
        // Members that come between others make links useless.
        (1..24).step_by(4).for_each(|node| join(&mut net, node));
        net.run_secs(15);
        assert!(left.replace(0) < u32::MAX, "type {index} was never sent");
        net.run_secs(SETTLE);
        assert_exact(&net, &config);
    }
}

#[test]
fn the_overlay_recovers_from_heavy_random_loss() {
    let config = with_k(6);
    for seed in 0..4 {
        let mut net = scattered(&config, seed);
        net.set_loss(0.5);
        net.run_secs(60);
        net.set_loss(0.0);
        net.run_secs(SETTLE);
        assert_exact(&net, &config);
    }
}

#[test]
fn a_few_lost_advertisements_do_not_break_a_link() {
    for seed in 0..10 {
        let mut net = far_pair(seed);
        net.run_secs(20 + seed);
        net.events.clear();
        let left = lose(&mut net, 2, |body| matches!(body, Body::Advertise(_)));
        net.run_secs(30);
        assert_eq!((left.get(), net.events.len()), (0, 0));
    }
}

#[test]
fn a_lost_delete_is_sent_again_at_the_next_advertisement() {
    let config = with_k(1);
    let mut net = start(&Topology::chain(7), &[0, 6], &config, 1);
    net.run_secs(20);
    let left = lose(&mut net, 1, |body| matches!(body, Body::Delete { .. }));
    join(&mut net, 1);
    join(&mut net, 5);
    net.run_secs(15);
    assert_eq!(left.get(), 0);
    assert_exact(&net, &config);
    let total = |name| net.counter(0, name) + net.counter(6, name);
    assert_eq!((total("deletes_sent"), total("candidates_expired")), (2, 0));
}
