//! Keeping most TCs near their originator. Not in the RFC.
//!
//! A distant node need only send a packet in about the right direction: the nodes nearer to its
//! destination know better. So news may go far less often than it goes near.

use std::time::Duration;

use crate::Time;
use crate::jitter::Jitter;
use crate::olsr::config::{Config, TcScope};
use crate::olsr::tc::Scope;
use crate::olsr::topology::TopologySet;
use crate::olsr::wire::MAX_SECONDS;

/// The TTLs that olsrd gives its TCs in turn.
const FISHEYE: [u8; 8] = [2, 8, 2, 16, 2, 8, 2, u8::MAX];
/// So many TCs go everywhere before the first turn.
const FISHEYE_START: usize = 32;
/// After so many TCs they come round again.
pub(in crate::olsr) const TURN: u32 = FISHEYE.len() as u32;

/// The TTLs of paced TCs.
const RINGS: [u8; 5] = [2, 4, 8, 16, u8::MAX];
/// The seconds between two TCs of one ring, for each sender of TCs in it. So each ring brings a node
/// about three TCs a second at most, however many senders it has.
const PACE: f64 = 1.0 / 3.0;
/// Among so few senders every TC goes everywhere.
const FEW_SENDERS: usize = 32;

/// What has been sent as far as one of the [`RINGS`].
#[derive(Debug, Clone, Copy, Default)]
struct Ring {
    /// The ANSN of the last TC.
    told: Option<u16>,
    /// The earliest time for the next.
    opens: Time,
}

#[derive(Debug, Default)]
pub(in crate::olsr) struct Scoping {
    /// The TCs so far, under a fisheye.
    sent: usize,
    rings: [Ring; RINGS.len()],
    /// When a TC must go everywhere again, lest the last one that did runs out.
    renewal: Time,
}

impl Scoping {
    /// The scope of a TC with this `ansn` that leaves now.
    pub fn choose(
        &mut self,
        now: Time,
        ansn: u16,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) -> Scope {
        let ttl = match config.tc_scope {
            TcScope::Whole => u8::MAX,
            TcScope::Fisheye => {
                let turn = self.sent.checked_sub(FISHEYE_START);
                self.sent += 1;
                turn.map_or(u8::MAX, |turn| FISHEYE[turn % FISHEYE.len()])
            }
            TcScope::Paced => return self.pace(now, ansn, topology, config, jitter),
        };
        let hold_time = config.top_hold_time;
        Scope { ttl, hold_time }
    }

    /// When the TC with this `ansn` may go further than it has, or must be renewed.
    pub fn next_due(&self, ansn: u16, config: &Config) -> Time {
        if config.tc_scope != TcScope::Paced {
            return Time::NEVER;
        }
        let behind = self.rings.iter().filter(|ring| ring.told != Some(ansn));
        behind.map(|ring| ring.opens).fold(self.renewal, Time::min)
    }

    fn pace(
        &mut self,
        now: Time,
        ansn: u16,
        topology: &TopologySet,
        config: &Config,
        jitter: &mut Jitter,
    ) -> Scope {
        let senders = |ttl: u8| {
            let records = topology.records().values();
            records.filter(|record| record.stamp.hops <= ttl).count()
        };
        let pause = |ttl| {
            let seconds = senders(ttl) as f64 * PACE;
            Duration::from_secs_f64(seconds.min(MAX_SECONDS / config.hold_factor))
        };
        let widest = match !is_pacing(topology, config) || self.renewal <= now {
            true => RINGS.len() - 1,
            false => (self.rings.iter().rposition(|it| it.opens <= now)).unwrap_or(0),
        };
        for (ring, ttl) in self.rings.iter_mut().zip(RINGS).take(widest + 1) {
            let wait = pause(ttl);
            ring.told = Some(ansn);
            ring.opens = now + (wait - jitter.random().jitter(wait / 4));
        }
        let ttl = RINGS[widest];
        if ttl == u8::MAX {
            self.renewal = self.rings[widest].opens.max(now + config.tc_interval);
        }
        let hold_time = (config.top_hold_time).max(pause(u8::MAX).mul_f64(config.hold_factor));
        Scope { ttl, hold_time }
    }
}

/// Whether TCs are paced, and the network is large enough for that to hold any back.
pub(super) fn is_pacing(topology: &TopologySet, config: &Config) -> bool {
    config.tc_scope == TcScope::Paced && topology.records().len() > FEW_SENDERS
}
