//! Routing table calculation (RFC 3626 §10, §12.6).

mod detours;

use std::cmp::Reverse;
use std::net::Ipv4Addr;
use std::ops::Range;

use super::Olsr;
use super::link::LinkId;
use super::neighborhood::NeighborRecord;
use crate::{Ipv4Net, NextHop, Route, Table};

/// A neighbour that may be a first hop, with its main address.
type Relay<'a> = (Ipv4Addr, &'a NeighborRecord);

/// A route without its destination. A first hop to the unspecified address is direct delivery.
#[derive(Debug, Clone, Copy)]
struct Way {
    first_hop: LinkId,
    hops: u32,
}

impl Way {
    fn over(first_hop: LinkId) -> Option<Self> {
        Some(Self { first_hop, hops: 1 })
    }

    fn one_further(self) -> Option<Self> {
        let hops = self.hops + 1;
        Some(Self { hops, ..self })
    }

    fn next_hop(self) -> NextHop {
        NextHop {
            interface: self.first_hop.interface,
            gateway: self.first_hop.remote.into(),
        }
    }
}

/// Of equal first hops the most willing is taken, then an MPR selector, then the lowest address.
/// Not in the RFC: one whose Hello is overdue comes after the others that are as willing.
fn preference(record: &NeighborRecord) -> impl Ord + use<> {
    Reverse((
        record.willingness,
        record.hello_due.is_some(),
        record.is_selector(),
    ))
}

/// What the table would say of a host within two hops. Under motion the table is stale for almost
/// every packet, and most packets are that near their destinations.
pub(super) fn next_hop_nearby(olsr: &Olsr, host: Ipv4Addr) -> Option<NextHop> {
    let link_to = |address| {
        let links = olsr.neighborhood.links().iter();
        let mut links = links.filter(|(_, link)| link.is_symmetric());
        let direct = links.clone().find(|(id, _)| id.remote == address);
        let (&id, _) = direct.or_else(|| links.find(|(_, link)| link.neighbor == address))?;
        Way::over(id)
    };
    let relayed = || {
        let neighbors = olsr.neighborhood.neighbors().iter();
        let relays = neighbors.filter(|&(&main, record)| {
            record.can_relay() && record.two_hop.contains(host) && !olsr.interfaces.is_own(main)
        });
        link_to(*relays.min_by_key(|(_, record)| preference(record))?.0)
    };
    if olsr.interfaces.is_own(host) || olsr.avoided.relays_of(host).next().is_some() {
        return None;
    }
    link_to(host).or_else(relayed).map(Way::next_hop)
}

/// An entry without a way ends a longest match: the node's own addresses and networks are such, as
/// is a destination to which every way loops.
#[derive(Debug, Default)]
pub(super) struct RoutingTable {
    hosts: Table<Ipv4Addr, Option<Way>>,
    networks: Table<Ipv4Net, Option<Way>>,
    /// The prefix lengths in `networks`, longest first.
    lengths: Vec<u8>,
}

impl RoutingTable {
    pub fn compute(olsr: &Olsr) -> Self {
        let mut table = Self::without(olsr, &[]);
        table.avoid_loops(olsr);
        table
    }

    /// The routes that need none of the `avoided` neighbours as a relay.
    fn without(olsr: &Olsr, avoided: &[Ipv4Addr]) -> Self {
        let neighbors = olsr.neighborhood.neighbors().iter();
        let mut relays: Vec<Relay> = neighbors.map(|(&main, record)| (main, record)).collect();
        relays.retain(|(main, record)| record.can_relay() && !avoided.contains(main));
        let mut table = Self::default();
        let known = olsr.neighborhood.links().len() + olsr.topology.records().len();
        table.hosts.reserve(2 * known);
        for &own in olsr.interfaces.own() {
            table.add_host(own, None);
        }
        table.add_neighbors(olsr);
        let first_remote = table.hosts.len();
        table.add_two_hop_neighbors(relays.clone());
        let first_at_three = table.hosts.len();
        table.add_topology(olsr, first_remote..first_at_three);
        if olsr.config.local_repair {
            table.add_detours(olsr, &relays);
        }
        table.add_topology(olsr, first_at_three..usize::MAX);
        if olsr.config.local_repair {
            table.add_safe_reversed_links(olsr);
            if olsr.config.avoids_loops() {
                table.add_all_reversed_links(olsr);
            }
        }
        for (alias, main) in olsr.aliases.iter() {
            if let Some(way) = table.way_to(main) {
                table.add_host(alias, Some(way));
            }
        }
        table.add_networks(olsr);
        table
    }

