//! More neighbours than the 8-bit counts of RFC 5449 can describe.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{NeighborState, RouterId, Variant};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

const LEAVES: usize = 260;

#[test]
fn a_hub_serves_255_and_the_rest_go_through_those() {
    check_hub(Variant::Mpr);
    check_hub(Variant::Slot);
}

fn check_hub(variant: Variant) {
    // The hub has the highest ID, and the leaves stand in a row.
    let wheel = Topology::from_fn(LEAVES + 1, |a, b| b == LEAVES || b == a + 1);
    let mut net = Net::build(&wheel, &config(variant), Family::V4, 1);
    net.run_secs(35);
    assert_eq!(net.counter(LEAVES, "neighbors"), 255);
    assert!(net.counter(LEAVES, "refused_hellos") > 0);
    assert_eq!(total(&net, "malformed_packets"), 0);
    let hub = id(&net, LEAVES);
    let shut_out = (0..LEAVES).filter(|&leaf| state(&net, leaf, hub) == NeighborState::Init);
    assert_eq!(shut_out.count(), LEAVES - 255);
    for leaf in 0..LEAVES {
        assert!(net.path(LEAVES, net.address(leaf)).is_ok());
    }
    assert_eq!(net.node(0).routes().len(), LEAVES);
}

/// The neighbours of a router that hears 300 others, in the given order.
fn kept(variant: Variant, order: impl Iterator<Item = u32>) -> Vec<RouterId> {
    let mut net = Net::build(&Topology::chain(1), &config(variant), Family::V6, 1);
    let mut peer = Peer::new(&net, 0, 1);
    for number in order {
        peer.id = RouterId(0xc000_0000 + number);
        peer.hello(&mut net);
    }
    net.run_secs(3);
    let neighbors = net.node(0).neighbors();
    neighbors.iter().map(|neighbor| neighbor.router).collect()
}

#[test]
fn who_stays_does_not_depend_on_who_came_first() {
    let stay = kept(Variant::Mpr, 0..300);
    assert_eq!(stay.len(), 255);
    assert_eq!(stay, kept(Variant::Mpr, (0..300).rev()));
    assert_eq!(kept(Variant::Full, 0..300).len(), 300);
}
