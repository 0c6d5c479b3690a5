//! Asking whether a failed link is really gone. Not in the RFC, whose §13 takes it as lost.
//!
//! Under load the MAC gives up on good links too. To block them makes paths longer, and so the
//! load higher, until the network collapses. Instead, the failure triggers a Hello, and the answer
//! restores the link. `link.rs` then pardons its next few failures.

use super::Olsr;
use crate::Time;

/// The part of a Hello interval after which a failed link is first asked again.
const FIRST_WAIT_DIVISOR: u32 = 8;

impl Olsr {
    /// When to ask again for the failed links that have no detour: the Hello or its answer may have
    /// collided as the data did. The waits grow with the age of the failure.
    pub(super) fn next_probe(&mut self, now: Time) -> Time {
        let ages = self.neighborhood.links().values().filter_map(|link| {
            let age = link.failure_age(now, &self.config)?;
            (!self.is_near(link.neighbor, None)).then_some(age)
        });
        let first_wait = self.config.hello_interval / FIRST_WAIT_DIVISOR;
        match ages.min() {
            Some(age) => self.next_period(now, first_wait.max(2 * age)),
            None => Time::NEVER,
        }
    }
}
