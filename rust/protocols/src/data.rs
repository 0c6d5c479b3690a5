//! The users' packets, for a protocol that decides on each of them.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use crate::NextHop;

/// What a protocol sees of a data packet. The host keeps the payload.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataPacket {
    /// The node that it comes from.
    pub source: IpAddr,
    /// The node that it is for.
    pub destination: IpAddr,
    /// The TTL in its IP header.
    pub ttl: u8,
    /// The bytes after the IP header and the protocol's own.
    pub size: usize,
    /// Why the protocol is asked about it.
    pub stage: Stage,
    /// The protocol's own header, which travels with the packet. It is empty at the source, and may
    /// grow to [`MAX_HEADER`](Self::MAX_HEADER) bytes.
    pub header: Vec<u8>,
}

impl DataPacket {
    /// The most bytes in a protocol's own header.
    pub const MAX_HEADER: usize = 255;

    /// A packet as it leaves its source.
    pub fn new(source: IpAddr, destination: IpAddr, ttl: u8, size: usize) -> Self {
        Self {
            source,
            destination,
            ttl,
            size,
            stage: Stage::Own,
            header: Vec::new(),
        }
    }
}

/// Why a protocol is asked about a data packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stage {
    /// This node sends it.
    Own,
    /// It has come from a neighbour.
    Relayed,
    /// It was held here, or the link layer has given it back.
    Again,
}

/// What is to become of a data packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Forwarding {
    /// Send it this way.
    To(NextHop),
    /// There is no way yet. The host asks again for as long as [`Rescue::wait`](crate::Rescue).
    Hold,
    /// Give it up. It counts as lost for lack of a route.
    Drop,
}
