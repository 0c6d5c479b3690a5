//! The discovery of unicast candidates (§3.3), and the relay of requests that every node gives.
//!
//! A request carries its own TTL and travels in packets whose IP TTL is 1. So it spreads in the
//! same way whether or not the routing protocol forwards broadcasts.

use std::net::Ipv4Addr;

use super::Otc;
use super::candidates::{Entry, Reach, Tunnel};
use super::outbox::Delayed;
use super::seen::Novelty;
use super::wire::{Body, Message};
use crate::Time;

impl Otc {
    pub(super) fn search(&mut self, now: Time) {
        let range = self.candidates.range(self.config.k);
        let (ttl, pause) = self.rings.advance(now, range, &self.config);
        self.rings.due = self.after(now, pause);
        if let Some(ttl) = ttl {
            self.send_request(ttl);
        }
    }

    /// A broadcast neighbour that falls silent has most likely moved to two hops. The smallest
    /// ring finds it there, if it would still be among the nearest.
    pub(super) fn search_nearby(&mut self) {
        let range = self.candidates.range(self.config.k);
        if range.is_none_or(|range| range > 2) {
            self.send_request(2);
        }
    }

    fn send_request(&mut self, ttl: u8) {
        tracing::debug!(ttl, "request");
        let sequence = self.next_sequence();
        self.broadcast(Body::Request { sequence, ttl });
        self.counters.requests_sent += 1;
    }

    pub(super) fn handle_request(&mut self, now: Time, sender: Ipv4Addr, sequence: u32, ttl: u8) {
        let novelty = self.remember(now, (sender, sequence), ttl);
        if novelty == Novelty::First && self.is_member() && self.candidates.get(sender).is_none() {
            self.delay(now, Delayed::Reply(sender));
        }
        // A copy that took a shorter path may come second. It must go on, or the ring has gaps.
        if matches!(novelty, Novelty::First | Novelty::Further) && ttl > 1 {
            let ttl = ttl - 1;
            let body = Body::Request { sequence, ttl };
            self.delay(now, Delayed::Relay(Message { sender, body }.to_bytes()));
        }
    }

    /// Replies come in any order. They wait for each other, so that no link is set up only to be
    /// displaced by the next reply.
    pub(super) fn handle_reply(&mut self, now: Time, sender: Ipv4Addr, distance: u8) {
        if self.candidates.get(sender).is_some() {
            return;
        }
        self.replies.insert((distance, sender));
        if self.replies.len() > self.config.k as usize {
            self.replies.pop_last();
        }
        self.replies_due = self.replies_due.min(now + self.config.max_jitter * 4);
    }

    pub(super) fn accept_replies(&mut self, now: Time) {
        self.replies_due = Time::NEVER;
        let expiry = now + self.config.candidate_hold_time();
        for (distance, id) in std::mem::take(&mut self.replies) {
            let is_new = self.candidates.get(id).is_none();
            if is_new
                && self
                    .candidates
                    .is_among_nearest(id, distance, self.config.k)
            {
                let reach = Reach::Unicast(Tunnel {
                    distance,
                    monitored: true,
                    list: Vec::new(),
                    next_advertisement: now,
                });
                self.insert_candidate(id, Entry { expiry, reach });
            }
        }
    }
}
