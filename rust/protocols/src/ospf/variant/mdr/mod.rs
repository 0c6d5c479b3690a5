//! The rules of OSPF-MDR (RFC 5614).
//!
//! | file | what it does |
//! | --- | --- |
//! | `hello` | §4.1: full and differential Hellos |
//! | `peer` | §3.3, §4.2, §7.5: what a neighbour has said |
//! | `selection` | §5, §6: the MDR Level and the parents |
//! | `role` | §7.2, §7.3, §9.1, §9.2, §9.4, §10: adjacencies, advertised links and next hops |
//! | `flooding` | §8.1, §8.2 |
//! | `advertised` | §9.3, appendix C |

mod advertised;
mod flooding;
mod hello;
mod peer;
mod role;
mod selection;

use std::time::Duration;

use rustmanet_graph::mdr::Level;

use self::hello::Hellos;
use self::peer::Peers;
use self::selection::Selections;
use super::policy::{Arrival, Flood, Forward, Heard, HelloContent, Policy, Receipt, Reply};
use super::view::View;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Links;
use crate::ospf::port::Link;
use crate::ospf::role::Role;
use crate::ospf::wire::hello::Hello;
use crate::ospf::wire::lls::{self, Tlvs};
use crate::ospf::wire::mdr_tlvs::{self, Lists};
use crate::ospf::{Config, Dialect, NeighborState, RouterId};
use crate::{Counter, InterfaceId, Table, WireError};

#[derive(Debug, Default)]
pub(super) struct Mdr {
    dialect: Dialect,
    peers: Peers,
    selections: Selections,
    hellos: Table<InterfaceId, Hellos>,
    /// Whether anything that the selections rest on has changed: MDRNeighborChange, and more.
    stale: bool,
    /// Since the last input, a neighbour has ceased to be bidirectional.
    lost_neighbor: bool,
    /// Since the last input, a neighbour has begun to call this router bidirectional.
    gained_neighbor: bool,
}

impl Mdr {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            ..Self::default()
        }
    }

    /// Runs the MDR selection on each interface, and then chooses the links to advertise.
    fn update_selections(&mut self, view: &View<'_>) {
        // The LSAs of wired neighbours count too, and those change unannounced.
        if !std::mem::take(&mut self.stale) && !view.is_hybrid() {
            return;
        }
        let radios = view.interfaces.radios();
        let matrices: Vec<_> = radios
            .map(|i| (i, selection::neighborhood(i, &self.peers)))
            .collect();
        for (interface, matrix) in &matrices {
            self.stale |= self
                .selections
                .select(view, interface, matrix, &mut self.peers);
        }
        self.stale |= advertised::select(view, &self.selections, &mut self.peers, &matrices);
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

    fn links_beyond(&self, link: Link, config: &Config) -> Option<&Links> {
        let peer = self.peers.get(&link).filter(|_| hello::has_metrics(config));
        peer.map(|peer| &peer.beyond)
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
        mdr_tlvs::write_parents(&mut tlvs, self.selections.parents(interface));
        tlvs
    }

    fn forget(&mut self, link: Link) {
        self.peers.swap_remove(&link);
    }

    fn forget_interface(&mut self, interface: InterfaceId) {
        self.selections.forget(interface);
        self.hellos.swap_remove(&interface);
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
        role::update_routable(view, &mut self.peers);
        role::watch_exchanges(view, &self.selections, &mut self.peers);
        true
    }

    /// §5 and §9.4.
    fn react(&mut self, view: &View<'_>) -> bool {
        let lost = std::mem::take(&mut self.lost_neighbor);
        if lost {
            self.update_selections(view);
        }
        let gained = std::mem::take(&mut self.gained_neighbor)
            && role::update_routable(view, &mut self.peers);
        lost || gained
    }

    fn prepare_hello(&mut self, view: &View<'_>, interface: &Interface) {
        let hellos = self.hellos.entry(interface.port.id).or_default();
        hellos.prepare(view, interface, &self.peers);
    }

    fn hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent {
        let id = interface.port.id;
        self.hellos[&id].write(self.selections.parents(id), view.config)
    }

    fn role(&self, view: &View<'_>, link: Link, state: NeighborState) -> Role {
        let role = |peer| role::role_of(view, &self.selections, link, peer, state);
        self.peers.get(&link).map_or(Role::NONE, role)
    }

    /// §8.
    fn lowest_state_for_updates(&self) -> NeighborState {
        NeighborState::TwoWay
    }

    fn floods(&self, flood: &Flood<'_>) -> Forward {
        let level = self.selections.level(flood.interface.port.id);
        flooding::forward(flood, level, &self.peers)
    }

    fn reaches(&self, sender: Link, router: RouterId) -> bool {
        self.peers.get(&sender).is_some_and(|p| p.lists(router))
    }

    fn reply(&self, receipt: Receipt, arrival: Arrival) -> Reply {
        let acks_at_once = || self.selections.acks_at_once(arrival.interface);
        flooding::answer(receipt, arrival, acks_at_once)
    }

    /// §8.2 rule 1.
    fn acks_what_it_does_not_flood(&self) -> bool {
        true
    }

    /// §8.2.
    fn ack_hold(&self, config: &Config) -> Duration {
        config.longest_ack_hold()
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
        vec![
            ("mdrs", self.selections.count(Level::Mdr)),
            ("backup_mdrs", self.selections.count(Level::Backup)),
        ]
    }
}
