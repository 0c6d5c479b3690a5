//! The router: it owns the parts, hands each input to them, and runs their timers.
//!
//! | file | what it wires |
//! | --- | --- |
//! | this one | the contract, commands, interfaces and timers |
//! | `neighbors` | Hellos, link costs and the neighbour state machine |
//! | `quality` | costs from the measured quality of links |
//! | `lsas` | database exchange, flooding, origination and ageing |
//! | `signatures` | the exchange by signatures |
//! | `inspect` | what a user can see |
//!
//! Work that should follow the present input, such as sending what it has queued, is a timer that
//! is due now. That keeps the state machines from calling each other (RFC 2328 §4.4).

/// Borrows field by field, which leaves the policies free to be borrowed mutably.
macro_rules! view_of {
    ($router:ident) => {
        View {
            config: &$router.config,
            rules: $router.rules.as_deref(),
            now: $router.clock.now(),
            id: $router.id,
            attachments: &$router.attachments,
            interfaces: &$router.interfaces,
            database: &$router.database,
            routes: &$router.routes,
        }
    };
}

mod inspect;
mod lsas;
mod neighbors;
mod quality;
mod signatures;

use std::net::IpAddr;

use self::quality::Measurement;
use super::ageing::Ageing;
use super::attachments::{self, Attachments};
use super::clock::Clock;
use super::counters::Counters;
use super::database::Database;
use super::flooding::Flooding;
use super::interface::{Interface, Interfaces};
use super::origination::Origination;
use super::outbox::Outbox;
use super::port::Port;
use super::receive::{self, Discard};
use super::routing_table::Routes;
use super::signatures::Signatures;
use super::variant::{Policies, Policy, View};
use super::wire::packet::{Body, Packet};
use super::{Command, Config, Event, LinkCost, RouterId, Rules};
use crate::{
    ConfigError, Counter, Input, InterfaceId, NextHop, Observation, Output, Protocol, Received,
    Refusal, Rescue, Route, Time,
};

/// One OSPF router. Its first interface decides whether it serves IPv4 or IPv6.
#[derive(Debug)]
pub struct Ospf {
    config: Config,
    /// The user's decisions.
    rules: Option<Box<dyn Rules>>,
    /// Zero until the user or the first interface gives one.
    id: RouterId,
    clock: Clock,
    attachments: Attachments,
    interfaces: Interfaces,
    policies: Policies,
    measurement: Option<Box<Measurement>>,
    database: Database,
    flooding: Flooding,
    signatures: Signatures,
    origination: Origination,
    ageing: Ageing,
    routes: Routes,
    counters: Counters,
    outbox: Outbox,
}

impl Protocol for Ospf {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        config.check()?;
        let id = RouterId(config.chosen_router_id()?);
        Ok(Self {
            rules: None,
            id,
            clock: Clock::new(&config, seed, now),
            attachments: Attachments::default(),
            interfaces: Interfaces::default(),
            policies: Policies::new(&config),
            measurement: (config.link_cost == LinkCost::Quality).then(Box::default),
            database: Database::default(),
            flooding: Flooding::default(),
            signatures: Signatures::default(),
            origination: Origination::default(),
            ageing: Ageing::default(),
            routes: Routes::default(),
            counters: Counters::default(),
            outbox: Outbox::new(id, config.dialect),
            config,
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        self.clock.set(now);
        match input {
            Input::Timeout => {}
            Input::Packet(packet) => self.receive(&packet),
            Input::InterfaceUp(host) => {
                let id = host.id;
                self.attachments.set_host(host)?;
                self.follow_host(id);
            }
            Input::InterfaceDown(id) => {
                if self.attachments.remove_host(id) {
                    self.stop_interface(id);
                    self.addresses_changed();
                }
            }
            Input::LinkFailure {
                interface,
                neighbor,
            } => self.link_failed(interface, neighbor),
            Input::Configure(config) => self.configure(config)?,
            Input::Command(command) => self.obey(command)?,
        }
        self.follow_up(now);
        Ok(())
    }

    fn observe(&mut self, now: Time, observation: &Observation) {
        self.clock.set(now);
        self.weigh(observation);
        // A false link would be of no use, since SPF wants it confirmed by the other end.
        if let Observation::Attack { kind, victims } = observation
            && kind == crate::BLACK_HOLE
        {
            self.attachments.claim(victims);
            self.addresses_changed();
        }
        self.follow_up(now);
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        self.outbox.pop()
    }

    fn deadline(&self) -> Time {
        let lsas = self.origination.deadline().min(self.ageing.deadline());
        (lsas.min(self.flooding.deadline())).min(self.interfaces.deadline())
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        self.view().routing_table().next_hop(destination)
    }

    fn routes(&self) -> Vec<Route> {
        self.view().routing_table().routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.counters_at(self.clock.now())
    }

    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        let neighbors = self.interfaces.neighbors();
        let full = neighbors.filter(|it| it.time_in_full(self.clock.now()).is_some());
        Some(full.map(|it| it.address).collect())
    }

