//! Pure graph algorithms, shared by the protocols and the `rustmanet graph` command.
//!
//! A protocol describes what one node knows of its surroundings, as a [`Neighborhood`] or, with
//! link costs, a [`CostView`], and asks it for relays or overlay links. No result depends on the
//! order in which neighbours are added. A [`Graph`] is a whole network, and gives each node's view.

mod bits;
mod cost_view;
mod cover;
mod graph;
pub mod mdr;
mod mpr;
mod numbering;
#[cfg(feature = "optimum")]
mod optimum;
pub mod otc;
mod path_mpr;
mod paths;
pub mod slot;

pub use cost_view::{CostView, Link};
pub use cover::{WILL_ALWAYS, WILL_DEFAULT, WILL_NEVER};
pub use graph::{Graph, senders};
pub use mpr::Neighborhood;
#[cfg(feature = "optimum")]
pub use optimum::{FewestSenders, fewest_senders};
pub use path_mpr::PathMprRule;
pub use paths::{Cost, Path, shortest_paths};
