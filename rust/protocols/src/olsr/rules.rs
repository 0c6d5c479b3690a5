//! The decisions of OLSR that a user may take over.

use std::fmt::{self, Debug};
use std::net::Ipv4Addr;

use rustmanet_graph::Neighborhood;

/// A variant of OLSR. Each method is one decision, and by default takes it as OLSR does.
///
/// An answer must depend on nothing but the method's arguments and values fixed at the start.
/// A node asks whenever a Hello or an observer needs to know, and watching must not change a run.
///
/// ```
/// use std::net::Ipv4Addr;
///
/// use rustmanet_protocols::olsr::{Config, MprChoice, Olsr, Rules};
/// use rustmanet_protocols::{Protocol, Time};
///
/// /// Keeps the present MPRs for as long as they are needed.
/// struct Sticky;
///
/// impl Rules for Sticky {
///     fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
///         choice.ranked_cover(|neighbor| u32::from(neighbor.is_mpr))
///     }
/// }
///
/// let mut node = Olsr::new(Config::default(), 1, Time::ZERO)?;
/// node.set_rules(Sticky);
/// # Ok::<(), rustmanet_protocols::ConfigError>(())
/// ```
pub trait Rules: Send {
    /// The main addresses of the MPRs for one interface, in any order (RFC 3626 §8.3).
    ///
    /// The node ignores an address that is not that of a willing neighbour in `choice`. It adds
    /// none, so an answer that leaves a 2-hop neighbour uncovered may cost routes.
    fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        choice.built_in()
    }
}

impl Debug for dyn Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Rules")
    }
}

/// A symmetric neighbour, as the choice of MPRs sees it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MprCandidate {
    /// Its main address.
    pub address: Ipv4Addr,
    /// Its willingness to relay, from 0 (it cannot be an MPR) to 7 (it asks to be one always).
    pub willingness: u8,
    /// Whether this node's last Hello named it as an MPR.
    pub is_mpr: bool,
    /// Whether it has chosen this node as an MPR.
    pub is_selector: bool,
    /// How many nodes its latest TC lists. By default those are the nodes that have chosen it.
    pub advertised: u32,
    /// Its neighbours that are two hops from this node and no nearer, in order.
    pub reaches: Vec<Ipv4Addr>,
}

/// What a node knows when it chooses the MPRs for one of its interfaces.
pub struct MprChoice<'a> {
    pub(super) address: Ipv4Addr,
    pub(super) neighbors: &'a [MprCandidate],
    pub(super) graph: &'a Neighborhood<Ipv4Addr>,
    pub(super) coverage: u32,
    pub(super) built_in: &'a dyn Fn() -> Vec<Ipv4Addr>,
}

impl MprChoice<'_> {
    /// The main address of the node that chooses.
    pub fn address(&self) -> Ipv4Addr {
        self.address
    }

    /// The symmetric neighbours on the interface, in the order of their addresses.
    pub fn neighbors(&self) -> &[MprCandidate] {
        self.neighbors
    }

    /// By how many MPRs each 2-hop neighbour should be covered: the setting `MprCoverage`.
    pub fn coverage(&self) -> u32 {
        self.coverage
    }

    /// The MPRs that OLSR would choose with its present settings.
    pub fn built_in(&self) -> Vec<Ipv4Addr> {
        (self.built_in)()
    }

    /// MPRs that cover all 2-hop neighbours, with a preference for a high `rank`.
    ///
    /// It starts from all willing neighbours, and drops in turn each that the coverage does not
    /// need: the least willing first, and among equally willing ones those of the lowest rank.
    pub fn ranked_cover(&self, rank: impl Fn(&MprCandidate) -> u32) -> Vec<Ipv4Addr> {
        let rank_of = |address| self.neighbor(address).map_or(0, &rank);
        self.graph.cooperative_mprs(self.coverage, rank_of)
    }

    /// Whether `mprs` reach every 2-hop neighbour that some willing neighbour reaches.
    pub fn is_covered_by(&self, mprs: &[Ipv4Addr]) -> bool {
        self.graph.is_covered_by(mprs)
    }

    /// The neighbour on the interface that has this main address.
    pub fn neighbor(&self, address: Ipv4Addr) -> Option<&MprCandidate> {
        let index = (self.neighbors).binary_search_by_key(&address, |it| it.address);
        Some(&self.neighbors[index.ok()?])
    }
}

impl Debug for MprChoice<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("MprChoice"))
            .field("address", &self.address)
            .field("neighbors", &self.neighbors)
            .field("coverage", &self.coverage)
            .finish_non_exhaustive()
    }
}
