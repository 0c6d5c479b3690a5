//! The commands, events and accessors of OTC. IPv4 addresses are numbers in host order.

use std::net::Ipv4Addr;
use std::pin::Pin;

use rustmanet_protocols::Refusal;
use rustmanet_protocols::otc::{Command, Event, Otc};

use crate::engine::Engine;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    struct OtcNeighbor {
        address: u32,
        distance: u8,
    }

    /// A payload from `address`, or else a change of its distance, in which 0 is no neighbour.
    #[derive(Default)]
    struct OtcEvent {
        address: u32,
        is_payload: bool,
        flooded: bool,
        hops: u8,
        payload: Vec<u8>,
        before: u8,
        after: u8,
    }

    extern "C++" {
        include!("rustmanet-bridge/src/engine.rs.h");
        type Engine = crate::engine::Engine;
    }

    extern "Rust" {
        fn otc_set_member(engine: Pin<&mut Engine>, now: u64, member: bool) -> Result<()>;
        fn otc_flood(engine: Pin<&mut Engine>, now: u64, payload: &[u8]) -> Result<()>;
        fn otc_send(engine: Pin<&mut Engine>, now: u64, to: u32, payload: &[u8]) -> Result<()>;
        fn otc_take_event(engine: Pin<&mut Engine>) -> OtcEvent;

        /// The identifier, or 0 while there is none.
        fn otc_id(engine: &Engine) -> u32;
        fn otc_max_payload(engine: &Engine) -> usize;
        fn otc_neighbors(engine: &Engine) -> Vec<OtcNeighbor>;
    }
}

fn otc_set_member(engine: Pin<&mut Engine>, now: u64, member: bool) -> Result<(), Refusal> {
    let command = if member {
        Command::Join
    } else {
        Command::Leave
    };
    engine.get_mut().command::<Otc>(now, command)
}

fn otc_flood(engine: Pin<&mut Engine>, now: u64, payload: &[u8]) -> Result<(), Refusal> {
    let command = Command::Flood(payload.to_vec());
    engine.get_mut().command::<Otc>(now, command)
}

fn otc_send(engine: Pin<&mut Engine>, now: u64, to: u32, payload: &[u8]) -> Result<(), Refusal> {
    let command = Command::Send(Ipv4Addr::from_bits(to), payload.to_vec());
    engine.get_mut().command::<Otc>(now, command)
}

fn otc_take_event(engine: Pin<&mut Engine>) -> bridge::OtcEvent {
    let event = engine.get_mut().take_event::<Otc>();
    match event.expect("has_event was true") {
        Event::Payload {
            origin,
            flooded,
            hops,
            payload,
        } => bridge::OtcEvent {
            address: origin.to_bits(),
            is_payload: true,
            flooded,
            hops,
            payload,
            ..Default::default()
        },
        Event::Neighbor {
            address,
            before,
            after,
        } => bridge::OtcEvent {
            address: address.to_bits(),
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
            ..Default::default()
        },
    }
}

fn otc_id(engine: &Engine) -> u32 {
    engine.protocol::<Otc>().id().map_or(0, Ipv4Addr::to_bits)
}

fn otc_max_payload(engine: &Engine) -> usize {
    engine.protocol::<Otc>().max_payload()
}

fn otc_neighbors(engine: &Engine) -> Vec<bridge::OtcNeighbor> {
    let peers = engine.protocol::<Otc>().peers().into_iter();
    let selected = peers.filter(|peer| peer.selected);
    selected
        .map(|peer| bridge::OtcNeighbor {
            address: peer.address.to_bits(),
            distance: peer.distance,
        })
        .collect()
}
