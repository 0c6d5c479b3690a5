//! One router's answers to single LSAs (RFC 2328 §13, RFC 5449 §5.4).

use std::time::Duration;

use rustmanet_protocols::ospf::{Command, RouterId, Variant};
use rustmanet_protocols::{Medium, Protocol, Transmit};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

const FAR: RouterId = RouterId(77);

fn far_lsa(sequence: u32) -> Vec<u8> {
    lsa(0x2001, FAR, sequence, &words(&[OPTIONS]))
}

fn is_far(lsa: &&[u8]) -> bool {
    lsa[8..12] == FAR.0.to_be_bytes()
}

/// The updates that node 0 has sent with an LSA of [`FAR`].
fn updates(net: &Net) -> Vec<&Transmit> {
    let mut updates = sent_by(net, 0, UPDATE);
    updates.retain(|update| lsas_in(&update.payload).iter().any(is_far));
    updates
}

/// How many of them it has acknowledged on the link of `peer`.
fn acks(net: &Net, peer: &Peer) -> usize {
    let packets = sent_by(net, 0, ACK).into_iter();
    let packets = packets.filter(|ack| ack.interface == peer.header.interface);
    let headers = packets.flat_map(|ack| ack.payload[16..].chunks(20));
    headers.filter(is_far).count()
}

/// A router with three neighbours: an adjacent selector, an adjacent one and one in 2-Way.
fn mpr_router() -> (Net, [Peer; 3]) {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V6, 1);
    let mut peers = [1, 2, 3].map(|number| Peer::new(&net, 0, number));
    peers[0].signal(&net, true, true);
    peers[1].signal(&net, false, true);
    peers[2].signal(&net, false, false);
    run_with(&mut net, &peers.each_ref(), 3);
    (peers[..2].iter()).for_each(|peer| peer.become_adjacent(&mut net));
    net.sent.clear();
    (net, peers)
}

#[test]
fn mpr_relays_for_selectors_and_acknowledges_to_adjacent_neighbours() {
    for (sender, expected) in [(1, 0), (0, 1), (0, 0)].into_iter().enumerate() {
        let (mut net, peers) = mpr_router();
        peers[sender].update(&mut net, &[&far_lsa(1)]);
        run_with(&mut net, &peers.each_ref(), 2);
        assert_eq!(lsas_from(&net, 0, FAR).len(), 1);
        assert_eq!((updates(&net).len(), acks(&net, &peers[0])), expected);
        assert!(net.sent.iter().all(|s| s.packet.destination.is_multicast()));
    }
}

#[test]
fn mpr_retransmits_to_adjacent_neighbours_until_they_acknowledge() {
    let (mut net, peers) = mpr_router();
    peers[2].update(&mut net, &[&far_lsa(1)]);
    peers[0].update(&mut net, &[&far_lsa(1)]);
    run_with(&mut net, &peers.each_ref(), 12);
    let sent = updates(&net);
    assert_eq!((sent.len(), acks(&net, &peers[0])), (2, 1));
    assert!(sent.iter().all(|u| u.destination == peers[1].header.source));

    net.sent.clear();
    peers[1].ack(&mut net, &far_lsa(1));
    run_with(&mut net, &peers.each_ref(), 12);
    assert_eq!(updates(&net).len(), 0);
}

#[test]
fn each_lsa_is_retransmitted_on_time() {
    let (mut net, peers) = mpr_router();
    let peers = peers.each_ref();
    peers[0].update(&mut net, &[&far_lsa(1)]);
    for link_state_id in [1, 2] {
        net.run_for(Duration::from_millis(300));
        peers[0].update(&mut net, &[&with_id(far_lsa(1), link_state_id)]);
    }
    run_with(&mut net, &peers, 4);
    assert_eq!(updates(&net).len(), 3, "the relays");
    run_with(&mut net, &peers, 2);
    let far = |update: &Transmit| lsas_in(&update.payload).into_iter().filter(is_far).count();
    let sizes: Vec<_> = updates(&net).into_iter().map(far).collect();
    assert_eq!(sizes[3..], [1, 2]);
}

/// The multicast updates, retransmissions and acknowledgments that one new LSA of node 1 costs.
fn price_of_one_lsa(variant: Variant, topology: &Topology) -> [usize; 3] {
    let config = config_with(variant, |config| config.adjacency_persistency = false);
    let mut net = settled(topology, &config, Family::V4, 1);
    net.sent.clear();
    let prefix = prefix("192.168.0.0/24");
    command(&mut net, 1, Command::AttachPrefix { prefix, cost: 1 });
    net.run_secs(30);
    assert_identical_databases(&net);
    [(UPDATE, true), (UPDATE, false), (ACK, true)].map(|kind| {
        let packets = net.sent.iter().map(|sent| &sent.packet);
        let kinds = packets.map(|p| (p.payload[1], p.destination.is_multicast()));
        kinds.filter(|&sent| sent == kind).count()
    })
}

#[test]
fn one_lsa_costs_the_packets_that_the_rfcs_call_for() {
    let (row, clique) = (Topology::chain(5), Topology::clique(6));
    // The two ends have nobody to relay to. Everywhere else, a relay is an acknowledgment.
    assert_eq!(price_of_one_lsa(Variant::Full, &row), [3, 0, 2]);
    assert_eq!(price_of_one_lsa(Variant::Full, &clique), [6, 0, 0]);
    for variant in [Variant::Mpr, Variant::Slot] {
        // Nodes 1 and 2 also acknowledge the relays that they overhear.
        assert_eq!(price_of_one_lsa(variant, &row), [3, 0, 4]);
        // The adjacencies form a star, and only its centre may acknowledge the origin.
        assert_eq!(price_of_one_lsa(variant, &clique), [1, 4, 5]);
    }
}

