//! What a user's rule for MPRs is told, in OLSR and in OLSRv2. The latter's word for a main
//! address is "originator address".

use std::fmt::{self, Debug};
use std::hash::Hash;
use std::net::Ipv4Addr;

use rustmanet_graph::Neighborhood;

/// A symmetric neighbour, as the choice of MPRs sees it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MprCandidate<A = Ipv4Addr> {
    /// Its main address.
    pub address: A,
    /// Its willingness to relay, from 0 (it cannot be an MPR) to 7, or to 15 in OLSRv2 (it asks to
    /// be one always).
    pub willingness: u8,
    /// Whether this node's last Hello named it as an MPR.
    pub is_mpr: bool,
    /// Whether it has chosen this node as an MPR.
    pub is_selector: bool,
    /// How many nodes its latest TC lists. By default those are the nodes that have chosen it.
    pub advertised: u32,
    /// Its neighbours that are two hops from this node and no nearer, in order.
    pub reaches: Vec<A>,
}

/// What a node knows when it chooses the MPRs for one of its interfaces.
pub struct MprChoice<'a, A = Ipv4Addr> {
    pub(crate) address: A,
    pub(crate) neighbors: &'a [MprCandidate<A>],
    pub(crate) graph: &'a Neighborhood<A>,
    pub(crate) coverage: u32,
    pub(crate) built_in: &'a dyn Fn() -> Vec<A>,
}

impl<A: Copy + Ord + Hash> MprChoice<'_, A> {
    /// The main address of the node that chooses.
    pub fn address(&self) -> A {
        self.address
    }

    /// The symmetric neighbours on the interface, in the order of their addresses.
    pub fn neighbors(&self) -> &[MprCandidate<A>] {
        self.neighbors
    }

    /// By how many MPRs each 2-hop neighbour should be covered: OLSR's `MprCoverage`, or else 1.
    pub fn coverage(&self) -> u32 {
        self.coverage
    }

    /// The MPRs that the protocol would choose with its present settings.
    pub fn built_in(&self) -> Vec<A> {
        (self.built_in)()
    }

    /// MPRs that cover all 2-hop neighbours, with a preference for a high `rank`.
    ///
    /// It starts from all willing neighbours, and drops in turn each that the coverage does not
    /// need: the least willing first, and among equally willing ones those of the lowest rank.
    pub fn ranked_cover(&self, rank: impl Fn(&MprCandidate<A>) -> u32) -> Vec<A> {
        let rank_of = |address| self.neighbor(address).map_or(0, &rank);
        self.graph.cooperative_mprs(self.coverage, rank_of)
    }

    /// Whether `mprs` reach every 2-hop neighbour that some willing neighbour reaches.
    pub fn is_covered_by(&self, mprs: &[A]) -> bool {
        self.graph.is_covered_by(mprs)
    }

    /// The neighbour on the interface that has this main address.
    pub fn neighbor(&self, address: A) -> Option<&MprCandidate<A>> {
        let index = (self.neighbors).binary_search_by_key(&address, |it| it.address);
        Some(&self.neighbors[index.ok()?])
    }
}

impl<A: Debug> Debug for MprChoice<'_, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("MprChoice"))
            .field("address", &self.address)
            .field("neighbors", &self.neighbors)
            .field("coverage", &self.coverage)
            .finish_non_exhaustive()
    }
}
