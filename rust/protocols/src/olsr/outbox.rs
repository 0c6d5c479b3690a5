//! Messages that wait to share a packet (RFC 3626 §3.3, §3.5).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;
use std::time::Duration;

use super::interfaces::Interfaces;
use super::wire::{self, Header, MessageBuffer};
use crate::{InterfaceId, Time, Transmit};

const MAX_WAITING_BYTES: usize = 1 << 20;

/// What belongs to one interface. It outlives an outage, so that the numbering goes on.
#[derive(Debug, Default)]
struct Lane {
    messages: MessageBuffer,
    packet_sequence: u16,
}

/// When one message is due, all leave.
#[derive(Debug)]
pub(super) struct Outbox {
    port: u16,
    lanes: BTreeMap<InterfaceId, Lane>,
    for_all: MessageBuffer,
    departure: Time,
    message_sequence: u16,
    ready: VecDeque<Transmit>,
}

impl Outbox {
    pub fn new(port: u16) -> Self {
        Self {
            port,
            lanes: BTreeMap::new(),
            for_all: MessageBuffer::default(),
            departure: Time::NEVER,
            message_sequence: 0,
            ready: VecDeque::new(),
        }
    }

    /// The header of the node's next message, for one hop.
    pub fn header(&mut self, kind: u8, originator: Ipv4Addr, validity: Duration) -> Header {
        let sequence = self.message_sequence;
        self.message_sequence = sequence.wrapping_add(1);
        Header {
            kind,
            validity,
            originator,
            ttl: 1,
            hop_count: 0,
            sequence,
        }
    }

    pub fn send_on(&mut self, id: InterfaceId, departure: Time, header: Header, body: &[u8]) {
        let lane = self.lanes.entry(id).or_default();
        lane.messages.push(header, body);
        self.departure = self.departure.min(departure);
    }

    pub fn send_on_all(&mut self, departure: Time, header: Header, body: &[u8]) {
        self.for_all.push(header, body);
        self.departure = self.departure.min(departure);
    }

    /// Originates a message to the whole network for each body, and gives their number.
    pub fn flood(
        &mut self,
        now: Time,
        kind: u8,
        originator: Ipv4Addr,
        validity: Duration,
        bodies: &[Vec<u8>],
    ) -> u64 {
        let header = |outbox: &mut Self| outbox.header(kind, originator, validity);
        self.flood_within(now, u8::MAX, header, bodies);
        bodies.len() as u64
    }

    /// The same for `ttl` hops. Gives the header of the last message.
    pub fn flood_within(
        &mut self,
        now: Time,
        ttl: u8,
        header: impl Fn(&mut Self) -> Header,
        bodies: &[Vec<u8>],
    ) -> Option<Header> {
        bodies.iter().fold(None, |_, body| {
            let header = Header {
                ttl,
                ..header(self)
            };
            self.send_on_all(now, header, body);
            Some(header)
        })
    }

    pub fn is_full(&self) -> bool {
        self.for_all.size() >= MAX_WAITING_BYTES
    }

    pub fn deadline(&self) -> Time {
        self.departure
    }

    /// Packs the waiting messages, if one is due.
    pub fn flush(&mut self, now: Time, interfaces: &Interfaces) {
        if self.departure > now {
            return;
        }
        for interface in interfaces.active() {
            let lane = self.lanes.entry(interface.id).or_default();
            let messages = lane.messages.iter().chain(self.for_all.iter());
            let packets = wire::pack(messages, interface.mtu, &mut lane.packet_sequence);
            self.ready.extend(packets.map(|payload| Transmit {
                interface: Some(interface.id),
                source: interface.address().into(),
                destination: interface.broadcast().into(),
                port: self.port,
                ttl: 1,
                payload,
            }));
        }
        for lane in self.lanes.values_mut() {
            lane.messages.clear();
        }
        self.for_all.clear();
        self.departure = Time::NEVER;
    }

    pub fn poll(&mut self) -> Option<Transmit> {
        self.ready.pop_front()
    }
}
