//! The rules of OSPF-MPR (RFC 5449 §5.3 to §5.7), and of SLOT-OSPF, which differs in its adjacencies.

use super::signaling::Report;
use super::{
    Arrival, Flood, Forward, Heard, HelloContent, Link, Need, Policy, Receipt, Relay, Reply, Role,
    Routable, View,
};
use crate::ospf::interface::Interface;
use crate::ospf::wire::hello::Hello;
use crate::ospf::{AdjacencyQuestion, NeighborState, RouterId};
use crate::{Table, Time, WireError};

/// The links that carry adjacencies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Overlay {
    /// Those to MPRs, their selectors and Synch routers.
    Mprs,
    /// Those that SLOT keeps.
    Slot,
}

#[derive(Debug)]
pub(super) struct Mpr {
    pub(super) overlay: Overlay,
    pub(super) peers: Table<Link, Peer>,
    /// Whether anything that the selection rests on has changed since it was made.
    pub(super) stale: bool,
    pub(super) synch: bool,
    /// Since when the router has had the highest ID that it can reach.
    pub(super) highest_since: Option<Time>,
}

/// What a neighbour has said, and what it is chosen as.
#[derive(Debug, Default)]
pub(super) struct Peer {
    pub(super) report: Report,
    pub(super) relay: Relay,
    pub(super) on_slot_link: bool,
}

impl Mpr {
    pub(super) fn new(overlay: Overlay) -> Self {
        Self {
            overlay,
            peers: Table::default(),
            stale: true,
            synch: false,
            highest_since: None,
        }
    }

    /// §5.3, §5.3.2 and §5.6.
    fn mpr_adjacency(
        &self,
        view: &View<'_>,
        link: Link,
        peer: &Peer,
        state: NeighborState,
    ) -> Need {
        let Peer { report, relay, .. } = peer;
        let is_mpr = relay.flooding || relay.path;
        let is_selector = report.chose_me.flooding || report.chose_me.path;
        if decide(
            view,
            link,
            peer,
            is_mpr || is_selector || self.synch || report.synch,
        ) {
            Need::Required
        } else if !view.config.adjacency_persistency {
            Need::Never
        } else if state >= NeighborState::Exchange {
            Need::Optional
        } else if report.lists_me_adjacent && is_adjacent_on_any_radio(view, link.neighbor) {
            // A Hello cannot say on which interface, so it is conserved on all or on none.
            Need::Required
        } else {
            Need::Never
        }
    }
}

/// Whether a link needs an adjacency: the user's answer, or else the built-in one.
fn decide(view: &View<'_>, link: Link, peer: &Peer, built_in: bool) -> bool {
    let Some(rules) = view.rules else {
        return built_in;
    };
    let common = || {
        let is_mine = |id: &RouterId| {
            let mut radios = view.interfaces.iter().filter(|i| i.is_manet);
            radios.any(|radio| radio.neighbors.get(id).is_some_and(|n| n.is_symmetric()))
        };
        let its = peer.report.signals().map(|signals| signals.symmetric);
        let mut common: Vec<_> = its.unwrap_or_default().iter().filter(is_mine).collect();
        common.sort_unstable();
        common.dedup();
        common
    };
    rules.is_adjacent(&AdjacencyQuestion {
        me: view.id,
        interface: link.interface,
        neighbor: link.neighbor,
        chosen: peer.relay,
        chose_me: peer.report.chose_me,
        built_in,
        common: &common,
    })
}

fn is_adjacent_on_any_radio(view: &View<'_>, router: RouterId) -> bool {
    let radios = view.interfaces.iter().filter(|i| i.is_manet);
    let mut links = radios.filter_map(|radio| radio.neighbors.get(&router));
    links.any(|neighbor| neighbor.state >= NeighborState::Exchange)
}

/// Both ends reach the same verdict on a link, but not at the same time. The end that will be
/// master acts on its own, and the other follows its Hellos, so no exchange is begun in vain.
fn slot_adjacency(view: &View<'_>, link: Link, peer: &Peer) -> Need {
    let wanted = if view.id > link.neighbor {
        decide(view, link, peer, peer.on_slot_link)
    } else {
        peer.report.lists_me_adjacent
    };
    if wanted { Need::Required } else { Need::Never }
}

impl Policy for Mpr {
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
        let tlvs = hello.tlvs?;
        let report = &mut self.peers.entry(link).or_default().report;
        self.stale |= report.update(me, hello.neighbors, tlvs, self.overlay)?;
        Ok(report.heard())
    }

    fn forget(&mut self, link: Link) {
        self.peers.swap_remove(&link);
    }

    fn neighborhood_changed(&mut self) {
        self.stale = true;
    }

    fn select(&mut self, view: &View<'_>) -> bool {
        let stale = std::mem::take(&mut self.stale);
        if stale {
            self.select_neighbors(view);
        }
        let synch = self.overlay == Overlay::Mprs && self.elects_itself(view);
        std::mem::replace(&mut self.synch, synch) != synch || stale
    }

    fn hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent {
        self.write_hello(view, interface)
    }

    fn role(&self, view: &View<'_>, link: Link, state: NeighborState) -> Role {
        let unknown = Peer::default();
        let peer = self.peers.get(&link).unwrap_or(&unknown);
        // SLOT leaves most Path MPRs without an adjacency, and routes need their links all the same.
        let (adjacency, can_advertise) = match self.overlay {
            Overlay::Mprs => (
                self.mpr_adjacency(view, link, peer, state),
                state == NeighborState::Full,
            ),
            Overlay::Slot => (slot_adjacency(view, link, peer), true),
        };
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

    /// §5.4.2: nothing is expected of a neighbour that has "previously acknowledged".
    fn keeps_early_acks(&self) -> bool {
        true
    }

    fn relay(&self, link: Link) -> Relay {
        let peer = self.peers.get(&link);
        peer.map_or(Relay::default(), |peer| peer.relay)
    }

    fn is_synch_router(&self) -> bool {
        self.synch
    }
}
