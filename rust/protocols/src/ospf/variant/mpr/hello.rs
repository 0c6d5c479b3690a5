//! Writing the Hellos of OSPF-MPR (RFC 5449 §5.2.3, §5.2.4, §5.2.6).

use super::peers::{self, Peers};
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::variant::policy::HelloContent;
use crate::ospf::variant::view::View;
use crate::ospf::wire::lls;
use crate::ospf::wire::mpr_tlvs::{self, Direction, Fmpr, Pmpr};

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
    // §5.2.3.
    let floods = |n: &Neighbor| {
        n.is_symmetric()
            && peers
                .get(&interface.link_to(n))
                .is_some_and(|p| p.relay.flooding)
    };
    let mut listed: Vec<_> = (interface.neighbors.values().map(|n| (floods(n), n))).collect();
    listed.sort_by_key(|(floods, neighbor)| (!floods, !neighbor.is_symmetric()));
    // §5.2.6, and then SLOT's Path MPRs that are not adjacent.
    let mut routers: Vec<_> = peers::routers(peers, view.interfaces).into_iter().collect();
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
