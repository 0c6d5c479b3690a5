//! The figures that a run reports.

use std::time::Duration;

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

/// The figures that describe one moment.
#[derive(Debug)]
pub(super) struct Census {
    pub(super) neighbors: usize,
    pub(super) adjacencies: usize,
    /// The sum of the times for which the present adjacencies have been Full.
    pub(super) adjacency_ages: Duration,
    pub(super) lsas: usize,
}

impl Counters {
    pub(super) fn list(&self, census: &Census) -> Vec<Counter> {
        let time = self.adjacency_lifetimes + census.adjacency_ages;
        vec![
            ("malformed_packets", self.malformed_packets),
            ("malformed_lsas", self.malformed_lsas),
            ("rejected_packets", self.rejected_packets),
            ("refused_hellos", self.refused_hellos),
            ("refused_lsas", self.refused_lsas),
            ("link_failures", self.link_failures),
            ("neighbors", census.neighbors as u64),
            ("adjacencies", census.adjacencies as u64),
            ("database_exchanges", self.database_exchanges),
            ("adjacencies_formed", self.adjacencies_formed),
            ("adjacencies_lost", self.adjacencies_lost),
            ("adjacency_time_ms", time.as_millis() as u64),
            ("database_lsas", census.lsas as u64),
            ("lsas_originated", self.lsas_originated),
            ("lsas_installed", self.lsas_installed),
            ("lsas_duplicate", self.lsas_duplicate),
            ("lsas_flooded", self.lsas_flooded),
            ("backup_floods", self.backup_floods),
            ("lsas_requested", self.lsas_requested),
            ("lsas_retransmitted", self.lsas_retransmitted),
            ("retransmissions", self.retransmissions),
        ]
    }
}
