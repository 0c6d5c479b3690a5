//! Populating the MPR set (RFC 3626 §8.3, §16). The heuristics are in `rustmanet_graph`.

use std::net::Ipv4Addr;
use std::panic::AssertUnwindSafe;

use rustmanet_graph::{Neighborhood, WILL_NEVER};

use super::rules::{MprCandidate, MprChoice, Rules};
use super::{MprSelection, Olsr};
use crate::InterfaceId;

#[derive(Debug, Default)]
pub(super) struct Mprs {
    /// The set in the last Hello, in order.
    announced: Vec<Ipv4Addr>,
    stale: bool,
    imposed: Option<Vec<Ipv4Addr>>,
    rules: Option<AssertUnwindSafe<Box<dyn Rules>>>,
}

impl Mprs {
    pub fn is_announced(&self, main: Ipv4Addr) -> bool {
        self.announced.binary_search(&main).is_ok()
    }

    pub fn mark_stale(&mut self) {
        self.stale = true;
    }

    pub fn impose(&mut self, mprs: Option<Vec<Ipv4Addr>>) {
        (self.imposed, self.stale) = (mprs, true);
    }
}

impl Olsr {
    /// Has the node follow `rules` from now on, in place of any earlier ones.
    pub fn set_rules(&mut self, rules: impl Rules + 'static) {
        self.mprs.rules = Some(AssertUnwindSafe(Box::new(rules)));
    }

    /// Fixes the set that the Hellos about to leave will carry.
    pub(super) fn announce_mprs(&mut self) {
        let mprs = self.current_mprs();
        if mprs != self.mprs.announced {
            tracing::debug!(?mprs, "MPR set changed");
            self.changes.advertised |= self.config.tc_redundancy == 1;
        }
        (self.mprs.announced, self.mprs.stale) = (mprs, false);
    }

    pub(super) fn current_mprs(&self) -> Vec<Ipv4Addr> {
        // The cooperative choice follows TCs too, and those arrive between any two Hellos.
        if !self.mprs.stale
            && self.mprs.rules.is_none()
            && self.config.mpr_selection == MprSelection::Rfc
        {
            return self.mprs.announced.clone();
        }
        let mut mprs: Vec<_> = match &self.mprs.imposed {
            Some(imposed) => {
                let record = |main| self.neighborhood.symmetric(main);
                let can_relay = |&main: &Ipv4Addr| record(main).is_some_and(|it| it.can_relay());
                imposed.iter().copied().filter(can_relay).collect()
            }
            None => {
                let interfaces = self.interfaces.active();
                interfaces.flat_map(|up| self.select(up.id)).collect()
            }
        };
        mprs.sort_unstable();
        mprs.dedup();
        mprs
    }

    /// The MPR set of one interface.
    fn select(&self, interface: InterfaceId) -> Vec<Ipv4Addr> {
        let Some(me) = self.interfaces.main() else {
            return Vec::new();
        };
        let (view, coverage) = (self.view_from(me, interface), self.config.mpr_coverage);
        let built_in = || match self.config.mpr_selection {
            MprSelection::Rfc => view.mprs(coverage),
            MprSelection::Cooperative => {
                view.cooperative_mprs(coverage, |neighbor| self.selector_count(neighbor))
            }
        };
        let Some(rules) = &self.mprs.rules else {
            return built_in();
        };
        let links = self.neighborhood.links().iter();
        let links = links.filter(|(id, link)| id.interface == interface && link.is_symmetric());
        let here: Vec<_> = links.map(|(_, link)| link.neighbor).collect();
        let is_far = |&it: &Ipv4Addr| it != me && self.neighborhood.symmetric(it).is_none();
        let neighbors = self.neighborhood.neighbors().iter();
        let neighbors =
            neighbors
                .filter(|(main, _)| here.contains(main))
                .map(|(&address, record)| MprCandidate {
                    address,
                    willingness: record.willingness,
                    is_mpr: self.mprs.is_announced(address),
                    is_selector: record.is_selector(),
                    advertised: self.selector_count(address),
                    reaches: record.two_hop.iter().filter(is_far).collect(),
                });
        let choice = MprChoice {
            address: me,
            neighbors: &Vec::from_iter(neighbors),
            graph: &view,
            coverage,
            built_in: &built_in,
        };
        let mut mprs = rules.mprs(&choice);
        mprs.retain(|&it| {
            choice
                .neighbor(it)
                .is_some_and(|it| it.willingness != WILL_NEVER)
        });
        mprs
    }

    fn view_from(&self, me: Ipv4Addr, interface: InterfaceId) -> Neighborhood<Ipv4Addr> {
        let links = self.neighborhood.links().iter();
        let links = links.filter(|(id, link)| id.interface == interface && link.is_symmetric());
        let mut on_interface: Vec<_> = links.map(|(_, link)| link.neighbor).collect();
        on_interface.sort_unstable();
        let mut view = Neighborhood::new(me);
        let neighbors = self.neighborhood.neighbors();
        neighbors.values().for_each(|record| record.two_hop.warm());
        for (&main, record) in neighbors.iter() {
            if on_interface.binary_search(&main).is_ok() {
                view.add_neighbor(main, record.willingness, record.two_hop.iter());
            } else if record.symmetric {
                view.exclude(main);
            }
        }
        view
    }

    /// How many nodes have chosen `neighbor`, by its latest TC.
    fn selector_count(&self, neighbor: Ipv4Addr) -> u32 {
        let record = self.topology.records().get(&neighbor);
        record.map_or(0, |record| record.neighbors.iter().len() as u32)
    }
}
