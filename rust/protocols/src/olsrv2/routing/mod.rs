//! The Routing Set (RFC 7181 §19.2).

mod graph;
mod nearby;
mod way;

use std::cmp::Reverse;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

pub(super) use self::nearby::Floor;
use super::local::Local;
use super::nhdp::Neighborhood;
use super::topology::Topology;
use super::wire::is_routable;
use crate::rfc5444::Address;
use crate::{NextHop, Route, Table, Time};

/// What routes are calculated from.
pub(super) struct Sources<'a> {
    pub local: &'a Local,
    pub neighborhood: &'a Neighborhood,
    pub topology: &'a Topology,
    pub prefers_hellos: bool,
    /// When the last packet came. It tells whose Hellos are overdue, without a timer for each.
    pub clock: Time,
}

/// A next hop and a cost. A destination of the node's own has none, and ends a longest match.
type Entry = Option<(NextHop, u32)>;

#[derive(Debug)]
pub(super) struct RoutingSet {
    entries: Table<Address, Entry>,
    /// The destinations that are not single addresses, with the longest prefix first.
    ranges: Vec<Address>,
    /// When the next neighbour's Hello is due. After that, ties may be broken otherwise.
    pub holds_until: Time,
}

impl RoutingSet {
    pub fn new(from: &Sources) -> Self {
        let found = graph::search(from);
        let mut entries = Table::with_capacity_and_hasher(found.len(), Default::default());
        for (to, way) in found.into_iter().filter_map(|it| Some((it.0, it.1?))) {
            if !to.is_single() || is_routable(to) {
                let cost = u32::try_from(way.cost).unwrap_or(u32::MAX);
                entries.insert(to, Some((way.next_hop, cost)));
            }
        }
        entries.extend(own_entries(from.local));
        let mut ranges = Vec::from_iter(entries.keys().copied().filter(|it| !it.is_single()));
        ranges.sort_unstable_by_key(|it| Reverse(it.prefix()));
        let due = from.neighborhood.symmetric().map(|it| it.1.hello_due);
        Self {
            entries,
            ranges,
            holds_until: due
                .filter(|&it| it >= from.clock)
                .fold(Time::NEVER, Time::min),
        }
    }

    /// By longest match.
    pub fn next_hop(&self, to: Address) -> Option<NextHop> {
        let around = || self.ranges.iter().find(|it| it.contains(to));
        let entry = (self.entries.get(&to)).or_else(|| self.entries.get(around()?))?;
        entry.map(|it| it.0)
    }

    pub fn routes(&self) -> Vec<Route> {
        let mut routes = Vec::from_iter(self.entries.iter().filter_map(|(to, &entry)| {
            let (next_hop, cost) = entry?;
            Some(Route {
                destination: to.net()?,
                next_hop,
                cost,
            })
        }));
        routes.sort_unstable();
        routes
    }
}

/// A gateway delivers to what it announces on its excluded interfaces. It leaves the rest of its
/// networks to other routing protocols, and never sends them back into the MANET (§7.2).
fn own_entries(local: &Local) -> impl Iterator<Item = (Address, Entry)> {
    let announced = || local.networks().keys().copied();
    let direct = local.excluded_interfaces().flat_map(move |interface| {
        let hop = NextHop {
            interface: interface.id,
            gateway: match interface.source {
                IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
                IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
            },
        };
        let subnets = interface.subnets.iter().filter(|&&it| is_routable(it));
        let pairs = subnets.flat_map(move |&subnet| announced().map(move |it| (subnet, it)));
        (pairs.filter(|(a, b)| a.overlaps(*b)))
            .map(move |(a, b)| (if a.contains(b) { b } else { a }, Some((hop, 1))))
    });
    let addresses = local.addresses().iter().map(|&it| (it, None));
    announced()
        .map(|it| (it, None))
        .chain(direct)
        .chain(addresses)
}
