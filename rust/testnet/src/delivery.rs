//! How a packet gets from its sender to its receivers.

use std::net::IpAddr;
use std::rc::Rc;
use std::time::Duration;

use rustmanet_protocols::{Input, Protocol, Received, Time, Transmit};

use crate::{Network, Port};

const DELAY: Duration = Duration::from_millis(1);

/// A packet that a node sent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sent {
    /// When it left.
    pub time: Time,
    /// The sender.
    pub node: usize,
    /// The packet.
    pub packet: Rc<Transmit>,
}

pub(crate) type Filter = Box<dyn FnMut(&Sent, Port) -> bool>;

pub(crate) struct InFlight {
    pub(crate) arrival: Time,
    to: Port,
    ttl: u8,
    packet: Rc<Transmit>,
}

impl<P: Protocol> Network<P> {
    /// From now on, each receiver misses each packet with this probability.
    pub fn set_loss(&mut self, probability: f64) {
        self.loss = probability;
    }

    /// From now on, a packet reaches a receiver only if `passes` says so.
    pub fn set_filter(&mut self, passes: impl FnMut(&Sent, Port) -> bool + 'static) {
        self.filter = Some(Box::new(passes));
    }

    /// Hands `payload` to `to` at once, as if a neighbour had sent it.
    pub fn inject(&mut self, to: impl Into<Port>, like: &Transmit, payload: &[u8]) {
        self.receive(to.into(), like, like.ttl, payload);
    }

    pub(crate) fn transmit(&mut self, node: usize, packet: Transmit) {
        let receivers = match packet.interface {
            Some(interface) => self.on_link(Port { node, interface }, &packet),
            None => self.routed(node, &packet).into_iter().collect(),
        };
        let sent = Sent {
            time: self.now(),
            node,
            packet: Rc::new(packet),
        };
        for (to, ttl) in receivers {
            let lost = f64::from(self.rng.u32(..)) < self.loss * 2f64.powi(32);
            if !lost && self.filter.as_mut().is_none_or(|passes| passes(&sent, to)) {
                let (arrival, packet) = (sent.time + DELAY, Rc::clone(&sent.packet));
                self.in_flight.push_back(InFlight {
                    arrival,
                    to,
                    ttl,
                    packet,
                });
            }
        }
        self.sent.push(sent);
    }

    pub(crate) fn deliver_next(&mut self) {
        if let Some(InFlight {
            to, ttl, packet, ..
        }) = self.in_flight.pop_front()
            && self.is_live(to)
        {
            self.receive(to, &packet, ttl, &packet.payload);
        }
    }

    pub(crate) fn is_live(&self, port: Port) -> bool {
        self.is_running(port.node) && self.is_up(port)
    }

    pub(crate) fn has_address(&self, port: Port, address: IpAddr) -> bool {
        self.ports[&port]
            .interface
            .addresses
            .iter()
            .any(|own| own.addr() == address)
    }

    fn receive(&mut self, to: Port, header: &Transmit, ttl: u8, payload: &[u8]) {
        let Transmit {
            source,
            destination,
            port,
            ..
        } = *header;
        let packet = Received {
            interface: to.interface,
            source,
            destination,
            port,
            ttl,
            payload,
        };
        self.input(to.node, Input::Packet(packet))
            .expect("a packet is never refused");
    }

    /// The neighbours of `from` that the packet is meant for, each with the TTL that it sees.
    fn on_link(&self, from: Port, packet: &Transmit) -> Vec<(Port, u8)> {
        assert!(self.is_up(from), "{from:?} sends while it is down");
        let state = &self.ports[&from];
        let to = packet.destination;
        let for_all = to.is_multicast()
            || to == IpAddr::from([255; 4])
            || state
                .interface
                .addresses
                .iter()
                .any(|own| to.is_ipv4() && own.broadcast() == to);
        let meant = state
            .reaches
            .iter()
            .filter(|&&port| for_all || self.has_address(port, to));
        meant.map(|&port| (port, packet.ttl)).collect()
    }

    /// The receiver of a packet that ideal shortest-path routing carries, if its TTL lasts.
    fn routed(&self, from: usize, packet: &Transmit) -> Option<(Port, u8)> {
        let to = *self
            .ports
            .keys()
            .find(|&&port| self.has_address(port, packet.destination))?;
        let relays = self.topology().hops_from(from)[to.node]?.checked_sub(1)?;
        let ttl = packet.ttl.checked_sub(u8::try_from(relays).ok()?)?;
        (ttl > 0).then_some((to, ttl))
    }
}
