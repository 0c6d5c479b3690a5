//! The settings. The paper gives `K` and `Alpha`, and no timer values.

use std::time::Duration;

const DAY: f64 = 86_400.0;

crate::settings! {
    /// The settings of OTC. All members of an overlay should share `alpha` and the intervals.
    #[non_exhaustive]
    pub struct Config {
        /// How many nearest members a member keeps as candidates.
        k: u32 = 8, 1..=64;
        /// A link is pruned if a detour by a nearer common candidate is at most this many times as
        /// long.
        alpha: f64 = 1.5, 1..=2;
        /// The longest time between two Hellos. A broadcast neighbour expires after three.
        hello_interval: Duration = Duration::from_secs(2), 0.01..=DAY;
        /// The longest time between two advertisements on a unicast link. The monitoring end waits
        /// two, and a silent candidate expires after five.
        advertise_interval: Duration = Duration::from_secs(5), 0.01..=DAY;
        /// The longest time between two requests of a member with too few candidates, until it
        /// backs off.
        ring_interval: Duration = Duration::from_secs(1), 0.01..=DAY;
        /// The time between two requests up to which that search backs off.
        max_ring_interval: Duration = Duration::from_secs(32), 0.01..=DAY;
        /// The longest time between two requests for members nearer than the K-th candidate.
        request_interval: Duration = Duration::from_secs(10), 0.01..=DAY;
        /// How often such a request also reaches members just as far as the K-th candidate.
        tie_interval: Duration = Duration::from_secs(60), 0.01..=DAY;
        /// A relayed request, a reply and a forwarded flood wait from half of this to all of it.
        max_jitter: Duration = Duration::from_millis(20), 0..=1;
        /// For how long a flood or a request is remembered.
        duplicate_hold_time: Duration = Duration::from_secs(60), 5.0..=DAY;
    }
}

impl Config {
    /// How long a Hello counts.
    pub(super) fn hello_hold_time(&self) -> Duration {
        self.hello_interval * 3
    }

    /// How long a unicast candidate may be silent. This outlasts most repairs of a route.
    pub(super) fn candidate_hold_time(&self) -> Duration {
        self.advertise_interval * 5
    }
}
