//! The Optimized Link State Routing protocol (RFC 3626), with the jitter of RFC 5148.
//!
//! Packets only update tuples and mark what that makes stale. MPRs are chosen when a Hello needs
//! them, and routes when a lookup does.

mod address_map;
mod config;
mod counters;
mod duplicates;
mod forwarding;
mod hello;
mod hna;
mod hysteresis;
mod interfaces;
mod link;
mod link_probing;
mod local_repair;
mod loops;
mod mid;
mod mpr;
mod neighborhood;
mod node;
mod outbox;
mod plus;
mod quick_join;
mod routing;
mod rules;
mod signatures;
mod soft_state;
mod tc;
mod timers;
mod topology;
mod view;
pub mod wire;

pub use config::{Config, MprSelection};
pub use node::{Command, Event, Olsr};
pub use plus::PLUS;
pub use rules::{MprCandidate, MprChoice, Rules};
pub use signatures::reencode as reencode_signature_message;
pub use view::{MprSelector, Neighbor, TopologyTuple, TwoHopNeighbor};

/// The UDP port of OLSR, as source and as destination (RFC 3626 §3.1).
pub const PORT: u16 = 698;

/// The UDP port of the signature exchange, which other implementations of OLSR must not see.
pub const SIGNATURE_PORT: u16 = 6980;
