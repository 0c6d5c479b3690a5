//! The packets and events that wait for the host (RFC 2328 §8.1, RFC 5340 §4.2.1).

use std::collections::VecDeque;
use std::net::IpAddr;

use super::port::{Port, Remote};
use super::wire::draft::Draft;
use super::{Dialect, Event, RouterId};
use crate::{Output, Transmit};

#[derive(Debug)]
pub(crate) struct Outbox {
    sender: RouterId,
    dialect: Dialect,
    outputs: VecDeque<Output<Event>>,
}

impl Outbox {
    pub(crate) fn new(sender: RouterId, dialect: Dialect) -> Self {
        Self {
            sender,
            dialect,
            outputs: VecDeque::new(),
        }
    }

    pub(crate) fn set_sender(&mut self, sender: RouterId) {
        self.sender = sender;
    }

    pub(crate) fn pop(&mut self) -> Option<Output<Event>> {
        self.outputs.pop_front()
    }

    pub(crate) fn report(&mut self, event: Event) {
        self.outputs.push_back(Output::Event(event));
    }

    /// Sends a packet to AllSPFRouters.
    pub(crate) fn multicast(&mut self, port: &Port, packet: Draft) {
        self.transmit(port, port.family().all_spf_routers(), packet);
    }

    /// Sends a packet to one neighbour. A point-to-point link uses multicast.
    pub(crate) fn send_to(&mut self, to: &Remote, packet: Draft) {
        if to.port.is_manet {
            self.transmit(&to.port, to.address, packet);
        } else {
            self.multicast(&to.port, packet);
        }
    }

    fn transmit(&mut self, port: &Port, destination: IpAddr, packet: Draft) {
        self.outputs.push_back(Output::Transmit(Transmit {
            interface: Some(port.id),
            source: port.source,
            destination,
            port: 0,
            ttl: 1,
            payload: packet.seal(self.sender, port.source, destination, self.dialect),
        }));
    }
}
