//! The evidence on one link, and the estimate that follows from it.

use std::time::Duration;

use super::radio::Radio;
use super::signal::Trend;
use super::tally::Tally;
use super::{Condition, Grade};
use crate::Time;

// For how many seconds samples count.
const BROADCAST_MEMORY: f64 = 15.0;
const FRAME_MEMORY: f64 = 3.0;

// Each kind of evidence is where the next starts from, and weighs as much as so many of its samples.
const WEIGHT_OF_OTHER_LINKS: f64 = 3.0;
const WEIGHT_OF_SIGNAL: f64 = 10.0;
const WEIGHT_OF_BROADCASTS: f64 = 4.0;

/// How many seconds ahead the signal is forecast: about what news of a link needs to spread.
const FORECAST: f64 = 2.0;
/// A link whose failures had less than this chance is gone.
const UNLIKELY: f64 = 0.001;
/// How often a MAC usually tries one frame.
const RETRY_LIMIT: f64 = 7.0;
/// Any link is gone after this many tries in vain.
const LONGEST_RUN: f64 = 10.0 * RETRY_LIMIT;
/// After so many Hello intervals of silence a link starts anew.
const SILENT_INTERVALS: u32 = 5;
/// A larger step in the sequence numbers is a restart, and no loss.
const LONGEST_GAP: u16 = 64;
/// For how long after a frame a link is in use.
const IN_USE: Duration = Duration::from_secs(1);

/// A broadcast that has arrived.
#[derive(Debug, Clone, Copy)]
struct Heard {
    at: Time,
    sequence: u16,
    /// The longest time to the next.
    interval: Duration,
}

impl Heard {
    fn intervals_until(self, now: Time) -> f64 {
        (now - self.at).div_duration_f64(self.interval)
    }
}

#[derive(Debug, Default)]
pub(super) struct Evidence {
    broadcasts: Tally,
    last: Option<Heard>,
    signal: Option<Trend>,
    /// The MAC's tries, up to the last sign of life.
    frames: Tally,
    /// Its tries since.
    unanswered: f64,
    used_at: Option<Time>,
}

impl Evidence {
    pub fn heard_at(&self) -> Time {
        self.last.map_or(Time::ZERO, |last| last.at)
    }

    pub fn is_in_use(&self, now: Time) -> bool {
        self.used_at.is_some_and(|at| now - at < IN_USE)
    }

    pub fn add_signal(&mut self, now: Time, dbm: f64, radio: &mut Radio) {
        let is_known = self.recent(now).is_some();
        match self.signal.as_mut().filter(|_| is_known) {
            Some(trend) => trend.add(now, dbm, &mut radio.receiver),
            None => self.signal = Some(Trend::new(now, dbm, &radio.receiver)),
        }
    }

    pub fn add_broadcast(
        &mut self,
        now: Time,
        sequence: Option<u16>,
        interval: Duration,
        radio: &mut Radio,
    ) {
        let interval = interval.max(Duration::from_millis(1));
        self.broadcasts = match self.recent(now) {
            Some(last) => {
                let step = sequence.map(|it| it.wrapping_sub(last.sequence));
                let sent = match step.filter(|it| (1..=LONGEST_GAP).contains(it)) {
                    Some(step) => f64::from(step),
                    None => Heard { interval, ..last }.intervals_until(now).round(),
                };
                let lost = radio.add_broadcast(now, sent.max(1.0));
                self.broadcasts.at(now, BROADCAST_MEMORY).plus(1.0, lost)
            }
            // A new link is at the edge of the range, and so worse than the usual one.
            None => Tally::of(
                now,
                radio.usual_delivery(now).powi(2),
                WEIGHT_OF_OTHER_LINKS,
            ),
        };
        self.last = Some(Heard {
            at: now,
            sequence: sequence.unwrap_or(0),
            interval,
        });
        self.end_run(now, 0.0, radio);
    }

    pub fn add_frame(&mut self, now: Time, unanswered: u32, is_acknowledged: bool, radio: &Radio) {
        self.unanswered += f64::from(unanswered);
        self.used_at = Some(now);
        if is_acknowledged {
            self.end_run(now, 1.0, radio);
        }
    }

