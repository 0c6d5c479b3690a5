//! What the Hellos of OSPF-MPR say (RFC 5449 §5.2.2 to §5.2.7).

use rustmanet_graph as graph;

use super::mpr::{Mpr, Overlay};
use super::{Heard, HelloContent, Link, Policy, Relay, View};
use crate::ospf::interface::Interface;
use crate::ospf::neighbor::Neighbor;
use crate::ospf::wire::hello::RouterIds;
use crate::ospf::wire::lls::{self, Tlvs};
use crate::ospf::wire::mpr_tlvs::{self, Costs, Direction, Fmpr, INFINITY, Pmpr, Signals};
use crate::ospf::{NeighborState, RouterId};
use crate::{Table, WireError};

/// A neighbour's latest Hello.
///
/// Only what it says of this router is read on arrival. The rest stays as bytes until a selection
/// needs it.
#[derive(Debug, Default)]
pub(super) struct Report {
    listed: Vec<[u8; 4]>,
    tlvs: Vec<u8>,
    lists_me: bool,
    has_signals: bool,
    pub(super) lists_me_adjacent: bool,
    pub(super) chose_me: Relay,
    pub(super) synch: bool,
    /// The cost from it to this router.
    cost_in: Option<u16>,
}

impl Report {
    /// Takes in a Hello, and tells whether it differs from the last.
    pub(super) fn update(
        &mut self,
        me: RouterId,
        listed: RouterIds<'_>,
        tlvs: Tlvs<'_>,
        overlay: Overlay,
    ) -> Result<bool, WireError> {
        if self.listed.as_flattened() == listed.0.as_flattened() && self.tlvs == tlvs.0 {
            return Ok(false);
        }
        let signals = Signals::read(tlvs, listed.0.len())?;
        let position = listed.position(me);
        let mut new = Self {
            listed: std::mem::take(&mut self.listed),
            tlvs: std::mem::take(&mut self.tlvs),
            lists_me: position.is_some(),
            ..Self::default()
        };
        listed.0.clone_into(&mut new.listed);
        tlvs.0.clone_into(&mut new.tlvs);
        if let Some((signals, position)) = signals.zip(position) {
            new.read_signals(&signals, position, signals.symmetric.position(me), overlay);
        }
        *self = new;
        Ok(true)
    }

    /// Reads the meaning of this router's positions in the Hello's list and the PMPR TLV's.
    fn read_signals(
        &mut self,
        signals: &Signals<'_>,
        in_hello: usize,
        in_pmpr: Option<usize>,
        overlay: Overlay,
    ) {
        let Signals { fmpr, pmpr, .. } = signals;
        let among = |start: u8, count: u8| {
            let start = usize::from(start);
            in_pmpr.is_some_and(|at| (start..start + usize::from(count)).contains(&at))
        };
        self.has_signals = true;
        self.lists_me_adjacent = among(0, pmpr.adjacent);
        self.chose_me = Relay {
            flooding: in_hello < fmpr.flooding_mprs.into(),
            path: among(0, pmpr.path_mprs)
                || overlay == Overlay::Slot && among(pmpr.adjacent, fmpr.other_path_mprs),
        };
        self.synch = pmpr.synch;
        self.cost_in = Some(signals.costs_out.get(in_hello));
    }

    pub(super) fn heard(&self) -> Heard {
        match (self.lists_me, self.has_signals && !self.lists_me_adjacent) {
            (false, _) => Heard::OneWay,
            (true, false) => Heard::TwoWay,
            (true, true) => Heard::NotAdjacent,
        }
    }

    pub(super) fn signals(&self) -> Option<Signals<'_>> {
        Signals::read(Tlvs(&self.tlvs), self.listed.len()).ok()?
    }

    /// The neighbour's symmetric links. Of those on its other interfaces, only the cost towards it
    /// is known.
    pub(super) fn links(&self) -> Vec<graph::Link<RouterId>> {
        let Some(signals) = self.signals() else {
            return Vec::new();
        };
        let listed = RouterIds(&self.listed);
        let on_one_interface = signals.fmpr.symmetric == signals.pmpr.symmetric;
        let cost_out = |to| match signals.costs_out {
            Costs::Uniform(cost) if on_one_interface => cost.max(1),
            costs => listed.position(to).map_or(INFINITY, |at| costs.get(at)),
        };
        let links = signals.symmetric.iter().enumerate();
        let links = links.map(|(at, to)| graph::Link {
            to,
            cost_out: cost_out(to).into(),
            cost_in: signals.costs_in.get(at).into(),
        });
        links.collect()
    }
}

/// A symmetric neighbour, with the best of its links over all MANET interfaces.
#[derive(Debug)]
pub(super) struct Router<'a> {
    pub(super) report: Option<&'a Report>,
    pub(super) cost_out: u16,
    pub(super) cost_in: u16,
    adjacent: bool,
    path_mpr: bool,
}

/// A count that [`Policy::max_neighbors`] keeps within 8 bits.
fn count<T>(items: &[T], counts: impl Fn(&T) -> bool) -> u8 {
    let count = items.iter().filter(|item| counts(item)).count();
    u8::try_from(count).expect("at most 255 neighbours")
}

impl Mpr {
    /// The set N (§5.1.1).
    pub(super) fn routers<'a>(&'a self, view: &View<'_>) -> Table<RouterId, Router<'a>> {
        let mut routers = Table::with_capacity_and_hasher(self.peers.len(), Default::default());
        for interface in view.interfaces.iter().filter(|i| i.is_manet) {
            for neighbor in interface.neighbors.values().filter(|n| n.is_symmetric()) {
                let peer = self.peers.get(&Link::new(interface, neighbor));
                let router = routers.entry(neighbor.id).or_insert(Router {
                    report: None,
                    cost_out: INFINITY,
                    cost_in: INFINITY,
                    adjacent: false,
                    path_mpr: false,
                });
                let report = peer.map(|peer| &peer.report);
                let cost_in = report.and_then(|report| report.cost_in);
                router.report = router.report.or(report);
                router.cost_out = router.cost_out.min(neighbor.cost);
                router.cost_in = router.cost_in.min(cost_in.unwrap_or(INFINITY));
                // A forming adjacency counts, or a new Path MPR would never learn that it is one.
                router.adjacent |= neighbor.state >= NeighborState::ExStart;
                router.path_mpr |= peer.is_some_and(|peer| peer.relay.path);
            }
        }
        routers
    }

    pub(super) fn write_hello(&self, view: &View<'_>, interface: &Interface) -> HelloContent {
        // §5.2.3.
        let floods =
            |n: &Neighbor| n.is_symmetric() && self.relay(Link::new(interface, n)).flooding;
        let mut listed: Vec<_> = (interface.neighbors.values().map(|n| (floods(n), n))).collect();
        listed.sort_by_key(|(floods, neighbor)| (!floods, !neighbor.is_symmetric()));
        // §5.2.6, and then SLOT's Path MPRs that are not adjacent.
        let mut routers: Vec<_> = self.routers(view).into_iter().collect();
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
        let costs: Vec<_> = listed.iter().map(|(_, neighbor)| neighbor.cost).collect();
        mpr_tlvs::write_metric(&mut tlvs, Direction::Direct, &costs);
        let pmpr = Pmpr {
            symmetric: count(&routers, |_| true),
            adjacent: count(&routers, |(_, r)| r.adjacent),
            path_mprs: count(&routers, |(_, r)| r.path_mpr && r.adjacent),
            synch: self.synch,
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
}
