//! Ageing and flushing (RFC 2328 §14).

use super::clock::Timer;
use super::database::{Database, Entry, Key, Source};
use super::flooding::Flooding;
use super::interface::Interfaces;
use super::wire::lsa::{Header, MAX_AGE};
use crate::Time;

/// Watches for LSAs that reach MaxAge.
#[derive(Debug, Default)]
pub(crate) struct Ageing {
    /// Never later than the first expiry. A newer instance does not put it off.
    timer: Timer,
}

impl Ageing {
    pub(crate) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// Takes note of an instance in the database.
    pub(crate) fn watch(&mut self, entry: &Entry) {
        if !entry.is_flushed() {
            self.timer.start_by(entry.expires());
        }
    }

    /// The LSAs that have reached MaxAge, and must be flushed.
    pub(crate) fn take_expired(&mut self, database: &Database, now: Time) -> Vec<Key> {
        let mut expired = Vec::new();
        if self.timer.fires(now) {
            for (&key, entry) in database.iter().filter(|(_, e)| !e.is_flushed()) {
                if entry.expires() <= now {
                    expired.push(key);
                } else {
                    self.watch(entry);
                }
            }
        }
        expired
    }
}

/// The instance that flushes an LSA (§14.1), unless that is flushed or gone.
pub(crate) fn flushed_copy(key: &Key, database: &Database, now: Time) -> Option<Entry> {
    let entry = database.get(key).filter(|entry| !entry.is_flushed())?;
    let header = Header {
        age: MAX_AGE,
        ..entry.header(now)
    };
    Some(Entry::new(header, entry.bytes().into(), Source::Local, now))
}

/// The flushed LSAs that no neighbour needs any more.
pub(crate) fn removable(
    database: &Database,
    interfaces: &Interfaces,
    flooding: &Flooding,
    is_held: impl Fn(&Entry) -> bool,
) -> Vec<Key> {
    if interfaces.is_synchronizing() {
        return Vec::new();
    }
    let is_under_way = |key| flooding.holds(key) || interfaces.neighbors().any(|n| n.owes_ack(key));
    let is_kept = |key| database.get(key).is_some_and(&is_held) || is_under_way(key);
    let done = database.flushed().filter(|key| !is_kept(key));
    done.copied().collect()
}
