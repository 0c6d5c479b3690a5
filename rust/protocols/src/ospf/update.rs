//! Filling Link State Update packets from the database (RFC 2328 §13.3 step 5).

use super::Config;
use super::config::whole_seconds;
use super::database::{Database, Key};
use super::port::Port;
use super::wire::draft::Draft;
use super::wire::lsa::MAX_AGE;
use super::wire::packet::UPDATE_OVERHEAD;
use crate::Time;

/// The updates that carry a list of LSAs, each as full as the MTU allows.
///
/// An LSA that is too large for the MTU goes alone, and IP fragments it.
#[derive(Debug)]
pub(crate) struct Updates<'a> {
    keys: &'a [Key],
    database: &'a mut Database,
    room: usize,
    /// InfTransDelay.
    delay: u16,
    now: Time,
}

impl<'a> Updates<'a> {
    pub(crate) fn new(
        keys: &'a [Key],
        port: &Port,
        database: &'a mut Database,
        config: &Config,
        now: Time,
    ) -> Self {
        Self {
            keys,
            database,
            room: port.room() - UPDATE_OVERHEAD,
            delay: whole_seconds(config.inf_trans_delay),
            now,
        }
    }

    /// How many LSAs are in no packet yet.
    pub(crate) fn remaining(&self) -> usize {
        self.keys.len()
    }
}

impl Iterator for Updates<'_> {
    type Item = Draft;

    fn next(&mut self) -> Option<Draft> {
        let mut room = self.room;
        let mut lsas = Vec::new();
        let mut taken = 0;
        for entry in self.keys.iter().map(|key| self.database.get(key)) {
            if let Some(entry) = entry {
                if entry.bytes().len() > room && !lsas.is_empty() {
                    break;
                }
                room = room.saturating_sub(entry.bytes().len());
                let age = (entry.header(self.now).age + self.delay).min(MAX_AGE);
                lsas.push((age, entry.bytes()));
            }
            taken += 1;
        }
        let update = (!lsas.is_empty()).then(|| Draft::update(&lsas));
        for key in self.keys.split_off(..taken).unwrap_or_default() {
            self.database.mark_sent(key, self.now);
        }
        update
    }
}
