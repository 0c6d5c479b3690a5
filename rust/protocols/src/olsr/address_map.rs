//! A small map in the order of its addresses.

use std::iter::Zip;
use std::net::Ipv4Addr;
use std::slice::Iter;

/// The keys lie apart from the values, so that a lookup reads two or three cache lines. A B-tree's
/// reads twice as many, one after the other.
#[derive(Debug, Default)]
pub(super) struct AddressMap<V> {
    keys: Vec<Ipv4Addr>,
    values: Vec<V>,
}

impl<V: Default> AddressMap<V> {
    pub fn get(&self, key: Ipv4Addr) -> Option<&V> {
        Some(&self.values[self.position(key).ok()?])
    }

    pub fn get_mut(&mut self, key: Ipv4Addr) -> Option<&mut V> {
        let index = self.position(key).ok()?;
        Some(&mut self.values[index])
    }

    pub fn get_or_default(&mut self, key: Ipv4Addr) -> &mut V {
        let index = self.position(key).unwrap_or_else(|index| {
            self.keys.insert(index, key);
            self.values.insert(index, V::default());
            index
        });
        &mut self.values[index]
    }

    pub fn remove(&mut self, key: Ipv4Addr) {
        if let Ok(index) = self.position(key) {
            self.keys.remove(index);
            self.values.remove(index);
        }
    }

    pub fn iter(&self) -> Zip<Iter<'_, Ipv4Addr>, Iter<'_, V>> {
        self.keys.iter().zip(&self.values)
    }

    pub fn values_mut(&mut self) -> &mut [V] {
        &mut self.values
    }

    fn position(&self, key: Ipv4Addr) -> Result<usize, usize> {
        (self.keys).binary_search_by_key(&key.to_bits(), |other| other.to_bits())
    }
}
