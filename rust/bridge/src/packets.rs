//! The decisions on data packets, which C++ holds and Rust only hears of.

use std::pin::Pin;

use rustmanet_host::Prompt;
use rustmanet_host::rescue::{Datagram, Held, Name, Orders, Stack, Visit, Way};
use rustmanet_protocols::{NextHop, Observation, Stage, Time};

use self::bridge::{self as ffi, WayKind};
use crate::address::Address;
use crate::engine::Engine;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    #[derive(Clone, Copy)]
    struct Stack {
        is_alone: bool,
        has_loopback: bool,
    }

    struct Datagram {
        source: Address,
        destination: Address,
        protocol: u8,
        identification: u16,
        offset: u16,
        ttl: u8,
        size: usize,
        header: Vec<u8>,
    }

    /// A packet that C++ holds. The last two fields are the note that travels on it.
    struct Held {
        ticket: u64,
        datagram: Datagram,
        since: u64,
        visits: u8,
    }

    #[derive(Default)]
    enum WayKind {
        #[default]
        None,
        Send,
        Defer,
        Drop,
    }

    /// Of a deferred packet's `hop`, only the interface counts.
    #[derive(Default)]
    struct Way {
        kind: WayKind,
        hop: NextHop,
        has_looped: bool,
        looped_by: Address,
    }

    struct Release {
        packet: Held,
        way: Way,
    }

    #[derive(Default)]
    struct Orders {
        /// Whether the packet that was offered is to be held, be it only until it is released here.
        is_taken: bool,
        must_retry: bool,
        retry_in: u64,
        released: Vec<Release>,
    }

    extern "C++" {
        include!("rustmanet-bridge/src/engine.rs.h");
        type Engine = crate::engine::Engine;
        type Address = crate::address::Address;
        type NextHop = crate::address::NextHop;
    }

    extern "Rust" {
        fn route_own(engine: &Engine, destination: Address, stack: Stack) -> Way;
        fn route_relayed(
            engine: Pin<&mut Engine>,
            now: u64,
            packet: &mut Datagram,
            stack: Stack,
        ) -> Result<Way>;
        fn hold_deferred(
            engine: Pin<&mut Engine>,
            now: u64,
            packet: Held,
            stack: Stack,
        ) -> Result<Orders>;
        fn hold_undelivered(engine: Pin<&mut Engine>, now: u64, packet: Held) -> Orders;
        fn retry_held(engine: Pin<&mut Engine>, now: u64) -> Result<Orders>;
        fn report_arrival(engine: Pin<&mut Engine>, now: u64, packet: &mut Datagram) -> Result<()>;
    }
}

fn route_own(engine: &Engine, destination: Address, stack: ffi::Stack) -> ffi::Way {
    let way = engine.node.route_own(destination.into(), stack.into());
    way.into()
}

fn route_relayed(
    engine: Pin<&mut Engine>,
    now: u64,
    packet: &mut ffi::Datagram,
    stack: ffi::Stack,
) -> Result<ffi::Way, String> {
    let (node, mut datagram) = (&mut engine.get_mut().node, packet.take());
    let (way, looped) = node.route_relayed(Time::from_nanos(now), &mut datagram, stack.into())?;
    packet.header = datagram.header;
    Ok(ffi::Way {
        has_looped: looped.is_some(),
        looped_by: looped.map(Address::from).unwrap_or_default(),
        ..way.into()
    })
}

fn hold_deferred(
    engine: Pin<&mut Engine>,
    now: u64,
    packet: ffi::Held,
    stack: ffi::Stack,
) -> Result<ffi::Orders, String> {
    let node = &mut engine.get_mut().node;
    let orders = node.hold_deferred(Time::from_nanos(now), packet.into(), stack.into())?;
    Ok(orders.map(Into::into).unwrap_or_default())
}

fn hold_undelivered(engine: Pin<&mut Engine>, now: u64, packet: ffi::Held) -> ffi::Orders {
    let orders = (engine.get_mut().node).hold_undelivered(Time::from_nanos(now), packet.into());
    orders.map(Into::into).unwrap_or_default()
}

fn retry_held(engine: Pin<&mut Engine>, now: u64) -> Result<ffi::Orders, String> {
    Ok(engine.get_mut().node.retry(Time::from_nanos(now))?.into())
}

fn report_arrival(
    engine: Pin<&mut Engine>,
    now: u64,
    packet: &mut ffi::Datagram,
) -> Result<(), String> {
    let arrived = Observation::Arrived(packet.take().take_for_protocol(Stage::Relayed));
    engine.get_mut().handle(now, Prompt::Observation(arrived))
}

impl ffi::Datagram {
    fn take(&mut self) -> Datagram {
        Datagram {
            name: Name {
                source: self.source.into(),
                destination: self.destination.into(),
                protocol: self.protocol,
                identification: self.identification,
                offset: self.offset,
            },
            ttl: self.ttl,
            size: self.size,
            header: std::mem::take(&mut self.header),
        }
    }
}

impl From<ffi::Stack> for Stack {
    fn from(stack: ffi::Stack) -> Self {
        Self {
            is_alone: stack.is_alone,
            has_loopback: stack.has_loopback,
        }
    }
}

impl From<ffi::Held> for Held {
    fn from(mut held: ffi::Held) -> Self {
        Self {
            ticket: held.ticket,
            datagram: held.datagram.take(),
            visit: Visit {
                since: Time::from_nanos(held.since),
                count: held.visits,
            },
        }
    }
}

impl From<Held> for ffi::Held {
    fn from(held: Held) -> Self {
        let name = held.datagram.name;
        Self {
            ticket: held.ticket,
            datagram: ffi::Datagram {
                source: name.source.into(),
                destination: name.destination.into(),
                protocol: name.protocol,
                identification: name.identification,
                offset: name.offset,
                ttl: held.datagram.ttl,
                size: held.datagram.size,
                header: held.datagram.header,
            },
            since: held.visit.since.as_nanos(),
            visits: held.visit.count,
        }
    }
}

impl From<Way> for ffi::Way {
    fn from(way: Way) -> Self {
        let mut it = Self::default();
        match way {
            Way::Send(hop) => (it.kind, it.hop) = (WayKind::Send, hop.into()),
            Way::Defer(interface) => (it.kind, it.hop.interface) = (WayKind::Defer, interface),
            Way::Drop => it.kind = WayKind::Drop,
            Way::None => {}
        }
        it
    }
}

impl From<Orders> for ffi::Orders {
    fn from(orders: Orders) -> Self {
        let release = |(packet, hop): (Held, Option<NextHop>)| ffi::Release {
            packet: packet.into(),
            way: hop.map_or(Way::None, Way::Send).into(),
        };
        Self {
            is_taken: true,
            must_retry: orders.retry_in.is_some(),
            retry_in: (Time::ZERO + orders.retry_in.unwrap_or_default()).as_nanos(),
            released: orders.released.into_iter().map(release).collect(),
        }
    }
}
