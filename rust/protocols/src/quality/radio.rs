//! What the links of one radio share: how busy its air is, and what its receiver can take.

use super::signal::Receiver;
use super::tally::Tally;
use crate::Time;

// For how many seconds samples count.
const RECEPTION_MEMORY: f64 = 2.0;
const ARRIVAL_MEMORY: f64 = 15.0;
const USUAL_MEMORY: f64 = 30.0;
/// A radio starts with the benefit of so many good samples.
const TRUST: f64 = 10.0;

#[derive(Debug, Default)]
pub(super) struct Radio {
    /// All frames that have come, and those that were intact.
    receptions: Tally,
    /// The broadcasts of all neighbours, and those that arrived.
    arrivals: Tally,
    /// The same without those that collisions explain.
    usual: Tally,
    pub receiver: Receiver,
}

impl Radio {
    pub fn add_receptions(&mut self, now: Time, intact: u32, damaged: u32) {
        let recent = self.receptions.at(now, RECEPTION_MEMORY);
        self.receptions = recent.plus(intact.into(), damaged.into());
    }

    /// Counts a broadcast that arrived as the last of so many that were `sent`. Gives how many of
    /// the others their link must answer for.
    pub fn add_broadcast(&mut self, now: Time, sent: f64) -> f64 {
        let lost = sent * self.clear_for_broadcasts() - 1.0;
        self.arrivals = self.arrivals.at(now, ARRIVAL_MEMORY).plus(1.0, sent - 1.0);
        self.usual = self.usual.at(now, USUAL_MEMORY).plus(1.0, lost);
        lost
    }

    /// The share of all broadcasts that arrives.
    pub fn arriving(&self) -> f64 {
        self.arrivals.share(1.0, TRUST)
    }

    /// The share that would arrive in clear air.
    pub fn usual_delivery(&self, now: Time) -> f64 {
        self.usual.at(now, USUAL_MEMORY).share(1.0, 1.0)
    }

    /// The chance that a frame escapes collisions. They hit all links here alike, so a link is
    /// judged only by what it loses beyond them.
    pub fn clear(&self) -> f64 {
        self.receptions.share(1.0, TRUST)
    }

    /// The same for a broadcast. One that comes in the midst of another frame is not even counted.
    pub fn clear_for_broadcasts(&self) -> f64 {
        self.clear().powi(2)
    }
}
