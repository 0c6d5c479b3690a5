//! The lie of a black hole, for studies of attacks: every node is its neighbour, over a perfect
//! link, and it is always willing to relay.

use std::collections::BTreeSet;

use super::WILL_ALWAYS;
use super::local::Local;
use super::metric::{Metric, Metrics};
use super::wire::{HelloEntry, Status, TcEntry, is_routable};
use crate::rfc5444::Address;
use crate::{BLACK_HOLE, Observation};

const PERFECT: Metrics = Metrics {
    incoming: Some(Metric::MIN),
    outgoing: Some(Metric::MIN),
};

/// An honest node has no victims.
#[derive(Debug, Default)]
pub(super) struct BlackHole {
    victims: BTreeSet<Address>,
}

impl BlackHole {
    /// Tells whether the node has been given victims.
    pub fn observe(&mut self, observation: &Observation) -> bool {
        match observation {
            Observation::Attack { kind, victims } if kind == BLACK_HOLE => {
                self.victims = victims.iter().map(|&victim| victim.into()).collect();
                true
            }
            _ => false,
        }
    }

    /// Its true MPRs stay in the Hello, since they have to spread the lie.
    pub fn amend_hello(
        &self,
        willingness: &mut (u8, u8),
        entries: &mut Vec<HelloEntry>,
        local: &Local,
    ) {
        if self.victims.is_empty() {
            return;
        }
        *willingness = (WILL_ALWAYS, WILL_ALWAYS);
        entries.extend(self.victims(local).map(|address| HelloEntry {
            address,
            link: Some(Status::Symmetric),
            ..HelloEntry::default()
        }));
        entries.sort_by_key(|it| it.address);
        entries.dedup_by_key(|it| it.address);
        // All addresses of one neighbour must have the same metrics, or it refuses the Hello.
        for entry in entries.iter_mut().filter(|it| it.is_of_neighbor()) {
            (entry.link, entry.neighbor) = (Some(Status::Symmetric), None);
            (entry.link_metrics, entry.neighbor_metrics) = (PERFECT, PERFECT);
        }
    }

    pub fn amend_tc(&self, entries: &mut Vec<TcEntry>, local: &Local) {
        if !self.victims.is_empty() {
            *entries = Vec::from_iter(self.victims(local).map(|address| TcEntry {
                address,
                is_originator: true,
                is_routable: true,
                gateway: None,
                metric: PERFECT.outgoing,
            }));
        }
    }

    /// Those that a valid message can name.
    fn victims(&self, local: &Local) -> impl Iterator<Item = Address> {
        let size = local.originator().map(Address::size);
        let victims = self.victims.iter().copied();
        victims.filter(move |&it| Some(it.size()) == size && is_routable(it) && !local.is_own(it))
    }
}
