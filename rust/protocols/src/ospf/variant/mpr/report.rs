//! What a neighbour's Hello says under OSPF-MPR (RFC 5449 §5.2.2, §5.2.7).

use rustmanet_graph as graph;

use crate::WireError;
use crate::ospf::variant::policy::Heard;
use crate::ospf::wire::hello::RouterIds;
use crate::ospf::wire::lls::Tlvs;
use crate::ospf::wire::mpr_tlvs::{Costs, INFINITY, Signals};
use crate::ospf::{Relay, RouterId};

/// A neighbour's latest Hello.
///
/// Only what it says of this router is read on arrival. The rest stays as bytes until a selection
/// needs it.
#[derive(Debug, Default)]
pub(crate) struct Report {
    listed: Vec<[u8; 4]>,
    tlvs: Vec<u8>,
    lists_me: bool,
    has_signals: bool,
    willingness: Option<u8>,
    pub(crate) lists_me_adjacent: bool,
    pub(super) chose_me: Relay,
    pub(super) synch: bool,
    /// The cost from it to this router.
    pub(super) cost_in: Option<u16>,
}

impl Report {
    /// Takes in a Hello, and tells whether it differs from the last.
    ///
    /// With `any_path_mpr`, it may name Path MPRs that are not adjacent.
    pub(super) fn update(
        &mut self,
        me: RouterId,
        listed: RouterIds<'_>,
        tlvs: Tlvs<'_>,
        any_path_mpr: bool,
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
            willingness: signals.as_ref().map(|signals| signals.fmpr.willingness),
            ..Self::default()
        };
        listed.0.clone_into(&mut new.listed);
        tlvs.0.clone_into(&mut new.tlvs);
        if let Some((signals, position)) = signals.zip(position) {
            new.read_signals(
                &signals,
                position,
                signals.symmetric.position(me),
                any_path_mpr,
            );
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
        any_path_mpr: bool,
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
                || any_path_mpr && among(pmpr.adjacent, fmpr.other_path_mprs),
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

    fn signals(&self) -> Option<Signals<'_>> {
        Signals::read(Tlvs(&self.tlvs), self.listed.len()).ok()?
    }

    /// RFC 5449 has no WILL_NEVER and no WILL_ALWAYS.
    pub(super) fn willingness(&self) -> u8 {
        self.willingness.unwrap_or(0).clamp(1, 6)
    }

    /// The neighbour's symmetric neighbours.
    pub(super) fn neighbors(&self) -> RouterIds<'_> {
        self.signals().map(|s| s.symmetric).unwrap_or_default()
    }

    /// Some of those, in the order of their IDs.
    pub(super) fn neighbors_where(&self, holds: impl Fn(RouterId) -> bool) -> Vec<RouterId> {
        let mut some: Vec<_> = self.neighbors().iter().filter(|&id| holds(id)).collect();
        some.sort_unstable();
        some.dedup();
        some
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
