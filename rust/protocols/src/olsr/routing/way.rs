//! A route without its destination.

use crate::NextHop;
use crate::olsr::link::LinkId;

/// A first hop to the unspecified address is direct delivery.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsr) struct Way {
    pub first_hop: LinkId,
    pub hops: u32,
}

impl Way {
    pub fn over(first_hop: LinkId) -> Option<Self> {
        Some(Self { first_hop, hops: 1 })
    }

    pub fn one_further(self) -> Option<Self> {
        let hops = self.hops + 1;
        Some(Self { hops, ..self })
    }

    pub fn next_hop(self) -> NextHop {
        NextHop {
            interface: self.first_hop.interface,
            gateway: self.first_hop.remote.into(),
        }
    }
}
