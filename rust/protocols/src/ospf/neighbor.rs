//! Neighbours and their state machine (RFC 2328 §10.1 to §10.4).

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::ops::{Index, IndexMut};

use super::NeighborState::{self, Down, ExStart, Exchange, Full, Init, Loading, TwoWay};
use super::database::Key;
use super::link_cost::Quality;
use super::request::RequestList;
use super::retransmission::RetransmissionList;
use super::timers::Timer;
use super::variant::{Link, Need, Role};
use super::wire::lsa::Header;
use super::wire::packet::{Description, Draft};
use super::{Event, Ospf, RouterId};
use crate::{InterfaceId, Table, Time};

#[derive(Debug)]
pub(super) struct Neighbor {
    pub(super) id: RouterId,
    pub(super) state: NeighborState,
    pub(super) address: IpAddr,
    /// Its own name for its interface.
    pub(super) interface_id: u32,
    /// The cost of sending to it.
    pub(super) cost: u16,
    /// The same by the setting `LinkCost`, before the user's rule.
    pub(super) built_in_cost: u16,
    pub(super) quality: Quality,
    pub(super) dead_at: Time,
    /// The variant's latest word on it.
    pub(super) role: Role,
    /// Present from ExStart on.
    pub(super) adjacency: Option<Box<Adjacency>>,
}

/// All that is dropped when an adjacency ends or starts again.
#[derive(Debug, Default)]
pub(super) struct Adjacency {
    /// Whether this router is the master.
    pub(super) master: bool,
    pub(super) sequence: u32,
    pub(super) last_received: Option<Description>,
    pub(super) last_sent: Option<(Description, Draft)>,
    pub(super) description_timer: Timer,
    /// The LSAs still to describe.
    pub(super) summary: BTreeSet<Key>,
    pub(super) requests: RequestList,
    pub(super) retransmissions: RetransmissionList,
    /// Instances that it acknowledged before this router had them (RFC 5449 §5.4.2).
    pub(super) early_acks: Table<Key, Header>,
    pub(super) full_since: Time,
}

impl Neighbor {
    pub(super) fn new(id: RouterId, address: IpAddr, cost: u16) -> Self {
        Self {
            id,
            state: Down,
            address,
            interface_id: 0,
            cost,
            built_in_cost: cost,
            quality: Quality::default(),
            dead_at: Time::NEVER,
            role: Role::NONE,
            adjacency: None,
        }
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.state >= TwoWay
    }

    /// The adjacency, once it takes part in flooding.
    pub(super) fn flooding_adjacency(&mut self) -> Option<&mut Adjacency> {
        let takes_part = self.state >= Exchange;
        self.adjacency.as_deref_mut().filter(|_| takes_part)
    }
}

/// Where a neighbour is in the tables. It holds until a neighbour or an interface is removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Handle {
    pub(super) interface: usize,
    pub(super) neighbor: usize,
}

impl Index<Handle> for Ospf {
    type Output = Neighbor;

    fn index(&self, at: Handle) -> &Neighbor {
        &self.interfaces[at.interface].neighbors[at.neighbor]
    }
}

impl IndexMut<Handle> for Ospf {
    fn index_mut(&mut self, at: Handle) -> &mut Neighbor {
        &mut self.interfaces[at.interface].neighbors[at.neighbor]
    }
}

/// The events of RFC 2328 §10.2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum NeighborEvent {
    HelloReceived,
    TwoWayReceived,
    OneWayReceived,
    AdjOk,
    NegotiationDone,
    ExchangeDone,
    LoadingDone,
    SeqNumberMismatch,
    BadLsReq,
    /// Its Hello no longer lists this router as adjacent (RFC 5449 §5.3.2).
    AdjacencyDenied,
    /// KillNbr, LLDown or InactivityTimer.
    Kill,
}

impl Ospf {
    pub(super) fn handles(
        &self,
        interface: usize,
    ) -> impl DoubleEndedIterator<Item = Handle> + use<> {
        let neighbors = 0..self.interfaces[interface].neighbors.len();
        neighbors.map(move |neighbor| Handle {
            interface,
            neighbor,
        })
    }

    pub(super) fn find_neighbor(&self, interface: usize, id: RouterId) -> Option<Handle> {
        let neighbor = self.interfaces[interface].neighbors.get_index_of(&id)?;
        Some(Handle {
            interface,
            neighbor,
        })
    }

    pub(super) fn link(&self, at: Handle) -> Link {
        Link::new(&self.interfaces[at.interface], &self[at])
    }

