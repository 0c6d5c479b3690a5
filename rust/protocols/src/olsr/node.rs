//! One node's state, and the dispatch of its inputs.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv4Addr};

use serde::{Deserialize, Serialize};

use super::counters::Counters;
use super::duplicates::DuplicateSet;
use super::hna::Associations;
use super::interfaces::{Interfaces, LocalInterface};
use super::link::LinkId;
use super::loops::Avoided;
use super::mid::Aliases;
use super::mpr::Mprs;
use super::neighborhood::Neighborhood;
use super::outbox::Outbox;
use super::quick_join::Joining;
use super::routing::{RoutingTable, next_hop_nearby};
use super::signatures::Signatures;
use super::soft_state::Changes;
use super::tc::Advertisement;
use super::timers::Timers;
use super::topology::TopologySet;
use super::{Config, PORT};
use crate::{
    ConfigError, Counter, Input, InterfaceId, Ipv4Net, NextHop, Observation, Output, Protocol,
    Random, Refusal, Rescue, Route, Time,
};

/// A request to an OLSR node.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Take the main address from this interface, whenever it is up.
    SetMainInterface(InterfaceId),
    /// Announce a network in HNA messages.
    AddAssociation(Ipv4Net),
    /// Stop announcing a network. Other nodes forget it after the HNA hold time.
    RemoveAssociation(Ipv4Net),
    /// Use as MPRs those of these main addresses that are willing, symmetric neighbours, and no
    /// others. With `None`, the node chooses again.
    ImposeMprs(Option<Vec<Ipv4Addr>>),
    /// A data packet has come back, and its route is still the one by which it left.
    ReportLoop {
        /// The packet's destination.
        destination: Ipv4Addr,
        /// The neighbour to which it was sent.
        gateway: Ipv4Addr,
    },
}

/// OLSR reports no events.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {}

/// An OLSR node.
#[derive(Debug)]
pub struct Olsr {
    /// With every derived value filled in.
    pub(super) config: Config,
    pub(super) random: Random,
    pub(super) interfaces: Interfaces,
    pub(super) own_networks: BTreeSet<Ipv4Net>,

    pub(super) neighborhood: Neighborhood,
    pub(super) topology: TopologySet,
    pub(super) aliases: Aliases,
    pub(super) associations: Associations,
    pub(super) duplicates: DuplicateSet,
    pub(super) avoided: Avoided,

    pub(super) mprs: Mprs,
    pub(super) advertisement: Advertisement,
    pub(super) timers: Timers,
    pub(super) last_hello: Time,
    pub(super) joining: Joining,
    pub(super) outbox: Outbox,
    pub(super) signatures: Signatures,

    /// What the input at hand has made stale.
    pub(super) changes: Changes,
    pub(super) counters: Counters,
    routing_table: OnceCell<RoutingTable>,
}

impl Protocol for Olsr {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, _now: Time) -> Result<Self, ConfigError> {
        let mut random = Random::new(seed);
        let advertisement = if config.signatures {
            Advertisement::with_random_ansn(&mut random)
        } else {
            Advertisement::default()
        };
        Ok(Self {
            config: config.resolve()?,
            random,
            interfaces: Interfaces::default(),
            own_networks: BTreeSet::new(),
            neighborhood: Neighborhood::new(),
            topology: TopologySet::new(),
            aliases: Aliases::default(),
            associations: Associations::default(),
            duplicates: DuplicateSet::default(),
            avoided: Avoided::default(),
            mprs: Mprs::default(),
            advertisement,
            timers: Timers::STOPPED,
            last_hello: Time::ZERO,
            joining: Joining::default(),
            outbox: Outbox::new(PORT),
            signatures: Signatures::new(),
            changes: Changes::default(),
            counters: Counters::default(),
            routing_table: OnceCell::new(),
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        // An input may come at the very time of a deadline, ahead of the timeout.
        self.expire(now);
        match input {
            Input::Timeout => self.send_what_is_due(now),
            Input::Packet(received) => self.receive(now, received),
            Input::InterfaceUp(up) => {
                self.set_interface(now, up.id, Some(LocalInterface::new(&up)?));
            }
            Input::InterfaceDown(id) => self.set_interface(now, id, None),
            Input::LinkFailure {
                interface,
                neighbor,
            } => self.fail_link(now, interface, neighbor),
            Input::Configure(config) => self.configure(now, config.resolve()?),
            Input::Command(command) => self.obey(now, command),
        }
        self.follow_up_changes(now);
        Ok(())
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        let packet = self
            .outbox
            .poll()
            .or_else(|| self.signatures.outbox.poll())?;
        self.counters.packets_sent += 1;
        Some(Output::Transmit(packet))
    }

    fn deadline(&self) -> Time {
        let next_message = self.timers.next().min(self.outbox.deadline());
        next_message
            .min(self.signatures.deadline())
            .min(self.next_expiry())
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        match destination {
            IpAddr::V4(host) if !host.is_multicast() && !host.is_broadcast() => {
                let is_stale = self.routing_table.get().is_none();
                let nearby = is_stale.then(|| next_hop_nearby(self, host)).flatten();
                nearby.or_else(|| self.routing_table().next_hop(host))
            }
            _ => None,
        }
    }

    fn routes(&self) -> Vec<Route> {
        self.routing_table().routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.counters.list()
    }

    fn rescue(&self) -> Rescue {
        Rescue {
            reroute: self.config.reroute,
            wait: self.config.route_wait_time,
            loop_delay: self.config.loop_delay,
            watch_loops: !self.config.loop_delay.is_zero() || self.config.avoids_loops(),
        }
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        Some(self.mpr_set().into_iter().map(IpAddr::V4).collect())
    }

    fn observe(&mut self, now: Time, observation: &Observation) {
        if let &Observation::Loop {
            destination: IpAddr::V4(destination),
            gateway: IpAddr::V4(gateway),
        } = observation
        {
            self.expire(now);
            self.avoid_loop(now, destination, gateway);
            self.follow_up_changes(now);
        }
    }
}

impl Olsr {
    fn routing_table(&self) -> &RoutingTable {
        self.routing_table
            .get_or_init(|| RoutingTable::compute(self))
    }

