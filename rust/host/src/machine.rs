//! A running protocol with its type hidden, so that one driver serves them all.

use std::any::Any;
use std::net::IpAddr;

use rustmanet_journal::Decision;
use rustmanet_protocols::{
    DataPacket, Interface, InterfaceId, Need, NextHop, Observation, Received, Rescue, Route, Time,
    Transmit,
};
use serde::{Deserialize, Serialize};

use crate::values::Assignment;

/// The inputs that have the same type for every protocol.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Prompt<'a> {
    /// The deadline has come.
    Timeout,
    /// One of the protocol's packets has arrived.
    Packet(#[serde(borrow)] Received<'a>),
    /// An interface came up, or has changed.
    InterfaceUp(Interface),
    /// An interface went down.
    InterfaceDown(InterfaceId),
    /// The link layer gave up on a frame for this neighbour.
    LinkFailure(InterfaceId, IpAddr),
    /// The settings have changed to these.
    Settings(Vec<Assignment>),
    /// The host has seen something.
    Observation(Observation),
    /// A data packet needs a decision.
    Data(DataPacket),
}

/// One node's instance of any protocol. Its methods are those of
/// [`Protocol`](rustmanet_protocols::Protocol), and its errors are sentences for the user.
pub trait Machine: Any {
    /// Records all inputs in the file at `path`. Only before the first of them.
    fn start_journal(&mut self, path: &str, node: u32) -> Result<(), String>;
    /// Takes one input. Only a data packet has an answer.
    fn handle(&mut self, now: Time, prompt: Prompt<'_>) -> Result<Option<Decision>, String>;
    /// Whether a packet waits to be sent.
    fn has_transmit(&self) -> bool;
    /// The next packet to send.
    fn take_transmit(&mut self) -> Option<Transmit>;
    /// Whether an event waits for the protocol's own class to take it.
    fn has_event(&self) -> bool;
    /// When the next timeout is due.
    fn deadline(&self) -> Time;
    /// What it wants from its host.
    fn needs(&self) -> &[Need];
    /// What it wants done with data packets that cannot go on.
    fn rescue(&self) -> Rescue;
    /// The first hop towards `destination`.
    fn next_hop(&self, destination: IpAddr) -> Option<NextHop>;
    /// The routing table.
    fn routes(&self) -> Vec<Route>;
    /// The totals at `now`.
    fn counters(&self, now: Time) -> Vec<(String, u64)>;
    /// The neighbours that relay its floods.
    fn relays(&self) -> Option<Vec<IpAddr>>;
    /// The neighbours with which it keeps its database in step.
    fn adjacencies(&self) -> Option<Vec<IpAddr>> {
        None
    }
}
