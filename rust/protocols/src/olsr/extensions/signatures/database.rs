//! Signing, splitting and comparing a topology database (sections 4.1, 4.3 and 4.4).

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::wire::{Ages, Sign, Signature};
use crate::olsr::topology::{TopologyRecord, TopologySet};
use crate::{Ipv4Net, Random, Time};

/// How far apart two nodes' copies of one TC may expire.
pub(super) const FLOODING_DELAY: Duration = Duration::from_secs(2);

/// The identifier of a record, and whether it is one to repair: of the right age, and not so near
/// its end that other copies may have expired.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub originator: Ipv4Addr,
    pub ansn: u16,
    pub timed: bool,
}

/// The topology set at one moment, as an age interval and a key show it.
#[derive(Debug)]
pub(super) struct Database {
    /// In the order of their originators.
    entries: Vec<Entry>,
    ages: Ages,
    key: u32,
}

/// How one stretch of addresses compares with a neighbour's signature.
#[derive(Debug, Clone)]
pub(super) struct Region {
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
}

impl Database {
    pub fn new(topology: &TopologySet, now: Time, ages: Ages, key: u32) -> Self {
        let records = topology.records().iter();
        let entries = records.map(|(&originator, TopologyRecord { stamp, .. })| Entry {
            originator,
            ansn: stamp.ansn,
            timed: ages.contains(stamp.age(now)) && stamp.expiry > now + FLOODING_DELAY,
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable_by_key(|entry| entry.originator.to_bits());
        Self { entries, ages, key }
    }

    pub fn newly_keyed(topology: &TopologySet, now: Time, ages: Ages, random: &mut Random) -> Self {
        Self::new(topology, now, ages, random.bits() as u32)
    }

    pub fn within(&self, originators: &RangeInclusive<Ipv4Addr>) -> &[Entry] {
        let start = (self.entries).partition_point(|it| it.originator < *originators.start());
        let rest = &self.entries[start..];
        &rest[..rest.partition_point(|it| it.originator <= *originators.end())]
    }

    /// Describes all of `scope` by at most `length` prefixes (section 4.3.1).
    ///
    /// Each prefix is the longest that holds its records, so every split parts two records.
    pub fn describe(&self, scope: Ipv4Net, length: usize) -> Signature {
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
        self.signature(Some(scope), parts.into_iter().map(signed).collect())
    }

    /// Signs exactly these prefixes, empty or not, and says nothing of others.
    pub fn describe_only(&self, prefixes: impl Iterator<Item = Ipv4Net>) -> Signature {
        let parts = prefixes.map(|prefix| (prefix, self.sign(self.within(&span(prefix)))));
        self.signature(None, parts.collect())
    }

    /// All the regions of which `theirs` speaks, in order.
    pub fn compare(&self, theirs: &Signature) -> Vec<Region> {
        let region = |originators, prefix, theirs| Region {
            mine: self.sign(self.within(&originators)),
            originators,
            prefix,
            theirs,
        };
        let gap = |first, last| region(first..=last, None, Sign::default());
        let mut regions = Vec::new();
        let mut uncovered = theirs.scope.map(|scope| scope.network());
        for &(prefix, sign) in &theirs.parts {
            if let Some(first) = uncovered.filter(|&first| first < prefix.network()) {
                regions.push(gap(first, (prefix.network().to_bits() - 1).into()));
            }
            regions.push(region(span(prefix), Some(prefix), sign));
            uncovered = uncovered.and(next_address(prefix.broadcast()));
        }
        let rest = uncovered.zip(theirs.scope.map(|scope| scope.broadcast()));
        regions.extend(rest.filter(|(a, b)| a <= b).map(|(a, b)| gap(a, b)));
        regions
    }

    fn signature(&self, scope: Option<Ipv4Net>, parts: Vec<(Ipv4Net, Sign)>) -> Signature {
        Signature {
            ages: self.ages,
            key: self.key,
            scope,
            parts,
        }
    }

    /// Not as in the report: the key goes inside the hash, for a factor would cancel out. The timed
    /// signature is keyed too, or it would share the primary one's collisions and hide them.
    fn sign(&self, entries: &[Entry]) -> Sign {
        let salt = mix(u64::from(self.key) | 1 << 63);
        let mut sign = Sign::default();
        for entry in entries {
            let identifier = u64::from(entry.originator.to_bits()) << 16 | u64::from(entry.ansn);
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

pub(super) fn next_address(address: Ipv4Addr) -> Option<Ipv4Addr> {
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
fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn database(records: impl IntoIterator<Item = (u32, u16)>) -> Database {
        let entry = |(originator, ansn): (u32, u16)| Entry {
            originator: originator.into(),
            ansn,
            timed: true,
        };
        Database {
            entries: records.into_iter().map(entry).collect(),
            ages: Ages::ALL,
            key: 7,
        }
    }

    fn differs(mine: &Database, theirs: &Database) -> bool {
        let signature = theirs.describe(Ipv4Net::default(), 1);
        mine.compare(&signature).iter().any(Region::differs)
    }

    #[test]
    fn splitting_skips_shared_bits_and_stops_at_hosts() {
        let hosts = database((0..64).map(|host| (0x0a01_0000 + host, 0)));
        for (length, parts, prefix_length) in [(1, 1, 26), (16, 16, 30), (100, 64, 32)] {
            let signature = hosts.describe(Ipv4Net::default(), length);
            let lengths = signature.parts.iter().map(|part| part.0.prefix_len());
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
            let signature = database(theirs.clone()).describe(Ipv4Net::default(), rng.usize(1..9));
            let mut next = Some(Ipv4Addr::UNSPECIFIED);
            for region in database(mine.clone()).compare(&signature) {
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
