//! When the node's own messages are due, with jitter (RFC 3626 §3.5, RFC 5148 §5).

use std::time::Duration;

use super::Olsr;
use crate::Time;

/// The most Hellos that a node sends in one Hello interval.
const HELLOS_PER_INTERVAL: u32 = 40;

/// Each is [`Time::NEVER`] while there is nothing of its kind to send.
#[derive(Debug)]
pub(super) struct Timers {
    pub hello: Time,
    pub tc: Time,
    pub mid: Time,
    pub hna: Time,
}

impl Timers {
    pub const STOPPED: Self = Self {
        hello: Time::NEVER,
        tc: Time::NEVER,
        mid: Time::NEVER,
        hna: Time::NEVER,
    };

    pub fn next(&self) -> Time {
        self.hello.min(self.tc).min(self.mid).min(self.hna)
    }
}

impl Olsr {
    /// RFC 5148 §5.1, §5.4: jitter only shortens an interval, and by at most half.
    pub(super) fn next_period(&mut self, now: Time, interval: Duration) -> Time {
        now + (interval - self.random.jitter(self.config.max_jitter.min(interval / 2)))
    }

    /// RFC 5148 §5.2, §5.3: the time for a triggered or forwarded message.
    pub(super) fn jittered(&mut self, time: Time) -> Time {
        time + self.random.jitter(self.config.max_jitter)
    }

    /// Brings the next Hello forward to `time`. After a link failure that has no jitter: only this
    /// node has seen the cause, and the Hello should leave ahead of the packet that is routed again.
    pub(super) fn trigger_hello(&mut self, time: Time) {
        if self.timers.hello != Time::NEVER {
            let earliest = self.last_hello + self.config.hello_interval / HELLOS_PER_INTERVAL;
            self.timers.hello = self.timers.hello.min(earliest.max(time));
        }
    }

    pub(super) fn send_what_is_due(&mut self, now: Time) {
        if let Some(main) = self.interfaces.main() {
            if self.timers.hello <= now {
                self.send_hellos(now, main);
            }
            if self.timers.tc <= now {
                self.send_tc(now, main);
            }
            if self.timers.mid <= now {
                self.send_mid(now, main);
            }
            if self.timers.hna <= now {
                self.send_hna(now, main);
            }
        }
        self.outbox.flush(now, &self.interfaces);
        self.send_due_signatures(now);
    }

    /// After a change of interfaces or addresses: says everything soon, or else falls silent.
    pub(super) fn restart_timers(&mut self, now: Time) {
        self.review_signatures(now);
        if self.interfaces.active().next().is_none() {
            self.timers = Timers::STOPPED;
            self.advertisement.cancel_trigger();
            return;
        }
        let soon = self.jittered(now);
        let timers = &mut self.timers;
        for timer in [&mut timers.hello, &mut timers.mid, &mut timers.hna] {
            *timer = soon.min(*timer);
        }
        self.trigger_tc(now);
    }

    /// After a change of settings: no running timer waits for longer than its new interval.
    pub(super) fn shorten_timers(&mut self, now: Time) {
        let config = &self.config;
        for (timer, interval) in [
            (&mut self.timers.hello, config.hello_interval),
            (&mut self.timers.tc, config.tc_interval),
            (&mut self.timers.mid, config.mid_interval),
            (&mut self.timers.hna, config.hna_interval),
        ] {
            if *timer != Time::NEVER && *timer > now + interval {
                *timer = now + (interval - self.random.jitter(config.max_jitter.min(interval / 2)));
            }
        }
    }
}
