//! Overlay Topology Control (Calomme and Leduc, "An Overlay Maintenance Protocol for Overlay
//! Routing on Top of Ad Hoc Networks"). Section numbers are the paper's.
//!
//! Every node relays requests. A node that has joined is also a member of the overlay. The protocol
//! has no routes: the host carries its unicasts, and their TTL tells how far they came.

mod advertise;
mod candidates;
mod config;
mod counters;
mod data;
mod hello;
mod interfaces;
mod node;
mod outbox;
mod plugin;
mod rings;
mod search;
mod seen;
pub mod wire;

pub use candidates::Peer;
pub use config::Config;
pub use node::{Command, Event, Otc};

/// The UDP port of all messages, as source and as destination.
pub const PORT: u16 = 6990;

/// The TTL with which every unicast starts, and so the greatest distance between two candidates.
pub const MAX_HOPS: u8 = 32;
