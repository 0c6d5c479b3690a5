//! A count of successes in which old ones fade.

use crate::Time;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    good: f64,
    all: f64,
    at: Time,
}

impl Tally {
    /// So many samples, of which this `share` succeeded.
    pub fn of(now: Time, share: f64, all: f64) -> Self {
        let good = share * all;
        Self { good, all, at: now }
    }

    /// The tally at `now`. A sample loses all but 1/e of its weight in `memory` seconds.
    pub fn at(self, now: Time, memory: f64) -> Self {
        let kept = (-(now - self.at).as_secs_f64() / memory).exp();
        Self {
            good: self.good * kept,
            all: self.all * kept,
            at: now,
        }
    }

    pub fn plus(self, good: f64, bad: f64) -> Self {
        Self {
            good: self.good + good,
            all: self.all + good + bad,
            ..self
        }
    }

    /// The share of successes, as if there had been `weight` more samples with the share `prior`.
    pub fn share(self, prior: f64, weight: f64) -> f64 {
        ((self.good + prior * weight) / (self.all + weight)).min(1.0)
    }
}
