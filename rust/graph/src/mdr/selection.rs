//! Phases 2 to 4 of the MDR selection algorithm (RFC 5614 §5.2 to §5.4).

use std::hash::Hash;

use super::neighborhood::{Neighbor, Neighborhood, RMAX};
use super::{Level, Rank};
use crate::bits;

/// The parameters of the selection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    /// The router's own Router Priority.
    pub priority: u8,
    /// MDRConstraint: the longest detour between neighbours that makes an MDR needless.
    pub constraint: u32,
    /// AdjConnectivity: 1 for connected adjacencies, 2 for biconnected ones, 0 for all.
    pub connectivity: u32,
}

/// What one router has chosen on one interface.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Selection<Id> {
    /// Its own level.
    pub level: Level,
    /// The Dependent Neighbors, in increasing order.
    pub dependents: Vec<Id>,
    /// The Parent, which for an MDR is itself.
    pub parent: Option<Id>,
    /// The Backup Parent, which for a Backup MDR is itself.
    pub backup_parent: Option<Id>,
}

impl<Id: Copy + Ord + Hash> Neighborhood<Id> {
    /// The next selection of the router `me`, which keeps what it can of the `last`.
    pub fn select(&self, me: Id, last: &Selection<Id>, settings: Settings) -> Selection<Id> {
        let mut rank = Rank {
            priority: settings.priority,
            level: last.level,
            id: me,
        };
        // Steps 2.7 and 3.5. A higher rank leaves fewer relays, so the level moves one way only.
        let mut dependents = loop {
            let (level, dependents) = self.choose_level(rank, settings);
            if std::mem::replace(&mut rank.level, level) == level {
                break dependents;
            }
        };
        dependents.sort_unstable();
        let (parent, backup_parent) = self.choose_parents(rank, last, settings);
        Selection {
            level: rank.level,
            dependents,
            parent,
            backup_parent,
        }
    }

    /// Phases 2 and 3.
    fn choose_level(&self, me: Rank<Id>, settings: Settings) -> (Level, Vec<Id>) {
        let biconnected = settings.connectivity == 2;
        let lowest = if biconnected {
            Level::Backup
        } else {
            Level::Mdr
        };
        let relays = self.neighbors.partition_point(|n| n.rank > me);
        if relays == 0 {
            let dependents = self.dependents(settings, |_, level| level >= lowest);
            return (Level::Mdr, dependents);
        }
        let everyone = |set: &[_]| bits::members(set).count() == self.neighbors.len();
        let near = self
            .search(settings.constraint, |node| node < relays)
            .reached;
        let is_mdr = !everyone(&near);
        if !is_mdr && me.level == Level::Mdr {
            return (Level::Backup, Vec::new());
        }
        let twice = (biconnected || !is_mdr).then(|| self.reached_twice(relays));
        let level = match &twice {
            _ if is_mdr => Level::Mdr,
            Some(twice) if !everyone(twice) => Level::Backup,
            _ => Level::Other,
        };
        if level < lowest {
            return (level, Vec::new());
        }
        let dependents = self.dependents(settings, |node, level| {
            let is_weak = twice.as_ref().is_some_and(|set| !bits::contains(set, node));
            match node {
                RMAX => level >= Level::Backup,
                _ => level >= lowest && (is_weak || !bits::contains(&near, node)),
            }
        });
        (level, dependents)
    }

    fn dependents(&self, settings: Settings, depends: impl Fn(usize, Level) -> bool) -> Vec<Id> {
        let ranks = self.neighbors.iter().map(|n| n.rank).enumerate();
        let chosen = ranks.filter(|(n, rank)| settings.connectivity > 0 && depends(*n, rank.level));
        chosen.map(|(_, rank)| rank.id).collect()
    }

    /// Phase 4.
    fn choose_parents(
        &self,
        me: Rank<Id>,
        last: &Selection<Id>,
        settings: Settings,
    ) -> (Option<Id>, Option<Id>) {
        let highest = self.neighbors.first().map(|n| n.rank);
        let rmax = highest.filter(|&rank| rank > me).map(|rank| rank.id);
        if me.level == Level::Mdr {
            return (Some(me.id), rmax);
        }
        let parent = self.adjacent(last.parent, |n| n.rank.level == Level::Mdr);
        let parent = parent.or(rmax);
        let is_other = |n: &Neighbor<Id>| Some(n.rank.id) != parent;
        let backup_parent = if me.level == Level::Backup {
            Some(me.id)
        } else if settings.connectivity == 2 {
            let fits = |n: &Neighbor<Id>| is_other(n) && n.rank.level >= Level::Backup;
            let next_highest = self.neighbors.iter().find(|n| is_other(n));
            (self.adjacent(last.backup_parent, fits)).or(next_highest.map(|n| n.rank.id))
        } else {
            None
        };
        (parent, backup_parent)
    }

    /// An adjacent neighbour that `fits`: the `last` one if possible, or else the highest.
    fn adjacent(&self, last: Option<Id>, fits: impl Fn(&Neighbor<Id>) -> bool) -> Option<Id> {
        let fitting = self.neighbors.iter().filter(|n| n.adjacent && fits(n));
        fitting
            .map(|n| n.rank.id)
            .min_by_key(|&id| Some(id) != last)
    }
}
