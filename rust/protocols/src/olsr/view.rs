//! The information repositories, as a user sees them (RFC 3626 §4). All lists are sorted.

use std::net::Ipv4Addr;

use super::Olsr;
use crate::{Ipv4Net, Time};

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

impl Olsr {
    /// The node's identity, if it has an interface to take one from.
    pub fn main_address(&self) -> Option<Ipv4Addr> {
        self.interfaces.main()
    }

    /// The MPRs that a Hello would announce now.
    pub fn mpr_set(&self) -> Vec<Ipv4Addr> {
        self.current_mprs()
    }

    /// The neighbours that have chosen this node as an MPR.
    pub fn mpr_selectors(&self) -> Vec<MprSelector> {
        let neighbors = self.neighborhood.neighbors().iter();
        let selectors = neighbors.filter_map(|(&address, record)| {
            let expiry = record.selector_until?;
            Some(MprSelector { address, expiry })
        });
        selectors.collect()
    }

    /// The neighbour set, which holds those that are not symmetric too.
    pub fn neighbors(&self) -> Vec<Neighbor> {
        let records = self.neighborhood.neighbors().iter();
        let neighbors = records.map(|(&address, record)| Neighbor {
            address,
            symmetric: record.symmetric,
            willingness: record.willingness,
        });
        neighbors.collect()
    }

    /// The 2-hop neighbour set. A node in it may be a neighbour as well.
    pub fn two_hop_neighbors(&self) -> Vec<TwoHopNeighbor> {
        let mut tuples = Vec::new();
        for (&neighbor, record) in self.neighborhood.neighbors().iter() {
            let entries = record.two_hop.entries().iter();
            tuples.extend(entries.map(|&(address, expiry)| TwoHopNeighbor {
                neighbor,
                address,
                expiry,
            }));
        }
        tuples
    }

    /// The topology set.
    pub fn topology_set(&self) -> Vec<TopologyTuple> {
        let mut tuples = Vec::new();
        for (&last_hop, record) in self.topology.records() {
            let entries = record.neighbors.entries().iter();
            tuples.extend(entries.map(|&(destination, expiry)| TopologyTuple {
                last_hop,
                destination,
                sequence: record.stamp.ansn,
                expiry,
            }));
        }
        tuples.retain(|tuple| Some(tuple.last_hop) != self.interfaces.main());
        tuples.sort_unstable();
        tuples
    }

    /// The networks that this node announces in HNA messages.
    pub fn associations(&self) -> Vec<Ipv4Net> {
        self.own_networks.iter().copied().collect()
    }
}
