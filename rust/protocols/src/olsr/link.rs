//! One link tuple (RFC 3626 §4.2.1, §7, §13, §14).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::config::Config;
use super::hysteresis::{Hysteresis, Verdict};
use super::wire::{Header, Hello, LinkType, Rating};
use crate::{InterfaceId, NextHop, Time};

/// The two ends of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LinkId {
    pub interface: InterfaceId,
    pub remote: Ipv4Addr,
}

impl From<LinkId> for NextHop {
    fn from(link: LinkId) -> Self {
        let (interface, gateway) = (link.interface, link.remote.into());
        Self { interface, gateway }
    }
}

/// Where and when a packet came in.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arrival {
    pub now: Time,
    pub link: LinkId,
    /// The address of the receiving interface.
    pub local: Ipv4Addr,
    pub packet_sequence: u16,
}

/// What is known of a link on which the link layer has given up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Failure {
    /// Whether it has failed before, within the hold time.
    pub is_repeated: bool,
    /// How many failures were ignored since a Hello last confirmed it. The maximum, if none has.
    pub ignored: u8,
}

/// What a failure does to a link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reaction {
    /// It is lost for the hold time, whatever is heard meanwhile (RFC 3626 §13).
    #[default]
    Block,
    /// It is lost until a Hello restores it.
    Reset,
    Ignore,
}

/// Each of its timers holds while it is later than the present.
#[derive(Debug, Clone)]
pub(super) struct Link {
    /// The originator of the last Hello. It names the neighbour before any MID message does.
    pub neighbor: Ipv4Addr,
    /// The one in force. The RFC has no ratings, and leaves it plain.
    pub rating: Rating,
    /// The longest time between two of the neighbour's Hellos.
    pub hello_interval: Duration,
    /// The state as of the last [`review`](Self::review).
    symmetric: bool,
    symmetric_until: Time,
    heard_until: Time,
    lost_until: Time,
    /// Until when the link counts as one that has just failed.
    suspect_until: Time,
    ignored_failures: u8,
    expiry: Time,
    hysteresis: Option<Hysteresis>,
}

impl Link {
    pub fn new(neighbor: Ipv4Addr) -> Self {
        Self {
            neighbor,
            rating: Rating::PLAIN,
            hello_interval: Duration::ZERO,
            symmetric: false,
            symmetric_until: Time::ZERO,
            heard_until: Time::ZERO,
            lost_until: Time::ZERO,
            suspect_until: Time::ZERO,
            ignored_failures: u8::MAX,
            expiry: Time::ZERO,
            hysteresis: None,
        }
    }

    /// RFC 3626 §7.1.1, step 2. Tells whether the Hello has ended the link, or changed one that failed.
    #[inline]
    pub fn sense(
        &mut self,
        arrival: Arrival,
        header: &Header,
        hello: &Hello,
        config: &Config,
    ) -> bool {
        let now = arrival.now;
        let before = self.link_type(now);
        (self.neighbor, self.hello_interval) = (header.originator, hello.interval);
        self.heard_until = now + header.validity;
        for (code, addresses) in hello.links() {
            if !addresses.iter().any(|address| address == arrival.local) {
                continue;
            }
            match code.link {
                LinkType::Lost => self.symmetric_until = Time::ZERO,
                LinkType::Symmetric | LinkType::Asymmetric => {
                    (self.symmetric_until, self.ignored_failures) = (self.heard_until, 0);
                    self.expiry = self.symmetric_until + config.neighb_hold_time;
                }
                LinkType::Unspecified => {}
            }
        }
        self.expiry = self.expiry.max(self.heard_until);
        if config.link_hysteresis {
            let first = || Hysteresis::new(now, arrival.packet_sequence, self.symmetric, config);
            let hysteresis = self.hysteresis.get_or_insert_with(first);
            hysteresis.set_hello_interval(now, hello.interval);
        }
        self.link_type(now) != before && (self.symmetric || self.has_just_failed(now))
    }

