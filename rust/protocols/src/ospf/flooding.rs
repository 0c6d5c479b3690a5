//! The flooding procedure (RFC 2328 §13, §13.3; RFC 5340 §4.5; RFC 5449 §5.4.1; RFC 5614 §8).

use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::time::Duration;

use super::config::whole_seconds;
use super::database::{Key, MAX_LSAS, Source};
use super::neighbor::{Handle, NeighborEvent};
use super::variant::{Flood, Forward, Receipt};
use super::wire::lsa::{Header, Lsa, MAX_AGE, MAX_SEQUENCE};
use super::wire::packet::{Draft, Lsas, UPDATE_OVERHEAD};
use super::{Event, LsaSummary, NeighborState, Ospf};

/// How a received LSA came.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    from: Handle,
    multicast: bool,
}

impl Ospf {
    pub(super) fn receive_update(&mut self, from: Handle, lsas: Lsas<'_>, multicast: bool) {
        if self[from].state < self.rules(from.interface).lowest_state_for_updates() {
            return;
        }
        let interface = self.interfaces[from.interface].id;
        let mut replies = self.replies_to(from, multicast);
        for lsa in lsas {
            let Some(key) = Key::new(lsa.header.id, interface) else {
                self.counters.malformed_lsas += 1;
                continue;
            };
            match self.receive_lsa(Origin { from, multicast }, key, lsa) {
                ControlFlow::Continue(Some(receipt)) => {
                    self.reply(&mut replies, key, lsa.header, receipt);
                }
                ControlFlow::Continue(None) => {}
                ControlFlow::Break(()) => {
                    return self.neighbor_event(from, NeighborEvent::BadLsReq);
                }
            }
        }
        self.send_replies(replies);
    }

