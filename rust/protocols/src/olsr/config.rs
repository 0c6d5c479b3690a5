//! The settings, with the values that RFC 3626 §18 proposes.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::wire::MAX_SECONDS;
use crate::{ConfigError, check_range, check_seconds};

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

/// The settings of [`Olsr`](super::Olsr). All may change in mid-run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase", default, deny_unknown_fields)]
pub struct Config {
    /// The longest time between two Hellos.
    pub hello_interval: Duration,
    /// The longest time between two TCs. Zero: 30 seconds, or less if their hold time needs it.
    pub tc_interval: Duration,
    /// The longest time between two MID messages.
    pub mid_interval: Duration,
    /// The longest time between two HNA messages.
    pub hna_interval: Duration,
    /// How soon after a TC a change may trigger the next. Zero: the Hello interval.
    pub tc_min_interval: Duration,
    /// For how many of its intervals a message is valid, unless its hold time is set.
    pub hold_factor: f64,
    /// The validity of a Hello. Zero: by the hold factor.
    pub neighb_hold_time: Duration,
    /// The validity of a TC. Zero: by the hold factor.
    pub top_hold_time: Duration,
    /// The validity of a MID message. Zero: by the hold factor.
    pub mid_hold_time: Duration,
    /// The validity of an HNA message. Zero: by the hold factor.
    pub hna_hold_time: Duration,
    /// For how long a message is known as a duplicate. Zero: 30 seconds, four jitters, or with
    /// quick joins one and a half TC intervals, whichever is longest.
    pub dup_hold_time: Duration,
    /// The largest jitter. Zero: a quarter of the Hello interval.
    pub max_jitter: Duration,
    /// The willingness to relay, from 0 (never) to 7 (always).
    pub willingness: u32,
    /// Whether a frame that the link layer gives up on breaks the link (RFC 3626 §13).
    pub link_layer_feedback: bool,
    /// Whether a packet that the link layer gives up on is routed again. It needs the feedback.
    pub reroute: bool,
    /// For how long a packet may wait for a route.
    pub route_wait_time: Duration,
    /// For how long a packet that loops is held, if it has no other way. The wait time caps it.
    pub loop_delay: Duration,
    /// For how long the neighbour to which a looping packet was sent is no relay to that destination.
    pub loop_avoid_time: Duration,
    /// Whether Hellos ask if a failed link is really gone, and one that is not is spared a while.
    pub link_probing: bool,
    /// Whether a link to a node beyond two hops is set up at once, and the held TCs cross it.
    pub quick_join: bool,
    /// Whether a broken link triggers a Hello, and a TC only if no detour of two hops is left.
    pub local_repair: bool,
    /// Whether a link must prove its quality before it is used (RFC 3626 §14).
    pub link_hysteresis: bool,
    /// The quality above which a link is established.
    pub hyst_threshold_high: f64,
    /// The quality below which a link is lost.
    pub hyst_threshold_low: f64,
    /// The weight of the latest packet in a link's quality.
    pub hyst_scaling: f64,
    /// What a TC lists: 0, the MPR selectors; 1, the MPRs too; 2, all neighbours (RFC 3626 §15).
    pub tc_redundancy: u32,
    /// By how many MPRs each 2-hop neighbour is covered, where it can be (RFC 3626 §16).
    pub mpr_coverage: u32,
    /// How MPRs are chosen.
    pub mpr_selection: MprSelection,
    /// Whether neighbours compare and repair their topology sets, and any change triggers a TC.
    pub signatures: bool,
    /// The longest time between two info signatures.
    pub signature_interval: Duration,
    /// Younger records are left to the flood that carries them.
    pub signature_min_age: Duration,
    /// Older records are not repaired. Zero: no limit.
    pub signature_max_age: Duration,
    /// The most prefixes in an info signature.
    pub info_length: u32,
    /// The most prefixes in a dbx signature.
    pub dbx_length: u32,
    /// Up to this many records under a differing prefix are sent, not split further.
    pub repair_size: u32,
    /// The mean time between the exchanges that a node starts, after a burst of four.
    pub exchange_interval: Duration,
    /// Whether repaired records travel on in TC-D messages.
    pub spread_repairs: bool,
    /// Whether a node names each new TC that it transmits, for neighbours that missed it to ask.
    pub reliable_tcs: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            hello_interval: Duration::from_secs(2),
            tc_interval: Duration::from_secs(5),
            mid_interval: Duration::from_secs(5),
            hna_interval: Duration::from_secs(5),
            tc_min_interval: Duration::ZERO,
            hold_factor: 3.0,
            neighb_hold_time: Duration::ZERO,
            top_hold_time: Duration::ZERO,
            mid_hold_time: Duration::ZERO,
            hna_hold_time: Duration::ZERO,
            dup_hold_time: Duration::ZERO,
            max_jitter: Duration::ZERO,
            willingness: 3,
            link_layer_feedback: false,
            reroute: false,
            route_wait_time: Duration::ZERO,
            loop_delay: Duration::ZERO,
            loop_avoid_time: Duration::ZERO,
            link_probing: false,
            quick_join: false,
            local_repair: false,
            link_hysteresis: false,
            hyst_threshold_high: 0.8,
            hyst_threshold_low: 0.3,
            hyst_scaling: 0.5,
            tc_redundancy: 0,
            mpr_coverage: 1,
            mpr_selection: MprSelection::Rfc,
            signatures: false,
            signature_interval: Duration::from_secs(10),
            signature_min_age: Duration::from_secs(2),
            signature_max_age: Duration::ZERO,
            info_length: 1,
            dbx_length: 16,
            repair_size: 16,
            exchange_interval: Duration::from_secs(10),
            spread_repairs: true,
            reliable_tcs: false,
        }
    }
}