    /// RFC 3626 §14.3: any packet is evidence of the link's quality.
    pub fn count_packet(&mut self, arrival: Arrival, config: &Config) {
        let (now, sequence) = (arrival.now, arrival.packet_sequence);
        if let Some(hysteresis) = &mut self.hysteresis {
            let after_gap = hysteresis.count_gap(sequence, config);
            let after_packet = hysteresis.count_packet(now, sequence, config);
            self.heed(after_packet.or(after_gap), now, config);
        }
    }

    pub fn count_silence(&mut self, now: Time, config: &Config) {
        let hysteresis = self.hysteresis.as_mut();
        let verdict = hysteresis.and_then(|state| state.count_silence(now, config));
        self.heed(verdict, now, config);
    }

    fn heed(&mut self, verdict: Option<Verdict>, now: Time, config: &Config) {
        match verdict {
            Some(Verdict::Established) => self.lost_until = Time::ZERO,
            Some(Verdict::Lost) => self.lost_until = self.expiry.min(now + config.neighb_hold_time),
            None => {}
        }
    }

    pub fn end_hysteresis(&mut self) {
        self.hysteresis = None;
    }

    /// RFC 3626 §13, step 2. Tells whether this has broken the link.
    pub fn fail(
        &mut self,
        now: Time,
        hold_time: Duration,
        judge: impl FnOnce(Failure) -> Reaction,
    ) -> bool {
        let was_working = !matches!(self.link_type(now), Some(LinkType::Lost) | None);
        if !was_working {
            return false;
        }
        let reaction = judge(Failure {
            is_repeated: self.has_just_failed(now),
            ignored: self.ignored_failures,
        });
        let until = now + hold_time;
        self.suspect_until = until;
        match reaction {
            Reaction::Block => (self.lost_until, self.expiry) = (until, until),
            Reaction::Reset => {
                (self.symmetric_until, self.heard_until) = (Time::ZERO, Time::ZERO);
                self.expiry = until;
            }
            Reaction::Ignore => self.ignored_failures = self.ignored_failures.saturating_add(1),
        }
        reaction != Reaction::Ignore
    }

    /// Whether the link layer has given up on it within the hold time.
    pub fn has_just_failed(&self, now: Time) -> bool {
        self.suspect_until > now
    }

    /// How long ago the link layer last gave up on it, if that was within the hold time.
    pub fn failure_age(&self, now: Time, hold_time: Duration) -> Option<Duration> {
        let left = self
            .has_just_failed(now)
            .then(|| self.suspect_until - now)?;
        Some(hold_time.saturating_sub(left))
    }

    /// What a Hello says of the link, if anything (RFC 3626 §6.2, §14.2).
    pub fn link_type(&self, now: Time) -> Option<LinkType> {
        if self.lost_until > now {
            Some(LinkType::Lost)
        } else if self.hysteresis.as_ref().is_some_and(Hysteresis::is_pending) {
            None
        } else if self.symmetric_until > now {
            Some(LinkType::Symmetric)
        } else if self.heard_until > now {
            Some(LinkType::Asymmetric)
        } else {
            Some(LinkType::Lost)
        }
    }

    /// Brings [`is_symmetric`](Self::is_symmetric) up to date, and tells whether it changed.
    pub fn review(&mut self, now: Time) -> bool {
        let symmetric = self.link_type(now) == Some(LinkType::Symmetric);
        std::mem::replace(&mut self.symmetric, symmetric) != symmetric
    }

    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    pub fn has_expired(&self, now: Time) -> bool {
        self.expiry <= now
    }

    /// When the passing of time alone may next change the link.
    pub fn deadline(&self, now: Time) -> Time {
        let silence = self.hysteresis.as_ref().map(Hysteresis::deadline);
        let timers = [self.symmetric_until, self.lost_until];
        let running = timers.into_iter().filter(|&timer| timer > now);
        running.chain(silence).fold(self.expiry, Time::min)
    }
}
