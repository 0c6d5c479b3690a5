//! The candidate list (§3.1), and the selection of neighbours from it (§3.5).

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr};

use rustmanet_graph::otc::{Candidate, rank, selects};

use super::wire::MAX_LIST;
use crate::{InterfaceId, Time};

/// A candidate, as users see it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peer {
    /// Its identifier.
    pub address: Ipv4Addr,
    /// Hops to it: 1 for a broadcast neighbour, and at least 2 for any other.
    pub distance: u8,
    /// Whether it is an overlay neighbour, rather than pruned.
    pub selected: bool,
    /// Whether this end measures the distance. Nobody measures that of a broadcast neighbour.
    pub monitored: bool,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub expiry: Time,
    pub reach: Reach,
}

#[derive(Debug)]
pub(super) enum Reach {
    /// Its Hellos arrive on this interface, from this address.
    Broadcast(InterfaceId, IpAddr),
    Unicast(Tunnel),
}

/// The link to a unicast candidate.
#[derive(Debug)]
pub(super) struct Tunnel {
    pub distance: u8,
    pub monitored: bool,
    /// The candidate's list, as it last advertised it.
    pub list: Vec<Candidate<Ipv4Addr>>,
    pub next_advertisement: Time,
}

impl Entry {
    pub fn tunnel(&self) -> Option<&Tunnel> {
        match &self.reach {
            Reach::Broadcast(..) => None,
            Reach::Unicast(tunnel) => Some(tunnel),
        }
    }

    pub fn distance(&self) -> u8 {
        self.tunnel().map_or(1, |tunnel| tunnel.distance)
    }
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    entries: BTreeMap<Ipv4Addr, Entry>,
    /// The same members, sorted by distance.
    list: Vec<Candidate<Ipv4Addr>>,
    changed: bool,
}

impl Candidates {
    pub fn get(&self, id: Ipv4Addr) -> Option<&Entry> {
        self.entries.get(&id)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Ipv4Addr, &Entry)> {
        self.entries.iter().map(|(&id, entry)| (id, entry))
    }

    pub fn list(&self) -> &[Candidate<Ipv4Addr>] {
        &self.list
    }

    /// Adds or replaces an entry. Tells whether there was room.
    #[must_use]
    pub fn insert(&mut self, id: Ipv4Addr, entry: Entry) -> bool {
        let old = self.get(id);
        if old.is_none() && self.entries.len() >= MAX_LIST {
            return false;
        }
        self.changed |= old.is_none_or(|old| old.distance() > 1 || entry.distance() > 1);
        let distance = entry.distance().into();
        self.entries.insert(id, entry);
        self.list.retain(|candidate| candidate.id != id);
        let candidate = Candidate { distance, id };
        self.list.insert(rank(&self.list, candidate), candidate);
        true
    }

    pub fn remove(&mut self, id: Ipv4Addr) -> Option<Entry> {
        let entry = self.entries.remove(&id)?;
        self.list.retain(|candidate| candidate.id != id);
        self.changed = true;
        Some(entry)
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.list.clear();
        self.changed = true;
    }

    pub fn advertise_at(&mut self, id: Ipv4Addr, time: Time) {
        if let Some(Reach::Unicast(tunnel)) = self.entries.get_mut(&id).map(|e| &mut e.reach) {
            tunnel.next_advertisement = time;
        }
    }

    /// Whether the selection may have changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Whether `id`, at `distance`, is or would be among the first `k`.
    pub fn is_among_nearest(&self, id: Ipv4Addr, distance: u8, k: u32) -> bool {
        let distance = distance.into();
        rank(&self.list, Candidate { distance, id }) < k as usize
    }

    /// The distance of the `k`-th candidate (§3.4), if there are that many.
    pub fn range(&self, k: u32) -> Option<u8> {
        let last = self.list.get(k as usize - 1)?;
        self.get(last.id).map(Entry::distance)
    }

    /// The candidate `id` of the member `me`. It is selected until its list shows a detour.
    pub fn peer(&self, me: Ipv4Addr, id: Ipv4Addr, alpha: f64) -> Option<Peer> {
        let entry = self.get(id)?;
        let (tunnel, distance) = (entry.tunnel(), entry.distance());
        let its_list = tunnel.map_or(&[][..], |tunnel| &tunnel.list);
        Some(Peer {
            address: id,
            distance,
            selected: selects((me, &self.list), (id, its_list), distance.into(), alpha),
            monitored: tunnel.is_some_and(|tunnel| tunnel.monitored),
        })
    }

    pub fn deadline(&self) -> Time {
        let due = |entry: &Entry| match entry.tunnel() {
            Some(tunnel) => tunnel.next_advertisement.min(entry.expiry),
            None => entry.expiry,
        };
        self.entries.values().map(due).min().unwrap_or(Time::NEVER)
    }
}
