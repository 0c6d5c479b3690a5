//! The ways of LSAs into and out of the database: exchange, flooding, origination and ageing.

use std::ops::ControlFlow;

use super::Ospf;
use crate::WireError;
use crate::ospf::NeighborState::{ExStart, Exchange, Init};
use crate::ospf::adjacency::{Turn, requested_keys};
use crate::ospf::database::{Entry, Key, Source};
use crate::ospf::flooding::{self, Instance, Origin, Replies, Verdict};
use crate::ospf::interface::Handle;
use crate::ospf::neighbor::NeighborEvent;
use crate::ospf::origination::Step;
use crate::ospf::port::Port;
use crate::ospf::receive::Discard;
use crate::ospf::update::Updates;
use crate::ospf::variant::{Arrival, Receipt, View};
use crate::ospf::wire::lls::{self, Tlvs};
use crate::ospf::wire::lsa::{self, Header, Lsa};
use crate::ospf::wire::packet::{Description, Headers, Lsas, Requests};
use crate::ospf::{Event, ageing, signatures};

const STALE: Receipt = Receipt::Older {
    copy_is_flushed: true,
};

impl Ospf {
    /// The actions on entering Exchange (RFC 2328 §10.3).
    pub(super) fn begin_exchange(&mut self, at: Handle) {
        let with = self.interfaces.remote(at);
        let (now, due) = (self.clock.now(), self.clock.next_retransmission());
        if let Some(adjacency) = self.interfaces[at].adjacency_mut() {
            adjacency.begin_exchange(self.id, &with, &self.database, now, due);
        }
        self.interfaces.wake_by(due);
    }

    /// RFC 5614 §7.5. A bad block does not spoil the packet (RFC 5613 §2.2).
    pub(super) fn read_description_tlvs(
        &mut self,
        from: Handle,
        tlvs: Result<Tlvs<'_>, WireError>,
    ) {
        if tlvs.is_ok_and(|tlvs| tlvs.0.is_empty()) || !self.interfaces.port(from).is_manet {
            return;
        }
        let (manet, link) = (self.policies.manet_mut(), self.interfaces.link(from));
        match tlvs.and_then(|tlvs| manet.read_description(self.id, link, tlvs)) {
            Ok(()) => self.review(from),
            Err(error) => self.discard(Discard::Malformed(error)),
        }
    }

    /// RFC 2328 §10.6.
    pub(super) fn receive_description(
        &mut self,
        from: Handle,
        packet: Description,
        headers: Headers<'_>,
    ) {
        let sender = self.interfaces.remote(from);
        if packet.mtu > sender.port.mtu {
            let cause = "its MTU is larger than this interface's";
            return self.discard(Discard::Rejected(sender.id, cause));
        }
        if self.interfaces[from].state() == Init {
            self.neighbor_event(from, NeighborEvent::TwoWayReceived);
            self.review(from);
        }
        let state = self.interfaces[from].state();
        let Some(adjacency) = self.interfaces[from].adjacency_mut() else {
            return;
        };
        let exchange = &mut adjacency.exchange;
        let turn = match state {
            ExStart => exchange.negotiate(packet, headers, self.id > sender.id),
            _ => exchange.judge(packet, state),
        };
        match turn {
            Turn::Ignore => {}
            Turn::Negotiated => {
                self.neighbor_event(from, NeighborEvent::NegotiationDone);
                self.accept_description(from, packet, headers);
            }
            Turn::Next => self.accept_description(from, packet, headers),
            Turn::Repeat => {
                let tlvs = lls::Writer::default();
                exchange.send_last(&sender, tlvs, &mut self.clock, &mut self.outbox);
            }
            Turn::Mismatch => self.neighbor_event(from, NeighborEvent::SeqNumberMismatch),
        }
    }

    fn accept_description(&mut self, from: Handle, packet: Description, headers: Headers<'_>) {
        let sender = self.interfaces.remote(from);
        let policy = self.policies.of(&sender.port);
        let optimizes = policy.optimizes_summary_list(&self.config);
        let Some(adjacency) = self.interfaces[from].adjacency_mut() else {
            return;
        };
        let (database, clock) = (&self.database, &mut self.clock);
        if !adjacency.compare(headers, sender.port.id, optimizes, database, clock.now()) {
            return self.neighbor_event(from, NeighborEvent::SeqNumberMismatch);
        }
        let done = (adjacency.exchange).accept(packet, &sender, database, clock, &mut self.outbox);
        self.interfaces.watch(from);
        if done {
            self.neighbor_event(from, NeighborEvent::ExchangeDone);
        }
    }

    /// RFC 2328 §10.7.
    pub(super) fn receive_request(&mut self, from: Handle, requests: Requests<'_>) {
        if self.interfaces[from].state() < Exchange {
            return;
        }
        let (to, now) = (self.interfaces.remote(from), self.clock.now());
        let Some(keys) = requested_keys(requests, to.port.id, &self.database) else {
            return self.neighbor_event(from, NeighborEvent::BadLsReq);
        };
        for update in Updates::new(&keys, &to.port, &mut self.database, &self.config, now) {
            self.outbox.send_to(&to, update);
        }
    }

