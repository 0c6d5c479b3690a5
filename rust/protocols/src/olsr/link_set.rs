//! The link set (RFC 3626 §4.2.1).

use std::net::Ipv4Addr;

use super::link::{Link, LinkId};
use crate::Table;

const MAX_LINKS: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct LinkSet {
    links: Table<LinkId, Link>,
    /// Whether any link has ever ended at another address than its neighbour's main one.
    has_aliased_links: bool,
}

impl LinkSet {
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn get(&self, id: LinkId) -> Option<&Link> {
        self.links.get(&id)
    }

    pub fn get_mut(&mut self, id: LinkId) -> Option<&mut Link> {
        self.links.get_mut(&id)
    }

    /// RFC 3626 §7.1.1, step 1: the tuple for a Hello from `main`, unless the set is full.
    pub fn get_or_create(&mut self, id: LinkId, main: Ipv4Addr) -> Option<&mut Link> {
        if self.links.len() == MAX_LINKS && !self.links.contains_key(&id) {
            return None;
        }
        self.has_aliased_links |= main != id.remote;
        Some(self.links.entry(id).or_insert_with(|| Link::new(main)))
    }

    pub fn retain(&mut self, mut stays: impl FnMut(LinkId, &mut Link) -> bool) {
        self.links.retain(|&id, link| stays(id, link));
    }

    /// From the oldest to the newest.
    pub fn iter(&self) -> impl Iterator<Item = (LinkId, &Link)> + Clone {
        self.links.iter().map(|(&id, link)| (id, link))
    }

    /// Each symmetric link, with the main address of its neighbour.
    pub fn symmetric(&self) -> impl Iterator<Item = (LinkId, Ipv4Addr)> + Clone {
        let symmetric = self.iter().filter(|(_, link)| link.is_symmetric());
        symmetric.map(|(id, link)| (id, link.neighbor))
    }

    /// RFC 3626 §8.1: whether a link to `main` is symmetric, or nothing if there is no link.
    pub fn status_of(&self, main: Ipv4Addr) -> Option<bool> {
        let links = self.links.values().filter(|link| link.neighbor == main);
        links.map(Link::is_symmetric).max()
    }

    /// The cheapest symmetric link to `main`, and of equal ones the oldest.
    pub fn best_to(&self, main: Ipv4Addr) -> Option<(LinkId, &Link)> {
        let links = (self.iter()).filter(|(_, link)| link.neighbor == main && link.is_symmetric());
        links.min_by_key(|(_, link)| link.rating.cost().unwrap_or(u32::MAX))
    }

    /// The main address behind a link, or else `usual`. Most networks need no lookup for that.
    pub fn neighbor_on(&self, id: LinkId, usual: Ipv4Addr) -> Ipv4Addr {
        if usual == id.remote && !self.has_aliased_links {
            return usual;
        }
        self.get(id).map_or(usual, |link| link.neighbor)
    }
}
