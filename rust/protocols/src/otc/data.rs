//! The users' payloads: flooding (§4.1), and sending to one neighbour.

use std::net::Ipv4Addr;

use super::candidates::Reach;
use super::outbox::Delayed;
use super::seen::Novelty;
use super::wire::{Body, FLOOD_HEADER_SIZE, Flood, Message};
use super::{Event, MAX_HOPS, Otc};
use crate::{Output, Refusal, Time};

const IP_AND_UDP_HEADER_SIZE: usize = 28;

impl Otc {
    /// The largest payload that fits one packet on each interface, or 0 while there is none.
    pub fn max_payload(&self) -> usize {
        let mtu = usize::from(self.interfaces.smallest_mtu().unwrap_or(0));
        mtu.saturating_sub(IP_AND_UDP_HEADER_SIZE + FLOOD_HEADER_SIZE)
    }

    /// This node's identifier, if it may send `payload`.
    fn check_sending(&self, payload: &[u8]) -> Result<Ipv4Addr, Refusal> {
        let (size, limit) = (payload.len(), self.max_payload());
        let cause = match self.id().filter(|_| self.is_member()) {
            Some(me) if size <= limit => return Ok(me),
            Some(_) => format!(
                "a payload of {size} bytes is too large: the MTU leaves room for {limit} bytes"
            ),
            None => "only a member of the overlay that has an address can send".to_owned(),
        };
        Err(Refusal::Unsupported(cause))
    }

    pub(super) fn start_flood(&mut self, payload: &[u8]) -> Result<(), Refusal> {
        let me = self.check_sending(payload)?;
        let body = Body::Flood(Flood {
            origin: me,
            sequence: self.next_sequence(),
            hops: 0,
            payload,
        });
        self.spread(&Message { sender: me, body }.to_bytes(), &[]);
        self.counters.floods_sent += 1;
        Ok(())
    }

    pub(super) fn handle_flood(
        &mut self,
        now: Time,
        (me, sender): (Ipv4Addr, Ipv4Addr),
        hops: u8,
        flood: Flood<'_>,
    ) {
        let origin = flood.origin;
        if origin == me || self.remember(now, (origin, flood.sequence), 0) != Novelty::First {
            self.counters.duplicate_floods += 1;
            return;
        }
        let hops = flood.hops.saturating_add(hops);
        self.deliver(origin, true, hops, flood.payload);
        let body = Body::Flood(Flood { hops, ..flood });
        let bytes = Message { sender: me, body }.to_bytes();
        self.delay(now, Delayed::Flood(bytes, [origin, sender]));
    }

    /// One broadcast for all neighbours at one hop, and a unicast for each of the others.
    pub(super) fn spread(&mut self, bytes: &[u8], have_it: &[Ipv4Addr]) {
        let lacking = self
            .neighbors
            .iter()
            .filter(|(id, _)| !have_it.contains(id));
        let (near, far): (Vec<(Ipv4Addr, u8)>, _) = lacking
            .map(|(&id, &distance)| (id, distance))
            .partition(|&(_, distance)| distance == 1);
        if !near.is_empty() {
            self.broadcast_bytes(bytes);
        }
        for (id, _) in far {
            self.unicast_bytes(id, bytes.to_vec());
        }
    }

    pub(super) fn send_direct(&mut self, to: Ipv4Addr, payload: &[u8]) -> Result<(), Refusal> {
        let sender = self.check_sending(payload)?;
        if !self.neighbors.contains_key(&to) {
            let cause = format!("{to} is not an overlay neighbour");
            return Err(Refusal::Unsupported(cause));
        }
        let body = Body::Direct(payload);
        let bytes = Message { sender, body }.to_bytes();
        match self.candidates.get(to).map(|entry| &entry.reach) {
            // A Hello may come before the routing protocol has a route to its sender.
            Some(&Reach::Broadcast(interface, address)) => {
                self.transmit(Some(interface), address, MAX_HOPS, bytes);
            }
            _ => self.unicast_bytes(to, bytes),
        }
        Ok(())
    }

    pub(super) fn deliver(&mut self, origin: Ipv4Addr, flooded: bool, hops: u8, payload: &[u8]) {
        self.counters.payloads_delivered += 1;
        self.outputs.push_back(Output::Event(Event::Payload {
            origin,
            flooded,
            hops,
            payload: payload.to_vec(),
        }));
    }
}
