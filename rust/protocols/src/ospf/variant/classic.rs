//! The rules of RFC 2328 for point-to-point and point-to-multipoint networks.
//!
//! On a MANET they are the variant `Full`. Floods and delayed acknowledgments are multicast there.

use super::policy::{Arrival, Flood, Forward, Heard, HelloContent, Policy, Receipt, Reply};
use super::view::View;
use crate::WireError;
use crate::ospf::interface::Interface;
use crate::ospf::port::Link;
use crate::ospf::role::{Need, Role, Routable};
use crate::ospf::wire::hello::Hello;
use crate::ospf::{NeighborState, RouterId};

#[derive(Debug)]
pub(super) struct Classic;

impl Policy for Classic {
    /// The format sets no limit. This one only bounds the table.
    fn max_neighbors(&self) -> usize {
        4096
    }

    fn read_hello(
        &mut self,
        me: RouterId,
        _link: Link,
        hello: &Hello<'_>,
    ) -> Result<Heard, WireError> {
        hello.tlvs.map(|_| Heard::by_list(me, hello.neighbors))
    }

    fn hello(&self, _view: &View<'_>, interface: &Interface) -> HelloContent {
        HelloContent {
            neighbors: interface.neighbors.keys().copied().collect(),
            ..HelloContent::default()
        }
    }

    /// §10.4 and §12.4.1.
    fn role(&self, _view: &View<'_>, _link: Link, state: NeighborState) -> Role {
        let (advertised, routable) = match state {
            NeighborState::Full => (Need::Required, Routable::IfItLinksBack),
            _ => (Need::Never, Routable::No),
        };
        Role {
            adjacency: Need::Required,
            advertised,
            routable,
        }
    }

    fn lowest_state_for_updates(&self) -> NeighborState {
        NeighborState::Exchange
    }

    /// §13.3 step 2.
    fn floods(&self, flood: &Flood<'_>) -> Forward {
        Forward::now_if(flood.awaited)
    }

    /// Table 19.
    fn reply(&self, receipt: Receipt, _arrival: Arrival) -> Reply {
        match receipt {
            Receipt::Newer { flooded_back: true } | Receipt::Duplicate { implied_ack: true } => {
                Reply::Nothing
            }
            Receipt::Newer { .. } => Reply::DelayedAck,
            Receipt::Duplicate { .. } | Receipt::NeedlessFlush => Reply::DirectAck,
            Receipt::Older { .. } => Reply::DatabaseCopy,
        }
    }

    fn keeps_early_acks(&self) -> bool {
        false
    }
}
