//! What a protocol knows of its host: interfaces, packets and routes.

use std::net::{IpAddr, Ipv4Addr};

use ipnet::IpNet;
use serde::{Deserialize, Serialize};

/// The host's index of an interface.
pub type InterfaceId = u32;

/// The kind of link behind an interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Medium {
    /// A radio: two neighbours of a node need not hear each other.
    Wireless,
    /// A link with exactly two ends.
    PointToPoint,
    /// A shared wire, on which everyone hears everyone.
    Broadcast,
}

/// An interface that is up and has an address. Loopback is never reported.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// The host's index.
    pub id: InterfaceId,
    /// The addresses with their prefix lengths, in the host's order, all of one IP version.
    pub addresses: Vec<IpNet>,
    /// The largest IP packet that the link carries, headers included.
    pub mtu: u16,
    /// The kind of link.
    pub medium: Medium,
    /// The host's cost of sending on this interface.
    pub metric: u16,
    /// Whether the user excluded it: the protocol neither sends nor receives here.
    pub excluded: bool,
}

impl Interface {
    /// The first IPv4 address.
    pub fn ipv4(&self) -> Option<Ipv4Addr> {
        self.addresses.iter().find_map(|address| match address {
            IpNet::V4(net) => Some(net.addr()),
            IpNet::V6(_) => None,
        })
    }
}

/// A packet that arrived for the protocol.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Received<'a> {
    /// The interface on which it arrived.
    pub interface: InterfaceId,
    /// The source in the IP header.
    pub source: IpAddr,
    /// The destination in the IP header.
    pub destination: IpAddr,
    /// The UDP destination port, or 0 for a protocol that runs on IP itself.
    pub port: u16,
    /// The TTL or hop limit on arrival: the sender's own after one hop.
    pub ttl: u8,
    /// The UDP payload, or the IP payload for a protocol that runs on IP itself.
    pub payload: &'a [u8],
}

/// A packet to send now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transmit {
    /// The interface to send on, straight to `destination`. With none, the host routes the packet.
    pub interface: Option<InterfaceId>,
    /// The source for the IP header.
    pub source: IpAddr,
    /// A unicast, multicast or broadcast address.
    pub destination: IpAddr,
    /// The UDP port at both ends, or 0 for a protocol that runs on IP itself.
    pub port: u16,
    /// The TTL or hop limit.
    pub ttl: u8,
    /// As [`Received::payload`].
    pub payload: Vec<u8>,
}

impl Transmit {
    /// A UDP packet for all neighbours on `interface`, if that has an IPv4 address.
    pub fn broadcast(interface: &Interface, port: u16, payload: Vec<u8>) -> Option<Self> {
        Self::unicast(interface, Ipv4Addr::BROADCAST, port, payload)
    }

    /// A UDP packet for one `neighbor` on `interface`, if that has an IPv4 address.
    pub fn unicast(
        interface: &Interface,
        neighbor: Ipv4Addr,
        port: u16,
        payload: Vec<u8>,
    ) -> Option<Self> {
        Some(Self {
            interface: Some(interface.id),
            source: interface.ipv4()?.into(),
            destination: neighbor.into(),
            port,
            ttl: 1,
            payload,
        })
    }
}

/// Where to send a packet next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NextHop {
    /// The outgoing interface.
    pub interface: InterfaceId,
    /// The neighbour's address on that link, or the unspecified address for direct delivery.
    pub gateway: IpAddr,
}

/// One row of a routing table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Route {
    /// A host or a network.
    pub destination: IpNet,
    /// The first hop.
    pub next_hop: NextHop,
    /// The length of the path in the protocol's metric.
    pub cost: u32,
}
