//! A small distance-vector protocol, for you to change.
//!
//! Every node tells its neighbours, at each interval, how many hops it is from every node that it
//! knows. It sends a packet to the neighbour that is nearest to the packet's destination. It takes
//! every link to work in both directions, which is a good first thing to improve.
//!
//! A protocol does no I/O and has no clock. Its host, which is ns-3 or the test network, gives it
//! inputs through `handle`, and then takes what it wants to send from `poll_output`.

use std::collections::{BTreeMap, VecDeque};
use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use rustmanet_protocols::{
    ConfigError, Counter, Input, Interface, InterfaceId, NextHop, Output, Plugin, Protocol, Random,
    Reader, Received, Refusal, Route, Time, Transmit, Transport, WireError, settings, tracing,
};

// This makes the crate a plug-in. It may add several protocols.
rustmanet_host::export!(|registry| registry.add::<Router>());

const PORT: u16 = 7100;
/// The first byte of a packet says what it is.
const UPDATE: u8 = 1;
/// A longer route counts as none, so that news of a node which has left cannot circle for ever.
const MAX_HOPS: u8 = 16;

settings! {
    /// Each line becomes an ns-3 attribute, with its help, its default and its range.
    pub struct Config {
        /// The longest time between two updates.
        update_interval: Duration = Duration::from_secs(1), 0.1..=60.0;
    }
}

/// One node's state.
#[derive(Debug)]
pub struct Router {
    config: Config,
    /// The only randomness that a protocol may use, so that a run can be repeated.
    random: Random,
    interfaces: BTreeMap<InterfaceId, Interface>,
    neighbors: BTreeMap<NextHop, Neighbor>,
    next_update: Time,
    outbox: VecDeque<Transmit>,
    malformed_packets: u64,
}

/// What a neighbour said in its last update.
#[derive(Debug)]
struct Neighbor {
    /// Its hops to each destination.
    hops: BTreeMap<IpAddr, u8>,
    expiry: Time,
}

/// What users see of the protocol.
impl Plugin for Router {
    const NAME: &str = "starter";
    const SUMMARY: &str = "A small distance-vector protocol";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    /// Control traffic is counted by these names: the first is that of type 1.
    const MESSAGES: &[&str] = &["update"];
}

/// What the host calls.
impl Protocol for Router {
    type Config = Config;
    type Command = ();
    type Event = ();

    fn new(config: Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        let mut random = Random::new(seed);
        Ok(Self {
            // Nodes that all spoke at the same moment would hear nothing but collisions.
            next_update: now + random.jitter(config.update_interval),
            config,
            random,
            interfaces: BTreeMap::new(),
            neighbors: BTreeMap::new(),
            outbox: VecDeque::new(),
            malformed_packets: 0,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        match input {
            Input::Timeout if now >= self.next_update => self.send_update(now),
            Input::Packet(packet) => {
                self.malformed_packets += u64::from(self.receive(now, packet).is_err());
            }
            Input::InterfaceUp(up) if !up.excluded => drop(self.interfaces.insert(up.id, up)),
            Input::InterfaceUp(Interface { id, .. }) | Input::InterfaceDown(id) => {
                self.interfaces.remove(&id);
                self.neighbors.retain(|hop, _| hop.interface != id);
            }
            Input::Configure(config) => self.config = config,
            _ => {}
        }
        Ok(())
    }

    fn poll_output(&mut self) -> Option<Output<()>> {
        self.outbox.pop_front().map(Output::Transmit)
    }

    /// When the host is to give `Input::Timeout` next.
    fn deadline(&self) -> Time {
        self.next_update
    }

    /// The host asks this for every data packet.
    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        self.best_route(destination).map(|route| route.next_hop)
    }

    fn routes(&self) -> Vec<Route> {
        let known = self.neighbors.values().flat_map(|it| it.hops.keys());
        let mut routes = Vec::from_iter(known.filter_map(|&to| self.best_route(to)));
        routes.sort();
        routes.dedup();
        routes
    }

    /// These are summed over the nodes, and shown in the report.
    fn counters(&self) -> Vec<Counter> {
        vec![("malformed_packets", self.malformed_packets)]
    }
}

impl Router {
    fn best_route(&self, destination: IpAddr) -> Option<Route> {
        let offers = self.neighbors.iter();
        let offers = offers.filter_map(|(&hop, it)| Some((*it.hops.get(&destination)?, hop)));
        offers.min().map(|(hops, next_hop)| Route {
            destination: destination.into(),
            next_hop,
            cost: u32::from(hops) + 1,
        })
    }

    fn owns(&self, address: Ipv4Addr) -> bool {
        (self.interfaces.values()).any(|it| it.ipv4() == Some(address))
    }

    /// An update is its type, and then for each destination: its address, its next hop and its hops.
    fn send_update(&mut self, now: Time) {
        self.neighbors.retain(|_, neighbor| neighbor.expiry > now);
        let mut bytes = vec![UPDATE];
        for own in self.interfaces.values().filter_map(Interface::ipv4) {
            bytes.extend([own.octets(), own.octets()].concat());
            bytes.push(0);
        }
        for route in self.routes() {
            let addresses = (route.destination.addr(), route.next_hop.gateway);
            if let (IpAddr::V4(destination), IpAddr::V4(gateway)) = addresses {
                bytes.extend([destination.octets(), gateway.octets()].concat());
                bytes.push(route.cost as u8);
            }
        }
        for interface in self.interfaces.values() {
            (self.outbox).extend(Transmit::broadcast(interface, PORT, bytes.clone()));
        }
        let interval = self.config.update_interval;
        self.next_update = now + interval - self.random.jitter(interval / 4);
    }

    fn receive(&mut self, now: Time, packet: Received<'_>) -> Result<(), WireError> {
        if !self.interfaces.contains_key(&packet.interface) {
            return Ok(());
        }
        let mut reader = Reader::new(packet.payload);
        if reader.u8()? != UPDATE {
            return Err(WireError::Invalid("type"));
        }
        let mut hops = BTreeMap::new();
        while !reader.is_empty() {
            let (destination, gateway, count) = (reader.ipv4()?, reader.ipv4()?, reader.u8()?);
            // A route that leads through this node is of no use to it.
            if count < MAX_HOPS && !self.owns(destination) && !self.owns(gateway) {
                hops.insert(destination.into(), count);
            }
        }
        let hop = NextHop {
            interface: packet.interface,
            gateway: packet.source,
        };
        let expiry = now + 3 * self.config.update_interval;
        if (self.neighbors.insert(hop, Neighbor { hops, expiry })).is_none() {
            // NS_LOG and `rustmanet replay --log` show this.
            tracing::debug!(neighbor = %packet.source, "new neighbour");
        }
        Ok(())
    }
}
