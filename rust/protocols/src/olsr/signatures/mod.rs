//! Database exchange by signatures (Clausen, Jacquet, Baccelli, INRIA RR-5283).
//!
//! Section numbers here are that report's. docs/signatures.md gives the wire format.

mod counters;
mod database;
mod exchange;
mod pending;
mod rate_limit;
mod reliable;
mod repair;
mod wire;

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::time::Duration;

pub(super) use self::counters::SignatureCounters;
use self::exchange::Suspicion;
use self::pending::Pending;
use self::rate_limit::RateLimit;
use self::wire::Body;
pub use self::wire::reencode;
use super::link::LinkId;
use super::outbox::Outbox;
use super::wire::{Packet, max_body_size};
use super::{Olsr, SIGNATURE_PORT};
use crate::{InterfaceId, Time, WireError};

/// A neighbour, as the other end of an exchange.
#[derive(Debug, Clone, Copy)]
struct Peer {
    main: Ipv4Addr,
    interface: InterfaceId,
}

#[derive(Debug, Default)]
struct Agenda {
    info: Pending<()>,
    /// One more info signature, once the network has adapted to a new neighbour.
    follow_up: Pending<()>,
    /// New neighbours that may each bring a network of their own.
    greetings: Pending<Vec<Peer>>,
    /// The best neighbour whose periodic signature differed.
    suspicion: Pending<Suspicion>,
    /// Neighbours that have named TCs which this node missed.
    requests: Pending<Vec<Suspicion>>,
    /// The originators of repaired records, to pass on in a TC-D.
    to_spread: Pending<BTreeSet<Ipv4Addr>>,
    /// The originators of new TCs that this node has transmitted.
    to_confirm: Pending<BTreeSet<Ipv4Addr>>,
}

#[derive(Debug)]
pub(super) struct Signatures {
    agenda: Agenda,
    starts: RateLimit,
    answers: RateLimit,
    pub outbox: Outbox,
}

impl Signatures {
    pub fn new() -> Self {
        Self {
            agenda: Agenda::default(),
            starts: RateLimit::with_burst(4),
            answers: RateLimit::with_burst(64),
            outbox: Outbox::new(SIGNATURE_PORT),
        }
    }

    pub fn deadline(&self) -> Time {
        let agenda = &self.agenda;
        (agenda.info.deadline())
            .min(agenda.follow_up.deadline())
            .min(agenda.greetings.deadline())
            .min(agenda.suspicion.deadline())
            .min(agenda.requests.deadline())
            .min(agenda.to_spread.deadline())
            .min(agenda.to_confirm.deadline())
    }
}

impl Olsr {
    /// Starts or stops the exchange, after a change of settings or interfaces.
    pub(super) fn review_signatures(&mut self, now: Time) {
        if self.config.signatures && self.interfaces.active().next().is_some() {
            // The first comes soon, for a node listens on a port only once it has sent from it.
            let first = self.jittered(now);
            self.signatures.agenda.info.set(first, ());
        } else {
            self.signatures.agenda = Agenda::default();
        }
    }

    pub(super) fn send_due_signatures(&mut self, now: Time) {
        if let Some(originators) = self.signatures.agenda.to_spread.take_due(now) {
            self.send_tc_d(now, &originators);
        }
        // A TC is named only once it has left.
        let to_confirm = &mut self.signatures.agenda.to_confirm;
        if to_confirm.deadline() <= now && self.outbox.deadline() != Time::NEVER {
            to_confirm.postpone(self.outbox.deadline());
        }
        if let Some(originators) = self.signatures.agenda.to_confirm.take_due(now) {
            self.send_confirmation(now, &originators);
        }
        if let Some(namings) = self.signatures.agenda.requests.take_due(now) {
            self.request_missed_tcs(now, &namings);
        }
        if let Some(peers) = self.signatures.agenda.greetings.take_due(now) {
            peers.into_iter().for_each(|peer| self.greet(now, peer));
        }
        if let Some(suspicion) = self.signatures.agenda.suspicion.take_due(now) {
            self.start_exchange(now, &suspicion);
        }
        let agenda = &mut self.signatures.agenda;
        if agenda
            .info
            .take_due(now)
            .or(agenda.follow_up.take_due(now))
            .is_some()
        {
            self.send_info(now);
        }
        self.signatures.outbox.flush(now, &self.interfaces);
    }

    pub(super) fn receive_signatures(
        &mut self,
        now: Time,
        link: LinkId,
        packet: Packet,
    ) -> Result<(), WireError> {
        let bodies = packet.messages().map(|message| Body::parse(&message));
        let bodies: Vec<_> = bodies.collect::<Result<_, _>>()?;
        let Some(known) = self.neighborhood.links().get(&link) else {
            return Ok(());
        };
        let peer = Peer {
            main: known.neighbor,
            interface: link.interface,
        };
        for body in bodies.into_iter().flatten() {
            self.process_signature_message(now, peer, body);
        }
        self.signatures.outbox.flush(now, &self.interfaces);
        Ok(())
    }

    /// A message addressed to this node proves the link, before the next Hello can.
    fn process_signature_message(&mut self, now: Time, peer: Peer, body: Body) {
        let addressee = body.addressee();
        let is_for_me = addressee.is_some_and(|address| self.interfaces.is_own(address));
        if let Some(addressee) = addressee {
            self.leave_to_others([peer.main, addressee]);
        }
        if !is_for_me && self.neighborhood.symmetric(peer.main).is_none() {
            return;
        }
        match body {
            Body::Info(signature) => self.check_info(now, peer, signature),
            Body::Dbx(_, signature) if is_for_me => self.answer_dbx(now, peer, &signature),
            Body::Repair(_, claim, records) => {
                self.take_repair(now, peer, &records, is_for_me);
                if let Some(claim) = claim.filter(|_| is_for_me) {
                    self.answer_claim(now, peer, &claim, &records);
                }
            }
            Body::TcD(records) => self.take_tc_d(now, peer, &records),
            Body::Dbx(..) => {}
        }
    }

    /// Sends a message now: on the interface that leads to `peer`, or else on all.
    fn send_signature_message(&mut self, now: Time, peer: Option<Peer>, body: &Body) {
        let Some(main) = self.interfaces.main() else {
            return;
        };
        let (kind, bytes) = body.encode();
        self.counters.signatures.count(body);
        let outbox = &mut self.signatures.outbox;
        let header = outbox.header(kind, main, Duration::ZERO);
        match peer {
            Some(peer) => outbox.send_on(peer.interface, now, header, &bytes),
            None => outbox.send_on_all(now, header, &bytes),
        }
    }

    fn max_signature_body(&self) -> usize {
        max_body_size(self.interfaces.smallest_mtu())
    }
}