    /// RFC 2328 §10.8, §10.9 and §13.6.
    pub(super) fn run_adjacency_timers(&mut self, at: Handle) {
        let (to, state) = (self.interfaces.remote(at), self.interfaces[at].state());
        let Some(adjacency) = self.interfaces[at].adjacency_mut() else {
            return;
        };
        let (clock, outbox) = (&mut self.clock, &mut self.outbox);
        let retransmits = adjacency.retransmissions.fires(clock.now());
        if adjacency.exchange.fires(clock.now()) {
            let tlvs = match state {
                ExStart => self.policies.of(&to.port).opening_tlvs(to.port.id),
                _ => lls::Writer::default(),
            };
            adjacency.exchange.send_last(&to, tlvs, clock, outbox);
        }
        if adjacency.requests.fires(clock.now()) {
            match adjacency.requests.send(&to, clock, outbox) {
                0 => self.neighbor_event(at, NeighborEvent::LoadingDone),
                count => self.counters.lsas_requested += count as u64,
            }
        }
        if retransmits {
            self.retransmit(at);
        }
    }

    fn retransmit(&mut self, at: Handle) {
        let to = self.interfaces.remote(at);
        let Some(adjacency) = self.interfaces[at].adjacency_mut() else {
            return;
        };
        let (database, clock, outbox) = (&mut self.database, &mut self.clock, &mut self.outbox);
        let count = (adjacency.retransmissions).send(&to, database, &self.config, clock, outbox);
        self.counters.retransmissions += u64::from(count > 0);
        self.counters.lsas_retransmitted += count as u64;
        self.interfaces.watch(at);
    }

    /// RFC 2328 §13.7.
    pub(super) fn receive_acks(&mut self, from: Handle, headers: Headers<'_>) {
        let port = self.interfaces.port(from);
        let (interface, keeps_early) = (port.id, self.policies.of(port).keeps_early_acks());
        let Some(adjacency) = self.interfaces[from].flooding_adjacency() else {
            return;
        };
        let (list, now) = (&mut adjacency.retransmissions, self.clock.now());
        if list.acknowledge(headers, interface, keeps_early, &self.database, now) {
            self.retransmit(from);
        }
    }

    /// RFC 2328 §13.
    pub(super) fn receive_update(&mut self, from: Handle, lsas: Lsas<'_>, multicast: bool) {
        let (port, sender) = (*self.interfaces.port(from), &self.interfaces[from]);
        if sender.state() < self.policies.of(&port).lowest_state_for_updates() {
            return;
        }
        let is_alike = |other: &Port| other.is_manet == port.is_manet && other.id != port.id;
        let arrival = Arrival {
            interface: port.id,
            adjacent: sender.state() >= Exchange
                || self.interfaces.is_adjacent(sender.id, is_alike),
            multicast,
        };
        let mut replies = Replies::new(from.interface);
        for lsa in lsas {
            let Some(key) = Key::new(lsa.header.id, port.id) else {
                self.counters.malformed_lsas += 1;
                continue;
            };
            match self.receive_lsa(Origin { from, multicast }, key, &lsa) {
                // Signatures leave flushed LSAs out, so only this tells of one that was missed.
                ControlFlow::Continue(Some(receipt)) if !self.signs(&port) || receipt == STALE => {
                    let reply = self.policies.of(&port).reply(receipt, arrival);
                    let (database, clock) = (&self.database, &mut self.clock);
                    (self.flooding).answer(reply, key, lsa.header, &mut replies, database, clock);
                }
                ControlFlow::Continue(_) => {}
                ControlFlow::Break(()) => {
                    return self.neighbor_event(from, NeighborEvent::BadLsReq);
                }
            }
        }
        if !replies.is_empty() {
            let (to, now) = (self.interfaces.remote(from), self.clock.now());
            replies.send(&to, &mut self.database, &self.config, now, &mut self.outbox);
        }
    }

    /// Gives what to reply to, or nothing if the LSA is dropped unanswered.
    fn receive_lsa(
        &mut self,
        origin: Origin,
        key: Key,
        lsa: &Lsa<'_>,
    ) -> ControlFlow<(), Option<Receipt>> {
        let (interfaces, database, now) = (&mut self.interfaces, &self.database, self.clock.now());
        let sender = &interfaces[origin.from];
        let verdict = flooding::judge(&key, lsa, sender, interfaces, database, &self.config, now);
        ControlFlow::Continue(match verdict {
            Verdict::BadRequest => return ControlFlow::Break(()),
            Verdict::Malformed(error) => {
                tracing::debug!("malformed LSA from {}: {error}", sender.id);
                self.counters.malformed_lsas += 1;
                None
            }
            Verdict::NoRoom => {
                self.counters.refused_lsas += 1;
                None
            }
            Verdict::Ignore => None,
            Verdict::Answer(receipt) => Some(receipt),
            Verdict::Duplicate => {
                self.counters.lsas_duplicate += 1;
                Some((self.flooding).take_duplicate(&key, origin.from, interfaces, &self.policies))
            }
            Verdict::Newer(source) => {
                self.counters.lsas_installed += 1;
                self.outbox
                    .report(Event::LsaInstalled(key.summary(lsa.header)));
                let entry = Entry::new(lsa.header, lsa.bytes.into(), source, now);
                let flooded_back = self.install_and_flood(key, entry, Some(origin));
                if key.id.router == self.id {
                    self.origination.returned(key, lsa.header.sequence, now);
                }
                Some(Receipt::Newer { flooded_back })
            }
        })
    }

