//! The object that C++ holds for each protocol instance, and what it can do with any of them.

use std::any::Any;
use std::net::IpAddr;

use rustmanet_host::{Instance, Node, Prompt};
use rustmanet_protocols::{Interface, Medium, Need, Plugin, Received, Refusal, Route, Time};

use self::bridge as ffi;
use crate::address::{Address, NextHop};
use crate::catalog::{self, Setting, assignments};

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    enum Medium {
        Wireless,
        PointToPoint,
        Broadcast,
    }

    /// An interface. One with no addresses counts as down.
    struct Interface {
        id: u32,
        addresses: Vec<Prefix>,
        mtu: u16,
        medium: Medium,
        metric: u16,
        excluded: bool,
    }

    /// What IP knows of a packet. An interface of `u32::MAX` leaves the choice to the host.
    struct Envelope {
        interface: u32,
        source: Address,
        destination: Address,
        port: u16,
        ttl: u8,
    }

    struct Transmit {
        envelope: Envelope,
        payload: Vec<u8>,
    }

    struct Route {
        destination: Prefix,
        next_hop: NextHop,
        cost: u32,
    }

    /// What to do with data packets that cannot go on.
    struct Rescue {
        reroute: bool,
        wait: u64,
        loop_delay: u64,
        watch_loops: bool,
    }

    /// What the protocol wants from its host.
    struct Needs {
        link_failures: bool,
        data: bool,
        motion: bool,
        signal: bool,
        queue: bool,
        frames: bool,
        addresses: bool,
        receptions: bool,
        energy: bool,
    }

    /// A range of addresses.
    struct Footprint {
        start: usize,
        size: usize,
    }

    struct Counter {
        name: String,
        value: u64,
    }

    extern "C++" {
        include!("rustmanet-bridge/src/address.rs.h");
        include!("rustmanet-bridge/src/catalog.rs.h");
        type Address = crate::address::Address;
        type NextHop = crate::address::NextHop;
        type Prefix = crate::address::Prefix;
        type Setting = crate::catalog::Setting;
    }

    extern "Rust" {
        type Engine;

        fn new_engine(name: &str, settings: &[Setting], seed: u64, now: u64)
        -> Result<Box<Engine>>;

        /// Only before the first input.
        fn start_journal(self: &mut Engine, path: String, node: u32) -> Result<()>;

        /// The memory of the protocol's own fields, as a hint for the CPU's cache.
        fn footprint(self: &Engine) -> Footprint;

        fn handle_timeout(self: &mut Engine, now: u64) -> Result<()>;
        fn handle_packet(self: &mut Engine, now: u64, from: &Envelope, bytes: &[u8]) -> Result<()>;
        fn handle_interface(self: &mut Engine, now: u64, interface: &Interface) -> Result<()>;
        fn handle_link_failure(self: &mut Engine, now: u64, on: u32, to: Address) -> Result<()>;
        fn handle_settings(self: &mut Engine, now: u64, settings: &[Setting]) -> Result<()>;

        fn has_transmit(self: &Engine) -> bool;
        fn take_transmit(self: &mut Engine) -> Transmit;
        fn has_event(self: &Engine) -> bool;
        fn deadline(self: &Engine) -> u64;

        fn next_hop(self: &Engine, destination: Address, found: &mut NextHop) -> bool;
        fn needs(self: &Engine) -> Needs;
        fn rescue(self: &Engine) -> Rescue;
        fn routes(self: &Engine) -> Vec<Route>;
        /// A table of `routes`. An interface that has none of the `names` goes by its index.
        fn routes_text(routes: Vec<Route>, names: &[String]) -> String;
        fn routes_changed(self: &mut Engine) -> bool;
        fn counters(self: &Engine, now: u64) -> Vec<Counter>;
        fn relays(self: &Engine, found: &mut Vec<Address>) -> bool;
        fn adjacencies(self: &Engine, found: &mut Vec<Address>) -> bool;
    }
}

/// One node's instance of any protocol.
pub struct Engine {
    pub(crate) node: Node,
    /// The table at the last call of `routes_changed`.
    seen_routes: Vec<Route>,
}

