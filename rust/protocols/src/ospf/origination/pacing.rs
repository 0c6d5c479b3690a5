//! Which changes to a Router-LSA can wait for MinorLSInterval. It is not in the RFCs.
//!
//! Routers take their first two hops from Hellos. So those further off need only send a packet to
//! about the right place, and the routers there know the rest of the way.

use std::cell::LazyCell;

use super::contents::own_key;
use crate::Table;
use crate::ospf::RouterId;
use crate::ospf::database::Database;
use crate::ospf::variant::View;
use crate::ospf::wire::lsa;
use crate::ospf::wire::lsa_body::{Body, RouterLink};

/// Whether packets still arrive while the LSA lists the `old` links. The `required` ones should be
/// in it, and the `allowed` ones may be.
pub(super) fn is_minor(
    view: &View<'_>,
    old: &[RouterLink],
    required: &[RouterLink],
    allowed: &[RouterLink],
) -> bool {
    let is_on_radio = |link: &RouterLink| {
        let mut radios = view.interfaces.radios();
        radios.any(|radio| radio.port.id == link.interface_id)
    };
    let twin = |link: &RouterLink, among: &[RouterLink]| {
        let is_twin = |other: &&RouterLink| {
            RouterLink {
                metric: link.metric,
                ..**other
            } == *link
        };
        among.iter().find(is_twin).map(|other| other.metric)
    };
    let is_harmless = |link: &RouterLink| match twin(link, allowed) {
        Some(metric) => metric.max(link.metric) / 2 < metric.min(link.metric),
        None => view.interfaces.is_two_hops_away(link.neighbor),
    };
    let nearby = LazyCell::new(|| advertised_nearby(view, old));
    let can_wait =
        |link: &RouterLink| twin(link, old).is_some() || nearby.contains_key(&link.neighbor);
    let mut wrong = old.iter().filter(|link| !allowed.contains(link));
    let mut missing = required.iter().filter(|link| !old.contains(link));
    wrong.all(|link| is_on_radio(link) && is_harmless(link))
        && missing.all(|link| is_on_radio(link) && can_wait(link))
}

/// The routers to which advertised links lead from the `own` ones, by way of neighbours only. Those
/// of a network that has just come into range are not among them.
fn advertised_nearby(view: &View<'_>, own: &[RouterLink]) -> Table<RouterId, ()> {
    let mut reached: Table<_, _> = own.iter().map(|link| (link.neighbor, ())).collect();
    let mut next = 0;
    while let Some((&router, ())) = reached.get_index(next) {
        if view
            .interfaces
            .iter()
            .any(|it| it.is_symmetric_with(router))
        {
            reached.extend(advertised_by(router, view.database).map(|id| (id, ())));
        }
        next += 1;
    }
    reached
}

fn advertised_by(router: RouterId, database: &Database) -> impl Iterator<Item = RouterId> {
    let key = move |number| own_key(router, lsa::ROUTER, number, None);
    let lsas = (0..).map_while(move |number| database.get(&key(number)));
    let lists = lsas.filter_map(|entry| match entry.body()? {
        Body::Router { links, .. } => Some(links),
        _ => None,
    });
    lists.flat_map(|links| links.iter().map(|link| link.neighbor))
}
