//! The commands, events and accessors of OSPF. Router IDs are numbers in host order.

use std::pin::Pin;

use rustmanet_protocols::ospf::{Command, Event, InterfaceType, LsaSummary, Ospf, RouterId};
use rustmanet_protocols::{Refusal, Time};

use self::bridge::{OspfEvent, OspfEventKind, OspfInterfaceType, OspfLsa, OspfNeighbor};
use crate::address::Prefix;
use crate::engine::Engine;

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    enum OspfInterfaceType {
        Manet,
        PointToPoint,
        Stub,
    }

    #[derive(Default)]
    struct OspfLsa {
        /// `u32::MAX` unless its scope is one link.
        interface: u32,
        ls_type: u16,
        link_state_id: u32,
        advertising_router: u32,
        sequence: i32,
        age: u16,
        checksum: u16,
        length: u16,
    }

    struct OspfNeighbor {
        interface: u32,
        router: u32,
        address: Address,
        /// From 0 for Down to 6 for Full.
        state: u8,
        cost: u16,
        flooding_mpr: bool,
        path_mpr: bool,
    }

    #[derive(Default)]
    enum OspfEventKind {
        #[default]
        Untraced,
        NeighborChanged,
        AdjacencyLost,
        LsaOriginated,
        LsaInstalled,
        LsaRetransmitted,
        CostWanted,
    }

    /// Any event. The fields that its kind lacks are zero.
    #[derive(Default)]
    struct OspfEvent {
        kind: OspfEventKind,
        interface: u32,
        neighbor: u32,
        from: u8,
        to: u8,
        lifetime: u64,
        lsa: OspfLsa,
    }

    extern "C++" {
        include!("rustmanet-bridge/src/engine.rs.h");
        type Engine = crate::engine::Engine;
        type Address = crate::address::Address;
        type Prefix = crate::address::Prefix;
    }

    extern "Rust" {
        fn ospf_set_interface_type(
            engine: Pin<&mut Engine>,
            now: u64,
            interface: u32,
            kind: OspfInterfaceType,
        ) -> Result<()>;
        fn ospf_attach(engine: Pin<&mut Engine>, now: u64, net: Prefix, cost: u16) -> Result<()>;
        fn ospf_detach(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<()>;
        fn ospf_set_link_cost(
            engine: Pin<&mut Engine>,
            now: u64,
            interface: u32,
            neighbor: u32,
            cost: u32,
        ) -> Result<()>;
        fn ospf_take_event(engine: Pin<&mut Engine>) -> OspfEvent;

        fn ospf_router_id(engine: &Engine) -> u32;
        fn ospf_is_synch_router(engine: &Engine) -> bool;
        fn ospf_neighbors(engine: &Engine) -> Vec<OspfNeighbor>;
        fn ospf_database(engine: &Engine, now: u64) -> Vec<OspfLsa>;
        fn ospf_database_text(engine: &Engine, now: u64) -> String;
    }
}

fn command(engine: Pin<&mut Engine>, now: u64, command: Command) -> Result<(), Refusal> {
    engine.get_mut().command::<Ospf>(now, command)
}

fn ospf_set_interface_type(
    engine: Pin<&mut Engine>,
    now: u64,
    interface: u32,
    kind: OspfInterfaceType,
) -> Result<(), Refusal> {
    let kind = match kind {
        OspfInterfaceType::Manet => InterfaceType::Manet,
        OspfInterfaceType::PointToPoint => InterfaceType::PointToPoint,
        OspfInterfaceType::Stub => InterfaceType::Stub,
        _ => return Err(Refusal::Unsupported("no such interface type".to_owned())),
    };
    command(engine, now, Command::SetInterfaceType(interface, kind))
}

fn ospf_attach(engine: Pin<&mut Engine>, now: u64, net: Prefix, cost: u16) -> Result<(), Refusal> {
    let prefix = net.try_into().map_err(Refusal::Unsupported)?;
    command(engine, now, Command::AttachPrefix { prefix, cost })
}

