//! The exchange by signatures.

use rustmanet_protocols::ospf::{Command, Config, NeighborState};
use rustmanet_protocols::{IpNet, Protocol};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

const SIGNATURE: u8 = 6;

/// Nothing but an exchange can bring an LSA that a router has missed.
fn signed() -> Config {
    let mut config = plus();
    config.prefix_repeat_time = Default::default();
    config
}

fn nth_prefix(family: Family, n: usize) -> IpNet {
    prefix(&match family {
        Family::V4 => format!("192.{}.{}.0/24", n / 256, n % 256),
        Family::V6 => format!("fd00:{n}::/32"),
    })
}

/// Runs for `seconds`, in which `deaf` gets no update.
fn miss_floods(net: &mut Net, deaf: usize, seconds: u64) {
    net.set_filter(move |sent, to| to.node != deaf || sent.packet.payload[1] != UPDATE);
    net.run_secs(seconds);
    net.set_filter(|_, _| true);
}

fn bytes_of(net: &Net, kinds: &[u8]) -> usize {
    let payloads = net.sent.iter().map(|sent| &sent.packet.payload);
    let wanted = payloads.filter(|payload| kinds.contains(&payload[1]));
    wanted.map(Vec::len).sum()
}

#[test]
fn nothing_is_described_acknowledged_or_retransmitted() {
    let topology = Topology::random_connected(20, 0.4, first_seed());
    let mut net = Net::build(&topology, &plus(), Family::V4, 1);
    net.set_loss(0.2);
    net.run_secs(60);
    assert_eq!(bytes_of(&net, &[DESCRIPTION, ACK]), 0);
    assert_eq!(total(&net, "lsas_retransmitted"), 0);
    assert!(total(&net, "lsas_repaired") > 0);
    net.set_loss(0.0);
    net.run_secs(60);
    assert!(adjacencies(&net).len() >= 19);
}

#[test]
fn one_missed_lsa_among_160_is_found_after_the_interval_for_a_fifth_of_a_description() {
    let mut net = Net::build(&Topology::clique(80), &signed(), Family::V4, 1);
    net.run_secs(60);
    assert_converged(&net);
    let repaired = total(&net, "lsas_repaired");
    let (prefix, cost) = (nth_prefix(Family::V4, 0), 1);
    command(&mut net, 40, Command::AttachPrefix { prefix, cost });
    net.sent.clear();
    miss_floods(&mut net, 7, 1);
    net.run_secs(8);
    assert_eq!(bytes_of(&net, &[SIGNATURE]), 0);
    assert!(net.node(7).next_hop(prefix.addr()).is_none());
    net.run_secs(6);
    assert_converged(&net);
    assert_eq!(total(&net, "lsas_repaired"), repaired + 1);
    let cost = bytes_of(&net, &[SIGNATURE, REQUEST]);
    assert!((1..160 * 20 / 5).contains(&cost), "{cost} bytes");
}

#[test]
fn a_newcomer_does_not_wait_for_the_interval() {
    for family in FAMILIES {
        let mut net = settled(&Topology::chain(12), &signed(), family, 1);
        let newcomer = net.add_node(signed());
        net.connect(newcomer, 0);
        net.run_secs(9);
        assert_eq!(net.node(newcomer).routes().len(), 12);
        assert_eq!(state(&net, newcomer, id(&net, 0)), NeighborState::Full);
    }
}

