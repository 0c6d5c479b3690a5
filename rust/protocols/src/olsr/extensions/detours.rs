//! The routes that local repair adds to those of the RFC.

use std::net::Ipv4Addr;
use std::time::Duration;

use crate::olsr::config::Config;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::routing::{Hosts, MoreRoutes, Relay, Way};
use crate::olsr::topology::{TopologyRecord, TopologySet};

pub(super) struct Detours<'a> {
    interfaces: &'a Interfaces,
    topology: &'a TopologySet,
    /// The TC interval, if routes may be taken that could loop.
    last_resort: Option<Duration>,
}

impl MoreRoutes for Detours<'_> {
    /// A neighbour whose TC still lists a node that its Hello does not has a detour of two hops
    /// there, or it would have withdrawn the link.
    fn add_at_three_hops(&self, hosts: &mut Hosts, relays: &[Relay]) {
        for &(main, _) in relays {
            let way = hosts.way_to(main).map(|way| Way { cost: 3, ..way });
            if let (Some(way), Some(record)) = (way, self.topology.get(main)) {
                for address in record.neighbors.iter() {
                    hosts.add(address, Some(way));
                }
            }
        }
    }

    fn add_at_last(&self, hosts: &mut Hosts) {
        self.add_safe_reversed_links(hosts);
        if let Some(tc_interval) = self.last_resort {
            self.add_all_reversed_links(hosts, tc_interval);
        }
    }
}

impl<'a> Detours<'a> {
    pub fn new(interfaces: &'a Interfaces, topology: &'a TopologySet, config: &Config) -> Self {
        Self {
            interfaces,
            topology,
            last_resort: config.avoids_loops().then_some(config.tc_interval),
        }
    }

    /// A TC's originator to which no advertised link leads, as when one TC was lost, is reached
    /// against the direction of its own links. Their other end must be known to relay, and have
    /// said nothing since: no later TC, and no Hello.
    fn add_safe_reversed_links(&self, hosts: &mut Hosts) {
        self.add_reversed_links(hosts, |record, end| {
            self.topology.get(end).is_some_and(|theirs| {
                theirs.stamp.received < record.stamp.received
                    && !theirs.neighbors.is_empty()
                    && !record.neighbors.iter().any(|it| self.interfaces.is_own(it))
            })
        });
    }

    /// As a last resort, any link of a TC that is not overdue serves. If its originator has left,
    /// the ends of its links send packets to each other, so this needs loops to be avoided.
    fn add_all_reversed_links(&self, hosts: &mut Hosts, tc_interval: Duration) {
        // The latest TC stands in for the clock, so that only an input changes the table.
        let records = self.topology.records().values();
        let latest = records.map(|record| record.stamp.received).max();
        let is_recent =
            |record: &TopologyRecord, _| Some(record.stamp.received + tc_interval) > latest;
        while self.add_reversed_links(hosts, is_recent) {}
    }

    /// Tells whether it has added any. `serves` judges a TC's link by its other end.
    fn add_reversed_links(
        &self,
        hosts: &mut Hosts,
        serves: impl Fn(&TopologyRecord, Ipv4Addr) -> bool,
    ) -> bool {
        let (records, next) = (self.topology.records(), hosts.len());
        let unreached = records.iter().filter(|it| !hosts.contains(*it.0));
        let mut found = Vec::new();
        for (&originator, record) in unreached {
            // A neighbour's Hello would have listed the originator.
            let way_through =
                |end| (hosts.way_to(end)).filter(|way| way.cost > 1 && serves(record, end));
            let ways = record.neighbors.iter().filter_map(way_through);
            found.extend(ways.min_by_key(|way| way.cost).map(|way| (originator, way)));
        }
        found.sort_unstable_by_key(|&(originator, way)| (way.cost, originator));
        for (originator, way) in found {
            hosts.add(originator, way.one_further());
        }
        hosts.add_topology(self.topology, next..usize::MAX);
        hosts.len() > next
    }
}
