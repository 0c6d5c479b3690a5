//! Path MPRs: RFC 5449 appendix B, and its correction (Cordero, INRIA RR-7329, §5.1).
//!
//! All costs run towards the computing node.

use std::hash::Hash;

use crate::bits::Rows;
use crate::cost_view::{CostView, Neighbor};
use crate::cover::{Candidate, Cover, WILL_DEFAULT};
use crate::numbering::ME;
use crate::paths::{Cost, shortest_paths};

const UNREACHABLE: Cost = Cost::MAX;

/// Which links a Path MPR may cover a node by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathMprRule {
    /// Only links on a cheapest path of two hops. Least-cost routes are kept.
    #[default]
    Corrected,
    /// Any link, as RFC 5449 has it. Routes may cost more when link costs differ.
    Rfc,
}

impl<Id: Copy + Ord + Hash> CostView<Id> {
    /// The Path MPRs when all neighbours are equally willing, in increasing order.
    pub fn path_mprs(&self, rule: PathMprRule) -> Vec<Id> {
        self.willing_path_mprs(rule, |_| WILL_DEFAULT)
    }

    /// The Path MPRs, in increasing order.
    ///
    /// `willingness` runs from 1 to 6 (RFC 5449 §6.1). It only decides among the neighbours that
    /// can cover a node, so it never costs a route.
    pub fn willing_path_mprs(&self, rule: PathMprRule, willingness: impl Fn(Id) -> u8) -> Vec<Id> {
        self.cover(rule, willingness).greedy(1)
    }

    /// The same, favouring the neighbours of most `merit` as
    /// [`Neighborhood::preferred_mprs`](crate::Neighborhood::preferred_mprs) does.
    pub fn preferred_path_mprs<Merit: Ord>(
        &self,
        rule: PathMprRule,
        willingness: impl Fn(Id) -> u8,
        merit: impl Fn(Id) -> Merit,
    ) -> Vec<Id> {
        self.cover(rule, willingness).preferring(merit)
    }

    fn cover(&self, rule: PathMprRule, willingness: impl Fn(Id) -> u8) -> Cover<Id> {
        // Step 1.
        let distance = match rule {
            PathMprRule::Corrected => self.distances_in_two_hops(),
            PathMprRule::Rfc => self.distances(),
        };
        // Step 2: N'.
        let is_direct = |x: &&Neighbor| x.link.cost_in == distance[x.link.to];
        let relays: Vec<_> = self.neighbors.iter().filter(is_direct).collect();
        let reach = self.reach(&relays, &distance, rule);
        // Step 4.
        let candidates = relays.iter().enumerate().map(|(row, relay)| {
            let id = self.nodes.id(relay.link.to);
            Candidate {
                id,
                willingness: willingness(id).clamp(1, 6),
                degree: reach.row(row).iter().map(|word| word.count_ones()).sum(),
            }
        });
        Cover {
            candidates: candidates.collect(),
            reach,
            targets: distance.len(),
        }
    }

    /// Step 3: for each of `relays`, the members of N2' that it may cover.
    fn reach(&self, relays: &[&Neighbor], distance: &[Cost], rule: PathMprRule) -> Rows {
        let mut direct = vec![false; distance.len()];
        relays.iter().for_each(|x| direct[x.link.to] = true);
        let mut reach = Rows::new(relays.len(), distance.len());
        let mut is_target = vec![false; distance.len()];
        for (row, relay) in relays.iter().enumerate() {
            for (node, cost) in self.paths_through(relay) {
                if !direct[node] && cost == distance[node] {
                    reach.insert(row, node);
                    is_target[node] = true;
                }
            }
        }
        if rule == PathMprRule::Rfc {
            for (row, relay) in relays.iter().enumerate() {
                let links = self.links_of(relay).iter().filter(|l| is_target[l.to]);
                links.for_each(|link| reach.insert(row, link.to));
            }
        }
        reach
    }

    /// Each node behind `relay`, with the cost of its path through `relay`.
    fn paths_through(&self, relay: &Neighbor) -> impl Iterator<Item = (usize, Cost)> {
        let last_hop = relay.link.cost_in;
        let links = self.links_of(relay).iter();
        links.map(move |link| (link.to, link.cost_in.saturating_add(last_hop)))
    }

    /// dist₂ of the correction: the cost from each node in at most two hops.
    fn distances_in_two_hops(&self) -> Vec<Cost> {
        let mut distance = vec![UNREACHABLE; self.nodes.len()];
        for relay in &self.neighbors {
            let direct = (relay.link.to, relay.link.cost_in);
            for (node, cost) in self.paths_through(relay).chain([direct]) {
                distance[node] = distance[node].min(cost);
            }
        }
        distance
    }

    /// dist of the RFC: the cost from each node over all known links.
    fn distances(&self) -> Vec<Cost> {
        let neighbors = self.neighbors_by_node();
        let mut senders = vec![Vec::new(); neighbors.len()];
        for neighbor in &self.neighbors {
            let node = neighbor.link.to;
            senders[ME].push((node, neighbor.link.cost_in));
            let links = self.links_of(neighbor);
            senders[node].extend(links.iter().map(|link| (link.to, link.cost_in)));
            for link in links.iter().filter(|link| neighbors[link.to].is_none()) {
                senders[link.to].push((node, link.cost_out));
            }
        }
        let paths = shortest_paths(senders.len(), ME, |node| senders[node].iter().copied());
        let costs = paths
            .iter()
            .map(|path| path.map_or(UNREACHABLE, |p| p.cost));
        costs.collect()
    }
}
