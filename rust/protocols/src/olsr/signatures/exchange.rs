//! Info and dbx signatures, and the descent to small sets (sections 4.2 to 4.5, 5, 6.1, 6.2).

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::Peer;
use super::database::{Database, Region};
use super::wire::{Ages, Body, PART_SIZE, PREAMBLE_SIZE, Signature};
use crate::olsr::Olsr;
use crate::{Ipv4Net, Time};

/// A node answers with one message in this time, on average.
const ANSWER_PERIOD: Duration = Duration::from_millis(125);

/// An info signature that differed, kept for a second look once floods have had time to arrive.
#[derive(Debug)]
pub(super) struct Suspicion {
    pub peer: Peer,
    pub signature: Signature,
    pub received: Time,
    /// Whether the neighbour is an MPR, and how many records it has (section 4.3.2).
    pub merit: (bool, u32),
}

impl Olsr {
    pub(super) fn send_info(&mut self, now: Time) {
        let config = &self.config;
        let ages = match config.signature_max_age {
            Duration::ZERO => Ages::new(config.signature_min_age, Ages::ALL.max),
            max => Ages::new(config.signature_min_age, max),
        };
        let (length, interval) = (self.fitting(config.info_length), config.signature_interval);
        let database = self.newly_keyed(now, ages);
        let info = Body::Info(database.describe(Ipv4Net::default(), length));
        self.send_signature_message(now, None, &info);
        let next = now + (interval - self.random.jitter(interval / 4));
        self.signatures.agenda.info.set(next, ());
    }

    /// Section 4.4.
    pub(super) fn check_info(&mut self, now: Time, peer: Peer, signature: Signature) {
        let database = Database::new(&self.topology, now, signature.ages, signature.key);
        let regions = database.compare(&signature);
        let mine: u32 = regions.iter().map(|it| u32::from(it.mine.count)).sum();
        let theirs: u32 = regions.iter().map(|it| u32::from(it.theirs.count)).sum();
        let differs = regions.iter().any(Region::differs);
        let suspicion = Suspicion {
            peer,
            signature,
            received: now,
            merit: (self.mprs.is_announced(peer.main), theirs),
        };
        if suspicion.signature.scope.is_none() {
            if differs {
                self.note_missed_tcs(now, suspicion);
            }
        } else if differs && theirs >= mine {
            self.suspect(now, suspicion, theirs > mine);
        } else {
            // A neighbour with fewer records starts its own exchange.
            let pending = &mut self.signatures.agenda.suspicion;
            pending.cancel_if(|older| older.peer.main == peer.main);
        }
    }

    /// Any other neighbour waits for long enough that an MPR is likely to take its place.
    fn suspect(&mut self, now: Time, suspicion: Suspicion, has_more: bool) {
        let wait = if suspicion.merit.0 || has_more {
            self.config.max_jitter
        } else {
            self.config.signature_interval / 2
        };
        let due = self.jittered(now + wait);
        let pending = &mut self.signatures.agenda.suspicion;
        let yields =
            |old: &Suspicion| old.peer.main == suspicion.peer.main || old.merit <= suspicion.merit;
        if pending.get().is_none_or(yields) {
            pending.set(due, suspicion);
        }
    }

    /// Drops the plans that concern two nodes whose exchange was just heard.
    pub(super) fn leave_to_others(&mut self, busy: [Ipv4Addr; 2]) {
        let is_near = |&main: &Ipv4Addr| {
            self.interfaces.is_own(main) || self.neighborhood.symmetric(main).is_some()
        };
        let agenda = &mut self.signatures.agenda;
        // A distant node may belong to another network, and its exchange then tells nothing of ours.
        if busy.iter().all(is_near) {
            agenda.greetings.retain(|peer| !busy.contains(&peer.main));
        }
        (agenda.suspicion).cancel_if(|it| busy.contains(&it.peer.main));
    }

    /// The regions in which the database still differs from a signature that was kept.
    pub(super) fn second_look(&self, now: Time, kept: &Suspicion) -> (Database, Vec<Region>) {
        let ages = kept.signature.ages.after(now - kept.received);
        let database = Database::new(&self.topology, now, ages, kept.signature.key);
        let mut regions = database.compare(&kept.signature);
        regions.retain(Region::differs);
        (database, regions)
    }

    /// Section 4.3.2.
    pub(super) fn start_exchange(&mut self, now: Time, suspicion: &Suspicion) {
        let (_, regions) = self.second_look(now, suspicion);
        if regions.is_empty() || !self.may_start(now, suspicion.peer) {
            return;
        }
        // The interval counts from now again, so it takes in the records that have come of age.
        let Signature { ages, key, .. } = suspicion.signature;
        let database = Database::new(&self.topology, now, ages, key);
        let prefixes: Option<Vec<_>> = regions.iter().map(|region| region.prefix).collect();
        for scope in prefixes.unwrap_or_else(|| vec![Ipv4Net::default()]) {
            self.send_dbx(now, suspicion.peer, &database, scope);
        }
    }

