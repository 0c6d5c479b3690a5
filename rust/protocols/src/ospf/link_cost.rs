//! The costs of links, which RFC 5449 leaves open on MANET interfaces.

use std::time::Duration;

use super::port::Link;
use super::wire::hello::Hello;
use super::wire::lls;
use super::wire::mpr_tlvs::{self, Direction, INFINITY};
use super::{Config, CostQuestion, LinkCost, RouterId, Rules};
use crate::Time;
use crate::quality::Grade;

/// The cost of a link that loses nothing.
const PERFECT: u32 = 10;
/// The number of Hellos that loss is measured over.
const WINDOW: u32 = u16::BITS;

/// The measurement behind a link's expected transmission count.
///
/// The window starts empty, so a link that keeps dying never looks better for it.
#[derive(Debug, Default)]
struct Quality {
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

/// The cost of sending on one link, and what that follows from.
#[derive(Debug)]
pub(crate) struct Price {
    quality: Quality,
    /// Its cost is a factor on the next. It is the best, unless `LinkCost` is `Quality`.
    grade: Grade,
    /// By the setting `LinkCost`.
    built_in: u16,
    /// In force: the same, or what the user's rule made of it.
    cost: u16,
}

impl Price {
    pub(crate) fn new(metric: u16) -> Self {
        Self {
            quality: Quality::default(),
            grade: Grade::BEST,
            built_in: metric,
            cost: metric,
        }
    }

    pub(crate) fn cost(&self) -> u16 {
        self.cost
    }

    pub(crate) fn grade(&self) -> Grade {
        self.grade
    }

    /// Takes a measured grade. It counts from the next [`settle`](Self::settle).
    pub(crate) fn set_grade(&mut self, grade: Grade) {
        self.grade = grade;
    }

    /// Takes a cost from the host. It counts from the next [`settle`](Self::settle).
    pub(crate) fn propose(&mut self, cost: u32) {
        self.built_in = in_range(cost);
    }

    /// Takes in a Hello on a MANET link. It counts from the next [`settle`](Self::settle).
    pub(crate) fn measure(&mut self, me: RouterId, hello: &Hello<'_>, config: &Config, now: Time) {
        self.quality.record_hello(now, config.mean_hello_interval());
        if config.link_cost != LinkCost::Etx {
            return;
        }
        let reverse = |tlvs| mpr_tlvs::read_metric(tlvs, Direction::Reverse);
        let costs = hello.tlvs.and_then(reverse).ok().flatten();
        if let Some((costs, position)) = costs.zip(hello.position(me)) {
            self.quality.outbound = Some(costs.get(position));
        }
        let (new, old) = (self.quality.etx(), u32::from(self.built_in));
        // Each change costs a Router-LSA, so the noise of single losses is left out.
        if new == PERFECT || 4 * new.abs_diff(old) >= new.min(old) {
            self.propose(new);
        }
    }

    /// Puts the latest cost in force, and tells whether that is a change.
    pub(crate) fn settle(&mut self, me: RouterId, link: Link, rules: Option<&dyn Rules>) -> bool {
        let ask = |rules: &dyn Rules| in_range(rules.link_cost(&self.question(me, link)));
        let cost = rules.map_or(self.graded(), ask);
        std::mem::replace(&mut self.cost, cost) != cost
    }

    fn graded(&self) -> u16 {
        in_range(u32::from(self.built_in) * u32::from(self.grade.cost()))
    }

    fn question(&self, me: RouterId, link: Link) -> CostQuestion {
        let share = |cost: u16| (f64::from(PERFECT) / f64::from(cost)).min(1.0);
        CostQuestion {
            me,
            interface: link.interface,
            neighbor: link.neighbor,
            delivery_in: f64::from(self.quality.arrivals.count_ones()) / f64::from(WINDOW),
            delivery_out: self.quality.outbound.map(share),
            current: self.cost.into(),
            built_in: self.graded().into(),
        }
    }
}

fn in_range(cost: u32) -> u16 {
    cost.clamp(1, u32::from(INFINITY) - 1) as u16
}

/// Whether the host gives the costs of MANET links.
pub(crate) fn is_up_to_host(config: &Config) -> bool {
    matches!(config.link_cost, LinkCost::Distance | LinkCost::Callback)
}

/// Tells each neighbour in a Hello how well it is heard: a METRIC-MPR TLV with the R flag.
///
/// A differential Hello also lists neighbours that have gone, and those have no price.
pub(crate) fn write_quality<'a>(
    tlvs: &mut lls::Writer,
    listed: impl Iterator<Item = Option<&'a Price>>,
) {
    let unheard = Quality::default();
    let inbound = |price: Option<&Price>| price.map_or(&unheard, |p| &p.quality).inbound();
    let costs: Vec<_> = listed.map(inbound).collect();
    mpr_tlvs::write_metric(tlvs, Direction::Reverse, &costs);
}
