//! The contract between a protocol and its host.

use std::fmt::Debug;
use std::net::IpAddr;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{
    ConfigError, DataPacket, Forwarding, Interface, InterfaceId, NextHop, Observation, Received,
    Route, Time, Transmit,
};

/// One node's instance of a protocol. It has no I/O, clock, thread or random source of its own.
///
/// The host calls, in this order:
///
/// 1. [`new`](Self::new), once;
/// 2. [`handle`](Self::handle) for each input, with times that never decrease, beginning with an
///    [`Input::InterfaceUp`] for each interface;
/// 3. after each input, [`poll_output`](Self::poll_output) until it gives nothing, and then
///    [`deadline`](Self::deadline), to set its one timer.
///
/// [`observe`](Self::observe) and [`forward`](Self::forward) are inputs too. Only inputs change the
/// state, so the expiry of anything visible needs a deadline. Queries take `&self` and may come at
/// any time. They compute what is stale and cache it, but whether and when they are made never
/// changes a packet or an answer.
pub trait Protocol: Sized {
    /// The settings. Their serde names are those of the ns-3 attributes.
    type Config: Debug + Clone + Default + Serialize + DeserializeOwned;
    /// A request that only this protocol understands.
    type Command: Debug + Serialize + DeserializeOwned;
    /// A report that only this protocol gives.
    type Event: Debug;

    /// An instance with no interfaces, started at `now`. All its randomness comes from `seed`.
    fn new(config: Self::Config, seed: u64, now: Time) -> Result<Self, ConfigError>;

    /// Takes one input. A refused input changes nothing. Bad packets are counted, not refused.
    fn handle(&mut self, now: Time, input: Input<'_, Self>) -> Result<(), Refusal>;

    /// The next packet to send or event to report.
    fn poll_output(&mut self) -> Option<Output<Self::Event>>;

    /// When [`Input::Timeout`] is next due, or [`Time::NEVER`]. After a timeout it is in the future.
    fn deadline(&self) -> Time;

    /// The first hop towards `destination`, by longest match.
    fn next_hop(&self, destination: IpAddr) -> Option<NextHop>;

    /// The whole routing table, ordered by destination.
    fn routes(&self) -> Vec<Route>;

    /// Totals since the start. Every protocol has `malformed_packets`.
    fn counters(&self) -> Vec<Counter>;

    /// What the host is to do with data packets that cannot go on. By default it drops them.
    fn rescue(&self) -> Rescue {
        Rescue::default()
    }

    /// The settings of a journal that was written before some of them existed. Each added setting has
    /// the value here with which the protocol behaves as it did without it.
    fn former_defaults() -> Self::Config {
        Self::Config::default()
    }

    /// The totals at `now`. They differ from [`counters`](Self::counters) if one adds up time.
    fn counters_at(&self, _now: Time) -> Vec<Counter> {
        self.counters()
    }

    /// The neighbours that this node has chosen to relay its floods, if the protocol has such.
    fn relays(&self) -> Option<Vec<IpAddr>> {
        None
    }

    /// The neighbours with which this node keeps its database in step, if the protocol has such.
    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        None
    }

    /// Takes something that the host has seen. Each kind says what asks for it.
    fn observe(&mut self, _now: Time, _observation: &Observation) {}

    /// Decides on one data packet, and may change its header. With [`Need::Data`](crate::Need) the
    /// host asks this for every packet that the node sends or relays, in place of
    /// [`next_hop`](Self::next_hop). So the protocol learns which routes are in use or missing.
    fn forward(&mut self, _now: Time, packet: &mut DataPacket) -> Forwarding {
        (self.next_hop(packet.destination)).map_or(Forwarding::Hold, Forwarding::To)
    }
}

/// The help that a protocol wants for data packets that cannot go on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rescue {
    /// Whether a packet that the link layer gave up on is routed again, once the protocol has had
    /// the [`Input::LinkFailure`].
    pub reroute: bool,
    /// For how long a packet may wait for a route.
    pub wait: Duration,
    /// For how long a packet that loops is held, if it has no other way.
    pub loop_delay: Duration,
    /// Whether the host is to remember the packets that it forwards, and so know those that loop.
    pub watch_loops: bool,
    /// Whether the help yields to congestion: a packet is not saved while others queue for the
    /// radio, and an IPv4 copy that a lost acknowledgment has made goes no further. It needs
    /// [`Need::Queue`](crate::Need).
    pub yields: bool,
}

impl Rescue {
    /// Lets packets wait for a route for up to `wait`, and routes them again if `reroute` is set.
    pub fn new(wait: Duration, reroute: bool) -> Self {
        Self {
            wait,
            reroute,
            ..Self::default()
        }
    }
}

/// A named total. Names are in snake case, and appear as they are in results.
pub type Counter = (&'static str, u64);

/// Everything that can happen to a protocol.
#[derive(Debug)]
pub enum Input<'a, P: Protocol> {
    /// The deadline has come. An early timeout does nothing.
    Timeout,
    /// A packet arrived. It may be on an interface that is unknown or excluded.
    Packet(Received<'a>),
    /// An interface came up, or one that was up has changed.
    InterfaceUp(Interface),
    /// An interface went down or lost its last address.
    InterfaceDown(InterfaceId),
    /// The link layer gave up on a frame. Protocols heed this only with `LinkLayerFeedback` set.
    LinkFailure {
        /// The interface on which the frame was sent.
        interface: InterfaceId,
        /// The address of the neighbour that did not answer.
        neighbor: IpAddr,
    },
    /// The user changed the settings in mid-run.
    Configure(P::Config),
    /// The user made a request.
    Command(P::Command),
}

/// Everything that a protocol can ask of its host.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Output<E> {
    /// Send a packet.
    Transmit(Transmit),
    /// Tell the user.
    Event(E),
}

/// Why a protocol did not take an input from its user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// A setting is out of range, or cannot change in mid-run.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A request or a set-up that the protocol cannot serve, with the cause.
    #[error("{0}")]
    Unsupported(String),
}
