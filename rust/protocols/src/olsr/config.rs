//! The settings, with the values that RFC 3626 §18 proposes.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::extensions::scoping::TURN;
use super::wire::{Format, MAX_SECONDS};
use crate::{ConfigError, Settings, check_range, check_seconds};

/// How a node chooses its MPRs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MprSelection {
    /// The heuristic of RFC 3626 §8.3.1.
    #[default]
    Rfc,
    /// Prefer the neighbours that other nodes have chosen, so that fewer nodes send TCs.
    Cooperative,
}

/// What routes minimise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LinkCost {
    /// The number of hops, as in RFC 3626.
    #[default]
    HopCount,
    /// The expected number of transmissions, as olsrd measures and sends it.
    Etx,
    /// The grades of [`LinkQuality`](crate::quality::LinkQuality).
    Quality,
}

/// How far TCs travel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TcScope {
    /// Each goes everywhere, as in RFC 3626.
    #[default]
    Whole,
    /// They take olsrd's TTLs in turn, so that one in eight goes everywhere.
    Fisheye,
    /// The more senders of TCs a distance includes, the more rarely a TC goes that far.
    Paced,
}

crate::settings! {
    /// The settings of [`Olsr`](super::Olsr). All may change in mid-run, but for a `link_cost` of `Etx`.
    pub struct Config {
        /// The longest time between two Hellos.
        hello_interval: Duration = Duration::from_secs(2), INTERVALS;
        /// The longest time between two TCs. Zero: 30 s, or TopHoldTime / HoldFactor if that is set
        /// and shorter.
        tc_interval: Duration = Duration::from_secs(5), 0.0..=*INTERVALS.end();
        /// The longest time between two MID messages.
        mid_interval: Duration = Duration::from_secs(5), INTERVALS;
        /// The longest time between two HNA messages.
        hna_interval: Duration = Duration::from_secs(5), INTERVALS;
        /// How soon after a TC a change may trigger the next. Zero: HelloInterval.
        tc_min_interval: Duration = Duration::ZERO, SPANS;
        /// For how many of its intervals a message is valid, unless its hold time is set.
        hold_factor: f64 = 3.0, 1.1..=100.0;
        /// The validity of a Hello: above its interval. Zero: HoldFactor intervals.
        neighb_hold_time: Duration = Duration::ZERO, SPANS;
        /// The validity of a TC: above its interval. Zero: HoldFactor intervals.
        top_hold_time: Duration = Duration::ZERO, SPANS;
        /// The validity of a MID message: above its interval. Zero: HoldFactor intervals.
        mid_hold_time: Duration = Duration::ZERO, SPANS;
        /// The validity of an HNA message: above its interval. Zero: HoldFactor intervals.
        hna_hold_time: Duration = Duration::ZERO, SPANS;
        /// For how long a message is known as a duplicate: at least 1 s and four MaxJitter. Zero:
        /// the longest of 30 s, four MaxJitter, and with QuickJoin 1.5 TcInterval.
        dup_hold_time: Duration = Duration::ZERO, SPANS;
        /// The most by which periods are shortened and forwarded or triggered messages delayed: up
        /// to half of HelloInterval. Zero: a quarter of it.
        max_jitter: Duration = Duration::ZERO;
        /// The willingness to relay for others, from 0 (never) to 7 (always).
        willingness: u32 = 3, 0..=7;
        /// Whether a frame that the Wi-Fi MAC gives up on breaks the link (RFC 3626 §13).
        link_layer_feedback: bool = false;
        /// Whether a packet that the MAC or ARP gives up on is routed again. It needs
        /// LinkLayerFeedback.
        reroute: bool = false;
        /// For how long a packet may wait at one node for a route.
        route_wait_time: Duration = Duration::ZERO, SPANS;
        /// For how long a packet that loops is held, if it has no other way. It needs
        /// RouteWaitTime, which caps it.
        loop_delay: Duration = Duration::ZERO, SPANS;
        /// For how long the neighbour to which a looping packet was sent is no relay to that
        /// destination.
        loop_avoid_time: Duration = Duration::ZERO, SPANS;
        /// Whether Hellos ask if a failed link is really gone, and one that is not is spared its
        /// next failures.
        link_probing: bool = false;
        /// Whether a link to a node beyond two hops is set up at once, and the TCs that each end
        /// holds cross it.
        quick_join: bool = false;
        /// Whether a broken link triggers a Hello, and a TC only if no detour of two hops is left.
        local_repair: bool = false;
        /// Whether a link must prove its quality before it is used (RFC 3626 §14).
        link_hysteresis: bool = false;
        /// The quality above which a link is established.
        hyst_threshold_high: f64 = 0.8, 0.0..=0.999;
        /// The quality below which a link is lost: at most HystThresholdHigh.
        hyst_threshold_low: f64 = 0.3;
        /// The weight of the latest packet in a link's quality.
        hyst_scaling: f64 = 0.5, 0.01..=1.0;
        /// What a TC lists: 0, the MPR selectors; 1, the MPRs too; 2, all neighbours (RFC 3626
        /// §15). A node of willingness 0 takes it as 0.
        tc_redundancy: u32 = 0, 0..=2;
        /// By how many MPRs each 2-hop neighbour is covered, where it can be (RFC 3626 §16).
        mpr_coverage: u32 = 1, 1..=255;
        /// How MPRs are chosen.
        mpr_selection: MprSelection = MprSelection::Rfc;
        /// Whether neighbours compare and repair their topology sets, and any change triggers a TC.
        signatures: bool = false;
        /// The longest time between two info signatures. Jitter takes up to a quarter off.
        signature_interval: Duration = Duration::from_secs(10), 0.1..=MAX_SECONDS;
        /// Younger records are left to the flood that carries them.
        signature_min_age: Duration = Duration::from_secs(2), SPANS;
        /// Older records are not repaired: at least SignatureMinAge. Zero: no limit.
        signature_max_age: Duration = Duration::ZERO, SPANS;
        /// The most prefixes in an info signature (L in the paper).
        info_length: u32 = 1, 1..=64;
        /// The most prefixes in a dbx signature (Q in the paper).
        dbx_length: u32 = 16, 2..=64;
        /// Up to this many records under a differing prefix are sent, not split further (b in the
        /// paper).
        repair_size: u32 = 16, 1..=65_535;
        /// The mean time between the exchanges that a node starts, after a burst of four.
        exchange_interval: Duration = Duration::from_secs(10), 0.1..=MAX_SECONDS;
        /// Whether repaired records travel on in TC-D messages. Otherwise a repair goes one hop.
        spread_repairs: bool = true;
        /// Whether a node names each new TC that it transmits, for neighbours that missed it to ask.
        reliable_tcs: bool = false;
        /// What routes minimise: hops; ETX, in olsrd's messages, which all nodes must then use; or
        /// the measured quality of links, in the RFC's messages.
        link_cost: LinkCost = LinkCost::HopCount;
        /// How far TCs travel: everywhere; by olsrd's turn of TTLs; or the further the more rarely,
        /// so that a node's load hardly grows with the network.
        tc_scope: TcScope = TcScope::Whole;
        /// Whether a neighbour's MAC address is taken from its Hellos, so that ARP need not ask.
        learn_addresses: bool = false;
    }
}

