//! The adjacencies of OSPF-MPR: with MPRs, their selectors and Synch routers (RFC 5449 §5.3, §5.6).

use super::overlay::{Overlay, decide};
use super::peers::Peer;
use crate::Time;
use crate::ospf::NeighborState;
use crate::ospf::port::Link;
use crate::ospf::role::{Need, Role};
use crate::ospf::spf::{self, Extras, Vertex};
use crate::ospf::variant::view::View;

#[derive(Debug, Default)]
pub(crate) struct MprOverlay {
    synch: bool,
    /// Since when the router has had the highest ID that it can reach.
    highest_since: Option<Time>,
}

impl Overlay for MprOverlay {
    const ANY_PATH_MPR: bool = false;

    /// §5.6: decides whether to be a Synch router.
    ///
    /// A router that has just started is often the highest that it knows. If it said so at once, a
    /// network that starts together would become adjacent on every link, and conserve that. So it
    /// waits for RouterDeadInterval, as a would-be Designated Router does.
    fn before_hello(&mut self, view: &View<'_>) -> bool {
        let since = self.highest_since.unwrap_or(view.now);
        self.highest_since = has_highest_id(view).then_some(since);
        let has_waited = view.now - since >= view.config.router_dead_interval;
        let synch = self.highest_since.is_some() && has_waited;
        std::mem::replace(&mut self.synch, synch) != synch
    }

    /// §5.3, §5.3.2 and §5.6.
    fn adjacency(&self, view: &View<'_>, link: Link, peer: &Peer, state: NeighborState) -> Need {
        let Peer { report, relay } = peer;
        let is_mpr = relay.flooding || relay.path;
        let is_selector = report.chose_me.flooding || report.chose_me.path;
        let built_in = is_mpr || is_selector || self.synch || report.synch;
        let is_adjacent = || (view.interfaces).is_adjacent(link.neighbor, |port| port.is_manet);
        if decide(view, link, peer, built_in) {
            Need::Required
        } else if !view.config.adjacency_persistency {
            Need::Never
        } else if state >= NeighborState::Exchange {
            Need::Optional
        } else if report.lists_me_adjacent && is_adjacent() {
            // A Hello cannot say on which interface, so it is conserved on all or on none.
            Need::Required
        } else {
            Need::Never
        }
    }

    fn is_synch_router(&self) -> bool {
        self.synch
    }
}

/// Whether the router has neighbours, and a higher ID than any router that is surely there.
///
/// The RFC's heuristic looks at every Router-LSA. That of a dead or cut-off router stays for an
/// hour, and would leave the network without the Synch router that §5.6 demands. Nor is a route
/// enough: it may rest on a stale LSA that only a Synch router would repair. Advertised links are
/// adjacencies, though, so along a path of those every LSA is kept up to date.
fn has_highest_id(view: &View<'_>) -> bool {
    let neighbors = view.interfaces.neighbors();
    let highest = neighbors.filter(|n| n.is_symmetric()).map(|n| n.id).max();
    let is_higher = |vertex: &Vertex| matches!(vertex, Vertex::Router(id) if *id > view.id);
    let advertised = |role: Role| role.advertised == Need::Required;
    let tree = |family| {
        spf::tree(
            view.id,
            family,
            view.interfaces,
            view.database,
            advertised,
            Extras::default(),
        )
    };
    let finds_higher = |family| tree(family).keys().any(is_higher);
    highest.is_some_and(|id| id < view.id) && !view.attachments.family().is_some_and(finds_higher)
}
