//! Neighbourhood discovery: the Interface and Neighbor Information Bases (RFC 6130 §7, §8).

mod index;
mod link;
mod neighbor;
mod processing;

use std::net::IpAddr;

use smallvec::SmallVec;

use self::index::Index;
pub(super) use self::link::Link;
use self::neighbor::LostSet;
pub(super) use self::neighbor::Neighbor;
pub(super) use self::processing::{Arrival, Sender};
use super::changes::Changes;
use super::config::Config;
use super::local::Local;
use crate::rfc5444::Address;
use crate::{InterfaceId, Time};

const MAX_LINKS: usize = 1024;
/// The most addresses of all neighbours together.
const MAX_ADDRESSES: usize = 4096;

/// Some addresses in order. The usual one or two lie in the tuple itself.
type Addresses = SmallVec<[Address; 2]>;

#[derive(Debug)]
pub(super) struct Neighborhood {
    neighbors: Vec<Neighbor>,
    index: Index,
    lost: LostSet,
    /// No later than the first expiry. A refresh leaves it be, so that the timer seldom moves.
    next_expiry: Time,
}

impl Neighborhood {
    pub fn new() -> Self {
        Self {
            neighbors: Vec::new(),
            index: Index::default(),
            lost: LostSet::default(),
            next_expiry: Time::NEVER,
        }
    }

    pub fn neighbors(&self) -> &[Neighbor] {
        &self.neighbors
    }

    /// The symmetric neighbours, each with its originator address.
    pub fn symmetric(&self) -> impl Iterator<Item = (Address, &Neighbor)> + Clone {
        self.neighbors
            .iter()
            .filter_map(|it| Some((it.name()?, it)))
    }

    /// The addresses of routers that have lately been symmetric neighbours.
    pub fn lost(&self, now: Time) -> impl Iterator<Item = Address> {
        let holding = self.lost.entries().iter().filter(move |it| it.1 > now);
        holding.map(|it| it.0)
    }

    /// The link on `interface` whose other end has `address`.
    #[inline]
    pub fn link_mut(&mut self, interface: InterfaceId, address: IpAddr) -> Option<&mut Link> {
        let place = self.overlapping(address.into()).next()?;
        let mut links = self.neighbors[place].links.iter_mut();
        links.find(|link| link.hop.interface == interface && link.has(address))
    }

    pub fn links_mut(&mut self) -> impl Iterator<Item = &mut Link> {
        self.neighbors.iter_mut().flat_map(|it| &mut it.links)
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    /// Applies all that follows from the time, or from a change in any link (RFC 6130 §13).
    pub fn settle(&mut self, now: Time, config: &Config, changes: &mut Changes) {
        self.lost.expire(now);
        let before = self.neighbors.len();
        self.neighbors.retain_mut(|neighbor| {
            neighbor.settle(now, &mut self.lost, config.neighb_hold_time, changes);
            !neighbor.links.is_empty()
        });
        if self.neighbors.len() != before {
            self.index.rebuild(&self.neighbors);
        }
        let expiries = self.links_mut().map(|link| link.next_expiry(now));
        self.next_expiry = expiries.min().unwrap_or(Time::NEVER);
    }

    /// RFC 6130 §9.2, §9.3: forgets the links of interfaces that are gone, and any use that others
    /// have made of the node's addresses.
    pub fn follow(&mut self, now: Time, local: &Local, config: &Config, changes: &mut Changes) {
        let is_own = |it: Address| local.addresses().iter().any(|own| own.overlaps(it));
        for neighbor in &mut self.neighbors {
            if (neighbor.addresses.iter().chain(&neighbor.originator)).any(|&it| is_own(it)) {
                neighbor.links.clear();
            }
            neighbor.links.retain_mut(|link| {
                link.two_hop.retain(|it, _| !is_own(it));
                local
                    .interface(link.hop.interface)
                    .is_some_and(|it| it.is_manet)
            });
        }
        self.settle(now, config, changes);
        self.lost.retain(|it, _| !is_own(it));
        changes.neighbors();
    }

    #[inline]
    fn overlapping(&self, range: Address) -> impl Iterator<Item = usize> {
        self.index.overlapping(&self.neighbors, range)
    }
}