    /// A neighbour that was not even two hops away has joined, or brings a network of its own.
    pub(in crate::olsr) fn note_new_neighbor(&mut self, now: Time, main: Ipv4Addr) {
        let mut neighbors = self.neighborhood.neighbors().values();
        let mut links = self.neighborhood.links().iter();
        if !neighbors.any(|record| record.two_hop.contains(main))
            && let Some((link, _)) = links.find(|(_, it)| it.neighbor == main && it.is_symmetric())
        {
            let (interface, due) = (link.interface, self.jittered(now));
            let agenda = &mut self.signatures.agenda;
            agenda.greetings.push(due, Peer { main, interface });
            // By then both sides have chosen MPRs, and the TCs that follow may have missed some.
            let adapted = due + 3 * self.config.hello_interval;
            agenda.follow_up.set(adapted, ());
            agenda.follow_up.postpone(adapted);
        }
    }

    /// Sections 6.1 and 6.2: an exchange over all prefixes and ages.
    pub(super) fn greet(&mut self, now: Time, peer: Peer) {
        if self.may_start(now, peer) {
            let database = self.newly_keyed(now, Ages::ALL);
            self.send_dbx(now, peer, &database, Ipv4Net::default());
        }
    }

    /// Section 4.5, with the descent of section 5: the two nodes take turns in splitting.
    pub(super) fn answer_dbx(&mut self, now: Time, peer: Peer, theirs: &Signature) {
        if !self.may_answer(now) {
            return;
        }
        let database = Database::new(&self.topology, now, theirs.ages, theirs.key);
        // Regions whose records are to be sent share a message where only empty space parts them.
        let mut stretches: Vec<RangeInclusive<Ipv4Addr>> = Vec::new();
        let mut adjoins = false;
        for region in database.compare(theirs) {
            if !region.differs() {
                adjoins &= region.prefix.is_none() && region.mine.count == 0;
            } else if let Some(prefix) = region.prefix.filter(|_| self.is_worth_splitting(&region))
            {
                self.send_dbx(now, peer, &database, prefix);
                self.count_answer(now);
                adjoins = false;
            } else {
                let joined = stretches.pop_if(|_| adjoins);
                let first = *joined.as_ref().unwrap_or(&region.originators).start();
                stretches.push(first..=*region.originators.end());
                adjoins = theirs.scope.is_some();
            }
        }
        for stretch in stretches {
            self.send_stretch(now, peer, &database, stretch, theirs);
        }
    }

    /// If the neighbour lacks half the records, looking for which ones costs more than it saves.
    fn is_worth_splitting(&self, region: &Region) -> bool {
        let mine = region.mine.count;
        u32::from(mine) > self.config.repair_size && region.theirs.count > mine / 2
    }

    fn send_dbx(&mut self, now: Time, peer: Peer, database: &Database, scope: Ipv4Net) {
        let signature = database.describe(scope, self.fitting(self.config.dbx_length));
        self.send_signature_message(now, Some(peer), &Body::Dbx(peer.main, signature));
    }

    pub(super) fn newly_keyed(&mut self, now: Time, ages: Ages) -> Database {
        Database::new(&self.topology, now, ages, self.random.bits() as u32)
    }

    /// As many of `length` prefixes as the MTU allows. A descent needs two, whatever the MTU.
    pub(super) fn fitting(&self, length: u32) -> usize {
        let room = (self.max_signature_body() - PREAMBLE_SIZE) / PART_SIZE;
        room.max(2).min(length as usize)
    }

    fn may_start(&mut self, now: Time, peer: Peer) -> bool {
        let (starts, period) = (&mut self.signatures.starts, self.config.exchange_interval);
        if self.neighborhood.symmetric(peer.main).is_none() {
            return false;
        }
        if !starts.allows(now, period) {
            self.counters.signatures.rate_limited += 1;
            return false;
        }
        tracing::debug!(neighbor = %peer.main, "database exchange");
        starts.spend(now, period);
        self.counters.signatures.exchanges_started += 1;
        true
    }

    pub(super) fn may_answer(&mut self, now: Time) -> bool {
        let allowed = self.signatures.answers.allows(now, ANSWER_PERIOD);
        self.counters.signatures.rate_limited += u64::from(!allowed);
        allowed
    }

    pub(super) fn count_answer(&mut self, now: Time) {
        self.signatures.answers.spend(now, ANSWER_PERIOD);
    }
}
