//! The neighbour, 2-hop neighbour and MPR selector sets (RFC 3626 §4.3, §8.1, §8.2, §8.4, §8.5).

use std::net::Ipv4Addr;

use rustmanet_graph::WILL_NEVER;

use super::address_map::AddressMap;
use super::changes::Changes;
use super::soft_state::AddressSet;
use super::wire::{Header, Hello, LinkType, NeighborType, Rating};
use crate::Time;

/// A neighbour tuple, with the 2-hop and selector tuples that only a symmetric neighbour has.
#[derive(Debug, Default)]
pub(super) struct NeighborRecord {
    pub symmetric: bool,
    pub willingness: u8,
    /// That of the best symmetric link to it.
    pub rating: Rating,
    pub two_hop: AddressSet,
    pub selector_until: Option<Time>,
    /// When its next Hello is overdue, or nothing if that time has passed.
    pub hello_due: Option<Time>,
}

impl NeighborRecord {
    pub fn is_selector(&self) -> bool {
        self.selector_until.is_some()
    }

    pub fn can_relay(&self) -> bool {
        self.symmetric && self.willingness != WILL_NEVER
    }

    /// RFC 3626 §8.2.1, §8.4.1. `other_node` gives the main address behind any but our own.
    fn learn(
        &mut self,
        hello: &Hello,
        expiry: Time,
        other_node: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
        changes: &mut Changes,
    ) {
        let mut changed = false;
        // Not in the RFC: of several links to one node, the cheapest gives the rating.
        let has_parallel_links = hello.links().any(|it| it.0.link == LinkType::Unspecified);
        let cheapest = |main| {
            let lists = hello
                .links()
                .filter(|it| it.0.neighbor != NeighborType::NotNeighbor);
            let links = lists.flat_map(|it| it.1.rated());
            let ratings = links
                .filter(|it| other_node(it.0) == Some(main))
                .map(|it| it.1);
            ratings.min_by_key(|it| it.cost().unwrap_or(u32::MAX))
        };
        for (code, addresses) in hello.links() {
            let others = addresses.rated().filter_map(|(address, rating)| {
                let main = other_node(address)?;
                let is_in_doubt = has_parallel_links && rating != Rating::PLAIN;
                Some((
                    main,
                    is_in_doubt
                        .then(|| cheapest(main))
                        .flatten()
                        .unwrap_or(rating),
                ))
            });
            if code.neighbor == NeighborType::NotNeighbor {
                others.for_each(|(lost, _)| changed |= self.two_hop.remove(lost).is_some());
                continue;
            }
            changed |= self.two_hop.refresh(others, expiry, &mut changes.overflows);
            if code.neighbor == NeighborType::Mpr
                && addresses.iter().any(|mpr| other_node(mpr).is_none())
                && self.selector_until.replace(expiry).is_none()
            {
                (changes.routes, changes.advertised) = (true, true);
            }
        }
        changes.routes |= changed;
        changes.mprs |= changed;
    }

    fn expire(&mut self, now: Time, changes: &mut Changes) {
        if self.two_hop.expire(now) {
            (changes.routes, changes.mprs) = (true, true);
        }
        changes.routes |= self.hello_due.take_if(|due| *due <= now).is_some();
        if self.selector_until.take_if(|until| *until <= now).is_some() {
            (changes.routes, changes.advertised) = (true, true);
        }
    }

    fn next_expiry(&self) -> Time {
        let selector = self.selector_until.unwrap_or(Time::NEVER);
        let hello = self.hello_due.unwrap_or(Time::NEVER);
        self.two_hop.next_expiry().min(selector).min(hello)
    }
}

/// The records by main address. Others may read them, but only the set changes them.
#[derive(Debug, Default)]
pub(super) struct NeighborSet {
    records: AddressMap<NeighborRecord>,
}

impl NeighborSet {
    pub fn get(&self, main: Ipv4Addr) -> Option<&NeighborRecord> {
        self.records.get(main)
    }

    pub fn symmetric(&self, main: Ipv4Addr) -> Option<&NeighborRecord> {
        self.get(main).filter(|record| record.symmetric)
    }

    pub fn is_symmetric(&self, main: Ipv4Addr) -> bool {
        self.symmetric(main).is_some()
    }

    /// In the order of their addresses.
    pub fn iter(&self) -> impl Iterator<Item = (Ipv4Addr, &NeighborRecord)> {
        self.records.iter().map(|(&main, record)| (main, record))
    }

