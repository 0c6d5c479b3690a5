//! A network of protocol state machines on scripted links, in virtual time.
//!
//! There is no MAC: a packet reaches every linked interface after one millisecond, unless the
//! seeded loss or a filter takes it. A run depends on its seed alone.

mod addressing;
mod data;
mod delivery;
mod network;
mod routes;
mod topology;

pub use addressing::{Family, Port};
pub use delivery::Sent;
pub use network::Network;
pub use routes::PathError;
pub use topology::Topology;
