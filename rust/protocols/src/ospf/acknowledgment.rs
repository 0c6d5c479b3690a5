//! Link State Acknowledgment packets (RFC 2328 §13.5, §13.7; RFC 5449 §5.4.2).

use std::cmp::Ordering;

use super::database::{Key, MAX_LSAS};
use super::neighbor::{Adjacency, Handle};
use super::variant::{Receipt, Reply};
use super::wire::lsa::{self, Header};
use super::wire::packet::{Draft, HEADER_SIZE, Headers};
use super::{NeighborState, Ospf};

/// The most acknowledgments that are kept for one neighbour ahead of their LSAs.
const MAX_EARLY_ACKS: usize = 1024;

/// What goes straight back to the sender of one update.
#[derive(Debug)]
pub(super) struct Replies {
    to: Handle,
    /// Whether the sender is adjacent on any interface of the type that it was heard on.
    adjacent: bool,
    acks: Vec<Header>,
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
    pub(super) fn replies_to(&self, to: Handle) -> Replies {
        let is_manet = self.interfaces[to.interface].is_manet;
        let alike = self.interfaces.iter().filter(|i| i.is_manet == is_manet);
        let mut links = alike.filter_map(|interface| interface.neighbors.get(&self[to].id));
        Replies {
            to,
            adjacent: links.any(|neighbor| neighbor.state >= NeighborState::Exchange),
            acks: Vec::new(),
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
        match self.rules(index).reply(receipt, replies.adjacent) {
            Reply::Nothing => {}
            Reply::DirectAck => replies.acks.push(header),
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
        if !replies.copies.is_empty() {
            replies.copies.sort_unstable();
            replies.copies.dedup();
            self.send_lsas_to(to, &replies.copies);
        }
    }

    fn delay_ack(&mut self, index: usize, key: Key, header: Header) {
        if !self.interfaces[index].ack_timer.is_running() {
            let wait = self.config.ack_interval.saturating_sub(self.jitter());
            self.interfaces[index].ack_timer.start_by(self.now + wait);
        }
        let acks = &mut self.interfaces[index].delayed_acks;
        if acks.len() < MAX_LSAS {
            let waiting = acks.entry(key).or_insert(header);
            if header.recency(waiting).is_gt() {
                *waiting = header;
            }
        }
    }

    pub(super) fn send_delayed_acks(&mut self, index: usize) {
        let acks = self.interfaces[index].delayed_acks.drain(..);
        let headers: Vec<_> = acks.map(|(_, header)| header).collect();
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
