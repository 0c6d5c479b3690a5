//! The maintenance of unicast candidates (§3.4): monitoring, distance updates and deletion.
//!
//! In the paper the monitoring end speaks only when the distance changes, so the other end can
//! neither follow its list nor notice its death. Here it also answers an advertisement that
//! disagrees on pruning, or that asks for a sign of life.

use std::net::Ipv4Addr;

use rustmanet_graph::otc::{Candidate, rank};

use super::Otc;
use super::candidates::{Entry, Reach, Tunnel};
use super::wire::{Advertisement, Body};
use crate::Time;

impl Otc {
    /// Drops the candidates that have been silent for too long, and advertises to those due.
    pub(super) fn maintain_candidates(&mut self, now: Time) {
        let mut has_lost_hellos = false;
        for id in self.candidates_where(|entry| entry.expiry <= now) {
            self.counters.candidates_expired += 1;
            has_lost_hellos |= self
                .candidates
                .remove(id)
                .is_some_and(|e| e.distance() == 1);
        }
        if has_lost_hellos {
            self.search_nearby();
        }
        let is_due = |tunnel: &Tunnel| tunnel.next_advertisement <= now;
        for id in self.candidates_where(|entry| entry.tunnel().is_some_and(is_due)) {
            self.advertise(now, id);
        }
    }

    fn candidates_where(&self, holds: impl Fn(&Entry) -> bool) -> Vec<Ipv4Addr> {
        let matching = self.candidates.iter().filter(|(_, entry)| holds(entry));
        matching.map(|(id, _)| id).collect()
    }

    fn advertise(&mut self, now: Time, to: Ipv4Addr) {
        let (Some(peer), Some(entry)) = (self.peer(to), self.candidates.get(to)) else {
            return;
        };
        let others = self.candidates.list().iter().filter(|other| other.id != to);
        let is_near_expiry = entry.expiry - now <= self.config.advertise_interval * 3;
        let advertisement = Advertisement {
            monitoring: peer.monitored,
            selected: peer.selected,
            probe: !peer.monitored && is_near_expiry,
            distance: peer.distance,
            k: self.config.k.try_into().unwrap_or(u8::MAX),
            list: others.copied().collect(),
        };
        self.unicast(to, Body::Advertise(advertisement));
        self.counters.advertisements_sent += 1;
        let next = self.next_advertisement(now, peer.monitored);
        self.candidates.advertise_at(to, next);
    }

    /// The monitoring end waits longer, so it speaks only when an advertisement is missing.
    fn next_advertisement(&mut self, now: Time, monitored: bool) -> Time {
        let factor = if monitored { 2 } else { 1 };
        self.after(now, self.config.advertise_interval * factor)
    }

    pub(super) fn handle_advertisement(
        &mut self,
        now: Time,
        (me, sender): (Ipv4Addr, Ipv4Addr),
        measured: u8,
        theirs: Advertisement,
    ) {
        let (is_new, was_monitored) = match self.candidates.get(sender).map(Entry::tunnel) {
            // Either the sender is about to hear our Hello, or its own are about to expire here.
            Some(None) => return,
            Some(Some(tunnel)) => (false, tunnel.monitored),
            None => (true, false),
        };
        // If both ends monitor, the lower identifier goes on. If neither does, the receiver begins.
        let monitored = !theirs.monitoring || (was_monitored && me < sender);
        let distance = if monitored { measured } else { theirs.distance };

        let my_place = Candidate {
            distance: distance.into(),
            id: me,
        };
        if rank(&theirs.list, my_place) >= theirs.k.into()
            && !self
                .candidates
                .is_among_nearest(sender, distance, self.config.k)
        {
            self.candidates.remove(sender);
            return self.send_delete(sender);
        }

        let reach = Reach::Unicast(Tunnel {
            distance,
            monitored,
            list: theirs.list,
            next_advertisement: self.next_advertisement(now, monitored),
        });
        let expiry = now + self.config.candidate_hold_time();
        self.insert_candidate(sender, Entry { expiry, reach });
        let agrees = self.peer(sender).is_some_and(|mine| {
            (mine.distance, mine.selected) == (theirs.distance, theirs.selected)
        });
        // The other end of a new link cannot prune it before it has our list.
        if is_new || (monitored && (!agrees || theirs.monitoring || theirs.probe)) {
            self.advertise(now, sender);
        }
    }

    pub(super) fn send_delete(&mut self, to: Ipv4Addr) {
        let leaving = !self.is_member();
        self.unicast(to, Body::Delete { leaving });
        self.counters.deletes_sent += 1;
    }

    pub(super) fn handle_delete(&mut self, sender: Ipv4Addr, leaving: bool) {
        if leaving {
            self.heard.remove(&sender);
        }
        if leaving
            || self
                .candidates
                .get(sender)
                .is_some_and(|e| e.distance() > 1)
        {
            self.candidates.remove(sender);
        }
    }

    /// Tells all candidates that this node has left.
    pub(super) fn take_leave(&mut self) {
        self.broadcast(Body::Delete { leaving: true });
        self.counters.deletes_sent += 1;
        for id in self.candidates_where(|entry| entry.distance() > 1) {
            self.send_delete(id);
        }
    }
}
