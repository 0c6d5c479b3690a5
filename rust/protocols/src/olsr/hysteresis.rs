//! The estimate of a link's quality (RFC 3626 §14.3).

use std::time::Duration;

use super::config::Config;
use super::wire::is_newer;
use crate::Time;

#[derive(Debug, Clone)]
pub(super) struct Hysteresis {
    quality: f64,
    pending: bool,
    last_sequence: u16,
    /// Losses inferred from silence since the last packet, which the next gap must not count again.
    silent_losses: u16,
    hello_interval: Duration,
    silence_ends: Time,
}

/// A threshold that the quality has passed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Established,
    Lost,
}

impl Hysteresis {
    /// The state after the first Hello. A link that is already in use starts with full quality.
    pub fn new(now: Time, sequence: u16, in_use: bool, config: &Config) -> Self {
        Self {
            quality: if in_use { 1.0 } else { config.hyst_scaling },
            pending: !in_use,
            last_sequence: sequence,
            silent_losses: 0,
            hello_interval: config.hello_interval,
            silence_ends: now + config.hello_interval,
        }
    }

    pub fn is_pending(&self) -> bool {
        self.pending
    }

    pub fn deadline(&self) -> Time {
        self.silence_ends
    }

    pub fn set_hello_interval(&mut self, now: Time, interval: Duration) {
        self.hello_interval = interval;
        self.silence_ends = now + interval;
    }

    /// Applies the instability rule for each packet missed before the one numbered `sequence`.
    pub fn count_gap(&mut self, sequence: u16, config: &Config) -> Option<Verdict> {
        if !is_newer(sequence, self.last_sequence) {
            return None;
        }
        let missed = sequence.wrapping_sub(self.last_sequence) - 1;
        self.lose(missed.saturating_sub(self.silent_losses), config)
    }

    /// Applies the stability rule.
    pub fn count_packet(&mut self, now: Time, sequence: u16, config: &Config) -> Option<Verdict> {
        (self.last_sequence, self.silent_losses) = (sequence, 0);
        self.silence_ends = now + self.hello_interval;
        self.quality = (1.0 - config.hyst_scaling) * self.quality + config.hyst_scaling;
        let established = self.quality > config.hyst_threshold_high;
        self.pending &= !established;
        established.then_some(Verdict::Established)
    }

    /// Applies the instability rule if a whole Hello interval has passed without a packet.
    pub fn count_silence(&mut self, now: Time, config: &Config) -> Option<Verdict> {
        if self.silence_ends > now {
            return None;
        }
        self.silence_ends = now + self.hello_interval;
        self.silent_losses = self.silent_losses.saturating_add(1);
        self.lose(1, config)
    }

    fn lose(&mut self, packets: u16, config: &Config) -> Option<Verdict> {
        self.quality *= (1.0 - config.hyst_scaling).powi(packets.into());
        let lost = !self.pending && self.quality < config.hyst_threshold_low;
        self.pending |= lost;
        lost.then_some(Verdict::Lost)
    }
}
