//! The tuples of one originator in the topology set, kept small: each node has them of every other.

use std::net::Ipv4Addr;

use super::soft_state::AddressSet;
use super::wire::Rating;
use crate::Time;

/// The neighbours that a node's TCs list, in order.
#[derive(Debug, Default)]
pub(super) struct Advertised {
    /// All of them, if they have no ratings and expire together, as those of one plain TC do.
    plain: Box<[Ipv4Addr]>,
    plain_expiry: Time,
    /// All of them otherwise.
    mixed: Option<Box<AddressSet>>,
}

impl Advertised {
    /// Has `change` work on the neighbours as a set. `scratch` saves an allocation.
    pub fn edit<T>(
        &mut self,
        scratch: &mut AddressSet,
        change: impl FnOnce(&mut AddressSet) -> T,
    ) -> T {
        let set = self.mixed.as_deref_mut().unwrap_or_else(|| {
            scratch.assign(&self.plain, self.plain_expiry, Rating::PLAIN);
            scratch
        });
        let outcome = change(set);
        let expiry = set.next_expiry();
        if set
            .entries()
            .iter()
            .all(|it| (it.1, it.2) == (expiry, Rating::PLAIN))
        {
            if !set.iter().eq(self.plain.iter().copied()) {
                self.plain = set.iter().collect();
            }
            (self.plain_expiry, self.mixed) = (expiry, None);
        } else if self.mixed.is_none() {
            (self.plain, self.mixed) = (Box::default(), Some(Box::new(scratch.clone())));
        }
        outcome
    }

    pub fn next_expiry(&self) -> Time {
        self.mixed
            .as_ref()
            .map_or(self.plain_expiry, |set| set.next_expiry())
    }

    /// Each with its expiry and the rating of the link to it.
    pub fn entries(&self) -> impl Iterator<Item = (Ipv4Addr, Time, Rating)> {
        let plain = self
            .plain
            .iter()
            .map(|&it| (it, self.plain_expiry, Rating::PLAIN));
        plain.chain(self.mixed_entries().iter().copied())
    }

    pub fn len(&self) -> usize {
        self.plain.len() + self.mixed_entries().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = Ipv4Addr> {
        self.entries().map(|entry| entry.0)
    }

    pub fn rated(&self) -> impl Iterator<Item = (Ipv4Addr, Rating)> {
        self.entries().map(|entry| (entry.0, entry.2))
    }

    pub fn expiry_of(&self, address: Ipv4Addr) -> Option<Time> {
        Some(self.entries().find(|entry| entry.0 == address)?.1)
    }

    pub fn rating_of(&self, address: Ipv4Addr) -> Option<Rating> {
        Some(self.entries().find(|entry| entry.0 == address)?.2)
    }

    fn mixed_entries(&self) -> &[(Ipv4Addr, Time, Rating)] {
        self.mixed.as_ref().map_or(&[], |set| set.entries())
    }
}
