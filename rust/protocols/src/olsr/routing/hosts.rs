//! The routes to the nodes of the MANET, in the steps of RFC 3626 §10.

use std::cmp::Reverse;
use std::net::Ipv4Addr;
use std::ops::Range;

use super::way::Way;
use crate::Table;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link_set::LinkSet;
use crate::olsr::mid::Aliases;
use crate::olsr::neighborhood::Neighborhood;
use crate::olsr::neighbors::NeighborRecord;
use crate::olsr::topology::TopologySet;

/// A neighbour that may be a first hop, with its main address.
pub(in crate::olsr) type Relay<'a> = (Ipv4Addr, &'a NeighborRecord);

/// Where an extension may add routes that the RFC does not find.
pub(in crate::olsr) trait MoreRoutes {
    /// The RFC's routes of up to three hops are in. The search will go on from those added here.
    fn add_at_three_hops(&self, hosts: &mut Hosts, relays: &[Relay]);

    /// The search is over.
    fn add_at_last(&self, hosts: &mut Hosts);
}

/// The first way found to each host. The node's own addresses have an entry without a way.
#[derive(Debug, Default)]
pub(in crate::olsr) struct Hosts(Table<Ipv4Addr, Option<Way>>);

impl Hosts {
    /// Steps 1 to 3, with none of the `avoided` neighbours as a relay.
    pub(super) fn search(
        interfaces: &Interfaces,
        neighborhood: &Neighborhood,
        topology: &TopologySet,
        avoided: &[Ipv4Addr],
        more: Option<&dyn MoreRoutes>,
    ) -> Self {
        let mut relays: Vec<Relay> = neighborhood.neighbors().iter().collect();
        relays.retain(|(main, record)| record.can_relay() && !avoided.contains(main));
        let mut hosts = Self::default();
        let known = neighborhood.links().len() + topology.records().len();
        hosts.0.reserve(2 * known);
        for &own in interfaces.own() {
            hosts.add(own, None);
        }
        hosts.add_neighbors(neighborhood.links());
        let first_remote = hosts.len();
        hosts.add_two_hop_neighbors(relays.clone());
        let first_at_three = hosts.len();
        hosts.add_topology(topology, first_remote..first_at_three);
        if let Some(more) = more {
            more.add_at_three_hops(&mut hosts, &relays);
        }
        hosts.add_topology(topology, first_at_three..usize::MAX);
        if let Some(more) = more {
            more.add_at_last(&mut hosts);
        }
        hosts
    }

    /// Step 2, but over symmetric links only.
    fn add_neighbors(&mut self, links: &LinkSet) {
        for (id, _) in links.symmetric() {
            self.add(id.remote, Way::over(id));
        }
        for (id, main) in links.symmetric().filter(|&(id, main)| main != id.remote) {
            self.add(main, Way::over(id));
        }
    }

    /// The first step 3.
    fn add_two_hop_neighbors(&mut self, mut relays: Vec<Relay>) {
        relays.sort_by_key(|(_, record)| preference(record));
        for (main, record) in relays {
            if let Some(way) = self.way_to(main) {
                for address in record.two_hop.iter() {
                    self.add(address, way.one_further());
                }
            }
        }
    }

    /// The second step 3: a breadth-first search whose queue is these `entries` of the table.
    pub fn add_topology(&mut self, topology: &TopologySet, mut entries: Range<usize>) {
        while let Some((&last, &way)) = entries.next().and_then(|it| self.0.get_index(it)) {
            if let (Some(way), Some(record)) = (way, topology.get(last)) {
                for address in record.neighbors.iter() {
                    self.add(address, way.one_further());
                }
            }
        }
    }

    /// Step 4.
    pub(super) fn add_aliases(&mut self, aliases: &Aliases) {
        for (alias, main) in aliases.iter() {
            if let Some(way) = self.way_to(main) {
                self.add(alias, Some(way));
            }
        }
    }

    /// Does nothing if `host` has an entry.
    pub fn add(&mut self, host: Ipv4Addr, way: Option<Way>) {
        if !self.contains(host) {
            self.replace(host, way);
        }
    }

    pub(super) fn replace(&mut self, host: Ipv4Addr, way: Option<Way>) {
        self.0.insert(host, way);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, host: Ipv4Addr) -> bool {
        self.0.contains_key(&host)
    }

    pub(super) fn entry(&self, host: Ipv4Addr) -> Option<Option<Way>> {
        self.0.get(&host).copied()
    }

    pub fn way_to(&self, host: Ipv4Addr) -> Option<Way> {
        self.entry(host)?
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Ipv4Addr, Option<Way>)> {
        self.0.iter().map(|(&host, &way)| (host, way))
    }
}

/// Of equal first hops the most willing is taken, then an MPR selector, then the lowest address.
/// Not in the RFC: one whose Hello is overdue comes after the others that are as willing.
pub(super) fn preference(record: &NeighborRecord) -> impl Ord + use<> {
    Reverse((
        record.willingness,
        record.hello_due.is_some(),
        record.is_selector(),
    ))
}

/// What the search would find for a host within two hops. Under motion the table is stale for
/// almost every packet, and most packets are that near their destinations.
pub(in crate::olsr) fn way_nearby(
    host: Ipv4Addr,
    interfaces: &Interfaces,
    neighborhood: &Neighborhood,
) -> Option<Way> {
    let link_to = |address| {
        let mut links = neighborhood.links().symmetric();
        let direct = links.clone().find(|(id, _)| id.remote == address);
        let (id, _) = direct.or_else(|| links.find(|&(_, main)| main == address))?;
        Way::over(id)
    };
    let relayed = || {
        let relays = neighborhood.neighbors().relays_to(host);
        let relays = relays.filter(|&(main, _)| !interfaces.is_own(main));
        link_to(relays.min_by_key(|(_, record)| preference(record))?.0)
    };
    if interfaces.is_own(host) {
        return None;
    }
    link_to(host).or_else(relayed)
}
