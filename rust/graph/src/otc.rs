//! The rules of Overlay Topology Control (Calomme and Leduc, §3.1 and §3.5).
//!
//! The protocol applies [`rank`] and [`selects`] to the lists that nodes exchange. An [`Overlay`]
//! applies them to a whole network.

use crate::{Graph, Link};

/// How many of its nearest candidates a node never prunes (§3.1, step 4).
const NEVER_PRUNED: usize = 3;

/// An entry of a candidate list. Lists are sorted by distance, then by ID (§3.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate<Id> {
    /// Hops from the list's owner.
    pub distance: u32,
    /// The member.
    pub id: Id,
}

/// One end of a candidate link: a member, and its sorted list.
pub type End<'a, Id> = (Id, &'a [Candidate<Id>]);

/// The entries that come before `candidate`, whatever distance `list` itself has for it.
fn ahead<Id: Copy + Ord>(
    list: &[Candidate<Id>],
    candidate: Candidate<Id>,
) -> impl Iterator<Item = &Candidate<Id>> {
    let before = &list[..list.partition_point(|&entry| entry < candidate)];
    before.iter().filter(move |entry| entry.id != candidate.id)
}

/// The position, from 0, that `candidate` has or would have in the sorted `list`.
pub fn rank<Id: Copy + Ord>(list: &[Candidate<Id>], candidate: Candidate<Id>) -> usize {
    ahead(list, candidate).count()
}

/// Whether a candidate link of `distance` hops is an overlay link. Swapping the ends changes
/// nothing, so a link that one end may not prune stays at both.
pub fn selects<Id: Copy + Ord>(u: End<'_, Id>, v: End<'_, Id>, distance: u32, alpha: f64) -> bool {
    let ahead_of_v = || ahead(u.1, Candidate { distance, id: v.0 });
    let ahead_of_u = || ahead(v.1, Candidate { distance, id: u.0 });
    if distance == 1 || ahead_of_v().count().min(ahead_of_u().count()) < NEVER_PRUNED {
        return true;
    }
    // A quotient, unlike a product, is exact where the detour is just `alpha` times as long.
    let is_short = |detour: u32| f64::from(detour) / f64::from(distance) <= alpha;
    !ahead_of_v()
        .any(|w| ahead_of_u().any(|same| same.id == w.id && is_short(w.distance + same.distance)))
}

/// The candidate lists of all members of a network, from true hop counts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overlay {
    members: Vec<usize>,
    /// By node. A node that is no member has an empty list.
    lists: Vec<Vec<Candidate<usize>>>,
}

impl Overlay {
    /// Each member lists its `k` nearest members, all at one hop, and all that list it.
    ///
    /// # Panics
    ///
    /// If a member is not a node of `underlay`.
    pub fn new(underlay: &Graph, members: &[usize], k: usize) -> Self {
        let mut is_member = vec![false; underlay.nodes().len()];
        members.iter().for_each(|&node| is_member[node] = true);
        let members: Vec<_> = underlay.nodes().filter(|&node| is_member[node]).collect();
        let mut lists = vec![Vec::new(); is_member.len()];
        for &id in &members {
            for near in nearest(underlay, &is_member, id, k) {
                lists[id].push(near);
                lists[near.id].push(Candidate { id, ..near });
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
        }
        Self { members, lists }
    }

    /// The sorted candidate list of `node`.
    pub fn candidates(&self, node: usize) -> &[Candidate<usize>] {
        &self.lists[node]
    }

    /// The candidates of `node` that pruning with selectivity `alpha` leaves, in the list's order.
    pub fn neighbors(&self, node: usize, alpha: f64) -> impl Iterator<Item = Candidate<usize>> {
        let end = |node| (node, self.candidates(node));
        let list = self.candidates(node).iter().copied();
        list.filter(move |other| selects(end(node), end(other.id), other.distance, alpha))
    }

    /// Whether the links that pruning with `alpha` leaves join all members.
    pub fn is_connected(&self, alpha: f64) -> bool {
        let place = |node| self.members.partition_point(|&member| member < node);
        let links = self.members.iter().flat_map(|&node| {
            let neighbors = self.neighbors(node, alpha);
            neighbors.map(move |other| (place(node), Link::two_way(place(other.id), 1)))
        });
        Graph::new(self.members.len(), links).is_connected()
    }
}

/// The `k` members nearest to `source`, and any more at one hop.
fn nearest(underlay: &Graph, is_member: &[bool], source: usize, k: usize) -> Vec<Candidate<usize>> {
    let mut reached = vec![false; is_member.len()];
    reached[source] = true;
    let (mut ring, mut found) = (vec![source], Vec::new());
    for distance in 1.. {
        let around = ring.iter().flat_map(|&node| underlay.neighbors(node));
        ring = around
            .filter(|&node| !std::mem::replace(&mut reached[node], true))
            .collect();
        ring.sort_unstable();
        let room = if distance == 1 {
            ring.len()
        } else {
            k - found.len()
        };
        let members = ring.iter().filter(|&&node| is_member[node]).take(room);
        found.extend(members.map(|&id| Candidate { distance, id }));
        if ring.is_empty() || found.len() >= k {
            break;
        }
    }
    found
}
