//! OSPF-MPR (RFC 5449), with the choice of adjacencies left to an [`Overlay`].
//!
//! | file | what it does |
//! | --- | --- |
//! | `peers` | §5.1 |
//! | `report`, `hello` | §5.2: reading and writing Hellos |
//! | `selection` | §5.2.1, §5.2.5, §5.5: Flooding and Path MPRs |
//! | `overlay`, `adjacency` | the seam for adjacencies, and those of §5.3 and §5.6 |
//! | this one | §5.4, §5.7: flooding, acknowledgments, advertised links and next hops |

mod adjacency;
mod hello;
mod overlay;
mod peers;
mod report;
mod selection;

use std::time::Duration;

pub(super) use self::adjacency::MprOverlay;
pub(super) use self::overlay::{Overlay, decide};
pub(super) use self::peers::Peer;
use self::peers::Peers;
use super::policy::{Arrival, Flood, Forward, Heard, HelloContent, Policy, Receipt, Reply};
use super::view::View;
use crate::WireError;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Links;
use crate::ospf::port::Link;
use crate::ospf::role::{Need, Role, Routable};
use crate::ospf::wire::hello::Hello;
use crate::ospf::{Config, NeighborState, Relay, RouterId};

#[derive(Debug)]
pub(super) struct Mpr<O> {
    overlay: O,
    peers: Peers,
    /// Whether anything that the selection rests on has changed since it was made.
    stale: bool,
}

impl<O> Mpr<O> {
    pub(super) fn new(overlay: O) -> Self {
        Self {
            overlay,
            peers: Peers::default(),
            stale: true,
        }
    }
}

impl<O: Overlay> Policy for Mpr<O> {
    /// The counts in the TLVs have 8 bits.
    fn max_neighbors(&self) -> usize {
        u8::MAX.into()
    }

    fn read_hello(
        &mut self,
        me: RouterId,
        link: Link,
        hello: &Hello<'_>,
    ) -> Result<Heard, WireError> {
        hello.tlvs?;
        let report = &mut self.peers.entry(link).or_default().report;
        self.stale |= report.update(me, hello, O::ANY_PATH_MPR)?;
        Ok(report.heard())
    }

    fn links_beyond(&self, link: Link, _config: &Config) -> Option<&Links> {
        self.peers.get(&link).map(|peer| &peer.report.beyond)
    }

    fn forget(&mut self, link: Link) {
        self.peers.swap_remove(&link);
        self.overlay.forget(link);
    }

    fn neighborhood_changed(&mut self) {
        self.stale = true;
    }

    fn select(&mut self, view: &View<'_>) -> bool {
        let stale = std::mem::take(&mut self.stale);
        if stale {
            let costs = selection::select(view, &mut self.peers);
            self.overlay.select(view, &costs);
        }
        self.overlay.before_hello(view) || stale
    }

    fn hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent {
        hello::write(view, interface, &self.peers, self.is_synch_router())
    }

    fn role(&self, view: &View<'_>, link: Link, state: NeighborState) -> Role {
        let unknown = Peer::default();
        let peer = self.peers.get(&link).unwrap_or(&unknown);
        let adjacency = self.overlay.adjacency(view, link, peer, state);
        let can_advertise = O::ANY_PATH_MPR || state == NeighborState::Full;
        // §5.4.
        let advertised = match peer.relay.path || peer.report.chose_me.path {
            _ if !can_advertise => Need::Never,
            true => Need::Required,
            false => Need::Optional,
        };
        Role {
            adjacency,
            advertised,
            // §5.7.
            routable: Routable::Yes,
        }
    }

    /// §5.4.1 step 2.
    fn lowest_state_for_updates(&self) -> NeighborState {
        NeighborState::TwoWay
    }

    /// §5.4.1.1 step 4.
    fn floods(&self, flood: &Flood<'_>) -> Forward {
        let chose_me = |peer: &Peer| peer.report.chose_me.flooding;
        let is_selector = |sender| self.peers.get(&sender).is_some_and(chose_me);
        let mut neighbors = flood.interface.neighbors.values();
        let relays = flood.manet_sender.is_none_or(is_selector);
        Forward::now_if(relays && neighbors.any(|n| n.is_symmetric()))
    }

    /// §5.4.2.
    fn reply(&self, receipt: Receipt, arrival: Arrival) -> Reply {
        match receipt {
            _ if !arrival.adjacent => Reply::Nothing,
            Receipt::Newer { flooded_back: true } => Reply::Nothing,
            // Acknowledging it would lose it for good once the flushed copy is gone.
            Receipt::Older {
                copy_is_flushed: true,
            } => Reply::DatabaseCopy,
            _ => Reply::DelayedAckOnEveryManet,
        }
    }

    /// §5.4.2 allows a wait before any acknowledgment.
    fn ack_hold(&self, config: &Config) -> Duration {
        match config.late_acks {
            true => config.longest_ack_hold(),
            false => Duration::ZERO,
        }
    }

    /// §5.4.2: nothing is expected of a neighbour that has "previously acknowledged".
    fn keeps_early_acks(&self) -> bool {
        true
    }

    fn relay(&self, link: Link) -> Relay {
        let peer = self.peers.get(&link);
        peer.map_or(Relay::default(), |peer| peer.relay)
    }

    fn is_synch_router(&self) -> bool {
        self.overlay.is_synch_router()
    }
}
