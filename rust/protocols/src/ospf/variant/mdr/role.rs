//! Adjacencies, advertised links and next hops (RFC 5614 §7.2, §7.3, §9.1, §9.2, §9.4, §10).

use std::cell::LazyCell;

use rustmanet_graph::mdr::Level;

use super::peer::{Peer, Peers, symmetric_links};
use super::selection::Selections;
use crate::ospf::NeighborState::{self, ExStart, Full};
use crate::ospf::port::Link;
use crate::ospf::role::{Need, Role, Routable};
use crate::ospf::spf::{Extras, Vertex};
use crate::ospf::variant::view::View;

/// §7.2.
fn must_be_adjacent(view: &View<'_>, selections: &Selections, link: Link, peer: &Peer) -> bool {
    let i_relay = selections.level(link.interface) > Level::Other;
    let it_relays = peer.level > Level::Other;
    view.config.adj_connectivity == 0
        || (i_relay && it_relays && (peer.choice.dependent || peer.dependent_selector))
        || (it_relays && selections.parents(link.interface).contains(link.neighbor))
        || (i_relay && peer.child)
        || peer.all_adjacent
}

/// §9.2.
pub(super) fn is_backbone(
    view: &View<'_>,
    selections: &Selections,
    link: Link,
    peer: &Peer,
) -> bool {
    match view.config.adj_connectivity {
        0 => !peer.all_adjacent,
        _ => must_be_adjacent(view, selections, link, peer),
    }
}

/// Notes the exchanges that go on although §7.2 no longer calls for them.
pub(super) fn watch_exchanges(view: &View<'_>, selections: &Selections, peers: &mut Peers) {
    for (link, neighbor) in symmetric_links(view.interfaces) {
        let is_needless = |peer| !must_be_adjacent(view, selections, link, peer);
        let is_idle = (ExStart..Full).contains(&neighbor.state())
            && peers.get(&link).is_some_and(is_needless);
        if let Some(peer) = peers.get_mut(&link) {
            let since = &mut peer.choice.idle_since;
            *since = is_idle.then(|| since.unwrap_or(view.now));
        }
    }
}

/// §7.3. Not in the RFC: a needless exchange is given up if it does not finish, because the
/// other end may have no reason ever to answer.
fn may_stay_adjacent(
    view: &View<'_>,
    selections: &Selections,
    link: Link,
    peer: &Peer,
    state: NeighborState,
) -> bool {
    let is_overdue = |since| since + 2 * view.config.exchange_wait() <= view.now;
    let is_stuck = state < Full && peer.choice.idle_since.is_some_and(is_overdue);
    selections.level(link.interface).max(peer.level) > Level::Other && !is_stuck
}

pub(super) fn role_of(
    view: &View<'_>,
    selections: &Selections,
    link: Link,
    peer: &Peer,
    state: NeighborState,
) -> Role {
    let adjacency = if must_be_adjacent(view, selections, link, peer) {
        Need::Required
    } else if may_stay_adjacent(view, selections, link, peer, state) {
        Need::Optional
    } else {
        Need::Never
    };
    let is_chosen =
        peer.choice.advertised || peer.advertises_me || is_backbone(view, selections, link, peer);
    let (is_full, reduces) = (state == Full, view.config.adj_connectivity > 0);
    let is_advertised = match reduces {
        true => is_full || (peer.choice.routable && is_chosen),
        false => is_full && is_chosen,
    };
    let routable = match reduces {
        true if peer.choice.routable => Routable::Yes,
        _ if !is_full => Routable::No,
        false if view.config.lsa_fullness != 4 => Routable::Yes,
        _ => Routable::IfItLinksBack,
    };
    Role {
        adjacency,
        // A link that is no longer needed stays until the next instance.
        advertised: if is_advertised {
            Need::Required
        } else {
            Need::Optional
        },
        routable,
    }
}

/// §9.1. It tells whether a neighbour has become routable. Routes are computed only if one could.
pub(super) fn update_routable(view: &View<'_>, peers: &mut Peers) -> bool {
    if view.config.adj_connectivity == 0 {
        return false;
    }
    // The links of Hellos do not count here: §9.1 wants a path that LSAs have confirmed.
    let tree = LazyCell::new(|| view.routing_table().tree_over(Extras::default()));
    let mut any = false;
    for (link, _) in symmetric_links(view.interfaces) {
        if let Some(peer) = peers.get_mut(&link)
            && !peer.choice.routable
            && peer.lists(view.id)
            && tree.contains_key(&Vertex::Router(link.neighbor))
        {
            peer.choice.routable = true;
            any = true;
        }
    }
    any
}
