//! The Database summary list: the LSAs that an exchange has yet to describe (RFC 2328 §10.3).

use std::collections::BTreeSet;

use crate::Time;
use crate::ospf::RouterId;
use crate::ospf::database::{Database, Key};
use crate::ospf::port::Remote;
use crate::ospf::wire::lsa::Header;

/// In the order of the keys, as RFC 5243 §2 recommends.
#[derive(Debug, Default)]
pub(super) struct SummaryList(BTreeSet<Key>);

impl SummaryList {
    pub(super) fn new(database: &Database, me: RouterId, with: &Remote) -> Self {
        let entries = database.iter();
        let live = entries.filter(|(key, entry)| concerns(key, me, with) && !entry.is_flushed());
        Self(live.map(|(&key, _)| key).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn remove(&mut self, key: &Key) {
        self.0.remove(key);
    }

    /// Takes the headers of the next LSAs, `most` at most, off the list.
    pub(super) fn take(&mut self, most: usize, database: &Database, now: Time) -> Vec<Header> {
        let keys = std::iter::from_fn(|| self.0.pop_first());
        let headers = keys.filter_map(|key| database.header(&key, now));
        headers.take(most).collect()
    }
}

/// Whether an LSA belongs in an exchange with a neighbour.
///
/// A MANET link reaches one hop, so of its link-scope LSAs only those of the two ends do.
pub(super) fn concerns(key: &Key, me: RouterId, with: &Remote) -> bool {
    key.link.is_none_or(|link| {
        let of_an_end = key.id.router == me || key.id.router == with.id;
        link == with.port.id && (of_an_end || !with.port.is_manet)
    })
}