    /// The neighbours that are able and willing to relay to their own neighbour `node`.
    pub fn relays_to(&self, node: Ipv4Addr) -> impl Iterator<Item = (Ipv4Addr, &NeighborRecord)> {
        (self.iter()).filter(move |(_, record)| record.can_relay() && record.two_hop.contains(node))
    }

    /// Whether `node` is within two hops.
    pub fn is_near(&self, node: Ipv4Addr) -> bool {
        self.is_symmetric(node) || self.relays_to(node).next().is_some()
    }

    /// The cost of the cheapest way of one or two hops to `node`, in perfect links.
    pub fn distance_to(&self, node: Ipv4Addr) -> Option<u32> {
        let through = |(_, relay): (_, &NeighborRecord)| {
            Some(relay.rating.hops() + relay.two_hop.get(node)?.hops())
        };
        match self.symmetric(node).map(|record| record.rating.hops()) {
            Some(direct @ ..=2) => Some(direct),
            direct => self.relays_to(node).filter_map(through).chain(direct).min(),
        }
    }

    pub fn set_rating(&mut self, main: Ipv4Addr, rating: Rating, changes: &mut Changes) {
        if let Some(record) = self.records.get_mut(main)
            && std::mem::replace(&mut record.rating, rating) != rating
        {
            (changes.routes, changes.mprs, changes.advertised) = (true, true, true);
        }
    }

    /// RFC 3626 §8.1.1. It creates the tuple if need be.
    pub fn set_willingness(&mut self, main: Ipv4Addr, willingness: u8, changes: &mut Changes) {
        let record = self.records.get_or_default(main);
        let old = std::mem::replace(&mut record.willingness, willingness);
        if record.symmetric && old != willingness {
            (changes.routes, changes.mprs) = (true, true);
        }
    }

    /// RFC 3626 §8.1, §8.5: follows up a change in the links to `main`. `status` tells whether one
    /// of them is symmetric, and is nothing if none is left.
    pub fn set_status(&mut self, main: Ipv4Addr, status: Option<bool>, changes: &mut Changes) {
        let Some(record) = self.records.get_mut(main) else {
            return;
        };
        let symmetric = status == Some(true);
        if symmetric || record.symmetric {
            (changes.routes, changes.mprs, changes.advertised) = (true, true, true);
        }
        if symmetric != record.symmetric {
            tracing::debug!(neighbor = %main, symmetric, "neighbour changed");
            changes.appeared = symmetric.then_some(main).or(changes.appeared);
        }
        record.symmetric = symmetric;
        if !symmetric {
            record.two_hop = AddressSet::default();
            changes.selector_lost |= record.selector_until.take().is_some();
        }
        if status.is_none() {
            self.records.remove(main);
        }
    }

    /// Takes the 2-hop neighbours and the choice of MPRs from a Hello, if its originator is a
    /// symmetric neighbour. Gives the first expiry among what it has touched.
    pub fn learn(
        &mut self,
        now: Time,
        (header, hello): (&Header, &Hello),
        other_node: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
        changes: &mut Changes,
    ) -> Time {
        let record = self.records.get_mut(header.originator);
        let Some(record) = record.filter(|record| record.symmetric) else {
            return Time::NEVER;
        };
        // ns-3's OLSR delays its Hellos by up to a quarter of their interval.
        let due = now + hello.interval + hello.interval / 4;
        changes.routes |= record.hello_due.replace(due).is_none();
        record.learn(hello, now + header.validity, other_node, changes);
        record.next_expiry()
    }

    /// Renames the 2-hop neighbours that were recorded before `alias` was known as one of `main`.
    pub fn resolve_alias(&mut self, alias: Ipv4Addr, main: Ipv4Addr, changes: &mut Changes) {
        for record in self.records.values_mut() {
            if let Some((expiry, rating)) = record.two_hop.remove(alias) {
                if !record.two_hop.contains(main) {
                    record.two_hop.refresh(
                        [(main, rating)].into_iter(),
                        expiry,
                        &mut changes.overflows,
                    );
                }
                (changes.routes, changes.mprs) = (true, true);
            }
        }
    }

    /// Gives the next expiry.
    pub fn expire(&mut self, now: Time, changes: &mut Changes) -> Time {
        let mut next = Time::NEVER;
        for record in self.records.values_mut() {
            record.expire(now, changes);
            next = next.min(record.next_expiry());
        }
        next
    }
}
