//! Full and differential Hellos (RFC 5614 §4.1).

use super::peer::{Peers, REPEAT_COUNT};
use crate::Table;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::policy::HelloContent;
use crate::ospf::variant::view::View;
use crate::ospf::wire::hello::Parents;
use crate::ospf::wire::lls;
use crate::ospf::wire::mdr_tlvs::{self, List, Listed, MdrHello};
use crate::ospf::{Config, RouterId};

/// Whether Hellos tell the costs of links, which only min-cost LSAs need.
pub(super) fn has_metrics(config: &Config) -> bool {
    matches!(config.lsa_fullness, 1 | 2)
}

/// The Hellos of one interface.
#[derive(Debug, Default)]
pub(super) struct Hellos {
    /// How many have been prepared.
    count: u64,
    /// The latest word on each neighbour, and on those that have just gone Down.
    told: Table<RouterId, Told>,
    /// What the latest lists, in order.
    listed: Vec<Listed>,
    differential: bool,
    has_metrics: bool,
}

#[derive(Debug)]
struct Told {
    entry: Listed,
    /// The number of the first Hello that said so.
    since: u64,
}

impl Hellos {
    /// Moves on to the next Hello. Each neighbour comes with whether it must be listed in any case.
    fn advance(&mut self, neighbors: &Table<RouterId, (Listed, bool)>, refresh: u32) {
        let number = self.count;
        self.count += 1;
        let is_recent = |told: &Told| number - told.since < REPEAT_COUNT.into();
        let gone = self.told.keys().filter(|id| !neighbors.contains_key(*id));
        let (list, metric) = (List::Down, 1);
        let gone: Vec<_> = gone.map(|&id| Listed { id, list, metric }).collect();
        for entry in neighbors.values().map(|n| n.0).chain(gone) {
            if self
                .told
                .get(&entry.id)
                .is_none_or(|told| told.entry != entry)
            {
                let since = number;
                self.told.insert(entry.id, Told { entry, since });
            }
        }
        let is_down = |told: &Told| told.entry.list == List::Down;
        self.told
            .retain(|_, told| !is_down(told) || is_recent(told));
        let fits_n1 = self.told.len() - neighbors.len() <= u8::MAX.into();
        self.differential = !number.is_multiple_of(refresh.into()) && fits_n1;
        let is_listed = |told: &&Told| match self.differential {
            true => is_recent(told) || neighbors.get(&told.entry.id).is_some_and(|n| n.1),
            false => !is_down(told),
        };
        let listed = self.told.values().filter(is_listed);
        self.listed = listed.map(|told| told.entry).collect();
        self.listed
            .sort_unstable_by_key(|entry| (entry.list, entry.id));
    }

    /// Decides what the next Hello says.
    pub(super) fn prepare(&mut self, view: &View<'_>, interface: &Interface, peers: &Peers) {
        let tells_metrics = has_metrics(view.config);
        let describe = |neighbor: &Neighbor| {
            let (id, is_symmetric) = (neighbor.id, neighbor.is_symmetric());
            let peer = peers.get(&interface.link_to(neighbor));
            let list = match peer {
                _ if !is_symmetric => List::Init,
                Some(peer) if peer.choice.dependent => List::Dependent,
                Some(peer) if peer.choice.advertised => List::Advertised,
                _ => List::Unselected,
            };
            let metric = if tells_metrics && is_symmetric {
                neighbor.cost()
            } else {
                1
            };
            let is_unaware = is_symmetric && !peer.is_some_and(|peer| peer.lists(view.id));
            (id, (Listed { id, list, metric }, is_unaware))
        };
        let neighbors: Table<_, _> = interface.neighbors.values().map(describe).collect();
        self.has_metrics = neighbors.values().any(|(entry, _)| entry.metric != 1);
        self.advance(&neighbors, view.config.two_hop_refresh);
    }

    pub(super) fn write(&self, parents: Parents, config: &Config) -> HelloContent {
        let listed = || self.listed.iter();
        let count = |list| {
            let count = listed().filter(|entry| entry.list == list).count();
            u8::try_from(count).expect("at most 255 neighbours")
        };
        let mut tlvs = lls::Writer::default();
        let hello = MdrHello {
            sequence: (self.count - 1) as u16,
            all_adjacent: config.adj_connectivity == 0,
            differential: self.differential,
            counts: List::COUNTED.map(count),
        };
        hello.write(&mut tlvs, config.dialect);
        if self.has_metrics {
            let links = listed().filter(|entry| entry.list.is_bidirectional());
            let links: Vec<_> = links.map(|entry| (entry.id, entry.metric)).collect();
            mdr_tlvs::write_metrics(&mut tlvs, &links);
        }
        HelloContent {
            parents,
            neighbors: listed().map(|entry| entry.id).collect(),
            tlvs,
            ..HelloContent::default()
        }
    }
}
