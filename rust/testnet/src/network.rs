//! Nodes, links and the virtual clock.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::net::IpAddr;
use std::time::Duration;

use rustmanet_protocols::{Input, Interface, Medium, Observation, Output, Protocol, Refusal, Time};

use crate::delivery::{Filter, InFlight};
use crate::{Family, Port, Sent, Topology};

struct Node<P> {
    /// Nothing while the node is stopped.
    protocol: Option<P>,
    deadline: Time,
}

pub(crate) struct PortState {
    pub(crate) interface: Interface,
    up: bool,
    /// The ports that hear this one.
    pub(crate) reaches: BTreeSet<Port>,
}

/// Nodes that all run the protocol `P`.
pub struct Network<P: Protocol> {
    family: Family,
    now: Time,
    nodes: Vec<Node<P>>,
    timers: BTreeSet<(Time, usize)>,
    pub(crate) ports: BTreeMap<Port, PortState>,
    pub(crate) rng: fastrand::Rng,
    pub(crate) in_flight: VecDeque<InFlight>,
    pub(crate) loss: f64,
    pub(crate) filter: Option<Filter>,
    /// Every packet sent, in order. Clear it to start a measurement.
    pub sent: Vec<Sent>,
    /// Every event reported, with its time and node.
    pub events: Vec<(Time, usize, P::Event)>,
}

impl<P: Protocol> Network<P> {
    /// A network with no nodes.
    pub fn new(family: Family, seed: u64) -> Self {
        Self {
            family,
            now: Time::ZERO,
            nodes: Vec::new(),
            timers: BTreeSet::new(),
            ports: BTreeMap::new(),
            rng: fastrand::Rng::with_seed(seed),
            in_flight: VecDeque::new(),
            loss: 0.0,
            filter: None,
            sent: Vec::new(),
            events: Vec::new(),
        }
    }

    /// Running nodes with one radio each, linked as in `topology`.
    pub fn build(topology: &Topology, config: &P::Config, family: Family, seed: u64) -> Self {
        let mut network = Self::new(family, seed);
        for _ in 0..topology.nodes {
            network.add_node(config.clone());
        }
        for &(a, b) in &topology.links {
            network.connect(a, b);
        }
        network
    }

