//! Damaged and mismatched packets.

use std::rc::Rc;

use rustmanet_protocols::ospf::{NeighborState, Variant};
use rustmanet_protocols::{Protocol, Transmit};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

/// The packets of each type that node 1 has sent for node 0 to hear.
fn samples(net: &Net) -> [Vec<Rc<Transmit>>; 5] {
    let own = net.sent.iter().find(|sent| sent.node == 0).unwrap();
    let for_node =
        |p: &Transmit| p.destination.is_multicast() || p.destination == own.packet.source;
    let sent = || (net.sent.iter()).filter(|sent| sent.node == 1 && for_node(&sent.packet));
    [HELLO, DESCRIPTION, REQUEST, UPDATE, ACK].map(|kind| {
        let of_kind = sent().filter(|sent| sent.packet.payload[1] == kind);
        of_kind.map(|sent| Rc::clone(&sent.packet)).collect()
    })
}

#[test]
fn every_flipped_bit_and_every_cut_is_counted_and_does_no_harm() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(4), &config, family, seed);
        let mut damaged = 0;
        for of_kind in samples(&net) {
            let packet = of_kind.last().expect("a packet of each type");
            for at in 0..packet.payload.len() {
                let mut flipped = packet.payload.clone();
                flipped[at] ^= 1 << (at % 7);
                net.inject(0, packet, &flipped);
                net.inject(0, packet, &packet.payload[..at]);
                damaged += 2;
            }
        }
        assert_eq!(net.counter(0, "malformed_packets"), damaged);
        assert_quiet(&mut net, 15);
        assert_converged(&net);
    });
}

/// Makes the checksums right again, as far as the damage allows, so that the parsers see it.
fn repair_checksums(payload: &mut [u8], like: &Transmit) {
    let length = u16_at(&like.payload, 2);
    if like.payload[1] == UPDATE {
        let mut start = 20;
        for lsa in lsas_in(&like.payload) {
            set_lsa_checksum(&mut payload[start..start + lsa.len()]);
            start += lsa.len();
        }
    } else if payload.len() > length {
        payload[length..length + 2].fill(0);
        let checksum = internet_checksum(&payload[length..]);
        payload[length..length + 2].copy_from_slice(&checksum);
    }
    set_checksum(payload, like);
}

#[test]
fn nonsense_with_right_checksums_causes_no_panic_and_is_outlived() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(4), &config, family, seed);
        let samples = samples(&net);
        let mut rng = fastrand::Rng::with_seed(seed);
        for round in 0..3000 {
            let of_kind = &samples[round % 5];
            let packet = &of_kind[rng.usize(..of_kind.len())];
            let mut payload = packet.payload.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..payload.len());
                payload[at] = [0, 1, 0x7f, 0x80, 0xff, rng.u8(..)][rng.usize(..6)];
            }
            repair_checksums(&mut payload, packet);
            net.inject(0, packet, &payload);
            if round % 50 == 0 {
                net.run_secs(1);
                net.node(0).routes();
                net.node(0).database_text(net.now()).to_string();
            }
        }
        for counter in ["malformed_packets", "malformed_lsas", "rejected_packets"] {
            assert!(net.counter(0, counter) > 0, "{counter}");
        }
        net.run_secs(120);
        assert_converged(&net);
    });
}

#[test]
fn a_bad_lsa_is_dropped_and_the_next_is_taken() {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Full), Family::V4, 1);
    let peer = Peer::new(&net, 0, 1);
    peer.become_adjacent(&mut net);
    let good = lsa(0x2001, peer.id, 1, &words(&[OPTIONS]));
    let mut bad_checksum = with_id(good.clone(), 1);
    bad_checksum[23] ^= 1;
    let half_a_link = with_id(lsa(0x2001, peer.id, 1, &words(&[OPTIONS, 0])), 2);
    let reserved_number = with_id(lsa(0x2001, peer.id, 1 << 31, &words(&[OPTIONS])), 3);
    let lsas = [&bad_checksum[..], &half_a_link, &reserved_number, &good];
    peer.update(&mut net, &lsas);
    assert_eq!(net.counter(0, "malformed_lsas"), 3);
    assert_eq!(lsas_from(&net, 0, peer.id).len(), 1);
}

#[test]
fn a_hello_of_another_set_up_is_rejected() {
    // The area, the instance, the AF bit, the E bit, HelloInterval and RouterDeadInterval.
    for (at, bit) in [(11, 1), (14, 1), (22, 1), (23, 2), (25, 1), (27, 1)] {
        let mut net = Net::build(&Topology::chain(1), &config(Variant::Mpr), Family::V4, 1);
        let peer = Peer::new(&net, 0, 1);
        let mut hello = peer.hello_packet(&net);
        hello[at] ^= bit;
        set_checksum(&mut hello, &peer.header);
        net.inject(0, &peer.header, &hello);
        assert_eq!(net.counter(0, "rejected_packets"), 1, "byte {at}");
        assert_eq!(peer.state(&net), NeighborState::Down);
    }
}
