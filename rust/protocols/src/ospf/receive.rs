//! The checks that every packet goes through (RFC 5340 §4.2.2).

use std::fmt::Display;

use super::wire::Family;
use super::wire::packet::{AREA, Body, Packet};
use super::{Ospf, RouterId};
use crate::{Received, WireError};

impl Ospf {
    pub(super) fn receive(&mut self, received: &Received<'_>) {
        let Some(index) = self.interface_index(received.interface) else {
            return;
        };
        if !self.is_for_this_router(index, received) {
            return;
        }
        let (source, destination) = (received.source, received.destination);
        let packet = match Packet::read(source, destination, received.payload, self.config.dialect)
        {
            Ok(packet) => packet,
            Err(error) => return self.count_malformed(error),
        };
        let sender = packet.router;
        if packet.area != AREA || packet.instance != Family::of(received.source).instance_id() {
            return self.reject(sender, "it is of another area or instance");
        }
        // A router hears itself where two of its radios share a channel.
        if sender == self.id && self.interfaces.iter().any(|i| i.source == received.source) {
            return;
        }
        if sender == self.id || sender == RouterId(0) {
            return self.reject(sender, "its Router ID is 0 or this router's own");
        }
        match (packet.body, self.find_neighbor(index, sender)) {
            (Body::Hello(hello), _) => self.receive_hello(index, sender, received.source, &hello),
            (_, None) => {}
            (Body::Description(fields, headers, tlvs), Some(from)) => {
                self.read_description_tlvs(from, tlvs);
                self.receive_description(from, fields, headers);
            }
            (Body::Request(requests), Some(from)) => self.receive_request(from, requests),
            (Body::Update(lsas), Some(from)) => {
                self.receive_update(from, lsas, received.destination.is_multicast());
            }
            (Body::Acknowledgment(headers), Some(from)) => self.receive_acks(from, headers),
        }
    }

    fn is_for_this_router(&self, index: usize, received: &Received<'_>) -> bool {
        let interface = &self.interfaces[index];
        let family = interface.family();
        let is_own_address = |address| {
            let addresses = &self.host_interfaces[&interface.id].addresses;
            addresses.iter().any(|net| net.addr() == address)
        };
        (received.destination == family.all_spf_routers() || is_own_address(received.destination))
            && Family::of(received.source) == family
    }

    pub(super) fn count_malformed(&mut self, error: WireError) {
        tracing::debug!("malformed packet: {error}");
        self.counters.malformed_packets += 1;
    }

    /// Drops a well-formed packet from a router whose set-up does not match.
    pub(super) fn reject(&mut self, sender: RouterId, cause: impl Display) {
        tracing::warn!("rejected a packet from {sender}: {cause}");
        self.counters.rejected_packets += 1;
    }
}