    fn former_defaults() -> Config {
        Config::of_first_release()
    }

    fn rescue(&self) -> Rescue {
        let plain = Rescue::new(self.config.route_wait_time, self.config.reroute);
        match self.measurement {
            // Costs change more often than links do, and routers disagree until a Hello has gone round.
            Some(_) => Rescue {
                yields: true,
                watch_loops: true,
                loop_delay: self.config.hello_interval * 3 / 20,
                ..plain
            },
            None => plain,
        }
    }

    fn counters_at(&self, now: Time) -> Vec<Counter> {
        self.list_counters(now)
    }
}

impl Ospf {
    /// Hands some decisions to `rules`, in place of any earlier ones.
    ///
    /// In mid-run, MPRs and adjacencies follow by the router's next Hello, and a link's cost at the
    /// neighbour's next Hello.
    pub fn set_rules(&mut self, rules: impl Rules + 'static) {
        self.rules = Some(Box::new(rules));
        self.policies.manet_mut().neighborhood_changed();
    }

    /// Does what an input has made due.
    #[inline]
    fn follow_up(&mut self, now: Time) {
        self.react();
        self.remove_flushed_lsas();
        // No timer can be put off beyond the end of time.
        while self.deadline() <= now && now != Time::NEVER {
            self.fire_timers(now);
            self.remove_flushed_lsas();
        }
    }

