//! Routing by the measured quality of links. It is not in the RFCs.

use super::Ospf;
use crate::ospf::interface::Handle;
use crate::quality::LinkQuality;
use crate::{NextHop, Observation, Time};

/// Hellos that bring news stay this part of HelloInterval apart.
const NEWS_DIVISOR: u32 = 10;

/// What a router keeps if its `LinkCost` is `Quality`.
#[derive(Debug, Default)]
pub(super) struct Measurement {
    links: LinkQuality,
    /// The earliest time for the next Hello that brings news.
    next_news: Time,
}

impl Ospf {
    /// Counts a Hello on a MANET link, and proposes the cost that follows.
    pub(super) fn count_hello(&mut self, at: Handle) {
        let link = self.next_hop_of(at);
        if let Some(measurement) = &mut self.measurement {
            let (now, links) = (self.clock.now(), &mut measurement.links);
            links.count_hello(now, link, self.config.mean_hello_interval());
            let price = &mut self.interfaces[at].price;
            price.set_grade(links.grade(now, link, price.grade()));
        }
    }

    /// Takes what the host has seen. A link that carries data need not wait for a Hello to get worse.
    pub(super) fn weigh(&mut self, observation: &Observation) {
        let Some(Measurement { links, .. }) = self.measurement.as_deref_mut() else {
            return;
        };
        let now = self.clock.now();
        match (links.observe(now, observation), observation) {
            (Some(link), Observation::Frames { .. }) => {
                let Some(at) = self.interfaces.find_address(link.interface, link.gateway) else {
                    return;
                };
                let present = self.interfaces[at].price.grade();
                let grade = links.grade(now, link, present);
                if grade > present && self.interfaces.port(at).is_manet {
                    self.interfaces[at].price.set_grade(grade);
                    self.settle_cost(at);
                    self.tell_news();
                }
            }
            // Some neighbour believes in a link that this router does not.
            (_, Observation::Loop { .. }) => self.tell_news(),
            _ => {}
        }
    }

    /// Whether a link on which a frame has failed is still there, as far as the router can tell.
    pub(super) fn survives_failure(&mut self, at: Handle) -> bool {
        let (now, link) = (self.clock.now(), self.next_hop_of(at));
        (self.measurement.as_deref_mut()).is_some_and(|it| it.links.survives_failure(now, link))
    }

    /// Brings the next Hellos on, since the neighbours route by the costs in the last ones.
    pub(super) fn tell_news(&mut self) {
        let Some(measurement) = &mut self.measurement else {
            return;
        };
        let now = self.clock.now();
        if measurement.next_news <= now {
            measurement.next_news = now + self.config.hello_interval / NEWS_DIVISOR;
            for index in 0..self.interfaces.len() {
                if self.interfaces[index].port.is_manet {
                    self.interfaces[index].hello_timer.start_by(now);
                }
            }
        }
    }

    fn next_hop_of(&self, at: Handle) -> NextHop {
        NextHop {
            interface: self.interfaces.port(at).id,
            gateway: self.interfaces[at].address,
        }
    }
}
