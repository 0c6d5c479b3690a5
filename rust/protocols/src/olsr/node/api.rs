//! What a host and a user can do with a node.

use std::net::{IpAddr, Ipv4Addr};

use super::Olsr;
use crate::olsr::command::{Command, Event};
use crate::olsr::config::{Config, LinkCost};
use crate::olsr::extensions::link_cost::LinkCosts;
use crate::olsr::extensions::link_probing::LinkProbing;
use crate::olsr::interfaces::LocalInterface;
use crate::olsr::link::LinkId;
use crate::olsr::routing::{Way, way_nearby};
use crate::olsr::rules::Rules;
use crate::olsr::timers::Timer;
use crate::olsr::view::{self, MprSelector, Neighbor, TopologyTuple, TwoHopNeighbor};
use crate::{
    ConfigError, Counter, Input, InterfaceId, Ipv4Net, NextHop, Observation, Output, Protocol,
    Refusal, Rescue, Route, Time,
};

impl Protocol for Olsr {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, _now: Time) -> Result<Self, ConfigError> {
        Ok(Self::assemble(config.resolve()?, seed))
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
            Input::Configure(config) => self.configure(now, config.resolve()?)?,
            Input::Command(command) => self.obey(now, command),
        }
        self.follow_up_changes(now);
        Ok(())
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        let packet = self.outbox.poll().or_else(|| self.signatures.poll())?;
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
                let may_skip_table = self.routing_table.get().is_none()
                    && !self.config.has_costs()
                    && !self.loops.affects(host);
                let nearby = || way_nearby(host, &self.interfaces, &self.neighborhood);
                let way = may_skip_table.then(nearby).flatten();
                (way.or_else(|| self.routing_table().way_to(host))).map(Way::next_hop)
            }
            _ => None,
        }
    }

    fn routes(&self) -> Vec<Route> {
        self.routing_table().routes()
    }

    fn counters(&self) -> Vec<Counter> {
        let mut counters = self.counters.list();
        counters.extend(self.signatures.counters());
        counters
    }

    fn rescue(&self) -> Rescue {
        Rescue {
            reroute: self.config.reroute,
            wait: self.config.route_wait_time,
            loop_delay: self.config.loop_delay,
            watch_loops: !self.config.loop_delay.is_zero() || self.config.avoids_loops(),
            yields: self.config.link_cost == LinkCost::Quality,
        }
    }

    fn relays(&self) -> Option<Vec<IpAddr>> {
        Some(self.mpr_set().into_iter().map(IpAddr::V4).collect())
    }

    fn observe(&mut self, now: Time, observation: &Observation) {
        self.expire(now);
        if let &Observation::Loop {
            destination: IpAddr::V4(destination),
            gateway: IpAddr::V4(gateway),
        } = observation
        {
            self.avoid_loop(now, destination, gateway);
        }
        self.black_hole.observe(observation);
        (self.link_costs).observe(now, observation, &mut self.neighborhood, &mut self.changes);
        self.follow_up_changes(now);
    }
}

impl Olsr {
    /// Has the node follow `rules` from now on, in place of any earlier ones. MPRs that
    /// [`Command::ImposeMprs`] has set come before them.
    pub fn set_rules(&mut self, rules: impl Rules + 'static) {
        self.mprs.set_rules(Box::new(rules));
    }

    /// The node's identity, if it has an interface to take one from.
    pub fn main_address(&self) -> Option<Ipv4Addr> {
        self.interfaces.main()
    }

    /// The MPRs that a Hello would announce now.
    pub fn mpr_set(&self) -> Vec<Ipv4Addr> {
        self.choose_mprs()
    }

    /// The neighbours that have chosen this node as an MPR.
    pub fn mpr_selectors(&self) -> Vec<MprSelector> {
        view::mpr_selectors(self.neighborhood.neighbors())
    }

    /// The neighbour set, which holds those that are not symmetric too.
    pub fn neighbors(&self) -> Vec<Neighbor> {
        view::neighbors(self.neighborhood.neighbors())
    }

