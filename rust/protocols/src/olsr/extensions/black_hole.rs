//! The lie of a black hole, for studies of attacks: every node is its neighbour, over a perfect
//! link, and it is always willing to relay.

use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv4Addr};

use rustmanet_graph::WILL_ALWAYS;

use crate::olsr::tc::Listed;
use crate::olsr::wire::{Format, LinkCode, LinkType, NeighborType, Rating};
use crate::{BLACK_HOLE, Observation};

/// An honest node has no victims.
#[derive(Debug, Default)]
pub(in crate::olsr) struct BlackHole {
    victims: BTreeSet<Ipv4Addr>,
}

impl BlackHole {
    pub fn observe(&mut self, observation: &Observation) {
        if let Observation::Attack { kind, victims } = observation
            && kind == BLACK_HOLE
        {
            self.victims = BTreeSet::from_iter(victims.iter().filter_map(|victim| match victim {
                IpAddr::V4(address) => Some(*address),
                IpAddr::V6(_) => None,
            }));
        }
    }

    /// Its true MPRs stay in the Hello, since they have to spread the lie.
    pub fn amend_hello(
        &self,
        willingness: &mut u8,
        links: &mut Vec<(LinkCode, Ipv4Addr, Rating)>,
        format: Format,
    ) {
        if self.victims.is_empty() {
            return;
        }
        *willingness = WILL_ALWAYS;
        let mprs = links.iter().filter(|it| it.0.neighbor == NeighborType::Mpr);
        let mprs = BTreeSet::from_iter(mprs.map(|it| it.1));
        links.retain(|it| !self.victims.contains(&it.1));
        links.extend(self.victims.iter().map(|victim| {
            let neighbor = match mprs.contains(victim) {
                true => NeighborType::Mpr,
                false => NeighborType::Symmetric,
            };
            let link = LinkType::Symmetric;
            (LinkCode { neighbor, link }, *victim, perfect(format))
        }));
    }

    pub fn amend_tc(&self, listed: &mut Vec<Listed>, format: Format) {
        if !self.victims.is_empty() {
            *listed = Vec::from_iter(self.victims.iter().map(|&it| (it, perfect(format))));
        }
    }
}

fn perfect(format: Format) -> Rating {
    match format {
        Format::Etx => Rating::Etx(u8::MAX, u8::MAX),
        Format::Rfc => Rating::PLAIN,
    }
}
