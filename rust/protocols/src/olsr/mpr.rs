//! The MPR set (RFC 3626 §4.3.3, §8.3, §16). The heuristics are in `rustmanet_graph`.

use std::net::Ipv4Addr;
use std::panic::AssertUnwindSafe;

use rustmanet_graph::{CostView, Link, Neighborhood as Graph, PathMprRule, WILL_NEVER};

use super::config::{Config, MprSelection};
use super::interfaces::Interfaces;
use super::neighborhood::Neighborhood;
use super::neighbors::NeighborSet;
use super::rules::{MprCandidate, MprChoice, Rules};
use super::topology::TopologySet;
use super::wire::Rating;
use crate::InterfaceId;

#[derive(Debug, Default)]
pub(super) struct MprSet {
    /// The set in the last Hello, in order.
    announced: Vec<Ipv4Addr>,
    stale: bool,
    imposed: Option<Vec<Ipv4Addr>>,
    /// They change no state, so a panic in them leaves none half changed.
    rules: Option<AssertUnwindSafe<Box<dyn Rules>>>,
}

impl MprSet {
    pub fn is_announced(&self, main: Ipv4Addr) -> bool {
        self.announced.binary_search(&main).is_ok()
    }

    pub fn mark_stale(&mut self) {
        self.stale = true;
    }

    pub fn impose(&mut self, mprs: Option<Vec<Ipv4Addr>>) {
        (self.imposed, self.stale) = (mprs, true);
    }

    pub fn set_rules(&mut self, rules: Box<dyn Rules>) {
        self.rules = Some(AssertUnwindSafe(rules));
    }

    /// Fixes the set that the Hellos about to leave will carry, and tells whether it has changed.
    pub fn announce(&mut self, mprs: Vec<Ipv4Addr>) -> bool {
        let has_changed = mprs != self.announced;
        if has_changed {
            tracing::debug!(?mprs, "MPR set changed");
        }
        (self.announced, self.stale) = (mprs, false);
        has_changed
    }

    /// The set that a Hello should announce now, in order: the union of those of the interfaces.
    pub fn choose(
        &self,
        interfaces: &Interfaces,
        neighborhood: &Neighborhood,
        topology: &TopologySet,
        config: &Config,
    ) -> Vec<Ipv4Addr> {
        // Any other rule than the RFC's may follow TCs too, and those arrive between any two Hellos.
        if !self.stale && self.rules.is_none() && config.mpr_selection == MprSelection::Rfc {
            return self.announced.clone();
        }
        let mut mprs: Vec<_> = match (&self.imposed, interfaces.main()) {
            (Some(imposed), _) => {
                let record = |main| neighborhood.neighbors().get(main);
                let can_relay = |&main: &Ipv4Addr| record(main).is_some_and(|it| it.can_relay());
                imposed.iter().copied().filter(can_relay).collect()
            }
            (None, Some(me)) => {
                let views = (interfaces.active()).map(|up| View::new(me, up.id, neighborhood));
                (views.flat_map(|view| self.select(&view, topology, config))).collect()
            }
            (None, None) => Vec::new(),
        };
        mprs.sort_unstable();
        mprs.dedup();
        mprs
    }

    /// RFC 3626 §8.3.1, §16.2: the MPR set of one interface.
    fn select(&self, view: &View, topology: &TopologySet, config: &Config) -> Vec<Ipv4Addr> {
        let (graph, coverage) = (view.graph(), config.mpr_coverage);
        let built_in = || match config.mpr_selection {
            _ if config.has_costs() => Self::select_by_cost(view, &graph, topology, config),
            MprSelection::Rfc => graph.mprs(coverage),
            MprSelection::Cooperative => {
                graph.cooperative_mprs(coverage, |neighbor| topology.advertised_by(neighbor))
            }
        };
        let Some(rules) = &self.rules else {
            return built_in();
        };
        let choice = MprChoice {
            address: view.me,
            neighbors: &view.candidates(|main| self.is_announced(main), topology),
            graph: &graph,
            coverage,
            built_in: &built_in,
        };
        let is_willing = |neighbor: &MprCandidate| neighbor.willingness != WILL_NEVER;
        let mut mprs = rules.mprs(&choice);
        mprs.retain(|&main| choice.neighbor(main).is_some_and(is_willing));
        mprs
    }

