//! The routing table (RFC 3626 §10, §12.6).

mod cheapest;
mod hosts;
mod networks;
mod way;

use std::net::Ipv4Addr;

pub(super) use self::hosts::{Hosts, MoreRoutes, Relay, way_nearby};
use self::networks::Networks;
pub(super) use self::way::Way;
use super::config::Config;
use super::hna::{Associations, OwnNetworks};
use super::interfaces::Interfaces;
use super::mid::Aliases;
use super::neighborhood::Neighborhood;
use super::topology::TopologySet;
use crate::{Ipv4Net, Route};

/// The sets from which the RFC calculates routes.
pub(super) struct Sources<'a> {
    pub interfaces: &'a Interfaces,
    pub neighborhood: &'a Neighborhood,
    pub topology: &'a TopologySet,
    pub aliases: &'a Aliases,
    pub associations: &'a Associations,
    pub own_networks: &'a OwnNetworks,
}

/// An entry without a way ends a longest match: its destination has no route.
#[derive(Debug)]
pub(super) struct RoutingTable {
    hosts: Hosts,
    networks: Networks,
}

impl RoutingTable {
    /// The routes that need none of the `avoided` neighbours as a relay.
    pub fn compute(
        from: &Sources,
        avoided: &[Ipv4Addr],
        more: Option<&dyn MoreRoutes>,
        config: &Config,
    ) -> Self {
        let interfaces = from.interfaces;
        let mut hosts = match config.has_costs() {
            true => cheapest::search(from, avoided, config),
            false => Hosts::search(interfaces, from.neighborhood, from.topology, avoided, more),
        };
        hosts.add_aliases(from.aliases);
        let networks = Networks::new(from.own_networks, interfaces, from.associations, &hosts);
        Self { hosts, networks }
    }

    pub fn way_to(&self, destination: Ipv4Addr) -> Option<Way> {
        (self.hosts.entry(destination)).unwrap_or_else(|| self.networks.longest_match(destination))
    }

    /// Gives one host another way, or none.
    pub fn replace(&mut self, host: Ipv4Addr, way: Option<Way>) {
        self.hosts.replace(host, way);
    }

    pub fn routes(&self) -> Vec<Route> {
        let hosts = self.hosts.iter().map(|(host, way)| (host.into(), way));
        let is_shadowed = |net: &Ipv4Net| net.prefix_len() == 32 && self.hosts.contains(net.addr());
        let networks = self.networks.iter().filter(|(net, _)| !is_shadowed(net));
        let route = |(destination, way): (Ipv4Net, Option<Way>)| {
            way.map(|way| Route {
                destination: destination.into(),
                next_hop: way.next_hop(),
                cost: way.cost,
            })
        };
        let mut routes: Vec<_> = hosts.chain(networks).filter_map(route).collect();
        routes.sort_unstable();
        routes
    }
}
