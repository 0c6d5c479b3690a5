//! The link-state database (RFC 2328 §12.2, §13.2; RFC 5340 §4.4.2).
//!
//! It holds the only copy of each LSA. Queues and lists hold keys, and mean the present instance.

use std::time::Duration;

use super::LsaSummary;
use super::wire::lsa::{self, Header, LsaId, MAX_AGE, Scope};
use super::wire::lsa_body::Body;
use crate::{InterfaceId, Table, Time};

/// The most LSAs that the database takes from others, and the bound of every list of LSAs.
pub(crate) const MAX_LSAS: usize = 65_536;

/// The name of an LSA within its scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    pub(crate) id: LsaId,
    /// The interface, for an LSA that stays on one link.
    pub(crate) link: Option<InterfaceId>,
}

impl Key {
    /// The key of an LSA that is named on `interface`, unless its scope is reserved.
    #[inline]
    pub(crate) fn new(id: LsaId, interface: InterfaceId) -> Option<Self> {
        let link = match id.scope() {
            Scope::Link => Some(interface),
            Scope::Area => None,
            Scope::Reserved => return None,
        };
        Some(Self { id, link })
    }

    /// An instance of this LSA, for the user.
    pub(crate) fn summary(self, header: Header) -> LsaSummary {
        LsaSummary {
            interface: self.link,
            ls_type: header.id.ls_type,
            link_state_id: header.id.link_state_id,
            advertising_router: header.id.router,
            sequence: header.sequence,
            age: header.age,
            checksum: header.checksum,
            length: header.length,
        }
    }
}

/// How an instance came into the database.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// This router made it, or gave it MaxAge.
    Local,
    Flooded,
    Requested,
}

#[derive(Debug)]
pub(crate) struct Entry {
    /// With the age that it had when it was installed.
    header: Header,
    bytes: Box<[u8]>,
    source: Source,
    installed: Time,
    /// When it was last put in an update.
    sent: Option<Time>,
}

impl Entry {
    pub(crate) fn new(header: Header, bytes: Box<[u8]>, source: Source, now: Time) -> Self {
        Self {
            header,
            bytes,
            source,
            installed: now,
            sent: None,
        }
    }

    /// The whole LSA, whose age field is not kept up to date.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn source(&self) -> Source {
        self.source
    }

    pub(crate) fn installed(&self) -> Time {
        self.installed
    }

    pub(crate) fn sent(&self) -> Option<Time> {
        self.sent
    }

    /// The header with the age that it has at `now`.
    #[inline]
    pub(crate) fn header(&self, now: Time) -> Header {
        let held = now.as_nanos().saturating_sub(self.installed.as_nanos()) / 1_000_000_000;
        let age = (u64::from(self.header.age) + held).min(MAX_AGE.into()) as u16;
        Header { age, ..self.header }
    }

    /// Whether it has been flooded with MaxAge, and only waits to be removed.
    pub(crate) fn is_flushed(&self) -> bool {
        self.header.has_max_age()
    }

    pub(crate) fn expires(&self) -> Time {
        self.installed + Duration::from_secs((MAX_AGE - self.header.age).into())
    }

    pub(crate) fn body_bytes(&self) -> &[u8] {
        &self.bytes[lsa::HEADER_SIZE..]
    }

    /// What it says, unless it is flushed.
    pub(crate) fn body(&self) -> Option<Body<'_>> {
        let body = Body::read(self.header.id.ls_type, self.body_bytes());
        body.ok().filter(|_| !self.is_flushed())
    }

    /// RFC 2328 §13.2.
    fn has_same_contents(&self, other: &Self) -> bool {
        self.is_flushed() == other.is_flushed() && self.body_bytes() == other.body_bytes()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Database {
    entries: Table<Key, Entry>,
    /// The keys of the flushed entries.
    flushed: Table<Key, ()>,
}

impl Database {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, key: &Key) -> Option<&Entry> {
        self.entries.get(key)
    }

    /// The header of the present instance, with the age that it has at `now`.
    #[inline]
    pub(crate) fn header(&self, key: &Key, now: Time) -> Option<Header> {
        self.get(key).map(|entry| entry.header(now))
    }

    pub(crate) fn mark_sent(&mut self, key: &Key, now: Time) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.sent = Some(now);
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Key, &Entry)> {
        self.entries.iter()
    }

    pub(crate) fn flushed(&self) -> impl ExactSizeIterator<Item = &Key> {
        self.flushed.keys()
    }

    /// Stores an instance, and tells whether its contents differ from those of the last.
    pub(crate) fn install(&mut self, key: Key, entry: Entry) -> bool {
        if entry.is_flushed() {
            self.flushed.insert(key, ());
        } else {
            self.flushed.swap_remove(&key);
        }
        let old = self.entries.get(&key);
        let differs = old.is_none_or(|old| !old.has_same_contents(&entry));
        self.entries.insert(key, entry);
        differs
    }

    pub(crate) fn remove(&mut self, key: &Key) {
        self.entries.swap_remove(key);
        self.flushed.swap_remove(key);
    }

    /// Drops the LSAs of a link that is down.
    pub(crate) fn remove_link(&mut self, interface: InterfaceId) {
        self.entries.retain(|key, _| key.link != Some(interface));
        self.flushed.retain(|key, _| key.link != Some(interface));
    }
}
