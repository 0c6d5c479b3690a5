//! Packet processing and message flooding (RFC 3626 §3.4).

use std::net::IpAddr;

use super::duplicates::{MessageId, Seen};
use super::link::{Arrival, LinkId};
use super::topology::Stamp;
use super::wire::{self, Body, Header, Message, Packet};
use super::{Olsr, PORT, SIGNATURE_PORT};
use crate::{Received, Time};

/// What the node that transmitted a packet is to this one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Sender {
    NotSymmetric,
    Symmetric,
    Selector,
}

impl Olsr {
    pub(super) fn receive(&mut self, now: Time, received: Received) {
        let (interface, source) = (received.interface, received.source);
        let (Some(local), IpAddr::V4(remote)) = (self.interfaces.address_of(interface), source)
        else {
            return;
        };
        let is_exchange = received.port == SIGNATURE_PORT && self.config.signatures;
        if self.interfaces.is_own(remote) || !(received.port == PORT || is_exchange) {
            return;
        }
        let link = LinkId { interface, remote };
        self.counters.packets_received += 1;
        let outcome = Packet::parse(received.payload).and_then(|packet| {
            if is_exchange {
                return self.receive_signatures(now, link, packet);
            }
            let arrival = Arrival {
                now,
                link,
                local,
                packet_sequence: packet.sequence,
            };
            self.process_packet(arrival, packet);
            Ok(())
        });
        if let Err(error) = outcome {
            tracing::debug!(source = %remote, %error, "malformed packet");
            self.counters.malformed_packets += 1;
        }
    }

    fn process_packet(&mut self, arrival: Arrival, packet: Packet) {
        if self.config.link_hysteresis {
            self.neighborhood
                .count_packet(arrival, &self.config, &mut self.changes);
        }
        let mut known_sender = None;
        for message in packet.messages() {
            let header = &message.header;
            if header.ttl == 0 || self.interfaces.is_own(header.originator) {
                continue;
            }
            if header.kind == wire::HELLO {
                self.process_message(arrival, &message, false);
                known_sender = None;
                continue;
            }
            let interface = arrival.link.interface;
            let seen = self.duplicates.seen(header.into(), interface, arrival.now);
            if seen == Seen::Done {
                self.counters.duplicate_messages += 1;
                continue;
            }
            let sender = *known_sender.get_or_insert_with(|| self.sender(arrival.link));
            if sender == Sender::NotSymmetric {
                continue;
            }
            let retransmit = sender == Sender::Selector && header.ttl > 1;
            if seen == Seen::Never {
                self.process_message(arrival, &message, retransmit);
            }
            self.forward(arrival, &message, retransmit);
        }
    }

    fn process_message(&mut self, arrival: Arrival, message: &Message, retransmit: bool) {
        let (now, header) = (arrival.now, &message.header);
        // Not in the RFC: an originator is a main address, whatever a MID message once said.
        self.aliases.remove(header.originator, &mut self.changes);
        match message.decode() {
            Ok(Body::Hello(hello)) => self.process_hello(arrival, header, &hello),
            Ok(Body::Tc(tc)) => {
                let stamp = Stamp::fresh(now, tc.ansn, header.sequence, header.validity);
                let (originator, listed) = (header.originator, tc.neighbors.iter());
                if (self.topology).update(originator, stamp, listed, &mut self.changes)
                    && retransmit
                {
                    self.confirm_tc(now, originator);
                }
            }
            Ok(Body::Mid(aliases)) => self.process_mid(now, header, aliases),
            Ok(Body::Hna(hna)) => self.process_hna(now, header, hna),
            Ok(Body::Unknown) | Err(_) => {}
        }
    }

    fn sender(&self, id: LinkId) -> Sender {
        let main = (self.neighborhood).neighbor_on(id, self.aliases.main_of(id.remote));
        match self.neighborhood.symmetric(main) {
            Some(record) if record.is_selector() => Sender::Selector,
            Some(_) => Sender::Symmetric,
            None => Sender::NotSymmetric,
        }
    }

    /// RFC 3626 §3.4.1, steps 4 to 8.
    fn forward(&mut self, arrival: Arrival, message: &Message, retransmit: bool) {
        let (now, header) = (arrival.now, message.header);
        let key = (MessageId::from(&header), arrival.link.interface);
        let hold_time = self.config.dup_hold_time;
        if !self.duplicates.record(key, retransmit, now, hold_time) || self.outbox.is_full() {
            self.changes.overflows += 1;
        } else if retransmit {
            let header = Header {
                ttl: header.ttl - 1,
                hop_count: header.hop_count.saturating_add(1),
                ..header
            };
            // RFC 5148 §5.3: one jitter for all the messages that leave together.
            let departure = match self.outbox.deadline() {
                Time::NEVER => self.jittered(now),
                scheduled => scheduled,
            };
            self.outbox.send_on_all(departure, header, message.body);
            self.counters.messages_forwarded += 1;
        }
    }
}
