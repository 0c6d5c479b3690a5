//! The rules of OSPF-MDR (RFC 5614).
//!
//! | file | what it does |
//! | --- | --- |
//! | `hello` | §4.1: full and differential Hellos |
//! | `peer` | §3.3, §4.2, §7.5: what a neighbour has said |
//! | `selection` | §5, §6, §9.1: the MDR Level, parents and routable neighbours |
//! | `role` | §7.2, §7.3, §9.2, §9.4, §10: adjacencies, advertised links and next hops |
//! | `flooding` | §8.1, §8.2 |
//! | `advertised` | §9.3, appendix C |

mod advertised;
mod flooding;
mod hello;
mod peer;
mod role;
mod selection;

use std::time::Duration;

use rustmanet_graph::mdr::{Level, Selection};

use self::hello::Hellos;
use self::peer::Peer;
use super::{
    Arrival, Flood, Forward, Heard, HelloContent, Link, Policy, Receipt, Reply, Role, View,
};
use crate::ospf::interface::Interface;
use crate::ospf::wire::hello::{Hello, Parents};
use crate::ospf::wire::lls::{self, Tlvs};
use crate::ospf::wire::mdr_tlvs::{self, Lists};
use crate::ospf::{Config, Dialect, NeighborState, RouterId};
use crate::{Counter, InterfaceId, Table, WireError};

#[derive(Debug, Default)]
pub(super) struct Mdr {
    dialect: Dialect,
    radios: Table<InterfaceId, Radio>,
    peers: Table<Link, Peer>,
    /// Whether anything that the selections rest on has changed: MDRNeighborChange, and more.
    stale: bool,
    /// Since the last input, a neighbour has ceased to be bidirectional.
    lost_neighbor: bool,
    /// Since the last input, a neighbour has begun to call this router bidirectional.
    gained_neighbor: bool,
}

/// The state of a MANET interface (§3.1).
#[derive(Debug, Default)]
struct Radio {
    selection: Selection<RouterId>,
    /// §8.2 rule 3a.
    acks_at_once: bool,
    hellos: Hellos,
}

impl Mdr {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            ..Self::default()
        }
    }

    fn level(&self, interface: InterfaceId) -> Level {
        let radio = self.radios.get(&interface);
        radio.map_or(Level::Other, |radio| radio.selection.level)
    }

    /// §A.3.
    fn parents(&self, interface: InterfaceId) -> Parents {
        let selection = self.radios.get(&interface).map(|radio| &radio.selection);
        selection.map_or(Parents::default(), |selection| Parents {
            first: selection.parent.unwrap_or_default(),
            backup: selection.backup_parent.unwrap_or_default(),
        })
    }
}

impl Policy for Mdr {
    /// The counts in the MDR-Hello TLV have 8 bits.
    fn max_neighbors(&self) -> usize {
        u8::MAX.into()
    }

    fn check_hello(&self, hello: &Hello<'_>) -> Result<(), WireError> {
        Lists::read(hello.neighbors, hello.tlvs?, self.dialect).map(drop)
    }

    fn read_hello(
        &mut self,
        me: RouterId,
        link: Link,
        hello: &Hello<'_>,
    ) -> Result<Heard, WireError> {
        let lists = Lists::read(hello.neighbors, hello.tlvs?, self.dialect)?;
        let peer = self.peers.entry(link).or_default();
        let (heard, listed_me) = (peer.heard(me, lists), peer.lists(me));
        self.stale |= peer.read_parents(me, link.neighbor, hello.parents);
        self.stale |= peer.read_hello(me, hello.priority, lists);
        self.gained_neighbor |= !listed_me && peer.lists(me);
        Ok(heard)
    }

    fn read_description(
        &mut self,
        me: RouterId,
        link: Link,
        tlvs: Tlvs<'_>,
    ) -> Result<(), WireError> {
        if let Some(parents) = mdr_tlvs::read_parents(tlvs)?
            && let Some(peer) = self.peers.get_mut(&link)
        {
            self.stale |= peer.read_parents(me, link.neighbor, parents);
            peer.dependent_selector |= peer.level > Level::Other;
        }
        Ok(())
    }

    /// §7.4.
    fn opening_tlvs(&self, interface: InterfaceId) -> lls::Writer {
        let mut tlvs = lls::Writer::default();
        mdr_tlvs::write_parents(&mut tlvs, self.parents(interface));
        tlvs
    }

    fn forget(&mut self, link: Link) {
        self.peers.swap_remove(&link);
    }

    fn forget_interface(&mut self, interface: InterfaceId) {
        self.radios.swap_remove(&interface);
    }

    fn lose(&mut self, link: Link) {
        if let Some(peer) = self.peers.get_mut(&link) {
            peer.choice = Default::default();
            self.lost_neighbor = true;
        }
    }

    fn neighborhood_changed(&mut self) {
        self.stale = true;
    }

    fn select(&mut self, view: &View<'_>) -> bool {
        self.update_selections(view);
        self.update_routable(view);
        self.watch_exchanges(view);
        true
    }

    /// §5 and §9.4.
    fn react(&mut self, view: &View<'_>) -> bool {
        let lost = std::mem::take(&mut self.lost_neighbor);
        if lost {
            self.update_selections(view);
        }
        let gained = std::mem::take(&mut self.gained_neighbor) && self.update_routable(view);
        lost || gained
    }

    fn prepare_hello(&mut self, view: &View<'_>, interface: &Interface) {
        self.advance_hellos(view, interface);
    }

    fn hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent {
        self.write_hello(view, interface)
    }

    fn role(&self, view: &View<'_>, link: Link, state: NeighborState) -> Role {
        let peer = self.peers.get(&link);
        peer.map_or(Role::NONE, |peer| self.role_of(view, link, peer, state))
    }

    /// §8.
    fn lowest_state_for_updates(&self) -> NeighborState {
        NeighborState::TwoWay
    }

    fn floods(&self, flood: &Flood<'_>) -> Forward {
        self.forward(flood)
    }

    fn reaches(&self, sender: Link, router: RouterId) -> bool {
        self.peers.get(&sender).is_some_and(|p| p.lists(router))
    }

    fn reply(&self, receipt: Receipt, arrival: Arrival) -> Reply {
        self.answer(receipt, arrival)
    }

    /// §8.2 rule 1.
    fn acks_what_it_does_not_flood(&self) -> bool {
        true
    }

    /// §8.2.
    fn ack_hold(&self, config: &Config) -> Duration {
        let margin = config.ack_interval + Duration::from_millis(500);
        config.rxmt_interval.saturating_sub(margin)
    }

    /// §8.4.
    fn keeps_early_acks(&self) -> bool {
        true
    }

    /// §7.5.
    fn optimizes_summary_list(&self, _config: &Config) -> bool {
        true
    }

    fn counters(&self) -> Vec<Counter> {
        let levels = || self.radios.values().map(|radio| radio.selection.level);
        let count = |level| levels().filter(|&own| own == level).count() as u64;
        vec![
            ("mdrs", count(Level::Mdr)),
            ("backup_mdrs", count(Level::Backup)),
        ]
    }
}
