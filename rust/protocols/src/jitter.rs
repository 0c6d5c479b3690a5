//! The random delays that keep neighbours from sending at once (RFC 3626 §3.5, RFC 5148 §5).

use std::time::Duration;

use crate::{Random, Time};

/// It holds the node's one random source.
#[derive(Debug)]
pub(crate) struct Jitter {
    random: Random,
    max: Duration,
}

impl Jitter {
    pub fn new(seed: u64, max: Duration) -> Self {
        let random = Random::new(seed);
        Self { random, max }
    }

    pub fn set_max(&mut self, max: Duration) {
        self.max = max;
    }

    /// RFC 5148 §5.1, §5.4: jitter only shortens an interval, and by at most half.
    pub fn next_period(&mut self, now: Time, interval: Duration) -> Time {
        now + (interval - self.random.jitter(self.max.min(interval / 2)))
    }

    /// RFC 5148 §5.2, §5.3: when to send a triggered or forwarded message that is ready at `time`.
    pub fn after(&mut self, time: Time) -> Time {
        time + self.random.jitter(self.max)
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }
}
