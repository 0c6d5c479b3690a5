//! What a user can ask of a node, and be told by it.

use std::net::Ipv4Addr;

use serde::{Deserialize, Serialize};

use crate::{InterfaceId, Ipv4Net};

/// A request to an OLSR node.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Take the main address from this interface, whenever it is up.
    SetMainInterface(InterfaceId),
    /// Announce a network in HNA messages.
    AddAssociation(Ipv4Net),
    /// Stop announcing a network. Other nodes forget it after the HNA hold time.
    RemoveAssociation(Ipv4Net),
    /// Use as MPRs those of these main addresses that are willing, symmetric neighbours, and no
    /// others. With `None`, the node chooses again.
    ImposeMprs(Option<Vec<Ipv4Addr>>),
    /// A data packet has come back, and its route is still the one by which it left.
    ReportLoop {
        /// The packet's destination.
        destination: Ipv4Addr,
        /// The neighbour to which it was sent.
        gateway: Ipv4Addr,
    },
}

/// OLSR reports no events.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {}
