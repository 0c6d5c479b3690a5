//! The Optimized Link State Routing protocol (RFC 3626), with the jitter of RFC 5148.
//!
//! Each information base, each kind of message and each extension is a type that keeps its own
//! state and is handed what else it needs. Only `node` knows them all, and wires them together.
//!
//! | RFC 3626 | files |
//! | --- | --- |
//! | §3 packets and flooding | `wire`, `forwarding`, `outbox`, `timers`; `duplicates` and `jitter` beside this folder |
//! | §5 multiple interfaces | `interfaces`, `mid` |
//! | §6 Hellos | `hello` |
//! | §7, §13, §14 links | `link`, `link_set`, `hysteresis` |
//! | §8, §16 neighbours and MPRs | `neighbors`, `neighborhood`, `mpr`, `rules` |
//! | §9, §15 TCs | `tc`, `topology` |
//! | §10 routes | `routing` |
//! | §12 gateways | `hna`, `routing/networks` |
//! | not in the RFC | `extensions` |
//!
//! Packets only update tuples and mark what that makes stale. MPRs are chosen when a Hello needs
//! them, and routes when a lookup does.

mod address_map;
mod advertised;
mod changes;
mod command;
mod config;
mod counters;
mod extensions;
mod forwarding;
mod hello;
mod hna;
mod hysteresis;
mod interfaces;
mod link;
mod link_set;
mod mid;
mod mpr;
mod neighborhood;
mod neighbors;
mod node;
mod outbox;
mod plugin;
mod ports;
mod routing;
mod rules;
mod soft_state;
mod tc;
mod timers;
mod topology;
mod view;
pub mod wire;

pub use command::{Command, Event};
pub use config::{Config, LinkCost, MprSelection, TcScope};
pub use extensions::signatures::reencode as reencode_signature_message;
pub use node::Olsr;
pub use plugin::PLUS;
pub use ports::{PORT, SIGNATURE_PORT};
pub use rules::{MprCandidate, MprChoice, Rules};
pub use view::{MprSelector, Neighbor, TopologyTuple, TwoHopNeighbor};
