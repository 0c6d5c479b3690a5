//! The discovery and maintenance of broadcast neighbours (§3.2).
//!
//! Not in the paper: a Hello lists the members that its sender hears. The first Hello makes a
//! neighbour at once, but only one that lists the receiver keeps it. So a one-way link is dropped,
//! and its ends can find each other by unicast.

use std::net::Ipv4Addr;

use super::Otc;
use super::candidates::{Entry, Reach};
use super::wire::{Body, MAX_LIST};
use crate::{Received, Time};

impl Otc {
    pub(super) fn send_hello(&mut self, now: Time) {
        self.heard.retain(|_, expiry| *expiry > now);
        self.broadcast(Body::Hello(self.heard.keys().copied().collect()));
        self.counters.hellos_sent += 1;
        self.next_hello = self.after(now, self.config.hello_interval);
    }

    pub(super) fn handle_hello(
        &mut self,
        now: Time,
        packet: &Received<'_>,
        sender: Ipv4Addr,
        its_heard: &[Ipv4Addr],
    ) {
        if self.heard.len() >= MAX_LIST && !self.heard.contains_key(&sender) {
            self.counters.table_overflows += 1;
            return;
        }
        let expiry = now + self.config.hello_hold_time();
        let is_first = self.heard.insert(sender, expiry).is_none_or(|e| e <= now);
        if is_first || self.id().is_some_and(|me| its_heard.contains(&me)) {
            let reach = Reach::Broadcast(packet.interface, packet.source);
            self.insert_candidate(sender, Entry { expiry, reach });
        }
    }
}
