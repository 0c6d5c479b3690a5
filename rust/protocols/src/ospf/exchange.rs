//! The exchange of Database Description packets (RFC 2328 §10.6, §10.8; RFC 5243).

use super::NeighborState::{ExStart, Exchange, Full, Init, Loading};
use super::Ospf;
use super::database::Key;
use super::neighbor::{Adjacency, Handle, NeighborEvent};
use super::timers::Timer;
use super::wire::lls::Tlvs;
use super::wire::lsa;
use super::wire::packet::{DESCRIPTION_OVERHEAD, Description, Draft, Headers};
use crate::WireError;

impl Adjacency {
    fn is_duplicate(&self, packet: Description) -> bool {
        let same = |last: Description| {
            let mtu = packet.mtu;
            Description { mtu, ..last } == packet
        };
        self.last_received.is_some_and(same)
    }

    fn is_next_in_sequence(&self, packet: Description) -> bool {
        let expected = self.sequence.wrapping_add((!self.master).into());
        let same_options = |last: Description| last.options == packet.options;
        packet.master != self.master
            && !packet.init
            && self.last_received.is_some_and(same_options)
            && packet.sequence == expected
    }

    fn has_described_all(&self) -> bool {
        self.last_sent.as_ref().is_some_and(|(last, _)| !last.more)
    }
}

impl Ospf {
    /// The actions on entering ExStart.
    ///
    /// The first packet waits for the end of this input, so that it follows the Hello that
    /// announces the adjacency.
    pub(super) fn start_negotiation(&mut self, at: Handle) {
        let sequence = self.random.bits() as u32;
        let opening = Description {
            init: true,
            more: true,
            ..self.description(at, true, sequence)
        };
        self[at].adjacency = Some(Box::new(Adjacency {
            master: true,
            sequence,
            last_sent: Some((opening, Draft::description(opening, &[]))),
            description_timer: Timer::at(self.now),
            ..Adjacency::default()
        }));
        self.timers.neighbors.start_by(self.now);
    }

    /// The actions on entering Exchange.
    pub(super) fn start_exchange(&mut self, at: Handle) {
        self.counters.database_exchanges += 1;
        let (now, due) = (self.now, self.next_retransmission());
        let concerns = |key: &Key| self.concerns(at, key);
        let entries = self.database.iter();
        let live = entries.filter(|(key, entry)| concerns(key) && !entry.is_flushed());
        let summary = live.map(|(&key, _)| key).collect();
        let flushed: Vec<_> = self.database.flushed().copied().filter(concerns).collect();
        self.timers.neighbors.start_by(due);
        if let Some(adjacency) = &mut self[at].adjacency {
            adjacency.summary = summary;
            for key in flushed {
                adjacency.retransmissions.add(key, now, due);
            }
        }
    }

    /// Whether an LSA belongs in an exchange with a neighbour.
    ///
    /// A MANET link reaches one hop, so of its link-scope LSAs only those of the two ends do.
    fn concerns(&self, at: Handle, key: &Key) -> bool {
        let interface = &self.interfaces[at.interface];
        key.link.is_none_or(|link| {
            let of_an_end = key.id.router == self.id || key.id.router == self[at].id;
            link == interface.id && (of_an_end || !interface.is_manet)
        })
    }

    /// RFC 5614 §7.5. A bad block does not spoil the packet (RFC 5613 §2.2).
    pub(super) fn read_description_tlvs(
        &mut self,
        from: Handle,
        tlvs: Result<Tlvs<'_>, WireError>,
    ) {
        if tlvs.is_ok_and(|tlvs| tlvs.0.is_empty()) || !self.interfaces[from.interface].is_manet {
            return;
        }
        let link = self.link(from);
        match tlvs.and_then(|tlvs| self.manet.read_description(self.id, link, tlvs)) {
            Ok(()) => self.review(from),
            Err(error) => self.count_malformed(error),
        }
    }

    pub(super) fn receive_description(
        &mut self,
        from: Handle,
        packet: Description,
        headers: Headers<'_>,
    ) {
        if packet.mtu > self.interfaces[from.interface].mtu {
            return self.reject(self[from].id, "its MTU is larger than this interface's");
        }
        if self[from].state == Init {
            self.neighbor_event(from, NeighborEvent::TwoWayReceived);
            self.review(from);
        }
        let neighbor = &self[from];
        let Some(adjacency) = &neighbor.adjacency else {
            return;
        };
        match neighbor.state {
            ExStart => self.negotiate(from, packet, headers),
            _ if adjacency.is_duplicate(packet) => {
                if !adjacency.master {
                    self.send_last_description(from);
                }
            }
            Exchange if adjacency.is_next_in_sequence(packet) => {
                self.accept_description(from, packet, headers);
            }
            state => {
                debug_assert!(matches!(state, Exchange | Loading | Full));
                self.neighbor_event(from, NeighborEvent::SeqNumberMismatch);
            }
        }
    }

