//! The topology set as signatures show it (sections 4.1 and 4.3).

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::wire::{Ages, Signature};
use crate::olsr::topology::{TopologyRecord, TopologySet};
use crate::signature::{Descent, Entry, Part, Region, Signer};
use crate::{Ipv4Net, Random, Time};

/// How far apart two nodes' copies of one TC may expire.
pub(super) const FLOODING_DELAY: Duration = Duration::from_secs(2);

/// The topology set at one moment, as an age interval and a key show it.
///
/// A record's version is its ANSN. It is timed if it has the right age, and is not so near its end
/// that other copies may have expired.
#[derive(Debug)]
pub(super) struct Database {
    signer: Signer,
    ages: Ages,
}

impl Database {
    pub fn new(topology: &TopologySet, now: Time, ages: Ages, key: u32) -> Self {
        let records = topology.records().iter();
        let entries = records.map(|(&originator, TopologyRecord { stamp, .. })| Entry {
            originator,
            version: stamp.ansn.into(),
            timed: ages.contains(stamp.age(now)) && stamp.expiry > now + FLOODING_DELAY,
        });
        let signer = Signer::new(entries.collect(), key);
        Self { signer, ages }
    }

    pub fn newly_keyed(topology: &TopologySet, now: Time, ages: Ages, random: &mut Random) -> Self {
        Self::new(topology, now, ages, random.bits() as u32)
    }

    pub fn within(&self, originators: &RangeInclusive<Ipv4Addr>) -> &[Entry] {
        self.signer.within(originators)
    }

    /// Describes all of `scope` by at most `length` prefixes.
    pub fn describe(&self, scope: Ipv4Net, length: usize) -> Signature {
        self.signature(Some(scope), self.signer.describe(scope, length))
    }

    /// Signs exactly these prefixes, empty or not, and says nothing of others.
    pub fn describe_only(&self, prefixes: impl Iterator<Item = Ipv4Net>) -> Signature {
        let parts = prefixes.map(|prefix| (prefix, self.signer.sign_prefix(prefix)));
        self.signature(None, parts.collect())
    }

    pub fn compare(&self, theirs: &Signature) -> Vec<Region> {
        self.signer.compare(theirs.scope, &theirs.parts)
    }

    pub fn descend(&self, theirs: &Signature, repair_size: u32) -> Descent {
        (self.signer).descend(theirs.scope, &theirs.parts, repair_size)
    }

    fn signature(&self, scope: Option<Ipv4Net>, parts: Vec<Part>) -> Signature {
        Signature {
            ages: self.ages,
            key: self.signer.key(),
            scope,
            parts,
        }
    }
}
