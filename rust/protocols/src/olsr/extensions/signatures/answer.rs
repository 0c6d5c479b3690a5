//! Answering a neighbour in an exchange (sections 4.5 and 5).

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;

use super::channel::{Channel, Peer};
use super::database::Database;
use super::records::batches;
use super::wire::{Ages, Body, Claim, Record, Signature};
use crate::Time;
use crate::olsr::config::Config;
use crate::olsr::topology::TopologySet;
use crate::olsr::wire::is_newer;
use crate::signature::{Descent, next_address};

/// The answer to one message. It needs no memory of the exchange so far.
pub(super) struct Answer<'a> {
    now: Time,
    peer: Peer,
    topology: &'a TopologySet,
    channel: &'a mut Channel,
}

impl<'a> Answer<'a> {
    pub fn new(now: Time, peer: Peer, topology: &'a TopologySet, channel: &'a mut Channel) -> Self {
        Self {
            now,
            peer,
            topology,
            channel,
        }
    }

    /// Takes one turn, and gives the originators of the records that it has sent.
    pub fn dbx(mut self, theirs: &Signature, config: &Config) -> Vec<Ipv4Addr> {
        if !self.channel.may_answer(self.now) {
            return Vec::new();
        }
        let database = Database::new(self.topology, self.now, theirs.ages, theirs.key);
        let Descent { splits, stretches } = database.descend(theirs, config.repair_size);
        for prefix in splits {
            let signature = database.describe(prefix, self.channel.fitting(config.dbx_length));
            self.send(&Body::Dbx(self.peer.main, signature));
        }
        let mut sent = Vec::new();
        for stretch in stretches {
            let timed = database.within(&stretch).iter().filter(|it| it.timed);
            let originators = timed.map(|entry| entry.originator);
            sent.extend(originators.clone());
            self.send_stretch(stretch, theirs.ages, originators);
        }
        sent
    }

    /// Sends back what a claim shows its sender to lack, so that one exchange repairs both nodes.
    pub fn claim(mut self, claim: &Claim, listed: &[Record]) {
        let database = Database::new(self.topology, self.now, claim.ages, 0);
        let mine = database.within(&claim.originators).iter();
        let lacking = mine.filter(|entry| {
            match listed.binary_search_by_key(&entry.originator, |record| record.originator) {
                Ok(index) => is_newer(entry.version as u16, listed[index].ansn),
                Err(_) => entry.timed,
            }
        });
        let batches = self.batches(lacking.map(|entry| entry.originator));
        if !batches.is_empty() && self.channel.may_answer(self.now) {
            for batch in batches {
                self.send(&Body::Repair(self.peer.main, None, batch));
            }
        }
    }

    /// Sends the records of `originators`, with the claim that a stretch has no others of these ages.
    fn send_stretch(
        &mut self,
        stretch: RangeInclusive<Ipv4Addr>,
        ages: Ages,
        originators: impl Iterator<Item = Ipv4Addr>,
    ) {
        let mut batches = self.batches(originators);
        let last_batch = batches.pop().unwrap_or_default();
        let (mut first, end) = stretch.into_inner();
        for (index, batch) in batches.iter().chain([&last_batch]).enumerate() {
            let inner_end = batch.last().filter(|_| index < batches.len());
            let last = inner_end.map_or(end, |record| record.originator);
            let originators = first..=last;
            let claim = Claim { ages, originators };
            self.send(&Body::Repair(self.peer.main, Some(claim), batch.clone()));
            first = next_address(last).unwrap_or(last);
        }
    }

    fn batches(&self, originators: impl Iterator<Item = Ipv4Addr>) -> Vec<Vec<Record>> {
        batches(self.now, originators, self.topology, self.channel.room())
    }

    fn send(&mut self, body: &Body) {
        self.channel.answer(self.now, self.peer, body);
    }
}
