//! The costs of links on MANET interfaces, which RFC 5449 leaves open.

use std::time::Duration;

use super::interface::Interface;
use super::neighbor::Handle;
use super::variant::{HelloContent, Need, Routable};
use super::wire::hello::Hello;
use super::wire::mpr_tlvs::{self, Direction, INFINITY};
use super::{CostQuestion, Event, LinkCost, Ospf, RouterId};
use crate::{InterfaceId, Refusal, Time};

/// The cost of a link that loses nothing.
const PERFECT: u32 = 10;
/// The number of Hellos that loss is measured over.
const WINDOW: u32 = u16::BITS;

/// The measurement behind a link's expected transmission count.
///
/// The window starts empty, so a link that keeps dying never looks better for it.
#[derive(Debug, Default)]
pub(super) struct Quality {
    /// A bit for each of the neighbour's latest Hellos, set if it arrived.
    arrivals: u16,
    heard_at: Time,
    /// The neighbour's [`inbound`](Self::inbound), once it has told it.
    outbound: Option<u16>,
}

impl Quality {
    /// Hellos are not numbered, so the gap since the last one tells how many were lost.
    fn record_hello(&mut self, now: Time, mean_interval: Duration) {
        let sent = (now - self.heard_at).div_duration_f64(mean_interval);
        let shifted = self.arrivals.checked_shl((sent.round() as u32).max(1));
        self.arrivals = shifted.unwrap_or(0) | 1;
        self.heard_at = now;
    }

    /// [`PERFECT`] divided by the share of the neighbour's Hellos that arrive.
    fn inbound(&self) -> u16 {
        let arrived = self.arrivals.count_ones().max(1);
        ((PERFECT * WINDOW + arrived / 2) / arrived) as u16
    }

    fn etx(&self) -> u32 {
        let outbound = self.outbound.unwrap_or(self.inbound());
        (u32::from(self.inbound()) * u32::from(outbound) + PERFECT / 2) / PERFECT
    }
}

fn in_range(cost: u32) -> u16 {
    cost.clamp(1, u32::from(INFINITY) - 1) as u16
}

impl Ospf {
    /// Brings the cost of a link up to date when a Hello arrives on it.
    pub(super) fn measure_link(&mut self, at: Handle, hello: &Hello<'_>) {
        let Interface { id, is_manet, .. } = self.interfaces[at.interface];
        if !is_manet {
            return;
        }
        let mean_interval = self.config.hello_interval - self.config.max_jitter / 2;
        let now = self.now;
        self[at].quality.record_hello(now, mean_interval);
        match self.config.link_cost {
            LinkCost::HopCount => {}
            LinkCost::Etx => self.measure_etx(at, hello),
            LinkCost::Distance | LinkCost::Callback => self.report(Event::CostWanted {
                interface: id,
                neighbor: self[at].id,
                address: self[at].address,
            }),
        }
        self.reprice(at);
    }

    fn measure_etx(&mut self, at: Handle, hello: &Hello<'_>) {
        let reverse = |tlvs| mpr_tlvs::read_metric(tlvs, Direction::Reverse);
        let costs = hello.tlvs.and_then(reverse).ok().flatten();
        let told = costs.zip(hello.neighbors.position(self.id));
        let quality = &mut self[at].quality;
        if let Some((costs, position)) = told {
            quality.outbound = Some(costs.get(position));
        }
        let (new, old) = (quality.etx(), u32::from(self[at].built_in_cost));
        // Each change costs a Router-LSA, so the noise of single losses is left out.
        if new == PERFECT || 4 * new.abs_diff(old) >= new.min(old) {
            self[at].built_in_cost = in_range(new);
        }
    }

    /// Under ETX, tells each neighbour how well it is heard: a METRIC-MPR TLV with the R flag.
    pub(super) fn signal_quality(&self, interface: &Interface, hello: &mut HelloContent) {
        if interface.is_manet && self.config.link_cost == LinkCost::Etx {
            // A differential Hello also lists neighbours that have gone.
            let inbound = |id: &RouterId| {
                let neighbor = interface.neighbors.get(id);
                neighbor.map_or(Quality::default().inbound(), |n| n.quality.inbound())
            };
            let costs: Vec<_> = hello.neighbors.iter().map(inbound).collect();
            mpr_tlvs::write_metric(&mut hello.tlvs, Direction::Reverse, &costs);
        }
    }

    pub(super) fn set_host_cost(
        &mut self,
        interface: InterfaceId,
        neighbor: RouterId,
        cost: u32,
    ) -> Result<(), Refusal> {
        if let LinkCost::HopCount | LinkCost::Etx = self.config.link_cost {
            let cause = "a link's cost can be set only when LinkCost is Distance or Callback";
            return Err(Refusal::Unsupported(cause.to_owned()));
        }
        let index = self.interface_index(interface);
        if let Some(at) = index.and_then(|index| self.find_neighbor(index, neighbor)) {
            self.set_cost(at, cost);
        }
        Ok(())
    }

    pub(super) fn set_cost(&mut self, at: Handle, cost: u32) {
        self[at].built_in_cost = in_range(cost);
        self.reprice(at);
    }

    fn reprice(&mut self, at: Handle) {
        let (interface, neighbor) = (&self.interfaces[at.interface], &self[at]);
        let cost = match self.rules.as_deref().filter(|_| interface.is_manet) {
            None => neighbor.built_in_cost,
            Some(rules) => {
                let quality = &neighbor.quality;
                let share = |cost: u16| (f64::from(PERFECT) / f64::from(cost)).min(1.0);
                in_range(rules.link_cost(&CostQuestion {
                    me: self.id,
                    interface: interface.id,
                    neighbor: neighbor.id,
                    delivery_in: f64::from(quality.arrivals.count_ones()) / f64::from(WINDOW),
                    delivery_out: quality.outbound.map(share),
                    current: neighbor.cost.into(),
                    built_in: neighbor.built_in_cost.into(),
                }))
            }
        };
        if std::mem::replace(&mut self[at].cost, cost) == cost {
            return;
        }
        self.manet.neighborhood_changed();
        if self[at].role.advertised != Need::Never {
            self.links_changed();
        }
        if self[at].role.routable != Routable::No {
            self.routing_table.take();
        }
    }
}