    /// Step 2, but over symmetric links only.
    fn add_neighbors(&mut self, olsr: &Olsr) {
        let links = olsr.neighborhood.links().iter();
        let symmetric = links.filter(|(_, link)| link.is_symmetric());
        for (&id, _) in symmetric.clone() {
            self.add_host(id.remote, Way::over(id));
        }
        for (&id, link) in symmetric.filter(|(id, link)| link.neighbor != id.remote) {
            self.add_host(link.neighbor, Way::over(id));
        }
    }

    /// The first step 3.
    fn add_two_hop_neighbors(&mut self, mut relays: Vec<Relay>) {
        relays.sort_by_key(|(_, record)| preference(record));
        for (main, record) in relays {
            if let Some(way) = self.way_to(main) {
                for address in record.two_hop.iter() {
                    self.add_host(address, way.one_further());
                }
            }
        }
    }

    /// The second step 3: a breadth-first search whose queue is these `entries` of the table.
    fn add_topology(&mut self, olsr: &Olsr, mut entries: Range<usize>) {
        while let Some((last, &way)) = entries.next().and_then(|it| self.hosts.get_index(it)) {
            if let (Some(way), Some(record)) = (way, olsr.topology.records().get(last)) {
                for address in record.neighbors.iter() {
                    self.add_host(address, way.one_further());
                }
            }
        }
    }

    /// RFC 3626 §12.6: the nearest gateway wins, then the one with the lowest address.
    fn add_networks(&mut self, olsr: &Olsr) {
        self.add_own_networks(olsr);
        let reachable = |((gateway, network), ())| Some((self.way_to(gateway)?, gateway, network));
        let mut offers: Vec<_> = olsr.associations.iter().filter_map(reachable).collect();
        offers.sort_by_key(|&(way, gateway, _)| (way.hops, gateway));
        for (way, _, network) in offers {
            self.networks.entry(network).or_insert(Some(way));
        }
        self.lengths = self.networks.keys().map(Ipv4Net::prefix_len).collect();
        self.lengths.sort_unstable_by_key(|&length| Reverse(length));
        self.lengths.dedup();
    }

    /// A gateway delivers to what it announces on its excluded interfaces. It leaves the rest of
    /// its networks to other routing protocols, and never sends them back into the MANET.
    fn add_own_networks(&mut self, olsr: &Olsr) {
        for &announced in &olsr.own_networks {
            self.networks.entry(announced).or_insert(None);
            for interface in olsr.interfaces.excluded() {
                let direct = Way::over(LinkId {
                    interface: interface.id,
                    remote: Ipv4Addr::UNSPECIFIED,
                });
                for subnet in interface.addresses.iter().map(Ipv4Net::trunc) {
                    if announced.contains(&subnet) {
                        self.networks.insert(subnet, direct);
                    } else if subnet.contains(&announced) {
                        self.networks.insert(announced, direct);
                    }
                }
            }
        }
    }

    fn add_host(&mut self, address: Ipv4Addr, way: Option<Way>) {
        if !self.hosts.contains_key(&address) {
            self.hosts.insert(address, way);
        }
    }

    fn way_to(&self, host: Ipv4Addr) -> Option<Way> {
        *self.hosts.get(&host)?
    }

    fn best_match(&self, destination: Ipv4Addr) -> Option<Way> {
        let network = |&length| {
            let prefix = Ipv4Net::new_assert(destination, length).trunc();
            self.networks.get(&prefix)
        };
        let host = self.hosts.get(&destination);
        *host.or_else(|| self.lengths.iter().find_map(network))?
    }

    pub fn next_hop(&self, destination: Ipv4Addr) -> Option<NextHop> {
        self.best_match(destination).map(Way::next_hop)
    }

    pub fn routes(&self) -> Vec<Route> {
        let hosts = self.hosts.iter().map(|(&host, way)| (host.into(), way));
        let networks = self.networks.iter().map(|(&network, way)| (network, way));
        let is_shadowed =
            |net: &Ipv4Net| net.prefix_len() == 32 && self.hosts.contains_key(&net.addr());
        let entries = hosts.chain(networks.filter(|(network, _)| !is_shadowed(network)));
        let route = |(destination, way): (Ipv4Net, &Option<Way>)| {
            way.map(|way| Route {
                destination: destination.into(),
                next_hop: way.next_hop(),
                cost: way.hops,
            })
        };
        let mut routes: Vec<_> = entries.filter_map(route).collect();
        routes.sort_unstable();
        routes
    }
}
