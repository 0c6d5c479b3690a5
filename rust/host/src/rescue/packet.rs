//! What the rescue knows of a data packet. The simulator keeps the packet itself.

use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::{DataPacket, InterfaceId, NextHop, Stage, Time};

/// The fields that tell packets and their fragments apart (RFC 791).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Name {
    /// Where it comes from.
    pub source: IpAddr,
    /// Where it is going.
    pub destination: IpAddr,
    /// What it carries.
    pub protocol: u8,
    /// The number of its datagram. In IPv6, which has none, the simulator gives one.
    pub identification: u16,
    /// Its place in that datagram.
    pub offset: u16,
}

/// A data packet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Datagram {
    /// Which packet it is.
    pub name: Name,
    /// Its TTL, or its hop limit.
    pub ttl: u8,
    /// The bytes after the IP header and the protocol's own.
    pub size: usize,
    /// The protocol's own header.
    pub header: Vec<u8>,
}

impl Datagram {
    /// Whether it may go more than one hop. Neighbour discovery's may not, whatever their hop limit
    /// (RFC 4291 §2.5.6).
    pub(super) fn may_leave_link(&self) -> bool {
        let is_local = |address| matches!(address, IpAddr::V6(it) if it.is_unicast_link_local());
        self.ttl > 1 && !is_local(self.name.source) && !is_local(self.name.destination)
    }

    /// What the protocol sees of it. The header moves there.
    pub fn take_for_protocol(&mut self, stage: Stage) -> DataPacket {
        let name = self.name;
        let mut data = DataPacket::new(name.source, name.destination, self.ttl, self.size);
        (data.stage, data.header) = (stage, std::mem::take(&mut self.header));
        data
    }
}

/// What a node notes on a packet that it holds, to know it if it comes back. No other node heeds it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Visit {
    /// When the node first held it.
    pub since: Time,
    /// How often it has.
    pub count: u8,
}

/// A packet that the simulator holds for the rescue.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Held {
    /// The number by which the simulator knows it.
    pub ticket: u64,
    /// The packet.
    pub datagram: Datagram,
    /// The note on it. One that is new to the node has a count of 0 since now.
    pub visit: Visit,
}

/// Where a packet goes at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// To a neighbour.
    Send(NextHop),
    /// Through the loopback interface back to this node, as a packet for this interface.
    Defer(InterfaceId),
    /// The protocol has no way for it. The next one of a routing list may have.
    None,
    /// The protocol has given it up.
    Drop,
}

/// What the simulator is to do with the packets that it holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Orders {
    /// Call [`Node::retry`](super::Node::retry) after this long.
    pub retry_in: Option<Duration>,
    /// Send these packets. IP drops one without a next hop, for lack of a route.
    pub released: Vec<(Held, Option<NextHop>)>,
}

impl Orders {
    pub(super) fn release(packet: Held, hop: Option<NextHop>) -> Self {
        Self {
            retry_in: None,
            released: vec![(packet, hop)],
        }
    }
}
