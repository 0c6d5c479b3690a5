//! A neighbour and its state machine (RFC 2328 §10.1 to §10.3).

use std::net::IpAddr;
use std::rc::Rc;
use std::time::Duration;

use super::NeighborState::{self, Down, ExStart, Exchange, Full, Init, Loading, TwoWay};
use super::RouterId;
use super::adjacency::Adjacency;
use super::clock::Clock;
use super::database::Key;
use super::link_cost::Price;
use super::port::Port;
use super::role::{Need, Role};
use crate::Time;

/// The events of RFC 2328 §10.2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NeighborEvent {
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
    /// The two ends have compared the signatures of their databases.
    Compared,
    /// KillNbr, LLDown or InactivityTimer.
    Kill,
}

/// One of a neighbour's own symmetric links, with the costs from it and towards it. A cost that its
/// Hellos do not tell is infinite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Beyond {
    pub(crate) id: RouterId,
    pub(crate) cost_out: u16,
    pub(crate) cost_in: u16,
}

/// All of them. The variant and the core share one list, which a Hello with news replaces.
pub(crate) type Links = Rc<[Beyond]>;

#[derive(Debug)]
pub(crate) struct Neighbor {
    pub(crate) id: RouterId,
    pub(crate) address: IpAddr,
    /// Its own name for its interface.
    pub(crate) interface_id: u32,
    pub(crate) dead_at: Time,
    pub(crate) price: Price,
    /// The variant's latest word on it.
    pub(crate) role: Role,
    /// The links over which it forwards, if its Hellos tell them.
    pub(crate) beyond: Links,
    /// With `HelloRoutes`, whether another router's Hello has come since its own was due.
    pub(crate) is_overdue: bool,
    state: NeighborState,
    /// Present from ExStart on, unless signatures take its place.
    adjacency: Option<Box<Adjacency>>,
    full_since: Time,
}

impl Neighbor {
    pub(crate) fn new(id: RouterId, address: IpAddr, metric: u16) -> Self {
        Self {
            id,
            address,
            interface_id: 0,
            dead_at: Time::NEVER,
            price: Price::new(metric),
            role: Role::NONE,
            beyond: Links::default(),
            is_overdue: false,
            state: Down,
            adjacency: None,
            full_since: Time::ZERO,
        }
    }

    pub(crate) fn state(&self) -> NeighborState {
        self.state
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.state >= TwoWay
    }

    /// The cost of sending to it.
    pub(crate) fn cost(&self) -> u16 {
        self.price.cost()
    }

    /// For how long it has been Full, if it is.
    pub(crate) fn time_in_full(&self, now: Time) -> Option<Duration> {
        (self.state == Full).then(|| now - self.full_since)
    }

    pub(crate) fn adjacency(&self) -> Option<&Adjacency> {
        self.adjacency.as_deref()
    }

    pub(crate) fn adjacency_mut(&mut self) -> Option<&mut Adjacency> {
        self.adjacency.as_deref_mut()
    }

    /// The adjacency, once it takes part in flooding (§13.3 step 1a).
    pub(crate) fn flooding_adjacency(&mut self) -> Option<&mut Adjacency> {
        let takes_part = self.state >= Exchange;
        self.adjacency_mut().filter(|_| takes_part)
    }

    /// Whether an LSA is on its request list.
    pub(crate) fn is_asked_for(&self, key: &Key) -> bool {
        self.adjacency().is_some_and(|a| a.requests.contains(key))
    }

    /// Whether an LSA is on its retransmission list.
    pub(crate) fn owes_ack(&self, key: &Key) -> bool {
        (self.adjacency()).is_some_and(|a| a.retransmissions.contains(key))
    }

    /// Whether it is bidirectional, and has not acknowledged an LSA that is being flooded.
    pub(crate) fn may_lack(&self, key: &Key) -> bool {
        self.is_symmetric() && (self.state < Exchange || self.owes_ack(key))
    }

    /// Whether its role asks for an adjacency to begin or to end.
    pub(crate) fn role_is_unmet(&self) -> bool {
        match self.role.adjacency {
            Need::Required => self.state < ExStart,
            Need::Optional => false,
            Need::Never => self.state >= ExStart,
        }
    }

    /// The state that an event leads to, if any (§10.3). `wanted` is the decision of §10.4.
    pub(crate) fn next_state(
        &self,
        event: NeighborEvent,
        wanted: impl Fn() -> Need,
    ) -> Option<NeighborState> {
        use NeighborEvent::*;
        let adjacency = self.adjacency();
        Some(match (self.state, event) {
            (Down, HelloReceived) => Init,
            (Init, TwoWayReceived) => TwoWay,
            (TwoWay, AdjOk) if wanted() == Need::Required => ExStart,
            (state, AdjOk) if state >= ExStart && wanted() == Need::Never => TwoWay,
            (ExStart, NegotiationDone) => Exchange,
            (Exchange, ExchangeDone) if adjacency.is_some_and(|a| a.requests.is_empty()) => Full,
            (Exchange, ExchangeDone) => Loading,
            (Loading, LoadingDone) | (ExStart, Compared) => Full,
            (Exchange | Loading | Full, SeqNumberMismatch | BadLsReq) => ExStart,
            (Exchange | Loading | Full, AdjacencyDenied) => TwoWay,
            (state, OneWayReceived) if state >= TwoWay => Init,
            (_, Kill) => Down,
            _ => return None,
        })
    }

    /// Changes the state, and with it opens or drops the adjacency. One that goes by `signatures`
    /// has no lists or timers.
    pub(crate) fn enter(
        &mut self,
        state: NeighborState,
        port: &Port,
        signatures: bool,
        clock: &mut Clock,
    ) {
        self.state = state;
        match state {
            Down | Init | TwoWay => self.adjacency = None,
            ExStart if signatures => {}
            ExStart => self.adjacency = Some(Box::new(Adjacency::open(port, clock))),
            Exchange | Loading => {}
            Full => self.full_since = clock.now(),
        }
    }
}
