//! What a router and its host say to each other.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{InterfaceId, IpNet};

/// The name of a router. It prints as a dotted quad.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RouterId(pub u32);

impl fmt::Display for RouterId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ipv4Addr::from_bits(self.0).fmt(f)
    }
}

impl fmt::Debug for RouterId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// How OSPF uses an interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum InterfaceType {
    /// By the rules of the variant. The default for a radio.
    Manet,
    /// Standard OSPF with one neighbour. The default for a link with two ends.
    PointToPoint,
    /// Its prefixes are advertised, but no packet is sent or taken.
    Stub,
}

/// The states of RFC 2328 §10.1, without Attempt, which only NBMA networks have.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NeighborState {
    /// Not heard lately.
    Down,
    /// Heard, but it does not hear this router.
    Init,
    /// The link works both ways.
    TwoWay,
    /// Settling who is master.
    ExStart,
    /// Describing the databases.
    Exchange,
    /// Requesting what is missing.
    Loading,
    /// The databases are synchronised.
    Full,
}

/// A request from the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Overrides the type that follows from an interface's medium, now or when it comes up.
    SetInterfaceType(InterfaceId, InterfaceType),
    /// Advertises a prefix that this router reaches by other means, or changes its cost.
    AttachPrefix {
        /// The prefix.
        prefix: IpNet,
        /// The cost from this router.
        cost: u16,
    },
    /// Withdraws an attached prefix.
    DetachPrefix(IpNet),
    /// Answers [`Event::CostWanted`]. It does nothing if the neighbour is gone.
    SetLinkCost {
        /// The interface.
        interface: InterfaceId,
        /// The neighbour.
        neighbor: RouterId,
        /// The cost of sending to it, which is brought into the range 1 to 65,534.
        cost: u32,
    },
}

/// A report to the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A neighbour changed state.
    NeighborChanged {
        /// The interface.
        interface: InterfaceId,
        /// The neighbour.
        neighbor: RouterId,
        /// The old state.
        from: NeighborState,
        /// The new state.
        to: NeighborState,
    },
    /// A neighbour left the state Full.
    AdjacencyLost {
        /// The interface.
        interface: InterfaceId,
        /// The neighbour.
        neighbor: RouterId,
        /// How long it was Full.
        lifetime: Duration,
    },
    /// The router issued or flushed one of its own LSAs.
    LsaOriginated(LsaSummary),
    /// A received LSA entered the database.
    LsaInstalled(LsaSummary),
    /// An LSA was sent to an adjacent neighbour that had not acknowledged it.
    LsaRetransmitted {
        /// The neighbour.
        neighbor: RouterId,
        /// The LSA.
        lsa: LsaSummary,
    },
    /// A Hello arrived on a link whose cost the host supplies with [`Command::SetLinkCost`].
    CostWanted {
        /// The interface.
        interface: InterfaceId,
        /// The neighbour.
        neighbor: RouterId,
        /// The neighbour's address on the link.
        address: IpAddr,
    },
}

/// The header of an LSA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct LsaSummary {
    /// The interface that it belongs to, if its scope is one link.
    pub interface: Option<InterfaceId>,
    /// The LS type, such as 0x2001 for a Router-LSA.
    pub ls_type: u16,
    /// The Link State ID.
    pub link_state_id: u32,
    /// The originator.
    pub advertising_router: RouterId,
    /// The LS sequence number.
    pub sequence: i32,
    /// The age in seconds.
    pub age: u16,
    /// The LS checksum.
    pub checksum: u16,
    /// The size in bytes.
    pub length: u16,
}

/// One neighbour on one interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct NeighborSummary {
    /// The interface.
    pub interface: InterfaceId,
    /// The neighbour.
    pub router: RouterId,
    /// Its address on the link.
    pub address: IpAddr,
    /// Its state.
    pub state: NeighborState,
    /// The cost of sending to it.
    pub cost: u16,
    /// Whether this router chose it as a Flooding MPR.
    pub flooding_mpr: bool,
    /// Whether this router chose it as a Path MPR.
    pub path_mpr: bool,
}
