//! Writing the Hellos of OSPF-MPR (RFC 5449 §5.2.3, §5.2.4, §5.2.6), plain or packed.

use super::peers::{self, Peers, Router};
use crate::Table;
use crate::ospf::RouterId;
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::policy::HelloContent;
use crate::ospf::variant::view::View;
use crate::ospf::wire::lls;
use crate::ospf::wire::mpr_tlvs::{self, Direction, Fmpr, Pmpr};
use crate::ospf::wire::packed::{Entry, Packed, Status};

/// A count that the limit on neighbours keeps within 8 bits.
fn count<T>(items: &[T], counts: impl Fn(&T) -> bool) -> u8 {
    let count = items.iter().filter(|item| counts(item)).count();
    u8::try_from(count).expect("at most 255 neighbours")
}

pub(super) fn write(
    view: &View<'_>,
    interface: &Interface,
    peers: &Peers,
    synch: bool,
) -> HelloContent {
    let floods = |n: &Neighbor| {
        let peer = peers.get(&interface.link_to(n));
        n.is_symmetric() && peer.is_some_and(|peer| peer.relay.flooding)
    };
    let routers = peers::routers(peers, view.interfaces);
    match view.config.packed_hellos {
        true => packed(view, interface, floods, &routers, synch),
        false => plain(view, interface, floods, routers, synch),
    }
}

fn packed(
    view: &View<'_>,
    interface: &Interface,
    floods: impl Fn(&Neighbor) -> bool,
    routers: &Table<RouterId, Router<'_>>,
    synch: bool,
) -> HelloContent {
    let entry = |id, status, cost_out| {
        let router = routers.get(&id).filter(|_| status != Status::OneWay);
        Entry {
            id,
            status,
            path_mpr: router.is_some_and(|router| router.path_mpr),
            adjacent: router.is_some_and(|router| router.adjacent),
            cost_out,
            cost_in: router.map_or(1, |router| router.cost_in),
        }
    };
    let status = |neighbor: &Neighbor| match neighbor.is_symmetric() {
        true if floods(neighbor) => Status::FloodingMpr,
        true => Status::Symmetric,
        false => Status::OneWay,
    };
    let here = interface.neighbors.values();
    let mut entries: Vec<_> = here.map(|n| entry(n.id, status(n), n.cost())).collect();
    let others = (routers.iter()).filter(|(id, _)| !interface.is_symmetric_with(**id));
    entries.extend(others.map(|(&id, router)| entry(id, Status::Elsewhere, router.cost_out)));
    entries.sort_unstable_by_key(|entry| (entry.id, entry.status));
    let mut content = HelloContent {
        neighbors: entries.iter().map(|entry| entry.id).collect(),
        is_packed: true,
        ..HelloContent::default()
    };
    let packed = Packed {
        willingness: view.config.willingness as u8,
        synch,
        entries,
    };
    packed.write(&mut content.tlvs);
    content
}

fn plain(
    view: &View<'_>,
    interface: &Interface,
    floods: impl Fn(&Neighbor) -> bool,
    routers: Table<RouterId, Router<'_>>,
    synch: bool,
) -> HelloContent {
    // §5.2.3.
    let mut listed: Vec<_> = (interface.neighbors.values().map(|n| (floods(n), n))).collect();
    listed.sort_by_key(|(floods, neighbor)| (!floods, !neighbor.is_symmetric()));
    // §5.2.6, and then SLOT's Path MPRs that are not adjacent.
    let mut routers: Vec<_> = routers.into_iter().collect();
    routers.sort_by_key(|(_, router)| (!router.adjacent, !router.path_mpr));

    let mut tlvs = lls::Writer::default();
    let fmpr = Fmpr {
        willingness: view.config.willingness as u8,
        symmetric: count(&listed, |(_, neighbor)| neighbor.is_symmetric()),
        flooding_mprs: count(&listed, |(floods, _)| *floods),
        other_path_mprs: count(&routers, |(_, r)| r.path_mpr && !r.adjacent),
    };
    fmpr.write(&mut tlvs);
    // With the costs of one-way links too, a neighbour knows its own as soon as it is symmetric.
    let costs: Vec<_> = listed.iter().map(|(_, neighbor)| neighbor.cost()).collect();
    mpr_tlvs::write_metric(&mut tlvs, Direction::Direct, &costs);
    let pmpr = Pmpr {
        symmetric: count(&routers, |_| true),
        adjacent: count(&routers, |(_, r)| r.adjacent),
        path_mprs: count(&routers, |(_, r)| r.path_mpr && r.adjacent),
        synch,
    };
    let (ids, costs): (Vec<_>, Vec<_>) = routers.iter().map(|(id, r)| (*id, r.cost_in)).unzip();
    pmpr.write(&mut tlvs, &ids, &costs);

    let neighbors = listed.iter().map(|(_, neighbor)| neighbor.id).collect();
    HelloContent {
        neighbors,
        tlvs,
        ..HelloContent::default()
    }
}
