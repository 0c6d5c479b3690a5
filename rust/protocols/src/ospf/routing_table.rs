//! The routing table: prefixes as leaves of the tree (RFC 2328 §11, RFC 5340 §4.8.1).

use std::cell::OnceCell;
use std::net::IpAddr;

use super::attachments::{self, Attachments, global_addresses};
use super::database::Database;
use super::interface::Interfaces;
use super::spf::{self, Extras, Vertex, Way};
use super::wire::Family;
use super::wire::lsa;
use super::wire::lsa_body::{Body, Prefix};
use super::{InterfaceType, RouterId};
use crate::{IpNet, NextHop, Route, Table};

/// The two halves of the routing table, each computed only when it is needed. Links change often
/// and prefixes seldom.
#[derive(Debug, Default)]
pub(crate) struct Routes {
    tree: OnceCell<Table<Vertex, Way>>,
    prefixes: OnceCell<Prefixes>,
}

impl Routes {
    /// A link has changed.
    pub(crate) fn invalidate(&mut self) {
        self.tree.take();
    }

    /// A prefix has changed, and perhaps a link too.
    pub(crate) fn invalidate_all(&mut self) {
        *self = Self::default();
    }
}

/// Where a prefix is.
#[derive(Debug)]
enum Place {
    /// At these vertices, each with the cost from there.
    Advertised(Vec<(Vertex, u16)>),
    /// At this router. Nothing if the host reaches it without OSPF, so that no shorter prefix takes it.
    Own(Option<Way>),
}

#[derive(Debug, Default)]
struct Prefixes {
    places: Table<IpNet, Place>,
    /// The lengths in use, the longest first.
    lengths: Vec<u8>,
}

impl Prefixes {
    fn collect(attachments: &Attachments, database: &Database) -> Self {
        let mut all = Self::default();
        if let Some(family) = attachments.family() {
            all.add_advertised(database, family);
            all.add_own(attachments, family);
        }
        all.lengths = all.places.keys().map(IpNet::prefix_len).collect();
        all.lengths.sort_unstable_by(|a, b| b.cmp(a));
        all.lengths.dedup();
        all
    }

    fn add_advertised(&mut self, database: &Database, family: Family) {
        let entries = database.iter();
        for (key, entry) in entries.filter(|(key, _)| key.id.ls_type == lsa::INTRA_AREA_PREFIX) {
            if let Some(Body::IntraAreaPrefix {
                referenced,
                prefixes,
            }) = entry.body()
                && referenced.router == key.id.router
                && let Some(vertex) = Vertex::of(referenced)
            {
                for prefix in prefixes.filter(|prefix| prefix.options & Prefix::NO_UNICAST == 0) {
                    if let Some(net) = prefix.net(family) {
                        self.offer(net, vertex, prefix.metric);
                    }
                }
            }
        }
    }

    fn offer(&mut self, net: IpNet, vertex: Vertex, metric: u16) {
        let place = self.places.entry(net).or_insert(Place::Advertised(vec![]));
        if let Place::Advertised(vertices) = place {
            vertices.push((vertex, metric));
        }
    }

    /// What is attached to the router itself is never reached through another.
    fn add_own(&mut self, attachments: &Attachments, family: Family) {
        let attached = attachments.prefixes();
        (self.places).extend(attached.map(|(net, _)| (net, Place::Own(None))));
        for (host, kind) in attachments.hosts() {
            let next_hop = NextHop {
                interface: host.id,
                gateway: family.unspecified(),
            };
            let cost = attachments::metric(host).into();
            for net in global_addresses(host) {
                if kind != Some(InterfaceType::Manet) {
                    let way = kind.map(|_| Way { cost, next_hop });
                    self.places.insert(net.trunc(), Place::Own(way));
                }
                self.places.insert(net.addr().into(), Place::Own(None));
            }
        }
    }
}

/// The routes, with all that they follow from.
#[derive(Debug)]
pub(crate) struct RoutingTable<'a> {
    pub(crate) me: RouterId,
    pub(crate) attachments: &'a Attachments,
    pub(crate) interfaces: &'a Interfaces,
    pub(crate) database: &'a Database,
    pub(crate) extras: Extras,
    pub(crate) cache: &'a Routes,
}

impl RoutingTable<'_> {
    pub(crate) fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let Prefixes { places, lengths } = self.prefixes();
        let matches = |&length| {
            let net = IpNet::new(destination, length).ok()?;
            self.way_to_place(places.get(&net.trunc())?)
        };
        Some(lengths.iter().find_map(matches)??.next_hop)
    }

    pub(crate) fn routes(&self) -> Vec<Route> {
        let route = |(&destination, place)| {
            let way = self.way_to_place(place)??;
            Some(Route {
                destination,
                next_hop: way.next_hop,
                cost: u32::try_from(way.cost).unwrap_or(u32::MAX),
            })
        };
        let mut routes: Vec<_> = self.prefixes().places.iter().filter_map(route).collect();
        routes.sort_unstable();
        routes
    }

    /// The tree with other `extras` than the routes have, computed afresh.
    pub(crate) fn tree_over(&self, extras: Extras) -> Table<Vertex, Way> {
        let tree = |family| {
            spf::tree(
                self.me,
                family,
                self.interfaces,
                self.database,
                |_| true,
                extras,
            )
        };
        self.attachments.family().map(tree).unwrap_or_default()
    }

    fn prefixes(&self) -> &Prefixes {
        (self.cache.prefixes).get_or_init(|| Prefixes::collect(self.attachments, self.database))
    }

    fn tree(&self) -> &Table<Vertex, Way> {
        self.cache.tree.get_or_init(|| self.tree_over(self.extras))
    }

    /// Nothing if the prefix cannot be reached, so that a shorter one may serve.
    fn way_to_place(&self, place: &Place) -> Option<Option<Way>> {
        let vertices = match place {
            Place::Own(way) => return Some(*way),
            Place::Advertised(vertices) => vertices.iter(),
        };
        let ways = vertices.filter_map(|&(vertex, metric)| {
            let way = self.way_to(vertex)?;
            let cost = way.cost + u64::from(metric);
            Some(Way { cost, ..way })
        });
        ways.min().map(Some)
    }

    fn way_to(&self, vertex: Vertex) -> Option<Way> {
        let near = match vertex {
            Vertex::Router(id) if id == self.me => return None,
            Vertex::Router(id) if self.extras.hellos => spf::nearby(id, self.interfaces),
            _ => None,
        };
        near.or_else(|| self.tree().get(&vertex).copied())
    }
}
