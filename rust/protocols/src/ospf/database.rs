//! The link-state database (RFC 2328 §12.2, §13.2; RFC 5340 §4.4.2).
//!
//! It holds the only copy of each LSA. Queues and lists hold keys, and mean the present instance.

use std::time::Duration;

use super::Ospf;
use super::wire::lsa::{self, Header, LsaId, MAX_AGE, Scope};
use super::wire::lsa_body::Body;
use crate::{InterfaceId, Table, Time};

/// The most LSAs that the database takes from others, and the bound of every list of LSAs.
pub(super) const MAX_LSAS: usize = 65_536;

/// The name of an LSA within its scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key {
    pub(super) id: LsaId,
    /// The interface, for an LSA that stays on one link.
    pub(super) link: Option<InterfaceId>,
}

impl Key {
    /// The key of an LSA that is named on `interface`, unless its scope is reserved.
    #[inline]
    pub(super) fn new(id: LsaId, interface: InterfaceId) -> Option<Self> {
        let link = match id.scope() {
            Scope::Link => Some(interface),
            Scope::Area => None,
            Scope::Reserved => return None,
        };
        Some(Self { id, link })
    }
}

/// How an instance came into the database.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// This router made it, or gave it MaxAge.
    Local,
    Flooded,
    Requested,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// With the age that it had when it was installed.
    header: Header,
    pub(super) bytes: Box<[u8]>,
    pub(super) source: Source,
    pub(super) installed: Time,
    /// When it was last put in an update.
    pub(super) sent: Option<Time>,
}

impl Entry {
    /// The header with the age that it has at `now`.
    #[inline]
    pub(super) fn header(&self, now: Time) -> Header {
        let held = now.as_nanos().saturating_sub(self.installed.as_nanos()) / 1_000_000_000;
        let age = (u64::from(self.header.age) + held).min(MAX_AGE.into()) as u16;
        Header { age, ..self.header }
    }

    /// Whether it has been flooded with MaxAge, and only waits to be removed.
    pub(super) fn is_flushed(&self) -> bool {
        self.header.has_max_age()
    }

    pub(super) fn expires(&self) -> Time {
        self.installed + Duration::from_secs((MAX_AGE - self.header.age).into())
    }

    pub(super) fn body_bytes(&self) -> &[u8] {
        &self.bytes[lsa::HEADER_SIZE..]
    }

    /// What it says, unless it is flushed.
    pub(super) fn body(&self) -> Option<Body<'_>> {
        let body = Body::read(self.header.id.ls_type, self.body_bytes());
        body.ok().filter(|_| !self.is_flushed())
    }

    /// RFC 2328 §13.2.
    fn has_same_contents(&self, other: &Self) -> bool {
        self.is_flushed() == other.is_flushed() && self.body_bytes() == other.body_bytes()
    }
}

#[derive(Debug, Default)]
pub(super) struct Database {
    entries: Table<Key, Entry>,
    /// The keys of the flushed entries.
    flushed: Table<Key, ()>,
}

impl Database {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn get(&self, key: &Key) -> Option<&Entry> {
        self.entries.get(key)
    }

    pub(super) fn get_mut(&mut self, key: &Key) -> Option<&mut Entry> {
        self.entries.get_mut(key)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Key, &Entry)> {
        self.entries.iter()
    }

    pub(super) fn flushed(&self) -> impl ExactSizeIterator<Item = &Key> {
        self.flushed.keys()
    }

    /// Stores an instance, and tells whether its contents differ from those of the last.
    fn insert(&mut self, key: Key, entry: Entry) -> bool {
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

    pub(super) fn remove(&mut self, key: &Key) {
        self.entries.swap_remove(key);
        self.flushed.swap_remove(key);
    }

    /// Drops the LSAs of a link that is down.
    pub(super) fn remove_link(&mut self, interface: InterfaceId) {
        self.entries.retain(|key, _| key.link != Some(interface));
        self.flushed.retain(|key, _| key.link != Some(interface));
    }
}

impl Ospf {
    /// Installs an instance (RFC 2328 §13.2). The caller floods it, which sets the lists right.
    pub(super) fn install(&mut self, key: Key, header: Header, bytes: Box<[u8]>, source: Source) {
        let entry = Entry {
            header,
            bytes,
            source,
            installed: self.now,
            sent: None,
        };
        if !entry.is_flushed() {
            self.timers.ageing.start_by(entry.expires());
        }
        // Routes start from the neighbours and interfaces themselves, not from the own LSAs.
        if self.database.insert(key, entry) && key.link.is_none() && key.id.router != self.id {
            self.routing_table.take();
        }
    }
}
