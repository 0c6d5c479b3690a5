//! Which changes to a Router-LSA can wait for MinorLSInterval. It is not in the RFCs.
//!
//! Routers take their first two hops from Hellos. So those further off need only send a packet to
//! about the right place, and the routers there know the rest of the way.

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
    let mut nearby = Nearby::new(view, old);
    let mut can_wait =
        |link: &RouterLink| twin(link, old).is_some() || nearby.leads_to(link.neighbor);
    let mut wrong = old.iter().filter(|link| !allowed.contains(link));
    let mut missing = required.iter().filter(|link| !old.contains(link));
    wrong.all(|link| is_on_radio(link) && is_harmless(link))
        && missing.all(|link| is_on_radio(link) && can_wait(link))
}

/// A search along advertised links from the router's own, by way of neighbours only. So it finds no
/// router of a network that has just come into range.
struct Nearby<'a> {
    view: &'a View<'a>,
    reached: Table<RouterId, ()>,
    /// How many of those have been searched from.
    done: usize,
}

impl<'a> Nearby<'a> {
    fn new(view: &'a View<'a>, own: &[RouterLink]) -> Self {
        let mut reached = Table::with_capacity_and_hasher(100, Default::default());
        reached.extend(own.iter().map(|link| (link.neighbor, ())));
        let done = 0;
        Self {
            view,
            reached,
            done,
        }
    }

    fn leads_to(&mut self, wanted: RouterId) -> bool {
        while !self.reached.contains_key(&wanted) {
            let Some((&router, ())) = self.reached.get_index(self.done) else {
                return false;
            };
            self.done += 1;
            if (self.view.interfaces.iter()).any(|it| it.is_symmetric_with(router)) {
                let ends = advertised_by(router, self.view.database);
                self.reached.extend(ends.map(|id| (id, ())));
            }
        }
        true
    }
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