    /// Not in the RFC: Path MPRs, whose TCs keep a cheapest way to this node from anywhere (INRIA
    /// RR-7329 §5.1), and as few others as floods need to reach all 2-hop neighbours.
    fn select_by_cost(
        view: &View,
        graph: &Graph<Ipv4Addr>,
        topology: &TopologySet,
        config: &Config,
    ) -> Vec<Ipv4Addr> {
        let rank = |main| match config.mpr_selection {
            MprSelection::Rfc => 0,
            MprSelection::Cooperative => topology.advertised_by(main),
        };
        let willingness = |main| view.neighbors.get(main).map_or(0, |it| it.willingness);
        let mut mprs =
            (view.costs()).preferred_path_mprs(PathMprRule::Corrected, willingness, rank);
        let rank = |main| match mprs.binary_search(&main) {
            Ok(_) => u32::MAX,
            Err(_) => rank(main),
        };
        let others = graph.cooperative_mprs(config.mpr_coverage, rank);
        mprs.extend(others);
        mprs.sort_unstable();
        mprs.dedup();
        mprs.retain(|&main| view.has(main));
        mprs
    }
}

/// The neighbourhood, seen from one interface.
struct View<'a> {
    me: Ipv4Addr,
    neighbors: &'a NeighborSet,
    /// The neighbours to which the interface has a symmetric link, in order: the RFC's N.
    on_interface: Vec<Ipv4Addr>,
}

impl<'a> View<'a> {
    fn new(me: Ipv4Addr, interface: InterfaceId, neighborhood: &'a Neighborhood) -> Self {
        let links = neighborhood.links().symmetric();
        let links = links.filter(|(id, _)| id.interface == interface);
        let mut on_interface: Vec<_> = links.map(|(_, main)| main).collect();
        on_interface.sort_unstable();
        Self {
            me,
            neighbors: neighborhood.neighbors(),
            on_interface,
        }
    }

    fn has(&self, main: Ipv4Addr) -> bool {
        self.on_interface.binary_search(&main).is_ok()
    }

    fn graph(&self) -> Graph<Ipv4Addr> {
        let mut graph = Graph::new(self.me);
        (self.neighbors.iter()).for_each(|(_, record)| record.two_hop.warm());
        for (main, record) in self.neighbors.iter() {
            if self.has(main) {
                graph.add_neighbor(main, record.willingness, record.two_hop.iter());
            } else if record.symmetric {
                graph.exclude(main);
            }
        }
        graph
    }

    /// The neighbours of all interfaces. One that never relays shows no links.
    fn costs(&self) -> CostView<Ipv4Addr> {
        let link = |(to, rating): (_, Rating)| Some(Link::two_way(to, rating.cost()?.into()));
        let mut costs = CostView::new(self.me);
        for (main, record) in self.neighbors.iter().filter(|(_, it)| it.symmetric) {
            if let Some(direct) = link((main, record.rating)) {
                let beyond = record.two_hop.pairs().filter(|_| record.can_relay());
                costs.add_neighbor(direct, beyond.filter_map(link));
            }
        }
        costs
    }

    fn candidates(
        &self,
        is_mpr: impl Fn(Ipv4Addr) -> bool,
        topology: &TopologySet,
    ) -> Vec<MprCandidate> {
        let is_strict = |&node: &Ipv4Addr| node != self.me && !self.neighbors.is_symmetric(node);
        let neighbors = self.neighbors.iter().filter(|&(main, _)| self.has(main));
        let candidates = neighbors.map(|(address, record)| MprCandidate {
            address,
            willingness: record.willingness,
            is_mpr: is_mpr(address),
            is_selector: record.is_selector(),
            advertised: topology.advertised_by(address),
            reaches: record.two_hop.iter().filter(is_strict).collect(),
        });
        candidates.collect()
    }
}
