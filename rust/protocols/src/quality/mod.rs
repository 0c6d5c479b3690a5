//! How good each radio link is, by what a real node can measure. OLSR, OSPF and plug-ins share it.
//!
//! A link is seldom perfect or dead. [`LinkQuality`] weighs three kinds of evidence:
//!
//! 1. how many of the neighbour's broadcasts arrive, which is known for every link, but slowly;
//! 2. how strong they are, and where that is heading, which shows a link that is about to go;
//! 3. how often the MAC must send a frame, which is known at once, but only for a link in use.
//!
//! ```
//! use std::time::Duration;
//!
//! use rustmanet_protocols::quality::{Condition, Grade, LinkQuality};
//! use rustmanet_protocols::{NextHop, Observation, Time};
//!
//! let (interface, neighbor) = (1, [10, 0, 0, 2].into());
//! let link = NextHop { interface, gateway: neighbor };
//! let mut quality = LinkQuality::default();
//! for second in 0..10 {
//!     quality.count_hello(Time::from_secs(second), link, Duration::from_secs(1));
//! }
//! let now = Time::from_secs(9);
//! assert_eq!(quality.grade(now, link, Grade::BEST).cost(), 1);
//!
//! // A link that has lost nothing so far does not lose seven tries by chance.
//! let (unanswered, is_acknowledged) = (7, false);
//! quality.observe(now, &Observation::Frames { interface, neighbor, unanswered, is_acknowledged });
//! assert_eq!(quality.condition(now, link), Condition::Gone);
//! ```

mod evidence;
mod grade;
mod radio;
mod signal;
mod tally;
mod window;

use std::collections::BTreeMap;
use std::time::Duration;

use self::evidence::Evidence;
pub use self::grade::Grade;
use self::radio::Radio;
pub use self::window::DeliveryWindow;
use crate::{InterfaceId, Need, NextHop, Observation, Table, Time};

/// The most links that are remembered.
const MAX_LINKS: usize = 4096;
/// A link that has been silent for this long is forgotten, once room is needed.
const MEMORY: Duration = Duration::from_secs(60);

/// Why a link loses frames, if it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// It loses few.
    Good,
    /// It loses frames to collisions. A longer way would only add to those.
    Congested,
    /// It loses all kinds of frame.
    Weak,
    /// Its signal is about to become too weak.
    Fading,
    /// More tries in a row have failed than its past can explain.
    Gone,
}

/// What one node knows of its radio links. A link is named by the [`NextHop`] that uses it.
///
/// Give it each [observation](Self::observe), and count the neighbours' broadcasts with either
/// [`count_hello`](Self::count_hello) or [`count_packet`](Self::count_packet).
#[derive(Debug, Default)]
pub struct LinkQuality {
    links: Table<NextHop, Evidence>,
    radios: BTreeMap<InterfaceId, Radio>,
}

impl LinkQuality {
    /// What a protocol asks of its host for this, if it has or has not the MAC's `feedback`.
    pub fn needs(feedback: bool) -> &'static [Need] {
        match feedback {
            true => &[Need::Signal, Need::Receptions, Need::Frames, Need::Queue],
            false => &[Need::Signal, Need::Receptions],
        }
    }

    /// Takes what the host has seen. Gives the link, if this is news of one.
    pub fn observe(&mut self, now: Time, observation: &Observation) -> Option<NextHop> {
        let link = |interface, gateway| NextHop { interface, gateway };
        match *observation {
            Observation::Signal {
                interface,
                neighbor,
                dbm,
            } if dbm.is_finite() => {
                let (evidence, radio) = self.entry(now, link(interface, neighbor))?;
                evidence.add_signal(now, dbm, radio);
                Some(link(interface, neighbor))
            }
            Observation::Frames {
                interface,
                neighbor,
                unanswered,
                is_acknowledged,
            } => {
                let link = link(interface, neighbor);
                let (evidence, radio) = (self.links.get_mut(&link)?, self.radios.get(&interface)?);
                evidence.add_frame(now, unanswered, is_acknowledged, radio);
                Some(link)
            }
            Observation::Receptions {
                interface,
                intact,
                damaged,
            } => {
                (self.radios.entry(interface).or_default()).add_receptions(now, intact, damaged);
                None
            }
            _ => None,
        }
    }

    /// Counts a Hello of a neighbour that sends one every `interval`. The gap tells of lost ones.
    pub fn count_hello(&mut self, now: Time, link: NextHop, interval: Duration) {
        if let Some((evidence, radio)) = self.entry(now, link) {
            evidence.add_broadcast(now, None, interval, radio);
        }
    }

    /// Counts a broadcast of a neighbour that numbers them, and sends one at least every `interval`.
    pub fn count_packet(&mut self, now: Time, link: NextHop, sequence: u16, interval: Duration) {
        if let Some((evidence, radio)) = self.entry(now, link) {
            evidence.add_broadcast(now, Some(sequence), interval, radio);
        }
    }

    /// Takes an [`Input::LinkFailure`](crate::Input), and tells whether the link is still there.
    pub fn survives_failure(&mut self, now: Time, link: NextHop) -> bool {
        if let Some(evidence) = self.links.get_mut(&link) {
            evidence.add_failure(now);
        }
        self.condition(now, link) != Condition::Gone
    }

    /// The expected number of transmissions for one frame in clear air, at least 1. An unknown link has none.
    pub fn transmissions(&self, now: Time, link: NextHop) -> Option<f64> {
        let (evidence, radio) = self.get(link)?;
        Some(1.0 / evidence.success(now, radio))
    }

    /// The grade of a link that has had the grade `present`. Small changes leave that as it is.
    pub fn grade(&self, now: Time, link: NextHop, present: Grade) -> Grade {
        (self.transmissions(now, link)).map_or(present, |tries| present.follow(tries))
    }

    /// What is the matter with a link. An unknown one is gone.
    pub fn condition(&self, now: Time, link: NextHop) -> Condition {
        (self.get(link)).map_or(Condition::Gone, |(it, radio)| it.condition(now, radio))
    }

    /// Whether the link has just carried data, or failed to. Its neighbours then need its news soon.
    pub fn is_in_use(&self, now: Time, link: NextHop) -> bool {
        self.links.get(&link).is_some_and(|it| it.is_in_use(now))
    }

    /// The share of all neighbours' broadcasts that has lately arrived, on the radio with the least.
    pub fn arriving(&self) -> f64 {
        self.radios
            .values()
            .map(Radio::arriving)
            .fold(1.0, f64::min)
    }

    fn get(&self, link: NextHop) -> Option<(&Evidence, &Radio)> {
        self.links.get(&link).zip(self.radios.get(&link.interface))
    }

    fn entry(&mut self, now: Time, link: NextHop) -> Option<(&mut Evidence, &mut Radio)> {
        let is_full = |links: &Table<_, _>| links.len() == links.capacity().min(MAX_LINKS);
        if is_full(&self.links) && !self.links.contains_key(&link) {
            self.links.retain(|_, it| it.heard_at() + MEMORY > now);
            if self.links.len() == MAX_LINKS {
                return None;
            }
        }
        let radio = self.radios.entry(link.interface).or_default();
        Some((self.links.entry(link).or_default(), radio))
    }
}
