//! Link State Request packets (RFC 2328 §10.7, §10.9).

use std::cmp::Ordering;

use super::database::{Key, MAX_LSAS};
use super::neighbor::{Handle, NeighborEvent};
use super::timers::Timer;
use super::wire::lsa::Header;
use super::wire::packet::{Draft, HEADER_SIZE, REQUEST_SIZE, Requests};
use super::{NeighborState, Ospf};
use crate::{Table, Time};

/// The LSAs of which a neighbour has a more recent instance.
#[derive(Debug, Default)]
pub(super) struct RequestList {
    wanted: Table<Key, Wanted>,
    /// How many of those in the latest packet have not arrived.
    outstanding: usize,
    pub(super) timer: Timer,
}

#[derive(Debug)]
struct Wanted {
    header: Header,
    asked: bool,
}

impl RequestList {
    pub(super) fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.wanted.contains_key(key)
    }

    pub(super) fn add(&mut self, key: Key, header: Header, now: Time) {
        if self.wanted.len() < MAX_LSAS {
            let asked = false;
            let wanted = self.wanted.entry(key).or_insert(Wanted { header, asked });
            wanted.header = header;
        }
        if self.outstanding == 0 {
            self.timer.start_by(now);
        }
    }

    /// Takes note of a new instance in the database (RFC 2328 §13.3 step 1b).
    ///
    /// Tells how it compares with the neighbour's, if that was wanted.
    pub(super) fn settle(&mut self, key: &Key, new: &Header, now: Time) -> Option<Ordering> {
        let wanted = self.wanted.get(key)?;
        let recency = new.recency(&wanted.header);
        if recency.is_ge() {
            self.outstanding -= usize::from(wanted.asked);
            self.wanted.swap_remove(key);
            if self.outstanding == 0 {
                self.timer.start_by(now);
            }
        }
        Some(recency)
    }
}

impl Ospf {
    /// Asks for what is outstanding and as much more as fits, or ends Loading.
    pub(super) fn send_request(&mut self, to: Handle) {
        let most = (self.interfaces[to.interface].room() - HEADER_SIZE) / REQUEST_SIZE;
        let due = self.next_retransmission();
        let Some(adjacency) = &mut self[to].adjacency else {
            return;
        };
        let list = &mut adjacency.requests;
        if list.is_empty() {
            return self.neighbor_event(to, NeighborEvent::LoadingDone);
        }
        let mut ids = Vec::new();
        for (key, wanted) in &mut list.wanted {
            wanted.asked = ids.len() < most;
            if wanted.asked {
                ids.push(key.id);
            }
        }
        list.outstanding = ids.len();
        list.timer = Timer::at(due);
        self.timers.neighbors.start_by(due);
        self.counters.lsas_requested += ids.len() as u64;
        self.send_to(to, Draft::request(&ids));
    }

    pub(super) fn receive_request(&mut self, from: Handle, requests: Requests<'_>) {
        if self[from].state < NeighborState::Exchange {
            return;
        }
        let interface = self.interfaces[from.interface].id;
        let held = |id| Key::new(id, interface).filter(|key| self.database.get(key).is_some());
        let Some(mut keys) = requests.iter().map(held).collect::<Option<Vec<_>>>() else {
            return self.neighbor_event(from, NeighborEvent::BadLsReq);
        };
        keys.sort_unstable();
        keys.dedup();
        self.send_lsas_to(from, &keys);
    }
}
