//! MANET protocols as state machines without I/O.
//!
//! [`Protocol`] is the contract between a protocol and whatever runs it: ns-3 or the test network.
//! [`Plugin`] adds what users need to run it by name.

// So that the macro for settings can name this crate here as it does in a plug-in.
extern crate self as rustmanet_protocols;

mod bytes;
mod config;
mod contract;
mod data;
mod duplicates;
mod jitter;
pub mod log;
mod mpr_choice;
mod net;
mod observation;
pub mod olsr;
pub mod olsrv2;
pub mod ospf;
pub mod otc;
mod plugin;
pub mod quality;
mod random;
pub mod rfc5444;
mod sequence;
pub mod settings;
mod signature;
mod soft_set;
mod time;

pub use bytes::{Reader, WireError};
pub use config::{ConfigError, check_range, check_seconds};
pub use contract::{Counter, Input, Output, Protocol, Refusal, Rescue};
pub use data::{DataPacket, Forwarding, Stage};
pub use ipnet::{IpNet, Ipv4Net, Ipv6Net};
pub use net::{Interface, InterfaceId, Medium, NextHop, Received, Route, Transmit};
pub use observation::{Need, Observation};
pub use plugin::{Accepts, BLACK_HOLE, Contents, Plugin, Preset, Transport};
pub use random::Random;
pub use settings::Settings;
pub use time::Time;
pub use {serde, tracing};

/// A hash table whose iteration order depends only on the insertions and removals made.
pub type Table<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