impl Config {
    /// Checks the settings, and replaces each zero with the value that it stands for.
    pub(super) fn resolve(mut self) -> Result<Self, ConfigError> {
        self.resolve_hold_times()?;
        let half_a_hello = self.hello_interval.as_secs_f64() / 2.0;
        check_seconds("MaxJitter", self.max_jitter, 0.0..=half_a_hello)?;
        derive(&mut self.max_jitter, self.hello_interval / 4);
        check_seconds("TcMinInterval", self.tc_min_interval, 0.0..=MAX_SECONDS)?;
        derive(&mut self.tc_min_interval, self.hello_interval);
        // A message that is forgotten before its copies come back is flooded again and again.
        let echo = 4 * self.max_jitter;
        let handed_over = u32::from(self.quick_join) * self.tc_interval * 3 / 2;
        let longest = echo.max(handed_over).max(Duration::from_secs(30));
        derive(&mut self.dup_hold_time, longest);
        let shortest = echo.as_secs_f64().max(1.0);
        check_seconds("DupHoldTime", self.dup_hold_time, shortest..=MAX_SECONDS)?;
        check_range("Willingness", self.willingness, 0..=7)?;
        check_range("TcRedundancy", self.tc_redundancy, 0..=2)?;
        check_range("MprCoverage", self.mpr_coverage, 1..=255)?;
        check_range("HystScaling", self.hyst_scaling, 0.01..=1.0)?;
        check_range("HystThresholdHigh", self.hyst_threshold_high, 0.0..=0.999)?;
        let below_high = 0.0..=self.hyst_threshold_high;
        check_range("HystThresholdLow", self.hyst_threshold_low, below_high)?;
        check_seconds("RouteWaitTime", self.route_wait_time, 0.0..=MAX_SECONDS)?;
        check_seconds("LoopAvoidTime", self.loop_avoid_time, 0.0..=MAX_SECONDS)?;
        check_seconds("LoopDelay", self.loop_delay, 0.0..=MAX_SECONDS)?;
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
        self.check_signatures()?;
        Ok(self)
    }

    pub(super) fn avoids_loops(&self) -> bool {
        !self.loop_avoid_time.is_zero()
    }

    fn check_signatures(&self) -> Result<(), ConfigError> {
        check_seconds(
            "SignatureInterval",
            self.signature_interval,
            0.1..=MAX_SECONDS,
        )?;
        check_seconds(
            "ExchangeInterval",
            self.exchange_interval,
            0.1..=MAX_SECONDS,
        )?;
        check_seconds("SignatureMinAge", self.signature_min_age, 0.0..=MAX_SECONDS)?;
        if !self.signature_max_age.is_zero() {
            let above_min = self.signature_min_age.as_secs_f64()..=MAX_SECONDS;
            check_seconds("SignatureMaxAge", self.signature_max_age, above_min)?;
        }
        check_range("InfoLength", self.info_length, 1..=64)?;
        check_range("DbxLength", self.dbx_length, 2..=64)?;
        check_range("RepairSize", self.repair_size, 1..=65_535)
    }

    fn resolve_hold_times(&mut self) -> Result<(), ConfigError> {
        let factor = self.hold_factor;
        check_range("HoldFactor", factor, 1.1..=100.0)?;
        let hello = ("HelloInterval", self.hello_interval);
        resolve_hold_time("NeighbHoldTime", &mut self.neighb_hold_time, hello, factor)?;
        let suited = self.top_hold_time.min(MAX_HOLD_TIME).div_f64(factor);
        derive(&mut self.tc_interval, suited.min(RARE_TC_INTERVAL));
        derive(&mut self.tc_interval, RARE_TC_INTERVAL);
        let tc = ("TcInterval", self.tc_interval);
        resolve_hold_time("TopHoldTime", &mut self.top_hold_time, tc, factor)?;
        let mid = ("MidInterval", self.mid_interval);
        resolve_hold_time("MidHoldTime", &mut self.mid_hold_time, mid, factor)?;
        let hna = ("HnaInterval", self.hna_interval);
        resolve_hold_time("HnaHoldTime", &mut self.hna_hold_time, hna, factor)
    }
}

const RARE_TC_INTERVAL: Duration = Duration::from_secs(30);
const MAX_HOLD_TIME: Duration = Duration::from_secs(MAX_SECONDS as u64);

/// RFC 3626 §18.1: a hold time exceeds its interval, and fits in a message header.
fn resolve_hold_time(
    name: &'static str,
    hold_time: &mut Duration,
    (interval_name, interval): (&'static str, Duration),
    factor: f64,
) -> Result<(), ConfigError> {
    check_seconds(interval_name, interval, 0.01..=1300.0)?;
    derive(hold_time, interval.mul_f64(factor).min(MAX_HOLD_TIME));
    if *hold_time <= interval || *hold_time > MAX_HOLD_TIME {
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
