//! The adjacencies that go by signatures.

use super::Ospf;
use crate::ospf::NeighborState::ExStart;
use crate::ospf::database::Key;
use crate::ospf::interface::Handle;
use crate::ospf::neighbor::NeighborEvent;
use crate::ospf::port::{Port, Remote};
use crate::ospf::signatures::{self, Answer, Comparison};
use crate::ospf::update::Updates;
use crate::ospf::wire::draft::{Draft, HEADER_SIZE};
use crate::ospf::wire::packet::{REQUEST_SIZE, Requests};
use crate::ospf::wire::signatures::{Signed, Summary};

impl Ospf {
    /// Whether the adjacencies on an interface go by signatures.
    pub(super) fn signs(&self, port: &Port) -> bool {
        port.is_manet && self.config.signatures
    }

    /// The signature for the next Hello. A new key each time keeps a collision from lasting.
    pub(super) fn sign_database(&mut self) -> Summary {
        signatures::summary(&self.database, self.clock.fresh_sequence() as u16)
    }

    /// Takes the signature from the Hello of a neighbour that calls this router adjacent.
    pub(super) fn compare_signature(&mut self, at: Handle, theirs: Summary) {
        let (link, state) = (self.interfaces.link(at), self.interfaces[at].state());
        if state < ExStart {
            return;
        }
        let (database, config, now) = (&self.database, &self.config, self.clock.now());
        match (self.signatures).compare(link, state == ExStart, theirs, database, config, now) {
            Comparison::Equal => self.neighbor_event(at, NeighborEvent::Compared),
            Comparison::Wait => {}
            Comparison::Exchange => {
                let to = self.interfaces.remote(at);
                let key = self.clock.fresh_sequence();
                let opening = signatures::opening(database, key, to.port.room());
                self.send_signed(&to, &opening);
            }
        }
    }

    pub(super) fn receive_signed(&mut self, from: Handle, theirs: &Signed) {
        let to = self.interfaces.remote(from);
        if !self.signs(&to.port) || !self.interfaces[from].is_symmetric() {
            return;
        }
        self.signatures.forget(self.interfaces.link(from));
        self.neighbor_event(from, NeighborEvent::Compared);
        let answer = Answer::to(theirs, &self.database, to.port.room(), self.clock.now());
        self.send_signed(&to, &answer.reply);
        self.send_repairs(&to, &answer.updates);
        self.counters.lsas_requested += answer.requests.len() as u64;
        for ids in (answer.requests).chunks((to.port.room() - HEADER_SIZE) / REQUEST_SIZE) {
            self.outbox.send_to(&to, Draft::request(ids));
        }
    }

    /// No list is kept of what was offered, so a request for an LSA that has gone is no error.
    pub(super) fn receive_repair_request(&mut self, from: Handle, requests: Requests<'_>) {
        if self.interfaces[from].is_symmetric() {
            let mut keys: Vec<_> = requests.iter().map(|id| Key { id, link: None }).collect();
            keys.sort_unstable();
            keys.dedup();
            self.send_repairs(&self.interfaces.remote(from), &keys);
        }
    }

    fn send_signed(&mut self, to: &Remote, signed: &Signed) {
        for packet in signed.drafts(to.port.room()) {
            self.outbox.send_to(to, packet);
        }
    }

    /// Other neighbours may have missed the same floods, and the MPRs among them pass the LSAs on.
    fn send_repairs(&mut self, to: &Remote, keys: &[Key]) {
        self.signatures.repairs += keys.len() as u64;
        let now = self.clock.now();
        for update in Updates::new(keys, &to.port, &mut self.database, &self.config, now) {
            self.outbox.multicast(&to.port, update);
        }
    }
}
