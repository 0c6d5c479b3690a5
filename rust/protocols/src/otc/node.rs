//! One node's state, and the dispatch of its inputs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::net::{IpAddr, Ipv4Addr};

use serde::{Deserialize, Serialize};

use super::candidates::{Candidates, Entry};
use super::counters::Counters;
use super::interfaces::Interfaces;
use super::outbox::Delayed;
use super::rings::Rings;
use super::seen::{Novelty, Seen};
use super::wire::{Body, Message};
use super::{Config, MAX_HOPS, Peer};
use crate::{
    ConfigError, Counter, Input, NextHop, Output, Protocol, Random, Received, Refusal, Route,
    Settings, Time, WireError,
};

/// A request of the user.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Become a member. Until then the node only relays requests.
    Join,
    /// Tell the candidates, and go back to relaying.
    Leave,
    /// Send a payload to all other members.
    Flood(Vec<u8>),
    /// Send a payload to one overlay neighbour.
    Send(Ipv4Addr, Vec<u8>),
}

/// A report to the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Event {
    /// A payload arrived.
    Payload {
        /// The member whose user sent it.
        origin: Ipv4Addr,
        /// Whether it is for all members.
        flooded: bool,
        /// The underlay hops that it made.
        hops: u8,
        /// The user's bytes.
        payload: Vec<u8>,
    },
    /// A member became an overlay neighbour, ceased to be one, or changed its distance.
    Neighbor {
        /// Its identifier.
        address: Ipv4Addr,
        /// Its distance until now, if it was a neighbour.
        before: Option<u8>,
        /// Its distance from now on, if it is one.
        after: Option<u8>,
    },
}

/// One node's instance of OTC.
#[derive(Debug)]
pub struct Otc {
    pub(super) config: Config,
    pub(super) random: Random,
    pub(super) interfaces: Interfaces,
    pub(super) counters: Counters,
    pub(super) outputs: VecDeque<Output<Event>>,
    pub(super) delayed: BTreeSet<(Time, Delayed)>,
    seen: Seen,
    sequence: u32,
    member: bool,

    pub(super) candidates: Candidates,
    /// The selected candidates, with their distances.
    pub(super) neighbors: BTreeMap<Ipv4Addr, u8>,
    /// The members whose Hellos arrive, with the expiry of the last.
    pub(super) heard: BTreeMap<Ipv4Addr, Time>,
    pub(super) next_hello: Time,
    pub(super) rings: Rings,
    /// The best replies that wait, by distance.
    pub(super) replies: BTreeSet<(u8, Ipv4Addr)>,
    pub(super) replies_due: Time,
}

impl Otc {
    /// The address that identifies this node, if it has an interface.
    pub fn id(&self) -> Option<Ipv4Addr> {
        self.interfaces.id()
    }

    /// Whether the node has joined the overlay.
    pub fn is_member(&self) -> bool {
        self.member
    }

    /// The candidate list, nearest first. The overlay neighbours are those that are selected.
    pub fn peers(&self) -> Vec<Peer> {
        let list = self.candidates.list().iter();
        list.filter_map(|entry| self.peer(entry.id)).collect()
    }

    pub(super) fn peer(&self, id: Ipv4Addr) -> Option<Peer> {
        self.candidates.peer(self.id()?, id, self.config.alpha)
    }

    pub(super) fn next_sequence(&mut self) -> u32 {
        self.sequence = self.sequence.wrapping_add(1);
        self.sequence
    }

    pub(super) fn remember(&mut self, now: Time, message: (Ipv4Addr, u32), ttl: u8) -> Novelty {
        let expiry = now + self.config.duplicate_hold_time;
        let novelty = self.seen.record(message, ttl, expiry);
        self.counters.table_overflows += u64::from(novelty == Novelty::Overflow);
        novelty
    }

    pub(super) fn insert_candidate(&mut self, id: Ipv4Addr, entry: Entry) {
        self.counters.table_overflows += u64::from(!self.candidates.insert(id, entry));
    }

    /// Forgets the overlay, and begins anew if the node is a member with an address.
    fn restart(&mut self, now: Time) {
        self.candidates.clear();
        self.heard.clear();
        self.replies.clear();
        self.delayed.retain(|(_, d)| matches!(d, Delayed::Relay(_)));
        self.replies_due = Time::NEVER;
        let is_active = self.member && self.id().is_some();
        let start = if is_active { now } else { Time::NEVER };
        let interval = self.config.hello_interval;
        self.next_hello = start + self.random.jitter(interval / 4);
        // One round of Hellos shows whether there is any need to search.
        let wait = interval + self.random.jitter(self.config.ring_interval);
        self.rings = Rings::starting(start + wait);
    }

    fn change_interfaces(&mut self, now: Time, change: impl FnOnce(&mut Interfaces)) {
        let before = self.id();
        change(&mut self.interfaces);
        if self.id() != before {
            self.restart(now);
        }
    }

    fn handle_timeout(&mut self, now: Time) {
        self.seen.purge(now, self.config.duplicate_hold_time);
        self.send_delayed(now);
        if self.replies_due <= now {
            self.accept_replies(now);
        }
        self.maintain_candidates(now);
        if self.next_hello <= now {
            self.send_hello(now);
        }
        if self.rings.due <= now {
            self.search(now);
        }
    }

