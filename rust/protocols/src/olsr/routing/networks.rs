//! The routes to the networks behind gateways (RFC 3626 §12.6).

use std::cmp::Reverse;
use std::net::Ipv4Addr;

use super::hosts::Hosts;
use super::way::Way;
use crate::olsr::hna::{Associations, OwnNetworks};
use crate::olsr::interfaces::Interfaces;
use crate::olsr::link::LinkId;
use crate::{Ipv4Net, Table};

/// The node's own networks have an entry without a way, unless it delivers to them.
#[derive(Debug, Default)]
pub(super) struct Networks {
    ways: Table<Ipv4Net, Option<Way>>,
    /// The prefix lengths in `ways`, longest first.
    lengths: Vec<u8>,
}

impl Networks {
    /// The nearest gateway wins, then the one with the lowest address.
    pub fn new(
        own: &OwnNetworks,
        interfaces: &Interfaces,
        associations: &Associations,
        hosts: &Hosts,
    ) -> Self {
        let mut networks = Self::default();
        own.iter().for_each(|it| networks.add_own(it, interfaces));
        let reachable = |(gateway, network)| Some((hosts.way_to(gateway)?, gateway, network));
        let mut offers: Vec<_> = associations.iter().filter_map(reachable).collect();
        offers.sort_by_key(|&(way, gateway, _)| (way.cost, gateway));
        for (way, _, network) in offers {
            networks.ways.entry(network).or_insert(Some(way));
        }
        networks.lengths = networks.ways.keys().map(Ipv4Net::prefix_len).collect();
        networks.lengths.sort_unstable_by_key(|&it| Reverse(it));
        networks.lengths.dedup();
        networks
    }

    /// A gateway delivers to what it announces on its excluded interfaces. It leaves the rest of
    /// its networks to other routing protocols, and never sends them back into the MANET.
    fn add_own(&mut self, announced: Ipv4Net, interfaces: &Interfaces) {
        self.ways.entry(announced).or_insert(None);
        for interface in interfaces.excluded() {
            let direct = Way::over(LinkId {
                interface: interface.id,
                remote: Ipv4Addr::UNSPECIFIED,
            });
            for subnet in interface.addresses.iter().map(Ipv4Net::trunc) {
                if announced.contains(&subnet) {
                    self.ways.insert(subnet, direct);
                } else if subnet.contains(&announced) {
                    self.ways.insert(announced, direct);
                }
            }
        }
    }

    pub fn longest_match(&self, destination: Ipv4Addr) -> Option<Way> {
        let prefix = |length| Ipv4Net::new_assert(destination, length).trunc();
        *(self.lengths.iter()).find_map(|&length| self.ways.get(&prefix(length)))?
    }

    pub fn iter(&self) -> impl Iterator<Item = (Ipv4Net, Option<Way>)> {
        self.ways.iter().map(|(&network, &way)| (network, way))
    }
}
