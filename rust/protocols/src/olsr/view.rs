//! The information repositories, as a user sees them (RFC 3626 §4). All lists are sorted.

use std::net::Ipv4Addr;

use super::neighbors::NeighborSet;
use super::topology::TopologySet;
use crate::Time;

/// A neighbour tuple (RFC 3626 §4.3.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Neighbor {
    /// Its main address.
    pub address: Ipv4Addr,
    /// Whether a link to it works in both directions.
    pub symmetric: bool,
    /// Its willingness to relay, from 0 to 7.
    pub willingness: u8,
}

/// A 2-hop tuple (RFC 3626 §4.3.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct TwoHopNeighbor {
    /// The main address of the neighbour in between.
    pub neighbor: Ipv4Addr,
    /// The main address of one of that node's symmetric neighbours.
    pub address: Ipv4Addr,
    /// When the tuple expires.
    pub expiry: Time,
}

/// An MPR selector tuple (RFC 3626 §4.3.4).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct MprSelector {
    /// The main address of a neighbour that has chosen this node.
    pub address: Ipv4Addr,
    /// When the tuple expires.
    pub expiry: Time,
}

/// A topology tuple (RFC 3626 §4.4).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct TopologyTuple {
    /// The originator of the TC.
    pub last_hop: Ipv4Addr,
    /// One of the neighbours that it advertised.
    pub destination: Ipv4Addr,
    /// The ANSN of the TC.
    pub sequence: u16,
    /// When the tuple expires.
    pub expiry: Time,
}

pub(super) fn neighbors(set: &NeighborSet) -> Vec<Neighbor> {
    let neighbors = set.iter().map(|(address, record)| Neighbor {
        address,
        symmetric: record.symmetric,
        willingness: record.willingness,
    });
    neighbors.collect()
}

pub(super) fn two_hop_neighbors(set: &NeighborSet) -> Vec<TwoHopNeighbor> {
    let mut tuples = Vec::new();
    for (neighbor, record) in set.iter() {
        let entries = record.two_hop.entries().iter();
        tuples.extend(entries.map(|&(address, expiry, _)| TwoHopNeighbor {
            neighbor,
            address,
            expiry,
        }));
    }
    tuples
}

pub(super) fn mpr_selectors(set: &NeighborSet) -> Vec<MprSelector> {
    let selectors = set.iter().filter_map(|(address, record)| {
        let expiry = record.selector_until?;
        Some(MprSelector { address, expiry })
    });
    selectors.collect()
}

/// Without the tuples of the node's own TC, which is that of `main`.
pub(super) fn topology(set: &TopologySet, main: Option<Ipv4Addr>) -> Vec<TopologyTuple> {
    let mut tuples = Vec::new();
    for (&last_hop, record) in set.records() {
        let entries = record.neighbors.entries();
        tuples.extend(entries.map(|(destination, expiry, _)| TopologyTuple {
            last_hop,
            destination,
            sequence: record.stamp.ansn,
            expiry,
        }));
    }
    tuples.retain(|tuple| Some(tuple.last_hop) != main);
    tuples.sort_unstable();
    tuples
}
