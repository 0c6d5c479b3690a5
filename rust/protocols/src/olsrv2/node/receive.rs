//! Which messages are processed, and which forwarded (RFC 7181 §14, RFC 8245 §4.4.2).

use super::Olsrv2;
use crate::duplicates::{MessageId, Seen};
use crate::olsrv2::config::LinkMetric;
use crate::olsrv2::nhdp::{Arrival, Sender};
use crate::olsrv2::wire::{Entries, HELLO, Hello, TC, Tc};
use crate::rfc5444::{Address, Message, PORT, Packet};
use crate::{InterfaceId, Received, Time, WireError};

/// Stands for the interface of a message that is in the Processed Set and in no Received Set.
const NO_INTERFACE: InterfaceId = InterfaceId::MAX;

impl Olsrv2 {
    pub(super) fn receive(&mut self, now: Time, received: Received) {
        let Received {
            interface, source, ..
        } = received;
        let own = self.local.interface(interface).filter(|it| it.is_manet);
        if own.is_none_or(|it| it.source.is_ipv4() != source.is_ipv4())
            || received.port != PORT
            || self.local.addresses().contains(&source.into())
        {
            return;
        }
        self.counters.packets_received += 1;
        self.last_packet = now;
        self.changes.routes |= (self.routing_set.get()).is_some_and(|it| it.holds_until < now);
        let arrival = Arrival {
            now,
            interface,
            source,
        };
        let outcome = Packet::parse(received.payload).and_then(|packet| {
            // Numbers count for each destination apart, and only the group's tell of losses.
            let sequence = packet
                .sequence
                .filter(|_| received.destination.is_multicast());
            self.receive_packet(arrival, &packet, sequence)
        });
        if let Err(error) = outcome {
            tracing::debug!("a malformed packet from {source}: {error}");
            self.counters.malformed_packets += 1;
        }
    }

    /// A bad message spoils no other. Gives the first fault.
    fn receive_packet(
        &mut self,
        arrival: Arrival,
        packet: &Packet,
        sequence: Option<u16>,
    ) -> Result<(), WireError> {
        let Arrival {
            now,
            interface,
            source,
        } = arrival;
        let (size, mut outcome) = (Address::from(source).size(), Ok(()));
        let mut is_unrated = self.config.link_quality;
        for message in packet.messages() {
            let header = message.header();
            outcome = outcome.and(match (header.kind, header.address_size == size) {
                (HELLO, true) => self.receive_hello(arrival, &message, sequence, &mut is_unrated),
                (TC, true) => self.receive_tc(arrival, &message),
                _ => {
                    self.counters.foreign_messages += 1;
                    Ok(())
                }
            });
        }
        // RFC 7779 §9.3.
        let has_airtime = self.config.link_metric == LinkMetric::Airtime;
        if let Some(sequence) = sequence.filter(|_| has_airtime || is_unrated)
            && let Some(link) = self.neighborhood.link_mut(interface, source)
        {
            if has_airtime {
                link.airtime.count_packet(now, sequence);
            }
            if is_unrated {
                (self.quality).count_packet(now, link.hop, sequence, link.hello_interval);
            }
        }
        outcome
    }

    /// `is_unrated` tells whether the packet has yet to count towards the link's quality.
    fn receive_hello(
        &mut self,
        arrival: Arrival,
        message: &Message,
        sequence: Option<u16>,
        is_unrated: &mut bool,
    ) -> Result<(), WireError> {
        let (now, source, config) = (arrival.now, arrival.source.into(), &self.config);
        let mut entries = Entries::new();
        let hello = Hello::read(message, source, &mut entries)?;
        let Some(sender) = Sender::of(&hello, source, &self.local) else {
            return Ok(());
        };
        self.floor.note_hello(&hello);
        // RFC 6130 §14.3. Without a measure of quality, a Hello shows that a failed link is back.
        let is_lost = |hop, was_lost| {
            if std::mem::take(is_unrated) {
                let interval = hello.interval.unwrap_or(hello.validity);
                match sequence {
                    Some(sequence) => self.quality.count_packet(now, hop, sequence, interval),
                    None => self.quality.count_hello(now, hop, interval),
                }
            }
            let least = if was_lost {
                config.hyst_accept
            } else {
                config.hyst_reject
            };
            let is_poor = |tries| 1.0 / tries < least;
            config.link_quality && self.quality.transmissions(now, hop).is_some_and(is_poor)
        };
        let (heard, own) = ((&hello, &sender), (&self.local, config));
        let link = (self.neighborhood).process(arrival, heard, is_lost, own, &mut self.changes)?;
        if let Some(link) = link.filter(|_| sequence.is_none()) {
            link.airtime.count_hello(now, link.hello_interval);
        }
        Ok(())
    }

    fn receive_tc(&mut self, arrival: Arrival, message: &Message) -> Result<(), WireError> {
        let (
            Arrival {
                now,
                interface,
                source,
            },
            header,
        ) = (arrival, message.header());
        let (Some(originator), Some(sequence)) = (header.originator, header.sequence) else {
            return Err(WireError::Invalid("header of a TC"));
        };
        // §14.2, step 2, and §14.3, step 2. Most TCs end here, with their bodies unread.
        let id = MessageId(originator, sequence);
        let seen = self.duplicates.seen(id, interface, now);
        let may_go_on = header.hop_limit > Some(1) && header.hop_count != Some(u8::MAX);
        if seen == Seen::Done || (seen == Seen::OnAnotherInterface && !may_go_on) {
            self.counters.duplicate_messages += 1;
            return Ok(());
        }
        // §14.1, step 1. An invalid TC is not recorded, so that a sound copy still counts.
        if self.local.partly_owns(originator) {
            return Ok(());
        }
        let mut entries = Entries::new();
        let tc = Tc::read(message, &mut entries)?;
        // §14.2 and §14.3, step 1.
        let link = self.neighborhood.link_mut(interface, source);
        let Some(link) = link.filter(|it| it.is_symmetric()) else {
            return Ok(());
        };
        let is_forwarded = may_go_on && link.is_selector;
        let key = (id, if may_go_on { interface } else { NO_INTERFACE });
        if !(self.duplicates).record(key, is_forwarded, now, self.config.dup_hold_time) {
            self.changes.overflows += 1;
            return Ok(());
        }
        if seen == Seen::Never {
            self.floor.note_tc(&tc);
            (self.topology).process(now, originator, &tc, &self.local, &mut self.changes);
        }
        if is_forwarded {
            match self.outbox.forward(message, || self.jitter.after(now)) {
                true => self.counters.messages_forwarded += 1,
                false => self.changes.overflows += 1,
            }
        }
        Ok(())
    }
}
