//! The decisions that a user can take over from outside the crate.

use std::fmt;

use super::RouterId;
use crate::InterfaceId;

/// Another choice of Flooding MPRs, link costs or adjacencies on MANET interfaces.
///
/// Implement the methods that you want to change, and install the result with
/// [`Ospf::set_rules`](super::Ospf::set_rules). The others keep the built-in behaviour.
///
/// | method | `Mpr` | `Slot` | `Full` | `Mdr` |
/// | --- | --- | --- | --- | --- |
/// | [`flooding_mprs`](Self::flooding_mprs) | asked | asked | not asked | not asked |
/// | [`link_cost`](Self::link_cost) | asked | asked | asked | asked |
/// | [`is_adjacent`](Self::is_adjacent) | asked | asked | not asked | not asked |
///
/// No method is asked about a point-to-point link. An answer should follow from the question and
/// from the rule's own settings alone, or a run cannot be repeated.
///
/// ```
/// use rustmanet_protocols::ospf::{Config, CostQuestion, Ospf, Rules};
/// use rustmanet_protocols::{Protocol, Time};
///
/// /// A link that loses half of its Hellos costs as much as three good ones.
/// struct ShunLossyLinks;
///
/// impl Rules for ShunLossyLinks {
///     fn link_cost(&self, link: &CostQuestion) -> u32 {
///         if link.delivery_in > 0.5 { 1 } else { 3 }
///     }
/// }
///
/// let mut router = Ospf::new(Config::default(), 1, Time::ZERO).unwrap();
/// router.set_rules(ShunLossyLinks);
/// ```
pub trait Rules {
    /// The neighbours on one interface that are to relay this router's floods (RFC 5449 §5.2.1).
    ///
    /// It is asked just before a Hello, if the neighbourhood has changed since the last time. The
    /// order of the answer does not matter, and a router that is no candidate is passed over.
    ///
    /// The chosen ones should reach every router that is two hops away. Otherwise a flood misses
    /// some routers, which learn of it only by retransmission, an RxmtInterval later for each hop.
    /// Under `Mpr` a Flooding MPR also becomes adjacent.
    fn flooding_mprs(&self, question: &MprQuestion) -> Vec<RouterId> {
        question.built_in.clone()
    }

    /// The cost of sending to a neighbour, which is then brought into the range 1 to 65,534.
    ///
    /// It is asked at each of the neighbour's Hellos, and when the host gives a cost or a metric.
    /// The two ends of a link need not agree. Each change on an advertised link floods a new
    /// Router-LSA, so a rule should stay with the [`current`](CostQuestion::current) cost through
    /// small changes.
    fn link_cost(&self, question: &CostQuestion) -> u32 {
        question.built_in
    }

    /// Whether to be adjacent with a symmetric neighbour, and so keep the two databases the same.
    ///
    /// It is asked at each of the neighbour's Hellos and changes of state, and after each choice of
    /// MPRs. The adjacencies must connect all routers that the links connect, or databases can
    /// differ for up to half an hour.
    ///
    /// Under `Slot`, only the end with the higher Router ID is asked, and the other follows it.
    /// Routes do not depend on which links are adjacent, so try a new overlay on this variant.
    ///
    /// Under `Mpr`, both ends are asked and must give the same answer, or one waits in ExStart for
    /// ever. Only adjacent links are advertised, so routes are lost unless the answer is yes
    /// wherever one end is the other's Path MPR. A no does not end an adjacency that exists unless
    /// `AdjacencyPersistency` is off.
    fn is_adjacent(&self, question: &AdjacencyQuestion<'_>) -> bool {
        question.built_in
    }
}

impl fmt::Debug for dyn Rules + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Rules")
    }
}

/// What [`Rules::flooding_mprs`] chooses from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MprQuestion {
    /// The router that chooses.
    pub me: RouterId,
    /// The interface.
    pub interface: InterfaceId,
    /// The symmetric neighbours on the interface, in the order of their IDs.
    pub candidates: Vec<MprCandidate>,
    /// The choice that the router would make itself, in the order of the IDs.
    pub built_in: Vec<RouterId>,
}

/// A neighbour that could be a Flooding MPR.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MprCandidate {
    /// The neighbour.
    pub id: RouterId,
    /// Its willingness, from 1 to 6.
    pub willingness: u8,
    /// The cost of sending to it.
    pub cost: u16,
    /// Whether it is a Flooding MPR of this router now.
    pub is_mpr: bool,
    /// The routers two hops away that it reaches, in the order of their IDs. This router and the
    /// other candidates are left out.
    pub reaches: Vec<RouterId>,
}

/// The link that [`Rules::link_cost`] prices.
///
/// Shares are of the last 16 Hellos. Those from before the link was heard count as lost, so a
/// perfect new link rises from 1/16 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CostQuestion {
    /// The router that sends on the link.
    pub me: RouterId,
    /// Its interface.
    pub interface: InterfaceId,
    /// The router at the other end.
    pub neighbor: RouterId,
    /// The share of the neighbour's Hellos that arrive here.
    pub delivery_in: f64,
    /// The share of this router's Hellos that arrive there. Neighbours tell it only when
    /// `LinkCost` is `Etx`.
    pub delivery_out: Option<f64>,
    /// The cost that the link has now. A new link has the interface's metric.
    pub current: u32,
    /// The cost by the setting `LinkCost`.
    pub built_in: u32,
}

impl CostQuestion {
    /// The expected number of transmissions, from 1 up. Without a
    /// [`delivery_out`](Self::delivery_out), both directions are taken to be alike.
    pub fn etx(&self) -> f64 {
        1.0 / (self.delivery_in * self.delivery_out.unwrap_or(self.delivery_in))
    }
}

/// What one router has chosen another as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relay {
    /// As a Flooding MPR.
    pub flooding: bool,
    /// As a Path MPR.
    pub path: bool,
}

/// The link that [`Rules::is_adjacent`] decides on.
#[derive(Clone, Copy)]
pub struct AdjacencyQuestion<'a> {
    /// The router that is asked.
    pub me: RouterId,
    /// Its interface.
    pub interface: InterfaceId,
    /// The router at the other end.
    pub neighbor: RouterId,
    /// What this router has chosen the neighbour as.
    pub chosen: Relay,
    /// What the neighbour has chosen this router as.
    pub chose_me: Relay,
    /// Under `Mpr`, whether either end is the other's MPR or a Synch router (RFC 5449 §5.3).
    /// Under `Slot`, whether the link is in the SLOT overlay, after `SlotHoldTime`.
    pub built_in: bool,
    pub(super) common: &'a dyn Fn() -> Vec<RouterId>,
}

impl AdjacencyQuestion<'_> {
    /// The routers that are symmetric MANET neighbours of both ends, in the order of their IDs.
    pub fn common_neighbors(&self) -> Vec<RouterId> {
        (self.common)()
    }
}

impl fmt::Debug for AdjacencyQuestion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AdjacencyQuestion")
            .field("me", &self.me)
            .field("interface", &self.interface)
            .field("neighbor", &self.neighbor)
            .field("chosen", &self.chosen)
            .field("chose_me", &self.chose_me)
            .field("built_in", &self.built_in)
            .field("common_neighbors", &self.common_neighbors())
            .finish()
    }
}
