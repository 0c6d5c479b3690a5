//! The router's own LSAs (RFC 2328 §12.1.6, §12.4, §13.4; RFC 5340 §4.4.3; RFC 5449 §5.4).
//!
//! One procedure serves changes, refreshes, restarts and wraps: it builds the LSAs that the router
//! should have, and issues or flushes until the database agrees.

mod contents;
mod links;
mod pacing;

use std::time::Duration;

use self::contents::own_key;
use self::links::AdvertisedLinks;
use super::Config;
use super::clock::{Clock, Timer};
use super::database::{Database, Key, Source};
use super::variant::View;
use super::wire::lsa::{self, INITIAL_SEQUENCE, MAX_SEQUENCE};
use crate::{Table, Time};

/// RFC 2328 appendix B.
const LS_REFRESH_TIME: Duration = Duration::from_secs(1800);
/// How much earlier a refresh may come, so that routers that start together do not refresh together.
const REFRESH_JITTER: Duration = Duration::from_secs(30);

/// Decides when each of the router's own LSAs gets a new instance.
#[derive(Debug, Default)]
pub(crate) struct Origination {
    /// The latest instance of each LSA that the router has issued. It outlasts a flush, because a
    /// distant router may still hold that.
    issued: Table<Key, Issued>,
    /// LSAs in the router's name that have come from others since the last origination.
    returned: Vec<Key>,
    links: AdvertisedLinks,
    /// Never later than the first hold or refresh that matters.
    timer: Timer,
}

#[derive(Debug, Clone, Copy)]
struct Issued {
    sequence: i32,
    /// The earliest time for the next instance.
    held_until: Time,
    refresh_at: Time,
    /// When its contents were last new.
    changed: Time,
}

/// The LSAs that the router should have, and those that it should no longer have.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) unwanted: Vec<Key>,
    /// With their bodies.
    pub(crate) wanted: Table<Key, Vec<u8>>,
}

/// What a wanted LSA needs now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Wait,
    Issue { sequence: i32 },
    Flush,
}

impl Origination {
    pub(crate) fn deadline(&self) -> Time {
        self.timer.time()
    }

    /// A link may have to enter or leave the Router-LSA.
    pub(crate) fn links_changed(&mut self, now: Time) {
        self.timer.start_by(self.links.held_until().max(now));
    }

    /// The interfaces or prefixes have changed. The wait lets changes that come together share
    /// one instance.
    pub(crate) fn addresses_changed(&mut self, now: Time) {
        self.timer.start_by(now + Duration::from_millis(1));
    }

    /// A more recent instance of one of the router's LSAs has been installed (RFC 2328 §13.4).
    pub(crate) fn returned(&mut self, key: Key, sequence: i32, now: Time) {
        if let Some(issued) = self.issued.get_mut(&key) {
            issued.sequence = sequence;
        }
        self.returned.push(key);
        self.timer.start_by(now);
    }

    /// One of the router's LSAs has left the database. If it is wrapping, it can now start again.
    pub(crate) fn removed(&mut self, now: Time) {
        self.timer.start_by(now);
    }

    /// What the database should hold, if it is time to look. Each wanted LSA must then go through
    /// [`next_step`](Self::next_step), which sets the timer again.
    pub(crate) fn take_plan(&mut self, view: &View<'_>) -> Option<Plan> {
        let (me, interfaces, now) = (view.id, view.interfaces, view.now);
        // With no interface there is nobody to tell, and perhaps no Router ID yet.
        if !self.timer.fires(now) || interfaces.len() == 0 {
            return None;
        }
        if now < self.links.held_until() {
            self.timer.start_by(self.links.held_until());
        } else {
            let first = self.issued.get(&own_key(me, lsa::ROUTER, 0, None));
            let refreshes = first.is_some_and(|first| first.refresh_at <= now);
            self.timer.start_by(self.links.update(view, refreshes));
        }
        let wanted = contents::bodies(me, self.links.get(), interfaces, view.attachments);
        let mut unwanted = std::mem::take(&mut self.returned);
        unwanted.extend(self.issued.keys());
        unwanted.retain(|key| !wanted.contains_key(key));
        Some(Plan { unwanted, wanted })
    }

    /// Whether an instance with `body` is needed and allowed (RFC 2328 §12.4, §12.1.6).
    pub(crate) fn next_step(
        &mut self,
        key: &Key,
        body: &[u8],
        database: &Database,
        now: Time,
    ) -> Step {
        let held = database.get(key);
        let is_current = held.is_some_and(|entry| {
            entry.source() == Source::Local && !entry.is_flushed() && entry.body_bytes() == body
        });
        if !is_current && let Some(issued) = self.issued.get_mut(key) {
            issued.changed = now;
        }
        let issued = self.issued.get(key).copied();
        let next = |last: Issued| match is_current {
            true => last.refresh_at,
            false => last.held_until,
        };
        if let Some(next) = issued.map(next)
            && now < next
        {
            self.timer.start_by(next);
            return Step::Wait;
        }
        let held = held.map(|entry| entry.header(now).sequence);
        let sequence = match held.or(issued.map(|last| last.sequence)) {
            // The last number must be gone from the database before the first is used again.
            Some(MAX_SEQUENCE) if held.is_some() => return Step::Flush,
            Some(MAX_SEQUENCE) | None => INITIAL_SEQUENCE,
            Some(last) => last + 1,
        };
        Step::Issue { sequence }
    }

    /// Starts the hold and the refresh timer of an instance that has been flooded.
    ///
    /// A moving router issues its Router-LSA as often as it may. The first hold gives each router a
    /// phase of its own, or all that start together would flood together ever after (RFC 5148 §5.1).
    pub(crate) fn issued(
        &mut self,
        key: Key,
        sequence: i32,
        has_radio: bool,
        config: &Config,
        clock: &mut Clock,
    ) {
        let is_router_lsa = key.id.ls_type == lsa::ROUTER;
        let extra = match is_router_lsa && self.issued.is_empty() && has_radio {
            true => clock.jitter_up_to(config.min_ls_interval),
            false => clock.jitter(),
        };
        let issued = Issued {
            sequence,
            changed: self.issued.get(&key).map_or(clock.now(), |it| it.changed),
            held_until: clock.now() + config.min_ls_interval + extra,
            refresh_at: clock.now() + LS_REFRESH_TIME - clock.jitter_up_to(REFRESH_JITTER),
        };
        self.issued.insert(key, issued);
        self.timer.start_by(issued.refresh_at);
        if is_router_lsa {
            self.links.hold_until(issued.held_until);
            if has_radio && config.has_mprs() {
                self.repeat_prefixes(config.prefix_repeat_time, clock.now());
            }
        }
    }

    /// Brings forward the refresh of the prefix LSAs that have been new for less than `span`.
    ///
    /// A flood reaches nobody before the router has neighbours, and misses many on a lossy radio. The
    /// next instance mends that for a Router-LSA. For a prefix it would take RxmtInterval a hop.
    fn repeat_prefixes(&mut self, span: Duration, now: Time) {
        for (key, issued) in &mut self.issued {
            if key.id.ls_type == lsa::INTRA_AREA_PREFIX && now < issued.changed + span {
                issued.refresh_at = issued.held_until.max(now);
                self.timer.start_by(issued.refresh_at);
            }
        }
    }

    /// Starts the hold that follows a flush.
    pub(crate) fn flushed(&mut self, key: &Key, config: &Config, now: Time) {
        if let Some(issued) = self.issued.get_mut(key) {
            issued.held_until = now + config.min_ls_interval;
        }
    }
}
