//! A protocol that is silent until a data packet has no route.
//!
//! The node then has its host hold the packet, and floods a request. The destination answers along
//! the way that the request came. A route lasts for as long as packets use it. When a link breaks,
//! the node before it gets the packet back and searches anew.

use std::collections::{BTreeMap, VecDeque};
use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use rustmanet_protocols::{
    ConfigError, Counter, DataPacket, Forwarding, Input, Interface, Need, NextHop, Output, Plugin,
    Protocol, Random, Reader, Received, Refusal, Rescue, Route, Time, Transmit, Transport,
    WireError, settings,
};

rustmanet_host::export!(|registry| registry.add::<Router>());

const PORT: u16 = 7101;
const REQUEST: u8 = 1;
const REPLY: u8 = 2;
const MAX_HOPS: u8 = 32;
const JITTER: Duration = Duration::from_millis(10);

settings! {
    pub struct Config {
        /// For how long a route that no packet uses is kept.
        route_lifetime: Duration = Duration::from_secs(3), 0.1..=600.0;
        /// The wait before a request is repeated.
        request_interval: Duration = Duration::from_millis(500), 0.05..=60.0;
        /// For how long a packet may wait for a route.
        route_wait_time: Duration = Duration::from_secs(3), 0.1..=60.0;
    }
}

/// One node's state. It runs on one interface.
#[derive(Debug)]
pub struct Router {
    config: Config,
    random: Random,
    radio: Option<Interface>,
    /// Numbers the node's own messages, so that others can tell the newest.
    sequence: u32,
    /// The sequence number and the hops of the best message from each node so far.
    heard: BTreeMap<IpAddr, (u32, u8)>,
    /// Each route, with the time at which it expires unless it is used.
    routes: BTreeMap<IpAddr, (Route, Time)>,
    /// When each destination may be asked for again.
    next_request: BTreeMap<IpAddr, Time>,
    /// Relayed requests wait a moment, or those of all neighbours would collide.
    delayed: Vec<(Time, Transmit)>,
    outbox: VecDeque<Transmit>,
    requests_started: u64,
    malformed_packets: u64,
}

/// A request for `target`, or a reply to `target`. Either shows the way back to `origin`.
#[derive(Clone, Copy)]
struct Message {
    kind: u8,
    hops: u8,
    origin: Ipv4Addr,
    sequence: u32,
    target: Ipv4Addr,
}

impl Message {
    fn read(bytes: &[u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(bytes);
        Ok(Self {
            kind: reader.u8()?,
            hops: reader.u8()?,
            origin: reader.ipv4()?,
            sequence: reader.u32()?,
            target: reader.ipv4()?,
        })
    }

    fn to_bytes(self) -> Vec<u8> {
        let (origin, target) = (self.origin.octets(), self.target.octets());
        let words = [origin, self.sequence.to_be_bytes(), target];
        [&[self.kind, self.hops], words.as_flattened()].concat()
    }
}

impl Plugin for Router {
    const NAME: &str = "on-demand";
    const SUMMARY: &str = "Floods a request when a packet has no route";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    const MESSAGES: &[&str] = &["request", "reply"];

    fn needs(_: &Config) -> Vec<Need> {
        vec![Need::Data, Need::LinkFailures]
    }
}

impl Protocol for Router {
    type Config = Config;
    type Command = ();
    type Event = ();

