//! When the next message of one type is due (RFC 5148 §5).

use std::time::Duration;

use crate::Time;
use crate::jitter::Jitter;

#[derive(Debug)]
pub(super) struct Schedule {
    /// [`Time::NEVER`] while there is nothing to send.
    due: Time,
    last: Option<Time>,
    is_triggered: bool,
}

impl Schedule {
    pub fn stopped() -> Self {
        Self {
            due: Time::NEVER,
            last: None,
            is_triggered: false,
        }
    }

    /// Nothing is due any more, but the minimum interval still holds.
    pub fn stop(&mut self) {
        (self.due, self.is_triggered) = (Time::NEVER, false);
    }

    pub fn due(&self) -> Time {
        self.due
    }

    pub fn is_triggered(&self) -> bool {
        self.is_triggered
    }

    /// §5.1: a message has left, and the next period begins.
    pub fn repeat(&mut self, now: Time, interval: Duration, jitter: &mut Jitter) {
        self.due = jitter.next_period(now, interval);
        (self.last, self.is_triggered) = (Some(now), false);
    }

    /// §5.2: brings the next message forward, but not to within `min_interval` of the last.
    pub fn trigger(&mut self, now: Time, min_interval: Duration, jitter: &mut Jitter) {
        if !std::mem::replace(&mut self.is_triggered, true) {
            let earliest = self.last.map_or(now, |last| now.max(last + min_interval));
            self.due = self.due.min(jitter.after(earliest));
        }
    }

    /// After a change of settings: the wait is no longer than the new interval (RFC 6130 §5.5).
    pub fn shorten(&mut self, now: Time, interval: Duration, jitter: &mut Jitter) {
        if self.due != Time::NEVER && self.due > now + interval {
            self.due = jitter.next_period(now, interval);
        }
    }
}