    fn next_expiry(&self) -> Time {
        (self.neighborhood.next_expiry())
            .min(self.topology.next_expiry())
            .min(self.aliases.next_expiry())
            .min(self.associations.next_expiry())
            .min(self.avoided.next_expiry())
    }

    fn expire(&mut self, now: Time) {
        if self.next_expiry() > now {
            return;
        }
        let changes = &mut self.changes;
        self.neighborhood.expire(now, &self.config, changes);
        self.topology.expire(now, changes);
        self.aliases.expire(now, changes);
        self.associations.expire(now, changes);
        self.avoided.expire(now, changes);
        self.follow_up_changes(now);
    }

    fn follow_up_changes(&mut self, now: Time) {
        let changes = std::mem::take(&mut self.changes);
        self.counters.table_overflows += changes.overflows;
        if changes.routes || (changes.stamped && self.config.local_repair) {
            self.routing_table.take();
        }
        if changes.mprs {
            self.mprs.mark_stale();
        }
        if changes.disputed && (self.config.local_repair || self.config.link_probing) {
            self.trigger_hello(now);
        }
        let detours_changed = changes.routes && self.config.local_repair;
        if (changes.advertised || detours_changed) && self.interfaces.active().next().is_some() {
            self.review_advertisement(now, changes.selector_lost);
        }
        if let Some(neighbor) = changes.appeared.filter(|_| self.config.signatures) {
            self.note_new_neighbor(now, neighbor);
        }
    }

    fn set_interface(&mut self, now: Time, id: InterfaceId, new: Option<LocalInterface>) {
        let old_address = self.interfaces.address_of(id);
        self.interfaces.set(id, new);
        if self.interfaces.address_of(id) != old_address {
            self.neighborhood
                .remove_interface(id, now, &mut self.changes);
        }
        self.changes.routes = true;
        self.restart_timers(now);
    }

    fn fail_link(&mut self, now: Time, interface: InterfaceId, neighbor: IpAddr) {
        if let IpAddr::V4(remote) = neighbor
            && self.config.link_layer_feedback
        {
            let link = LinkId { interface, remote };
            let broken = self
                .neighborhood
                .fail(link, now, &self.config, &mut self.changes);
            self.counters.link_failures += u64::from(broken);
            self.changes.disputed |= broken;
        }
    }

    fn configure(&mut self, now: Time, config: Config) {
        if config == self.config {
            return;
        }
        self.changes.routes |= config.local_repair || self.config.local_repair;
        if !config.link_hysteresis {
            self.neighborhood.end_hysteresis(now, &mut self.changes);
        }
        self.config = config;
        (self.changes.mprs, self.changes.advertised) = (true, true);
        self.shorten_timers(now);
        self.review_signatures(now);
    }

    fn obey(&mut self, now: Time, command: Command) {
        match command {
            Command::SetMainInterface(id) => {
                self.interfaces.prefer(id);
                self.restart_timers(now);
            }
            Command::AddAssociation(network) => {
                if self.own_networks.insert(network.trunc()) && self.timers.hello != Time::NEVER {
                    self.timers.hna = self.timers.hna.min(self.jittered(now));
                }
                self.changes.routes = true;
            }
            Command::RemoveAssociation(network) => {
                self.changes.routes |= self.own_networks.remove(&network.trunc());
            }
            Command::ImposeMprs(mprs) => self.mprs.impose(mprs),
            Command::ReportLoop {
                destination,
                gateway,
            } => self.avoid_loop(now, destination, gateway),
        }
    }
}
