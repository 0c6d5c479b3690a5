//! The exchange of Database Description packets (RFC 2328 §10.6, §10.8).

use super::summary::SummaryList;
use crate::Time;
use crate::ospf::NeighborState;
use crate::ospf::clock::{Clock, Timer};
use crate::ospf::database::{Database, Key};
use crate::ospf::outbox::Outbox;
use crate::ospf::port::{Port, Remote};
use crate::ospf::wire::draft::Draft;
use crate::ospf::wire::packet::{DESCRIPTION_OVERHEAD, Description, Headers};
use crate::ospf::wire::{lls, lsa};

/// One end of the exchange with one neighbour.
#[derive(Debug)]
pub(crate) struct Exchange {
    /// Whether this router is the master.
    master: bool,
    sequence: u32,
    last_received: Option<Description>,
    last_sent: (Description, Draft),
    timer: Timer,
    summary: SummaryList,
}

/// What a received description calls for (§10.6).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Ignore,
    /// The event NegotiationDone, and then as [`Next`](Self::Next).
    Negotiated,
    /// It is to be accepted as the next in sequence.
    Next,
    /// The master has missed the latest answer.
    Repeat,
    /// The event SeqNumberMismatch.
    Mismatch,
}

impl Exchange {
    /// The first packet waits for the end of this input, so that it follows the Hello that
    /// announces the adjacency.
    pub(super) fn open(port: &Port, clock: &mut Clock) -> Self {
        let opening = Description {
            options: port.family().options(),
            mtu: port.mtu,
            init: true,
            more: true,
            master: true,
            sequence: clock.fresh_sequence(),
        };
        Self {
            master: true,
            sequence: opening.sequence,
            last_received: None,
            last_sent: (opening, Draft::description(opening, &[])),
            timer: Timer::at(clock.now()),
            summary: SummaryList::default(),
        }
    }

    pub(super) fn begin(&mut self, summary: SummaryList) {
        self.summary = summary;
    }

    pub(super) fn leave_out(&mut self, key: &Key) {
        self.summary.remove(key);
    }

    pub(super) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// Whether [`send_last`](Self::send_last) is due, which stops the timer.
    pub(crate) fn fires(&mut self, now: Time) -> bool {
        self.timer.fires(now)
    }

    /// §10.6, in the state ExStart. The router with the higher ID is master.
    pub(crate) fn negotiate(
        &mut self,
        packet: Description,
        headers: Headers<'_>,
        has_higher_id: bool,
    ) -> Turn {
        let agreed = if has_higher_id {
            !packet.init && !packet.master && packet.sequence == self.sequence
        } else {
            packet.init && packet.more && packet.master && headers.is_empty()
        };
        if !agreed {
            return Turn::Ignore;
        }
        self.master = has_higher_id;
        Turn::Negotiated
    }

    /// §10.6, in the states Exchange, Loading and Full.
    pub(crate) fn judge(&self, packet: Description, state: NeighborState) -> Turn {
        match self.is_duplicate(packet) {
            true if self.master => Turn::Ignore,
            true => Turn::Repeat,
            false if state == NeighborState::Exchange && self.is_next_in_sequence(packet) => {
                Turn::Next
            }
            false => Turn::Mismatch,
        }
    }

    fn is_duplicate(&self, packet: Description) -> bool {
        let same = |last: Description| {
            let mtu = packet.mtu;
            Description { mtu, ..last } == packet
        };
        self.last_received.is_some_and(same)
    }

    fn is_next_in_sequence(&self, packet: Description) -> bool {
        let expected = self.sequence.wrapping_add((!self.master).into());
        let same_options = |last: Description| last.options == packet.options;
        packet.master != self.master
            && !packet.init
            && self.last_received.is_some_and(same_options)
            && packet.sequence == expected
    }

    /// Answers the next packet in sequence, and tells whether the exchange is done (§10.6, §10.8).
    pub(crate) fn accept(
        &mut self,
        packet: Description,
        from: &Remote,
        database: &Database,
        clock: &mut Clock,
        outbox: &mut Outbox,
    ) -> bool {
        self.last_received = Some(packet);
        self.timer.stop();
        self.sequence = packet.sequence.wrapping_add(self.master.into());
        let is_last = |exchange: &Self| !exchange.last_sent.0.more && !packet.more;
        if self.master && is_last(self) {
            return true;
        }
        self.describe_next(&from.port, database, clock.now());
        self.send_last(from, lls::Writer::default(), clock, outbox);
        // The slave is always done first.
        !self.master && is_last(self)
    }

    /// Makes a packet of the top of the summary list.
    fn describe_next(&mut self, port: &Port, database: &Database, now: Time) {
        let most = (port.room() - DESCRIPTION_OVERHEAD) / lsa::HEADER_SIZE;
        let headers = self.summary.take(most, database, now);
        let fields = Description {
            init: false,
            more: !self.summary.is_empty(),
            master: self.master,
            sequence: self.sequence,
            ..self.last_sent.0
        };
        self.last_sent = (fields, Draft::description(fields, &headers));
    }

    /// Sends the latest packet, with `tlvs`. Only the master repeats it by itself (§10.8).
    pub(crate) fn send_last(
        &mut self,
        to: &Remote,
        tlvs: lls::Writer,
        clock: &mut Clock,
        outbox: &mut Outbox,
    ) {
        let due = clock.next_repetition();
        if self.master {
            self.timer = Timer::at(due);
        }
        let mut packet = self.last_sent.1.clone();
        packet.add_description_tlvs(tlvs);
        outbox.send_to(to, packet);
    }
}
