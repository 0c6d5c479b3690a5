//! Generating and processing Hello messages (RFC 3626 §6).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use super::Olsr;
use super::interfaces::LocalInterface;
use super::link::Arrival;
use super::wire::{self, Header, Hello, LinkCode, LinkType, NeighborType};
use crate::Time;

impl Olsr {
    /// RFC 3626 §6.2.
    pub(super) fn send_hellos(&mut self, now: Time, main: Ipv4Addr) {
        self.announce_mprs();
        let config = &self.config;
        for interface in self.interfaces.active() {
            let bodies = wire::write_hello(
                config.hello_interval,
                config.willingness as u8,
                &self.advertised_links(now, interface),
                wire::max_body_size(interface.mtu),
            );
            for body in bodies {
                let header = self
                    .outbox
                    .header(wire::HELLO, main, config.neighb_hold_time);
                self.outbox.send_on(interface.id, now, header, &body);
                self.counters.hellos_sent += 1;
            }
        }
        self.hand_over_tcs(now);
        self.last_hello = now;
        self.timers.hello = self.next_period(now, self.config.hello_interval);
        if self.config.link_probing {
            self.timers.hello = self.timers.hello.min(self.next_probe(now));
        }
    }

    /// RFC 3626 §6.4.
    pub(super) fn process_hello(&mut self, arrival: Arrival, header: &Header, hello: &Hello) {
        let is_stranger = self.config.quick_join && !self.is_near(header.originator, None);
        let before = is_stranger.then(|| self.link_state(arrival));
        let (message, changes) = ((header, hello), &mut self.changes);
        self.neighborhood
            .sense_link(arrival, message, &self.config, changes);
        let other_node = |address| {
            let is_other = !self.interfaces.is_own(address);
            is_other.then(|| self.aliases.main_of(address))
        };
        self.neighborhood
            .learn(arrival.now, message, other_node, changes);
        if let Some(before) = before {
            self.greet_stranger(arrival, before);
        }
    }

    /// The links of `interface`, and the neighbours that only other interfaces have, sorted.
    fn advertised_links(&self, now: Time, interface: &LocalInterface) -> Vec<(LinkCode, Ipv4Addr)> {
        let code = |main, link| LinkCode {
            neighbor: self.neighbor_type(main),
            link,
        };
        let (mut listed, mut here, mut elsewhere) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (id, link) in self.neighborhood.links() {
            match link.link_type(now) {
                Some(link_type) if id.interface == interface.id => {
                    listed.push((code(link.neighbor, link_type), id.remote));
                    here.push(link.neighbor);
                }
                Some(_) => drop(elsewhere.insert(link.neighbor)),
                None => {}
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
            listed.push((code(main, link_type), main));
        }
        listed.sort_unstable();
        listed
    }

    fn neighbor_type(&self, main: Ipv4Addr) -> NeighborType {
        if self.mprs.is_announced(main) {
            NeighborType::Mpr
        } else if self.neighborhood.symmetric(main).is_some() {
            NeighborType::Symmetric
        } else {
            NeighborType::NotNeighbor
        }
    }
}
