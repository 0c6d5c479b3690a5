//! Installing neighbours' records, and passing the news on in TC-D messages (section 4.5).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::channel::Channel;
use super::database::FLOODING_DELAY;
use super::incoming::TcCopy;
use super::pending::Pending;
use super::records::batches;
use super::wire::Body;
use crate::jitter::Jitter;
use crate::olsr::changes::Changes;
use crate::olsr::topology::{MAX_ORIGINATORS, Stamp, TopologySet};
use crate::olsr::wire::Rating;
use crate::{Table, Time};

/// For how long an expired record is remembered. Other nodes' copies expire well within it.
const TOMBSTONE_TIME: Duration = Duration::from_secs(30);

#[derive(Debug, Default)]
pub(super) struct Repairs {
    /// The records that have expired here, so that a neighbour's copy does not bring them back.
    tombstones: Table<Ipv4Addr, Stamp>,
    /// The originators of repaired records, to pass on in a TC-D.
    to_spread: Pending<BTreeSet<Ipv4Addr>>,
    installed: u64,
}

impl Repairs {
    pub fn deadline(&self) -> Time {
        self.to_spread.deadline()
    }

    /// How many copies have brought a new originator or ANSN.
    pub fn installed(&self) -> u64 {
        self.installed
    }

    pub fn bury(&mut self, now: Time, expired: Vec<(Ipv4Addr, Stamp)>) {
        if !expired.is_empty() {
            (self.tombstones).retain(|_, dead| dead.expiry + TOMBSTONE_TIME > now);
        }
        for (originator, stamp) in expired {
            if self.tombstones.len() < MAX_ORIGINATORS {
                self.tombstones.insert(originator, stamp);
            }
        }
    }

    /// A copy must come from a later TC than any that was held, or add tuples to the present one.
    pub fn install(
        &mut self,
        copy: TcCopy,
        topology: &mut TopologySet,
        jitter: &mut Jitter,
        changes: &mut Changes,
    ) {
        let (originator, mut stamp) = (copy.originator, copy.stamp);
        let mut neighbors = copy.neighbors.to_vec();
        match topology.get(originator) {
            Some(held) if held.stamp.is_newer_than(&stamp) => return,
            Some(held) if !stamp.is_newer_than(&held.stamp) => {
                // The same TC, perhaps another part of it. What is held from it stays as it is.
                let is_current = |expiry| expiry + FLOODING_DELAY > stamp.expiry;
                neighbors.retain(|&it| !held.neighbors.expiry_of(it).is_some_and(is_current));
                (stamp.received, stamp.age) = (held.stamp.received, held.stamp.age);
                if neighbors.is_empty() {
                    return;
                }
            }
            None if self.is_buried(originator, &stamp) => return,
            _ => {}
        }
        let links = neighbors.into_iter().map(|it| (it, Rating::PLAIN));
        if topology.update(originator, stamp, links, changes) {
            self.installed += 1;
            if copy.spreads {
                let due = jitter.after(copy.stamp.received);
                self.to_spread.add(due, originator);
            }
        }
    }

    fn is_buried(&self, originator: Ipv4Addr, stamp: &Stamp) -> bool {
        self.tombstones.get(&originator).is_some_and(|dead| {
            dead.expiry + TOMBSTONE_TIME > stamp.received && !stamp.is_newer_than(dead)
        })
    }

    /// Sends the TC-D if it is due, and gives the originators that it was for.
    pub fn spread_due(
        &mut self,
        now: Time,
        topology: &TopologySet,
        channel: &mut Channel,
    ) -> Option<BTreeSet<Ipv4Addr>> {
        let originators = self.to_spread.take_due(now)?;
        for batch in batches(now, originators.iter().copied(), topology, channel.room()) {
            channel.send(now, None, &Body::TcD(batch));
        }
        Some(originators)
    }

    pub fn cancel_spreading(&mut self) {
        self.to_spread = Pending::default();
    }
}
