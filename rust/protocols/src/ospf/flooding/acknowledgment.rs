//! Sending Link State Acknowledgments (RFC 2328 §13.5; RFC 5449 §5.4.2; RFC 5614 §8.2).

use std::time::Duration;

use crate::ospf::Config;
use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::{Database, Key, MAX_LSAS};
use crate::ospf::outbox::Outbox;
use crate::ospf::port::{Port, Remote};
use crate::ospf::update::Updates;
use crate::ospf::wire::draft::{Draft, HEADER_SIZE};
use crate::ospf::wire::lsa::{self, Header};
use crate::{Table, Time};

/// The acknowledgments that wait on one interface for others to share their packet.
#[derive(Debug, Default)]
pub(super) struct DelayedAcks {
    headers: Table<Key, Header>,
    timer: Timer,
    /// The least time from the arrival of an instance to its acknowledgment.
    hold: Duration,
    /// AckInterval: the most that it waits beyond that.
    interval: Duration,
}

impl DelayedAcks {
    pub(super) fn set_timing(&mut self, hold: Duration, interval: Duration) {
        (self.hold, self.interval) = (hold, interval);
    }

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    pub(super) fn add(&mut self, key: Key, header: Header, database: &Database, clock: &mut Clock) {
        self.start_timer(ready(&key, self.hold, database, clock.now()), clock);
        if self.headers.len() < MAX_LSAS {
            let waiting = self.headers.entry(key).or_insert(header);
            if header.recency(waiting).is_gt() {
                *waiting = header;
            }
        }
    }

    pub(super) fn cancel(&mut self, key: &Key) {
        self.headers.swap_remove(key);
    }

    /// Sees to it that an acknowledgment goes within AckInterval of being `ready`.
    fn start_timer(&mut self, ready: Time, clock: &mut Clock) {
        if ready + self.interval < self.timer.time() {
            let wait = self.interval.saturating_sub(clock.jitter());
            self.timer.start_by(ready + wait);
        }
    }

    /// Sends those that are ready, if their time has come.
    pub(super) fn send_due(
        &mut self,
        port: &Port,
        database: &Database,
        clock: &mut Clock,
        outbox: &mut Outbox,
    ) {
        let now = clock.now();
        if !self.timer.fires(now) {
            return;
        }
        let (mut due, mut next) = (Vec::new(), Time::NEVER);
        self.headers.retain(|key, header| {
            let ready = ready(key, self.hold, database, now);
            if ready > now {
                next = next.min(ready);
            } else {
                due.push(*header);
            }
            ready > now
        });
        self.start_timer(next, clock);
        packets(&due, port).for_each(|packet| outbox.multicast(port, packet));
    }
}

/// The earliest time for the delayed acknowledgment of an LSA.
fn ready(key: &Key, hold: Duration, database: &Database, now: Time) -> Time {
    let entry = (!hold.is_zero()).then(|| database.get(key)).flatten();
    entry.map_or(now, |entry| now.max(entry.installed() + hold))
}

fn packets(headers: &[Header], port: &Port) -> impl Iterator<Item = Draft> {
    let most = (port.room() - HEADER_SIZE) / lsa::HEADER_SIZE;
    headers.chunks(most).map(Draft::acknowledgment)
}

/// What is sent at once in answer to one update.
#[derive(Debug)]
pub(crate) struct Replies {
    /// The index of the interface that the update came in on.
    pub(super) interface: usize,
    pub(super) direct_acks: Vec<Header>,
    pub(super) multicast_acks: Vec<Header>,
    /// The LSAs of which the database has a more recent instance.
    pub(super) copies: Vec<Key>,
}

impl Replies {
    pub(crate) fn new(interface: usize) -> Self {
        Self {
            interface,
            direct_acks: Vec::new(),
            multicast_acks: Vec::new(),
            copies: Vec::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.direct_acks.is_empty() && self.multicast_acks.is_empty() && self.copies.is_empty()
    }

    pub(crate) fn send(
        mut self,
        to: &Remote,
        database: &mut Database,
        config: &Config,
        now: Time,
        outbox: &mut Outbox,
    ) {
        let port = &to.port;
        packets(&self.direct_acks, port).for_each(|packet| outbox.send_to(to, packet));
        packets(&self.multicast_acks, port).for_each(|packet| outbox.multicast(port, packet));
        self.copies.sort_unstable();
        self.copies.dedup();
        for update in Updates::new(&self.copies, port, database, config, now) {
            outbox.send_to(to, update);
        }
    }
}
