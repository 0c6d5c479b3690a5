//! What a neighbour has said in its Hellos and in MDR-DD TLVs (RFC 5614 §3.3, §4.2, §7.5).

use std::mem::replace;

use rustmanet_graph::mdr::{Level, Rank};

use crate::ospf::RouterId;
use crate::ospf::interface::{Interface, Interfaces};
use crate::ospf::neighbor::{Beyond, Links, Neighbor};
use crate::ospf::port::Link;
use crate::ospf::variant::policy::Heard;
use crate::ospf::wire::hello::Parents;
use crate::ospf::wire::mdr_tlvs::{List, Listed, Lists};
use crate::ospf::wire::mpr_tlvs::INFINITY;
use crate::{Table, Time};

/// HelloRepeatCount (§3.2).
pub(super) const REPEAT_COUNT: u16 = 3;
/// The most neighbours that are kept of one neighbour.
const MAX_LISTED: usize = 1024;

pub(super) type Peers = Table<Link, Peer>;

/// Each bidirectional MANET neighbour.
pub(super) fn symmetric_links(interfaces: &Interfaces) -> impl Iterator<Item = (Link, &Neighbor)> {
    interfaces.radios().flat_map(|interface| {
        let neighbors = interface.symmetric_neighbors();
        neighbors.map(move |neighbor| (interface.link_to(neighbor), neighbor))
    })
}

/// Each bidirectional neighbour on one interface, with what it has said.
pub(super) fn symmetric_peers<'a>(
    peers: &'a Peers,
    interface: &'a Interface,
) -> impl Iterator<Item = (&'a Neighbor, &'a Peer)> {
    let neighbors = interface.symmetric_neighbors();
    neighbors.filter_map(|n| Some((n, peers.get(&interface.link_to(n))?)))
}

#[derive(Debug, Default)]
pub(super) struct Peer {
    sequence: u16,
    /// The A bit.
    pub(super) all_adjacent: bool,
    /// FullHelloRcvd.
    pub(super) complete: bool,
    pub(super) priority: u8,
    pub(super) level: Level,
    pub(super) parents: Parents,
    pub(super) child: bool,
    pub(super) dependent_selector: bool,
    /// Whether its SANS holds this router.
    pub(super) advertises_me: bool,
    /// Its BNS in the order of the IDs. Each entry's list tells the DNS and the SANS.
    pub(super) neighbors: Vec<Listed>,
    /// The same, as routes use it.
    pub(super) beyond: Links,
    pub(super) choice: Choice,
}

/// What this router has made of a neighbour, while that stays bidirectional.
#[derive(Debug, Default)]
pub(super) struct Choice {
    pub(super) dependent: bool,
    /// Whether it is a Selected Advertised Neighbor.
    pub(super) advertised: bool,
    pub(super) routable: bool,
    /// Since when an exchange that nothing calls for any more has been unfinished.
    pub(super) idle_since: Option<Time>,
}

impl Peer {
    pub(super) fn rank(&self, id: RouterId) -> Rank<RouterId> {
        Rank {
            priority: self.priority,
            level: self.level,
            id,
        }
    }

    pub(super) fn entry(&self, id: RouterId) -> Option<&Listed> {
        let position = self.neighbors.binary_search_by_key(&id, |listed| listed.id);
        position.ok().map(|position| &self.neighbors[position])
    }

    /// Whether its BNS holds `id`.
    pub(super) fn lists(&self, id: RouterId) -> bool {
        self.entry(id).is_some()
    }

    /// The event that a new Hello causes (§4.2.1, §4.2.2 steps 5 to 8).
    pub(super) fn heard(&self, me: RouterId, lists: Lists<'_>) -> Heard {
        let missed_no_change = lists.hello.sequence.wrapping_sub(self.sequence) <= REPEAT_COUNT;
        match lists.iter().find(|listed| listed.id == me) {
            Some(listed) if listed.list != List::Down => Heard::TwoWay,
            None if lists.hello.differential && missed_no_change => Heard::AsBefore,
            _ => Heard::OneWay,
        }
    }

    /// Takes in the DR and Backup DR fields, and tells whether they are new.
    pub(super) fn read_parents(&mut self, me: RouterId, id: RouterId, parents: Parents) -> bool {
        self.level = if parents.first == id {
            Level::Mdr
        } else if parents.backup == id {
            Level::Backup
        } else {
            Level::Other
        };
        self.choice.dependent &= self.level > Level::Other;
        self.child = parents.contains(me);
        replace(&mut self.parents, parents) != parents
    }

    /// Takes in the rest of a Hello, and tells whether it holds any news.
    pub(super) fn read_hello(&mut self, me: RouterId, priority: u8, lists: Lists<'_>) -> bool {
        let before = (self.priority, self.all_adjacent, self.complete);
        self.sequence = lists.hello.sequence;
        self.priority = priority;
        self.all_adjacent = lists.hello.all_adjacent;
        self.complete |= !lists.hello.differential;
        let neighbors = self.updated_neighbors(lists);
        let differs = replace(&mut self.neighbors, neighbors) != self.neighbors;
        if differs {
            let link = |listed: &Listed| Beyond {
                id: listed.id,
                cost_out: listed.metric.max(1),
                cost_in: INFINITY,
            };
            self.beyond = self.neighbors.iter().map(link).collect();
        }
        let my_list = self.entry(me).map(|listed| listed.list);
        self.dependent_selector = my_list == Some(List::Dependent);
        self.advertises_me = my_list == Some(List::Advertised);
        differs || before != (self.priority, self.all_adjacent, self.complete)
    }

    fn updated_neighbors(&self, lists: Lists<'_>) -> Vec<Listed> {
        let mut all: Vec<_> = lists.iter().collect();
        if lists.hello.differential {
            all.extend(self.neighbors.iter().map(|&old| Listed {
                metric: if lists.has_metrics() { old.metric } else { 1 },
                ..old
            }));
        }
        // The sort is stable, so the news of a neighbour comes first and stays.
        all.sort_by_key(|listed| listed.id);
        all.dedup_by_key(|listed| listed.id);
        all.retain(|listed| listed.list.is_bidirectional());
        all.truncate(MAX_LISTED);
        all
    }
}
