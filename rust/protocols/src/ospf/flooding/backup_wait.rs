//! Floods that wait to see whether other routers make them needless (RFC 5614 §8, §8.1.2).

use std::time::Duration;

use crate::ospf::RouterId;
use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::Key;
use crate::{Table, Time};

/// The waiting floods of one interface: at most one for each LSA in the database.
#[derive(Debug, Default)]
pub(super) struct BackupWaits {
    lsas: Table<Key, Wait>,
    timer: Timer,
    /// BackupWaitInterval.
    interval: Duration,
}

#[derive(Debug)]
struct Wait {
    until: Time,
    /// The BackupWait Neighbor List, but that acknowledgments are looked at only in the end.
    neighbors: Vec<RouterId>,
}

impl BackupWaits {
    pub(super) fn set_interval(&mut self, interval: Duration) {
        self.interval = interval;
    }

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.lsas.contains_key(key)
    }

    pub(super) fn cancel(&mut self, key: &Key) {
        self.lsas.swap_remove(key);
    }

    /// Holds an LSA back for the `neighbors` that may lack it.
    pub(super) fn start(&mut self, key: Key, neighbors: Vec<RouterId>, clock: &mut Clock) {
        let until = clock.now() + self.interval;
        self.lsas.insert(key, Wait { until, neighbors });
        if !self.timer.is_running() {
            self.wake(until, clock);
        }
    }

    /// One jitter serves all the LSAs that fall due within it, so that they share a packet.
    fn wake(&mut self, earliest: Time, clock: &mut Clock) {
        self.timer.start_by(earliest + clock.jitter());
    }

    /// Stops waiting for the neighbours that are now known to have an LSA.
    pub(super) fn strike(&mut self, key: &Key, has_it: impl Fn(RouterId) -> bool) {
        if let Some(wait) = self.lsas.get_mut(key) {
            wait.neighbors.retain(|&id| !has_it(id));
            if wait.neighbors.is_empty() {
                self.cancel(key);
            }
        }
    }

    /// Ends the waits that are over, and gives the LSAs that a neighbour still `lacks` (step 1).
    pub(super) fn take_due(
        &mut self,
        lacks: impl Fn(RouterId, &Key) -> bool,
        clock: &mut Clock,
    ) -> Vec<Key> {
        let now = clock.now();
        let mut needed = Vec::new();
        if !self.timer.fires(now) {
            return needed;
        }
        self.lsas.retain(|key, wait| {
            if wait.until <= now && wait.neighbors.iter().any(|&id| lacks(id, key)) {
                needed.push(*key);
            }
            wait.until > now
        });
        if let Some(next) = self.lsas.values().map(|wait| wait.until).min() {
            self.wake(next, clock);
        }
        needed
    }
}