    /// Adds a running node with one radio and no links.
    pub fn add_node(&mut self, config: P::Config) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node {
            protocol: None,
            deadline: Time::NEVER,
        });
        self.add_interface(node, Medium::Wireless);
        self.start(node, config);
        node
    }

    /// Gives `node` one more interface, up, with an MTU of 1500.
    pub fn add_interface(&mut self, node: usize, medium: Medium) -> Port {
        let id = self
            .ports_of(node)
            .last()
            .map_or(1, |port| port.interface + 1);
        let port = Port {
            node,
            interface: id,
        };
        let addresses = self.family.addresses(port);
        let interface = Interface {
            id,
            addresses,
            mtu: 1500,
            medium,
            metric: 1,
            excluded: false,
        };
        self.ports.insert(
            port,
            PortState {
                interface,
                up: true,
                reaches: BTreeSet::new(),
            },
        );
        self.report(port);
        port
    }

    /// Changes the addresses, MTU or other properties of an interface.
    pub fn change_interface(&mut self, port: impl Into<Port>, change: impl FnOnce(&mut Interface)) {
        let port = port.into();
        change(&mut self.port_mut(port).interface);
        self.report(port);
    }

    /// Takes an interface up or down. Its links stay as they are.
    pub fn set_up(&mut self, port: impl Into<Port>, up: bool) {
        let port = port.into();
        self.port_mut(port).up = up;
        self.report(port);
    }

    /// Switches a node off without a word to its neighbours. It loses all state.
    pub fn stop(&mut self, node: usize) {
        self.nodes[node].protocol = None;
        self.set_deadline(node, Time::NEVER);
    }

    /// Starts a node afresh, with a new seed.
    pub fn start(&mut self, node: usize, config: P::Config) {
        let protocol = P::new(config, self.rng.u64(..), self.now).expect("valid settings");
        self.set_deadline(node, protocol.deadline());
        self.nodes[node].protocol = Some(protocol);
        let ports: Vec<_> = self
            .ports_of(node)
            .filter(|&port| self.is_up(port))
            .collect();
        ports.into_iter().for_each(|port| self.report(port));
    }

    /// Makes `from` heard or unheard at `to`. The other direction stays as it is.
    pub fn set_link(&mut self, from: impl Into<Port>, to: impl Into<Port>, heard: bool) {
        let reaches = &mut self.port_mut(from.into()).reaches;
        if heard {
            reaches.insert(to.into());
        } else {
            reaches.remove(&to.into());
        }
    }

    /// Links two interfaces in both directions.
    pub fn connect(&mut self, a: impl Into<Port> + Copy, b: impl Into<Port> + Copy) {
        self.set_link(a, b, true);
        self.set_link(b, a, true);
    }

    /// Removes a link in both directions.
    pub fn disconnect(&mut self, a: impl Into<Port> + Copy, b: impl Into<Port> + Copy) {
        self.set_link(a, b, false);
        self.set_link(b, a, false);
    }

    /// Gives one input to a running node, now.
    pub fn input(&mut self, node: usize, input: Input<'_, P>) -> Result<(), Refusal> {
        self.stimulate(node, |protocol, now| protocol.handle(now, input))
    }

    /// Tells a running node what its host would have seen, such as its position.
    pub fn observe(&mut self, node: usize, observation: &Observation) {
        self.stimulate(node, |protocol, now| protocol.observe(now, observation));
    }

    /// Makes a call that may change a running node, and acts on its outputs.
    pub(crate) fn stimulate<T>(&mut self, node: usize, call: impl FnOnce(&mut P, Time) -> T) -> T {
        let protocol = self.nodes[node].protocol.as_mut().expect("a running node");
        let answer = call(protocol, self.now);
        let outputs: Vec<_> = std::iter::from_fn(|| protocol.poll_output()).collect();
        let deadline = protocol.deadline();
        self.set_deadline(node, deadline);
        for output in outputs {
            match output {
                Output::Transmit(packet) => self.transmit(node, packet),
                Output::Event(event) => self.events.push((self.now, node, event)),
            }
        }
        answer
    }

    /// Advances the clock by `span`, jumping from one packet or deadline to the next.
    pub fn run_for(&mut self, span: Duration) {
        let end = self.now + span;
        loop {
            let arrival = self
                .in_flight
                .front()
                .map_or(Time::NEVER, |packet| packet.arrival);
            let (deadline, node) = self.timers.first().copied().unwrap_or((Time::NEVER, 0));
            if arrival.min(deadline) > end {
                break;
            }
            self.now = self.now.max(arrival.min(deadline));
            if arrival < deadline {
                self.deliver_next();
            } else {
                self.input(node, Input::Timeout)
                    .expect("a timeout is never refused");
                assert!(
                    self.nodes[node].deadline > self.now,
                    "node {node} spins at {}",
                    self.now
                );
            }
        }
        self.now = end;
    }

    /// Advances the clock by whole seconds.
    pub fn run_secs(&mut self, seconds: u64) {
        self.run_for(Duration::from_secs(seconds));
    }

    /// The virtual time.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The number of nodes, stopped ones included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether `node` is switched on.
    pub fn is_running(&self, node: usize) -> bool {
        self.nodes[node].protocol.is_some()
    }

    /// The protocol of a running node.
    pub fn node(&self, node: usize) -> &P {
        self.nodes[node].protocol.as_ref().expect("a running node")
    }

    /// The same, to give it what no input carries, such as rules. Its deadline must not change.
    pub fn node_mut(&mut self, node: usize) -> &mut P {
        self.nodes[node].protocol.as_mut().expect("a running node")
    }

    /// One counter of a running node.
    pub fn counter(&self, node: usize, name: &str) -> u64 {
        let found = self
            .node(node)
            .counters()
            .into_iter()
            .find(|counter| counter.0 == name);
        found
            .unwrap_or_else(|| panic!("no counter is named {name}"))
            .1
    }

    /// The address at which other nodes reach `port`.
    pub fn address(&self, port: impl Into<Port>) -> IpAddr {
        let addresses = &self.ports[&port.into()].interface.addresses;
        addresses
            .last()
            .expect("an interface has an address")
            .addr()
    }

    pub(crate) fn is_up(&self, port: Port) -> bool {
        self.ports[&port].up
    }

    pub(crate) fn ports_of(&self, node: usize) -> impl Iterator<Item = Port> {
        let all = Port { node, interface: 0 }..=Port {
            node,
            interface: u32::MAX,
        };
        self.ports.range(all).map(|(&port, _)| port)
    }

    fn port_mut(&mut self, port: Port) -> &mut PortState {
        self.ports.get_mut(&port).expect("an existing interface")
    }

    /// Tells the node the present state of `port`.
    fn report(&mut self, port: Port) {
        let input = match &self.ports[&port] {
            PortState {
                up: true,
                interface,
                ..
            } => Input::InterfaceUp(interface.clone()),
            PortState { up: false, .. } => Input::InterfaceDown(port.interface),
        };
        if self.is_running(port.node) {
            self.input(port.node, input).expect("a supported interface");
        }
    }

    fn set_deadline(&mut self, node: usize, deadline: Time) {
        let old = std::mem::replace(&mut self.nodes[node].deadline, deadline);
        if old != deadline {
            self.timers.remove(&(old, node));
            self.timers.insert((deadline, node));
        }
    }
}
