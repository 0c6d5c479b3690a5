//! A token bucket.

use std::time::Duration;

use crate::Time;

#[derive(Debug)]
pub(super) struct RateLimit {
    burst: u32,
    /// When all that was spent has been earned back.
    full_at: Time,
}

impl RateLimit {
    pub fn with_burst(burst: u32) -> Self {
        let full_at = Time::ZERO;
        Self { burst, full_at }
    }

    /// Whether a token is left, if one is earned in each `period`.
    pub fn allows(&self, now: Time, period: Duration) -> bool {
        self.full_at <= now + period * (self.burst - 1)
    }

    /// Spends a token, on credit if need be.
    pub fn spend(&mut self, now: Time, period: Duration) {
        self.full_at = self.full_at.max(now) + period;
    }
}
