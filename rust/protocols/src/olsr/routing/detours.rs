//! The routes that olsr-plus adds to those of the RFC, and those that it replaces.

use std::net::Ipv4Addr;

use super::{Relay, RoutingTable, Way};
use crate::olsr::Olsr;
use crate::olsr::topology::TopologyRecord;

impl RoutingTable {
    /// A neighbour whose TC still lists a node that its Hello does not has a detour of two hops
    /// there, or it would have withdrawn the link.
    pub(super) fn add_detours(&mut self, olsr: &Olsr, relays: &[Relay]) {
        for (main, _) in relays {
            let way = self.way_to(*main).map(|way| Way { hops: 3, ..way });
            if let (Some(way), Some(record)) = (way, olsr.topology.records().get(main)) {
                for address in record.neighbors.iter() {
                    self.add_host(address, Some(way));
                }
            }
        }
    }

    /// A TC's originator to which no advertised link leads, as when one TC was lost, is reached
    /// against the direction of its own links. Their other end must be known to relay, and have
    /// said nothing since: no later TC, and no Hello.
    pub(super) fn add_safe_reversed_links(&mut self, olsr: &Olsr) {
        self.add_reversed_links(olsr, |record, end| {
            olsr.topology.records().get(&end).is_some_and(|theirs| {
                theirs.stamp.received < record.stamp.received
                    && !theirs.neighbors.entries().is_empty()
                    && !record.neighbors.iter().any(|it| olsr.interfaces.is_own(it))
            })
        });
    }

    /// As a last resort, any link of a TC that is not overdue serves. If its originator has left,
    /// the ends of its links send packets to each other, so this needs loops to be avoided.
    pub(super) fn add_all_reversed_links(&mut self, olsr: &Olsr) {
        // The latest TC stands in for the clock, so that only an input changes the table.
        let records = olsr.topology.records().values();
        let latest = records.map(|record| record.stamp.received).max();
        let is_recent = |record: &TopologyRecord, _| {
            Some(record.stamp.received + olsr.config.tc_interval) > latest
        };
        while self.add_reversed_links(olsr, is_recent) {}
    }

    /// Tells whether it has added any. `serves` judges a TC's link by its other end.
    fn add_reversed_links(
        &mut self,
        olsr: &Olsr,
        serves: impl Fn(&TopologyRecord, Ipv4Addr) -> bool,
    ) -> bool {
        let (records, next) = (olsr.topology.records(), self.hosts.len());
        let unreached = records.iter().filter(|it| !self.hosts.contains_key(it.0));
        let mut found = Vec::new();
        for (&originator, record) in unreached {
            // A neighbour's Hello would have listed the originator.
            let way_through =
                |end| (self.way_to(end)).filter(|way| way.hops > 1 && serves(record, end));
            let ways = record.neighbors.iter().filter_map(way_through);
            found.extend(ways.min_by_key(|way| way.hops).map(|way| (originator, way)));
        }
        found.sort_unstable_by_key(|&(originator, way)| (way.hops, originator));
        for (originator, way) in found {
            self.add_host(originator, way.one_further());
        }
        self.add_topology(olsr, next..usize::MAX);
        self.hosts.len() > next
    }

    /// Gives each destination whose packets have looped a route over other neighbours, or none.
    pub(super) fn avoid_loops(&mut self, olsr: &Olsr) {
        let mut looping: Vec<_> = olsr.avoided.iter().map(|((to, _), ())| to).collect();
        looping.sort_unstable();
        looping.dedup();
        for destination in looping {
            let avoided: Vec<_> = olsr.avoided.relays_of(destination).collect();
            let way = Self::without(olsr, &avoided).best_match(destination);
            self.hosts.insert(destination, way);
        }
    }
}
