//! What a neighbour's Hello says under OSPF-MPR (RFC 5449 §5.2.2, §5.2.7).

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use rustmanet_graph as graph;

use crate::WireError;
use crate::ospf::neighbor::{Beyond, Links};
use crate::ospf::variant::policy::Heard;
use crate::ospf::wire::hello::{Hello, RouterIds};
use crate::ospf::wire::mpr_tlvs::{Costs, INFINITY, Signals};
use crate::ospf::wire::packed::{Packed, Status};
use crate::ospf::{Relay, RouterId};

/// A neighbour's latest Hello.
#[derive(Debug, Default)]
pub(crate) struct Report {
    /// Of its neighbour list and its TLVs, by which a repetition is known.
    hash: Option<u64>,
    pub(super) beyond: Links,
    lists_me: bool,
    has_signals: bool,
    willingness: u8,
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
        hello: &Hello<'_>,
        any_path_mpr: bool,
    ) -> Result<bool, WireError> {
        let (listed, tlvs) = (hello.neighbors, hello.tlvs?);
        let hash = Some(FxBuildHasher.hash_one([listed.0.as_flattened(), tlvs.0]));
        if self.hash == hash {
            return Ok(false);
        }
        let (packed, signals) = (Packed::read(tlvs)?, Signals::read(tlvs, listed.0.len())?);
        *self = Self {
            hash,
            lists_me: listed.position(me).is_some(),
            ..Self::default()
        };
        if let Some(packed) = packed {
            self.read_packed(me, &packed);
        } else if let Some(signals) = signals {
            self.read_links(&signals, listed);
            if let Some(position) = listed.position(me) {
                self.read_roles(&signals, position, me, any_path_mpr);
            }
        }
        Ok(true)
    }

    fn read_links(&mut self, signals: &Signals<'_>, listed: RouterIds<'_>) {
        self.willingness = signals.fmpr.willingness;
        let on_one_interface = signals.fmpr.symmetric == signals.pmpr.symmetric;
        let cost_out = |id| match signals.costs_out {
            Costs::Uniform(cost) if on_one_interface => cost.max(1),
            costs => listed.position(id).map_or(INFINITY, |at| costs.get(at)),
        };
        let links = signals.symmetric.iter().enumerate();
        let links = links.map(|(at, id)| Beyond {
            id,
            cost_out: cost_out(id),
            cost_in: signals.costs_in.get(at),
        });
        self.beyond = links.collect();
    }

    /// Reads the meaning of this router's positions in the Hello's list and the PMPR TLV's.
    fn read_roles(
        &mut self,
        signals: &Signals<'_>,
        in_hello: usize,
        me: RouterId,
        any_path_mpr: bool,
    ) {
        let Signals { fmpr, pmpr, .. } = signals;
        let in_pmpr = signals.symmetric.position(me);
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

    fn read_packed(&mut self, me: RouterId, packed: &Packed) {
        (self.willingness, self.synch, self.has_signals) = (packed.willingness, packed.synch, true);
        let mut links = Vec::with_capacity(packed.entries.len());
        let symmetric = (packed.entries.iter()).filter(|entry| entry.status != Status::OneWay);
        links.extend(symmetric.map(|entry| Beyond {
            id: entry.id,
            cost_out: entry.cost_out,
            cost_in: entry.cost_in,
        }));
        self.beyond = links.into();
        for entry in packed.entries.iter().filter(|entry| entry.id == me) {
            self.lists_me_adjacent |= entry.adjacent;
            self.chose_me.path |= entry.path_mpr;
            self.chose_me.flooding |= entry.status == Status::FloodingMpr;
            if entry.status != Status::Elsewhere {
                (self.lists_me, self.cost_in) = (true, Some(entry.cost_out));
            }
        }
    }

    pub(super) fn heard(&self) -> Heard {
        match (self.lists_me, self.has_signals && !self.lists_me_adjacent) {
            (false, _) => Heard::OneWay,
            (true, false) => Heard::TwoWay,
            (true, true) => Heard::NotAdjacent,
        }
    }

    /// RFC 5449 has no WILL_NEVER and no WILL_ALWAYS.
    pub(super) fn willingness(&self) -> u8 {
        self.willingness.clamp(1, 6)
    }

    /// The neighbour's symmetric neighbours.
    pub(super) fn neighbors(&self) -> impl Iterator<Item = RouterId> {
        self.beyond.iter().map(|link| link.id)
    }

    /// Some of those, in the order of their IDs.
    pub(super) fn neighbors_where(&self, holds: impl Fn(RouterId) -> bool) -> Vec<RouterId> {
        let mut some: Vec<_> = self.neighbors().filter(|&id| holds(id)).collect();
        some.sort_unstable();
        some.dedup();
        some
    }

    pub(super) fn links(&self) -> impl Iterator<Item = graph::Link<RouterId>> {
        self.beyond.iter().map(|link| graph::Link {
            to: link.id,
            cost_out: link.cost_out.into(),
            cost_in: link.cost_in.into(),
        })
    }
}
