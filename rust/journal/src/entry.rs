//! What a journal holds.
//!
//! bincode stores fields and variants by position, so any change here, or in a type that is used
//! here, needs a new format version, and only a variant at the end leaves old files readable. Settings and commands grow from release to release, and are
//! therefore JSON.

use std::net::IpAddr;

use rustmanet_protocols::{
    DataPacket, Input, Interface, InterfaceId, NextHop, Observation, Output, Protocol, Received,
    Refusal, Time, Transmit,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::stimulus::{Decision, Stimulus};

/// How the recorded instance was made.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Start {
    /// The version of rustmanet that ran.
    pub release: String,
    /// The protocol's name, such as `olsr`.
    pub protocol: String,
    /// The host's number of the node.
    pub node: u32,
    /// The seed.
    pub seed: u64,
    /// When it started.
    pub now: Time,
    /// The settings, in JSON.
    pub config: String,
}

impl Start {
    /// The start of an instance in this release.
    pub fn new(protocol: &str, node: u32, config: &impl Serialize, seed: u64, now: Time) -> Self {
        Self {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            protocol: protocol.to_owned(),
            node,
            seed,
            now,
            config: to_json(config),
        }
    }
}

/// Settings from their JSON, which lacks those that a later release has added.
pub(crate) fn recorded_config<P: Protocol>(json: &str) -> serde_json::Result<P::Config> {
    let mut config = serde_json::from_str(json)?;
    if let Value::Object(recorded) = &mut config
        && let Value::Object(former) = serde_json::to_value(P::former_defaults())?
    {
        for (name, value) in former {
            recorded.entry(name).or_insert(value);
        }
    }
    serde_json::from_value(config)
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Entry<'a> {
    Start(Start),
    /// Written before the protocol gets it, so that a crash leaves its cause in the journal.
    Input(Time, #[serde(borrow)] StoredInput<'a>),
    /// What the input before it caused.
    Effects(Vec<Effect>),
    /// The host asked for a next hop, and got this answer.
    Lookup(IpAddr, Option<NextHop>),
    End,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum StoredInput<'a> {
    Timeout,
    Packet(#[serde(borrow)] Received<'a>),
    InterfaceUp(Interface),
    InterfaceDown(InterfaceId),
    LinkFailure(InterfaceId, IpAddr),
    Configure(String),
    Command(String),
    Observation(Observation),
    Data(DataPacket),
}

impl<'a> StoredInput<'a> {
    pub fn new<P: Protocol>(stimulus: &Stimulus<'a, P>) -> Self {
        let input = match stimulus {
            Stimulus::Input(input) => input,
            Stimulus::Observation(seen) => return Self::Observation(seen.clone()),
            Stimulus::Data(packet) => return Self::Data(packet.clone()),
        };
        match input {
            Input::Timeout => Self::Timeout,
            Input::Packet(packet) => Self::Packet(*packet),
            Input::InterfaceUp(interface) => Self::InterfaceUp(interface.clone()),
            Input::InterfaceDown(id) => Self::InterfaceDown(*id),
            Input::LinkFailure {
                interface,
                neighbor,
            } => Self::LinkFailure(*interface, *neighbor),
            Input::Configure(config) => Self::Configure(to_json(config)),
            Input::Command(command) => Self::Command(to_json(command)),
        }
    }

    pub fn restore<P: Protocol>(&self) -> serde_json::Result<Stimulus<'a, P>> {
        Ok(Stimulus::Input(match self {
            Self::Observation(seen) => return Ok(Stimulus::Observation(seen.clone())),
            Self::Data(packet) => return Ok(Stimulus::Data(packet.clone())),
            Self::Timeout => Input::Timeout,
            Self::Packet(packet) => Input::Packet(*packet),
            Self::InterfaceUp(interface) => Input::InterfaceUp(interface.clone()),
            Self::InterfaceDown(id) => Input::InterfaceDown(*id),
            &Self::LinkFailure(interface, neighbor) => Input::LinkFailure {
                interface,
                neighbor,
            },
            Self::Configure(config) => Input::Configure(recorded_config::<P>(config)?),
            Self::Command(command) => Input::Command(serde_json::from_str(command)?),
        }))
    }

    /// A few words for a log or an error.
    pub fn describe(&self) -> String {
        match self {
            Self::Timeout => "a timeout".to_owned(),
            Self::Packet(packet) => {
                format!("{} bytes from {}", packet.payload.len(), packet.source)
            }
            Self::InterfaceUp(up) => format!("interface {} up with {:?}", up.id, up.addresses),
            Self::InterfaceDown(id) => format!("interface {id} down"),
            Self::LinkFailure(_, neighbor) => format!("a failure of the link to {neighbor}"),
            Self::Configure(_) => "new settings".to_owned(),
            Self::Command(command) => format!("the command {command}"),
            Self::Observation(seen) => format!("{seen:?}"),
            Self::Data(packet) => format!("data from {} to {}", packet.source, packet.destination),
        }
    }
}

/// One thing that a host can see after an input.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Effect {
    Refused,
    Transmit(Transmit),
    Event(String),
    Deadline(Time),
    Decision(Decision),
}

impl Effect {
    /// [Applies](Stimulus::apply) `stimulus`, and also lists the effects.
    pub fn of<P: Protocol>(
        protocol: &mut P,
        now: Time,
        stimulus: Stimulus<'_, P>,
        mut take: impl FnMut(Output<P::Event>),
    ) -> (Result<Option<Decision>, Refusal>, Vec<Self>) {
        let mut effects = Vec::new();
        let verdict = stimulus.apply(protocol, now, |output| {
            effects.push(match &output {
                Output::Transmit(packet) => Self::Transmit(packet.clone()),
                Output::Event(event) => Self::Event(format!("{event:?}")),
            });
            take(output);
        });
        let Ok(decision) = &verdict else {
            return (verdict, vec![Self::Refused]);
        };
        effects.extend(decision.clone().map(Self::Decision));
        effects.push(Self::Deadline(protocol.deadline()));
        (verdict, effects)
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Refused => "the input is refused".to_owned(),
            Self::Transmit(packet) => {
                let bytes = packet.payload.iter().map(|byte| format!("{byte:02x}"));
                let (to, bytes) = (packet.destination, bytes.collect::<String>());
                format!("a packet to {to} with TTL {}: {bytes}", packet.ttl)
            }
            Self::Event(event) => event.clone(),
            Self::Decision(decision) => format!("{decision:?}"),
            Self::Deadline(Time::NEVER) => "nothing more, and no deadline".to_owned(),
            Self::Deadline(time) => format!("nothing more until {} ns", time.as_nanos()),
        }
    }
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("settings and commands are plain data")
}
