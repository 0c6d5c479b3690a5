//! Greedy geographic forwarding: a packet goes to the neighbour that is nearest to its destination.
//!
//! Each node sends beacons with its position and velocity. Most reach only its neighbours, but every
//! few are flooded, so that a source knows roughly where its destination is. It writes that place on
//! the packet. A packet that finds no neighbour nearer to it waits for one.

use std::collections::{BTreeMap, VecDeque};
use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use rustmanet_protocols::{
    ConfigError, Counter, DataPacket, Forwarding, Input, Interface, Need, NextHop, Observation,
    Output, Plugin, Protocol, Random, Reader, Received, Refusal, Rescue, Route, Time, Transmit,
    Transport, WireError, settings,
};

rustmanet_host::export!(|registry| registry.add::<Router>());

const PORT: u16 = 7102;
const BEACON: u8 = 1;
const LOCATION: u8 = 2;
const JITTER: Duration = Duration::from_millis(20);

settings! {
    pub struct Config {
        /// The longest time between two beacons. A neighbour counts for two and a half of them.
        beacon_interval: Duration = Duration::from_secs(1), 0.1..=60.0;
        /// One in so many beacons is flooded.
        flood_every: u32 = 8, 1..=1000;
        /// For how long a packet may wait for a nearer neighbour.
        route_wait_time: Duration = Duration::from_secs(2), 0.0..=60.0;
    }
}

/// x, y and z.
type Point = [f32; 3];

fn distance(a: Point, b: Point) -> f32 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f32>().sqrt()
}

fn read_point(reader: &mut Reader<'_>) -> Result<Point, WireError> {
    Ok([reader.u32()?, reader.u32()?, reader.u32()?].map(f32::from_bits))
}

fn point_bytes(point: Point) -> Vec<u8> {
    point.map(f32::to_be_bytes).concat()
}

/// A node's last beacon.
#[derive(Debug, Default, Clone, Copy)]
struct Sighting {
    sequence: u32,
    position: Point,
    velocity: Point,
    time: Time,
}

impl Sighting {
    /// Where the node is by now, if it has kept its course.
    fn place(&self, now: Time) -> Point {
        let seconds = (now - self.time).as_secs_f32();
        [0, 1, 2].map(|i| self.position[i] + self.velocity[i] * seconds)
    }
}

/// One node's state. It runs on one interface.
#[derive(Debug)]
pub struct Router {
    config: Config,
    random: Random,
    radio: Option<Interface>,
    own: Sighting,
    sightings: BTreeMap<IpAddr, Sighting>,
    /// When each neighbour stops counting as one.
    neighbors: BTreeMap<IpAddr, Time>,
    next_beacon: Time,
    /// Relayed beacons wait a moment, or those of all neighbours would collide.
    delayed: Vec<(Time, Transmit)>,
    outbox: VecDeque<Transmit>,
    malformed_packets: u64,
}

impl Plugin for Router {
    const NAME: &str = "geographic";
    const SUMMARY: &str = "Greedy forwarding towards the destination's position";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    const MESSAGES: &[&str] = &["beacon", "location"];

    fn needs(_: &Config) -> Vec<Need> {
        vec![Need::Data, Need::Motion, Need::LinkFailures]
    }
}

impl Protocol for Router {
    type Config = Config;
    type Command = ();
    type Event = ();