impl Config {
    /// Checks the settings, and replaces each zero with the value that it stands for.
    pub(super) fn resolve(mut self) -> Result<Self, ConfigError> {
        self.check_ranges()?;
        self.resolve_hold_times()?;
        let half_a_hello = self.hello_interval.as_secs_f64() / 2.0;
        check_seconds("MaxJitter", self.max_jitter, 0.0..=half_a_hello)?;
        derive(&mut self.max_jitter, self.hello_interval / 4);
        derive(&mut self.tc_min_interval, self.hello_interval);
        // A message that is forgotten before its copies come back is flooded again and again.
        let echo = 4 * self.max_jitter;
        let handed_over = u32::from(self.quick_join) * self.tc_interval * 3 / 2;
        let longest = echo.max(handed_over).max(Duration::from_secs(30));
        derive(&mut self.dup_hold_time, longest);
        let shortest = echo.as_secs_f64().max(1.0);
        check_seconds("DupHoldTime", self.dup_hold_time, shortest..=MAX_SECONDS)?;
        let below_high = 0.0..=self.hyst_threshold_high;
        check_range("HystThresholdLow", self.hyst_threshold_low, below_high)?;
        if self.route_wait_time.is_zero() && !self.loop_delay.is_zero() {
            return Err(ConfigError::new("LoopDelay", "0 without RouteWaitTime"));
        }
        self.loop_delay = self.loop_delay.min(self.route_wait_time);
        if self.reroute && !self.link_layer_feedback {
            return Err(ConfigError::new(
                "Reroute",
                "false without LinkLayerFeedback",
            ));
        }
        if self.signatures && self.has_costs() {
            let valid = "HopCount with Signatures, whose repairs carry no costs";
            return Err(ConfigError::new("LinkCost", valid));
        }
        if self.signatures && self.tc_scope != TcScope::Whole {
            let valid = "Whole with Signatures, which make all tables alike";
            return Err(ConfigError::new("TcScope", valid));
        }
        if self.tc_scope == TcScope::Fisheye && self.top_hold_time <= TURN * self.tc_interval {
            let valid = format!("above {TURN} TcInterval if TcScope is Fisheye");
            return Err(ConfigError::new("TopHoldTime", valid));
        }
        if !self.signature_max_age.is_zero() {
            let above_min = self.signature_min_age.as_secs_f64()..=MAX_SECONDS;
            check_seconds("SignatureMaxAge", self.signature_max_age, above_min)?;
        }
        Ok(self)
    }

