//! The settings. The paper gives `K` and `Alpha`, and no timer values.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{ConfigError, check_range, check_seconds};

/// The settings of OTC. All members of an overlay should share `alpha` and the intervals.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// How many nearest members a member keeps as candidates (§3.1).
    pub k: u32,
    /// The pruning selectivity (§3.5).
    pub alpha: f64,
    /// The longest time between two Hellos.
    pub hello_interval: Duration,
    /// The longest time between two advertisements to a candidate that monitors this node.
    pub advertise_interval: Duration,
    /// The longest time between two requests of an expanding search, until it backs off.
    pub ring_interval: Duration,
    /// The time between two requests up to which that search backs off.
    pub max_ring_interval: Duration,
    /// The longest time between two requests for members nearer than the K-th candidate.
    pub request_interval: Duration,
    /// How often such a request also reaches members just as far as the K-th candidate.
    pub tie_interval: Duration,
    /// The longest delay before a node relays or answers a broadcast, or forwards a flood.
    pub max_jitter: Duration,
    /// How long a flood or a request is remembered.
    pub duplicate_hold_time: Duration,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            k: 8,
            alpha: 1.5,
            hello_interval: Duration::from_secs(2),
            advertise_interval: Duration::from_secs(5),
            ring_interval: Duration::from_secs(1),
            max_ring_interval: Duration::from_secs(32),
            request_interval: Duration::from_secs(10),
            tie_interval: Duration::from_secs(60),
            max_jitter: Duration::from_millis(20),
            duplicate_hold_time: Duration::from_secs(60),
        }
    }
}

impl Config {
    pub(super) fn check(&self) -> Result<(), ConfigError> {
        const DAY: f64 = 86_400.0;
        check_range("K", self.k, 1..=64)?;
        check_range("Alpha", self.alpha, 1.0..=2.0)?;
        for (attribute, interval) in [
            ("HelloInterval", self.hello_interval),
            ("AdvertiseInterval", self.advertise_interval),
            ("RingInterval", self.ring_interval),
            ("MaxRingInterval", self.max_ring_interval),
            ("RequestInterval", self.request_interval),
            ("TieInterval", self.tie_interval),
        ] {
            check_seconds(attribute, interval, 0.01..=DAY)?;
        }
        check_seconds("MaxJitter", self.max_jitter, 0.0..=1.0)?;
        check_seconds("DuplicateHoldTime", self.duplicate_hold_time, 5.0..=DAY)
    }

    /// How long a Hello counts.
    pub(super) fn hello_hold_time(&self) -> Duration {
        self.hello_interval * 3
    }

    /// How long a unicast candidate may be silent. This outlasts most repairs of a route.
    pub(super) fn candidate_hold_time(&self) -> Duration {
        self.advertise_interval * 5
    }
}
