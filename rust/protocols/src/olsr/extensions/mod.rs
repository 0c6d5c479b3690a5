//! What is not in RFC 3626. Each extension is off by default.
//!
//! The RFC's files know nothing of them. The node calls each at the seams below, and one that is
//! off leaves the RFC's behaviour as it is.
//!
//! | seam | who uses it |
//! | --- | --- |
//! | a link has failed: `link::Reaction` | link costs, link probing, local repair |
//! | a Hello has come, or has left | black hole, link costs, quick join, link probing |
//! | what a TC lists, how far it goes, and when one is due | black hole, local repair, quick join, scoping, signatures |
//! | a TC is new, or its record has expired | signatures |
//! | an input has changed the sets: `changes::Changes` | link probing, local repair, signatures |
//! | routes are calculated: `routing::MoreRoutes`, `RoutingTable::replace` | local repair, loops |
//! | the host has seen something | black hole, link costs, loops |
//! | a packet has come to another port | signatures |

pub(super) mod black_hole;
mod detours;
pub(super) mod link_cost;
pub(super) mod link_probing;
pub(super) mod local_repair;
pub(super) mod loops;
pub(super) mod quick_join;
pub(super) mod scoping;
pub(super) mod signatures;
