//! What the core asks of a variant, and the words of the questions and answers.

use std::fmt::Debug;
use std::time::Duration;

use super::view::View;
use crate::ospf::database::Key;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Links;
use crate::ospf::port::Link;
use crate::ospf::role::Role;
use crate::ospf::wire::hello::{Hello, Parents, RouterIds};
use crate::ospf::wire::lls::{self, Tlvs};
use crate::ospf::{Config, NeighborState, Relay, RouterId};
use crate::{Counter, InterfaceId, WireError};

/// What a variant decides.
pub(crate) trait Policy: Debug {
    /// The most neighbours, over all MANET interfaces, that its Hellos can describe.
    fn max_neighbors(&self) -> usize;

    /// Fails on a Hello that must be discarded whole.
    fn check_hello(&self, _hello: &Hello<'_>) -> Result<(), WireError> {
        Ok(())
    }

    /// Takes in a Hello. After an error, the core treats it as one without an LLS block.
    fn read_hello(
        &mut self,
        me: RouterId,
        link: Link,
        hello: &Hello<'_>,
    ) -> Result<Heard, WireError>;

    /// The symmetric links that a neighbour's Hellos tell of, if routes may use them.
    fn links_beyond(&self, _link: Link, _config: &Config) -> Option<&Links> {
        None
    }

    /// Takes in the TLVs of a Database Description packet.
    fn read_description(
        &mut self,
        _me: RouterId,
        _link: Link,
        _tlvs: Tlvs<'_>,
    ) -> Result<(), WireError> {
        Ok(())
    }

    /// The TLVs of a Database Description packet that is sent in ExStart.
    fn opening_tlvs(&self, _interface: InterfaceId) -> lls::Writer {
        lls::Writer::default()
    }

    /// Whether an exchange leaves out what the neighbour has described (RFC 5243).
    fn optimizes_summary_list(&self, config: &Config) -> bool {
        config.summary_list_optimization
    }

    /// A neighbour has ceased to be symmetric.
    fn lose(&mut self, _link: Link) {}

    /// An interface has stopped.
    fn forget_interface(&mut self, _interface: InterfaceId) {}

    /// A neighbour has gone Down.
    fn forget(&mut self, _link: Link) {}

    /// A link has become or ceased to be symmetric, or a cost, interface or setting has changed.
    fn neighborhood_changed(&mut self) {}

    /// Makes its choices just before a Hello, and tells whether any [`Role`] may have changed.
    fn select(&mut self, _view: &View<'_>) -> bool {
        false
    }

    /// Like [`select`](Self::select), but after every input, for choices that cannot wait.
    fn react(&mut self, _view: &View<'_>) -> bool {
        false
    }

    /// A Hello is about to be sent on `interface`.
    fn prepare_hello(&mut self, _view: &View<'_>, _interface: &Interface) {}

    /// What the next Hello on `interface` holds.
    fn hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent;

    /// The role of a symmetric neighbour. It is asked for again after each of that neighbour's
    /// Hellos and changes of state, and after [`select`](Self::select).
    fn role(&self, view: &View<'_>, link: Link, state: NeighborState) -> Role;

    /// Updates from neighbours in a lower state are dropped.
    fn lowest_state_for_updates(&self) -> NeighborState;

    /// Whether a new instance is multicast. Adjacent neighbours get it anyway, by retransmission.
    fn floods(&self, flood: &Flood<'_>) -> Forward;

    /// Whether `router` hears what `sender` floods. Only a [`Forward::UnlessAllHear`] asks.
    fn reaches(&self, _sender: Link, _router: RouterId) -> bool {
        false
    }

    /// The answer to a received LSA.
    fn reply(&self, receipt: Receipt, arrival: Arrival) -> Reply;

    /// Whether a new instance from any interface gets a delayed acknowledgment unless it is flooded.
    fn acks_what_it_does_not_flood(&self) -> bool {
        false
    }

    /// The least time from the arrival of an instance to its delayed acknowledgment.
    fn ack_hold(&self, _config: &Config) -> Duration {
        Duration::ZERO
    }

    /// Whether an acknowledgment that arrives before its LSA counts.
    fn keeps_early_acks(&self) -> bool;

    /// For the user: what a neighbour is chosen as.
    fn relay(&self, _link: Link) -> Relay {
        Relay::default()
    }

    /// For the user: whether this is a Synch router.
    fn is_synch_router(&self) -> bool {
        false
    }

    /// For the user: the variant's own figures.
    fn counters(&self) -> Vec<Counter> {
        Vec::new()
    }
}

/// What a Hello says of the router that receives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heard {
    OneWay,
    TwoWay,
    /// Two-way, and the sender has no adjacency with it, not even a forming one.
    NotAdjacent,
    /// A differential Hello that has no news of it.
    AsBefore,
}

impl Heard {
    /// RFC 2328 §10.5.
    pub(crate) fn by_list(me: RouterId, listed: RouterIds<'_>) -> Self {
        listed.position(me).map_or(Self::OneWay, |_| Self::TwoWay)
    }
}

#[derive(Debug, Default)]
pub(crate) struct HelloContent {
    pub(crate) parents: Parents,
    pub(crate) neighbors: Vec<RouterId>,
    /// Whether the TLVs hold the neighbours, in that order, so that the packet need not.
    pub(crate) is_packed: bool,
    pub(crate) tlvs: lls::Writer,
}

/// A new instance that could be flooded.
#[derive(Debug)]
pub(crate) struct Flood<'a> {
    /// Where it would go out.
    pub(crate) interface: &'a Interface,
    /// Whom it came from, unless it came over a wire or from this router.
    pub(crate) manet_sender: Option<Link>,
    /// Whether it came in a multicast packet.
    pub(crate) multicast: bool,
    pub(crate) me: RouterId,
    pub(crate) key: Key,
    /// Whether it was put on the retransmission list of a neighbour on the interface.
    pub(crate) awaited: bool,
}

/// Whether a new instance is multicast on one interface.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Forward {
    No,
    Now,
    /// After BackupWaitInterval, if one of these neighbours may still lack it.
    UnlessAllHear(Vec<RouterId>),
}

impl Forward {
    pub(crate) fn now_if(floods: bool) -> Self {
        if floods { Self::Now } else { Self::No }
    }
}

/// How an update came.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) interface: InterfaceId,
    /// Whether the sender is adjacent on any interface of the type that it was heard on.
    pub(crate) adjacent: bool,
    pub(crate) multicast: bool,
}

/// What became of a received LSA: the rows of RFC 2328 table 19, and step 8 of §13.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Receipt {
    Newer { flooded_back: bool },
    Duplicate { implied_ack: bool },
    Older { copy_is_flushed: bool },
    NeedlessFlush,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reply {
    Nothing,
    DirectAck,
    /// At once, and to all.
    MulticastAck,
    DelayedAck,
    DelayedAckOnEveryManet,
    DatabaseCopy,
}
