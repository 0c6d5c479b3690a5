//! The seam between the OSPF core and its variants.
//!
//! The core keeps the neighbours, the database and every list and timer. Wherever the variants
//! differ, it asks the [`Policy`] of the interface concerned. Point-to-point interfaces always have
//! [`Classic`] rules; MANET interfaces share those of the configured variant.

mod classic;
mod mdr;
mod mpr;
mod selection;
mod signaling;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::time::Duration;

use self::classic::Classic;
use self::mdr::Mdr;
use self::mpr::{Mpr, Overlay};
use super::database::{Database, Key};
use super::interface::Interface;
use super::neighbor::Neighbor;
use super::routing_table::RoutingTable;
use super::wire::Family;
use super::wire::hello::{Hello, Parents, RouterIds};
use super::wire::lls::{self, Tlvs};
use super::{Config, InterfaceType, NeighborState, Ospf, Relay, RouterId, Rules, Variant};
use crate::{Counter, InterfaceId, IpNet, Time, WireError};

pub(super) fn rules_of(config: &Config) -> Box<dyn Policy> {
    match config.variant {
        Variant::Mpr => Box::new(Mpr::new(Overlay::Mprs)),
        Variant::Slot => Box::new(Mpr::new(Overlay::Slot)),
        Variant::Full => Box::new(Classic),
        Variant::Mdr => Box::new(Mdr::new(config.dialect)),
    }
}

/// What a variant decides. Those methods that take `&mut self` are called for MANETs only.
pub(super) trait Policy: Debug {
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

/// The lasting name of one neighbour on one interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub(super) interface: InterfaceId,
    pub(super) neighbor: RouterId,
}

impl Link {
    pub(super) fn new(interface: &Interface, neighbor: &Neighbor) -> Self {
        Self {
            interface: interface.id,
            neighbor: neighbor.id,
        }
    }
}

/// What a Hello says of the router that receives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Heard {
    OneWay,
    TwoWay,
    /// Two-way, and the sender has no adjacency with it, not even a forming one.
    NotAdjacent,
    /// A differential Hello that has no news of it.
    AsBefore,
}

impl Heard {
    /// RFC 2328 §10.5.
    pub(super) fn by_list(me: RouterId, listed: RouterIds<'_>) -> Self {
        listed.position(me).map_or(Self::OneWay, |_| Self::TwoWay)
    }
}

#[derive(Debug, Default)]
pub(super) struct HelloContent {
    pub(super) parents: Parents,
    pub(super) neighbors: Vec<RouterId>,
    pub(super) tlvs: lls::Writer,
}

/// Whether an adjacency or an advertised link should exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Never,
    /// It stays if it exists.
    Optional,
    Required,
}

/// Whether a neighbour may be a next hop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Routable {
    No,
    /// If its Router-LSA lists this router (RFC 2328 §16.1 step 2b).
    IfItLinksBack,
    Yes,
}

/// What a neighbour is to this router.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Role {
    pub(super) adjacency: Need,
    /// In the Router-LSA.
    pub(super) advertised: Need,
    pub(super) routable: Routable,
}

impl Role {
    pub(super) const NONE: Self = Self {
        adjacency: Need::Never,
        advertised: Need::Never,
        routable: Routable::No,
    };
}

/// A new instance that could be flooded.
#[derive(Debug)]
pub(super) struct Flood<'a> {
    /// Where it would go out.
    pub(super) interface: &'a Interface,
    /// Whom it came from, unless it came over a wire or from this router.
    pub(super) manet_sender: Option<Link>,
    /// Whether it came in a multicast packet.
    pub(super) multicast: bool,
    pub(super) me: RouterId,
    pub(super) key: Key,
    /// Whether it was put on the retransmission list of a neighbour on the interface.
    pub(super) awaited: bool,
}

/// Whether a new instance is multicast on one interface.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Forward {
    No,
    Now,
    /// After BackupWaitInterval, if one of these neighbours may still lack it.
    UnlessAllHear(Vec<RouterId>),
}

impl Forward {
    pub(super) fn now_if(floods: bool) -> Self {
        if floods { Self::Now } else { Self::No }
    }
}

/// How an update came.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arrival {
    pub(super) interface: InterfaceId,
    /// Whether the sender is adjacent on any interface of the type that it was heard on.
    pub(super) adjacent: bool,
    pub(super) multicast: bool,
}

/// What became of a received LSA: the rows of RFC 2328 table 19, and step 8 of §13.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Receipt {
    Newer { flooded_back: bool },
    Duplicate { implied_ack: bool },
    Older { copy_is_flushed: bool },
    NeedlessFlush,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reply {
    Nothing,
    DirectAck,
    /// At once, and to all.
    MulticastAck,
    DelayedAck,
    DelayedAckOnEveryManet,
    DatabaseCopy,
}

/// All that the rules and the route calculation may read.
#[derive(Debug)]
pub(super) struct View<'a> {
    pub(super) config: &'a Config,
    pub(super) rules: Option<&'a dyn Rules>,
    pub(super) now: Time,
    pub(super) id: RouterId,
    pub(super) family: Option<Family>,
    pub(super) interfaces: &'a [Interface],
    pub(super) host_interfaces: &'a BTreeMap<InterfaceId, crate::Interface>,
    pub(super) chosen_types: &'a BTreeMap<InterfaceId, InterfaceType>,
    pub(super) attached: &'a BTreeMap<IpNet, u16>,
    pub(super) database: &'a Database,
    routing_table: &'a OnceCell<RoutingTable>,
}

impl<'a> View<'a> {
    /// The routes, which are computed here if they are stale.
    pub(super) fn routing_table(&self) -> &'a RoutingTable {
        let cached = self.routing_table;
        cached.get_or_init(|| RoutingTable::compute(self))
    }
}

/// Borrows field by field, which leaves the rules free to be borrowed mutably.
macro_rules! view_of {
    ($router:ident) => {
        View {
            config: &$router.config,
            rules: $router.rules.as_deref(),
            now: $router.now,
            id: $router.id,
            family: $router.family,
            interfaces: &$router.interfaces,
            host_interfaces: &$router.host_interfaces,
            chosen_types: &$router.chosen_types,
            attached: &$router.attached,
            database: &$router.database,
            routing_table: &$router.routing_table,
        }
    };
}

impl Ospf {
    pub(super) fn rules(&self, interface: usize) -> &dyn Policy {
        match self.interfaces[interface].is_manet {
            true => &*self.manet,
            false => &Classic,
        }
    }

    pub(super) fn view(&self) -> View<'_> {
        view_of!(self)
    }

    pub(super) fn view_and_manet(&mut self) -> (View<'_>, &mut dyn Policy) {
        (view_of!(self), &mut *self.manet)
    }
}
