//! A route without its destination.

use crate::NextHop;
use crate::olsr::link::LinkId;

/// A first hop to the unspecified address is direct delivery.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsr) struct Way {
    pub first_hop: LinkId,
    /// The number of hops, unless links have costs.
    pub cost: u32,
}

impl Way {
    pub fn over(first_hop: LinkId) -> Option<Self> {
        Some(Self { first_hop, cost: 1 })
    }

    pub fn one_further(self) -> Option<Self> {
        let cost = self.cost + 1;
        Some(Self { cost, ..self })
    }

    pub fn next_hop(self) -> NextHop {
        self.first_hop.into()
    }
}
