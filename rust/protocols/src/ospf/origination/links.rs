//! Which links the Router-LSAs describe, and when that may change (RFC 2328 §12.4.1, RFC 5449 §5.4).

use super::pacing;
use crate::Time;
use crate::ospf::interface::Interfaces;
use crate::ospf::role::Need;
use crate::ospf::variant::View;
use crate::ospf::wire::lsa_body::RouterLink;

#[derive(Debug, Default)]
pub(super) struct AdvertisedLinks {
    /// In order.
    links: Vec<RouterLink>,
    changed: Time,
    held_until: Time,
}

impl AdvertisedLinks {
    pub(super) fn get(&self) -> &[RouterLink] {
        &self.links
    }

    /// The earliest time for a change.
    pub(super) fn held_until(&self) -> Time {
        self.held_until
    }

    pub(super) fn hold_until(&mut self, time: Time) {
        self.held_until = self.held_until.max(time);
    }

    /// Follows the neighbours' roles. A link that is only no longer needed waits for the next
    /// instance, such as a refresh. If a minor change waits too, this tells when to look again.
    pub(super) fn update(&mut self, view: &View<'_>, refreshes: bool) -> Time {
        let required = links(view.interfaces, Need::Required);
        let allowed = links(view.interfaces, Need::Optional);
        let within = |part: &[RouterLink], all: &[RouterLink]| {
            part.iter().all(|link| all.binary_search(link).is_ok())
        };
        if !refreshes {
            if within(&required, &self.links) && within(&self.links, &allowed) {
                return Time::NEVER;
            }
            let due = self.changed + view.config.minor_ls_interval;
            if view.now < due && pacing::is_minor(view, &self.links, &required, &allowed) {
                // Whether it is minor depends on what the neighbours say, too.
                return due.min(view.now + view.config.hello_interval);
            }
        }
        (self.links, self.changed) = (required, view.now);
        Time::NEVER
    }
}

/// The links whose need to be advertised is `least` or more, in order.
fn links(interfaces: &Interfaces, least: Need) -> Vec<RouterLink> {
    let mut links = Vec::new();
    for interface in interfaces.iter() {
        let neighbors = interface.neighbors.values();
        let advertised = neighbors.filter(|neighbor| neighbor.role.advertised >= least);
        links.extend(advertised.map(|neighbor| RouterLink {
            kind: RouterLink::POINT_TO_POINT,
            interface_id: interface.port.id,
            neighbor: neighbor.id,
            neighbor_interface_id: neighbor.interface_id,
            metric: neighbor.cost(),
        }));
    }
    links.sort_unstable();
    links
}
