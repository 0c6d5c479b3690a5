//! A Routing Tuple, and which of two is the better (RFC 7181 §10.5, §19.2).

use std::cmp::Reverse;

use rustmanet_graph::Cost;

use crate::olsrv2::metric::Metric;
use crate::olsrv2::nhdp::Neighbor;
use crate::rfc5444::Address;
use crate::{NextHop, Time};

/// The last edge of a path. An earlier kind wins, whatever the paths cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Backbone,
    Decoration,
    TwoHop,
}

/// Of equal paths, that through the neighbour with the least of this is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Preference {
    willingness: Reverse<u8>,
    /// A neighbour that has left would otherwise keep its routes for the whole hold time.
    is_overdue: bool,
    is_selector: Reverse<bool>,
    name: Address,
}

impl Preference {
    fn of(name: Address, neighbor: &Neighbor, clock: Time) -> Self {
        Self {
            willingness: Reverse(neighbor.routing_willingness),
            is_overdue: neighbor.hello_due < clock,
            is_selector: Reverse(neighbor.is_selector),
            name,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Way {
    pub ending: Ending,
    pub cost: Cost,
    pub hops: u32,
    pub preference: Preference,
    pub next_hop: NextHop,
}

impl Way {
    /// Over the best link to the neighbour with this originator address.
    pub fn to_neighbor(name: Address, neighbor: &Neighbor, clock: Time) -> Option<Self> {
        let (link, metric) = neighbor.best_link()?;
        let way = Self {
            ending: Ending::Backbone,
            cost: metric.value().into(),
            hops: 1,
            preference: Preference::of(name, neighbor, clock),
            next_hop: link.hop,
        };
        Some(match neighbor.links.len() {
            1 => way,
            _ => way.to_address(neighbor, name),
        })
    }

    /// The same for one of its addresses: over that address's own link, if that is as good (§19.1).
    pub fn to_address(self, neighbor: &Neighbor, address: Address) -> Self {
        let mut links = neighbor.symmetric_links();
        let own = links.find(|it| {
            it.metric_out.map(|it| it.value().into()) == Some(self.cost)
                && it.addresses.contains(&address)
        });
        let next_hop = own.map_or(self.next_hop, |it| it.hop);
        Self { next_hop, ..self }
    }

    pub fn extended(self, metric: Metric, hops: u8) -> Self {
        Self {
            cost: self.cost + Cost::from(metric.value()),
            hops: self.hops + u32::from(hops),
            ..self
        }
    }

    /// Whether it is strictly better than what is `known`.
    pub fn beats(&self, known: &Option<Self>) -> bool {
        let rank = |it: &Self| (it.ending, it.cost, it.hops, it.preference);
        known.as_ref().is_none_or(|known| rank(self) < rank(known))
    }
}
