//! The router's own LSAs (RFC 2328 §12.1.6, §12.4, §13.4; RFC 5340 §4.4.3; RFC 5449 §5.4).
//!
//! One procedure serves changes, refreshes, restarts and wraps: it builds the LSAs that the router
//! should have, and issues or flushes until the database agrees.

use std::time::Duration;

use super::database::{Key, Source};
use super::interface::{Interface, is_link_local, type_of};
use super::variant::Need;
use super::wire::Family;
use super::wire::lsa::{self, Header, INITIAL_SEQUENCE, LsaId, MAX_SEQUENCE};
use super::wire::lsa_body::{self, Prefix, RouterLink};
use super::wire::packet::UPDATE_OVERHEAD;
use super::{Event, InterfaceType, LsaSummary, Ospf};
use crate::{InterfaceId, IpNet, Refusal, Table, Time};

/// RFC 2328 appendix B.
const LS_REFRESH_TIME: Duration = Duration::from_secs(1800);
/// How much earlier a refresh may come, so that routers that start together do not refresh together.
const REFRESH_JITTER: Duration = Duration::from_secs(30);

#[derive(Debug, Default)]
pub(super) struct OwnLsas {
    /// The latest instance of each LSA that the router has issued. It outlasts a flush, because a
    /// distant router may still hold that.
    issued: Table<Key, Issued>,
    /// LSAs in the router's name that have come from others since the last origination.
    returned: Vec<Key>,
    /// What the Router-LSAs describe, in order.
    links: Vec<RouterLink>,
    /// When they may next describe something else.
    links_held_until: Time,
}

#[derive(Debug, Clone, Copy)]
struct Issued {
    sequence: i32,
    /// The earliest time for the next instance.
    held_until: Time,
    refresh_at: Time,
}

impl Ospf {
    /// A link may have to enter or leave the Router-LSA.
    pub(super) fn links_changed(&mut self) {
        let earliest = self.own.links_held_until.max(self.now);
        self.timers.origination.start_by(earliest);
    }

    /// The interfaces or prefixes have changed. The wait lets changes that come together share
    /// one instance.
    pub(super) fn addresses_changed(&mut self) {
        let soon = self.now + Duration::from_millis(1);
        self.timers.origination.start_by(soon);
        self.routing_table.take();
    }

    /// A more recent instance of one of the router's LSAs has been installed (RFC 2328 §13.4).
    pub(super) fn own_lsa_returned(&mut self, key: Key) {
        if let Some((issued, entry)) = self.own.issued.get_mut(&key).zip(self.database.get(&key)) {
            issued.sequence = entry.header(self.now).sequence;
        }
        self.own.returned.push(key);
        self.timers.origination.start_by(self.now);
    }

    pub(super) fn attach_prefix(&mut self, prefix: IpNet, cost: u16) -> Result<(), Refusal> {
        let attached = self.attached.keys().next().map(|p| Family::of(p.addr()));
        let family = self.family.or(attached);
        let cause = if family.is_some_and(|family| family != Family::of(prefix.addr())) {
            "is not of this OSPF instance's IP version"
        } else if prefix != prefix.trunc() {
            "has bits set beyond its length"
        } else if is_link_local(&prefix) || prefix.addr().is_multicast() {
            "is link-local or multicast, and cannot be advertised"
        } else {
            self.attached.insert(prefix, cost);
            self.addresses_changed();
            return Ok(());
        };
        Err(Refusal::Unsupported(format!("the prefix {prefix} {cause}")))
    }

    pub(super) fn detach_prefix(&mut self, prefix: IpNet) -> Result<(), Refusal> {
        if self.attached.remove(&prefix).is_none() {
            let cause = format!("the prefix {prefix} is not attached");
            return Err(Refusal::Unsupported(cause));
        }
        self.addresses_changed();
        Ok(())
    }