    fn new(config: Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        let mut random = Random::new(seed);
        Ok(Self {
            next_beacon: now + random.jitter(config.beacon_interval),
            own: Sighting {
                // So that the nodes do not all flood in the same second.
                sequence: random.bits() as u32 % config.flood_every,
                ..Sighting::default()
            },
            config,
            random,
            radio: None,
            sightings: BTreeMap::new(),
            neighbors: BTreeMap::new(),
            delayed: Vec::new(),
            outbox: VecDeque::new(),
            malformed_packets: 0,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        match input {
            Input::Timeout => {
                let due = self.delayed.extract_if(.., |&mut (time, _)| time <= now);
                self.outbox.extend(due.map(|(_, packet)| packet));
                if now >= self.next_beacon {
                    self.send_beacon(now);
                }
            }
            Input::Packet(packet) => {
                self.malformed_packets += u64::from(self.receive(now, packet).is_err());
            }
            Input::InterfaceUp(up) if !up.excluded => self.radio = Some(up),
            Input::InterfaceDown(id) => drop(self.radio.take_if(|radio| radio.id == id)),
            Input::LinkFailure { neighbor, .. } => drop(self.neighbors.remove(&neighbor)),
            Input::Configure(config) => self.config = config,
            _ => {}
        }
        Ok(())
    }

    /// With `Need::Motion`, the host tells of any change before it gives another input.
    fn observe(&mut self, _: Time, observation: &Observation) {
        if let Observation::Motion { position, velocity } = observation {
            self.own.position = position.map(|metres| metres as f32);
            self.own.velocity = velocity.map(|speed| speed as f32);
        }
    }

    fn forward(&mut self, now: Time, packet: &mut DataPacket) -> Forwarding {
        if let ([], Some(seen)) = (&*packet.header, self.sightings.get(&packet.destination)) {
            packet.header = point_bytes(seen.place(now));
        }
        let (Ok(goal), Some(radio)) = (read_point(&mut Reader::new(&packet.header)), &self.radio)
        else {
            return Forwarding::Hold;
        };
        let left = |neighbor: IpAddr| match neighbor == packet.destination {
            true => -1.0,
            false => distance(self.sightings[&neighbor].place(now), goal),
        };
        let neighbors = self.neighbors.iter().filter(|&(_, &expiry)| expiry > now);
        let offers = neighbors.map(|(&neighbor, _)| (left(neighbor), neighbor));
        match offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((left, gateway)) if left < distance(self.own.position, goal) => {
                let interface = radio.id;
                Forwarding::To(NextHop { interface, gateway })
            }
            _ => Forwarding::Hold,
        }
    }

    fn rescue(&self) -> Rescue {
        Rescue::new(self.config.route_wait_time, true)
    }

    fn poll_output(&mut self) -> Option<Output<()>> {
        self.outbox.pop_front().map(Output::Transmit)
    }

    fn deadline(&self) -> Time {
        let delayed = self.delayed.iter().map(|&(time, _)| time);
        delayed.fold(self.next_beacon, Time::min)
    }

    /// It has no routing table: each packet finds its own way.
    fn next_hop(&self, _: IpAddr) -> Option<NextHop> {
        None
    }

    fn routes(&self) -> Vec<Route> {
        Vec::new()
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("malformed_packets", self.malformed_packets)]
    }
}

impl Router {
    /// A beacon is its type, and its origin's address, sequence number, position and velocity.
    fn send_beacon(&mut self, now: Time) {
        let interval = self.config.beacon_interval;
        self.next_beacon = now + interval - self.random.jitter(interval / 4);
        self.own.sequence += 1;
        let Some(radio) = &self.radio else { return };
        let is_flooded = self.own.sequence.is_multiple_of(self.config.flood_every);
        let mut bytes = vec![if is_flooded { LOCATION } else { BEACON }];
        bytes.extend(radio.ipv4().unwrap_or(Ipv4Addr::UNSPECIFIED).octets());
        bytes.extend(self.own.sequence.to_be_bytes());
        bytes.extend(
            [self.own.position, self.own.velocity]
                .map(point_bytes)
                .concat(),
        );
        self.outbox.extend(Transmit::broadcast(radio, PORT, bytes));
    }

    fn receive(&mut self, now: Time, packet: Received<'_>) -> Result<(), WireError> {
        let mut reader = Reader::new(packet.payload);
        let (kind, origin) = (reader.u8()?, reader.ipv4()?);
        let sighting = Sighting {
            sequence: reader.u32()?,
            position: read_point(&mut reader)?,
            velocity: read_point(&mut reader)?,
            time: now,
        };
        let is_ours = |it: &&Interface| it.id == packet.interface && it.ipv4() != Some(origin);
        let Some(radio) = self.radio.as_ref().filter(is_ours) else {
            return Ok(());
        };
        let known = self.sightings.entry(origin.into()).or_default();
        if sighting.sequence <= known.sequence {
            return Ok(());
        }
        *known = sighting;
        if packet.source == origin {
            let expiry = now + self.config.beacon_interval * 5 / 2;
            self.neighbors.insert(packet.source, expiry);
        }
        if kind == LOCATION {
            let copy = Transmit::broadcast(radio, PORT, packet.payload.to_vec());
            let time = now + self.random.jitter(JITTER);
            self.delayed.extend(copy.map(|copy| (time, copy)));
        }
        Ok(())
    }
}
