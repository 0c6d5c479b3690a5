//! Messages that wait to share a packet (RFC 7181 §13.2, RFC 8245 §4.4.1).

use std::collections::{BTreeMap, VecDeque};
use std::net::IpAddr;
use std::ops::Range;

use super::local::{Local, LocalInterface};
use crate::rfc5444::{GROUP_V4, GROUP_V6, Message, PORT, Packet};
use crate::{InterfaceId, Time, Transmit};

const MAX_WAITING_BYTES: usize = 1 << 20;
const PACKET_HEADER_SIZE: usize = 3;
const UDP_HEADER_SIZE: usize = 8;
/// The largest message that one datagram carries, in fragments.
const MAX_MESSAGE_SIZE: usize = 65_535 - 20 - UDP_HEADER_SIZE - PACKET_HEADER_SIZE;

/// The bytes that a packet on `interface` has for messages.
pub(super) fn room(interface: &LocalInterface) -> usize {
    let ip_header = if interface.source.is_ipv4() { 20 } else { 40 };
    usize::from(interface.mtu).saturating_sub(ip_header + UDP_HEADER_SIZE + PACKET_HEADER_SIZE)
}

/// When one message is due, all leave.
#[derive(Debug)]
pub(super) struct Outbox {
    bytes: Vec<u8>,
    /// Each message, with its interface if it is for only one.
    waiting: Vec<(Option<InterfaceId>, Range<usize>)>,
    departure: Time,
    /// The number of each interface's next packet. It outlives an outage.
    sequences: BTreeMap<InterfaceId, u16>,
    ready: VecDeque<Transmit>,
}

impl Outbox {
    pub fn new() -> Self {
        Self {
            bytes: Vec::new(),
            waiting: Vec::new(),
            departure: Time::NEVER,
            sequences: BTreeMap::new(),
            ready: VecDeque::new(),
        }
    }

    /// Adds a message of the node's own, for one interface or for all.
    pub fn send(&mut self, now: Time, interface: Option<InterfaceId>, message: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend(message);
        self.waiting.push((interface, start..self.bytes.len()));
        self.departure = now;
    }

    /// Adds another's message for all interfaces, and tells whether there was room. It leaves with
    /// those that wait already, or else at the `departure`.
    pub fn forward(&mut self, message: &Message, departure: impl FnOnce() -> Time) -> bool {
        let start = self.bytes.len();
        if start >= MAX_WAITING_BYTES || message.size() > MAX_MESSAGE_SIZE {
            return false;
        }
        message.write_forwarded(&mut self.bytes);
        self.waiting.push((None, start..self.bytes.len()));
        if self.departure == Time::NEVER {
            self.departure = departure();
        }
        true
    }

    pub fn deadline(&self) -> Time {
        self.departure
    }

    /// Packs the waiting messages, if one is due.
    pub fn flush(&mut self, now: Time, local: &Local) {
        if self.departure > now {
            return;
        }
        // Hellos go first, since a TC counts only over a link that is symmetric.
        self.waiting.sort_by_key(|it| it.0.is_none());
        for interface in local.manet_interfaces() {
            let sequence = self.sequences.entry(interface.id).or_default();
            let waiting = self.waiting.iter();
            let own = waiting.filter(|it| it.0.is_none_or(|id| id == interface.id));
            let mut messages = own.map(|it| &self.bytes[it.1.clone()]).peekable();
            let size = PACKET_HEADER_SIZE + room(interface);
            while let Some(first) = messages.next() {
                let mut payload = Packet::start(Some(*sequence));
                *sequence = sequence.wrapping_add(1);
                payload.extend(first);
                while let Some(more) = messages.next_if(|it| payload.len() + it.len() <= size) {
                    payload.extend(more);
                }
                self.ready.push_back(Transmit {
                    interface: Some(interface.id),
                    source: interface.source,
                    destination: match interface.source {
                        IpAddr::V4(_) => GROUP_V4.into(),
                        IpAddr::V6(_) => GROUP_V6.into(),
                    },
                    port: PORT,
                    ttl: 1,
                    payload,
                });
            }
        }
        self.bytes.clear();
        self.waiting.clear();
        self.departure = Time::NEVER;
    }

    pub fn poll(&mut self) -> Option<Transmit> {
        self.ready.pop_front()
    }
}
