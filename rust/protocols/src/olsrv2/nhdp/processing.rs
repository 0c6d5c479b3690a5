//! What a Hello does to the information bases (RFC 6130 §12, RFC 7181 §15.3).

use std::net::IpAddr;

use super::{Addresses, Link, MAX_ADDRESSES, MAX_LINKS, Neighbor, Neighborhood};
use crate::olsrv2::changes::Changes;
use crate::olsrv2::config::Config;
use crate::olsrv2::local::{self, Local};
use crate::olsrv2::metric::Metric;
use crate::olsrv2::wire::{Hello, HelloEntry, Status};
use crate::rfc5444::Address;
use crate::{InterfaceId, NextHop, Time, WireError};

/// When, where and from whom a packet has come.
#[derive(Debug, Clone, Copy)]
pub(in crate::olsrv2) struct Arrival {
    pub now: Time,
    pub interface: InterfaceId,
    pub source: IpAddr,
}

/// The Sending Address List and the Neighbor Address List (RFC 6130 §12.2).
#[derive(Debug, Default)]
pub(in crate::olsrv2) struct Sender {
    sending: Addresses,
    all: Addresses,
}

impl Sender {
    /// That of `hello`, if it is another router: if no address is partly this node's
    /// (RFC 7181 §15.3.1).
    pub fn of(hello: &Hello, source: Address, local: &Local) -> Option<Self> {
        let Self {
            mut sending,
            mut all,
        } = Self::default();
        for entry in hello.entries {
            if let Some(is_sending) = entry.is_of_this_interface {
                all.push(entry.address);
                sending.extend(is_sending.then_some(entry.address));
            }
        }
        if sending.is_empty() {
            sending.push(source);
            if let Err(place) = all.binary_search(&source) {
                all.insert(place, source);
            }
        }
        let is_own = (all.iter().chain(&hello.originator)).any(|&it| local.partly_owns(it));
        (!is_own).then_some(Self { sending, all })
    }

    fn is_on(&self, link: &Link, interface: InterfaceId) -> bool {
        link.hop.interface == interface && link.addresses.iter().any(|it| self.sending.contains(it))
    }
}

impl Neighborhood {
    /// Takes a Hello from another router. `is_lost` judges the link's quality, given whether it is
    /// lost now (RFC 6130 §14.3). Gives the link, unless there is no room for it.
    pub fn process(
        &mut self,
        arrival: Arrival,
        (hello, sender): (&Hello, &Sender),
        is_lost: impl FnOnce(NextHop, bool) -> bool,
        (local, config): (&Local, &Config),
        changes: &mut Changes,
    ) -> Result<Option<&mut Link>, WireError> {
        let Arrival {
            now,
            interface,
            source,
        } = arrival;
        let told = link_in(hello, local, interface)?;
        let known = self.overlapping(sender.all[0]).next().filter(|&place| {
            let neighbor = &self.neighbors[place];
            let mut links = neighbor.links.iter();
            neighbor.addresses == sender.all
                && neighbor.originator == name_in(hello).or(neighbor.originator)
                && links.any(|it| it.hop.interface == interface && it.addresses == sender.sending)
        });
        let Some(place) = known.or_else(|| self.admit(arrival, hello, sender, config, changes))
        else {
            changes.overflows += 1;
            return Ok(None);
        };

        let (neighbor, hold_time) = (&mut self.neighbors[place], config.neighb_hold_time);
        let is_current = |link: &&mut Link| sender.is_on(link, interface);
        let Some(link) = neighbor.links.iter_mut().find(is_current) else {
            return Ok(None);
        };
        // The address that the Hello came from is known to work on this link.
        let gateway = match sender.sending.iter().any(|it| it.contains(source.into())) {
            true => source,
            false => sender.sending[0].ip().unwrap_or(source),
        };
        changes.routes |= std::mem::replace(&mut link.hop.gateway, gateway) != gateway;
        link.set_lost(now, is_lost(link.hop, link.is_lost), hold_time);
        link.hear(now, hello, told, hold_time, changes);
        link.update_two_hop(now, hello, local, changes);
        let due = now + link.hello_interval + link.hello_interval / 8;
        let was_due = std::mem::replace(&mut neighbor.hello_due, due);
        changes.routes |= was_due < now || due < was_due;

        if let Some(willingness) = hello.willingness.filter(|_| hello.originator.is_some()) {
            // RFC 7181 §15.3.2.2.
            if willingness != (neighbor.flooding_willingness, neighbor.routing_willingness) {
                (neighbor.flooding_willingness, neighbor.routing_willingness) = willingness;
                changes.neighbors();
            }
            if let Some((floods, routes)) = choice_in(hello, local) {
                link.is_selector = floods;
                if routes {
                    neighbor.advertised_until = Some(now + hello.validity);
                }
                if std::mem::replace(&mut neighbor.is_selector, routes) != routes {
                    (changes.advertised, changes.routes) = (true, true);
                }
            }
        }
        self.next_expiry = self.next_expiry.min(link.next_expiry(now));
        neighbor.settle(now, &mut self.lost, hold_time, changes);
        Ok(neighbor.links.iter_mut().find(is_current))
    }

