//! Retransmission of LSAs, and the acknowledgments that end it (RFC 2328 §13.6, §13.7).

use std::cmp::Ordering;
use std::time::Duration;

use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::{Database, Key};
use crate::ospf::outbox::Outbox;
use crate::ospf::port::Remote;
use crate::ospf::update::Updates;
use crate::ospf::wire::lsa::Header;
use crate::ospf::wire::packet::Headers;
use crate::ospf::{Config, Event};
use crate::{InterfaceId, Table, Time};

/// The most acknowledgments that are kept for one neighbour ahead of their LSAs.
const MAX_EARLY_ACKS: usize = 1024;
/// The most packets that the timer sends in one RxmtInterval, so that LSAs which fall due close
/// together share one.
const PACKETS_PER_INTERVAL: u32 = 5;

/// The LSAs that an adjacent neighbour has yet to acknowledge.
#[derive(Debug, Default)]
pub(crate) struct RetransmissionList {
    /// When each was installed or last retransmitted.
    since: Table<Key, Time>,
    /// Whether the latest packet could not hold all that were due.
    backlog: bool,
    timer: Timer,
    /// Instances that it acknowledged before this router had them (RFC 5449 §5.4.2).
    early_acks: Table<Key, Header>,
}

impl RetransmissionList {
    pub(crate) fn add(&mut self, key: Key, now: Time, due: Time) {
        self.since.insert(key, now);
        self.timer.start_by(due);
    }

    /// Tells whether the LSA was on the list.
    pub(crate) fn remove(&mut self, key: &Key) -> bool {
        self.since.swap_remove(key).is_some()
    }

    pub(crate) fn contains(&self, key: &Key) -> bool {
        self.since.contains_key(key)
    }

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// Whether [`send`](Self::send) is due, which stops the timer.
    pub(crate) fn fires(&mut self, now: Time) -> bool {
        self.timer.fires(now)
    }

    /// Takes in acknowledgments (§13.7), and tells whether they clear the way for a backlog.
    pub(crate) fn acknowledge(
        &mut self,
        headers: Headers<'_>,
        interface: InterfaceId,
        keeps_early_acks: bool,
        database: &Database,
        now: Time,
    ) -> bool {
        // On a radio, most acknowledgments are overheard.
        if self.since.is_empty() && !keeps_early_acks {
            return false;
        }
        let mut progress = false;
        for header in headers.iter() {
            let Some(key) = Key::new(header.id, interface) else {
                continue;
            };
            let held = database.header(&key, now);
            match held.map_or(Ordering::Greater, |held| header.recency(&held)) {
                Ordering::Equal => progress |= self.remove(&key),
                Ordering::Greater if keeps_early_acks => {
                    // Forgetting them costs no more than a retransmission.
                    if self.early_acks.len() >= MAX_EARLY_ACKS {
                        self.early_acks.clear();
                    }
                    self.early_acks.insert(key, header);
                }
                _ => {}
            }
        }
        progress && self.backlog
    }

    /// Whether the neighbour has already acknowledged an instance that is new here.
    pub(crate) fn take_early_ack(&mut self, key: &Key, new: &Header) -> bool {
        let recency = self.early_acks.get(key).map(|acked| acked.recency(new));
        if recency.is_some_and(Ordering::is_le) {
            self.early_acks.swap_remove(key);
        }
        recency == Some(Ordering::Equal)
    }

    /// Sends one packet of the LSAs that have waited for RxmtInterval, the oldest first, and tells
    /// how many it held (§13.6).
    ///
    /// What did not fit follows an acknowledgment, or RxmtInterval.
    pub(crate) fn send(
        &mut self,
        to: &Remote,
        database: &mut Database,
        config: &Config,
        clock: &mut Clock,
        outbox: &mut Outbox,
    ) -> usize {
        let now = clock.now();
        let due = self.overdue(config.rxmt_interval, now);
        let mut updates = Updates::new(&due, &to.port, database, config, now);
        let update = updates.next();
        let (sent, rest) = due.split_at(due.len() - updates.remaining());
        self.backlog = !rest.is_empty();
        self.restart(sent, config.rxmt_interval, clock);
        let Some(update) = update else {
            return 0;
        };
        outbox.send_to(to, update);
        for key in sent {
            if let Some(header) = database.header(key, now) {
                let (neighbor, lsa) = (to.id, key.summary(header));
                outbox.report(Event::LsaRetransmitted { neighbor, lsa });
            }
        }
        sent.len()
    }

    fn overdue(&self, interval: Duration, now: Time) -> Vec<Key> {
        let waiting = self.since.iter().map(|(&key, &since)| (since, key));
        let mut due: Vec<_> = waiting.filter(|lsa| lsa.0 + interval <= now).collect();
        due.sort_unstable();
        due.into_iter().map(|(_, key)| key).collect()
    }

    fn restart(&mut self, sent: &[Key], interval: Duration, clock: &mut Clock) {
        let now = clock.now();
        self.since.extend(sent.iter().map(|&key| (key, now)));
        let oldest = self.since.values().copied().min().unwrap_or(Time::NEVER);
        let pause = match sent {
            [] => Duration::ZERO,
            _ if self.backlog => interval,
            _ => interval / PACKETS_PER_INTERVAL,
        };
        self.timer = Timer::at((oldest + interval).max(now + pause) + clock.jitter());
    }
}
