//! The wire format, and what becomes of packets that break it.

use std::net::Ipv4Addr;

use rustmanet_graph::otc::Candidate;
use rustmanet_protocols::otc::wire::{Advertisement, Body, Flood, Message};
use rustmanet_protocols::otc::{Command, Config, MAX_HOPS, PORT};
use rustmanet_protocols::{Transmit, WireError};

use crate::support::*;

const A: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 1);
const B: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 2);

fn advertisement(distance: u8, k: u8, list: &[(u32, Ipv4Addr)]) -> Body<'static> {
    Body::Advertise(Advertisement {
        monitoring: true,
        selected: false,
        probe: true,
        distance,
        k,
        list: (list
            .iter()
            .map(|&(distance, id)| Candidate { distance, id }))
        .collect(),
    })
}

/// The IP header with which `body` would come to node 0 from a neighbour.
fn envelope(net: &Net, body: &Body<'_>) -> Transmit {
    let (destination, ttl) = match body {
        Body::Hello(_) | Body::Request { .. } => ([255; 4].into(), 1),
        _ => (net.address(0), MAX_HOPS),
    };
    Transmit {
        interface: None,
        source: net.address(1),
        destination,
        port: PORT,
        ttl,
        payload: Vec::new(),
    }
}

/// Makes the checksum right again.
fn seal(bytes: &mut [u8]) {
    bytes[2..4].fill(0);
    let shifted = |(i, &byte): (usize, &u8)| u32::from(byte) << (8 - i % 2 * 8);
    let sum = bytes.iter().enumerate().map(shifted).sum::<u32>() % 0xffff;
    bytes[2..4].copy_from_slice(&(!(sum as u16)).to_be_bytes());
}

