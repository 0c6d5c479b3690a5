//! Keeping the databases of adjacent routers equal by comparing hashes (INRIA RR-5283). This takes
//! the place of descriptions, acknowledgments and retransmissions. It is not in the RFCs.
//!
//! 1. Each Hello holds a signature of its sender's database.
//! 2. An adjacent router whose own has differed for too long sends an outline: a signature for each
//!    of a few prefixes of the Router IDs.
//! 3. The two take turns in outlining the prefixes that differ, until one is small enough for an
//!    inventory of its LSAs.
//! 4. The other sends the LSAs that the inventory lacks, and asks for those that it lacks itself.
//!
//! No answer needs a memory of the exchange. If a packet is lost, the signatures go on differing.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::database::{Database, Key};
use super::port::Link;
use super::wire::lsa::{Header, LsaId};
use super::wire::signatures::{Item, Name, Signed, Summary, capacity, name};
use super::{Config, RouterId};
use crate::signature::{EVERYTHING, Entry, Sign, Signer, mix};
use crate::{Counter, Table, Time};

/// The most prefixes in an outline.
const OUTLINE_LENGTH: usize = 10;
/// A prefix with at most so many routers gets an inventory.
const REPAIR_SIZE: u32 = 2;

/// What a neighbour's signature calls for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    /// Floods that are under way, or the next instances, may yet settle the difference.
    Wait,
    Exchange,
}

#[derive(Debug, Default)]
pub(crate) struct Signatures {
    /// Since when each adjacent neighbour's signature has differed, with no exchange.
    differing: Table<Link, Time>,
    pub(crate) exchanges: u64,
    pub(crate) repairs: u64,
}

impl Signatures {
    /// Step 2. A new adjacency does not wait, nor does a router that has fewer LSAs.
    pub(crate) fn compare(
        &mut self,
        link: Link,
        is_new: bool,
        theirs: Summary,
        database: &Database,
        config: &Config,
        now: Time,
    ) -> Comparison {
        let mine = summary(database, theirs.key);
        if mine == theirs {
            self.forget(link);
            return Comparison::Equal;
        }
        let since = *self.differing.entry(link).or_insert(now);
        if !is_new && mine.count >= theirs.count && now - since < config.signature_interval {
            return Comparison::Wait;
        }
        self.forget(link);
        self.exchanges += 1;
        Comparison::Exchange
    }

    /// An exchange is under way, or the adjacency has ended.
    pub(crate) fn forget(&mut self, link: Link) {
        self.differing.swap_remove(&link);
    }

    pub(crate) fn counters(&self) -> [Counter; 2] {
        [
            ("signature_exchanges", self.exchanges),
            ("lsas_repaired", self.repairs),
        ]
    }
}

/// For how long a flushed LSA is kept. Nobody acknowledges it, so it must outlast the exchanges
/// that find the routers which missed it, or their copies would bring the LSA back.
pub(crate) fn flush_hold(config: &Config) -> Duration {
    6 * (config.signature_interval + config.hello_interval)
}

/// The LSAs that are signed: those of area scope that are not flushed.
fn entries(database: &Database) -> impl Iterator<Item = Entry> {
    let signed = (database.iter()).filter(|(key, lsa)| key.link.is_none() && !lsa.is_flushed());
    signed.map(|(_, lsa)| {
        let Header {
            id,
            sequence,
            checksum,
            ..
        } = lsa.header(lsa.installed());
        let name = u64::from(id.ls_type) << 32 | u64::from(id.link_state_id);
        let instance = u64::from(sequence.cast_unsigned()) << 16 | u64::from(checksum);
        Entry {
            originator: Ipv4Addr::from_bits(id.router.0),
            version: mix(mix(name) ^ instance),
            timed: true,
        }
    })
}

/// In an outline, all the LSAs of one router make one record.
fn signer(database: &Database, key: u32) -> Signer {
    let mut records: Vec<_> = entries(database).collect();
    records.sort_unstable_by_key(|record| record.originator.to_bits());
    records.dedup_by(|later, first| {
        let is_same = later.originator == first.originator;
        if is_same {
            first.version = first.version.wrapping_add(later.version);
        }
        is_same
    });
    Signer::new(records, key)
}