#[test]
fn mpr_remembers_an_acknowledgment_that_comes_before_its_lsa() {
    let (mut net, peers) = mpr_router();
    peers[0].ack(&mut net, &far_lsa(2));
    peers[1].ack(&mut net, &far_lsa(1));
    peers[2].update(&mut net, &[&far_lsa(2)]);
    run_with(&mut net, &peers.each_ref(), 7);
    let receivers: Vec<_> = updates(&net).iter().map(|u| u.destination).collect();
    assert_eq!(receivers, [peers[1].header.source]);
}

/// A chain of three routers, with a peer on a wire at node 0.
fn behind_a_wire(family: Family) -> (Net, Peer) {
    let mut net = settled(&Topology::chain(3), &config(Variant::Mpr), family, 1);
    let port = net.add_interface(0, Medium::PointToPoint);
    let peer = Peer::new(&net, port, 1);
    peer.become_adjacent(&mut net);
    net.sent.clear();
    (net, peer)
}

#[test]
fn a_wire_follows_table_19_and_min_ls_arrival() {
    let (mut net, peer) = behind_a_wire(Family::V4);
    peer.update(&mut net, &[&far_lsa(5)]);
    peer.update(&mut net, &[&far_lsa(6)]);
    assert_eq!(acks(&net, &peer), 0);
    run_with(&mut net, &[&peer], 2);
    assert_eq!(
        acks(&net, &peer),
        1,
        "delayed, and not for the hasty instance"
    );
    assert_eq!(lsas_from(&net, 0, FAR)[0].sequence, 5);

    net.sent.clear();
    peer.update(&mut net, &[&far_lsa(5)]);
    assert_eq!(acks(&net, &peer), 1, "direct for a duplicate");
    peer.update(&mut net, &[&far_lsa(4)]);
    peer.update(&mut net, &[&far_lsa(4)]);
    assert_eq!((updates(&net).len(), acks(&net, &peer)), (1, 1));
    // It has been held for 2 s, and InfTransDelay is 1 s.
    assert_eq!(
        lsas_in(&updates(&net)[0].payload),
        [with_age(far_lsa(5), 4)]
    );

    let unknown = with_id(far_lsa(1), 9);
    peer.update(&mut net, &[&with_age(unknown, 3600)]);
    assert_eq!((lsas_from(&net, 0, FAR).len(), acks(&net, &peer)), (1, 2));
}

#[test]
fn unknown_lsas_travel_as_their_type_says() {
    let (mut net, peer) = behind_a_wire(Family::V6);
    let types = [0x4005, 0xa00c, 0xc00c, 0x200c, 0x800c, 0xe00c];
    let lsas = types.map(|ls_type| lsa(ls_type, FAR, 1, b"opaque!!"));
    peer.update(&mut net, &lsas.each_ref().map(Vec::as_slice));
    run_with(&mut net, &[&peer], 10);
    let held = |node| -> Vec<_> {
        let lsas = lsas_from(&net, node, FAR);
        lsas.iter().map(|lsa| lsa.ls_type).collect()
    };
    assert_eq!(held(0), [0x200c, 0x4005, 0x800c, 0xa00c, 0xc00c]);
    assert_eq!(held(2), [0x4005, 0xa00c, 0xc00c]);
    assert_eq!(net.counter(0, "malformed_lsas"), 1);
}

#[test]
fn a_link_lsa_reaches_only_the_neighbours() {
    for_each_kind(|config, family, seed| {
        let net = settled(&Topology::chain(3), &config, family, seed);
        let held = [1, 2].map(|node| lsa_of(&net, node, id(&net, 0), 0x0008).is_some());
        assert_eq!(held, [true, false]);
    });
}

/// The peer and [`FAR`] share a transit network, and [`FAR`] has a prefix.
#[test]
fn routes_cross_foreign_networks_but_no_one_way_link_or_host() {
    let cases = [
        (OPTIONS, FAR.0, 0, true),
        (OPTIONS, 78, 0, false),
        (OPTIONS & !0x10, FAR.0, 0, false),
        (OPTIONS & !1, FAR.0, 0, false),
        (OPTIONS, FAR.0, 1, false),
    ];
    for (options, attached, prefix_options, routed) in cases {
        let (mut net, peer) = behind_a_wire(Family::V6);
        let (me, node) = (peer.id.0, id(&net, 0).0);
        let to_node = words(&[options, 1 << 24 | 1, 7, 2, node]);
        let to_network = words(&[options, 2 << 24 | 10, 8, 8, me]);
        let prefixes = [1 << 16 | 0x2001, 0, FAR.0];
        let prefix = [32 << 24 | prefix_options << 16 | 100, 0xfd00_0077];
        let lsas = [
            lsa(0x2001, peer.id, 1, &to_node),
            with_id(lsa(0x2001, peer.id, 1, &to_network), 1),
            with_id(lsa(0x2002, peer.id, 1, &words(&[OPTIONS, me, attached])), 8),
            lsa(0x2001, FAR, 1, &words(&[OPTIONS, 2 << 24 | 9, 1, 8, me])),
            lsa(0x2009, FAR, 1, &[words(&prefixes), words(&prefix)].concat()),
        ];
        peer.update(&mut net, &lsas.each_ref().map(Vec::as_slice));
        run_with(&mut net, &[&peer], 12);
        let routes = net.node(2).routes();
        let route = (routes.iter()).find(|r| r.destination.to_string() == "fd00:77::/32");
        let cost = 2 + 1 + 10 + 100;
        assert_eq!(route.map(|route| route.cost), routed.then_some(cost));
    }
}
