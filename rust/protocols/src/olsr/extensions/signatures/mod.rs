//! Database exchange by signatures (Clausen, Jacquet, Baccelli, INRIA RR-5283).
//!
//! Section numbers here are that report's. docs/signatures.md gives the wire format.

mod answer;
mod channel;
mod counters;
mod database;
mod exchange;
mod incoming;
mod pending;
mod rate_limit;
mod records;
mod reliable;
mod repair;
mod suspicion;
mod wire;

use std::net::Ipv4Addr;

use self::answer::Answer;
use self::channel::Channel;
pub(in crate::olsr) use self::channel::Peer;
use self::exchange::{Exchanges, Infos};
pub(in crate::olsr) use self::incoming::Message;
use self::incoming::{Incoming, TcCopy};
use self::reliable::ReliableTcs;
use self::repair::Repairs;
use self::suspicion::Suspicion;
use self::wire::Body;
pub use self::wire::reencode;
use crate::jitter::Jitter;
use crate::olsr::changes::Changes;
use crate::olsr::config::Config;
use crate::olsr::interfaces::Interfaces;
use crate::olsr::mpr::MprSet;
use crate::olsr::neighborhood::Neighborhood;
use crate::olsr::neighbors::NeighborSet;
use crate::olsr::ports::SIGNATURE_PORT;
use crate::olsr::topology::{Stamp, TopologySet};
use crate::{Counter, Random, Time, Transmit};

/// A message goes through [`admit`](Self::admit), [`install`](Self::install) for each of its
/// records, and [`respond`](Self::respond). What that and [`send_due`](Self::send_due) send is
/// ready for [`poll`](Self::poll) after [`flush`](Self::flush).
#[derive(Debug)]
pub(in crate::olsr) struct Signatures {
    is_on: bool,
    channel: Channel,
    infos: Infos,
    exchanges: Exchanges,
    repairs: Repairs,
    reliable: ReliableTcs,
}

impl Signatures {
    pub fn new(interfaces: &Interfaces, config: &Config) -> Self {
        Self {
            is_on: config.signatures,
            channel: Channel::new(interfaces),
            infos: Infos::default(),
            exchanges: Exchanges::default(),
            repairs: Repairs::default(),
            reliable: ReliableTcs::default(),
        }
    }

    /// Signatures cannot tell two TCs with one ANSN apart, so a node that restarts must not repeat
    /// its old ones. The start is far from the wraparound, which ns-3's OLSR does not handle.
    pub fn first_ansn(&self, random: &mut Random) -> Option<u16> {
        self.is_on.then(|| random.bits() as u16 / 4)
    }

    /// Starts or stops the exchange, after a change of settings or interfaces.
    pub fn review(
        &mut self,
        now: Time,
        interfaces: &Interfaces,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        self.is_on = config.signatures;
        self.channel.adapt(interfaces);
        if self.is_on && interfaces.any_active() {
            // The first comes soon, for a node listens on a port only once it has sent from it.
            self.infos.start(jitter.after(now));
        } else {
            (self.infos, self.exchanges, self.reliable) = Default::default();
            self.repairs.cancel_spreading();
        }
    }

    pub fn listens_on(&self, port: u16) -> bool {
        port == SIGNATURE_PORT && self.is_on
    }

    /// Whether any change of the advertised set triggers a TC, since periodic ones are to be rare.
    /// `LocalRepair` knows which changes can wait.
    pub fn wants_every_tc(&self, config: &Config) -> bool {
        self.is_on && !config.local_repair
    }

    /// Takes note of a neighbour that has become symmetric.
    pub fn note_neighbor(
        &mut self,
        now: Time,
        main: Ipv4Addr,
        neighborhood: &Neighborhood,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        if self.is_on
            && let Some(due) = self
                .exchanges
                .plan_greeting(now, main, neighborhood, jitter)
        {
            // By then both sides have chosen MPRs, and the TCs that follow may have missed some.
            self.infos.follow_up(due + 3 * config.hello_interval);
        }
    }

    /// Takes note of a TC with a new ANSN that this node transmits.
    pub fn note_tc(
        &mut self,
        now: Time,
        originator: Ipv4Addr,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        if self.is_on {
            (self.reliable).confirm(now, originator, topology, config, jitter);
        }
    }

