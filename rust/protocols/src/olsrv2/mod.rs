//! The Optimized Link State Routing protocol, version 2 (RFC 7181), with its neighbourhood
//! discovery NHDP (RFC 6130) and the airtime metric (RFC 7779).
//!
//! | RFC | files |
//! | --- | --- |
//! | 6130 §6, §9; 7181 §7, §12.2 the node's own addresses | `local` |
//! | 6130 §7, §14; 7181 §8; 7466 links and 2-hop neighbours | `nhdp/link` |
//! | 6130 §8, §13; 7181 §9, §17.3 neighbours | `nhdp/neighbor`, `nhdp` |
//! | 6130 §10 to §12; 7181 §15 Hellos | `wire/hello`, `hello`, `nhdp/processing` |
//! | 7181 §6; 7779 metrics | `metric`, `airtime` |
//! | 7181 §10, §16 TCs | `wire/tc`, `tc`, `topology` |
//! | 7181 §13; 7188 packets and TLVs | `outbox`, `wire` |
//! | 7181 §14 flooding | `node/receive` |
//! | 7181 §18; 7187 MPRs | `mpr`, `rules` |
//! | 7181 §19 routes | `routing` |
//! | 5148 when to send | `schedule`, `node/send` |
//! | not in the RFCs | `black_hole` |
//!
//! Packets only update tuples and mark what that makes stale. Metrics and MPRs are worked out when
//! a Hello needs them, and routes when a lookup does. docs/olsrv2.md lists where the code departs
//! from the RFCs.

mod airtime;
mod black_hole;
mod changes;
mod command;
mod config;
mod hello;
mod local;
mod metric;
mod mpr;
mod nhdp;
mod node;
mod outbox;
mod plugin;
mod routing;
mod rules;
mod schedule;
mod tc;
mod topology;
pub mod wire;

pub use command::{AttachedNetwork, Command, Event};
pub use config::{Config, LinkMetric};
pub use node::{Neighbor, Olsrv2};
pub use rules::{IncomingLink, Rules};

pub use crate::mpr_choice::{MprCandidate, MprChoice};

/// The willingness of a router that must not be chosen as an MPR (RFC 7181 §5.6.2).
const WILL_NEVER: u8 = 0;
/// That of one which must be chosen.
const WILL_ALWAYS: u8 = 15;
