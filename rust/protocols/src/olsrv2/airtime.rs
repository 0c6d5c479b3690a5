//! The directional airtime metric (RFC 7779).
//!
//! The RFC has a timer for packets that are overdue, and one that recalculates the metric. Here
//! both are worked out from the time of the last packet, when a Hello is about to tell the metric.

use std::time::Duration;

use super::config::Config;
use super::metric::Metric;
use crate::Time;
use crate::quality::DeliveryWindow;

// §6 and §7.1.
const MAXIMUM_LOSS: f64 = 8.0;
const MINIMUM_BITRATE: f64 = 1000.0;
const HELLO_TIMEOUT_FACTOR: f64 = 1.2;
/// The share by which the metric must move before it is replaced (§10.2).
const HYSTERESIS: f64 = 0.1;

/// What §8 adds to a link tuple.
#[derive(Debug)]
pub(super) struct Airtime {
    window: DeliveryWindow,
    /// Whether the neighbour numbers its packets. If not, only its Hellos count.
    is_numbered: bool,
    last: Option<Time>,
    told: Option<Metric>,
}

impl Airtime {
    pub fn new(config: &Config) -> Self {
        Self {
            window: DeliveryWindow::trusting(config.airtime_memory.into()),
            is_numbered: false,
            last: None,
            told: None,
        }
    }

    /// §9.3.
    pub fn count_packet(&mut self, now: Time, sequence: u16) {
        self.window.count(now, sequence);
        (self.is_numbered, self.last) = (true, Some(now));
    }

    /// §9.4, for a Hello in a packet without a number.
    pub fn count_hello(&mut self, now: Time, interval: Duration) {
        if !self.is_numbered {
            let lost = self.timeouts(now, interval) as u32;
            self.window.count_one_of(now, lost.saturating_add(1));
            self.last = Some(now);
        }
    }

    /// §10.2. `interval` is that of the neighbour's Hellos.
    pub fn update(&mut self, now: Time, interval: Duration, config: &Config) -> Metric {
        let (mut received, mut total) = self.window.totals(now);
        let timeouts = self.timeouts(now, interval);
        if self.is_numbered {
            let silence = interval.as_secs_f64() * timeouts / f64::from(config.airtime_memory);
            received *= (1.0 - silence).max(0.0);
        } else {
            total += timeouts;
        }
        let loss = (total / received).min(MAXIMUM_LOSS);
        let speed = f64::from(config.bit_rate) / MINIMUM_BITRATE;
        let new = match received < 1.0 {
            true => Metric::MAX,
            false => Metric::at_least((f64::from(1 << 24) / MAXIMUM_LOSS * loss / speed) as u32),
        };
        // A link that loses nothing any more gets its true metric back, however near that is.
        let stays = |told: &Metric| {
            let step = f64::from(told.value().abs_diff(new.value()));
            loss > 1.0 && step <= HYSTERESIS * f64::from(told.value())
        };
        *self.told.insert(self.told.filter(stays).unwrap_or(new))
    }

    /// §10.1: how often a packet has been overdue since the last.
    fn timeouts(&self, now: Time, interval: Duration) -> f64 {
        let intervals = (self.last).map_or(0.0, |last| (now - last).div_duration_f64(interval));
        (intervals - HELLO_TIMEOUT_FACTOR + 1.0).floor().max(0.0)
    }
}