    /// The router with the higher ID is master.
    fn negotiate(&mut self, from: Handle, packet: Description, headers: Headers<'_>) {
        let is_master = self.id > self[from].id;
        let Some(adjacency) = &mut self[from].adjacency else {
            return;
        };
        let agreed = if is_master {
            !packet.init && !packet.master && packet.sequence == adjacency.sequence
        } else {
            packet.init && packet.more && packet.master && headers.is_empty()
        };
        if agreed {
            adjacency.master = is_master;
            self.neighbor_event(from, NeighborEvent::NegotiationDone);
            self.accept_description(from, packet, headers);
        }
    }

    fn accept_description(&mut self, from: Handle, packet: Description, headers: Headers<'_>) {
        if self.compare_headers(from, headers).is_none() {
            return self.neighbor_event(from, NeighborEvent::SeqNumberMismatch);
        }
        let Some(adjacency) = &mut self[from].adjacency else {
            return;
        };
        adjacency.last_received = Some(packet);
        adjacency.description_timer.stop();
        adjacency.sequence = packet.sequence.wrapping_add(adjacency.master.into());
        let done = if !adjacency.master {
            self.describe_next(from) && !packet.more
        } else if adjacency.has_described_all() && !packet.more {
            true
        } else {
            self.describe_next(from);
            false
        };
        if done {
            self.neighbor_event(from, NeighborEvent::ExchangeDone);
        }
    }

    /// Notes what to request. It fails on an LSA of reserved scope (RFC 5340 §4.2.2).
    fn compare_headers(&mut self, from: Handle, headers: Headers<'_>) -> Option<()> {
        let optimizes = self
            .rules(from.interface)
            .optimizes_summary_list(&self.config);
        let interface = &mut self.interfaces[from.interface];
        let adjacency = interface.neighbors[from.neighbor].adjacency.as_mut()?;
        for header in headers.iter() {
            let key = Key::new(header.id, interface.id)?;
            let own = self.database.get(&key).map(|entry| entry.header(self.now));
            let recency = own.map(|own| header.recency(&own));
            if recency.is_none_or(|recency| recency.is_gt()) {
                adjacency.requests.add(key, header, self.now);
            }
            if optimizes && recency.is_some_and(|r| r.is_ge()) {
                adjacency.summary.remove(&key);
            }
        }
        let next_request = adjacency.requests.timer.time();
        self.timers.neighbors.start_by(next_request);
        Some(())
    }

    /// Sends the top of the summary list, and tells whether that was all of it.
    fn describe_next(&mut self, to: Handle) -> bool {
        let base = self.description(to, false, 0);
        let interface = &mut self.interfaces[to.interface];
        let most = (interface.room() - DESCRIPTION_OVERHEAD) / lsa::HEADER_SIZE;
        let Some(adjacency) = &mut interface.neighbors[to.neighbor].adjacency else {
            return false;
        };
        let keys = std::iter::from_fn(|| adjacency.summary.pop_first());
        let entries = keys.filter_map(|key| self.database.get(&key));
        let headers: Vec<_> = entries.take(most).map(|e| e.header(self.now)).collect();
        let fields = Description {
            more: !adjacency.summary.is_empty(),
            master: adjacency.master,
            sequence: adjacency.sequence,
            ..base
        };
        adjacency.last_sent = Some((fields, Draft::description(fields, &headers)));
        self.send_last_description(to);
        !fields.more
    }

    /// Sends the latest packet. Only the master repeats it by itself.
    pub(super) fn send_last_description(&mut self, to: Handle) {
        let due = self.next_retransmission();
        let Some(adjacency) = &mut self[to].adjacency else {
            return;
        };
        let packet = adjacency.last_sent.as_ref().map(|last| last.1.clone());
        if adjacency.master {
            adjacency.description_timer = Timer::at(due);
            self.timers.neighbors.start_by(due);
        }
        if let Some(mut packet) = packet {
            if self[to].state == ExStart {
                let interface = self.interfaces[to.interface].id;
                packet.add_description_tlvs(self.rules(to.interface).opening_tlvs(interface));
            }
            self.send_to(to, packet);
        }
    }

    fn description(&self, to: Handle, master: bool, sequence: u32) -> Description {
        let interface = &self.interfaces[to.interface];
        Description {
            options: interface.family().options(),
            mtu: interface.mtu,
            init: false,
            more: false,
            master,
            sequence,
        }
    }
}