#[test]
fn each_message_has_the_documented_bytes() {
    let flood = Flood {
        origin: B,
        sequence: 0x0102_0304,
        hops: 5,
        payload: b"x",
    };
    let cases: [(Body<'_>, [u8; 2], &[u8]); 7] = [
        (Body::Hello(vec![B]), [0x11, 0], &[10, 0, 0, 2]),
        (
            Body::Request {
                sequence: 258,
                ttl: 3,
            },
            [0x12, 0],
            &[0, 0, 1, 2, 3],
        ),
        (Body::Reply, [0x13, 0], &[]),
        (
            advertisement(2, 8, &[(3, B)]),
            [0x14, 5],
            &[2, 8, 3, 10, 0, 0, 2],
        ),
        (Body::Delete { leaving: true }, [0x15, 1], &[]),
        (
            Body::Flood(flood),
            [0x16, 0],
            &[10, 0, 0, 2, 1, 2, 3, 4, 5, b'x'],
        ),
        (Body::Direct(b"x"), [0x17, 0], b"x"),
    ];
    for (body, start, rest) in cases {
        let mut bytes = [&start[..], &[0, 0, 10, 0, 0, 1], rest].concat();
        seal(&mut bytes);
        let message = Message { sender: A, body };
        assert_eq!(message.to_bytes(), bytes);
        assert_eq!(Message::parse(&bytes), Ok(message));
    }
}

#[test]
fn an_impossible_field_is_named() {
    let many = (1..=256).map(|n| Ipv4Addr::from_bits(A.to_bits() + n));
    for (body, field) in [
        (
            Body::Request {
                sequence: 0,
                ttl: 0,
            },
            "hop count",
        ),
        (
            Body::Request {
                sequence: 0,
                ttl: 33,
            },
            "hop count",
        ),
        (advertisement(1, 8, &[]), "hop count"),
        (advertisement(2, 0, &[]), "K"),
        (advertisement(2, 8, &[(2, A), (1, B)]), "list order"),
        (Body::Hello(vec![Ipv4Addr::BROADCAST]), "identifier"),
        (Body::Hello(many.collect()), "list length"),
    ] {
        let bytes = Message { sender: A, body }.to_bytes();
        assert_eq!(Message::parse(&bytes), Err(WireError::Invalid(field)));
    }
    for (start, field) in [
        ([0x23, 0], "version"),
        ([0x18, 0], "type"),
        ([0x13, 1], "flags"),
    ] {
        let mut bytes = [start[0], start[1], 0, 0, 10, 0, 0, 1];
        seal(&mut bytes);
        assert_eq!(Message::parse(&bytes), Err(WireError::Invalid(field)));
    }
}

/// A settled overlay, and a sample of the packets that it sent.
fn with_sample() -> (Net, Vec<Transmit>) {
    let mut net = scattered(&Config::default(), 1);
    net.run_secs(20);
    command(&mut net, 2, Command::Flood(b"payload".to_vec())).unwrap();
    net.run_secs(1);
    let mut packets: Vec<_> = net.sent.iter().map(|s| (*s.packet).clone()).collect();
    packets.sort_by_key(|packet| (packet.payload[0], packet.payload.len()));
    packets.dedup_by_key(|packet| (packet.payload[0], packet.payload.len()));
    (net, packets)
}

#[test]
fn a_flipped_bit_or_a_cut_is_counted_and_changes_nothing() {
    let (mut net, packets) = with_sample();
    let before = (net.sent.len(), net.events.len(), net.node(0).peers());
    let mut count = 0;
    for packet in &packets {
        for bit in 0..packet.payload.len() * 8 {
            let mut bytes = packet.payload.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            net.inject(0, packet, &bytes);
            net.inject(0, packet, &packet.payload[..bit / 8]);
            count += 2;
        }
    }
    assert!(count > 1000);
    assert_eq!(net.counter(0, "malformed_packets"), count);
    assert_eq!(
        (net.sent.len(), net.events.len(), net.node(0).peers()),
        before
    );
}

#[test]
fn a_message_in_the_wrong_kind_of_packet_is_counted() {
    let mut net = far_pair(1);
    let unicast = envelope(&net, &Body::Reply);
    let broadcast = envelope(&net, &Body::Hello(Vec::new()));
    for (header, sender, body) in [
        (unicast.clone(), A, Body::Hello(Vec::new())),
        (broadcast.clone(), A, Body::Reply),
        (
            Transmit {
                ttl: 2,
                ..broadcast
            },
            A,
            Body::Hello(Vec::new()),
        ),
        (
            Transmit {
                ttl: 64,
                ..unicast.clone()
            },
            A,
            Body::Reply,
        ),
        (unicast, [10, 1, 255, 255].into(), Body::Reply),
    ] {
        net.inject(0, &header, &Message { sender, body }.to_bytes());
    }
    assert_eq!(net.counter(0, "malformed_packets"), 5);
}

#[test]
fn nonsense_with_a_right_checksum_does_no_lasting_harm() {
    let (mut net, packets) = with_sample();
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let packet = &packets[rng.usize(..packets.len())];
        let mut bytes = packet.payload.clone();
        let place = rng.usize(..bytes.len());
        bytes[place] = rng.u8(..) >> rng.u8(..8);
        seal(&mut bytes);
        net.inject(0, packet, &bytes);
        if round % 300 == 0 {
            net.run_secs(1);
        }
    }
    assert!((100..2900).contains(&net.counter(0, "malformed_packets")));
    net.run_secs(SETTLE);
    assert_exact(&net, &Config::default());
}

#[test]
fn the_candidate_list_is_bounded() {
    let mut net = far_pair(1);
    for n in 0..600 {
        let sender = Ipv4Addr::from_bits(A.to_bits() + n);
        let body = if n % 2 == 0 {
            Body::Hello(Vec::new())
        } else {
            advertisement(2, 8, &[])
        };
        net.inject(
            0,
            &envelope(&net, &body),
            &Message { sender, body }.to_bytes(),
        );
    }
    assert_eq!(net.counter(0, "candidates"), 255);
    assert_eq!(net.counter(0, "table_overflows"), 600 - 255);
    net.run_secs(45);
    assert!(
        net.sent
            .iter()
            .all(|sent| sent.packet.payload.len() <= 1472)
    );
    assert_exact(&net, &with_k(1));
}