    /// The state machine of RFC 2328 §10.3.
    pub(super) fn neighbor_event(&mut self, at: Handle, event: NeighborEvent) {
        use NeighborEvent::*;
        let wanted = || self.role_of(at).adjacency;
        let adjacency = self[at].adjacency.as_deref();
        let next = match (self[at].state, event) {
            (Down, HelloReceived) => Init,
            (Init, TwoWayReceived) => TwoWay,
            (TwoWay, AdjOk) if wanted() == Need::Required => ExStart,
            (state, AdjOk) if state >= ExStart && wanted() == Need::Never => TwoWay,
            (ExStart, NegotiationDone) => Exchange,
            (Exchange, ExchangeDone) if adjacency.is_some_and(|a| a.requests.is_empty()) => Full,
            (Exchange, ExchangeDone) => Loading,
            (Loading, LoadingDone) => Full,
            (Exchange | Loading | Full, SeqNumberMismatch | BadLsReq) => ExStart,
            (Exchange | Loading | Full, AdjacencyDenied) => TwoWay,
            (state, OneWayReceived) if state >= TwoWay => Init,
            (_, Kill) => Down,
            _ => return,
        };
        tracing::debug!("{} goes to {next:?} on {event:?}", self[at].id);
        self.enter(at, next);
    }

    fn enter(&mut self, at: Handle, to: NeighborState) {
        let from = std::mem::replace(&mut self[at].state, to);
        self.record_change(at, from, to);
        match to {
            Down | Init | TwoWay => self[at].adjacency = None,
            ExStart => self.start_negotiation(at),
            Exchange => self.start_exchange(at),
            Loading | Full => {}
        }
        if (from >= TwoWay) != (to >= TwoWay) {
            self.manet.neighborhood_changed();
            if to < TwoWay {
                self.manet.lose(self.link(at));
            }
        }
        self.update_role(at);
    }

    fn record_change(&mut self, at: Handle, from: NeighborState, to: NeighborState) {
        let Link {
            interface,
            neighbor,
        } = self.link(at);
        self.report(Event::NeighborChanged {
            interface,
            neighbor,
            from,
            to,
        });
        let now = self.now;
        let Some(adjacency) = &mut self[at].adjacency else {
            return;
        };
        if to == Full {
            adjacency.full_since = now;
            self.counters.adjacencies_formed += 1;
        } else if from == Full {
            let lifetime = now - adjacency.full_since;
            self.counters.adjacencies_lost += 1;
            self.counters.adjacency_lifetimes += lifetime;
            self.report(Event::AdjacencyLost {
                interface,
                neighbor,
                lifetime,
            });
        }
    }

    fn role_of(&self, at: Handle) -> Role {
        if !self[at].is_symmetric() {
            return Role::NONE;
        }
        let rules = self.rules(at.interface);
        rules.role(&self.view(), self.link(at), self[at].state)
    }

    fn update_role(&mut self, at: Handle) {
        let new = self.role_of(at);
        let old = std::mem::replace(&mut self[at].role, new);
        if new.advertised != old.advertised {
            self.links_changed();
        }
        if new.routable != old.routable {
            self.routing_table.take();
        }
    }

    /// Follows what the variant now wants of a neighbour.
    pub(super) fn review(&mut self, at: Handle) {
        if self.role_of(at) != self[at].role || self.role_is_unmet(at) {
            self.neighbor_event(at, NeighborEvent::AdjOk);
            self.update_role(at);
        }
    }

    fn role_is_unmet(&self, at: Handle) -> bool {
        let neighbor = &self[at];
        match neighbor.role.adjacency {
            Need::Required => neighbor.state < ExStart,
            Need::Optional => false,
            Need::Never => neighbor.state >= ExStart,
        }
    }

    /// Removes a neighbour. The last one of its interface takes its place.
    pub(super) fn kill_neighbor(&mut self, at: Handle) {
        self.neighbor_event(at, NeighborEvent::Kill);
        let link = self.link(at);
        self.manet.forget(link);
        let neighbors = &mut self.interfaces[at.interface].neighbors;
        neighbors.swap_remove_index(at.neighbor);
    }

    /// The event LLDown.
    pub(super) fn link_failed(&mut self, interface: InterfaceId, address: IpAddr) {
        if self.config.link_layer_feedback
            && let Some(index) = self.interface_index(interface)
            && let Some(at) = self.handles(index).find(|&at| self[at].address == address)
        {
            self.counters.link_failures += 1;
            self.kill_neighbor(at);
        }
    }

    pub(super) fn run_neighbor_timers(&mut self) {
        for index in 0..self.interfaces.len() {
            for at in self.handles(index).rev() {
                let dead_at = self[at].dead_at;
                if dead_at <= self.now {
                    self.kill_neighbor(at);
                } else {
                    self.timers.neighbors.start_by(dead_at);
                    self.run_adjacency_timers(at);
                }
            }
        }
    }

    fn run_adjacency_timers(&mut self, at: Handle) {
        let now = self.now;
        let Some(adjacency) = &mut self[at].adjacency else {
            return;
        };
        let describe = adjacency.description_timer.fires(now);
        let request = adjacency.requests.timer.fires(now);
        let retransmit = adjacency.retransmissions.timer.fires(now);
        let others = adjacency.requests.timer.time();
        let others = others.min(adjacency.retransmissions.timer.time());
        let next = others.min(adjacency.description_timer.time());
        self.timers.neighbors.start_by(next);
        if describe {
            self.send_last_description(at);
        }
        if request {
            self.send_request(at);
        }
        if retransmit {
            self.retransmit(at);
        }
    }
}
