//! When a member sends its next request, and how far (§3.3 and §3.4).

use std::time::Duration;

use super::{Config, MAX_HOPS};
use crate::Time;

/// Up to here a ring grows by one hop. Beyond, where it costs about as much as a flood of the
/// whole network, it grows by half and the pause after it doubles.
const BACK_OFF_RADIUS: u8 = 4;

#[derive(Debug)]
pub(super) struct Rings {
    /// When [`Rings::advance`] is due.
    pub due: Time,
    /// The radius from which an expanding search goes on.
    searched: u8,
    /// The pause after the last ring, or zero if the search is not expanding.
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
        let has_just_searched = !self.pause.is_zero() && self.searched >= range;
        self.searched = (range - 1).max(1);
        self.pause = Duration::ZERO;
        if has_just_searched {
            return (None, config.request_interval);
        }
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
            self.searched = (self.searched + self.searched / 2).min(MAX_HOPS);
            self.pause = (self.pause.max(config.ring_interval) * 2).min(config.max_ring_interval);
        }
    }
}
