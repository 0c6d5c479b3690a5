//! What to do with each LSA of an update (RFC 2328 §13 steps 1 to 8, RFC 5340 §4.5.1).

use std::cmp::Ordering;

use crate::ospf::Config;
use crate::ospf::database::{Database, Entry, Key, MAX_LSAS, Source};
use crate::ospf::interface::Interfaces;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::Receipt;
use crate::ospf::wire::lsa::{Lsa, MAX_SEQUENCE};
use crate::ospf::wire::lsa_body;
use crate::{Time, WireError};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Verdict {
    Malformed(WireError),
    /// The database is full.
    NoRoom,
    /// It is dropped unanswered.
    Ignore,
    /// It is to be installed and flooded.
    Newer(Source),
    /// The event BadLSReq.
    BadRequest,
    Duplicate,
    /// It only needs an answer.
    Answer(Receipt),
}

/// Most LSAs on a radio are duplicates, so only one that may be stored has its body checked.
#[inline]
pub(crate) fn judge(
    key: &Key,
    lsa: &Lsa<'_>,
    sender: &Neighbor,
    interfaces: &Interfaces,
    database: &Database,
    config: &Config,
    now: Time,
) -> Verdict {
    let entry = database.get(key);
    let is_requested = sender.is_asked_for(key);
    if let Some(held) = entry.map(|entry| entry.header(now)) {
        let copy_is_flushed = held.has_max_age();
        match lsa.header.recency(&held) {
            Ordering::Greater => {}
            // Step 6.
            _ if is_requested => return Verdict::BadRequest,
            // Step 7.
            Ordering::Equal => return Verdict::Duplicate,
            // Step 8.
            _ if copy_is_flushed && held.sequence == MAX_SEQUENCE => return Verdict::Ignore,
            Ordering::Less => return Verdict::Answer(Receipt::Older { copy_is_flushed }),
        }
    }
    // Step 1.
    if let Err(error) = lsa.check().and_then(|()| lsa_body::check(lsa)) {
        return Verdict::Malformed(error);
    }
    let is_fresh = |held: &Entry| {
        held.source() == Source::Flooded && now < held.installed() + config.min_ls_arrival
    };
    match entry {
        // Step 4.
        None if lsa.header.has_max_age() && !interfaces.is_synchronizing() => {
            Verdict::Answer(Receipt::NeedlessFlush)
        }
        None if database.len() >= MAX_LSAS => Verdict::NoRoom,
        // Step 5a.
        Some(held) if is_fresh(held) => Verdict::Ignore,
        // Steps 5b to 5f.
        _ if is_requested => Verdict::Newer(Source::Requested),
        _ => Verdict::Newer(Source::Flooded),
    }
}
