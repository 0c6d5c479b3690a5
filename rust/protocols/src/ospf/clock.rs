//! Time, timers and jitter (RFC 2328 §4.4, RFC 5148).

use std::time::Duration;

use super::Config;
use crate::{Random, Time};

/// A time by which something must be looked at.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timer(Time);

impl Default for Timer {
    fn default() -> Self {
        Self(Time::NEVER)
    }
}

impl Timer {
    pub(crate) fn at(time: Time) -> Self {
        Self(time)
    }

    pub(crate) fn time(self) -> Time {
        self.0
    }

    pub(crate) fn is_running(self) -> bool {
        self.0 != Time::NEVER
    }

    /// Makes it fire at `time`, unless it fires earlier.
    pub(crate) fn start_by(&mut self, time: Time) {
        self.0 = self.0.min(time);
    }

    pub(crate) fn stop(&mut self) {
        self.0 = Time::NEVER;
    }

    /// Whether it is due, which stops it.
    pub(crate) fn fires(&mut self, now: Time) -> bool {
        let due = self.0 <= now;
        if due {
            self.stop();
        }
        due
    }
}

/// The present time, and the router's one source of randomness.
#[derive(Debug)]
pub(crate) struct Clock {
    now: Time,
    random: Random,
    max_jitter: Duration,
    rxmt_interval: Duration,
    exchange_wait: Duration,
}

impl Clock {
    pub(crate) fn new(config: &Config, seed: u64, now: Time) -> Self {
        Self {
            now,
            random: Random::new(seed),
            max_jitter: config.max_jitter,
            rxmt_interval: config.rxmt_interval,
            exchange_wait: config.exchange_wait(),
        }
    }

    pub(crate) fn configure(&mut self, config: &Config) {
        self.max_jitter = config.max_jitter;
        self.rxmt_interval = config.rxmt_interval;
        self.exchange_wait = config.exchange_wait();
    }

    pub(crate) fn set(&mut self, now: Time) {
        self.now = now;
    }

    /// The time of the latest input.
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    /// A random span of up to MaxJitter.
    pub(crate) fn jitter(&mut self) -> Duration {
        self.jitter_up_to(self.max_jitter)
    }

    pub(crate) fn jitter_up_to(&mut self, max: Duration) -> Duration {
        self.random.jitter(max)
    }

    /// When an LSA that is sent now is due to be sent again.
    pub(crate) fn next_retransmission(&mut self) -> Time {
        self.now + self.rxmt_interval + self.jitter()
    }

    /// The same for a description or a request.
    pub(crate) fn next_repetition(&mut self) -> Time {
        self.now + self.exchange_wait + self.jitter()
    }

    /// A DD sequence number that the last exchange is unlikely to have used (RFC 2328 §10.3).
    pub(crate) fn fresh_sequence(&mut self) -> u32 {
        self.random.bits() as u32
    }
}
