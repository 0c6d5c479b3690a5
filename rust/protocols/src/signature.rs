//! Finding where two databases differ by comparing short hashes, for OLSR and OSPF alike.
//!
//! Section numbers are those of Clausen, Jacquet and Baccelli, INRIA RR-5283. A database has one
//! record for each originator, whose 32-bit name is treated as an IPv4 address.

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;

use crate::{Ipv4Net, WireError};

/// The prefix of all originators.
pub(crate) const EVERYTHING: Ipv4Net = Ipv4Net::new_assert(Ipv4Addr::UNSPECIFIED, 0);

/// What is signed of one record.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub originator: Ipv4Addr,
    /// It differs between any two states of the record.
    pub version: u64,
    /// Whether it has the age at which a difference is to be repaired.
    pub timed: bool,
}

/// The partial signatures and counts of some records (section 4.1).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Sign {
    pub primary: u32,
    pub keyed: u32,
    pub timed: u32,
    pub count: u16,
    pub timed_count: u16,
}

impl Sign {
    /// Not as in the report: the key goes inside the hash, for a factor would cancel out. The timed
    /// signature is keyed too, or it would share the primary one's collisions and hide them.
    pub fn of(entries: impl Iterator<Item = Entry>, key: u32) -> Self {
        let salt = mix(u64::from(key) | 1 << 63);
        let mut sign = Self::default();
        for entry in entries {
            let identifier = u64::from(entry.originator.to_bits()) << 16 ^ entry.version;
            let keyed = mix(identifier ^ salt) as u32;
            sign.primary = sign.primary.wrapping_add(mix(identifier) as u32);
            sign.keyed = sign.keyed.wrapping_add(keyed);
            sign.count = sign.count.saturating_add(1);
            if entry.timed {
                sign.timed = sign.timed.wrapping_add(keyed);
                sign.timed_count = sign.timed_count.saturating_add(1);
            }
        }
        sign
    }
}

/// A prefix, and the signature of the records under it.
pub(crate) type Part = (Ipv4Net, Sign);

/// How one stretch of addresses compares with a neighbour's signature.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub originators: RangeInclusive<Ipv4Addr>,
    /// Nothing for the space between the signed prefixes, where the neighbour has no records.
    pub prefix: Option<Ipv4Net>,
    pub mine: Sign,
    pub theirs: Sign,
}

impl Region {
    /// Section 4.4.
    pub fn differs(&self) -> bool {
        let (a, b) = (self.mine, self.theirs);
        (a.count != b.count && a.timed_count != b.timed_count)
            || (a.timed != b.timed && (a.primary, a.keyed) != (b.primary, b.keyed))
    }

    /// If the neighbour lacks half the records, looking for which ones costs more than it saves.
    fn is_worth_splitting(&self, repair_size: u32) -> bool {
        u32::from(self.mine.count) > repair_size && self.theirs.count > self.mine.count / 2
    }
}

/// One turn of an exchange: what to say about the regions that differ.
#[derive(Debug, Default)]
pub(crate) struct Descent {
    /// The prefixes to describe in more detail.
    pub splits: Vec<Ipv4Net>,
    /// The originators whose records are few enough to go through one by one.
    pub stretches: Vec<RangeInclusive<Ipv4Addr>>,
}

/// A database at one moment, as one key shows it.
#[derive(Debug)]
pub(crate) struct Signer {
    /// In the order of their originators.
    entries: Vec<Entry>,
    key: u32,
}

impl Signer {
    pub fn new(mut entries: Vec<Entry>, key: u32) -> Self {
        entries.sort_unstable_by_key(|entry| entry.originator.to_bits());
        Self { entries, key }
    }

    pub fn key(&self) -> u32 {
        self.key
    }

    pub fn within(&self, originators: &RangeInclusive<Ipv4Addr>) -> &[Entry] {
        let start = (self.entries).partition_point(|it| it.originator < *originators.start());
        let rest = &self.entries[start..];
        &rest[..rest.partition_point(|it| it.originator <= *originators.end())]
    }

