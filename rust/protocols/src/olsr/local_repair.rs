//! Mending a broken link where it breaks, so that Hellos and TCs can be rare. Not in the RFC, which
//! allows the extra Hellos and leaves it open when a change triggers a TC (RFC 3626 §8.5, §9.3).
//!
//! A node that has lost a neighbour mostly still has it two hops away. Nodes further off may go on
//! believing in the link: their packets just take one more hop. Only the node's own neighbours must
//! know, for they might choose it as their detour, and a Hello tells them.

use std::net::Ipv4Addr;

use super::Olsr;
use super::neighborhood::NeighborRecord;

impl Olsr {
    /// Whether a TC that lists `wanted` in place of `advertised` mends what no detour can.
    pub(super) fn is_tc_needed(&self, advertised: &[Ipv4Addr], wanted: &[Ipv4Addr]) -> bool {
        let is_new = |neighbor: &&Ipv4Addr| advertised.binary_search(neighbor).is_err();
        let mut new = wanted.iter().filter(is_new);
        advertised.iter().any(|&old| !self.is_near(old, None))
            || new.any(|&neighbor| !self.is_advertised_nearby(neighbor))
    }

    /// Whether one more TC should list a former selector, lest for a while no TC at all does.
    pub(super) fn awaits_handover(&self, node: Ipv4Addr) -> bool {
        self.is_near(node, None) && !self.is_advertised_nearby(node)
    }

    /// Whether `node` is within two hops, over another neighbour than `avoided`.
    pub(super) fn is_near(&self, node: Ipv4Addr, avoided: Option<Ipv4Addr>) -> bool {
        let leads_there = |(&main, record): (&Ipv4Addr, &NeighborRecord)| {
            Some(main) != avoided && record.can_relay() && record.two_hop.contains(node)
        };
        self.neighborhood.symmetric(node).is_some()
            || self.neighborhood.neighbors().iter().any(leads_there)
    }

    /// Whether a node near this one advertises a link to `node` that Hellos confirm.
    fn is_advertised_nearby(&self, node: Ipv4Addr) -> bool {
        let advertises = |other: Ipv4Addr| {
            let record = self.topology.records().get(&other);
            record.is_some_and(|record| record.neighbors.contains(node))
                && self.is_near(other, Some(node))
        };
        if let Some(record) = self.neighborhood.symmetric(node) {
            return record.two_hop.iter().any(advertises);
        }
        let mut neighbors = self.neighborhood.neighbors().iter();
        neighbors.any(|(&main, record)| record.two_hop.contains(node) && advertises(main))
    }
}
