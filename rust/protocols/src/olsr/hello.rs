//! Generating Hello messages (RFC 3626 §6.2). `neighborhood` processes them.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::config::Config;
use super::interfaces::{Interfaces, LocalInterface};
use super::mpr::MprSet;
use super::neighborhood::Neighborhood;
use super::outbox::Outbox;
use super::wire::{self, LinkCode, LinkType, NeighborType, Rating};
use crate::Time;

/// What a node's Hellos tell of.
pub(super) struct Hellos<'a> {
    neighborhood: &'a Neighborhood,
    mprs: &'a MprSet,
    /// The longest time to the next Hello.
    interval: Duration,
}

impl<'a> Hellos<'a> {
    pub fn new(neighborhood: &'a Neighborhood, mprs: &'a MprSet, interval: Duration) -> Self {
        Self {
            neighborhood,
            mprs,
            interval,
        }
    }

    /// Sends each interface's Hello, in parts if it is too long. Gives the number of messages.
    /// `amend` may change the willingness and the links of each.
    pub fn send(
        &self,
        now: Time,
        main: Ipv4Addr,
        interfaces: &Interfaces,
        config: &Config,
        outbox: &mut Outbox,
        amend: impl Fn(&mut u8, &mut Vec<(LinkCode, Ipv4Addr, Rating)>),
    ) -> u64 {
        let mut sent = 0;
        for interface in interfaces.active() {
            let mut willingness = config.willingness as u8;
            let mut links = self.advertised_links(now, interface);
            amend(&mut willingness, &mut links);
            let bodies = wire::write_hello(
                self.interval,
                willingness,
                links,
                config.format(),
                wire::max_body_size(interface.mtu),
            );
            for body in bodies {
                let header = outbox.header(config.format().hello(), main, config.neighb_hold_time);
                outbox.send_on(interface.id, now, header, &body);
                sent += 1;
            }
        }
        sent
    }

    /// The links of `interface`, and the neighbours that only other interfaces have.
    fn advertised_links(
        &self,
        now: Time,
        interface: &LocalInterface,
    ) -> Vec<(LinkCode, Ipv4Addr, Rating)> {
        let code = |main, link| LinkCode {
            neighbor: self.neighbor_type(main),
            link,
        };
        let (mut listed, mut here, mut elsewhere) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (id, link) in self.neighborhood.links().iter() {
            match link.link_type(now) {
                Some(link_type) if id.interface == interface.id => {
                    listed.push((code(link.neighbor, link_type), id.remote, link.rating));
                    here.push(link.neighbor);
                }
                Some(_) => drop(elsewhere.insert(link.neighbor)),
                None => {}
            }
        }
        // Not in the RFC: the others are to know of a cheaper link on another interface.
        for &main in elsewhere.iter().filter(|main| here.contains(main)) {
            if let Some((id, link)) = self.neighborhood.links().best_to(main)
                && !interface.may_be_heard_by(id.remote)
                && id.interface != interface.id
                && self.is_rated_here(main, interface)
            {
                listed.push((code(main, LinkType::Unspecified), id.remote, link.rating));
            }
        }
        for main in elsewhere.into_iter().filter(|main| !here.contains(main)) {
            // Not in the RFC: ns-3's OLSR aborts on finding its receiving interface under
            // UNSPEC_LINK. LOST_LINK says as much, for there is no such link.
            let link_type = if interface.may_be_heard_by(main) {
                LinkType::Lost
            } else {
                LinkType::Unspecified
            };
            let record = self.neighborhood.neighbors().get(main);
            let rating = record.map_or(Rating::PLAIN, |it| it.rating);
            listed.push((code(main, link_type), main, rating));
        }
        listed
    }

    fn is_rated_here(&self, main: Ipv4Addr, interface: &LocalInterface) -> bool {
        let mut links = self.neighborhood.links().iter();
        links.any(|(id, it)| {
            id.interface == interface.id && it.neighbor == main && it.rating != Rating::PLAIN
        })
    }

    fn neighbor_type(&self, main: Ipv4Addr) -> NeighborType {
        if self.mprs.is_announced(main) {
            NeighborType::Mpr
        } else if self.neighborhood.neighbors().is_symmetric(main) {
            NeighborType::Symmetric
        } else {
            NeighborType::NotNeighbor
        }
    }
}