/// The size of the network decides which of the two sends the inventory.
#[test]
fn a_router_that_misses_a_flush_is_told_and_does_not_bring_the_lsa_back() {
    for nodes in [5, 40] {
        let mut net = settled(&Topology::clique(nodes), &signed(), Family::V4, 1);
        let prefixes: Vec<_> = (0..200).map(|n| nth_prefix(Family::V4, n)).collect();
        for &prefix in &prefixes {
            command(&mut net, 1, Command::AttachPrefix { prefix, cost: 1 });
        }
        net.run_secs(20);
        assert_eq!(lsas_from(&net, 3, id(&net, 1)).len(), 3);
        let issued = net.counter(1, "lsas_originated");
        for &prefix in &prefixes {
            command(&mut net, 1, Command::DetachPrefix(prefix));
        }
        miss_floods(&mut net, 3, 1);
        net.run_secs(5);
        assert_eq!(net.node(3).routes().len(), nodes - 1);
        assert_quiet(&mut net, 100);
        assert_eq!(net.counter(1, "lsas_originated"), issued + 2);
        assert_eq!(lsas_from(&net, 3, id(&net, 1)).len(), 2);
        assert_converged(&net);
    }
}

#[test]
fn many_lsas_of_one_router_cross_the_smallest_mtu() {
    for family in FAMILIES {
        let mut net = Net::build(&Topology::chain(6), &signed(), family, 1);
        (0..6).for_each(|node| net.change_interface(node, |interface| interface.mtu = 128));
        net.run_secs(45);
        for prefix in (0..60).map(|n| nth_prefix(family, n)) {
            command(&mut net, 0, Command::AttachPrefix { prefix, cost: 1 });
        }
        miss_floods(&mut net, 2, 1);
        net.run_secs(60);
        assert!(lsas_from(&net, 5, id(&net, 0)).len() > 7);
        assert_converged(&net);
        let room = if family == Family::V4 { 108 } else { 88 };
        let mut packets = net.sent.iter().map(|sent| &sent.packet.payload);
        assert!(packets.all(|payload| payload[1] != SIGNATURE || payload.len() <= room));
    }
}

#[test]
fn lsas_are_refreshed_and_those_of_a_dead_router_age_out() {
    let mut net = settled(&Topology::chain(5), &plus(), Family::V6, 1);
    let dead = id(&net, 4);
    net.stop(4);
    net.set_loss(0.05);
    net.run_secs(3700);
    net.set_loss(0.0);
    net.run_secs(120);
    (0..4).for_each(|node| assert_eq!(lsas_from(&net, node, dead), []));
    assert_converged(&net);
    assert_quiet(&mut net, 20);
}

#[test]
fn a_router_without_signatures_is_no_neighbour() {
    let mut net = Net::build(&Topology::chain(2), &plus(), Family::V4, 1);
    let mut other = plus();
    other.signatures = false;
    net.start(1, other);
    net.run_secs(10);
    for node in 0..2 {
        assert!(net.node(node).neighbors().is_empty());
        assert!(net.counter(node, "rejected_packets") > 0);
    }
}

#[test]
fn a_bad_signature_packet_is_counted_and_not_answered() {
    let mut net = settled(&Topology::chain(2), &plus(), Family::V4, 1);
    let mut peer = Peer::new(&net, 0, 1);
    peer.id = id(&net, 1);
    let outline = |scope: [u8; 5], part: [u8; 5]| [&[1, 1][..], &scope, &part, &[1; 6]].concat();
    let inventory = |first: u8, last: u8| [&[2, 0][..], &[first; 10], &[last; 10]].concat();
    let bad = [
        vec![3, 0],
        vec![1, 1, 0, 0, 0, 0, 0],
        outline([10, 0, 0, 0, 8], [11, 0, 0, 0, 8]),
        outline([10, 0, 0, 1, 8], [10, 0, 0, 0, 8]),
        inventory(2, 1),
        inventory(0, 255).repeat(2),
        outline([0; 5], [0; 5]).repeat(2),
    ];
    net.sent.clear();
    for item in &bad {
        peer.send(&mut net, SIGNATURE, &[&[0; 4][..], item].concat());
    }
    assert_eq!(
        (net.counter(0, "malformed_packets"), net.sent.len()),
        (7, 0)
    );
    peer.send(
        &mut net,
        SIGNATURE,
        &[vec![0; 4], inventory(0, 255)].concat(),
    );
    assert_eq!(lsas_in(&sent_by(&net, 0, UPDATE)[0].payload).len(), 4);
}
