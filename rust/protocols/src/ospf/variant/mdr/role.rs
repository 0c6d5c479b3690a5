//! Adjacencies, advertised links and next hops (RFC 5614 §7.2, §7.3, §9.2, §9.4, §10).

use rustmanet_graph::mdr::Level;

use super::Mdr;
use super::peer::Peer;
use super::selection::symmetric_links;
use crate::ospf::NeighborState::{self, ExStart, Full};
use crate::ospf::variant::{Link, Need, Role, Routable, View};

impl Mdr {
    /// §7.2.
    fn must_be_adjacent(&self, view: &View<'_>, link: Link, peer: &Peer) -> bool {
        let i_relay = self.level(link.interface) > Level::Other;
        let it_relays = peer.level > Level::Other;
        view.config.adj_connectivity == 0
            || (i_relay && it_relays && (peer.choice.dependent || peer.dependent_selector))
            || (it_relays && self.parents(link.interface).contains(link.neighbor))
            || (i_relay && peer.child)
            || peer.all_adjacent
    }

    /// §9.2.
    pub(super) fn is_backbone(&self, view: &View<'_>, link: Link, peer: &Peer) -> bool {
        match view.config.adj_connectivity {
            0 => !peer.all_adjacent,
            _ => self.must_be_adjacent(view, link, peer),
        }
    }

    /// Notes the exchanges that go on although §7.2 no longer calls for them.
    pub(super) fn watch_exchanges(&mut self, view: &View<'_>) {
        for (link, neighbor) in symmetric_links(view) {
            let is_needless = |peer| !self.must_be_adjacent(view, link, peer);
            let is_idle = (ExStart..Full).contains(&neighbor.state)
                && self.peers.get(&link).is_some_and(is_needless);
            if let Some(peer) = self.peers.get_mut(&link) {
                let since = &mut peer.choice.idle_since;
                *since = is_idle.then(|| since.unwrap_or(view.now));
            }
        }
    }

    /// §7.3. Not in the RFC: a needless exchange is given up if it does not finish, because the
    /// other end may have no reason ever to answer.
    fn may_stay_adjacent(
        &self,
        view: &View<'_>,
        link: Link,
        peer: &Peer,
        state: NeighborState,
    ) -> bool {
        let is_overdue = |since| since + 2 * view.config.rxmt_interval <= view.now;
        let is_stuck = state < Full && peer.choice.idle_since.is_some_and(is_overdue);
        self.level(link.interface).max(peer.level) > Level::Other && !is_stuck
    }

    pub(super) fn role_of(
        &self,
        view: &View<'_>,
        link: Link,
        peer: &Peer,
        state: NeighborState,
    ) -> Role {
        let adjacency = if self.must_be_adjacent(view, link, peer) {
            Need::Required
        } else if self.may_stay_adjacent(view, link, peer, state) {
            Need::Optional
        } else {
            Need::Never
        };
        let is_chosen =
            peer.choice.advertised || peer.advertises_me || self.is_backbone(view, link, peer);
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
}