fn ospf_detach(engine: Pin<&mut Engine>, now: u64, net: Prefix) -> Result<(), Refusal> {
    let prefix = net.try_into().map_err(Refusal::Unsupported)?;
    command(engine, now, Command::DetachPrefix(prefix))
}

fn ospf_set_link_cost(
    engine: Pin<&mut Engine>,
    now: u64,
    interface: u32,
    neighbor: u32,
    cost: u32,
) -> Result<(), Refusal> {
    let answer = Command::SetLinkCost {
        interface,
        neighbor: RouterId(neighbor),
        cost,
    };
    command(engine, now, answer)
}

fn ospf_take_event(engine: Pin<&mut Engine>) -> OspfEvent {
    let event = engine.get_mut().take_event::<Ospf>();
    event.map(OspfEvent::from).unwrap_or_default()
}

fn ospf_router_id(engine: &Engine) -> u32 {
    engine.protocol::<Ospf>().router_id().0
}

fn ospf_is_synch_router(engine: &Engine) -> bool {
    engine.protocol::<Ospf>().is_synch_router()
}

fn ospf_neighbors(engine: &Engine) -> Vec<OspfNeighbor> {
    let neighbors = engine.protocol::<Ospf>().neighbors().into_iter();
    let converted = neighbors.map(|neighbor| OspfNeighbor {
        interface: neighbor.interface,
        router: neighbor.router.0,
        address: neighbor.address.into(),
        state: neighbor.state as u8,
        cost: neighbor.cost,
        flooding_mpr: neighbor.flooding_mpr,
        path_mpr: neighbor.path_mpr,
    });
    converted.collect()
}

fn ospf_database(engine: &Engine, now: u64) -> Vec<OspfLsa> {
    let lsas = engine.protocol::<Ospf>().database(Time::from_nanos(now));
    lsas.into_iter().map(OspfLsa::from).collect()
}

fn ospf_database_text(engine: &Engine, now: u64) -> String {
    let router = engine.protocol::<Ospf>();
    router.database_text(Time::from_nanos(now)).to_string()
}

impl From<LsaSummary> for OspfLsa {
    fn from(lsa: LsaSummary) -> Self {
        Self {
            interface: lsa.interface.unwrap_or(u32::MAX),
            ls_type: lsa.ls_type,
            link_state_id: lsa.link_state_id,
            advertising_router: lsa.advertising_router.0,
            sequence: lsa.sequence,
            age: lsa.age,
            checksum: lsa.checksum,
            length: lsa.length,
        }
    }
}

impl OspfEvent {
    fn of_link(kind: OspfEventKind, interface: u32, neighbor: RouterId) -> Self {
        Self {
            kind,
            interface,
            neighbor: neighbor.0,
            ..Self::default()
        }
    }

    fn of_lsa(kind: OspfEventKind, lsa: LsaSummary) -> Self {
        Self {
            kind,
            lsa: lsa.into(),
            ..Self::default()
        }
    }
}

impl From<Event> for OspfEvent {
    fn from(event: Event) -> Self {
        match event {
            Event::NeighborChanged {
                interface,
                neighbor,
                from,
                to,
            } => Self {
                from: from as u8,
                to: to as u8,
                ..Self::of_link(OspfEventKind::NeighborChanged, interface, neighbor)
            },
            Event::AdjacencyLost {
                interface,
                neighbor,
                lifetime,
            } => Self {
                lifetime: lifetime.as_nanos() as u64,
                ..Self::of_link(OspfEventKind::AdjacencyLost, interface, neighbor)
            },
            Event::CostWanted {
                interface,
                neighbor,
                ..
            } => Self::of_link(OspfEventKind::CostWanted, interface, neighbor),
            Event::LsaOriginated(lsa) => Self::of_lsa(OspfEventKind::LsaOriginated, lsa),
            Event::LsaInstalled(lsa) => Self::of_lsa(OspfEventKind::LsaInstalled, lsa),
            Event::LsaRetransmitted { neighbor, lsa } => Self {
                neighbor: neighbor.0,
                ..Self::of_lsa(OspfEventKind::LsaRetransmitted, lsa)
            },
            _ => Self::default(),
        }
    }
}