    /// Steps 4 to 8. They give what to reply to, or nothing if the LSA is dropped unanswered.
    ///
    /// Most LSAs on a radio are duplicates, so only one that is to be stored has its body checked.
    fn receive_lsa(
        &mut self,
        origin: Origin,
        key: Key,
        lsa: Lsa<'_>,
    ) -> ControlFlow<(), Option<Receipt>> {
        let from = origin.from;
        let held = self.database.get(&key).map(|entry| entry.header(self.now));
        let Some(held) = held.filter(|held| held.recency(&lsa.header).is_ge()) else {
            return ControlFlow::Continue(self.receive_newer(origin, key, lsa));
        };
        let adjacency = self[from].flooding_adjacency();
        if adjacency
            .as_ref()
            .is_some_and(|a| a.requests.contains(&key))
        {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(if held.recency(&lsa.header).is_eq() {
            let implied_ack = adjacency.is_some_and(|a| a.retransmissions.remove(&key));
            self.counters.lsas_duplicate += 1;
            self.note_duplicate(from, &key);
            Some(Receipt::Duplicate { implied_ack })
        } else if held.has_max_age() && held.sequence == MAX_SEQUENCE {
            None
        } else {
            let copy_is_flushed = held.has_max_age();
            Some(Receipt::Older { copy_is_flushed })
        })
    }

    /// Steps 4 and 5.
    fn receive_newer(&mut self, origin: Origin, key: Key, lsa: Lsa<'_>) -> Option<Receipt> {
        let from = origin.from;
        if let Err(error) = lsa.check() {
            tracing::debug!("malformed LSA from {}: {error}", self[from].id);
            self.counters.malformed_lsas += 1;
            return None;
        }
        match self.database.get(&key) {
            None if lsa.header.has_max_age() && !self.is_synchronizing() => {
                return Some(Receipt::NeedlessFlush);
            }
            None if self.database.len() >= MAX_LSAS => {
                self.counters.refused_lsas += 1;
                return None;
            }
            Some(held)
                if held.source == Source::Flooded
                    && self.now < held.installed + self.config.min_ls_arrival =>
            {
                return None;
            }
            _ => {}
        }
        let source = match self[from].flooding_adjacency() {
            Some(adjacency) if adjacency.requests.contains(&key) => Source::Requested,
            _ => Source::Flooded,
        };
        self.install(key, lsa.header, lsa.bytes.into(), source);
        self.counters.lsas_installed += 1;
        self.report(Event::LsaInstalled(LsaSummary::new(key, lsa.header)));
        let flooded_back = self.flood(key, &lsa.header, Some(origin));
        if key.id.router == self.id {
            self.own_lsa_returned(key);
        }
        Some(Receipt::Newer { flooded_back })
    }

    /// Whether any neighbour is in Exchange or Loading.
    pub(super) fn is_synchronizing(&self) -> bool {
        let mut neighbors = self.interfaces.iter().flat_map(|i| i.neighbors.values());
        neighbors.any(|n| matches!(n.state, NeighborState::Exchange | NeighborState::Loading))
    }

    /// Floods the instance that was just installed, and tells whether it goes back out of the
    /// interface that it came from.
    pub(super) fn flood(&mut self, key: Key, header: &Header, origin: Option<Origin>) -> bool {
        let from = origin.map(|origin| origin.from);
        let mut flooded_back = false;
        for index in 0..self.interfaces.len() {
            if (key.link).is_some_and(|link| link != self.interfaces[index].id) {
                continue;
            }
            // A late acknowledgment of an earlier instance would be false if that came round again
            // after a flush.
            self.interfaces[index].delayed_acks.swap_remove(&key);
            self.interfaces[index].backup_waits.cancel(&key);
            // RFC 5449 §5.4.1: on a MANET, only its originator sends an LSA of link scope.
            let is_own = from.is_none() && key.id.router == self.id;
            let passes_on = key.link.is_none() || !self.interfaces[index].is_manet || is_own;
            let awaited = self.update_lists(index, key, header, from, passes_on);
            let manet_sender = from.filter(|from| self.interfaces[from.interface].is_manet);
            let flood = Flood {
                interface: &self.interfaces[index],
                manet_sender: manet_sender.map(|from| self.link(from)),
                multicast: origin.is_some_and(|origin| origin.multicast),
                me: self.id,
                key,
                awaited,
            };
            let forward = match passes_on {
                true => self.rules(index).floods(&flood),
                false => Forward::No,
            };
            if self.forward(index, key, forward) {
                flooded_back |= from.is_some_and(|from| from.interface == index);
            } else if from.is_some() && self.rules(index).acks_what_it_does_not_flood() {
                self.delay_ack(index, key, *header);
            }
        }
        flooded_back
    }

    /// Follows the variant's decision, and tells whether the instance goes out now.
    fn forward(&mut self, index: usize, key: Key, forward: Forward) -> bool {
        if forward == Forward::Now {
            self.queue_for_flooding(index, key);
            return true;
        }
        self.interfaces[index].flood_queue.shift_remove(&key);
        if let Forward::UnlessAllHear(neighbors) = forward {
            self.start_backup_wait(index, key, neighbors);
        }
        false
    }

    /// RFC 2328 §13.3 step 1. It tells whether any neighbour must acknowledge the instance.
    fn update_lists(
        &mut self,
        index: usize,
        key: Key,
        header: &Header,
        from: Option<Handle>,
        passes_on: bool,
    ) -> bool {
        let (now, due) = (self.now, self.next_retransmission());
        let sender = from.filter(|from| from.interface == index);
        let mut awaited = false;
        for (position, neighbor) in self.interfaces[index].neighbors.values_mut().enumerate() {
            let Some(adjacency) = neighbor.flooding_adjacency() else {
                continue;
            };
            let described = adjacency.requests.settle(&key, header, now);
            if described.is_some() {
                let next_request = adjacency.requests.timer.time();
                self.timers.neighbors.start_by(next_request);
            }
            let has_it = adjacency.take_early_ack(&key, header)
                || described.is_some_and(Ordering::is_le)
                || sender.is_some_and(|sender| sender.neighbor == position);
            if passes_on && !has_it {
                adjacency.retransmissions.add(key, now, due);
                awaited = true;
            } else {
                adjacency.retransmissions.remove(&key);
            }
        }
        if awaited {
            self.timers.neighbors.start_by(due);
        }
        awaited
    }

    /// On a radio the wait keeps relays apart and bundles LSAs (RFC 5449 §4.3, RFC 5148 §5.3).
    fn queue_for_flooding(&mut self, index: usize, key: Key) {
        let interface = &self.interfaces[index];
        if !interface.flood_timer.is_running() {
            let wait = match interface.is_manet {
                true => self.jitter(),
                false => Duration::ZERO,
            };
            self.interfaces[index].flood_timer.start_by(self.now + wait);
        }
        self.interfaces[index].flood_queue.insert(key, ());
    }

    pub(super) fn send_flood_queue(&mut self, index: usize) {
        let queue = &mut self.interfaces[index].flood_queue;
        let keys: Vec<_> = queue.drain(..).map(|(key, ())| key).collect();
        self.counters.lsas_flooded += keys.len() as u64;
        let mut rest = &keys[..];
        while let Some(update) = self.next_update(index, &mut rest) {
            self.multicast(index, update);
        }
    }

    /// Sends LSAs to one neighbour, in as many packets as they need.
    pub(super) fn send_lsas_to(&mut self, to: Handle, mut keys: &[Key]) {
        while let Some(update) = self.next_update(to.interface, &mut keys) {
            self.send_to(to, update);
        }
    }

    /// An update with as many of `keys` as fit, which it takes off their front.
    ///
    /// An LSA that is too large for the MTU goes alone, and IP fragments it.
    pub(super) fn next_update(&mut self, index: usize, keys: &mut &[Key]) -> Option<Draft> {
        let mut room = self.interfaces[index].room() - UPDATE_OVERHEAD;
        let delay = whole_seconds(self.config.inf_trans_delay);
        let mut lsas = Vec::new();
        let mut taken = 0;
        for entry in keys.iter().map(|key| self.database.get(key)) {
            if let Some(entry) = entry {
                if entry.bytes.len() > room && !lsas.is_empty() {
                    break;
                }
                room = room.saturating_sub(entry.bytes.len());
                let age = (entry.header(self.now).age + delay).min(MAX_AGE);
                lsas.push((age, &entry.bytes[..]));
            }
            taken += 1;
        }
        let update = (!lsas.is_empty()).then(|| Draft::update(&lsas));
        for key in keys.split_off(..taken).unwrap_or_default() {
            if let Some(entry) = self.database.get_mut(key) {
                entry.sent = Some(self.now);
            }
        }
        update
    }
}
