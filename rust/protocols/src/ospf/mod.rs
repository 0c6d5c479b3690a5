//! OSPFv3 (RFC 5340 on RFC 2328) in one area, for IPv6 or IPv4 (RFC 5838, RFC 7949), with the
//! MANET interfaces of RFC 5449, its variant SLOT, and RFC 5614.
//!
//! | file | what it does |
//! | --- | --- |
//! | `wire/` | packets, LLS blocks and LSAs as bytes |
//! | `receive`, `timers` | where packets and timeouts enter |
//! | `interface`, `neighbor`, `hello`, `link_cost` | RFC 2328 §9, §10.1 to §10.5 |
//! | `exchange`, `request` | §10.6 to §10.9, RFC 5243 |
//! | `database`, `origination`, `ageing` | §12, §13.4, §14 |
//! | `flooding`, `acknowledgment`, `retransmission` | §13 |
//! | `backup_wait` | RFC 5614 §8.1.2 |
//! | `spf`, `routing_table` | §16.1, §11 |
//! | `variant/` | every decision in which the variants differ |

mod acknowledgment;
mod ageing;
mod backup_wait;
mod config;
mod counters;
mod database;
mod exchange;
mod flooding;
mod hello;
mod inspect;
mod interface;
mod link_cost;
mod messages;
mod neighbor;
mod origination;
mod receive;
mod request;
mod retransmission;
mod routing_table;
mod rules;
mod spf;
mod timers;
mod variant;
mod wire;

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::net::IpAddr;

pub use config::{Config, Dialect, LinkCost, PathMpr, SlotCost, Variant};
pub use messages::{
    Command, Event, InterfaceType, LsaSummary, NeighborState, NeighborSummary, RouterId,
};
pub use rules::{AdjacencyQuestion, CostQuestion, MprCandidate, MprQuestion, Relay, Rules};

use crate::{
    ConfigError, Counter, Input, InterfaceId, IpNet, NextHop, Output, Protocol, Random, Refusal,
    Route, Time,
};

/// The IP protocol number of OSPF.
pub const IP_PROTOCOL: u8 = 89;

/// One OSPF router. Its first interface decides whether it serves IPv4 or IPv6.
#[derive(Debug)]
pub struct Ospf {
    config: Config,
    /// Zero until the user or the first interface gives one.
    id: RouterId,
    family: Option<wire::Family>,
    /// The time of the latest input.
    now: Time,
    random: Random,
    /// The interfaces that are up and run the protocol, in the order of their IDs.
    interfaces: Vec<interface::Interface>,
    /// All interfaces that are up, stubs and excluded ones too.
    host_interfaces: BTreeMap<InterfaceId, crate::Interface>,
    chosen_types: BTreeMap<InterfaceId, InterfaceType>,
    /// The user's prefixes, with their costs.
    attached: BTreeMap<IpNet, u16>,
    /// The rules of the MANET interfaces.
    manet: Box<dyn variant::Policy>,
    /// The user's decisions.
    rules: Option<Box<dyn Rules>>,
    database: database::Database,
    own: origination::OwnLsas,
    /// Empty while it is stale.
    routing_table: OnceCell<routing_table::RoutingTable>,
    timers: timers::Timers,
    counters: counters::Counters,
    outputs: VecDeque<Output<Event>>,
}

impl Protocol for Ospf {
    type Config = Config;
    type Command = Command;
    type Event = Event;

    fn new(config: Config, seed: u64, now: Time) -> Result<Self, ConfigError> {
        config.check()?;
        Ok(Self {
            id: RouterId(config.chosen_router_id()?),
            manet: variant::rules_of(&config),
            rules: None,
            config,
            family: None,
            now,
            random: Random::new(seed),
            interfaces: Vec::new(),
            host_interfaces: BTreeMap::new(),
            chosen_types: BTreeMap::new(),
            attached: BTreeMap::new(),
            database: Default::default(),
            own: Default::default(),
            routing_table: OnceCell::new(),
            timers: Default::default(),
            counters: Default::default(),
            outputs: VecDeque::new(),
        })
    }

    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        self.now = now;
        match input {
            Input::Timeout => {}
            Input::Packet(packet) => self.receive(&packet),
            Input::InterfaceUp(interface) => self.interface_up(interface)?,
            Input::InterfaceDown(id) => self.interface_down(id),
            Input::LinkFailure {
                interface,
                neighbor,
            } => self.link_failed(interface, neighbor),
            Input::Configure(config) => self.configure(config)?,
            Input::Command(command) => self.obey(command)?,
        }
        self.run_timers();
        Ok(())
    }

    fn poll_output(&mut self) -> Option<Output<Event>> {
        self.outputs.pop_front()
    }

    fn deadline(&self) -> Time {
        self.next_timer()
    }

    fn next_hop(&self, destination: IpAddr) -> Option<NextHop> {
        self.view().routing_table().next_hop(destination)
    }

    fn routes(&self) -> Vec<Route> {
        self.view().routing_table().routes()
    }

    fn counters(&self) -> Vec<Counter> {
        self.list_counters()
    }
}

impl Ospf {
    /// Hands some decisions to `rules`, in place of any earlier ones.
    ///
    /// In mid-run, MPRs and adjacencies follow by the router's next Hello, and a link's cost at the
    /// neighbour's next Hello.
    pub fn set_rules(&mut self, rules: impl Rules + 'static) {
        self.rules = Some(Box::new(rules));
        self.manet.neighborhood_changed();
    }

    fn configure(&mut self, config: Config) -> Result<(), ConfigError> {
        self.config.check_change(&config)?;
        self.config = config;
        self.manet.neighborhood_changed();
        let latest = self.now + self.config.hello_interval;
        for interface in &mut self.interfaces {
            interface.hello_timer.start_by(latest);
        }
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<(), Refusal> {
        match command {
            Command::SetInterfaceType(id, kind) => self.set_interface_type(id, kind),
            Command::AttachPrefix { prefix, cost } => self.attach_prefix(prefix, cost),
            Command::DetachPrefix(prefix) => self.detach_prefix(prefix),
            Command::SetLinkCost {
                interface,
                neighbor,
                cost,
            } => self.set_host_cost(interface, neighbor, cost),
        }
    }

    fn report(&mut self, event: Event) {
        self.outputs.push_back(Output::Event(event));
    }
}
