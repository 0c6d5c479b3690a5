//! Link State Request packets (RFC 2328 §10.7, §10.9).

use std::cmp::Ordering;

use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::{Database, Key, MAX_LSAS};
use crate::ospf::outbox::Outbox;
use crate::ospf::port::Remote;
use crate::ospf::wire::draft::{Draft, HEADER_SIZE};
use crate::ospf::wire::lsa::Header;
use crate::ospf::wire::packet::{REQUEST_SIZE, Requests};
use crate::{InterfaceId, Table, Time};

/// The LSAs of which a neighbour has a more recent instance.
#[derive(Debug, Default)]
pub(crate) struct RequestList {
    wanted: Table<Key, Wanted>,
    /// How many of those in the latest packet have not arrived.
    outstanding: usize,
    timer: Timer,
}

#[derive(Debug)]
struct Wanted {
    header: Header,
    asked: bool,
}

impl RequestList {
    pub(crate) fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    pub(crate) fn contains(&self, key: &Key) -> bool {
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
    pub(crate) fn settle(&mut self, key: &Key, new: &Header, now: Time) -> Option<Ordering> {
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

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// Whether [`send`](Self::send) is due, which stops the timer.
    pub(crate) fn fires(&mut self, now: Time) -> bool {
        self.timer.fires(now)
    }

    /// Asks for what is outstanding and as much more as fits, and tells for how many LSAs (§10.9).
    pub(crate) fn send(&mut self, to: &Remote, clock: &mut Clock, outbox: &mut Outbox) -> usize {
        let most = (to.port.room() - HEADER_SIZE) / REQUEST_SIZE;
        let due = clock.next_repetition();
        if self.is_empty() {
            return 0;
        }
        let mut ids = Vec::new();
        for (key, wanted) in &mut self.wanted {
            wanted.asked = ids.len() < most;
            if wanted.asked {
                ids.push(key.id);
            }
        }
        self.outstanding = ids.len();
        self.timer = Timer::at(due);
        outbox.send_to(to, Draft::request(&ids));
        ids.len()
    }
}

/// The LSAs that a received request names, or nothing if the database lacks one of them (§10.7).
pub(crate) fn requested_keys(
    requests: Requests<'_>,
    interface: InterfaceId,
    database: &Database,
) -> Option<Vec<Key>> {
    let held = |id| Key::new(id, interface).filter(|key| database.get(key).is_some());
    let mut keys: Vec<_> = requests.iter().map(held).collect::<Option<_>>()?;
    keys.sort_unstable();
    keys.dedup();
    Some(keys)
}