// SAFETY: the id is the name under which the bridge above declares this very type, and an opaque type
// crosses the boundary only by reference. This lets the other bridges take an `Engine` too.
unsafe impl cxx::ExternType for Engine {
    type Id = cxx::type_id!("ns3::rustmanet::ffi::Engine");
    type Kind = cxx::kind::Opaque;
}

fn new_engine(name: &str, given: &[Setting], seed: u64, now: u64) -> Result<Box<Engine>, String> {
    let (given, now) = (assignments(given), Time::from_nanos(now));
    let machine = catalog::with(name, |protocol| protocol.start(&given, seed, now))??;
    Ok(Box::new(Engine {
        node: Node::new(machine),
        seen_routes: Vec::new(),
    }))
}

fn routes_text(routes: Vec<ffi::Route>, names: &[String]) -> String {
    let row = |[to, by, on, cost]: [String; 4]| format!("{to:30} {by:26} {on:10} {cost}\n");
    let rows = routes.iter().map(|route| {
        let (to, hop) = (route.destination, &route.next_hop);
        let mut destination = IpAddr::from(to.address).to_string();
        if to.length != if to.address.v6 { 128 } else { 32 } {
            destination += &format!("/{}", to.length);
        }
        let name = names
            .get(hop.interface as usize)
            .filter(|it| !it.is_empty());
        let interface = name.cloned().unwrap_or(hop.interface.to_string());
        let gateway = IpAddr::from(hop.gateway).to_string();
        row([destination, gateway, interface, route.cost.to_string()])
    });
    let titles = ["Destination", "NextHop", "Interface", "Distance"];
    row(titles.map(String::from)) + &rows.collect::<String>()
}

/// Typed access, for each protocol's own bridge. Asking for another protocol's type is a bug.
impl Engine {
    pub(crate) fn protocol<P: Plugin>(&self) -> &P {
        let machine: &dyn Any = self.node.machine();
        let instance = machine.downcast_ref::<Instance<P>>();
        instance.expect("an engine of this protocol").protocol()
    }

    pub(crate) fn command<P: Plugin>(&mut self, now: u64, it: P::Command) -> Result<(), Refusal> {
        self.instance::<P>().command(Time::from_nanos(now), it)
    }

    pub(crate) fn take_event<P: Plugin>(&mut self) -> Option<P::Event> {
        self.instance::<P>().take_event()
    }

    fn instance<P: Plugin>(&mut self) -> &mut Instance<P> {
        let machine: &mut dyn Any = self.node.machine_mut();
        machine.downcast_mut().expect("an engine of this protocol")
    }
}

/// The functions that the bridge declares.
impl Engine {
    fn start_journal(&mut self, path: String, node: u32) -> Result<(), String> {
        self.node.machine_mut().start_journal(&path, node)
    }

    fn footprint(&self) -> ffi::Footprint {
        let machine = self.node.machine();
        ffi::Footprint {
            start: std::ptr::from_ref(machine).addr(),
            size: size_of_val(machine),
        }
    }

    pub(crate) fn handle(&mut self, now: u64, prompt: Prompt<'_>) -> Result<(), String> {
        self.node.handle(Time::from_nanos(now), prompt)
    }

    fn handle_timeout(&mut self, now: u64) -> Result<(), String> {
        self.handle(now, Prompt::Timeout)
    }

    fn handle_packet(
        &mut self,
        now: u64,
        from: &ffi::Envelope,
        bytes: &[u8],
    ) -> Result<(), String> {
        let packet = Received {
            interface: from.interface,
            source: from.source.into(),
            destination: from.destination.into(),
            port: from.port,
            ttl: from.ttl,
            payload: bytes,
        };
        self.handle(now, Prompt::Packet(packet))
    }

    fn handle_interface(&mut self, now: u64, it: &ffi::Interface) -> Result<(), String> {
        if it.addresses.is_empty() {
            return self.handle(now, Prompt::InterfaceDown(it.id));
        }
        let addresses = it.addresses.iter().map(|&prefix| prefix.try_into());
        let interface = Interface {
            id: it.id,
            addresses: addresses.collect::<Result<_, _>>()?,
            mtu: it.mtu,
            medium: match it.medium {
                ffi::Medium::Wireless => Medium::Wireless,
                ffi::Medium::PointToPoint => Medium::PointToPoint,
                _ => Medium::Broadcast,
            },
            metric: it.metric,
            excluded: it.excluded,
        };
        self.handle(now, Prompt::InterfaceUp(interface))
    }

