//! Asking whether a failed link is really gone. Not in the RFC, whose §13 takes it as lost.
//!
//! Under load the MAC gives up on good links too. To block them makes paths longer, and so the
//! load higher, until the network collapses. Instead, the failure triggers a Hello, and the answer
//! restores the link. Its next few failures are then pardoned.

use std::time::Duration;

use crate::Time;
use crate::jitter::Jitter;
use crate::olsr::changes::Changes;
use crate::olsr::config::Config;
use crate::olsr::link::{Failure, Reaction};
use crate::olsr::neighborhood::Neighborhood;

/// How many failures a restored link is spared between two of its Hellos.
const PARDONS: u8 = 3;

/// The part of a Hello interval after which a failed link is first asked again.
const FIRST_WAIT_DIVISOR: u32 = 8;

#[derive(Debug)]
pub(in crate::olsr) struct LinkProbing {
    is_on: bool,
    first_wait: Duration,
    hold_time: Duration,
}

impl LinkProbing {
    pub fn new(config: &Config) -> Self {
        Self {
            is_on: config.link_probing,
            first_wait: config.hello_interval / FIRST_WAIT_DIVISOR,
            hold_time: config.neighb_hold_time,
        }
    }

    pub fn judge(&self, failure: Failure) -> Option<Reaction> {
        let is_pardoned = failure.is_repeated && failure.ignored < PARDONS;
        self.is_on.then_some(match is_pardoned {
            true => Reaction::Ignore,
            false => Reaction::Reset,
        })
    }

    /// A Hello asks after a link that has failed, and answers a neighbour that asks.
    pub fn wants_hello(&self, changes: &Changes) -> bool {
        changes.disputed && self.is_on
    }

    /// When to ask again for the failed links that have no detour: the Hello or its answer may have
    /// collided as the data did. The waits grow with the age of the failure.
    pub fn next_probe(&self, now: Time, neighborhood: &Neighborhood, jitter: &mut Jitter) -> Time {
        if !self.is_on {
            return Time::NEVER;
        }
        let ages = neighborhood.links().iter().filter_map(|(_, link)| {
            let age = link.failure_age(now, self.hold_time)?;
            (!neighborhood.neighbors().is_near(link.neighbor)).then_some(age)
        });
        match ages.min() {
            Some(age) => jitter.next_period(now, self.first_wait.max(2 * age)),
            None => Time::NEVER,
        }
    }
}
