//! The share of a neighbour's packets that arrived in a window of whole seconds.

use std::time::Duration;

use crate::Time;

/// A larger step in the sequence numbers is a restart, and no loss.
const LONGEST_GAP: u16 = 256;
/// So many packets count as lost before the first, so that a new link has to prove itself.
const FIRST_DOUBT: u32 = 12;

/// The measure behind ETX as routers deploy it: plain counts over the last so many seconds.
#[derive(Debug, Clone)]
pub struct DeliveryWindow {
    seconds: u64,
    first_doubt: u32,
    /// Each second in which packets came, with how many did and how many were sent. Oldest first.
    slots: Vec<(u64, u32, u32)>,
    /// The newest slot lies apart, so that counting a packet reads no other memory.
    newest: (u64, u32, u32),
    last: Option<(Time, u16)>,
}

impl DeliveryWindow {
    /// An empty window of so many seconds.
    pub fn new(seconds: u64) -> Self {
        Self {
            seconds,
            first_doubt: FIRST_DOUBT,
            slots: Vec::new(),
            newest: (0, 0, 0),
            last: None,
        }
    }

    /// The same, in which a new link need not prove itself (RFC 7779 §9.3).
    pub fn trusting(seconds: u64) -> Self {
        Self {
            first_doubt: 0,
            ..Self::new(seconds)
        }
    }

    /// Counts a packet, and as lost those that its number skips.
    pub fn count(&mut self, now: Time, sequence: u16) {
        let sent = match self.last.map(|last| sequence.wrapping_sub(last.1)) {
            Some(0) => return,
            Some(step) if step <= LONGEST_GAP => u32::from(step),
            Some(_) => 1,
            None => 1 + self.first_doubt,
        };
        self.last = Some((now, sequence));
        self.count_one_of(now, sent);
    }

    /// Counts a packet without a number, as the only one that arrived of so many that were `sent`.
    pub fn count_one_of(&mut self, now: Time, sent: u32) {
        let second = second_of(now);
        if self.newest.0 != second {
            if self.slots.len() == self.slots.capacity() {
                self.slots.retain(|slot| slot.0 + self.seconds > second);
                self.slots.reserve_exact(8 + self.slots.len() / 4);
            }
            self.slots
                .push(std::mem::replace(&mut self.newest, (second, 0, 0)));
        }
        self.newest = (
            second,
            self.newest.1 + 1,
            self.newest.2.saturating_add(sent),
        );
    }

    /// How many packets in the window arrived, and how many were sent.
    pub fn totals(&self, now: Time) -> (f64, f64) {
        let second = second_of(now);
        let slots = self.slots.iter().chain([&self.newest]);
        let recent = slots.filter(|slot| slot.0 + self.seconds > second);
        let (arrived, sent) = recent.fold((0, 0), |sums, slot| {
            (sums.0 + u64::from(slot.1), sums.1 + u64::from(slot.2))
        });
        (arrived as f64, sent as f64)
    }

    /// The share that arrived. Once two Hellos in a row are missing, it shrinks by the part of the
    /// window that has been silent.
    pub fn share(&self, now: Time, hello_interval: Duration) -> f64 {
        let (arrived, sent) = self.totals(now);
        let Some((heard_at, _)) = self.last.filter(|_| sent > 0.0) else {
            return 0.0;
        };
        let missing = (now - heard_at).div_duration_f64(hello_interval).floor();
        let silence = match missing >= 2.0 && missing.is_finite() {
            true => missing * hello_interval.as_secs_f64(),
            false => 0.0,
        };
        arrived / sent * (1.0 - silence / self.seconds as f64).max(0.0)
    }
}

fn second_of(time: Time) -> u64 {
    (time - Time::ZERO).as_secs()
}
