//! One router: its parts, and what a host and a user can do with it.

mod counters;
mod receive;
mod send;
mod view;

use std::cell::OnceCell;
use std::net::IpAddr;

use self::counters::Counters;
pub use self::view::Neighbor;
use super::black_hole::BlackHole;
use super::changes::Changes;
use super::command::{Command, Event};
use super::config::Config;
use super::local::{Local, LocalInterface};
use super::mpr::{MprSets, Mprs};
use super::nhdp::Neighborhood;
use super::outbox::Outbox;
use super::routing::{Floor, RoutingSet, Sources};
use super::rules::Rules;
use super::schedule::Schedule;
use super::tc::Advertisement;
use super::topology::Topology;
use super::wire::is_routable;
use crate::duplicates::DuplicateSet;
use crate::jitter::Jitter;
use crate::quality::LinkQuality;
use crate::rfc5444::Address;
use crate::{
    ConfigError, Counter, Input, InterfaceId, NextHop, Observation, Output, Protocol, Refusal,
    Rescue, Route, Time,
};

/// One node's OLSRv2, for IPv4 or for IPv6.
#[derive(Debug)]
pub struct Olsrv2 {
    config: Config,
    local: Local,
    neighborhood: Neighborhood,
    topology: Topology,
    duplicates: DuplicateSet<Address>,
    mprs: Mprs,
    routing_set: OnceCell<RoutingSet>,
    floor: Floor,
    last_packet: Time,
    advertisement: Advertisement,
    hellos: Schedule,
    tcs: Schedule,
    outbox: Outbox,
    jitter: Jitter,
    quality: LinkQuality,
    rules: Option<Box<dyn Rules>>,
    black_hole: BlackHole,
    changes: Changes,
    counters: Counters,
}

impl Protocol for Olsrv2 {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, _now: Time) -> Result<Self, ConfigError> {
        let (config, mut local) = (config.resolve()?, Local::default());
        let networks = config.networks()?.into_iter().map(Into::into);
        let refused = |cause| ConfigError::new("AttachedNetworks", format!("otherwise: {cause}"));
        local.change_networks(&[], networks).map_err(refused)?;
        let mut jitter = Jitter::new(seed, config.max_jitter);
        Ok(Self {
            config,
            local,
            neighborhood: Neighborhood::new(),
            topology: Topology::new(),
            duplicates: DuplicateSet::default(),
            mprs: Mprs::default(),
            routing_set: OnceCell::new(),
            floor: Floor::new(),
            last_packet: Time::ZERO,
            advertisement: Advertisement::new(jitter.random()),
            hellos: Schedule::stopped(),
            tcs: Schedule::stopped(),
            outbox: Outbox::new(),
            jitter,
            quality: LinkQuality::default(),
            rules: None,
            black_hole: BlackHole::default(),
            changes: Changes::default(),
            counters: Counters::default(),
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        // An input may come at the very time of a deadline, ahead of the timeout.
        self.expire(now);
        let outcome = self.take(now, input);
        self.follow_up_changes(now);
        outcome
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        let packet = self.outbox.poll()?;
        self.counters.packets_sent += 1;
        Some(Output::Transmit(packet))
    }

    fn deadline(&self) -> Time {
        let message = (self.hellos.due().min(self.tcs.due())).min(self.outbox.deadline());
        (message.min(self.neighborhood.next_expiry())).min(self.topology.next_expiry())
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        let destination = Some(destination.into()).filter(|&it| is_routable(it))?;
        let is_stale = self.routing_set.get().is_none();
        let nearby = is_stale.then(|| self.floor.next_hop(destination, &self.sources()));
        (nearby.flatten()).or_else(|| self.routing_set().next_hop(destination))
    }

    fn routes(&self) -> Vec<Route> {
        self.routing_set().routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.counters.list()
    }

    fn rescue(&self) -> Rescue {
        Rescue::new(self.config.route_wait_time, self.config.reroute)
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        let flooding = self.choose_mprs().flooding;
        Some(flooding.into_iter().filter_map(Address::ip).collect())
    }

    fn observe(&mut self, now: Time, observation: &Observation) {
        self.expire(now);
        if self.config.link_quality {
            self.quality.observe(now, observation);
        }
        self.changes.advertised |= self.black_hole.observe(observation);
        self.follow_up_changes(now);
    }
}

impl Olsrv2 {
    /// Has the node follow `rules` from now on, in place of any earlier ones.
    pub fn set_rules(&mut self, rules: impl Rules + 'static) {
        self.rules = Some(Box::new(rules));
    }

