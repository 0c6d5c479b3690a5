//! What the router's own LSAs should say (RFC 5340 §4.4.3).

use crate::ospf::attachments::{self, Attachments, global_addresses};
use crate::ospf::database::Key;
use crate::ospf::interface::Interfaces;
use crate::ospf::wire::lsa::{self, LsaId};
use crate::ospf::wire::lsa_body::{self, Prefix, RouterLink};
use crate::ospf::wire::packet::UPDATE_OVERHEAD;
use crate::ospf::{InterfaceType, RouterId};
use crate::{InterfaceId, Table};

pub(super) fn own_key(
    me: RouterId,
    ls_type: u16,
    link_state_id: u32,
    link: Option<InterfaceId>,
) -> Key {
    let id = LsaId {
        ls_type,
        router: me,
        link_state_id,
    };
    Key { id, link }
}

/// The body of each LSA that the router should have, split to fit its smallest MTU.
pub(super) fn bodies(
    me: RouterId,
    links: &[RouterLink],
    interfaces: &Interfaces,
    attachments: &Attachments,
) -> Table<Key, Vec<u8>> {
    let mut wanted = Table::default();
    let ports = || interfaces.iter().map(|interface| &interface.port);
    let Some(narrowest) = ports().min_by_key(|port| port.room()) else {
        return wanted;
    };
    let family = narrowest.family();
    let room = narrowest.room() - UPDATE_OVERHEAD - lsa::HEADER_SIZE;
    // §4.4.3.2.
    let most = (room - lsa_body::ROUTER_FIXED_SIZE) / lsa_body::ROUTER_LINK_SIZE;
    let no_links = links.is_empty().then_some(&[][..]);
    for (number, links) in (0..).zip(links.chunks(most).chain(no_links)) {
        let body = lsa_body::router(family.options(), links);
        wanted.insert(own_key(me, lsa::ROUTER, number, None), body);
    }
    // §4.4.3.9.
    let most = (room - lsa_body::PREFIXES_FIXED_SIZE) / Prefix::max_size(family);
    for (number, prefixes) in (0..).zip(prefixes(attachments).chunks(most)) {
        let body = lsa_body::intra_area_prefix(me, prefixes);
        wanted.insert(own_key(me, lsa::INTRA_AREA_PREFIX, number, None), body);
    }
    // §4.4.3.8.
    for port in ports() {
        let nets = attachments
            .host(port.id)
            .into_iter()
            .flat_map(global_addresses);
        let prefixes = in_order(nets.map(|net| Prefix::new(net, 0, 0)).collect());
        let body = lsa_body::link(family.options(), port.source, &prefixes);
        wanted.insert(own_key(me, lsa::LINK, port.id, Some(port.id)), body);
    }
    wanted
}

/// A MANET's subnet is no one link, so there only the address is given.
fn prefixes(attachments: &Attachments) -> Vec<Prefix> {
    let attached = attachments.prefixes();
    let mut prefixes: Vec<_> = attached.map(|(n, cost)| Prefix::new(n, 0, cost)).collect();
    for (host, kind) in attachments.hosts().filter(|(_, kind)| kind.is_some()) {
        for net in global_addresses(host) {
            prefixes.push(Prefix::new(net.addr().into(), Prefix::LOCAL_ADDRESS, 0));
            if kind != Some(InterfaceType::Manet) && net.prefix_len() < net.max_prefix_len() {
                prefixes.push(Prefix::new(net, 0, attachments::metric(host)));
            }
        }
    }
    prefixes
        .extend((attachments.claims()).map(|it| Prefix::new(it.into(), Prefix::LOCAL_ADDRESS, 0)));
    in_order(prefixes)
}

fn in_order(mut prefixes: Vec<Prefix>) -> Vec<Prefix> {
    prefixes.sort_unstable();
    prefixes.dedup();
    prefixes
}
