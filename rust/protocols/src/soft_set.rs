//! What one node has said of others, which expires unless it is said again.

use std::net::Ipv4Addr;

use crate::Time;
use crate::rfc5444::Address;

/// What a [`SoftSet`] is ordered by.
pub(crate) trait Key: Copy + Eq {
    /// A form that is quick to compare.
    fn rank(self) -> impl Ord + Copy;
}

impl Key for Ipv4Addr {
    fn rank(self) -> impl Ord + Copy {
        self.to_bits()
    }
}

impl Key for Address {
    fn rank(self) -> impl Ord + Copy {
        self
    }
}

/// Up to 4,096 addresses in order, each with its expiry and a value.
#[derive(Debug, Clone)]
pub(crate) struct SoftSet<K, V> {
    entries: Vec<(K, Time, V)>,
    next_expiry: Time,
}

impl<K, V> Default for SoftSet<K, V> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            next_expiry: Time::NEVER,
        }
    }
}

impl<K: Key, V: Copy + Eq> SoftSet<K, V> {
    const CAPACITY: usize = 4096;

    /// Makes it hold just these `addresses`, which are in order, all with one `value`.
    pub fn assign(&mut self, addresses: &[K], expiry: Time, value: V) {
        self.entries.clear();
        (self.entries).extend(addresses.iter().map(|&it| (it, expiry, value)));
        self.find_next_expiry();
    }

    /// Makes each of `addresses` last until `expiry`, and tells whether any is new or has a new value.
    pub fn refresh(
        &mut self,
        addresses: impl Iterator<Item = (K, V)>,
        expiry: Time,
        overflows: &mut u64,
    ) -> bool {
        self.warm();
        let before = self.entries.len();
        let (mut index, mut previous, mut has_changed) = (0, None, false);
        for (address, value) in addresses {
            // Lists mostly come in order, and a merge is much faster than a search for each.
            let rank = address.rank();
            if previous
                .replace(rank)
                .is_some_and(|previous| rank < previous)
            {
                index = self.position(address).unwrap_or_else(|index| index);
            }
            let is_lower = |entry: &&(K, Time, V)| entry.0.rank() < rank;
            index += self.entries[index..].iter().take_while(is_lower).count();
            let is_full = self.entries.len() == Self::CAPACITY;
            match self.entries.get_mut(index) {
                Some(entry) if entry.0 == address => {
                    has_changed |= entry.2 != value;
                    *entry = (address, expiry, value);
                }
                _ if is_full => *overflows += 1,
                _ => self.entries.insert(index, (address, expiry, value)),
            }
        }
        self.find_next_expiry();
        has_changed || self.entries.len() != before
    }

    /// Reads a little of each cache line, so that they are fetched together and not in turn.
    pub fn warm(&self) {
        for line in self.entries.chunks((64 / size_of::<(K, Time, V)>()).max(1)) {
            std::hint::black_box(line[0].1);
        }
    }

    /// Gives the expiry and the value that `address` had.
    pub fn remove(&mut self, address: K) -> Option<(Time, V)> {
        let index = self.position(address).ok()?;
        let (_, expiry, value) = self.entries.remove(index);
        Some((expiry, value))
    }

    /// Keeps the addresses that pass, and tells whether any did not.
    pub fn retain(&mut self, mut passes: impl FnMut(K, Time) -> bool) -> bool {
        self.retain_entries(|entry| passes(entry.0, entry.1))
    }

    /// The same by all that an entry holds.
    pub fn retain_entries(&mut self, passes: impl FnMut(&(K, Time, V)) -> bool) -> bool {
        let before = self.entries.len();
        self.entries.retain(passes);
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

    pub fn contains(&self, address: K) -> bool {
        self.position(address).is_ok()
    }

    pub fn get(&self, address: K) -> Option<V> {
        Some(self.entries[self.position(address).ok()?].2)
    }

    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (K, V)> + Clone {
        self.entries.iter().map(|entry| (entry.0, entry.2))
    }

    pub fn entries(&self) -> &[(K, Time, V)] {
        &self.entries
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = K> {
        self.entries.iter().map(|entry| entry.0)
    }

    fn position(&self, address: K) -> Result<usize, usize> {
        self.entries
            .binary_search_by_key(&address.rank(), |entry| entry.0.rank())
    }

    fn find_next_expiry(&mut self) {
        let expiries = self.entries.iter().map(|entry| entry.1);
        self.next_expiry = expiries.min().unwrap_or(Time::NEVER);
    }
}