    fn handle_packet(&mut self, now: Time, packet: &Received<'_>) -> Result<(), WireError> {
        let (Some(me), Some(_)) = (self.id(), self.interfaces.address(packet.interface)) else {
            return Ok(());
        };
        let message = Message::parse(packet.payload)?;
        let hops = self.count_hops(packet, &message)?;
        // Only Hellos make a broadcast neighbour.
        let distance = hops.max(2);
        let Message { sender, body } = message;
        match body {
            _ if sender == me => {}
            Body::Request { sequence, ttl } => self.handle_request(now, sender, sequence, ttl),
            Body::Advertise(_) if !self.member => self.send_delete(sender),
            _ if !self.member => {}
            Body::Hello(heard) => self.handle_hello(now, packet, sender, &heard),
            Body::Reply => self.handle_reply(now, sender, distance),
            Body::Advertise(view) => self.handle_advertisement(now, (me, sender), distance, view),
            Body::Delete { leaving } => self.handle_delete(sender, leaving),
            Body::Flood(flood) => self.handle_flood(now, (me, sender), hops, flood),
            Body::Direct(payload) => self.deliver(sender, false, hops, payload),
        }
        Ok(())
    }

    /// The hops that a packet made, which is all that OTC learns of the underlay (§3.1).
    fn count_hops(&self, packet: &Received<'_>, message: &Message<'_>) -> Result<u8, WireError> {
        if self.interfaces.is_broadcast(message.sender.into()) {
            return Err(WireError::Invalid("identifier"));
        }
        let is_broadcast = self.interfaces.is_broadcast(packet.destination);
        match (&message.body, is_broadcast) {
            (Body::Hello(_) | Body::Request { .. }, false)
            | (Body::Reply | Body::Advertise(_) | Body::Direct(_), true) => {
                Err(WireError::Invalid("destination"))
            }
            (_, true) if packet.ttl == 1 => Ok(1),
            (_, false) if (1..=MAX_HOPS).contains(&packet.ttl) => Ok(MAX_HOPS - packet.ttl + 1),
            _ => Err(WireError::Invalid("TTL")),
        }
    }

    fn handle_command(&mut self, now: Time, command: Command) -> Result<(), Refusal> {
        match command {
            Command::Join if !self.member => {
                self.member = true;
                self.restart(now);
            }
            Command::Leave if self.member => {
                self.member = false;
                self.take_leave();
                self.restart(now);
            }
            Command::Join | Command::Leave => {}
            Command::Flood(payload) => self.start_flood(&payload)?,
            Command::Send(to, payload) => self.send_direct(to, &payload)?,
        }
        Ok(())
    }

    fn configure(&mut self, now: Time, config: Config) -> Result<(), ConfigError> {
        config.check_ranges()?;
        self.config = config;
        if self.rings.due != Time::NEVER {
            self.next_hello = self.next_hello.min(now + self.config.hello_interval);
            self.rings.due = self.rings.due.min(now + self.config.request_interval);
        }
        self.select_neighbors();
        Ok(())
    }

    fn select_neighbors(&mut self) {
        let selected = self.peers().into_iter().filter(|peer| peer.selected);
        let new = selected.map(|peer| (peer.address, peer.distance)).collect();
        let old = std::mem::replace(&mut self.neighbors, new);
        let gone = old.keys().filter(|id| !self.neighbors.contains_key(id));
        for &address in gone.chain(self.neighbors.keys()) {
            let [before, after] = [&old, &self.neighbors].map(|set| set.get(&address).copied());
            if before != after {
                tracing::info!(%address, ?before, ?after, "neighbour");
                self.outputs.push_back(Output::Event(Event::Neighbor {
                    address,
                    before,
                    after,
                }));
            }
        }
    }
}

impl Protocol for Otc {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, _: Time) -> Result<Self, ConfigError> {
        config.check_ranges()?;
        let mut random = Random::new(seed);
        Ok(Self {
            config,
            // Others still remember the numbers that this node used before a restart.
            sequence: random.bits() as u32,
            random,
            interfaces: Interfaces::default(),
            counters: Counters::default(),
            outputs: VecDeque::new(),
            delayed: BTreeSet::new(),
            seen: Seen::default(),
            member: false,
            candidates: Candidates::default(),
            neighbors: BTreeMap::new(),
            heard: BTreeMap::new(),
            next_hello: Time::NEVER,
            rings: Rings::starting(Time::NEVER),
            replies: BTreeSet::new(),
            replies_due: Time::NEVER,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        match input {
            Input::Timeout => self.handle_timeout(now),
            Input::Packet(packet) => {
                if let Err(error) = self.handle_packet(now, &packet) {
                    tracing::warn!(source = %packet.source, %error, "malformed packet");
                    self.counters.malformed_packets += 1;
                }
            }
            Input::InterfaceUp(up) => self.change_interfaces(now, |all| all.update(&up)),
            Input::InterfaceDown(id) => self.change_interfaces(now, |all| all.remove(id)),
            Input::LinkFailure { .. } => {}
            Input::Configure(config) => self.configure(now, config)?,
            Input::Command(command) => self.handle_command(now, command)?,
        }
        if self.candidates.take_changed() {
            self.select_neighbors();
        }
        Ok(())
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        self.outputs.pop_front()
    }

    fn deadline(&self) -> Time {
        let periodic = self.next_hello.min(self.rings.due);
        let waiting = self.next_delayed().min(self.replies_due);
        let expiring = self.candidates.deadline().min(self.seen.deadline());
        periodic.min(waiting).min(expiring)
    }

    fn next_hop(&self, _: IpAddr) -> Option<NextHop> {
        None
    }

    fn routes(&self) -> Vec<Route> {
        Vec::new()
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.counters.list();
        counters.extend([
            ("candidates", self.candidates.list().len() as u64),
            ("neighbors", self.neighbors.len() as u64),
            ("remembered_messages", self.seen.len() as u64),
        ]);
        counters
    }
}
