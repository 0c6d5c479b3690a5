//! Collections whose entries expire unless they are refreshed.

use std::hash::Hash;
use std::net::Ipv4Addr;

use super::changes::Changes;
use super::wire::Rating;
use crate::{Table, Time};

/// The neighbours of one node, in order, each with its expiry and the rating of the link to it.
#[derive(Debug, Clone)]
pub(super) struct AddressSet {
    entries: Vec<(Ipv4Addr, Time, Rating)>,
    next_expiry: Time,
}

impl Default for AddressSet {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            next_expiry: Time::NEVER,
        }
    }
}

impl AddressSet {
    const CAPACITY: usize = 4096;

    /// Makes it hold just these `addresses`, which are in order, with no ratings.
    pub fn assign(&mut self, addresses: &[Ipv4Addr], expiry: Time) {
        self.entries.clear();
        self.entries
            .extend(addresses.iter().map(|&it| (it, expiry, Rating::PLAIN)));
        self.find_next_expiry();
    }

    /// Makes each of `addresses` last until `expiry`, and tells whether any is new or rated anew.
    pub fn refresh(
        &mut self,
        addresses: impl Iterator<Item = (Ipv4Addr, Rating)>,
        expiry: Time,
        changes: &mut Changes,
    ) -> bool {
        self.warm();
        let before = self.entries.len();
        let (mut index, mut previous, mut is_rerated) = (0, 0, false);
        for (address, rating) in addresses {
            // Lists mostly come in order, and a merge is much faster than a search for each.
            if address.to_bits() < std::mem::replace(&mut previous, address.to_bits()) {
                index = self.position(address).unwrap_or_else(|index| index);
            }
            let is_lower = |entry: &&(Ipv4Addr, Time, Rating)| entry.0.to_bits() < previous;
            index += self.entries[index..].iter().take_while(is_lower).count();
            let is_full = self.entries.len() == Self::CAPACITY;
            match self.entries.get_mut(index) {
                Some(entry) if entry.0 == address => {
                    is_rerated |= entry.2 != rating;
                    *entry = (address, expiry, rating);
                }
                _ if is_full => changes.overflows += 1,
                _ => self.entries.insert(index, (address, expiry, rating)),
            }
        }
        self.find_next_expiry();
        is_rerated || self.entries.len() != before
    }

    /// Reads a little of each cache line, so that they are fetched together and not in turn.
    pub fn warm(&self) {
        const ENTRIES_PER_LINE: usize = 4;
        for line in self.entries.chunks(ENTRIES_PER_LINE) {
            std::hint::black_box(line[0].1);
        }
    }

    /// Gives the expiry and the rating that `address` had.
    pub fn remove(&mut self, address: Ipv4Addr) -> Option<(Time, Rating)> {
        let index = self.position(address).ok()?;
        let (_, expiry, rating) = self.entries.remove(index);
        Some((expiry, rating))
    }

    /// Keeps the addresses that pass, and tells whether any did not.
    pub fn retain(&mut self, mut passes: impl FnMut(Ipv4Addr, Time) -> bool) -> bool {
        let before = self.entries.len();
        self.entries.retain(|entry| passes(entry.0, entry.1));
        self.find_next_expiry();
        self.entries.len() != before
    }

    /// Tells whether anything expired.
    pub fn expire(&mut self, now: Time) -> bool {
        self.next_expiry <= now && self.retain(|_, expiry| expiry > now)
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    pub fn contains(&self, address: Ipv4Addr) -> bool {
        self.position(address).is_ok()
    }

    pub fn rating_of(&self, address: Ipv4Addr) -> Option<Rating> {
        Some(self.entries[self.position(address).ok()?].2)
    }

    pub fn rated(&self) -> impl ExactSizeIterator<Item = (Ipv4Addr, Rating)> + Clone {
        self.entries.iter().map(|entry| (entry.0, entry.2))
    }

    pub fn entries(&self) -> &[(Ipv4Addr, Time, Rating)] {
        &self.entries
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Ipv4Addr> {
        self.entries.iter().map(|entry| entry.0)
    }

    fn position(&self, address: Ipv4Addr) -> Result<usize, usize> {
        self.entries
            .binary_search_by_key(&address.to_bits(), |entry| entry.0.to_bits())
    }

    fn find_next_expiry(&mut self) {
        let expiries = self.entries.iter().map(|entry| entry.1);
        self.next_expiry = expiries.min().unwrap_or(Time::NEVER);
    }
}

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
