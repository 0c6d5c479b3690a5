//! The algorithms of OSPF-MDR: the selection of MANET Designated Routers (RFC 5614 §5), and of the
//! links that min-cost LSAs advertise (appendix C).

mod min_cost;
mod neighborhood;
mod selection;

pub use min_cost::{Edge, MinCost};
pub use neighborhood::{Neighbor, Neighborhood};
pub use selection::{Selection, Settings};

/// What a router has selected itself as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// MDR Other.
    #[default]
    Other,
    /// Backup MDR.
    Backup,
    /// MDR.
    Mdr,
}

/// The triplet (RtrPri, MDR Level, RID). The larger is preferred as an MDR.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank<Id> {
    /// The Router Priority.
    pub priority: u8,
    /// The MDR Level.
    pub level: Level,
    /// The Router ID.
    pub id: Id,
}