    fn new(config: Config, seed: u64, _: Time) -> Result<Self, ConfigError> {
        Ok(Self {
            config,
            random: Random::new(seed),
            radio: None,
            sequence: 0,
            heard: BTreeMap::new(),
            routes: BTreeMap::new(),
            next_request: BTreeMap::new(),
            delayed: Vec::new(),
            outbox: VecDeque::new(),
            requests_started: 0,
            malformed_packets: 0,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        match input {
            Input::Timeout => {
                self.routes.retain(|_, &mut (_, expiry)| expiry > now);
                let due = self.delayed.extract_if(.., |&mut (time, _)| time <= now);
                self.outbox.extend(due.map(|(_, packet)| packet));
            }
            Input::Packet(packet) => match Message::read(packet.payload) {
                Ok(message) => drop(self.receive(now, packet, message)),
                Err(_) => self.malformed_packets += 1,
            },
            Input::InterfaceUp(up) if !up.excluded => self.radio = Some(up),
            Input::InterfaceDown(id) => drop(self.radio.take_if(|radio| radio.id == id)),
            Input::LinkFailure { neighbor, .. } => {
                (self.routes).retain(|_, (route, _)| route.next_hop.gateway != neighbor);
            }
            Input::Configure(config) => self.config = config,
            _ => {}
        }
        Ok(())
    }

    /// With `Need::Data`, the host asks this for each packet, and again for one that it holds.
    fn forward(&mut self, now: Time, packet: &mut DataPacket) -> Forwarding {
        if let Some((route, expiry)) = self.routes.get_mut(&packet.destination) {
            *expiry = now + self.config.route_lifetime;
            return Forwarding::To(route.next_hop);
        }
        let next_request = self.next_request.entry(packet.destination).or_default();
        if let (true, IpAddr::V4(target)) = (*next_request <= now, packet.destination) {
            *next_request = now + self.config.request_interval;
            self.requests_started += 1;
            self.originate(now, REQUEST, target);
        }
        Forwarding::Hold
    }

    fn rescue(&self) -> Rescue {
        Rescue::new(self.config.route_wait_time, true)
    }

    fn poll_output(&mut self) -> Option<Output<()>> {
        self.outbox.pop_front().map(Output::Transmit)
    }

    fn deadline(&self) -> Time {
        let expiries = self.routes.values().map(|&(_, expiry)| expiry);
        let times = expiries.chain(self.delayed.iter().map(|&(time, _)| time));
        times.min().unwrap_or(Time::NEVER)
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        Some(self.routes.get(&destination)?.0.next_hop)
    }

    fn routes(&self) -> Vec<Route> {
        self.routes.values().map(|&(route, _)| route).collect()
    }

    fn counters(&self) -> Vec<Counter> {
        vec![
            ("requests_started", self.requests_started),
            ("malformed_packets", self.malformed_packets),
        ]
    }
}

impl Router {
    fn originate(&mut self, now: Time, kind: u8, target: Ipv4Addr) -> Option<()> {
        self.sequence += 1;
        let message = Message {
            kind,
            hops: 0,
            origin: self.radio.as_ref()?.ipv4()?,
            sequence: self.sequence,
            target,
        };
        self.send(now, message)
    }

    fn send(&mut self, now: Time, message: Message) -> Option<()> {
        let (radio, bytes) = (self.radio.as_ref()?, message.to_bytes());
        if message.kind == REQUEST {
            let packet = Transmit::broadcast(radio, PORT, bytes)?;
            self.delayed
                .push((now + self.random.jitter(JITTER), packet));
        } else if let IpAddr::V4(neighbor) = self.next_hop(message.target.into())?.gateway {
            (self.outbox).extend(Transmit::unicast(radio, neighbor, PORT, bytes));
        }
        Some(())
    }

    fn receive(&mut self, now: Time, packet: Received<'_>, mut message: Message) -> Option<()> {
        let radio = self.radio.as_ref().filter(|it| it.id == packet.interface)?;
        let own = radio.ipv4().filter(|&own| own != message.origin)?;
        message.hops = message.hops.saturating_add(1);
        // A route gives way only to a newer one, or to a shorter one of the same age. So no loop forms.
        let origin = IpAddr::from(message.origin);
        let (sequence, hops) = self.heard.get(&origin).copied().unwrap_or_default();
        let is_new = message.sequence > sequence;
        if is_new || (message.sequence == sequence && message.hops < hops) {
            let route = Route {
                destination: origin.into(),
                next_hop: NextHop {
                    interface: packet.interface,
                    gateway: packet.source,
                },
                cost: message.hops.into(),
            };
            self.heard.insert(origin, (message.sequence, message.hops));
            (self.routes).insert(origin, (route, now + self.config.route_lifetime));
        }
        match (message.kind, message.target == own) {
            (REQUEST, true) if is_new => self.originate(now, REPLY, message.origin),
            (REQUEST, false) if is_new && message.hops < MAX_HOPS => self.send(now, message),
            (REPLY, false) if message.hops < MAX_HOPS => self.send(now, message),
            _ => None,
        }
    }
}