    /// Describes all of `scope` by at most `length` prefixes (section 4.3.1).
    ///
    /// Each prefix is the longest that holds its records, so every split parts two records.
    pub fn describe(&self, scope: Ipv4Net, length: usize) -> Vec<Part> {
        let whole = self.within(&span(scope));
        let weighed = |part| (weight(part), part);
        let mut parts = Vec::from_iter((!whole.is_empty()).then(|| weighed(whole)));
        while parts.len() < length {
            let splittable = (0..parts.len()).filter(|&index| parts[index].1.len() > 1);
            let Some(heaviest) = splittable.max_by_key(|&index| parts[index].0) else {
                break;
            };
            let halves = halves(parts[heaviest].1).map(weighed);
            parts.splice(heaviest..=heaviest, halves);
        }
        let signed = |(_, part): (_, &[Entry])| (common_prefix(part), self.sign(part));
        parts.into_iter().map(signed).collect()
    }

    pub fn sign_prefix(&self, prefix: Ipv4Net) -> Sign {
        self.sign(self.within(&span(prefix)))
    }

    /// All the regions of which a neighbour speaks, in order. Its `parts` are
    /// [in order](check_order), and it has no other records in the `scope`.
    pub fn compare(&self, scope: Option<Ipv4Net>, parts: &[Part]) -> Vec<Region> {
        let region = |originators, prefix, theirs| Region {
            mine: self.sign(self.within(&originators)),
            originators,
            prefix,
            theirs,
        };
        let gap = |first, last| region(first..=last, None, Sign::default());
        let mut regions = Vec::new();
        let mut uncovered = scope.map(|scope| scope.network());
        for &(prefix, sign) in parts {
            if let Some(first) = uncovered.filter(|&first| first < prefix.network()) {
                regions.push(gap(first, (prefix.network().to_bits() - 1).into()));
            }
            regions.push(region(span(prefix), Some(prefix), sign));
            uncovered = uncovered.and(next_address(prefix.broadcast()));
        }
        let rest = uncovered.zip(scope.map(|scope| scope.broadcast()));
        regions.extend(rest.filter(|(a, b)| a <= b).map(|(a, b)| gap(a, b)));
        regions
    }

    /// Section 4.5, with the descent of section 5: the two nodes take turns in splitting, until a
    /// prefix has at most `repair_size` records.
    pub fn descend(&self, scope: Option<Ipv4Net>, parts: &[Part], repair_size: u32) -> Descent {
        let mut descent = Descent::default();
        // Regions share a stretch where only empty space parts them.
        let mut adjoins = false;
        for region in self.compare(scope, parts) {
            if !region.differs() {
                adjoins &= region.prefix.is_none() && region.mine.count == 0;
            } else if let Some(prefix) = region.prefix
                && region.is_worth_splitting(repair_size)
            {
                descent.splits.push(prefix);
                adjoins = false;
            } else {
                let joined = descent.stretches.pop_if(|_| adjoins);
                let first = *joined.as_ref().unwrap_or(&region.originators).start();
                descent.stretches.push(first..=*region.originators.end());
                adjoins = scope.is_some();
            }
        }
        descent
    }

    fn sign(&self, entries: &[Entry]) -> Sign {
        Sign::of(entries.iter().copied(), self.key)
    }
}

/// A received prefix. No bit may be set beyond its length.
pub(crate) fn prefix(address: Ipv4Addr, length: u8) -> Result<Ipv4Net, WireError> {
    let prefix = Ipv4Net::new(address, length).ok();
    let exact = prefix.filter(|prefix| prefix.network() == address);
    exact.ok_or(WireError::Invalid("prefix"))
}

/// Fails unless a received prefix is inside the `scope`, and comes after all `parts` so far.
pub(crate) fn check_order(
    scope: Option<Ipv4Net>,
    parts: &[Part],
    next: Ipv4Net,
) -> Result<(), WireError> {
    let overlaps = |last: &Part| last.0.broadcast() >= next.network();
    if parts.last().is_some_and(overlaps) || scope.is_some_and(|it| !it.contains(&next)) {
        return Err(WireError::Invalid("order of prefixes"));
    }
    Ok(())
}

pub(crate) fn next_address(address: Ipv4Addr) -> Option<Ipv4Addr> {
    address.to_bits().checked_add(1).map(Ipv4Addr::from_bits)
}

fn span(prefix: Ipv4Net) -> RangeInclusive<Ipv4Addr> {
    prefix.network()..=prefix.broadcast()
}