    pub(super) fn originate(&mut self) {
        // With no interface there is nobody to tell, and perhaps no Router ID yet.
        let Some(room) = self.interfaces.iter().map(Interface::room).min() else {
            return;
        };
        self.update_links();
        let wanted = self.wanted_lsas(room - UPDATE_OVERHEAD - lsa::HEADER_SIZE);
        let mut known = std::mem::take(&mut self.own.returned);
        known.extend(self.own.issued.keys());
        for key in known.into_iter().filter(|key| !wanted.contains_key(key)) {
            self.flush_own(key);
        }
        for (key, body) in wanted {
            self.keep_current(key, &body);
        }
    }

    /// Chooses the links to describe. One that is only no longer needed waits for the next
    /// instance (RFC 5449 §5.4).
    fn update_links(&mut self) {
        if self.now < self.own.links_held_until {
            return self.timers.origination.start_by(self.own.links_held_until);
        }
        let (required, allowed) = (self.links(Need::Required), self.links(Need::Optional));
        let within = |part: &[RouterLink], all: &[RouterLink]| {
            part.iter().all(|link| all.binary_search(link).is_ok())
        };
        let first = self.own.issued.get(&self.own_key(lsa::ROUTER, 0, None));
        let refreshes = first.is_some_and(|first| first.refresh_at <= self.now);
        if refreshes || !within(&required, &self.own.links) || !within(&self.own.links, &allowed) {
            self.own.links = required;
        }
    }

    /// The links whose need to be advertised is `least` or more, in order.
    fn links(&self, least: Need) -> Vec<RouterLink> {
        let mut links = Vec::new();
        for interface in &self.interfaces {
            let neighbors = interface.neighbors.values();
            let advertised = neighbors.filter(|neighbor| neighbor.role.advertised >= least);
            links.extend(advertised.map(|neighbor| RouterLink {
                kind: RouterLink::POINT_TO_POINT,
                interface_id: interface.id,
                neighbor: neighbor.id,
                neighbor_interface_id: neighbor.interface_id,
                metric: neighbor.cost,
            }));
        }
        links.sort_unstable();
        links
    }

    /// The body of each LSA that the router should have, split to fit in `room` bytes.
    fn wanted_lsas(&self, room: usize) -> Table<Key, Vec<u8>> {
        let family = self.interfaces[0].family();
        let mut wanted = Table::default();
        let most = (room - lsa_body::ROUTER_FIXED_SIZE) / lsa_body::ROUTER_LINK_SIZE;
        let no_links = self.own.links.is_empty().then_some(&[][..]);
        for (number, links) in (0..).zip(self.own.links.chunks(most).chain(no_links)) {
            let body = lsa_body::router(family.options(), links);
            wanted.insert(self.own_key(lsa::ROUTER, number, None), body);
        }
        let most = (room - lsa_body::PREFIXES_FIXED_SIZE) / Prefix::max_size(family);
        for (number, prefixes) in (0..).zip(self.prefixes().chunks(most)) {
            let body = lsa_body::intra_area_prefix(self.id, prefixes);
            wanted.insert(self.own_key(lsa::INTRA_AREA_PREFIX, number, None), body);
        }
        for interface in &self.interfaces {
            let nets = global_addresses(&self.host_interfaces[&interface.id]);
            let prefixes = in_order(nets.map(|net| Prefix::new(net, 0, 0)).collect());
            let body = lsa_body::link(family.options(), interface.source, &prefixes);
            let key = self.own_key(lsa::LINK, interface.id, Some(interface.id));
            wanted.insert(key, body);
        }
        wanted
    }

    /// RFC 5340 §4.4.3.9. A MANET's subnet is no one link, so there only the address is given.
    fn prefixes(&self) -> Vec<Prefix> {
        let attached = self.attached.iter();
        let mut prefixes: Vec<_> = attached
            .map(|(&n, &cost)| Prefix::new(n, 0, cost))
            .collect();
        for host in self.host_interfaces.values() {
            let Some(kind) = type_of(host, self.chosen_types.get(&host.id).copied()) else {
                continue;
            };
            for net in global_addresses(host) {
                prefixes.push(Prefix::new(net.addr().into(), Prefix::LOCAL_ADDRESS, 0));
                if kind != InterfaceType::Manet && net.prefix_len() < net.max_prefix_len() {
                    prefixes.push(Prefix::new(net, 0, host.metric.max(1)));
                }
            }
        }
        in_order(prefixes)
    }

