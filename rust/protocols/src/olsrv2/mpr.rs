//! Choosing flooding MPRs and routing MPRs (RFC 7181 §18, RFC 7187).

use std::cell::OnceCell;
use std::hash::Hash;
use std::net::IpAddr;

use rustmanet_graph::{self as graph, CostView, PathMprRule};

use super::local::Local;
use super::metric::Metric;
use super::nhdp::{Link, Neighbor, Neighborhood};
use super::rules::Rules;
use super::topology::Topology;
use super::{WILL_ALWAYS, WILL_NEVER};
use crate::InterfaceId;
use crate::mpr_choice::{MprCandidate, MprChoice};
use crate::rfc5444::Address;

/// The originator addresses of a node's MPRs, in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct MprSets {
    pub flooding: Vec<Address>,
    pub routing: Vec<Address>,
}

#[derive(Debug, Default)]
pub(super) struct Mprs {
    /// The choice without a user's rules, which depends on the neighbourhood alone.
    cache: OnceCell<MprSets>,
    /// Those that the last Hello named.
    pub announced: MprSets,
}

impl Mprs {
    pub fn mark_stale(&mut self) {
        self.cache.take();
    }

    pub fn choose(
        &self,
        local: &Local,
        neighborhood: &Neighborhood,
        topology: &Topology,
        rules: Option<&dyn Rules>,
    ) -> MprSets {
        let Some(me) = local.originator() else {
            return MprSets::default();
        };
        let choose = || {
            let view = |role| View {
                me,
                neighborhood,
                role,
            };
            let decide = |role| match rules {
                Some(rules) => view(role).ask(rules, &self.announced, topology),
                None => view(role).built_in(),
            };
            let links = neighborhood.neighbors().iter().flat_map(|it| &it.links);
            links.for_each(|link| link.two_hop.warm());
            let roles = local.manet_interfaces().map(|it| Role::Flooding(it.id));
            let flooding = sorted(roles.flat_map(decide));
            let is_alike = rules.is_none()
                && local.manet_interfaces().count() == 1
                && view(Role::Routing).is_uniform();
            let routing = match is_alike {
                true => flooding.clone(),
                false => sorted(decide(Role::Routing)),
            };
            MprSets { flooding, routing }
        };
        match rules {
            Some(_) => choose(),
            None => self.cache.get_or_init(choose).clone(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Flooding(InterfaceId),
    Routing,
}

/// A Neighbor Graph (§18.2).
#[derive(Clone, Copy)]
struct View<'a> {
    me: Address,
    neighborhood: &'a Neighborhood,
    role: Role,
}

impl<'a> View<'a> {
    fn links(self, neighbor: &'a Neighbor) -> impl Iterator<Item = &'a Link> {
        neighbor
            .symmetric_links()
            .filter(move |link| match self.role {
                Role::Flooding(interface) => link.hop.interface == interface,
                Role::Routing => true,
            })
    }

    /// The reachable neighbours.
    fn neighbors(self) -> impl Iterator<Item = (Address, &'a Neighbor)> {
        (self.neighborhood.symmetric()).filter(move |it| self.links(it.1).next().is_some())
    }

    fn willingness(self, neighbor: &Neighbor) -> u8 {
        match self.role {
            Role::Flooding(_) => neighbor.flooding_willingness,
            Role::Routing => neighbor.routing_willingness,
        }
    }

    /// N2(x), with d2(x, y).
    fn beyond(self, neighbor: &'a Neighbor) -> impl Iterator<Item = (Address, Metric)> {
        let is_willing = self.willingness(neighbor) != WILL_NEVER;
        let links = self.links(neighbor).filter(move |_| is_willing);
        (links.flat_map(|link| link.two_hop.pairs())).filter_map(move |(address, metrics)| {
            // §18.5 selects tuples by N2_in_metric, but then takes N2_out_metric for d2. A routing
            // MPR announces its link to this node, so only the metric towards this node keeps the
            // cheapest routes.
            let metric = match self.role {
                Role::Flooding(_) => metrics.outgoing,
                Role::Routing => metrics.incoming,
            };
            Some((address, metric?))
        })
    }

    /// Whether all links cost the same, and each neighbour is as willing to flood as to route. On
    /// one interface the flooding MPRs are then routing MPRs too.
    fn is_uniform(self) -> bool {
        let mut first = None;
        self.neighbors().all(|(_, neighbor)| {
            neighbor.flooding_willingness == neighbor.routing_willingness
                && neighbor.symmetric_links().all(|link| {
                    let usual = Some(*first.get_or_insert(link.metric_in));
                    let mut beyond = link.two_hop.pairs().map(|it| it.1);
                    Some(link.metric_in) == usual
                        && beyond.all(|it| it.incoming == usual && it.outgoing.is_some())
                })
        })
    }

    fn built_in(self) -> Vec<Address> {
        match self.role {
            Role::Flooding(_) => self.graph(|address| address).mprs(1),
            Role::Routing => self.path_mprs(),
        }
    }

    /// The graph without metrics: choice B of §18.4.
    fn graph<Id: Copy + Ord + Hash>(self, id: impl Fn(Address) -> Id) -> graph::Neighborhood<Id> {
        let mut view = graph::Neighborhood::new(id(self.me));
        for (name, neighbor) in self.neighbors() {
            // The algorithm knows "always" by OLSR's number, and only compares the others.
            let willingness = match self.willingness(neighbor) {
                WILL_NEVER => graph::WILL_NEVER,
                WILL_ALWAYS => graph::WILL_ALWAYS,
                other => graph::WILL_ALWAYS + other,
            };
            view.add_neighbor(
                id(name),
                willingness,
                self.beyond(neighbor).map(|it| id(it.0)),
            );
            aliases(neighbor).for_each(|alias| view.exclude(id(alias)));
        }
        view
    }

    /// Path MPRs have the properties of §18.3, less the relays that RFC 7187 §4 lets a node drop.
    fn path_mprs(self) -> Vec<Address> {
        let link = |(to, metric): (_, Metric)| graph::Link::two_way(to, metric.value().into());
        let (mut view, mut willing) = (CostView::new(self.me), Vec::new());
        for (name, neighbor) in self.neighbors() {
            let metric = neighbor.metrics().incoming.unwrap_or(Metric::MAX);
            view.add_neighbor(link((name, metric)), self.beyond(neighbor).map(link));
            aliases(neighbor).for_each(|alias| view.add_neighbor(link((alias, metric)), []));
            willing.push((name, neighbor.routing_willingness));
        }
        willing.sort_unstable();
        // The algorithm has six steps of willingness.
        let step = |name| match willing.binary_search_by_key(&name, |it| it.0) {
            Ok(place) => 1 + willing[place].1 * 6 / WILL_ALWAYS,
            Err(_) => 1,
        };
        let mut mprs = view.willing_path_mprs(PathMprRule::Corrected, step);
        mprs.extend(
            willing
                .iter()
                .filter(|it| it.1 == WILL_ALWAYS)
                .map(|it| it.0),
        );
        mprs
    }

    fn ask(self, rules: &dyn Rules, announced: &MprSets, topology: &Topology) -> Vec<Address> {
        let ip = |address: Address| address.ip().unwrap_or(IpAddr::from([0; 4]));
        let near = sorted(
            self.neighbors()
                .flat_map(|it| it.1.addresses.iter().copied()),
        );
        let candidates = self.neighbors().map(|(name, neighbor)| {
            let (mprs, is_selector) = match self.role {
                Role::Flooding(_) => (
                    &announced.flooding,
                    self.links(neighbor).any(|it| it.is_selector),
                ),
                Role::Routing => (&announced.routing, neighbor.is_selector),
            };
            let beyond = self.beyond(neighbor).map(|it| it.0);
            MprCandidate {
                address: ip(name),
                willingness: self.willingness(neighbor),
                is_mpr: mprs.binary_search(&name).is_ok(),
                is_selector,
                advertised: topology
                    .get(name)
                    .map_or(0, |it| it.routers.iter().len() as u32),
                reaches: sorted(beyond.filter(|it| near.binary_search(it).is_err()).map(ip)),
            }
        });
        let mut candidates = Vec::from_iter(candidates);
        candidates.sort_by_key(|it| it.address);
        let choice = MprChoice {
            address: ip(self.me),
            neighbors: &candidates,
            graph: &self.graph(ip),
            coverage: 1,
            built_in: &|| sorted(self.built_in().into_iter().map(ip)),
        };
        let mprs = match self.role {
            Role::Flooding(_) => rules.flooding_mprs(&choice),
            Role::Routing => rules.routing_mprs(&choice),
        };
        let is_willing = |&it: &_| {
            choice
                .neighbor(it)
                .is_some_and(|it| it.willingness != WILL_NEVER)
        };
        mprs.into_iter()
            .filter(is_willing)
            .map(Address::from)
            .collect()
    }
}

/// A neighbour's addresses but for its originator address. They are one hop away too.
fn aliases(neighbor: &Neighbor) -> impl Iterator<Item = Address> {
    (neighbor.addresses.iter().copied()).filter(|&it| Some(it) != neighbor.originator)
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