    /// The 2-hop neighbour set. A node in it may be a neighbour as well.
    pub fn two_hop_neighbors(&self) -> Vec<TwoHopNeighbor> {
        view::two_hop_neighbors(self.neighborhood.neighbors())
    }

    /// The topology set.
    pub fn topology_set(&self) -> Vec<TopologyTuple> {
        view::topology(&self.topology, self.interfaces.main())
    }

    /// The networks that this node announces in HNA messages.
    pub fn associations(&self) -> Vec<Ipv4Net> {
        self.own_networks.iter().collect()
    }

    fn set_interface(&mut self, now: Time, id: InterfaceId, new: Option<LocalInterface>) {
        let old_address = self.interfaces.address_of(id);
        self.interfaces.set(id, new);
        if self.interfaces.address_of(id) != old_address {
            (self.neighborhood).remove_interface(id, now, &mut self.changes);
        }
        self.changes.routes = true;
        self.restart_timers(now);
    }

    /// After a change of interfaces or addresses: says everything soon, or else falls silent.
    fn restart_timers(&mut self, now: Time) {
        (self.signatures).review(now, &self.interfaces, &self.config, &mut self.jitter);
        match self.interfaces.any_active() {
            true => self.timers.restart(now, &mut self.jitter),
            false => self.timers.stop(),
        }
    }

    /// RFC 3626 §13.
    fn fail_link(&mut self, now: Time, interface: InterfaceId, neighbor: IpAddr) {
        if let IpAddr::V4(remote) = neighbor
            && self.config.link_layer_feedback
        {
            let (link, hold_time) = (LinkId { interface, remote }, self.config.neighb_hold_time);
            let judge = |failure| {
                let probed = self
                    .link_costs
                    .judge(now, link)
                    .or(self.link_probing.judge(failure));
                (probed.or(self.local_repair.judge(failure))).unwrap_or_default()
            };
            let broken = (self.neighborhood).fail(link, now, hold_time, judge, &mut self.changes);
            self.counters.link_failures += u64::from(broken);
        }
    }

    fn configure(&mut self, now: Time, config: Config) -> Result<(), ConfigError> {
        if config == self.config {
            return Ok(());
        }
        if config.format() != self.config.format() {
            let valid = "set to or from Etx before the node starts";
            return Err(ConfigError::new("LinkCost", valid));
        }
        if config.link_cost != self.config.link_cost {
            (self.link_costs, self.changes.routes) = (LinkCosts::new(&config), true);
        }
        if !config.link_hysteresis {
            self.neighborhood.end_hysteresis(now, &mut self.changes);
        }
        (self.changes.mprs, self.changes.advertised) = (true, true);
        self.jitter.set_max(config.max_jitter);
        self.timers.shorten(now, &config, &mut self.jitter);
        self.link_probing = LinkProbing::new(&config);
        self.local_repair.configure(&config, &mut self.changes);
        (self.signatures).review(now, &self.interfaces, &config, &mut self.jitter);
        self.config = config;
        Ok(())
    }

    fn obey(&mut self, now: Time, command: Command) {
        match command {
            Command::SetMainInterface(id) => {
                self.interfaces.prefer(id);
                self.restart_timers(now);
            }
            Command::AddAssociation(network) => {
                if self.own_networks.add(network) && self.timers.is_running(Timer::Hello) {
                    self.timers.advance(Timer::Hna, self.jitter.after(now));
                }
                self.changes.routes = true;
            }
            Command::RemoveAssociation(network) => {
                self.changes.routes |= self.own_networks.remove(network);
            }
            Command::ImposeMprs(mprs) => self.mprs.impose(mprs),
            Command::ReportLoop {
                destination,
                gateway,
            } => self.avoid_loop(now, destination, gateway),
        }
    }

    fn avoid_loop(&mut self, now: Time, destination: Ipv4Addr, gateway: Ipv4Addr) {
        let (route, links) = ((destination, gateway), self.neighborhood.links());
        let (timers, changes) = (&mut self.timers, &mut self.changes);
        let avoided = (self.loops).report(now, route, links, &self.config, timers, changes);
        self.counters.loops_avoided += u64::from(avoided);
    }
}
