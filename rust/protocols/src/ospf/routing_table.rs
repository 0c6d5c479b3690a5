//! The routing table: prefixes as leaves of the tree (RFC 2328 §11, RFC 5340 §4.8.1).

use std::net::IpAddr;

use super::InterfaceType;
use super::RouterId;
use super::interface::type_of;
use super::origination::global_addresses;
use super::spf::{self, Vertex, Way};
use super::variant::View;
use super::wire::Family;
use super::wire::lsa;
use super::wire::lsa_body::{Body, Prefix};
use crate::{IpNet, NextHop, Route, Table};

#[derive(Debug, Default)]
pub(super) struct RoutingTable {
    tree: Table<Vertex, Way>,
    /// Nothing for what the host reaches without OSPF, so that no shorter prefix takes it.
    prefixes: Table<IpNet, Option<Way>>,
    /// The lengths in use, the longest first.
    lengths: Vec<u8>,
}

impl RoutingTable {
    pub(super) fn compute(view: &View<'_>) -> Self {
        let Some(family) = view.family else {
            return Self::default();
        };
        let mut table = Self {
            tree: spf::tree(view, family, |_| true),
            ..Self::default()
        };
        table.prefixes.reserve(table.tree.len() + 4);
        table.add_advertised(view, family);
        table.add_own(view, family);
        table.lengths = table.prefixes.keys().map(IpNet::prefix_len).collect();
        table.lengths.sort_unstable_by(|a, b| b.cmp(a));
        table.lengths.dedup();
        table
    }

    fn add_advertised(&mut self, view: &View<'_>, family: Family) {
        let entries = view.database.iter();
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
    fn add_own(&mut self, view: &View<'_>, family: Family) {
        self.prefixes
            .extend(view.attached.keys().map(|&net| (net, None)));
        for host in view.host_interfaces.values() {
            let kind = type_of(host, view.chosen_types.get(&host.id).copied());
            let next_hop = NextHop {
                interface: host.id,
                gateway: family.unspecified(),
            };
            let cost = host.metric.max(1).into();
            for net in global_addresses(host) {
                if kind != Some(InterfaceType::Manet) {
                    let way = kind.map(|_| Way { cost, next_hop });
                    self.prefixes.insert(net.trunc(), way);
                }
                self.prefixes.insert(net.addr().into(), None);
            }
        }
    }

    pub(super) fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let matches = |&length| {
            let net = IpNet::new(destination, length).ok()?;
            self.prefixes.get(&net.trunc())
        };
        let way = (*self.lengths.iter().find_map(matches)?)?;
        Some(way.next_hop)
    }

    pub(super) fn routes(&self) -> Vec<Route> {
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

    pub(super) fn reaches(&self, router: RouterId) -> bool {
        self.tree.contains_key(&Vertex::Router(router))
    }
}
