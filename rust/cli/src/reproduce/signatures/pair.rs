//! Two neighbouring OLSR nodes on a perfect link, with databases that the experiment fills.

use std::collections::VecDeque;
use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::Result;
use rustmanet_protocols::olsr::wire::{Packet, TC};
use rustmanet_protocols::olsr::{Config, Olsr, PORT, SIGNATURE_PORT};
use rustmanet_protocols::{
    Input, Interface, IpNet, Medium, Output, Protocol, Received, Time, Transmit,
};

const ADDRESSES: [Ipv4Addr; 2] = [Ipv4Addr::new(192, 0, 2, 1), Ipv4Addr::new(192, 0, 2, 2)];
const INFO: u8 = 128;
const IP_AND_UDP_HEADERS: usize = 28;
const NEIGHBORS_IN_A_RECORD: u32 = 4;

/// Long enough for a record to come of age, be signed, and be repaired.
const ROUND: Duration = Duration::from_secs(20);

/// What an exchange took, with the one info signature that set it off.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Prefix signatures and records, which the paper counts alike.
    pub units: f64,
    /// At IP.
    pub bytes: f64,
    pub records_repaired: u64,
}

pub struct Pair {
    nodes: [Olsr; 2],
    now: Time,
    in_flight: VecDeque<(usize, Transmit)>,
    info_bytes: usize,
    exchange_bytes: usize,
}

impl Pair {
    /// Two nodes that know each other, with empty databases.
    pub fn new(rng: &mut fastrand::Rng) -> Result<Self> {
        let config = Config {
            signatures: true,
            ..Config::default()
        };
        let mut node = || Olsr::new(config.clone(), rng.u64(..), Time::ZERO);
        let mut pair = Self {
            nodes: [node()?, node()?],
            now: Time::ZERO,
            in_flight: VecDeque::new(),
            info_bytes: 0,
            exchange_bytes: 0,
        };
        for (node, address) in ADDRESSES.into_iter().enumerate() {
            let interface = Interface {
                id: 1,
                addresses: vec![IpNet::new(address.into(), 24)?],
                mtu: 1500,
                medium: Medium::Wireless,
                metric: 1,
                excluded: false,
            };
            pair.input(node, Input::InterfaceUp(interface))?;
        }
        pair.exchange()?;
        Ok(pair)
    }

    /// Gives `node` a TC with the longest validity, as if its neighbour had relayed it.
    pub fn teach(&mut self, node: usize, originator: Ipv4Addr, ansn: u16) -> Result<()> {
        let size = 16 + 4 * NEIGHBORS_IN_A_RECORD as u8;
        let mut payload = vec![0, 4 + size, 0, 0, TC, 0xff, 0, size];
        payload.extend(originator.octets());
        let [high, low] = ansn.to_be_bytes();
        payload.extend([1, 1, high, low, high, low, 0, 0]);
        let neighbors = (1..=NEIGHBORS_IN_A_RECORD).map(|step| originator.to_bits() + step);
        payload.extend(neighbors.flat_map(u32::to_be_bytes));
        self.receive(node, PORT, &payload)
    }

    /// Lets the nodes find and repair their differences.
    pub fn exchange(&mut self) -> Result<Cost> {
        let units =
            |pair: &Self| pair.total("dbx_prefixes_sent") + pair.total("repair_records_sent");
        let (units_before, repaired_before) = (units(self), self.total("records_repaired"));
        self.exchange_bytes = 0;
        let end = self.now + ROUND;
        loop {
            while let Some((to, packet)) = self.in_flight.pop_front() {
                self.receive(to, packet.port, &packet.payload)?;
            }
            let next = usize::from(self.nodes[1].deadline() < self.nodes[0].deadline());
            self.now = self.nodes[next].deadline().min(end);
            if self.now == end {
                break;
            }
            self.input(next, Input::Timeout)?;
        }
        Ok(Cost {
            units: (1 + units(self) - units_before) as f64,
            bytes: (self.info_bytes + self.exchange_bytes) as f64,
            records_repaired: self.total("records_repaired") - repaired_before,
        })
    }

    fn total(&self, name: &str) -> u64 {
        let counters = self.nodes.iter().flat_map(Olsr::counters);
        counters.filter(|it| it.0 == name).map(|it| it.1).sum()
    }

    fn receive(&mut self, node: usize, port: u16, payload: &[u8]) -> Result<()> {
        let packet = Received {
            interface: 1,
            source: ADDRESSES[1 - node].into(),
            destination: Ipv4Addr::BROADCAST.into(),
            port,
            ttl: 1,
            payload,
        };
        self.input(node, Input::Packet(packet))
    }

    fn input(&mut self, node: usize, input: Input<Olsr>) -> Result<()> {
        self.nodes[node].handle(self.now, input)?;
        while let Some(Output::Transmit(packet)) = self.nodes[node].poll_output() {
            if packet.port == SIGNATURE_PORT {
                let bytes = IP_AND_UDP_HEADERS + packet.payload.len();
                let mut messages = Packet::parse(&packet.payload)?.messages();
                if messages.all(|message| message.header.kind == INFO) {
                    self.info_bytes = self.info_bytes.max(bytes);
                } else {
                    self.exchange_bytes += bytes;
                }
            }
            self.in_flight.push_back((1 - node, packet));
        }
        Ok(())
    }
}
