//! What a user can ask of a node, and be told by it.

use serde::{Deserialize, Serialize};

use crate::IpNet;

/// A network outside the MANET to which a node is a gateway (RFC 7181 §7.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct AttachedNetwork {
    /// Its prefix.
    pub network: IpNet,
    /// How many hops it is from the gateway.
    pub hops: u8,
    /// What the way from the gateway to it costs, from 1 to 16,776,960.
    pub metric: u32,
}

impl From<IpNet> for AttachedNetwork {
    /// One hop away, at the least cost.
    fn from(network: IpNet) -> Self {
        Self {
            network,
            hops: 1,
            metric: 1,
        }
    }
}

/// A request to an OLSRv2 node.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Announce a network in TCs, or change its distance.
    Attach(AttachedNetwork),
    /// Stop announcing a network.
    Detach(IpNet),
}

/// OLSRv2 reports no events.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {}
