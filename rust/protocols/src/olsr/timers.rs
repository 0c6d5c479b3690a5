//! When the node's own messages are due (RFC 3626 §18.2, RFC 5148 §5).

use std::time::Duration;

use super::config::Config;
use crate::Time;
use crate::jitter::Jitter;

/// The most Hellos that a node sends in one Hello interval.
const HELLOS_PER_INTERVAL: u32 = 40;

/// There is one for each kind of message.
#[derive(Debug, Clone, Copy)]
pub(super) enum Timer {
    Hello,
    Tc,
    Mid,
    Hna,
}

impl Timer {
    const ALL: [Self; 4] = [Self::Hello, Self::Tc, Self::Mid, Self::Hna];

    fn interval(self, config: &Config) -> Duration {
        match self {
            Self::Hello => config.hello_interval,
            Self::Tc => config.tc_interval,
            Self::Mid => config.mid_interval,
            Self::Hna => config.hna_interval,
        }
    }
}

#[derive(Debug)]
pub(super) struct Timers {
    /// Each is [`Time::NEVER`] while there is nothing of its kind to send.
    due: [Time; Timer::ALL.len()],
    last_hello: Time,
    /// The earliest time for a triggered TC (RFC 5148 §5.2), or never if one is on its way.
    next_tc_trigger: Time,
}

impl Timers {
    pub fn new() -> Self {
        Self {
            due: Timer::ALL.map(|_| Time::NEVER),
            last_hello: Time::ZERO,
            next_tc_trigger: Time::ZERO,
        }
    }

    pub fn next(&self) -> Time {
        self.due.into_iter().fold(Time::NEVER, Time::min)
    }

    pub fn is_due(&self, timer: Timer, now: Time) -> bool {
        self.due[timer as usize] <= now
    }

    pub fn is_running(&self, timer: Timer) -> bool {
        self.due[timer as usize] != Time::NEVER
    }

    /// Has `timer` run out no later than `time`.
    pub fn advance(&mut self, timer: Timer, time: Time) {
        self.due[timer as usize] = self.due[timer as usize].min(time);
    }

    /// Starts the next period after a node has sent so many `messages`. If none, the timer stops.
    pub fn repeat(
        &mut self,
        timer: Timer,
        now: Time,
        messages: u64,
        config: &Config,
        jitter: &mut Jitter,
    ) {
        self.due[timer as usize] = match messages {
            0 => Time::NEVER,
            _ => jitter.next_period(now, timer.interval(config)),
        };
    }

    pub fn hello_sent(&mut self, now: Time, next: Time) {
        (self.last_hello, self.due[Timer::Hello as usize]) = (now, next);
    }

    pub fn last_hello(&self) -> Time {
        self.last_hello
    }

    /// Brings the next Hello forward to `time`, or as near to that as the last one allows.
    pub fn trigger_hello(&mut self, time: Time, config: &Config) {
        if self.is_running(Timer::Hello) {
            let earliest = self.last_hello + config.hello_interval / HELLOS_PER_INTERVAL;
            self.advance(Timer::Hello, earliest.max(time));
        }
    }

    pub fn tc_sent(&mut self, now: Time, next: Time, config: &Config) {
        self.due[Timer::Tc as usize] = next;
        self.next_tc_trigger = now + config.tc_min_interval;
    }

    /// Sends no more TCs until one is triggered.
    pub fn stop_tcs(&mut self, now: Time) {
        (self.due[Timer::Tc as usize], self.next_tc_trigger) = (Time::NEVER, now);
    }

    pub fn trigger_tc(&mut self, now: Time, jitter: &mut Jitter) {
        let earliest = std::mem::replace(&mut self.next_tc_trigger, Time::NEVER);
        if earliest != Time::NEVER {
            self.advance(Timer::Tc, jitter.after(now.max(earliest)));
        }
    }

    pub fn is_tc_triggered(&self) -> bool {
        self.next_tc_trigger == Time::NEVER
    }

    /// Has the node say everything soon.
    pub fn restart(&mut self, now: Time, jitter: &mut Jitter) {
        let soon = jitter.after(now);
        for timer in [Timer::Hello, Timer::Mid, Timer::Hna] {
            self.advance(timer, soon);
        }
        self.trigger_tc(now, jitter);
    }

    /// Has the node fall silent.
    pub fn stop(&mut self) {
        self.due.fill(Time::NEVER);
        self.next_tc_trigger = Time::ZERO;
    }

    /// After a change of settings: no running timer waits for longer than its new interval.
    pub fn shorten(&mut self, now: Time, config: &Config, jitter: &mut Jitter) {
        for timer in Timer::ALL {
            let interval = timer.interval(config);
            if self.is_running(timer) && !self.is_due(timer, now + interval) {
                self.advance(timer, jitter.next_period(now, interval));
            }
        }
    }
}
