//! The link, neighbour, 2-hop and MPR selector sets (RFC 3626 §4.2, §4.3, §8).

use std::net::Ipv4Addr;

use rustmanet_graph::WILL_NEVER;

use super::Config;
use super::address_map::AddressMap;
use super::link::{Arrival, Link, LinkId};
use super::soft_state::{AddressSet, Changes};
use super::wire::{Header, Hello, NeighborType};
use crate::{InterfaceId, Table, Time};

const MAX_LINKS: usize = 4096;

/// A neighbour tuple, with the 2-hop and selector tuples that only a symmetric neighbour has.
#[derive(Debug, Default)]
pub(super) struct NeighborRecord {
    pub symmetric: bool,
    pub willingness: u8,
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
        for (code, addresses) in hello.links() {
            let others = addresses.iter().filter_map(&other_node);
            if code.neighbor == NeighborType::NotNeighbor {
                others.for_each(|lost| changed |= self.two_hop.remove(lost).is_some());
                continue;
            }
            changed |= self.two_hop.refresh(others, expiry, changes);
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

#[derive(Debug)]
pub(super) struct Neighborhood {
    links: Table<LinkId, Link>,
    neighbors: AddressMap<NeighborRecord>,
    /// Whether any link has ever ended at another address than its neighbour's main one.
    has_aliased_links: bool,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
}

impl Neighborhood {
    pub fn new() -> Self {
        Self {
            links: Table::default(),
            neighbors: AddressMap::default(),
            has_aliased_links: false,
            next_expiry: Time::NEVER,
        }
    }

    pub fn links(&self) -> &Table<LinkId, Link> {
        &self.links
    }

    /// The neighbours by main address.
    pub fn neighbors(&self) -> &AddressMap<NeighborRecord> {
        &self.neighbors
    }

    pub fn symmetric(&self, main: Ipv4Addr) -> Option<&NeighborRecord> {
        self.neighbors.get(main).filter(|record| record.symmetric)
    }

    /// The main address behind a link, or else `usual`. Most networks need no lookup for that.
    pub fn neighbor_on(&self, id: LinkId, usual: Ipv4Addr) -> Ipv4Addr {
        if usual == id.remote && !self.has_aliased_links {
            return usual;
        }
        self.links.get(&id).map_or(usual, |link| link.neighbor)
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    /// RFC 3626 §7.1.1, §8.1.1.
    pub fn sense_link(
        &mut self,
        arrival: Arrival,
        (header, hello): (&Header, &Hello),
        config: &Config,
        changes: &mut Changes,
    ) {
        if self.links.len() == MAX_LINKS && !self.links.contains_key(&arrival.link) {
            changes.overflows += 1;
            return;
        }
        let main = header.originator;
        self.has_aliased_links |= main != arrival.link.remote;
        let record = self.neighbors.get_or_default(main);
        let old_willingness = std::mem::replace(&mut record.willingness, hello.willingness);
        if record.symmetric && old_willingness != hello.willingness {
            (changes.routes, changes.mprs) = (true, true);
        }
        let link = self.links.entry(arrival.link);
        let link = link.or_insert_with(|| Link::new(main));
        let former = link.neighbor;
        changes.disputed |= link.sense(arrival, header, hello, config);
        self.review(arrival.link, arrival.now, changes);
        if former != main {
            self.update_status(former, changes);
            self.update_status(main, changes);
        }
    }

    /// Takes the 2-hop neighbours and the choice of MPRs from a symmetric neighbour's Hello.
    pub fn learn(
        &mut self,
        now: Time,
        (header, hello): (&Header, &Hello),
        other_node: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
        changes: &mut Changes,
    ) {
        if let Some(record) = self.neighbors.get_mut(header.originator)
            && record.symmetric
        {
            // ns-3's OLSR delays its Hellos by up to a quarter of their interval.
            let due = now + hello.interval + hello.interval / 4;
            changes.routes |= record.hello_due.replace(due).is_none();
            record.learn(hello, now + header.validity, other_node, changes);
            self.next_expiry = self.next_expiry.min(record.next_expiry());
        }
    }

    /// Renames the 2-hop neighbours that were recorded before `alias` was known as one of `main`.
    pub fn resolve_alias(&mut self, alias: Ipv4Addr, main: Ipv4Addr, changes: &mut Changes) {
        for record in self.neighbors.values_mut() {
            if let Some(expiry) = record.two_hop.remove(alias) {
                if !record.two_hop.contains(main) {
                    record.two_hop.refresh([main].into_iter(), expiry, changes);
                }
                (changes.routes, changes.mprs) = (true, true);
            }
        }
    }

    pub fn count_packet(&mut self, arrival: Arrival, config: &Config, changes: &mut Changes) {
        if let Some(link) = self.links.get_mut(&arrival.link) {
            link.count_packet(arrival, config);
            self.review(arrival.link, arrival.now, changes);
        }
    }

    /// RFC 3626 §13. Tells whether this has broken a link.
    pub fn fail(&mut self, id: LinkId, now: Time, config: &Config, changes: &mut Changes) -> bool {
        let link = self.links.get_mut(&id);
        let broken = link.is_some_and(|link| link.fail(now, config));
        self.review(id, now, changes);
        broken
    }

    pub fn end_hysteresis(&mut self, now: Time, changes: &mut Changes) {
        self.retain_links(now, changes, |_, link| {
            link.end_hysteresis();
            true
        });
    }

    pub fn remove_interface(&mut self, interface: InterfaceId, now: Time, changes: &mut Changes) {
        self.retain_links(now, changes, |id, _| id.interface != interface);
    }

    pub fn expire(&mut self, now: Time, config: &Config, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        self.next_expiry = Time::NEVER;
        // Links go first: a selector that expires with its link counts as lost to a link failure.
        self.retain_links(now, changes, |_, link| {
            link.count_silence(now, config);
            !link.has_expired(now)
        });
        for record in self.neighbors.values_mut() {
            record.expire(now, changes);
            self.next_expiry = self.next_expiry.min(record.next_expiry());
        }
    }

    fn retain_links(
        &mut self,
        now: Time,
        changes: &mut Changes,
        mut update: impl FnMut(LinkId, &mut Link) -> bool,
    ) {
        let mut affected = Vec::new();
        self.links.retain(|&id, link| {
            let stays = update(id, link);
            if link.review(now) || !stays {
                affected.push(link.neighbor);
            }
            if stays {
                self.next_expiry = self.next_expiry.min(link.deadline(now));
            }
            stays
        });
        for main in affected {
            self.update_status(main, changes);
        }
    }

    fn review(&mut self, id: LinkId, now: Time, changes: &mut Changes) {
        let Some(link) = self.links.get_mut(&id) else {
            return;
        };
        self.next_expiry = self.next_expiry.min(link.deadline(now));
        if link.review(now) {
            let main = link.neighbor;
            self.update_status(main, changes);
        }
    }

    /// RFC 3626 §8.1, §8.5: follows up a change in the links to `main`.
    fn update_status(&mut self, main: Ipv4Addr, changes: &mut Changes) {
        let Some(record) = self.neighbors.get_mut(main) else {
            return;
        };
        let links = self.links.values().filter(|link| link.neighbor == main);
        let status = links.map(Link::is_symmetric).max();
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
            self.neighbors.remove(main);
        }
    }
}
