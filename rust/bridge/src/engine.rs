//! The object that C++ holds for each protocol instance.

use std::any::Any;

use rustmanet_protocols::{
    Input, Interface, Medium, NextHop, Protocol, Received, Refusal, Route, Time,
};

use crate::ffi;
use crate::host::{AnyHost, CommonInput, Host};

/// One node's instance of any protocol.
pub struct Engine {
    host: Box<dyn AnyHost>,
    /// The table at the last call of `routes_changed`.
    seen_routes: Vec<Route>,
}

// SAFETY: the id is the name under which `ffi` declares this very type, and an opaque type crosses
// the boundary only by reference. This lets each protocol's bridge take an `Engine` too.
unsafe impl cxx::ExternType for Engine {
    type Id = cxx::type_id!("ns3::rustmanet::ffi::Engine");
    type Kind = cxx::kind::Opaque;
}

/// Typed access, for each protocol's own bridge. Asking for another protocol's type is a bug.
impl Engine {
    pub(crate) fn start<P: Protocol + 'static>(
        settings: &[ffi::Setting],
        seed: u64,
        now: u64,
    ) -> Result<Box<Self>, String> {
        let host = Box::new(Host::<P>::new(settings, seed, Time::from_nanos(now))?);
        Ok(Box::new(Self {
            host,
            seen_routes: Vec::new(),
        }))
    }

    pub(crate) fn protocol<P: Protocol + 'static>(&self) -> &P {
        let host: &dyn Any = self.host.as_ref();
        &host
            .downcast_ref::<Host<P>>()
            .expect("an engine of this protocol")
            .protocol
    }

    pub(crate) fn command<P: Protocol + 'static>(
        &mut self,
        now: u64,
        command: P::Command,
    ) -> Result<(), Refusal> {
        self.host_mut::<P>()
            .input(Time::from_nanos(now), Input::Command(command))
    }

    pub(crate) fn take_event<P: Protocol + 'static>(&mut self) -> Option<P::Event> {
        self.host_mut::<P>().events.pop_front()
    }

    fn host_mut<P: Protocol + 'static>(&mut self) -> &mut Host<P> {
        let host: &mut dyn Any = self.host.as_mut();
        host.downcast_mut().expect("an engine of this protocol")
    }
}

/// The functions that `ffi` declares.
impl Engine {
    pub(crate) fn start_journal(
        &mut self,
        path: String,
        protocol: &str,
        node: u32,
    ) -> Result<(), String> {
        self.host.start_journal(&path, protocol, node)
    }

    pub(crate) fn footprint(&self) -> ffi::Footprint {
        let host = self.host.as_ref();
        ffi::Footprint {
            start: std::ptr::from_ref(host).addr(),
            size: size_of_val(host),
        }
    }

    pub(crate) fn handle_timeout(&mut self, now: u64) -> Result<(), String> {
        self.handle(now, CommonInput::Timeout)
    }

    pub(crate) fn handle_packet(
        &mut self,
        now: u64,
        envelope: &ffi::Envelope,
        payload: &[u8],
    ) -> Result<(), String> {
        let packet = Received {
            interface: envelope.interface,
            source: envelope.source.into(),
            destination: envelope.destination.into(),
            port: envelope.port,
            ttl: envelope.ttl,
            payload,
        };
        self.handle(now, CommonInput::Packet(packet))
    }

    pub(crate) fn handle_interface(
        &mut self,
        now: u64,
        interface: &ffi::Interface,
    ) -> Result<(), String> {
        let &ffi::Interface {
            id,
            ref addresses,
            mtu,
            medium,
            metric,
            excluded,
        } = interface;
        if addresses.is_empty() {
            return self.handle(now, CommonInput::InterfaceDown(id));
        }
        let addresses = addresses
            .iter()
            .map(|&prefix| prefix.try_into())
            .collect::<Result<_, _>>()?;
        let medium = match medium {
            ffi::Medium::Wireless => Medium::Wireless,
            ffi::Medium::PointToPoint => Medium::PointToPoint,
            _ => Medium::Broadcast,
        };
        let interface = Interface {
            id,
            addresses,
            mtu,
            medium,
            metric,
            excluded,
        };
        self.handle(now, CommonInput::InterfaceUp(interface))
    }

    pub(crate) fn handle_link_failure(
        &mut self,
        now: u64,
        interface: u32,
        neighbor: ffi::Address,
    ) -> Result<(), String> {
        self.handle(now, CommonInput::LinkFailure(interface, neighbor.into()))
    }

    pub(crate) fn handle_settings(
        &mut self,
        now: u64,
        settings: &[ffi::Setting],
    ) -> Result<(), String> {
        self.handle(now, CommonInput::Settings(settings))
    }

    pub(crate) fn has_transmit(&self) -> bool {
        self.host.has_transmit()
    }

    pub(crate) fn take_transmit(&mut self) -> ffi::Transmit {
        let packet = self.host.take_transmit().expect("has_transmit was true");
        let envelope = ffi::Envelope {
            interface: packet.interface.unwrap_or(u32::MAX),
            source: packet.source.into(),
            destination: packet.destination.into(),
            port: packet.port,
            ttl: packet.ttl,
        };
        ffi::Transmit {
            envelope,
            payload: packet.payload,
        }
    }

    pub(crate) fn has_event(&self) -> bool {
        self.host.has_event()
    }

    pub(crate) fn deadline(&self) -> u64 {
        self.host.deadline().as_nanos()
    }

    pub(crate) fn next_hop(&self, destination: ffi::Address, found: &mut ffi::NextHop) -> bool {
        self.host
            .next_hop(destination.into())
            .map(|hop| *found = hop.into())
            .is_some()
    }

    pub(crate) fn rescue(&self) -> ffi::Rescue {
        let rescue = self.host.rescue();
        ffi::Rescue {
            reroute: rescue.reroute,
            wait: (Time::ZERO + rescue.wait).as_nanos(),
            loop_delay: (Time::ZERO + rescue.loop_delay).as_nanos(),
            watch_loops: rescue.watch_loops,
        }
    }

    pub(crate) fn routes(&self) -> Vec<ffi::Route> {
        let convert = |Route {
                           destination,
                           next_hop,
                           cost,
                       }| ffi::Route {
            destination: destination.into(),
            next_hop: next_hop.into(),
            cost,
        };
        self.host.routes().into_iter().map(convert).collect()
    }

    pub(crate) fn routes_changed(&mut self) -> bool {
        let before = std::mem::replace(&mut self.seen_routes, self.host.routes());
        before != self.seen_routes
    }

    pub(crate) fn counters(&self) -> Vec<ffi::Counter> {
        let convert = |(name, value): (&str, u64)| ffi::Counter {
            name: name.into(),
            value,
        };
        self.host.counters().into_iter().map(convert).collect()
    }

    fn handle(&mut self, now: u64, input: CommonInput<'_>) -> Result<(), String> {
        self.host.handle(Time::from_nanos(now), input)
    }
}

impl From<NextHop> for ffi::NextHop {
    fn from(NextHop { interface, gateway }: NextHop) -> Self {
        Self {
            interface,
            gateway: gateway.into(),
        }
    }
}
