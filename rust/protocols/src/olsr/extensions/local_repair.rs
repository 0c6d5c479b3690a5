//! Mending a broken link where it breaks, so that Hellos and TCs can be rare. Not in the RFC, which
//! allows the extra Hellos and leaves it open when a change triggers a TC (RFC 3626 §8.5, §9.3).
//!
//! A node that has lost a neighbour mostly still has it two hops away. Nodes further off may go on
//! believing in the link: their packets just take one more hop. Only the node's own neighbours must
//! know, for they might choose it as their detour, and a Hello tells them.

use std::net::Ipv4Addr;

use super::detours::Detours;
use crate::Table;
use crate::olsr::changes::Changes;
use crate::olsr::config::Config;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link::{Failure, Reaction};
use crate::olsr::neighbors::NeighborSet;
use crate::olsr::routing::MoreRoutes;
use crate::olsr::tc::Listed;
use crate::olsr::topology::TopologySet;
use crate::olsr::wire::Rating;

/// From how many nodes a search for [`Others`] goes on. Links further off are too stale to rely on.
const MAX_SEARCHED: usize = 256;

#[derive(Debug)]
pub(in crate::olsr) struct LocalRepair {
    is_on: bool,
    /// The nodes in the last TC that were not merely kept from the one before.
    wanted: Vec<Listed>,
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
        advertised: &[Listed],
        wanted: impl FnOnce() -> Vec<Listed>,
        neighbors: &NeighborSet,
        topology: &TopologySet,
    ) -> bool {
        let Some(wanted) = self.is_on.then(wanted).filter(|it| it != advertised) else {
            return false;
        };
        let mut others = Others::behind(advertised, neighbors, topology);
        let is_understated = |link: &Listed| {
            let old = advertised.binary_search_by_key(&link.0, |it| it.0);
            !old.is_ok_and(|old| advertised[old].1.hops() <= tolerated(link.1))
                && !others.advertise(link)
        };
        advertised.iter().any(|old| !is_served(old, neighbors)) || wanted.iter().any(is_understated)
    }

    /// Has one more TC list a former selector, lest for a while no TC at all does.
    pub fn amend_tc(
        &mut self,
        listed: &mut Vec<Listed>,
        neighbors: &NeighborSet,
        topology: &TopologySet,
    ) {
        if !self.is_on {
            return;
        }
        let mut others = Others::behind(listed, neighbors, topology);
        let awaits_handover = |link: &Listed| is_served(link, neighbors) && !others.advertise(link);
        let former = std::mem::replace(&mut self.wanted, listed.clone());
        listed.extend(former.into_iter().filter(awaits_handover));
        listed.sort_by_key(|link| link.0);
        listed.dedup_by_key(|link| link.0);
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

/// Up to what cost, in perfect links, the truth about a link needs no early TC.
fn tolerated(rating: Rating) -> u32 {
    rating.hops() + rating.hops() / 2 + 2
}

/// Whether a way of one or two hops is nearly as cheap as this advertised link.
fn is_served(&(node, rating): &Listed, neighbors: &NeighborSet) -> bool {
    (neighbors.distance_to(node)).is_some_and(|it| it <= tolerated(rating))
}

/// The nodes to which advertised links lead from this one. They are searched only as far as needed.
///
/// Only their links can stand in for this node's. Two newcomers that advertise each other cannot.
struct Others<'a> {
    neighbors: &'a NeighborSet,
    topology: &'a TopologySet,
    reached: Table<Ipv4Addr, ()>,
    /// How many of those have been searched from.
    done: usize,
}

impl<'a> Others<'a> {
    fn behind(own: &[Listed], neighbors: &'a NeighborSet, topology: &'a TopologySet) -> Self {
        Self {
            neighbors,
            topology,
            reached: own.iter().map(|link| (link.0, ())).collect(),
            done: 0,
        }
    }

    /// Whether one that is near, and not only by way of `node`, advertises a link to `node` that
    /// Hellos confirm, and that is nearly as cheap as this node's.
    fn advertise(&mut self, &(node, rating): &Listed) -> bool {
        let (neighbors, topology) = (self.neighbors, self.topology);
        let mut advertises = |other: Ipv4Addr| {
            let theirs = topology
                .get(other)
                .and_then(|it| it.neighbors.rating_of(node));
            theirs.is_some_and(|theirs| theirs.hops() <= tolerated(rating))
                && (neighbors.is_symmetric(other)
                    || neighbors.relays_to(other).any(|it| it.0 != node))
                && self.include(other)
        };
        match neighbors.symmetric(node) {
            Some(record) => record.two_hop.iter().any(advertises),
            None => {
                (neighbors.iter()).any(|(main, it)| it.two_hop.contains(node) && advertises(main))
            }
        }
    }

    fn include(&mut self, node: Ipv4Addr) -> bool {
        while !self.reached.contains_key(&node) {
            let next = self.reached.get_index(self.done);
            let Some((&from, ())) = next.filter(|_| self.done < MAX_SEARCHED) else {
                return false;
            };
            self.done += 1;
            let ends = self
                .topology
                .get(from)
                .into_iter()
                .flat_map(|it| it.neighbors.iter());
            self.reached.extend(ends.map(|end| (end, ())));
        }
        true
    }
}
