//! Finds the neighbour that has an address. Each packet asks, and finds the node's memory cold, so
//! the index is small, and mostly lies among the node's own fields.

use smallvec::SmallVec;

use super::neighbor::Neighbor;
use crate::rfc5444::Address;

#[derive(Debug, Default)]
pub(super) struct Index {
    /// A hash of each single address, in order, with the place of its neighbour.
    singles: SmallVec<[(u16, u16); 64]>,
    /// The places of the neighbours that have a range of addresses.
    with_ranges: Vec<u16>,
}

impl Index {
    pub fn rebuild(&mut self, neighbors: &[Neighbor]) {
        self.singles.clear();
        self.with_ranges.clear();
        for (place, neighbor) in (0..).zip(neighbors) {
            self.add(place, neighbor);
        }
    }

    pub fn add(&mut self, place: u16, neighbor: &Neighbor) {
        for &address in &neighbor.addresses {
            if address.is_single() {
                let entry = (hash(address), place);
                (self.singles).insert(self.singles.partition_point(|&it| it < entry), entry);
            } else if self.with_ranges.last() != Some(&place) {
                self.with_ranges.push(place);
            }
        }
    }

    /// The places of those `neighbors` that have an address in `range`, or a range around it. One
    /// may come twice.
    #[inline]
    pub fn overlapping(
        &self,
        neighbors: &[Neighbor],
        range: Address,
    ) -> impl Iterator<Item = usize> {
        let (hash, is_single) = (hash(range), range.is_single());
        let from = |start| self.singles[start..].iter();
        let start = (self.singles).partition_point(|it| is_single && it.0 < hash);
        let alike = from(start).take_while(move |it| !is_single || it.0 == hash);
        let places = alike.map(|it| &it.1).chain(&self.with_ranges);
        (places.map(|&it| usize::from(it)))
            .filter(move |&it| neighbors[it].addresses.iter().any(|it| it.overlaps(range)))
    }
}

#[inline]
fn hash(address: Address) -> u16 {
    (address.digest().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16
}
