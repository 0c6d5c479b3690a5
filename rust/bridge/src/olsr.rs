//! The commands and accessors of OLSR. IPv4 addresses are numbers in host order.

use std::net::Ipv4Addr;
use std::pin::Pin;

use rustmanet_protocols::olsr::{Command, Olsr, wire};
use rustmanet_protocols::{IpNet, Ipv4Net, Refusal};

use crate::address::Prefix;
use crate::engine::Engine;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    struct OlsrSelector {
        address: u32,
        expiry: u64,
    }

    struct OlsrNeighbor {
        address: u32,
        symmetric: bool,
        willingness: u8,
    }

    struct OlsrTwoHop {
        neighbor: u32,
        address: u32,
        expiry: u64,
    }

    struct OlsrTopology {
        destination: u32,
        last_hop: u32,
        sequence: u16,
        expiry: u64,
    }

    struct OlsrSets {
        selectors: Vec<OlsrSelector>,
        neighbors: Vec<OlsrNeighbor>,
        two_hops: Vec<OlsrTwoHop>,
        topology: Vec<OlsrTopology>,
    }

    extern "C++" {
        include!("rustmanet-bridge/src/engine.rs.h");
        type Engine = crate::engine::Engine;
        type Prefix = crate::address::Prefix;
    }

    extern "Rust" {
        fn olsr_set_main_interface(engine: Pin<&mut Engine>, now: u64, id: u32) -> Result<()>;
        fn olsr_add_association(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<()>;
        fn olsr_remove_association(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<()>;
        fn olsr_impose_mprs(engine: Pin<&mut Engine>, now: u64, mprs: &[u32]) -> Result<()>;
        fn olsr_lift_mprs(engine: Pin<&mut Engine>, now: u64) -> Result<()>;

        fn olsr_sets(engine: &Engine) -> OlsrSets;
        fn olsr_standard_messages(payload: &[u8]) -> Vec<usize>;
    }
}

fn command(engine: Pin<&mut Engine>, now: u64, command: Command) -> Result<(), Refusal> {
    engine.get_mut().command::<Olsr>(now, command)
}

fn network(prefix: Prefix) -> Result<Ipv4Net, Refusal> {
    match prefix.try_into().map_err(Refusal::Unsupported)? {
        IpNet::V4(net) => Ok(net),
        IpNet::V6(net) => Err(Refusal::Unsupported(format!(
            "{net} is not an IPv4 network"
        ))),
    }
}

fn olsr_set_main_interface(engine: Pin<&mut Engine>, now: u64, id: u32) -> Result<(), Refusal> {
    command(engine, now, Command::SetMainInterface(id))
}

fn olsr_add_association(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<(), Refusal> {
    command(engine, now, Command::AddAssociation(network(net)?))
}

fn olsr_remove_association(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<(), Refusal> {
    command(engine, now, Command::RemoveAssociation(network(net)?))
}

fn olsr_impose_mprs(engine: Pin<&mut Engine>, now: u64, mprs: &[u32]) -> Result<(), Refusal> {
    let mprs = mprs.iter().copied().map(Ipv4Addr::from_bits).collect();
    command(engine, now, Command::ImposeMprs(Some(mprs)))
}

fn olsr_lift_mprs(engine: Pin<&mut Engine>, now: u64) -> Result<(), Refusal> {
    command(engine, now, Command::ImposeMprs(None))
}

fn convert<A, B>(items: Vec<A>, one: impl Fn(A) -> B) -> Vec<B> {
    items.into_iter().map(one).collect()
}

fn olsr_sets(engine: &Engine) -> bridge::OlsrSets {
    let olsr = engine.protocol::<Olsr>();
    bridge::OlsrSets {
        selectors: convert(olsr.mpr_selectors(), |tuple| bridge::OlsrSelector {
            address: tuple.address.to_bits(),
            expiry: tuple.expiry.as_nanos(),
        }),
        neighbors: convert(olsr.neighbors(), |tuple| bridge::OlsrNeighbor {
            address: tuple.address.to_bits(),
            symmetric: tuple.symmetric,
            willingness: tuple.willingness,
        }),
        two_hops: convert(olsr.two_hop_neighbors(), |tuple| bridge::OlsrTwoHop {
            neighbor: tuple.neighbor.to_bits(),
            address: tuple.address.to_bits(),
            expiry: tuple.expiry.as_nanos(),
        }),
        topology: convert(olsr.topology_set(), |tuple| bridge::OlsrTopology {
            destination: tuple.destination.to_bits(),
            last_hop: tuple.last_hop.to_bits(),
            sequence: tuple.sequence,
            expiry: tuple.expiry.as_nanos(),
        }),
    }
}

/// Where each message of one of the RFC's four types starts. A malformed packet has none.
fn olsr_standard_messages(payload: &[u8]) -> Vec<usize> {
    let packet = wire::Packet::parse(payload).into_iter();
    let messages: Vec<_> = packet.flat_map(|packet| packet.messages()).collect();
    let mut offset = payload.len() - messages.iter().map(wire::Message::size).sum::<usize>();
    let mut offsets = Vec::new();
    for message in messages {
        if (wire::HELLO..=wire::HNA).contains(&message.header.kind) {
            offsets.push(offset);
        }
        offset += message.size();
    }
    offsets
}
