//! The packets of one node that wait for a route.

use std::collections::VecDeque;
use std::time::Duration;

use rustmanet_protocols::{Forwarding, Time};

use super::packet::{Datagram, Held, Orders};

/// The most packets that wait.
const CAPACITY: usize = 64;
/// The time between two tries. A try after every input would recompute the routes far more often.
const RETRY: Duration = Duration::from_millis(20);
/// The time between two packets of a backlog. Any faster, and they swamp the path that has opened.
const BACKLOG_GAP: Duration = Duration::from_millis(100);
/// A packet that has waited for this long is backlog.
const BACKLOG_AGE: Duration = Duration::from_millis(500);
/// How often one node takes one packet, so that none lives for ever.
const MAX_VISITS: u8 = 32;

struct Entry {
    packet: Held,
    /// When it may leave.
    earliest: Time,
    /// How long after its first visit it leaves, with a route or without.
    most: Duration,
}

#[derive(Default)]
pub(super) struct Waiting {
    /// Oldest first.
    entries: VecDeque<Entry>,
    /// When the next packet that has waited for long may leave.
    next_backlog: Time,
}

impl Waiting {
    /// Holds `packet` until `earliest` and then until it has a route, but for `most` at this node in
    /// all. In a full queue it replaces the oldest.
    pub fn add(&mut self, mut packet: Held, earliest: Time, most: Duration) -> Orders {
        if packet.visit.count >= MAX_VISITS {
            return Orders::release(packet, None);
        }
        packet.visit.count += 1;
        let mut orders = Orders {
            retry_in: self.entries.is_empty().then_some(Duration::ZERO),
            released: Vec::new(),
        };
        if self.entries.len() == CAPACITY {
            let oldest = self.entries.pop_front();
            (orders.released).extend(oldest.map(|entry| (entry.packet, None)));
        }
        self.entries.push_back(Entry {
            packet,
            earliest,
            most,
        });
        orders
    }

    /// Releases the first packet that has a route now, and those that are too old.
    pub fn retry<E>(
        &mut self,
        now: Time,
        mut decide: impl FnMut(&mut Datagram) -> Result<Forwarding, E>,
    ) -> Result<Orders, E> {
        let mut released = Vec::new();
        // One packet is sent at a time: a burst collides with itself further on, and breaks links.
        let mut has_sent = false;
        for mut entry in std::mem::take(&mut self.entries) {
            let waited = now - entry.packet.visit.since;
            let is_backlog = waited > BACKLOG_AGE && waited < entry.most;
            if has_sent || now < entry.earliest || (is_backlog && now < self.next_backlog) {
                self.entries.push_back(entry);
                continue;
            }
            match decide(&mut entry.packet.datagram)? {
                Forwarding::To(hop) => {
                    has_sent = true;
                    if is_backlog {
                        self.next_backlog = now + BACKLOG_GAP;
                    }
                    released.push((entry.packet, Some(hop)));
                }
                Forwarding::Hold if waited < entry.most => self.entries.push_back(entry),
                _ => released.push((entry.packet, None)),
            }
        }
        let retry_in = (!self.entries.is_empty()).then_some(RETRY);
        Ok(Orders { retry_in, released })
    }
}