    /// A failure whose tries the host has not just told of, as one of ARP, counts as a lost frame.
    pub fn add_failure(&mut self, now: Time) {
        if self.used_at.replace(now) != Some(now) {
            self.unanswered += RETRY_LIMIT;
        }
    }

    /// The chance that the next try is acknowledged, but for collisions.
    pub fn success(&self, now: Time, radio: &Radio) -> f64 {
        // While next to all broadcasts arrive, failed frames are collisions that this end cannot
        // hear. Such a link keeps the best grade.
        let floor = 0.7 * self.delivery(now, radio).powi(15);
        let chance = self.tried(now, self.unanswered, radio).max(floor);
        (chance * self.outlook(now, radio).powi(2)).clamp(1e-3, 1.0)
    }

    pub fn condition(&self, now: Time, radio: &Radio) -> Condition {
        let is_poor = |chance: f64| Grade::of(1.0 / chance) > Grade::BEST;
        // Collisions come in runs, so one alone says little of how long they may last.
        let failure = 1.0 - self.tried(now, 0.0, radio) * radio.clear().powi(4);
        if failure.powf(self.unanswered) < UNLIKELY || self.unanswered >= LONGEST_RUN {
            Condition::Gone
        } else if is_poor(self.outlook(now, radio).powi(2)) {
            Condition::Fading
        } else if is_poor(self.delivery(now, radio).powi(2)) {
            Condition::Weak
        } else if is_poor(self.tried(now, self.unanswered, radio) * radio.clear()) {
            Condition::Congested
        } else {
            Condition::Good
        }
    }

    /// The last broadcast, unless the link has been silent for long.
    fn recent(&self, now: Time) -> Option<Heard> {
        (self.last).filter(|last| last.intervals_until(now) <= SILENT_INTERVALS.into())
    }

    /// The neighbour has shown that it is there, by so many acknowledgments or by a broadcast.
    fn end_run(&mut self, now: Time, acknowledged: f64, radio: &Radio) {
        let tries = std::mem::take(&mut self.unanswered) + acknowledged;
        if tries > 0.0 {
            let lost = tries * radio.clear() - acknowledged;
            self.frames = self.frames.at(now, FRAME_MEMORY).plus(acknowledged, lost);
        }
    }

    /// The chance that one broadcast arrives, but for collisions.
    fn delivery(&self, now: Time, radio: &Radio) -> f64 {
        let overdue = |last: Heard| (last.intervals_until(now) - 0.1).floor().max(0.0);
        let lost = self.last.map_or(0.0, overdue) * radio.clear_for_broadcasts();
        let counted = self.broadcasts.plus(0.0, lost);
        let by_signal = self.chance_by_signal(self.heard_at(), 0.0, radio);
        // A strong signal proves nothing, for there are other causes of loss.
        match by_signal < 0.999 {
            true => counted.share(by_signal, WEIGHT_OF_SIGNAL),
            false => counted.share(1.0, 0.01).min(by_signal),
        }
    }

    /// What will be left of that chance in a moment, by the trend of the signal.
    fn outlook(&self, now: Time, radio: &Radio) -> f64 {
        let before = self.chance_by_signal(self.heard_at(), 0.0, radio);
        (self.chance_by_signal(now, FORECAST, radio) / before.max(1e-3)).min(1.0)
    }

    fn chance_by_signal(&self, now: Time, ahead: f64, radio: &Radio) -> f64 {
        (self.signal).map_or(1.0, |trend| trend.chance(now, ahead, &radio.receiver))
    }

    /// The chance that one try is acknowledged, after so many more that were `lost`. A frame and
    /// its acknowledgment must both arrive.
    fn tried(&self, now: Time, lost: f64, radio: &Radio) -> f64 {
        let frames = (self.frames.at(now, FRAME_MEMORY)).plus(0.0, lost * radio.clear());
        frames.share(self.delivery(now, radio).powi(2), WEIGHT_OF_BROADCASTS)
    }
}