    /// Makes one neighbour tuple and one link tuple fit a sender that is new or has changed, if
    /// there is room. Gives the neighbour's place.
    fn admit(
        &mut self,
        Arrival {
            now,
            interface,
            source,
        }: Arrival,
        hello: &Hello,
        sender: &Sender,
        config: &Config,
        changes: &mut Changes,
    ) -> Option<usize> {
        if sender.all.len() > local::MAX_ADDRESSES {
            return None;
        }
        let mut matching = Vec::from_iter(sender.all.iter().flat_map(|&it| self.overlapping(it)));
        matching.sort_unstable();
        matching.dedup();
        let (mut links, mut addresses) = (1, sender.all.len());
        for (place, neighbor) in self.neighbors.iter().enumerate() {
            links += neighbor
                .links
                .iter()
                .filter(|it| !sender.is_on(it, interface))
                .count();
            if matching.binary_search(&place).is_err() {
                addresses += neighbor.addresses.len();
            }
        }
        if links > MAX_LINKS || addresses > MAX_ADDRESSES {
            return None;
        }

        // §12.3 and §12.4.
        let before = self.neighbors.len();
        let (mut neighbor, lost_until) = (Neighbor::default(), now + config.neighb_hold_time);
        for &place in matching.iter().rev() {
            let mut old = self.neighbors.remove(place);
            let removed = old.addresses.iter().filter(|it| !sender.all.contains(it));
            let lost = removed.filter(|_| old.is_symmetric).map(|&it| (it, ()));
            self.lost.refresh(lost, lost_until, &mut changes.overflows);
            old.links.append(&mut neighbor.links);
            old.is_symmetric |= neighbor.is_symmetric;
            neighbor = old;
        }
        neighbor.addresses.clone_from(&sender.all);
        if neighbor.is_symmetric {
            self.lost.retain(|it, _| !sender.all.contains(&it));
            changes.neighbors();
        }

        // §12.5, up to step 3.
        neighbor.links.retain_mut(|link| {
            link.addresses.retain(|it| sender.all.contains(it));
            let has_gateway = link
                .addresses
                .iter()
                .any(|it| it.contains(link.hop.gateway.into()));
            let other = link.addresses.first().and_then(|it| it.ip());
            link.hop.gateway = other.filter(|_| !has_gateway).unwrap_or(link.hop.gateway);
            other.is_some()
        });
        let is_current = |link: &Link| sender.is_on(link, interface);
        if neighbor.links.iter().filter(|it| is_current(it)).count() != 1 {
            neighbor.links.retain(|it| !is_current(it));
            let hop = NextHop {
                interface,
                gateway: source,
            };
            let mut link = Link::new(hop, now + hello.validity, config);
            link.addresses.clone_from(&sender.sending);
            neighbor.links.push(link);
        }
        for link in neighbor.links.iter_mut().filter(|it| is_current(it)) {
            link.addresses.clone_from(&sender.sending);
        }

        // RFC 7181 §15.3.2: a name has one owner.
        if let Some(name) = name_in(hello) {
            if let Some(place) = self
                .neighbors
                .iter()
                .position(|it| it.originator == Some(name))
            {
                let mut former = self.neighbors.remove(place);
                former.links.clear();
                former.settle(now, &mut self.lost, config.neighb_hold_time, changes);
            }
            neighbor.originator = Some(name);
        }
        self.neighbors.push(neighbor);
        match self.neighbors.get(before) {
            Some(new) => self.index.add(before as u16, new),
            None => self.index.rebuild(&self.neighbors),
        }
        Some(self.neighbors.len() - 1)
    }
}

/// The originator address, if OLSRv2 is to use the Hello, and not NHDP alone (RFC 7181 §15.3.2).
fn name_in(hello: &Hello) -> Option<Address> {
    hello.willingness.and(hello.originator)
}

/// What `hello` says of the link to `interface`: its status, and its metric towards the sender.
fn link_in(
    hello: &Hello,
    local: &Local,
    interface: InterfaceId,
) -> Result<Option<(Status, Option<Metric>)>, WireError> {
    let own = local
        .interface(interface)
        .into_iter()
        .flat_map(|it| &it.addresses);
    let (mut status, mut all) = (None, HelloEntry::default());
    for entry in own.filter_map(|&it| hello.entry(it)) {
        // Any other status comes before Lost.
        status = status.max(entry.link);
        if !all.add_metrics(entry.metrics()) {
            return Err(WireError::Invalid("second metric for one link"));
        }
    }
    Ok(status.map(|status| (status, name_in(hello).and(all.link_metrics.incoming))))
}

/// Whether `hello` names this node as a flooding MPR and as a routing MPR, if it tells of a
/// symmetric link to it (RFC 7181 §15.3.2.3).
fn choice_in(hello: &Hello, local: &Local) -> Option<(bool, bool)> {
    let own = local.manet_interfaces().flat_map(|it| &it.addresses);
    own.filter_map(|&it| hello.entry(it))
        .filter(|it| it.link == Some(Status::Symmetric))
        .map(|it| (it.is_flooding_mpr, it.is_routing_mpr))
        .reduce(|a, b| (a.0 || b.0, a.1 || b.1))
}