    fn handle_link_failure(&mut self, now: u64, on: u32, to: Address) -> Result<(), String> {
        self.handle(now, Prompt::LinkFailure(on, to.into()))
    }

    fn handle_settings(&mut self, now: u64, settings: &[Setting]) -> Result<(), String> {
        self.handle(now, Prompt::Settings(assignments(settings)))
    }

    fn has_transmit(&self) -> bool {
        self.node.machine().has_transmit()
    }

    fn take_transmit(&mut self) -> ffi::Transmit {
        let packet = self.node.machine_mut().take_transmit();
        let packet = packet.expect("has_transmit was true");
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

    fn has_event(&self) -> bool {
        self.node.machine().has_event()
    }

    fn deadline(&self) -> u64 {
        self.node.machine().deadline().as_nanos()
    }

    fn next_hop(&self, destination: Address, found: &mut NextHop) -> bool {
        let hop = self.node.machine().next_hop(destination.into());
        hop.map(|hop| *found = hop.into()).is_some()
    }

    fn needs(&self) -> ffi::Needs {
        let needs = self.node.machine().needs();
        ffi::Needs {
            link_failures: needs.contains(&Need::LinkFailures),
            data: needs.contains(&Need::Data),
            motion: needs.contains(&Need::Motion),
            signal: needs.contains(&Need::Signal),
            queue: needs.contains(&Need::Queue),
            frames: needs.contains(&Need::Frames),
            addresses: needs.contains(&Need::Addresses),
            receptions: needs.contains(&Need::Receptions),
            energy: needs.contains(&Need::Energy),
        }
    }

    fn rescue(&self) -> ffi::Rescue {
        let rescue = self.node.machine().rescue();
        ffi::Rescue {
            reroute: rescue.reroute,
            wait: (Time::ZERO + rescue.wait).as_nanos(),
            loop_delay: (Time::ZERO + rescue.loop_delay).as_nanos(),
            watch_loops: rescue.watch_loops,
        }
    }

    fn routes(&self) -> Vec<ffi::Route> {
        let convert = |route: Route| ffi::Route {
            destination: route.destination.into(),
            next_hop: route.next_hop.into(),
            cost: route.cost,
        };
        Vec::from_iter(self.node.machine().routes().into_iter().map(convert))
    }

    fn routes_changed(&mut self) -> bool {
        let before = std::mem::replace(&mut self.seen_routes, self.node.machine().routes());
        before != self.seen_routes
    }

    fn counters(&self, now: u64) -> Vec<ffi::Counter> {
        let counters = self.node.machine().counters(Time::from_nanos(now));
        let convert = |(name, value)| ffi::Counter { name, value };
        counters.into_iter().map(convert).collect()
    }

    fn relays(&self, found: &mut Vec<Address>) -> bool {
        hand_over(self.node.machine().relays(), found)
    }

    fn adjacencies(&self, found: &mut Vec<Address>) -> bool {
        hand_over(self.node.machine().adjacencies(), found)
    }
}

/// Tells whether there is such a list.
fn hand_over(list: Option<Vec<std::net::IpAddr>>, found: &mut Vec<Address>) -> bool {
    found.extend(list.iter().flatten().map(|&it| Address::from(it)));
    list.is_some()
}

#[cfg(test)]
mod tests {
    use rustmanet_protocols::IpNet;

    use super::*;

    #[test]
    fn a_table_shows_hosts_without_a_length_and_interfaces_by_name() {
        let route = |destination: &str, interface| ffi::Route {
            destination: destination.parse::<IpNet>().unwrap().into(),
            next_hop: NextHop {
                interface,
                gateway: IpAddr::from([10, 0, 0, 2]).into(),
            },
            cost: 3,
        };
        let routes = vec![route("10.0.0.9/32", 1), route("2001:db8::/32", 2)];
        let text = routes_text(routes, &["", "wlan0", ""].map(String::from));
        let rows = Vec::from_iter(
            text.lines()
                .map(|row| Vec::from_iter(row.split_whitespace())),
        );
        assert_eq!(rows[1], ["10.0.0.9", "10.0.0.2", "wlan0", "3"]);
        assert_eq!(rows[2], ["2001:db8::/32", "10.0.0.2", "2", "3"]);
    }
}
