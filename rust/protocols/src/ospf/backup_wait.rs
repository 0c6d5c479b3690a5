//! Floods that wait to see whether other routers make them needless (RFC 5614 §8, §8.1.2).

use super::database::Key;
use super::neighbor::{Handle, Neighbor};
use super::timers::Timer;
use super::{Ospf, RouterId};
use crate::{Table, Time};

/// The waiting floods of one interface: at most one for each LSA in the database.
#[derive(Debug, Default)]
pub(super) struct BackupWaits {
    lsas: Table<Key, Wait>,
    pub(super) timer: Timer,
}

#[derive(Debug)]
struct Wait {
    until: Time,
    /// The BackupWait Neighbor List, but that acknowledgments are looked at only in the end.
    neighbors: Vec<RouterId>,
}

impl BackupWaits {
    pub(super) fn contains(&self, key: &Key) -> bool {
        self.lsas.contains_key(key)
    }

    pub(super) fn cancel(&mut self, key: &Key) {
        self.lsas.swap_remove(key);
    }
}

impl Neighbor {
    /// Whether it is bidirectional, and has not acknowledged an LSA that is being flooded.
    pub(super) fn may_lack(&self, key: &Key) -> bool {
        let adjacency = self.adjacency.as_ref();
        let adjacency = adjacency.filter(|_| self.state >= super::NeighborState::Exchange);
        self.is_symmetric() && adjacency.is_none_or(|a| a.retransmissions.contains(key))
    }
}

impl Ospf {
    pub(super) fn start_backup_wait(&mut self, index: usize, key: Key, neighbors: Vec<RouterId>) {
        let until = self.now + self.config.backup_wait_interval;
        let waits = &mut self.interfaces[index].backup_waits;
        waits.lsas.insert(key, Wait { until, neighbors });
        if !waits.timer.is_running() {
            self.wake_backup_waits(index, until);
        }
    }

    /// One jitter serves all the LSAs that fall due within it, so that they share a packet.
    fn wake_backup_waits(&mut self, index: usize, earliest: Time) {
        let time = earliest + self.jitter();
        self.interfaces[index].backup_waits.timer.start_by(time);
    }

    /// The sender of a duplicate has the LSA, and so have its neighbours.
    pub(super) fn note_duplicate(&mut self, from: Handle, key: &Key) {
        let sender = self.link(from);
        for interface in &mut self.interfaces {
            if let Some(wait) = interface.backup_waits.lsas.get_mut(key) {
                let has_it = |id| id == sender.neighbor || self.manet.reaches(sender, id);
                wait.neighbors.retain(|&id| !has_it(id));
                if wait.neighbors.is_empty() {
                    interface.backup_waits.cancel(key);
                }
            }
        }
    }

    pub(super) fn end_backup_waits(&mut self, index: usize) {
        let now = self.now;
        let interface = &mut self.interfaces[index];
        let mut needed = Vec::new();
        interface.backup_waits.lsas.retain(|key, wait| {
            let lacks = |id| interface.neighbors.get(id).is_some_and(|n| n.may_lack(key));
            if wait.until <= now && wait.neighbors.iter().any(lacks) {
                needed.push(*key);
            }
            wait.until > now
        });
        let waits = interface.backup_waits.lsas.values();
        if let Some(next) = waits.map(|wait| wait.until).min() {
            self.wake_backup_waits(index, next);
        }
        needed
            .into_iter()
            .for_each(|key| self.flood_late(index, key));
    }

    /// §8.1.2 steps 1a to 1c.
    fn flood_late(&mut self, index: usize, key: Key) {
        let (now, due) = (self.now, self.next_retransmission());
        self.counters.backup_floods += 1;
        let interface = &mut self.interfaces[index];
        interface.flood_queue.insert(key, ());
        interface.flood_timer.start_by(now);
        interface.delayed_acks.swap_remove(&key);
        let neighbors = interface.neighbors.values_mut();
        for adjacency in neighbors.filter_map(Neighbor::flooding_adjacency) {
            if adjacency.retransmissions.contains(&key) {
                adjacency.retransmissions.add(key, now, due);
            }
        }
    }
}
