//! The figures that a run reports.

use std::time::Duration;

use super::{NeighborState, Ospf};
use crate::Counter;

/// Totals since the start. docs/ospf.md says what each counts.
#[derive(Debug, Default)]
pub(super) struct Counters {
    pub(super) malformed_packets: u64,
    pub(super) malformed_lsas: u64,
    pub(super) rejected_packets: u64,
    pub(super) refused_hellos: u64,
    pub(super) refused_lsas: u64,
    pub(super) link_failures: u64,
    pub(super) database_exchanges: u64,
    pub(super) adjacencies_formed: u64,
    pub(super) adjacencies_lost: u64,
    /// The lifetimes of the lost adjacencies.
    pub(super) adjacency_lifetimes: Duration,
    pub(super) lsas_originated: u64,
    pub(super) lsas_installed: u64,
    pub(super) lsas_duplicate: u64,
    pub(super) lsas_flooded: u64,
    pub(super) backup_floods: u64,
    pub(super) lsas_requested: u64,
    pub(super) lsas_retransmitted: u64,
    pub(super) retransmissions: u64,
}

impl Ospf {
    pub(super) fn list_counters(&self) -> Vec<Counter> {
        let totals = &self.counters;
        let neighbors = || self.interfaces.iter().flat_map(|i| i.neighbors.values());
        let at_least = |state| neighbors().filter(|n| n.state >= state).count() as u64;
        let full = neighbors().filter(|neighbor| neighbor.state == NeighborState::Full);
        let ages = full.flat_map(|n| n.adjacency.iter().map(|a| self.now - a.full_since));
        let time = totals.adjacency_lifetimes + ages.sum();
        let mut counters = vec![
            ("malformed_packets", totals.malformed_packets),
            ("malformed_lsas", totals.malformed_lsas),
            ("rejected_packets", totals.rejected_packets),
            ("refused_hellos", totals.refused_hellos),
            ("refused_lsas", totals.refused_lsas),
            ("link_failures", totals.link_failures),
            ("neighbors", at_least(NeighborState::TwoWay)),
            ("adjacencies", at_least(NeighborState::Full)),
            ("database_exchanges", totals.database_exchanges),
            ("adjacencies_formed", totals.adjacencies_formed),
            ("adjacencies_lost", totals.adjacencies_lost),
            ("adjacency_time_ms", time.as_millis() as u64),
            ("database_lsas", self.database.len() as u64),
            ("lsas_originated", totals.lsas_originated),
            ("lsas_installed", totals.lsas_installed),
            ("lsas_duplicate", totals.lsas_duplicate),
            ("lsas_flooded", totals.lsas_flooded),
            ("backup_floods", totals.backup_floods),
            ("lsas_requested", totals.lsas_requested),
            ("lsas_retransmitted", totals.lsas_retransmitted),
            ("retransmissions", totals.retransmissions),
        ];
        counters.extend(self.manet.counters());
        counters
    }
}
