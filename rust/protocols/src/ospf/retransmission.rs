//! Retransmission of LSAs (RFC 2328 §13.6).

use std::time::Duration;

use super::database::Key;
use super::neighbor::Handle;
use super::timers::Timer;
use super::{Event, LsaSummary, Ospf};
use crate::{Table, Time};

/// The most packets that the timer sends in one RxmtInterval, so that LSAs which fall due close
/// together share one.
const PACKETS_PER_INTERVAL: u32 = 5;

/// The LSAs that an adjacent neighbour has yet to acknowledge.
#[derive(Debug, Default)]
pub(super) struct RetransmissionList {
    /// When each was installed or last retransmitted.
    since: Table<Key, Time>,
    /// Whether the latest packet could not hold all that were due.
    backlog: bool,
    pub(super) timer: Timer,
}

impl RetransmissionList {
    pub(super) fn add(&mut self, key: Key, now: Time, due: Time) {
        self.since.insert(key, now);
        self.timer.start_by(due);
    }

    /// Tells whether the LSA was on the list.
    pub(super) fn remove(&mut self, key: &Key) -> bool {
        self.since.swap_remove(key).is_some()
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.since.contains_key(key)
    }

    pub(super) fn has_backlog(&self) -> bool {
        self.backlog
    }
}

impl Ospf {
    /// Sends one packet of the LSAs that have waited for RxmtInterval, the oldest first.
    ///
    /// What did not fit follows an acknowledgment, or RxmtInterval.
    pub(super) fn retransmit(&mut self, to: Handle) {
        let due = self.overdue(to);
        let mut rest = &due[..];
        let update = self.next_update(to.interface, &mut rest);
        let sent = &due[..due.len() - rest.len()];
        self.restart_list(to, sent, !rest.is_empty());
        let Some(update) = update else {
            return;
        };
        self.send_to(to, update);
        self.counters.retransmissions += 1;
        self.counters.lsas_retransmitted += sent.len() as u64;
        for &key in sent {
            if let Some(entry) = self.database.get(&key) {
                let (neighbor, lsa) = (self[to].id, LsaSummary::new(key, entry.header(self.now)));
                self.report(Event::LsaRetransmitted { neighbor, lsa });
            }
        }
    }

    fn overdue(&self, to: Handle) -> Vec<Key> {
        let lists = self[to].adjacency.iter().map(|a| &a.retransmissions.since);
        let waiting = lists.flatten().map(|(&key, &since)| (since, key));
        let is_due = |&(since, _): &(Time, Key)| since + self.config.rxmt_interval <= self.now;
        let mut due: Vec<_> = waiting.filter(is_due).collect();
        due.sort_unstable();
        due.into_iter().map(|(_, key)| key).collect()
    }

    fn restart_list(&mut self, to: Handle, sent: &[Key], backlog: bool) {
        let (now, interval, jitter) = (self.now, self.config.rxmt_interval, self.jitter());
        let Some(adjacency) = &mut self[to].adjacency else {
            return;
        };
        let list = &mut adjacency.retransmissions;
        list.since.extend(sent.iter().map(|&key| (key, now)));
        list.backlog = backlog;
        let oldest = list.since.values().copied().min().unwrap_or(Time::NEVER);
        let pause = match sent {
            [] => Duration::ZERO,
            _ if backlog => interval,
            _ => interval / PACKETS_PER_INTERVAL,
        };
        let next = (oldest + interval).max(now + pause) + jitter;
        list.timer = Timer::at(next);
        self.timers.neighbors.start_by(next);
    }
}