    /// Takes note of topology records that have expired, even while off, for it may be switched on.
    pub fn note_expired(&mut self, now: Time, records: Vec<(Ipv4Addr, Stamp)>) {
        self.repairs.bury(now, records);
    }

    /// Drops the plans that concern two nodes which `message` shows to be in an exchange. Gives the
    /// message, if there is more to do with it.
    pub fn admit(
        &mut self,
        peer: Peer,
        Message(body): Message,
        interfaces: &Interfaces,
        neighbors: &NeighborSet,
        config: &Config,
    ) -> Option<Incoming> {
        if let Some(addressee) = body.addressee() {
            let busy = [peer.main, addressee];
            // A distant node may belong to another network, and its exchange tells nothing of ours.
            let is_near =
                |&main: &Ipv4Addr| interfaces.is_own(main) || neighbors.is_symmetric(main);
            if busy.iter().all(is_near) {
                self.exchanges.cancel_greetings(&busy);
            }
            self.exchanges.acquit(&busy);
        }
        Incoming::new(peer, body, interfaces, neighbors, config)
    }

    pub fn install(
        &mut self,
        copy: TcCopy,
        topology: &mut TopologySet,
        jitter: &mut Jitter,
        changes: &mut Changes,
    ) {
        self.repairs.install(copy, topology, jitter, changes);
    }

    pub fn respond(
        &mut self,
        now: Time,
        message: Incoming,
        mprs: &MprSet,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        let (peer, is_for_me) = (message.peer, message.is_for_me);
        let answer = Answer::new(now, peer, topology, &mut self.channel);
        match message.body {
            // A signature without a scope names single TCs.
            Body::Info(signature) if signature.scope.is_none() => {
                if let Some(naming) = Suspicion::raise(now, peer, signature, topology) {
                    self.reliable.note_missed(naming, jitter);
                }
            }
            Body::Info(signature) => match Suspicion::raise(now, peer, signature, topology) {
                // A neighbour with fewer records starts its own exchange.
                Some(suspicion) if suspicion.theirs >= suspicion.mine => {
                    let is_mpr = mprs.is_announced(peer.main);
                    self.exchanges.suspect(suspicion, is_mpr, config, jitter);
                }
                _ => self.exchanges.acquit(&[peer.main]),
            },
            Body::Dbx(_, signature) if is_for_me => {
                let sent = answer.dbx(&signature, config);
                for originator in sent.into_iter().filter(|_| signature.scope.is_none()) {
                    self.note_tc(now, originator, topology, config, jitter);
                }
            }
            Body::Repair(_, Some(claim), records) if is_for_me => answer.claim(&claim, &records),
            Body::Dbx(..) | Body::Repair(..) | Body::TcD(_) => {}
        }
    }

    pub fn deadline(&self) -> Time {
        // Nothing is planned while it is off, and the host asks after every packet.
        if !self.is_on {
            return Time::NEVER;
        }
        (self.infos.deadline())
            .min(self.exchanges.deadline())
            .min(self.repairs.deadline())
            .min(self.reliable.deadline())
    }

    /// `departure` is when the messages that wait on OLSR's own port will leave.
    pub fn send_due(
        &mut self,
        now: Time,
        departure: Time,
        neighbors: &NeighborSet,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        if self.deadline() > now {
            return;
        }
        let spread = self.repairs.spread_due(now, topology, &mut self.channel);
        for originator in spread.unwrap_or_default() {
            self.note_tc(now, originator, topology, config, jitter);
        }
        let (channel, random) = (&mut self.channel, jitter.random());
        self.reliable.wait_for(now, departure);
        (self.reliable).confirm_due(now, topology, config, channel, random);
        self.reliable.request_due(now, topology, channel);
        (self.exchanges).start_due(now, neighbors, topology, config, channel, random);
        self.infos.send_due(now, topology, config, channel, random);
    }

    pub fn flush(&mut self, now: Time, interfaces: &Interfaces) {
        self.channel.flush(now, interfaces);
    }

    pub fn poll(&mut self) -> Option<Transmit> {
        self.channel.poll()
    }

    pub fn counters(&self) -> impl IntoIterator<Item = Counter> {
        self.channel.counters().list(self.repairs.installed())
    }
}
