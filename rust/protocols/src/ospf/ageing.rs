//! Ageing and flushing (RFC 2328 §14).

use super::Ospf;
use super::database::{Key, Source};
use super::wire::lsa::{Header, MAX_AGE};

impl Ospf {
    /// Flushes the LSAs that have reached MaxAge.
    pub(super) fn age_database(&mut self) {
        let mut expired = Vec::new();
        for (&key, entry) in self.database.iter().filter(|(_, e)| !e.is_flushed()) {
            if entry.expires() <= self.now {
                expired.push(key);
            } else {
                self.timers.ageing.start_by(entry.expires());
            }
        }
        for key in expired {
            self.flush(key);
        }
    }

    /// Floods an LSA with MaxAge, and gives its header. One that is flushed or gone is left alone.
    pub(super) fn flush(&mut self, key: Key) -> Option<Header> {
        let entry = self.database.get(&key).filter(|e| !e.is_flushed())?;
        let header = Header {
            age: MAX_AGE,
            ..entry.header(self.now)
        };
        self.install(key, header, entry.bytes.clone(), Source::Local);
        self.flood(key, &header, None);
        Some(header)
    }

    /// Removes the flushed LSAs that no neighbour needs any more.
    pub(super) fn remove_flushed_lsas(&mut self) {
        if self.database.flushed().len() == 0 || self.is_synchronizing() {
            return;
        }
        let flushed = self.database.flushed().copied();
        let done: Vec<_> = flushed.filter(|key| !self.is_under_way(key)).collect();
        for key in done {
            self.database.remove(&key);
            if key.id.router == self.id {
                // A wrapping LSA can now start again.
                self.timers.origination.start_by(self.now);
            }
        }
    }

    fn is_under_way(&self, key: &Key) -> bool {
        self.interfaces.iter().any(|interface| {
            let neighbors = interface.neighbors.values();
            let mut adjacencies = neighbors.filter_map(|neighbor| neighbor.adjacency.as_ref());
            interface.flood_queue.contains_key(key)
                || interface.backup_waits.contains(key)
                || adjacencies.any(|adjacency| adjacency.retransmissions.contains(key))
        })
    }
}
