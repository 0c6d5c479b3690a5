//! The information bases, as a user sees them.

use std::net::IpAddr;

use super::Olsrv2;
use crate::IpNet;
use crate::olsrv2::metric::Metric;
use crate::olsrv2::wire::Status;
use crate::rfc5444::Address;

/// A router that a node hears (RFC 7181 §9).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Neighbor {
    /// Its originator address, or if it has told none, the lowest of its addresses.
    pub address: IpAddr,
    /// Whether a link to it works in both directions.
    pub is_symmetric: bool,
    /// The metric of the best symmetric link from it.
    pub metric_in: Option<u32>,
    /// The metric of the best symmetric link to it.
    pub metric_out: Option<u32>,
    /// Whether a Hello would now ask it to relay this node's floods.
    pub is_flooding_mpr: bool,
    /// Whether a Hello would now ask it to advertise its link to this node.
    pub is_routing_mpr: bool,
    /// Whether it has chosen this node as a flooding MPR.
    pub is_flooding_selector: bool,
    /// Whether it has chosen this node as a routing MPR.
    pub is_routing_selector: bool,
}

impl Olsrv2 {
    /// The address by which other routers know this one, if it has an interface to take one from.
    pub fn originator(&self) -> Option<IpAddr> {
        self.local.originator()?.ip()
    }

    /// The neighbours, in the order of their addresses.
    pub fn neighbors(&self) -> Vec<Neighbor> {
        let (mprs, all) = (self.choose_mprs(), self.neighborhood.neighbors().iter());
        let heard = all.filter(|it| it.links.iter().any(|link| link.status != Status::Lost));
        let mut neighbors = Vec::from_iter(heard.filter_map(|neighbor| {
            let is_in = |set: &[Address]| neighbor.name().is_some_and(|it| set.contains(&it));
            let address = neighbor.originator.or(neighbor.addresses.first().copied());
            Some(Neighbor {
                address: address?.ip()?,
                is_symmetric: neighbor.is_symmetric,
                metric_in: neighbor.metrics().incoming.map(Metric::value),
                metric_out: neighbor.metrics().outgoing.map(Metric::value),
                is_flooding_mpr: is_in(&mprs.flooding),
                is_routing_mpr: is_in(&mprs.routing),
                is_flooding_selector: neighbor.links.iter().any(|link| link.is_selector),
                is_routing_selector: neighbor.is_selector,
            })
        }));
        neighbors.sort_unstable();
        neighbors
    }

    /// The networks that this node announces in its TCs.
    pub fn attached_networks(&self) -> Vec<IpNet> {
        (self.local.networks().keys().filter_map(|it| it.net())).collect()
    }
}