    /// RFC 2328 §13.2 and §13.3. It tells whether the instance is flooded back where it came from.
    fn install_and_flood(&mut self, key: Key, entry: Entry, origin: Option<Origin>) -> bool {
        let header = entry.header(self.clock.now());
        self.ageing.watch(&entry);
        // Routes start from the neighbours and interfaces themselves, not from the own LSAs.
        if self.database.install(key, entry) && key.link.is_none() && key.id.router != self.id {
            match key.id.ls_type {
                lsa::INTRA_AREA_PREFIX => self.routes.invalidate_all(),
                _ => self.routes.invalidate(),
            }
        }
        let instance = Instance {
            key,
            header,
            origin,
        };
        let (interfaces, database, clock) = (&mut self.interfaces, &self.database, &mut self.clock);
        (self.flooding).flood(
            &instance,
            self.id,
            interfaces,
            &self.policies,
            database,
            clock,
        )
    }

    /// Multicasts the LSAs and acknowledgments that are due on an interface.
    pub(super) fn send_floods(&mut self, index: usize) {
        let (flooding, clock, outbox) = (&mut self.flooding, &mut self.clock, &mut self.outbox);
        let late = flooding.end_backup_waits(index, &mut self.interfaces[index], clock);
        let sent = flooding.send_due(index, &mut self.database, &self.config, clock, outbox);
        self.counters.backup_floods += late as u64;
        self.counters.lsas_flooded += sent as u64;
    }

    /// RFC 2328 §12.4, if it is due.
    pub(super) fn originate(&mut self) {
        let now = self.clock.now();
        let Some(plan) = self.origination.take_plan(&view_of!(self)) else {
            return;
        };
        for key in plan.unwanted {
            self.flush_own(key);
        }
        for (key, body) in plan.wanted {
            match self.origination.next_step(&key, &body, &self.database, now) {
                Step::Wait => {}
                Step::Issue { sequence } => self.issue(key, sequence, &body),
                Step::Flush => self.flush_own(key),
            }
        }
    }

    fn issue(&mut self, key: Key, sequence: i32, body: &[u8]) {
        let (header, bytes) = lsa::build(key.id, sequence, body);
        let entry = Entry::new(header, bytes, Source::Local, self.clock.now());
        self.install_and_flood(key, entry, None);
        let has_radio = self.interfaces.radios().next().is_some();
        (self.origination).issued(key, sequence, has_radio, &self.config, &mut self.clock);
        self.report_origination(key, header);
    }

    fn flush_own(&mut self, key: Key) {
        if let Some(header) = self.flush(key) {
            (self.origination).flushed(&key, &self.config, self.clock.now());
            self.report_origination(key, header);
        }
    }

    fn report_origination(&mut self, key: Key, header: Header) {
        self.counters.lsas_originated += 1;
        self.outbox
            .report(Event::LsaOriginated(key.summary(header)));
    }

    /// Floods an LSA with MaxAge, and gives its header. One that is flushed or gone is left alone.
    fn flush(&mut self, key: Key) -> Option<Header> {
        let entry = ageing::flushed_copy(&key, &self.database, self.clock.now())?;
        let header = entry.header(self.clock.now());
        self.install_and_flood(key, entry, None);
        Some(header)
    }

    /// RFC 2328 §14.
    pub(super) fn flush_expired_lsas(&mut self) {
        for key in self.ageing.take_expired(&self.database, self.clock.now()) {
            self.flush(key);
        }
    }

    /// It follows every input, and there is seldom any.
    #[inline]
    pub(super) fn remove_flushed_lsas(&mut self) {
        if self.database.flushed().len() > 0 {
            self.remove_needless_flushes();
        }
    }

    #[cold]
    fn remove_needless_flushes(&mut self) {
        let hold = (self.config.signatures).then(|| signatures::flush_hold(&self.config));
        let (hold, now) = (hold.unwrap_or_default(), self.clock.now());
        let is_held = |entry: &Entry| now < entry.installed() + hold;
        for key in ageing::removable(&self.database, &self.interfaces, &self.flooding, is_held) {
            self.database.remove(&key);
            if key.id.router == self.id {
                self.origination.removed(self.clock.now());
            }
        }
    }
}
