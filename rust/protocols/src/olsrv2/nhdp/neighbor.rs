//! A neighbour tuple (RFC 6130 §8.1, §13; RFC 7181 §9, §17.3).

use std::time::Duration;

use smallvec::SmallVec;

use super::Addresses;
use super::link::Link;
use crate::Time;
use crate::olsrv2::WILL_NEVER;
use crate::olsrv2::changes::Changes;
use crate::olsrv2::metric::{Metric, Metrics};
use crate::rfc5444::Address;
use crate::soft_set::SoftSet;

/// The Lost Neighbor Set (RFC 6130 §8.2).
pub(super) type LostSet = SoftSet<Address, ()>;

/// A router that this node hears. The tuple holds the links to it, so it stays for as long as
/// Hellos tell of a lost one.
#[derive(Debug, Default)]
pub(in crate::olsrv2) struct Neighbor {
    /// Those of all its interfaces, in order.
    pub addresses: Addresses,
    pub originator: Option<Address>,
    pub links: SmallVec<[Link; 1]>,
    pub is_symmetric: bool,
    pub flooding_willingness: u8,
    pub routing_willingness: u8,
    /// Whether it has chosen this node as a routing MPR.
    pub is_selector: bool,
    /// N_advertised, as the time up to which its last choice of this node holds. Other routers may
    /// need the link until they hear of the new MPR (RFC 7181 §17.3, step 5).
    pub advertised_until: Option<Time>,
    /// After this its next Hello is overdue.
    pub hello_due: Time,
}

impl Neighbor {
    pub fn symmetric_links(&self) -> impl Iterator<Item = &Link> + Clone {
        self.links.iter().filter(|link| link.is_symmetric())
    }

    /// Its originator address, if it is symmetric.
    pub fn name(&self) -> Option<Address> {
        self.originator.filter(|_| self.is_symmetric)
    }

    /// N_in_metric and N_out_metric.
    pub fn metrics(&self) -> Metrics {
        Metrics {
            incoming: self.symmetric_links().map(|link| link.metric_in).min(),
            outgoing: self.best_link().map(|best| best.1),
        }
    }

    /// The symmetric link on which sending costs least, and that cost.
    pub fn best_link(&self) -> Option<(&Link, Metric)> {
        let rated = (self.symmetric_links()).filter_map(|link| Some((link, link.metric_out?)));
        rated.min_by_key(|&(link, metric)| (metric, link.hop))
    }

    /// Applies all that follows from a change in its links, or from the time.
    pub(super) fn settle(
        &mut self,
        now: Time,
        lost: &mut LostSet,
        hold_time: Duration,
        changes: &mut Changes,
    ) {
        self.links.retain_mut(|link| {
            link.settle(now, changes);
            link.expiry > now
        });
        let is_symmetric = self.links.iter().any(Link::is_symmetric);
        match (self.is_symmetric, is_symmetric) {
            // RFC 6130 §13.1.
            (false, true) => self.addresses.iter().for_each(|&it| _ = lost.remove(it)),
            // RFC 6130 §13.2.
            (true, false) => {
                let addresses = self.addresses.iter().map(|&address| (address, ()));
                lost.refresh(addresses, now + hold_time, &mut changes.overflows);
                changes.selector_lost |= self.is_selector;
                changes.neighbors();
            }
            _ => {}
        }
        self.is_symmetric = is_symmetric;
        self.is_selector &= is_symmetric;
        let is_over = |until: &mut Time| !is_symmetric || (!self.is_selector && *until <= now);
        changes.advertised |= self.advertised_until.take_if(is_over).is_some();
        // RFC 6130 §13.3.
        if self.links.iter().all(|link| link.heard_until <= now) {
            self.originator = None;
            (self.flooding_willingness, self.routing_willingness) = (WILL_NEVER, WILL_NEVER);
        }
    }
}
