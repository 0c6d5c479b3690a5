//! The LSAs that wait to be multicast on one interface (RFC 2328 §13.3 step 5).

use std::time::Duration;

use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::Key;
use crate::{Table, Time};

#[derive(Debug, Default)]
pub(super) struct FloodQueue {
    keys: Table<Key, ()>,
    timer: Timer,
}

impl FloodQueue {
    /// On a radio the wait keeps relays apart and bundles LSAs (RFC 5449 §4.3, RFC 5148 §5.3).
    pub(super) fn push(&mut self, key: Key, is_manet: bool, clock: &mut Clock) {
        if !self.timer.is_running() {
            let wait = match is_manet {
                true => clock.jitter(),
                false => Duration::ZERO,
            };
            self.timer.start_by(clock.now() + wait);
        }
        self.keys.insert(key, ());
    }

    /// Adds an LSA that has waited already.
    pub(super) fn push_due(&mut self, key: Key, now: Time) {
        self.keys.insert(key, ());
        self.timer.start_by(now);
    }

    pub(super) fn cancel(&mut self, key: &Key) {
        self.keys.shift_remove(key);
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.keys.contains_key(key)
    }

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// Empties the queue, if its time has come.
    pub(super) fn take_due(&mut self, now: Time) -> Vec<Key> {
        if !self.timer.fires(now) {
            return Vec::new();
        }
        self.keys.drain(..).map(|(key, ())| key).collect()
    }
}
