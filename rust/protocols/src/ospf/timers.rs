//! The timers, and the work that is done when they fire.
//!
//! Work that should follow the present input, such as sending what it has queued, is a timer that
//! is due now. That keeps the state machines from calling each other (RFC 2328 §4.4).

use std::time::Duration;

use super::Ospf;
use crate::Time;

/// A time by which something must be looked at.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timer(Time);

impl Default for Timer {
    fn default() -> Self {
        Self(Time::NEVER)
    }
}

impl Timer {
    pub(super) fn at(time: Time) -> Self {
        Self(time)
    }

    pub(super) fn time(self) -> Time {
        self.0
    }

    pub(super) fn is_running(self) -> bool {
        self.0 != Time::NEVER
    }

    /// Makes it fire at `time`, unless it fires earlier.
    pub(super) fn start_by(&mut self, time: Time) {
        self.0 = self.0.min(time);
    }

    pub(super) fn stop(&mut self) {
        self.0 = Time::NEVER;
    }

    /// Whether it is due, which stops it.
    pub(super) fn fires(&mut self, now: Time) -> bool {
        let due = self.0 <= now;
        if due {
            self.stop();
        }
        due
    }
}

/// The timers that belong to no one interface.
///
/// Each stands for many deadlines and is never later than the first of them. A packet that puts a
/// deadline off does not touch it: when it fires, its table is searched and it is set again.
#[derive(Debug, Default)]
pub(super) struct Timers {
    pub(super) neighbors: Timer,
    pub(super) origination: Timer,
    pub(super) ageing: Timer,
}

impl Ospf {
    pub(super) fn next_timer(&self) -> Time {
        let timers = &self.timers;
        let mut next = (timers.neighbors.0).min(timers.origination.0.min(timers.ageing.0));
        for interface in &self.interfaces {
            let queues = interface.flood_timer.0.min(interface.ack_timer.0);
            next = next.min(interface.hello_timer.0).min(queues);
            next = next.min(interface.backup_waits.timer.0);
        }
        next
    }

    pub(super) fn run_timers(&mut self) {
        self.react();
        self.remove_flushed_lsas();
        // No timer can be put off beyond the end of time.
        while self.next_timer() <= self.now && self.now != Time::NEVER {
            self.fire_timers();
            self.remove_flushed_lsas();
        }
    }

    fn fire_timers(&mut self) {
        let now = self.now;
        if self.timers.neighbors.fires(now) {
            self.run_neighbor_timers();
            self.react();
        }
        if self.timers.ageing.fires(now) {
            self.age_database();
        }
        if self.timers.origination.fires(now) {
            self.originate();
        }
        for index in 0..self.interfaces.len() {
            if self.interfaces[index].hello_timer.fires(now) {
                self.send_hello(index);
            }
            if self.interfaces[index].backup_waits.timer.fires(now) {
                self.end_backup_waits(index);
            }
            if self.interfaces[index].flood_timer.fires(now) {
                self.send_flood_queue(index);
            }
            if self.interfaces[index].ack_timer.fires(now) {
                self.send_delayed_acks(index);
            }
        }
    }

    pub(super) fn jitter(&mut self) -> Duration {
        self.random.jitter(self.config.max_jitter)
    }

    /// When something that is sent now is due to be sent again.
    pub(super) fn next_retransmission(&mut self) -> Time {
        self.now + self.config.rxmt_interval + self.jitter()
    }
}
