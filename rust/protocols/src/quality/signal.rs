//! The strength of one neighbour's signal, and where it is heading.

use crate::Time;

/// The weakest frame that an 802.11 receiver must take, and that ns-3's takes by default.
const SENSITIVITY_DBM: f64 = -82.0;
/// The variance of a new link's slope, in (dB/s)².
const FIRST_DOUBT: f64 = 0.3;
/// How much that variance grows in a second, as nodes turn, stop and pass each other.
const DRIFT: f64 = 0.035;

/// What all signals at one radio share.
#[derive(Debug, Clone, Copy)]
pub(super) struct Receiver {
    /// The weakest signal that it is known to take.
    floor_dbm: f64,
    /// How far a frame's strength mostly is from the forecast: near 0 in free space, and some dB
    /// under fading.
    scatter_db: f64,
}

impl Default for Receiver {
    fn default() -> Self {
        Self {
            floor_dbm: SENSITIVITY_DBM,
            scatter_db: 1.0,
        }
    }
}

/// A Kalman filter for a level that changes at a steady rate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trend {
    at: Time,
    dbm: f64,
    /// In dB a second.
    slope: f64,
    /// The variance of the level, the covariance, and the variance of the slope.
    doubt: [f64; 3],
}

impl Trend {
    pub fn new(now: Time, dbm: f64, receiver: &Receiver) -> Self {
        Self {
            at: now,
            dbm,
            slope: 0.0,
            doubt: [receiver.scatter_db.powi(2), 0.0, FIRST_DOUBT],
        }
    }

    pub fn add(&mut self, now: Time, dbm: f64, receiver: &mut Receiver) {
        let span = (now - self.at).as_secs_f64();
        let [level, both, slope] = self.doubt;
        let level = level + span * (2.0 * both + span * (slope + DRIFT * span / 3.0));
        let both = both + span * (slope + DRIFT * span / 2.0);
        let slope = slope + DRIFT * span;
        let forecast = self.dbm + self.slope * span;
        let (surprise, total) = (dbm - forecast, level + receiver.scatter_db.powi(2));
        self.at = now;
        self.dbm = forecast + surprise * level / total;
        self.slope += surprise * both / total;
        let kept = 1.0 - level / total;
        self.doubt = [level * kept, both * kept, slope - both * both / total];

        // Half of a normal distribution lies within 0.67 deviations.
        let is_wider = surprise.abs() > 0.67 * receiver.scatter_db;
        let scatter = receiver.scatter_db * if is_wider { 1.04 } else { 1.0 / 1.04 };
        receiver.scatter_db = scatter.clamp(0.2, 10.0);
        receiver.floor_dbm = receiver.floor_dbm.min(dbm);
    }

    /// The chance that a frame sent `ahead` seconds after `now` is strong enough.
    pub fn chance(&self, now: Time, ahead: f64, receiver: &Receiver) -> f64 {
        let span = (now - self.at).as_secs_f64() + ahead;
        let margin = self.dbm + self.slope * span - receiver.floor_dbm;
        // Only the frames that were strong enough have been measured, so the level is too high by
        // about the scatter. The logistic curve stands in for a normal distribution.
        let scatter = receiver.scatter_db;
        1.0 / (1.0 + ((0.9 * scatter - margin) / (0.5 * scatter)).exp())
    }
}
