//! When a member sends its next request, and how far (§3.3 and §3.4).

use std::time::Duration;

use super::{Config, MAX_HOPS};
use crate::Time;

/// Up to here a ring grows by one hop. Beyond, both the radius and the pause double.
const BACK_OFF_RADIUS: u8 = 8;

#[derive(Debug)]
pub(super) struct Rings {
    /// When [`Rings::advance`] is due.
    pub due: Time,
    /// Within this many hops there is nobody left to find.
    searched: u8,
    pause: Duration,
    ties_due: Time,
}

impl Rings {
    pub fn starting(due: Time) -> Self {
        Self {
            due,
            searched: 1,
            pause: Duration::ZERO,
            ties_due: due,
        }
    }

    /// The TTL of the request to send now, if any, and the pause after it. `range` is the distance
    /// of the K-th candidate.
    pub fn advance(
        &mut self,
        now: Time,
        range: Option<u8>,
        config: &Config,
    ) -> (Option<u8>, Duration) {
        let Some(range) = range else {
            self.expand(config);
            self.ties_due = now + config.tie_interval;
            return (Some(self.searched), self.pause);
        };
        self.searched = (range - 1).max(1);
        // Not in the paper, which never looks for a member that ties with the K-th.
        let ttl = if self.ties_due <= now {
            self.ties_due = now + config.tie_interval;
            range
        } else {
            range - 1
        };
        // Hellos find the members at one hop.
        ((ttl > 1).then_some(ttl), config.request_interval)
    }

    fn expand(&mut self, config: &Config) {
        if self.searched < BACK_OFF_RADIUS {
            self.searched += 1;
            self.pause = config.ring_interval;
        } else {
            self.searched = (self.searched * 2).min(MAX_HOPS);
            self.pause = (self.pause * 2)
                .min(config.max_ring_interval)
                .max(config.ring_interval);
        }
    }

    /// Searches again by `due`, for a candidate that was lost at `distance` or its replacement.
    pub fn resume(&mut self, distance: u8, due: Time) {
        self.searched = self.searched.min(distance);
        self.pause = Duration::ZERO;
        self.due = self.due.min(due);
    }
}