/// The timed weight, and the weight to break ties.
fn weight(part: &[Entry]) -> (usize, usize) {
    (part.iter().filter(|entry| entry.timed).count(), part.len())
}

/// Of one entry or more.
fn common_prefix(part: &[Entry]) -> Ipv4Net {
    let (first, last) = (part[0].originator, part[part.len() - 1].originator);
    let length = (first.to_bits() ^ last.to_bits()).leading_zeros();
    Ipv4Net::new_assert(first, length as u8).trunc()
}

/// Parts two entries or more at the first bit in which they differ.
fn halves(part: &[Entry]) -> [&[Entry]; 2] {
    let bit = 1 << (31 - common_prefix(part).prefix_len());
    let middle = part.partition_point(|entry| entry.originator.to_bits() & bit == 0);
    part.split_at(middle).into()
}

/// The finaliser of SplitMix64.
pub(crate) fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn database(records: impl IntoIterator<Item = (u32, u16)>) -> Signer {
        let entry = |(originator, ansn): (u32, u16)| Entry {
            originator: originator.into(),
            version: ansn.into(),
            timed: true,
        };
        Signer::new(records.into_iter().map(entry).collect(), 7)
    }

    fn differs(mine: &Signer, theirs: &Signer) -> bool {
        let parts = theirs.describe(EVERYTHING, 1);
        mine.compare(Some(EVERYTHING), &parts)
            .iter()
            .any(Region::differs)
    }

    #[test]
    fn splitting_skips_shared_bits_and_stops_at_hosts() {
        let hosts = database((0..64).map(|host| (0x0a01_0000 + host, 0)));
        for (length, parts, prefix_length) in [(1, 1, 26), (16, 16, 30), (100, 64, 32)] {
            let described = hosts.describe(EVERYTHING, length);
            let lengths = described.iter().map(|part| part.0.prefix_len());
            assert!(lengths.eq(vec![prefix_length; parts]));
        }
    }

    #[test]
    fn the_regions_that_differ_are_those_that_hold_a_difference() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let ends = [0, 1, 0x0a00_0000, 0x0a00_0040, u32::MAX - 63];
            let mut draw = || (ends[rng.usize(..5)] + rng.u32(..64), rng.u16(..2));
            let theirs: BTreeMap<_, _> = (0..20).map(|_| draw()).collect();
            let mut mine = theirs.clone();
            mine.extend([draw(), draw()]);
            mine.remove(&draw().0);
            let parts = database(theirs.clone()).describe(EVERYTHING, rng.usize(1..9));
            let mut next = Some(Ipv4Addr::UNSPECIFIED);
            for region in database(mine.clone()).compare(Some(EVERYTHING), &parts) {
                let (first, last) = region.originators.clone().into_inner();
                let range = first.to_bits()..=last.to_bits();
                assert_eq!(Some(first), next);
                let equal = mine.range(range.clone()).eq(theirs.range(range));
                assert_eq!(region.differs(), !equal);
                next = next_address(last);
            }
            assert_eq!(next, None);
        }
    }

    #[test]
    fn the_key_reveals_a_collision_of_primary_signatures() {
        let mut seen = BTreeMap::new();
        let mut identifiers = (0..16).flat_map(|host| (0..=u16::MAX).map(move |n| (host, n)));
        let (a, b) = identifiers
            .find_map(|(host, ansn)| {
                let hash = mix(u64::from(host) << 16 | u64::from(ansn)) as u32;
                Some((seen.insert(hash, (host, ansn))?, (host, ansn)))
            })
            .unwrap();
        let [a, b] = [a, b].map(|record| database([record, (31, 0)]));
        assert_eq!(a.sign(&a.entries).primary, b.sign(&b.entries).primary);
        assert!(differs(&a, &b));
    }

    #[test]
    fn a_record_outside_the_age_interval_is_no_difference() {
        let (mut mine, mut theirs) = (database([(1, 0), (2, 0)]), database([(1, 0)]));
        assert!(differs(&mine, &theirs));
        mine.entries[1].timed = false;
        assert!(!differs(&mine, &theirs));
        theirs = database([(1, 0), (2, 0)]);
        assert!(!differs(&mine, &theirs), "the same record, but older");
    }
}
