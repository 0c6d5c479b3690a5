//! Mending a broken link where it breaks, so that Hellos and TCs can be rare. Not in the RFC, which
//! allows the extra Hellos and leaves it open when a change triggers a TC (RFC 3626 §8.5, §9.3).
//!
//! A node that has lost a neighbour mostly still has it two hops away. Nodes further off may go on
//! believing in the link: their packets just take one more hop. Only the node's own neighbours must
//! know, for they might choose it as their detour, and a Hello tells them.

use std::net::Ipv4Addr;

use super::detours::Detours;
use crate::olsr::changes::Changes;
use crate::olsr::config::Config;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link::{Failure, Reaction};
use crate::olsr::neighbors::NeighborSet;
use crate::olsr::routing::MoreRoutes;
use crate::olsr::topology::TopologySet;

#[derive(Debug)]
pub(in crate::olsr) struct LocalRepair {
    is_on: bool,
    /// The nodes in the last TC that were not merely kept from the one before.
    wanted: Vec<Ipv4Addr>,
}

impl LocalRepair {
    pub fn new(config: &Config) -> Self {
        Self {
            is_on: config.local_repair,
            wanted: Vec::new(),
        }
    }

    /// The detours depend on the settings.
    pub fn configure(&mut self, config: &Config, changes: &mut Changes) {
        changes.routes |= self.is_on || config.local_repair;
        self.is_on = config.local_repair;
    }

    /// Collisions make the MAC give up too, so after a first failure one Hello may restore the link.
    pub fn judge(&self, failure: Failure) -> Option<Reaction> {
        (self.is_on && !failure.is_repeated).then_some(Reaction::Reset)
    }

    /// Corrects what `changes` call for. Any change of routes may have cost a detour, which a TC
    /// must then replace, while a lost selector needs no TC for as long as it has one. And the
    /// detours depend on which TC came when.
    pub fn amend(&self, changes: &mut Changes) {
        if self.is_on {
            changes.advertised |= changes.routes;
            changes.routes |= changes.stamped;
            changes.selector_lost = false;
        }
    }

    /// A Hello tells the neighbours that this node is no detour over a link, or is one again.
    pub fn wants_hello(&self, changes: &Changes) -> bool {
        changes.disputed && self.is_on
    }

    /// Whether a TC in place of that which listed `advertised` would mend what no detour can.
    /// `wanted` gives what it would list.
    pub fn wants_tc(
        &self,
        advertised: &[Ipv4Addr],
        wanted: impl FnOnce() -> Vec<Ipv4Addr>,
        neighbors: &NeighborSet,
        topology: &TopologySet,
    ) -> bool {
        let Some(wanted) = self.is_on.then(wanted).filter(|it| it != advertised) else {
            return false;
        };
        let is_new = |node: &Ipv4Addr| advertised.binary_search(node).is_err();
        let mut new = wanted.into_iter().filter(is_new);
        advertised.iter().any(|&old| !neighbors.is_near(old))
            || new.any(|node| !is_advertised_nearby(node, neighbors, topology))
    }

    /// Has one more TC list a former selector, lest for a while no TC at all does.
    pub fn amend_tc(
        &mut self,
        listed: &mut Vec<Ipv4Addr>,
        neighbors: &NeighborSet,
        topology: &TopologySet,
    ) {
        if !self.is_on {
            return;
        }
        let awaits_handover = |&node: &Ipv4Addr| {
            neighbors.is_near(node) && !is_advertised_nearby(node, neighbors, topology)
        };
        let former = std::mem::replace(&mut self.wanted, listed.clone());
        listed.extend(former.into_iter().filter(awaits_handover));
        listed.sort_unstable();
        listed.dedup();
    }

    /// The routes that make up for rare TCs.
    pub fn detours<'a>(
        &self,
        interfaces: &'a Interfaces,
        topology: &'a TopologySet,
        config: &Config,
    ) -> Option<impl MoreRoutes + use<'a>> {
        (self.is_on).then(|| Detours::new(interfaces, topology, config))
    }
}

/// Whether a node near this one, and not only by way of `node`, advertises a link to `node` that
/// Hellos confirm.
fn is_advertised_nearby(node: Ipv4Addr, neighbors: &NeighborSet, topology: &TopologySet) -> bool {
    let advertises = |other: Ipv4Addr| {
        (topology.get(other)).is_some_and(|record| record.neighbors.contains(node))
            && (neighbors.is_symmetric(other) || neighbors.relays_to(other).any(|it| it.0 != node))
    };
    match neighbors.symmetric(node) {
        Some(record) => record.two_hop.iter().any(advertises),
        None => (neighbors.iter()).any(|(main, it)| it.two_hop.contains(node) && advertises(main)),
    }
}
