//! A plug-in for the tests. It counts what its host tells it, and misbehaves on request.

use std::collections::{BTreeMap, VecDeque};
use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::ospf::{CostQuestion, Ospf, Rules};
use rustmanet_protocols::serde::{Deserialize, Serialize};
use rustmanet_protocols::{
    ConfigError, Counter, DataPacket, Forwarding, Input, Interface, Need, NextHop, Observation,
    Output, Plugin, Protocol, Refusal, Route, Stage, Time, Transmit, Transport, settings,
};

rustmanet_host::export!(|registry| {
    registry.add::<Probe>();
    registry.add_variant::<Ospf, Toll>("toll", "OSPF with a toll on the links to one router");
});

const PORT: u16 = 7199;

settings! {
    struct Toll {
        /// The last byte of the router's address.
        router: u8 = 0;
    }
}

impl Rules for Toll {
    fn link_cost(&self, link: &CostQuestion) -> u32 {
        if link.neighbor.0 as u8 == self.router {
            10
        } else {
            1
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(crate = "rustmanet_protocols::serde")]
enum Fault {
    None,
    Panic,
    Port,
    Interface,
    Spin,
    Header,
}

settings! {
    struct Config {
        /// What it does wrong.
        fault: Fault = Fault::None;
        /// The bytes of its header on data packets.
        header: u8 = 4, 0..=200;
        /// An address to which its beacons are routed. Empty: they are broadcast.
        peer: String = String::new();
        /// An address through which its own data goes. Empty: that goes straight.
        relay: String = String::new();
    }
}

/// Sends each packet straight to its destination, and a beacon every second.
struct Probe {
    config: Config,
    radio: Option<Interface>,
    next_beacon: Time,
    outbox: VecDeque<Transmit>,
    counters: BTreeMap<&'static str, u64>,
}

impl Plugin for Probe {
    const NAME: &str = "probe";
    const SUMMARY: &str = "Counts what it is told";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    const MESSAGES: &[&str] = &["beacon"];
    const ATTACKS: &[&str] = &["refuse"];

    fn needs(_: &Config) -> Vec<Need> {
        vec![
            Need::Data,
            Need::Motion,
            Need::Signal,
            Need::Queue,
            Need::Energy,
        ]
    }
}

impl Protocol for Probe {
    type Config = Config;
    type Command = ();
    type Event = ();

    fn new(config: Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        Ok(Self {
            config,
            radio: None,
            next_beacon: now + Duration::from_millis(seed % 1000),
            outbox: VecDeque::new(),
            counters: BTreeMap::new(),
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        let fault = self.config.fault;
        match input {
            Input::Timeout if now >= self.next_beacon && fault != Fault::Spin => {
                self.next_beacon += Duration::from_secs(1);
                let port = PORT + u16::from(fault == Fault::Port);
                let beacon = |radio| Transmit::broadcast(radio, port, vec![1]);
                let beacon = self.radio.as_ref().and_then(beacon);
                self.outbox.extend(beacon.map(|mut beacon| {
                    if let Ok(peer) = self.config.peer.parse() {
                        (beacon.interface, beacon.destination) = (None, peer);
                    }
                    beacon
                }));
            }
            Input::InterfaceUp(up) => self.radio = Some(up),
            Input::LinkFailure { .. } => *self.counters.entry("link_failures").or_default() += 1,
            _ => {}
        }
        Ok(())
    }

    fn observe(&mut self, _: Time, observation: &Observation) {
        let mut most = |name, value: f64| {
            let counter = self.counters.entry(name).or_default();
            *counter = (*counter).max(value.round() as u64);
        };
        match observation {
            Observation::Motion { position, velocity } => {
                most("most_z", position[2]);
                most("most_speed_y", velocity[1]);
            }
            Observation::Signal { dbm, .. } => most("most_minus_dbm", -dbm),
            Observation::Queue { packets, .. } => most("most_queued", (*packets).into()),
            Observation::Energy { remaining, initial } => most("most_used_j", initial - remaining),
            Observation::Attack { victims, .. } => most("victims", victims.len() as f64),
            Observation::Arrived(packet) => {
                let is_whole = packet.header == vec![7; self.config.header.into()];
                *self.counters.entry("headers_arrived").or_default() += u64::from(is_whole);
            }
            _ => {}
        }
    }

    fn forward(&mut self, _: Time, packet: &mut DataPacket) -> Forwarding {
        let fault = self.config.fault;
        assert!(fault != Fault::Panic, "as asked");
        *self.counters.entry("own_packets").or_default() += u64::from(packet.stage == Stage::Own);
        if self.counters.contains_key("victims") {
            return Forwarding::Drop;
        }
        let size = if fault == Fault::Header {
            256
        } else {
            self.config.header.into()
        };
        packet.header = vec![7; size];
        Forwarding::To(NextHop {
            interface: 1 + u32::from(fault == Fault::Interface),
            gateway: (self
                .config
                .relay
                .parse()
                .ok()
                .filter(|_| packet.stage == Stage::Own))
            .unwrap_or(packet.destination),
        })
    }

    fn poll_output(&mut self) -> Option<Output<()>> {
        self.outbox.pop_front().map(Output::Transmit)
    }

    fn deadline(&self) -> Time {
        self.next_beacon
    }

    fn next_hop(&self, _: IpAddr) -> Option<NextHop> {
        None
    }

    fn routes(&self) -> Vec<Route> {
        Vec::new()
    }

    fn counters(&self) -> Vec<Counter> {
        self.counters.clone().into_iter().collect()
    }
}