    fn view(&self) -> View<'_> {
        view_of!(self)
    }

    fn view_and_manet(&mut self) -> (View<'_>, &mut dyn Policy) {
        (view_of!(self), self.policies.manet_mut())
    }

    fn configure(&mut self, config: Config) -> Result<(), ConfigError> {
        self.config.check_change(&config)?;
        self.config = config;
        self.clock.configure(&self.config);
        self.routes.invalidate();
        self.flooding.configure(&self.policies, &self.config);
        self.policies.manet_mut().neighborhood_changed();
        let latest = self.clock.now() + self.config.hello_interval;
        for index in 0..self.interfaces.len() {
            self.interfaces[index].hello_timer.start_by(latest);
        }
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<(), Refusal> {
        match command {
            Command::SetInterfaceType(id, kind) => {
                self.attachments.set_type(id, kind)?;
                self.follow_host(id);
            }
            Command::AttachPrefix { prefix, cost } => {
                self.attachments.attach(prefix, cost)?;
                self.addresses_changed();
            }
            Command::DetachPrefix(prefix) => {
                self.attachments.detach(prefix)?;
                self.addresses_changed();
            }
            Command::SetLinkCost {
                interface,
                neighbor,
                cost,
            } => self.set_host_cost(interface, neighbor, cost)?,
        }
        Ok(())
    }

    fn addresses_changed(&mut self) {
        self.origination.addresses_changed(self.clock.now());
        self.routes.invalidate_all();
    }

    /// Starts, restarts or stops the protocol on one of the host's interfaces, if that is up.
    fn follow_host(&mut self, id: InterfaceId) {
        let Some(host) = self.attachments.host(id) else {
            return;
        };
        let (port, metric) = (self.attachments.port(host), attachments::metric(host));
        let running = self.interfaces.index_of(id);
        if let Some(index) = running.filter(|&index| Some(self.interfaces[index].port) == port) {
            self.set_metric(index, metric);
        } else {
            self.stop_interface(id);
            if let Some(port) = port {
                self.start_interface(port, metric);
            }
        }
        self.addresses_changed();
    }

    /// The event InterfaceUp (RFC 2328 §9.3).
    fn start_interface(&mut self, port: Port, metric: u16) {
        if self.id == RouterId(0) {
            self.id = RouterId(match port.source {
                IpAddr::V4(address) => address.to_bits(),
                IpAddr::V6(address) => address.to_bits() as u32,
            });
            self.outbox.set_sender(self.id);
        }
        let interface = Interface::start(port, metric, &self.config, &mut self.clock);
        let index = self.interfaces.insert(interface);
        (self.flooding).add_interface(index, port, &self.policies, &self.config);
        self.policies.manet_mut().neighborhood_changed();
    }

    /// The event InterfaceDown.
    fn stop_interface(&mut self, id: InterfaceId) {
        let Some(index) = self.interfaces.index_of(id) else {
            return;
        };
        for at in self.interfaces.handles(index).rev() {
            self.kill_neighbor(at);
        }
        self.interfaces.remove(index);
        self.flooding.remove_interface(index);
        self.database.remove_link(id);
        self.policies.manet_mut().forget_interface(id);
        self.policies.manet_mut().neighborhood_changed();
    }

    fn receive(&mut self, received: &Received<'_>) {
        let Some(index) = receive::addressee(received, &self.interfaces, &self.attachments) else {
            return;
        };
        let Received {
            source,
            destination,
            ..
        } = *received;
        let packet = match Packet::read(source, destination, received.payload, self.config.dialect)
        {
            Ok(packet) => packet,
            Err(error) => return self.discard(Discard::Malformed(error)),
        };
        if let Err(cause) = receive::check(&packet, source, self.id, &self.interfaces) {
            return self.discard(cause);
        }
        let sender = packet.router;
        match (packet.body, self.interfaces.find(index, sender)) {
            (Body::Hello(hello), _) => self.receive_hello(index, sender, source, &hello),
            (_, None) => {}
            (Body::Description(fields, headers, tlvs), Some(from)) => {
                self.read_description_tlvs(from, tlvs);
                self.receive_description(from, fields, headers);
            }
            (Body::Signature(signed), Some(from)) => self.receive_signed(from, &signed),
            (Body::Request(requests), Some(from)) if self.signs(self.interfaces.port(from)) => {
                self.receive_repair_request(from, requests);
            }
            (Body::Request(requests), Some(from)) => self.receive_request(from, requests),
            (Body::Update(lsas), Some(from)) => {
                self.receive_update(from, lsas, destination.is_multicast());
            }
            (Body::Acknowledgment(headers), Some(from)) => self.receive_acks(from, headers),
        }
    }

    fn discard(&mut self, cause: Discard) {
        match cause {
            Discard::Echo => {}
            Discard::Malformed(error) => {
                tracing::debug!("malformed packet: {error}");
                self.counters.malformed_packets += 1;
            }
            Discard::Rejected(sender, cause) => {
                tracing::warn!("rejected a packet from {sender}: {cause}");
                self.counters.rejected_packets += 1;
            }
        }
    }

    /// Few inputs find a timer due, so this stays out of the path that every packet takes.
    #[inline(never)]
    fn fire_timers(&mut self, now: Time) {
        if self.interfaces.wakes(now) {
            self.run_neighbor_timers();
            self.react();
        }
        self.flush_expired_lsas();
        self.originate();
        for index in 0..self.interfaces.len() {
            if self.interfaces[index].hello_timer.fires(now) {
                self.send_hello(index);
            }
            if self.flooding.deadline() <= now {
                self.send_floods(index);
            }
        }
    }
}