/// Step 1.
pub(crate) fn summary(database: &Database, key: u16) -> Summary {
    let sign = Sign::of(entries(database), key.into());
    let (count, hash) = (sign.count, sign.keyed);
    Summary { key, count, hash }
}

/// The first packet of an exchange, for packets of `room` bytes.
pub(crate) fn opening(database: &Database, key: u32, room: usize) -> Signed {
    let parts = signer(database, key).describe(EVERYTHING, capacity(room).0.min(OUTLINE_LENGTH));
    let items = vec![Item::Outline(EVERYTHING, parts)];
    Signed { key, items }
}

/// What a Signature packet calls for.
#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) reply: Signed,
    /// The LSAs that the neighbour lacks.
    pub(crate) updates: Vec<Key>,
    /// Those that this router lacks.
    pub(crate) requests: Vec<LsaId>,
}

impl Answer {
    /// Steps 3 and 4.
    pub(crate) fn to(theirs: &Signed, database: &Database, room: usize, now: Time) -> Self {
        let (key, (most_parts, most_headers)) = (theirs.key, capacity(room));
        let mut answer = Self {
            reply: Signed { key, items: vec![] },
            updates: Vec::new(),
            requests: Vec::new(),
        };
        let of_area = database.iter().filter(|(key, _)| key.link.is_none());
        let held: Held = of_area.map(|(k, e)| (name(k.id), e.header(now))).collect();
        let signer = signer(database, key);
        for item in &theirs.items {
            match item {
                Item::Outline(scope, parts) => {
                    let descent = signer.descend(Some(*scope), parts, REPAIR_SIZE);
                    for prefix in descent.splits {
                        let parts = signer.describe(prefix, most_parts.min(OUTLINE_LENGTH));
                        answer.reply.items.push(Item::Outline(prefix, parts));
                    }
                    for routers in descent.stretches {
                        answer.list(routers, &held, most_headers);
                    }
                }
                Item::Inventory(first, last, listed) => answer.check(*first..=*last, listed, &held),
            }
        }
        answer.updates.sort_unstable();
        answer.updates.dedup();
        answer
    }

    /// Adds the inventory of some routers, in items of `most` LSAs that leave no gap between them.
    fn list(&mut self, routers: RangeInclusive<Ipv4Addr>, held: &Held, most: usize) {
        let mut first = (RouterId(routers.start().to_bits()), 0, 0);
        let end = (RouterId(routers.end().to_bits()), u16::MAX, u32::MAX);
        let mut headers = Vec::new();
        let lsas = held.range(first..=end);
        for (&name, &header) in lsas.filter(|(_, header)| !header.has_max_age()) {
            headers.push(header);
            if headers.len() == most {
                // The next item begins with this LSA again.
                let full = std::mem::replace(&mut headers, vec![header]);
                self.reply.items.push(Item::Inventory(first, name, full));
                first = name;
            }
        }
        self.reply.items.push(Item::Inventory(first, end, headers));
    }

    fn check(&mut self, names: RangeInclusive<Name>, listed: &[Header], held: &Held) {
        for theirs in listed {
            let mine = held.get(&name(theirs.id));
            if mine.is_none_or(|mine| theirs.recency(mine).is_gt()) {
                self.requests.push(theirs.id);
            }
        }
        for (lsa, mine) in held.range(names) {
            let theirs = listed.binary_search_by_key(lsa, |header| name(header.id));
            let is_lacking = match theirs {
                Ok(index) => mine.recency(&listed[index]) == Ordering::Greater,
                Err(_) => !mine.has_max_age(),
            };
            if is_lacking {
                self.updates.push(Key {
                    id: mine.id,
                    link: None,
                });
            }
        }
    }
}

/// The LSAs of area scope, in the order of inventories.
type Held = BTreeMap<Name, Header>;
