//! Link State Acknowledgment packets (RFC 2328 §13.5, §13.7; RFC 5449 §5.4.2; RFC 5614 §8.2).

use std::cmp::Ordering;

use super::database::{Key, MAX_LSAS};
use super::neighbor::{Adjacency, Handle};
use super::variant::{Arrival, Receipt, Reply};
use super::wire::lsa::{self, Header};
use super::wire::packet::{Draft, HEADER_SIZE, Headers};
use super::{NeighborState, Ospf};
use crate::Time;

/// The most acknowledgments that are kept for one neighbour ahead of their LSAs.
const MAX_EARLY_ACKS: usize = 1024;

/// What goes straight back to the sender of one update.
#[derive(Debug)]
pub(super) struct Replies {
    to: Handle,
    arrival: Arrival,
    acks: Vec<Header>,
    multicast_acks: Vec<Header>,
    copies: Vec<Key>,
}

impl Adjacency {
    /// Whether the neighbour has already acknowledged an instance that is new here.
    pub(super) fn take_early_ack(&mut self, key: &Key, new: &Header) -> bool {
        let recency = self.early_acks.get(key).map(|acked| acked.recency(new));
        if recency.is_some_and(Ordering::is_le) {
            self.early_acks.swap_remove(key);
        }
        recency == Some(Ordering::Equal)
    }
}

impl Ospf {
    pub(super) fn replies_to(&self, to: Handle, multicast: bool) -> Replies {
        let is_manet = self.interfaces[to.interface].is_manet;
        let alike = self.interfaces.iter().filter(|i| i.is_manet == is_manet);
        let mut links = alike.filter_map(|interface| interface.neighbors.get(&self[to].id));
        Replies {
            to,
            arrival: Arrival {
                interface: self.interfaces[to.interface].id,
                adjacent: links.any(|neighbor| neighbor.state >= NeighborState::Exchange),
                multicast,
            },
            acks: Vec::new(),
            multicast_acks: Vec::new(),
            copies: Vec::new(),
        }
    }

    /// Answers one received LSA as the rules of its interface say.
    pub(super) fn reply(
        &mut self,
        replies: &mut Replies,
        key: Key,
        header: Header,
        receipt: Receipt,
    ) {
        let index = replies.to.interface;
        match self.rules(index).reply(receipt, replies.arrival) {
            Reply::Nothing => {}
            Reply::DirectAck => replies.acks.push(header),
            Reply::MulticastAck => {
                self.interfaces[index].delayed_acks.swap_remove(&key);
                replies.multicast_acks.push(header);
            }
            Reply::DelayedAckOnEveryManet if key.link.is_none() => {
                for index in 0..self.interfaces.len() {
                    if self.interfaces[index].is_manet {
                        self.delay_ack(index, key, header);
                    }
                }
            }
            Reply::DelayedAck | Reply::DelayedAckOnEveryManet => self.delay_ack(index, key, header),
            Reply::DatabaseCopy => {
                let sent = self.database.get(&key).and_then(|entry| entry.sent);
                if sent.is_none_or(|sent| sent + self.config.min_ls_arrival <= self.now) {
                    replies.copies.push(key);
                }
            }
        }
    }

    pub(super) fn send_replies(&mut self, mut replies: Replies) {
        let to = replies.to;
        for headers in replies.acks.chunks(self.acks_per_packet(to.interface)) {
            self.send_to(to, Draft::acknowledgment(headers));
        }
        self.multicast_acks(to.interface, &replies.multicast_acks);
        if !replies.copies.is_empty() {
            replies.copies.sort_unstable();
            replies.copies.dedup();
            self.send_lsas_to(to, &replies.copies);
        }
    }

    /// The earliest time for the delayed acknowledgment of an LSA.
    fn ack_ready(&self, index: usize, key: &Key) -> Time {
        let hold = self.rules(index).ack_hold(&self.config);
        let entry = (!hold.is_zero()).then(|| self.database.get(key)).flatten();
        entry.map_or(self.now, |entry| self.now.max(entry.installed + hold))
    }

    /// Sees to it that an acknowledgment goes within AckInterval of being `ready`.
    fn start_ack_timer(&mut self, index: usize, ready: Time) {
        if ready + self.config.ack_interval < self.interfaces[index].ack_timer.time() {
            let wait = self.config.ack_interval.saturating_sub(self.jitter());
            self.interfaces[index].ack_timer.start_by(ready + wait);
        }
    }

    pub(super) fn delay_ack(&mut self, index: usize, key: Key, header: Header) {
        self.start_ack_timer(index, self.ack_ready(index, &key));
        let acks = &mut self.interfaces[index].delayed_acks;
        if acks.len() < MAX_LSAS {
            let waiting = acks.entry(key).or_insert(header);
            if header.recency(waiting).is_gt() {
                *waiting = header;
            }
        }
    }

    pub(super) fn send_delayed_acks(&mut self, index: usize) {
        let mut acks = std::mem::take(&mut self.interfaces[index].delayed_acks);
        let (mut headers, mut next) = (Vec::new(), Time::NEVER);
        acks.retain(|key, header| {
            let ready = self.ack_ready(index, key);
            if ready > self.now {
                next = next.min(ready);
            } else {
                headers.push(*header);
            }
            ready > self.now
        });
        self.interfaces[index].delayed_acks = acks;
        self.start_ack_timer(index, next);
        self.multicast_acks(index, &headers);
    }

    fn multicast_acks(&mut self, index: usize, headers: &[Header]) {
        for headers in headers.chunks(self.acks_per_packet(index)) {
            self.multicast(index, Draft::acknowledgment(headers));
        }
    }

    fn acks_per_packet(&self, index: usize) -> usize {
        (self.interfaces[index].room() - HEADER_SIZE) / lsa::HEADER_SIZE
    }

    pub(super) fn receive_acks(&mut self, from: Handle, headers: Headers<'_>) {
        let keeps_early_acks = self.rules(from.interface).keeps_early_acks();
        let interface = &mut self.interfaces[from.interface];
        let Some(adjacency) = interface.neighbors[from.neighbor].flooding_adjacency() else {
            return;
        };
        let mut progress = false;
        for header in headers.iter() {
            let Some(key) = Key::new(header.id, interface.id) else {
                continue;
            };
            let held = self.database.get(&key).map(|entry| entry.header(self.now));
            match held.map_or(Ordering::Greater, |held| header.recency(&held)) {
                Ordering::Equal => progress |= adjacency.retransmissions.remove(&key),
                Ordering::Greater if keeps_early_acks => {
                    // Forgetting them costs no more than a retransmission.
                    if adjacency.early_acks.len() >= MAX_EARLY_ACKS {
                        adjacency.early_acks.clear();
                    }
                    adjacency.early_acks.insert(key, header);
                }
                _ => {}
            }
        }
        if progress && adjacency.retransmissions.has_backlog() {
            self.retransmit(from);
        }
    }
}
