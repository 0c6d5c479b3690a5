//! What a host can ask of a plug-in. Each answer is what the method of the same name returns.

use std::net::IpAddr;

use rustmanet_protocols::{Need, Rescue, Time, Transmit};
use serde::{Deserialize, Serialize};
use tracing::Level;

use crate::machine::Prompt;
use crate::values::Assignment;

/// A request, with the number of [`LEVELS`] that are being logged.
pub(super) type Call<'a> = (Request<'a>, usize);

/// The encoded answer or the message of a panic, and the log with each line's index in [`LEVELS`].
pub(super) type Reply = (Result<Vec<u8>, String>, Vec<(usize, String)>);

pub(super) const LEVELS: [Level; 5] = [
    Level::ERROR,
    Level::WARN,
    Level::INFO,
    Level::DEBUG,
    Level::TRACE,
];

#[derive(Serialize, Deserialize)]
pub(super) enum Request<'a> {
    Describe,
    /// To the protocol at this place in the descriptions.
    Family(usize, #[serde(borrow)] ToFamily<'a>),
    /// To the machine that was given this number at its start.
    Machine(u64, #[serde(borrow)] ToMachine<'a>),
    /// To the replay that was given this number.
    Replayer(u64, ToReplayer),
    /// Ends the machine or the replay of this number.
    Drop(u64),
}

#[derive(Serialize, Deserialize)]
pub(super) enum ToFamily<'a> {
    Start(Vec<Assignment>, u64, Time),
    Follow(Vec<Assignment>, Vec<String>),
    Contents(u16, &'a [u8]),
    Replay(&'a [u8], bool),
}

#[derive(Serialize, Deserialize)]
pub(super) enum ToMachine<'a> {
    StartJournal(&'a str, u32),
    Handle(Time, #[serde(borrow)] Prompt<'a>),
    NextHop(IpAddr),
    Routes,
    Counters(Time),
    Relays,
    Adjacencies,
}

#[derive(Serialize, Deserialize)]
pub(super) enum ToReplayer {
    Progress,
    Step(bool),
    Tables,
}

/// What a host asks after every input. It comes with the answer, which saves those calls.
#[derive(Serialize, Deserialize)]
pub(super) struct Status {
    pub transmits: Vec<Transmit>,
    pub deadline: Time,
    pub needs: Vec<Need>,
    pub rescue: Rescue,
}
