//! The routing table: prefixes as leaves of the tree (RFC 2328 §11, RFC 5340 §4.8.1).

use std::cell::OnceCell;
use std::net::IpAddr;

use super::attachments::{self, Attachments, global_addresses};
use super::database::Database;
use super::interface::Interfaces;
use super::spf::{self, Vertex, Way};
use super::wire::Family;
use super::wire::lsa;
use super::wire::lsa_body::{Body, Prefix};
use super::{InterfaceType, RouterId};
use crate::{IpNet, NextHop, Route, Table};

/// The routing table, computed only when it is asked for.
#[derive(Debug, Default)]
pub(crate) struct Routes(OnceCell<RoutingTable>);

impl Routes {
    /// Something that the table follows from has changed.
    pub(crate) fn invalidate(&mut self) {
        self.0.take();
    }

    pub(crate) fn table(
        &self,
        me: RouterId,
        attachments: &Attachments,
        interfaces: &Interfaces,
        database: &Database,
    ) -> &RoutingTable {
        self.0
            .get_or_init(|| RoutingTable::compute(me, attachments, interfaces, database))
    }
}

#[derive(Debug, Default)]
pub(crate) struct RoutingTable {
    tree: Table<Vertex, Way>,
    /// Nothing for what the host reaches without OSPF, so that no shorter prefix takes it.
    prefixes: Table<IpNet, Option<Way>>,
    /// The lengths in use, the longest first.
    lengths: Vec<u8>,
}

impl RoutingTable {
    fn compute(
        me: RouterId,
        attachments: &Attachments,
        interfaces: &Interfaces,
        database: &Database,
    ) -> Self {
        let Some(family) = attachments.family() else {
            return Self::default();
        };
        let mut table = Self {
            tree: spf::tree(me, family, interfaces, database, |_| true),
            ..Self::default()
        };
        table.prefixes.reserve(table.tree.len() + 4);
        table.add_advertised(database, family);
        table.add_own(attachments, family);
        table.lengths = table.prefixes.keys().map(IpNet::prefix_len).collect();
        table.lengths.sort_unstable_by(|a, b| b.cmp(a));
        table.lengths.dedup();
        table
    }

    fn add_advertised(&mut self, database: &Database, family: Family) {
        let entries = database.iter();
        for (key, entry) in entries.filter(|(key, _)| key.id.ls_type == lsa::INTRA_AREA_PREFIX) {
            if let Some(Body::IntraAreaPrefix {
                referenced,
                prefixes,
            }) = entry.body()
                && referenced.router == key.id.router
                && let Some(&to_vertex) = Vertex::of(referenced).and_then(|v| self.tree.get(&v))
            {
                for prefix in prefixes.filter(|prefix| prefix.options & Prefix::NO_UNICAST == 0) {
                    let cost = to_vertex.cost + u64::from(prefix.metric);
                    if let Some(net) = prefix.net(family) {
                        self.offer(net, Way { cost, ..to_vertex });
                    }
                }
            }
        }
    }

    fn offer(&mut self, net: IpNet, way: Way) {
        let known = self.prefixes.entry(net).or_default();
        *known = Some(known.map_or(way, |known| known.min(way)));
    }

    /// What is attached to the router itself is never reached through another.
    fn add_own(&mut self, attachments: &Attachments, family: Family) {
        self.prefixes
            .extend(attachments.prefixes().map(|(net, _)| (net, None)));
        for (host, kind) in attachments.hosts() {
            let next_hop = NextHop {
                interface: host.id,
                gateway: family.unspecified(),
            };
            let cost = attachments::metric(host).into();
            for net in global_addresses(host) {
                if kind != Some(InterfaceType::Manet) {
                    let way = kind.map(|_| Way { cost, next_hop });
                    self.prefixes.insert(net.trunc(), way);
                }
                self.prefixes.insert(net.addr().into(), None);
            }
        }
    }

    pub(crate) fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let matches = |&length| {
            let net = IpNet::new(destination, length).ok()?;
            self.prefixes.get(&net.trunc())
        };
        let way = (*self.lengths.iter().find_map(matches)?)?;
        Some(way.next_hop)
    }

    pub(crate) fn routes(&self) -> Vec<Route> {
        let route = |(&destination, way): (&IpNet, &Option<Way>)| {
            way.map(|way| Route {
                destination,
                next_hop: way.next_hop,
                cost: u32::try_from(way.cost).unwrap_or(u32::MAX),
            })
        };
        let mut routes: Vec<_> = self.prefixes.iter().filter_map(route).collect();
        routes.sort_unstable();
        routes
    }

    pub(crate) fn reaches(&self, router: RouterId) -> bool {
        self.tree.contains_key(&Vertex::Router(router))
    }
}
