//! A neighbour's message, and what it means to this node.

use std::net::Ipv4Addr;

use rustmanet_graph::WILL_NEVER;

use super::channel::Peer;
use super::wire::Body;
use crate::olsr::config::Config;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::neighbors::NeighborSet;
use crate::olsr::topology::Stamp;
use crate::olsr::wire::Packet;
use crate::olsr::wire::can_originate;
use crate::{Time, WireError};

/// A message as it was read.
#[derive(Debug)]
pub(in crate::olsr) struct Message(pub(super) Body);

impl Message {
    /// Those of known types in a packet, or an error if any is malformed.
    pub fn all_in(packet: Packet) -> Result<Vec<Self>, WireError> {
        let bodies = packet
            .messages()
            .filter_map(|it| Body::parse(&it).transpose());
        bodies.map(|body| body.map(Self)).collect()
    }
}

/// A message that the node is to heed.
#[derive(Debug)]
pub(in crate::olsr) struct Incoming {
    pub(super) peer: Peer,
    pub(super) body: Body,
    pub(super) is_for_me: bool,
    spreads: bool,
}

/// A neighbour's copy of the tuples of one TC.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsr) struct TcCopy<'a> {
    pub originator: Ipv4Addr,
    pub stamp: Stamp,
    pub(super) neighbors: &'a [Ipv4Addr],
    /// Whether this node passes it on in a TC-D, if it is news.
    pub(super) spreads: bool,
}

impl Incoming {
    /// Only a symmetric neighbour is heeded. But a message addressed to this node proves the link,
    /// before the next Hello can.
    pub(super) fn new(
        peer: Peer,
        body: Body,
        interfaces: &Interfaces,
        neighbors: &NeighborSet,
        config: &Config,
    ) -> Option<Self> {
        let is_for_me = body.addressee().is_some_and(|it| interfaces.is_own(it));
        if !is_for_me && !neighbors.is_symmetric(peer.main) {
            return None;
        }
        let spreads = match body {
            // A node that only overhears a repair starts a TC-D only if it is someone's MPR.
            Body::Repair(..) => {
                config.willingness != WILL_NEVER.into()
                    && (is_for_me || neighbors.iter().any(|(_, it)| it.is_selector()))
                    && !all_have_heard(peer.main, neighbors)
            }
            // A TC-D goes on by the MPR rule.
            Body::TcD(_) => neighbors.get(peer.main).is_some_and(|it| it.is_selector()),
            Body::Info(_) | Body::Dbx(..) => false,
        };
        Some(Self {
            peer,
            body,
            is_for_me,
            spreads: spreads && config.spread_repairs,
        })
    }

    /// The records in it that are still valid.
    pub fn copies(&self, now: Time) -> impl Iterator<Item = TcCopy<'_>> {
        let records = match &self.body {
            Body::Repair(_, _, records) | Body::TcD(records) => &records[..],
            Body::Info(_) | Body::Dbx(..) => &[],
        };
        let valid = records
            .iter()
            .filter(|it| !it.validity.is_zero() && can_originate(it.originator));
        valid.map(move |record| TcCopy {
            originator: record.originator,
            stamp: Stamp {
                hops: 0,
                ttl: u8::MAX - 1,
                age: record.age,
                ansn: record.ansn,
                sequence: record.sequence,
                received: now,
                expiry: now + record.validity,
            },
            neighbors: &record.neighbors,
            spreads: self.spreads,
        })
    }
}

/// Whether every symmetric neighbour of this node hears `sender` too.
fn all_have_heard(sender: Ipv4Addr, neighbors: &NeighborSet) -> bool {
    let record = neighbors.get(sender);
    let has_heard = |main| main == sender || record.is_some_and(|it| it.two_hop.contains(main));
    (neighbors.iter()).all(|(main, record)| !record.symmetric || has_heard(main))
}