    fn own_key(&self, ls_type: u16, link_state_id: u32, link: Option<InterfaceId>) -> Key {
        let id = LsaId {
            ls_type,
            router: self.id,
            link_state_id,
        };
        Key { id, link }
    }

    /// Issues an instance with `body` if one is needed and allowed, or sets the timer for it.
    fn keep_current(&mut self, key: Key, body: &[u8]) {
        let issued = self.own.issued.get(&key).copied();
        let held = self.database.get(&key);
        let is_current = held.is_some_and(|entry| {
            entry.source == Source::Local && !entry.is_flushed() && entry.body_bytes() == body
        });
        let next = |last: Issued| match is_current {
            true => last.refresh_at,
            false => last.held_until,
        };
        if let Some(next) = issued.map(next)
            && self.now < next
        {
            return self.timers.origination.start_by(next);
        }
        let held = held.map(|entry| entry.header(self.now).sequence);
        match held.or(issued.map(|last| last.sequence)) {
            // The last number must be gone from the database before the first is used again.
            Some(MAX_SEQUENCE) if held.is_some() => self.flush_own(key),
            Some(MAX_SEQUENCE) | None => self.issue(key, INITIAL_SEQUENCE, body),
            Some(last) => self.issue(key, last + 1, body),
        }
    }

    fn issue(&mut self, key: Key, sequence: i32, body: &[u8]) {
        let (header, bytes) = lsa::build(key.id, sequence, body);
        self.install(key, header, bytes, Source::Local);
        self.flood(key, &header, None);
        let issued = Issued {
            sequence,
            held_until: self.end_of_hold(key),
            refresh_at: self.now + LS_REFRESH_TIME - self.random.jitter(REFRESH_JITTER),
        };
        self.own.issued.insert(key, issued);
        self.timers.origination.start_by(issued.refresh_at);
        if key.id.ls_type == lsa::ROUTER {
            self.own.links_held_until = self.own.links_held_until.max(issued.held_until);
        }
        self.count_origination(key, header);
    }

    /// When the instance that is issued now may be replaced.
    ///
    /// A moving router issues its Router-LSA as often as it may. The first hold gives each router a
    /// phase of its own, or all that start together would flood together ever after (RFC 5148 §5.1).
    fn end_of_hold(&mut self, key: Key) -> Time {
        let sets_phase = key.id.ls_type == lsa::ROUTER
            && self.own.issued.is_empty()
            && self.interfaces.iter().any(|interface| interface.is_manet);
        let extra = match sets_phase {
            true => self.random.jitter(self.config.min_ls_interval),
            false => self.jitter(),
        };
        self.now + self.config.min_ls_interval + extra
    }

    fn flush_own(&mut self, key: Key) {
        if let Some(header) = self.flush(key) {
            if let Some(issued) = self.own.issued.get_mut(&key) {
                issued.held_until = self.now + self.config.min_ls_interval;
            }
            self.count_origination(key, header);
        }
    }

    fn count_origination(&mut self, key: Key, header: Header) {
        self.counters.lsas_originated += 1;
        self.report(Event::LsaOriginated(LsaSummary::new(key, header)));
    }
}

pub(super) fn global_addresses(host: &crate::Interface) -> impl Iterator<Item = IpNet> {
    let addresses = host.addresses.iter().copied();
    addresses.filter(|net| !is_link_local(net))
}

fn in_order(mut prefixes: Vec<Prefix>) -> Vec<Prefix> {
    prefixes.sort_unstable();
    prefixes.dedup();
    prefixes
}