    /// Changes each setting that `resolve` would refuse for the sake of another, if it is free.
    pub(super) fn follow(&mut self, is_free: &dyn Fn(&str) -> bool) {
        if is_free("MaxJitter") && self.max_jitter > self.hello_interval / 2 {
            self.max_jitter = Duration::ZERO;
        }
        if is_free("HystThresholdLow") {
            self.hyst_threshold_low = self.hyst_threshold_low.min(self.hyst_threshold_high);
        } else if is_free("HystThresholdHigh") {
            self.hyst_threshold_high = self.hyst_threshold_high.max(self.hyst_threshold_low);
        }
        if is_free("LoopDelay") && self.route_wait_time.is_zero() {
            self.loop_delay = Duration::ZERO;
        }
        if is_free("Reroute") {
            self.reroute &= self.link_layer_feedback;
        }
        if is_free("LinkCost") && self.signatures && self.link_cost == LinkCost::Quality {
            self.link_cost = LinkCost::HopCount;
        }
        if is_free("TcScope") && self.signatures {
            self.tc_scope = TcScope::Whole;
        }
        if is_free("SignatureMinAge") && !self.signature_max_age.is_zero() {
            self.signature_min_age = self.signature_min_age.min(self.signature_max_age);
        }
        let outlasts_tc = self.top_hold_time.is_zero() || self.top_hold_time > self.tc_interval;
        if is_free("TcInterval") && !outlasts_tc {
            self.tc_interval = Duration::ZERO;
        }
    }

    /// That of the node's Hellos and TCs.
    pub(super) fn format(&self) -> Format {
        match self.link_cost {
            LinkCost::Etx => Format::Etx,
            _ => Format::Rfc,
        }
    }

    pub(super) fn has_costs(&self) -> bool {
        self.link_cost != LinkCost::HopCount
    }

    pub(super) fn avoids_loops(&self) -> bool {
        !self.loop_avoid_time.is_zero()
    }

    fn resolve_hold_times(&mut self) -> Result<(), ConfigError> {
        let factor = self.hold_factor;
        let hello = ("HelloInterval", self.hello_interval);
        resolve_hold_time("NeighbHoldTime", &mut self.neighb_hold_time, hello, factor)?;
        let suited = self.top_hold_time.div_f64(factor);
        derive(&mut self.tc_interval, suited.min(RARE_TC_INTERVAL));
        derive(&mut self.tc_interval, RARE_TC_INTERVAL);
        check_seconds("TcInterval", self.tc_interval, INTERVALS)?;
        let tc = ("TcInterval", self.tc_interval);
        resolve_hold_time("TopHoldTime", &mut self.top_hold_time, tc, factor)?;
        let mid = ("MidInterval", self.mid_interval);
        resolve_hold_time("MidHoldTime", &mut self.mid_hold_time, mid, factor)?;
        let hna = ("HnaInterval", self.hna_interval);
        resolve_hold_time("HnaHoldTime", &mut self.hna_hold_time, hna, factor)
    }
}

/// The seconds between two messages of one type.
const INTERVALS: RangeInclusive<f64> = 0.01..=1300.0;
/// The seconds that a message header can express.
const SPANS: RangeInclusive<f64> = 0.0..=MAX_SECONDS;
const RARE_TC_INTERVAL: Duration = Duration::from_secs(30);
const MAX_HOLD_TIME: Duration = Duration::from_secs(MAX_SECONDS as u64);

/// RFC 3626 §18.1: a hold time exceeds its interval, and fits in a message header.
fn resolve_hold_time(
    name: &'static str,
    hold_time: &mut Duration,
    (interval_name, interval): (&'static str, Duration),
    factor: f64,
) -> Result<(), ConfigError> {
    derive(hold_time, interval.mul_f64(factor).min(MAX_HOLD_TIME));
    if *hold_time <= interval {
        let valid = format!("zero, or above {interval_name} and at most {MAX_SECONDS} seconds");
        return Err(ConfigError::new(name, valid));
    }
    Ok(())
}

fn derive(setting: &mut Duration, derived: Duration) {
    if setting.is_zero() {
        *setting = derived;
    }
}
