//! What a user can see of a running router.

use std::fmt::{self, Display};
use std::net::Ipv4Addr;

use super::Ospf;
use crate::ospf::counters::Census;
use crate::ospf::database::{Database, Entry, Key};
use crate::ospf::wire::lsa_body::{Body, Prefixes, RouterLink, address_of};
use crate::ospf::wire::{Family, lsa};
use crate::ospf::{LsaSummary, NeighborSummary, RouterId};
use crate::{Counter, Time};

impl Ospf {
    /// The Router ID. Unless the user chose one, it is 0.0.0.0 until an interface is up.
    pub fn router_id(&self) -> RouterId {
        self.id
    }

    /// Whether the router is a Synch router (RFC 5449 §5.6).
    pub fn is_synch_router(&self) -> bool {
        self.policies.manet().is_synch_router()
    }

    /// The neighbours, by interface and Router ID.
    pub fn neighbors(&self) -> Vec<NeighborSummary> {
        let mut all = Vec::new();
        for interface in self.interfaces.iter() {
            for neighbor in interface.neighbors.values() {
                let relay = self.policies.manet().relay(interface.link_to(neighbor));
                all.push(NeighborSummary {
                    interface: interface.port.id,
                    router: neighbor.id,
                    address: neighbor.address,
                    state: neighbor.state(),
                    cost: neighbor.cost(),
                    flooding_mpr: relay.flooding && neighbor.is_symmetric(),
                    path_mpr: relay.path && neighbor.is_symmetric(),
                });
            }
        }
        all.sort_unstable_by_key(|neighbor| (neighbor.interface, neighbor.router));
        all
    }

    /// The LSAs with their ages at `now`, by type, advertising router and Link State ID.
    pub fn database(&self, now: Time) -> Vec<LsaSummary> {
        let entries = in_order(&self.database).into_iter();
        let summary = |(&key, entry): (&Key, &Entry)| key.summary(entry.header(now));
        entries.map(summary).collect()
    }

    /// The database as a table, with the contents of each LSA under its header.
    pub fn database_text(&self, now: Time) -> impl Display {
        DatabaseText {
            database: &self.database,
            family: self.attachments.family(),
            now,
        }
    }

    pub(super) fn list_counters(&self, now: Time) -> Vec<Counter> {
        let neighbors = || self.interfaces.neighbors();
        let ages = || neighbors().filter_map(|neighbor| neighbor.time_in_full(now));
        let mut counters = self.counters.list(&Census {
            neighbors: neighbors().filter(|n| n.is_symmetric()).count(),
            adjacencies: ages().count(),
            adjacency_ages: ages().sum(),
            lsas: self.database.len(),
        });
        counters.extend(self.policies.manet().counters());
        if self.config.signatures {
            counters.extend(self.signatures.counters());
        }
        counters
    }
}

fn in_order(database: &Database) -> Vec<(&Key, &Entry)> {
    let mut entries: Vec<_> = database.iter().collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    entries
}

struct DatabaseText<'a> {
    database: &'a Database,
    family: Option<Family>,
    now: Time,
}

impl Display for DatabaseText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{:<18} {:<15} {:<15} {:>4} {:<8} Checksum Scope",
            "Type", "Router", "Link State ID", "Age", "Sequence"
        )?;
        for (key, entry) in in_order(self.database) {
            let header = entry.header(self.now);
            let name = lsa::type_name(key.id.ls_type);
            let name = name.map_or(format!("{:#06x}", key.id.ls_type), str::to_owned);
            let scope = (key.link).map_or("area".to_owned(), |link| format!("interface {link}"));
            writeln!(
                f,
                "{name:<18} {:<15} {:<15} {:>4} {:08x} {:04x}     {scope}",
                key.id.router,
                Ipv4Addr::from_bits(key.id.link_state_id),
                header.age,
                header.sequence,
                header.checksum,
            )?;
            if let Some((body, family)) = entry.body().zip(self.family) {
                write_body(f, body, family)?;
            }
        }
        Ok(())
    }
}

fn write_body(f: &mut fmt::Formatter<'_>, body: Body<'_>, family: Family) -> fmt::Result {
    let nets = |prefixes: Prefixes<'_>| -> Vec<_> {
        let nets = prefixes.filter_map(|prefix| Some((prefix.net(family)?, prefix.metric)));
        nets.collect()
    };
    match body {
        Body::Router { links, .. } => links.iter().try_for_each(|link| {
            let kind = match link.kind {
                RouterLink::TRANSIT => "network of",
                _ => "router",
            };
            writeln!(f, "    {kind} {} cost {}", link.neighbor, link.metric)
        }),
        Body::Network { routers } => {
            (routers.iter()).try_for_each(|router| writeln!(f, "    router {router}"))
        }
        Body::Link { address, prefixes } => {
            writeln!(f, "    address {}", address_of(address, family))?;
            (nets(prefixes).iter()).try_for_each(|(net, _)| writeln!(f, "    prefix {net}"))
        }
        Body::IntraAreaPrefix { prefixes, .. } => (nets(prefixes).iter())
            .try_for_each(|(net, cost)| writeln!(f, "    prefix {net} cost {cost}")),
        Body::Other => Ok(()),
    }
}
