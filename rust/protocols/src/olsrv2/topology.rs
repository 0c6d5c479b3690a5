//! The Topology Information Base: what the others' TCs have said (RFC 7181 §10, §16.3, §17.5).

use super::changes::Changes;
use super::local::Local;
use super::metric::Metric;
use super::wire::{Tc, TcEntry};
use crate::rfc5444::Address;
use crate::sequence::is_newer;
use crate::soft_set::SoftSet;
use crate::{Table, Time};

const MAX_ADVERTISERS: usize = 16_384;
/// A TC that could take the tuples of all routers beyond this is not processed.
const MAX_TUPLES: usize = 1 << 18;

/// A link from the router that advertises it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub metric: Metric,
    pub hops: u8,
    /// Whether it ends at a routable address of an interface.
    pub is_routable: bool,
    ansn: u16,
}

/// An Advertising Remote Router Tuple, and the tuples that have come from that router.
#[derive(Debug, Default)]
pub(super) struct Advertiser {
    ansn: u16,
    expiry: Time,
    /// Its part of the Router Topology Set.
    pub routers: SoftSet<Address, Edge>,
    /// Its part of the Routable Address Topology Set, but for the addresses that `routers` has.
    pub addresses: SoftSet<Address, Edge>,
    /// Its part of the Attached Network Set.
    pub networks: SoftSet<Address, Edge>,
}

impl Advertiser {
    fn sets(&mut self) -> [&mut SoftSet<Address, Edge>; 3] {
        [&mut self.routers, &mut self.addresses, &mut self.networks]
    }

    fn tuples(&self) -> usize {
        self.routers.iter().len() + self.addresses.iter().len() + self.networks.iter().len()
    }
}

#[derive(Debug)]
pub(super) struct Topology {
    advertisers: Table<Address, Advertiser>,
    tuples: usize,
    /// No later than the first expiry. A refresh leaves it be, so that the timer seldom moves.
    next_expiry: Time,
}

impl Topology {
    pub fn new() -> Self {
        Self {
            advertisers: Table::default(),
            tuples: 0,
            next_expiry: Time::NEVER,
        }
    }

    pub fn get(&self, originator: Address) -> Option<&Advertiser> {
        self.advertisers.get(&originator)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Address, &Advertiser)> {
        self.advertisers.iter()
    }

    /// §16.3.3 and §16.3.4.
    pub fn process(
        &mut self,
        now: Time,
        from: Address,
        tc: &Tc,
        local: &Local,
        changes: &mut Changes,
    ) {
        let Some(ansn) = tc.ansn else { return };
        let known = self.advertisers.get(&from);
        if known.is_some_and(|it| is_newer(it.ansn, ansn)) {
            return;
        }
        let is_renewed = |it: &&Advertiser| tc.is_complete && it.ansn != ansn;
        let replaced = known.filter(is_renewed).map_or(0, Advertiser::tuples);
        if self.tuples - replaced + tc.entries.len() > MAX_TUPLES
            || (known.is_none() && self.advertisers.len() == MAX_ADVERTISERS)
        {
            changes.overflows += 1;
            return;
        }
        let (advertiser, expiry) = (self.advertisers.entry(from).or_default(), now + tc.validity);
        (advertiser.ansn, advertiser.expiry) = (ansn, expiry);
        self.tuples -= advertiser.tuples();
        let belongs = |set, entry: &TcEntry| match set {
            0 => entry.is_originator && !local.partly_owns(entry.address),
            1 => entry.is_routable && !entry.is_originator && !local.partly_owns(entry.address),
            // The node's own networks stay, so that it has routes to one that it gives up.
            _ => entry.gateway.is_some() && !local.is_own(entry.address),
        };
        for (index, set) in advertiser.sets().into_iter().enumerate() {
            for unknown in tc
                .entries
                .iter()
                .filter(|it| it.metric.is_none() && belongs(index, it))
            {
                changes.routes |= set.remove(unknown.address).is_some();
            }
            let edges = (tc.entries.iter().filter(|it| belongs(index, it))).filter_map(|entry| {
                let (metric, hops) = (entry.metric?, entry.gateway.unwrap_or(1));
                let is_routable = entry.is_routable;
                Some((
                    entry.address,
                    Edge {
                        metric,
                        hops,
                        is_routable,
                        ansn,
                    },
                ))
            });
            changes.routes |= set.refresh(edges, expiry, &mut changes.overflows);
            if tc.is_complete {
                changes.routes |= set.retain_entries(|entry| entry.2.ansn == ansn);
            }
        }
        self.tuples += advertiser.tuples();
        self.next_expiry = self.next_expiry.min(expiry);
    }

    pub fn next_expiry(&self) -> Time {
        self.next_expiry
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        if self.next_expiry > now {
            return;
        }
        let before = std::mem::take(&mut self.tuples);
        self.next_expiry = Time::NEVER;
        self.advertisers.retain(|_, advertiser| {
            if advertiser.expiry <= now {
                return false;
            }
            self.next_expiry = self.next_expiry.min(advertiser.expiry);
            for set in advertiser.sets() {
                set.expire(now);
                self.next_expiry = self.next_expiry.min(set.next_expiry());
            }
            self.tuples += advertiser.tuples();
            true
        });
        changes.routes |= self.tuples != before;
    }
}