    fn routing_set(&self) -> &RoutingSet {
        (self.routing_set).get_or_init(|| RoutingSet::new(&self.sources()))
    }

    fn sources(&self) -> Sources<'_> {
        Sources {
            local: &self.local,
            neighborhood: &self.neighborhood,
            topology: &self.topology,
            prefers_hellos: self.config.prefer_hellos,
            clock: self.last_packet,
        }
    }

    fn choose_mprs(&self) -> MprSets {
        let rules = self.rules.as_deref();
        (self.mprs).choose(&self.local, &self.neighborhood, &self.topology, rules)
    }

    fn take(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        match input {
            Input::Timeout => self.send_what_is_due(now),
            Input::Packet(received) => self.receive(now, received),
            Input::InterfaceUp(up) => self.set_interface(now, up.id, LocalInterface::new(&up))?,
            Input::InterfaceDown(id) => self.set_interface(now, id, None)?,
            Input::LinkFailure {
                interface,
                neighbor,
            } => self.fail_link(now, interface, neighbor),
            Input::Configure(config) => self.configure(now, config.resolve()?)?,
            Input::Command(command) => {
                match command {
                    Command::Attach(new) => self.local.change_networks(&[], [new])?,
                    Command::Detach(old) => self.local.change_networks(&[old], [])?,
                }
                self.changes.routes = true;
                self.trigger_tc(now);
            }
        }
        Ok(())
    }

    fn expire(&mut self, now: Time) {
        self.local.expire(now);
        if self.neighborhood.next_expiry() <= now {
            (self.neighborhood).settle(now, &self.config, &mut self.changes);
        }
        self.topology.expire(now, &mut self.changes);
    }

    fn set_interface(
        &mut self,
        now: Time,
        id: InterfaceId,
        new: Option<LocalInterface>,
    ) -> Result<(), Refusal> {
        if self.local.interface(id) == new.as_ref() {
            return Ok(());
        }
        self.local.set_interface(now, id, new, &self.config)?;
        (self.neighborhood).follow(now, &self.local, &self.config, &mut self.changes);
        if self.local.originator().is_none() {
            self.hellos.stop();
            self.tcs.stop();
        }
        self.trigger_hello(now);
        self.trigger_tc(now);
        Ok(())
    }

    /// The link layer's word on a link's quality (RFC 6130 §14.4).
    fn fail_link(&mut self, now: Time, interface: InterfaceId, neighbor: IpAddr) {
        if self.config.link_layer_feedback
            && let Some(link) = self.neighborhood.link_mut(interface, neighbor)
            && link.is_symmetric()
            && !(self.config.link_quality && self.quality.survives_failure(now, link.hop))
        {
            link.set_lost(now, true, self.config.neighb_hold_time);
            (self.neighborhood).settle(now, &self.config, &mut self.changes);
            self.counters.link_failures += 1;
            self.trigger_hello(now);
        }
    }

    fn configure(&mut self, now: Time, config: Config) -> Result<(), Refusal> {
        self.config.check_change(&config)?;
        if config.attached_networks != self.config.attached_networks {
            let new = config.networks()?.into_iter().map(Into::into);
            self.local.change_networks(&self.config.networks()?, new)?;
            self.trigger_tc(now);
        }
        self.jitter.set_max(config.max_jitter);
        (self.hellos).shorten(now, config.hello_interval, &mut self.jitter);
        self.tcs.shorten(now, config.tc_interval, &mut self.jitter);
        self.changes.neighbors();
        self.config = config;
        Ok(())
    }
}
