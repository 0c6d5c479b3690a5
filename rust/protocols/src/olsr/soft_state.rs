//! Collections whose entries expire unless they are refreshed.

use std::hash::Hash;
use std::net::Ipv4Addr;

use super::changes::Changes;
use super::wire::Rating;
use crate::soft_set::SoftSet;
use crate::{Table, Time};

/// The neighbours of one node, each with the rating of the link to it.
pub(super) type AddressSet = SoftSet<Ipv4Addr, Rating>;

/// A bounded table of tuples, each with its expiry.
#[derive(Debug)]
pub(super) struct Tuples<K, V> {
    entries: Table<K, (V, Time)>,
    /// No later than the first expiry. A refresh leaves it be, so that timers seldom move.
    next_expiry: Time,
}

impl<K, V> Default for Tuples<K, V> {
    fn default() -> Self {
        Self {
            entries: Table::default(),
            next_expiry: Time::NEVER,
        }
    }
}

impl<K: Hash + Eq + Copy, V: Eq + Copy> Tuples<K, V> {
    const CAPACITY: usize = 65_536;

    /// Makes the tuple last until `expiry`. If that is news, marks the routes stale and says so.
    pub fn refresh(&mut self, key: K, value: V, expiry: Time, changes: &mut Changes) -> bool {
        if self.entries.len() == Self::CAPACITY && !self.entries.contains_key(&key) {
            changes.overflows += 1;
            return false;
        }
        self.next_expiry = self.next_expiry.min(expiry);
        let old = self.entries.insert(key, (value, expiry));
        let is_news = old.is_none_or(|old| old.0 != value);
        changes.routes |= is_news;
        is_news
    }

    pub fn remove(&mut self, key: K, changes: &mut Changes) {
        changes.routes |= self.entries.swap_remove(&key).is_some();
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        let before = self.entries.len();
        self.entries.retain(|_, entry| entry.1 > now);
        changes.routes |= self.entries.len() != before;
        let expiries = self.entries.values().map(|entry| entry.1);
        self.next_expiry = expiries.min().unwrap_or(Time::NEVER);
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.entries.get(&key).map(|entry| entry.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, V)> {
        self.entries.iter().map(|(&key, entry)| (key, entry.0))
    }
}
