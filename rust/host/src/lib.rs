//! Runs any protocol, whatever its type and wherever its code is.
//!
//! A [`Registry`] holds protocols by name. It starts one as a [`Machine`], and a [`Node`] around that
//! decides on the data packets. A plug-in is a library that [exports](export!) a registry of its own.
//!
//! ```
//! use rustmanet_host::{Node, Registry};
//! use rustmanet_protocols::Time;
//!
//! let registry = Registry::built_in();
//! let machine = registry.find("olsr")?.start(&[], 1, Time::ZERO)?;
//! assert!(Node::new(machine).machine().routes().is_empty());
//! # Ok::<(), String>(())
//! ```

mod description;
mod family;
mod instance;
mod journal_file;
mod machine;
mod registry;
pub mod remote;
pub mod replay;
pub mod rescue;
mod values;
mod variant;

pub use description::{Carrier, Description, PresetEntry};
pub use instance::Instance;
pub use machine::{Machine, Prompt};
pub use registry::{Registered, Registry};
pub use rescue::Node;
pub use values::{Assignment, Value};
