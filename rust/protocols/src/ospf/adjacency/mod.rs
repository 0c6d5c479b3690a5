//! What a router keeps for a neighbour from ExStart on. It is dropped when the adjacency ends or
//! starts again.
//!
//! | file | RFC 2328 |
//! | --- | --- |
//! | `exchange` | §10.6, §10.8: Database Description packets |
//! | `summary` | §10.3, RFC 5243: which LSAs those describe |
//! | `request` | §10.7, §10.9 |
//! | `retransmission` | §13.6, §13.7 |

mod exchange;
mod request;
mod retransmission;
mod summary;

use std::cmp::Ordering;

use self::exchange::Exchange;
pub(crate) use self::exchange::Turn;
use self::request::RequestList;
pub(crate) use self::request::requested_keys;
use self::retransmission::RetransmissionList;
use self::summary::SummaryList;
use super::RouterId;
use super::clock::Clock;
use super::database::{Database, Key};
use super::port::{Port, Remote};
use super::wire::packet::Headers;
use crate::{InterfaceId, Time};

#[derive(Debug)]
pub(crate) struct Adjacency {
    pub(crate) exchange: Exchange,
    pub(crate) requests: RequestList,
    pub(crate) retransmissions: RetransmissionList,
}

impl Adjacency {
    /// The actions on entering ExStart (§10.3).
    pub(crate) fn open(port: &Port, clock: &mut Clock) -> Self {
        Self {
            exchange: Exchange::open(port, clock),
            requests: RequestList::default(),
            retransmissions: RetransmissionList::default(),
        }
    }

    /// The actions on entering Exchange (§10.3). Flushed LSAs are sent at `due`, not described.
    pub(crate) fn begin_exchange(
        &mut self,
        me: RouterId,
        with: &Remote,
        database: &Database,
        now: Time,
        due: Time,
    ) {
        self.exchange.begin(SummaryList::new(database, me, with));
        let concerns = |key: &&Key| summary::concerns(key, me, with);
        for &key in database.flushed().filter(concerns) {
            self.retransmissions.add(key, now, due);
        }
    }

    /// Notes what to request of the described LSAs (§10.6), and tells whether all were valid.
    ///
    /// If it `optimizes`, what the neighbour already has is not described to it (RFC 5243).
    pub(crate) fn compare(
        &mut self,
        described: Headers<'_>,
        interface: InterfaceId,
        optimizes: bool,
        database: &Database,
        now: Time,
    ) -> bool {
        for header in described.iter() {
            // RFC 5340 §4.2.2: no LSA may have the reserved scope.
            let Some(key) = Key::new(header.id, interface) else {
                return false;
            };
            let recency = database.header(&key, now).map(|own| header.recency(&own));
            if recency.is_none_or(Ordering::is_gt) {
                self.requests.add(key, header, now);
            }
            if optimizes && recency.is_some_and(Ordering::is_ge) {
                self.exchange.leave_out(&key);
            }
        }
        true
    }

    /// When one of its timers is next due.
    pub(crate) fn deadline(&self) -> Time {
        let lists = (self.requests.deadline()).min(self.retransmissions.deadline());
        lists.min(self.exchange.deadline())
    }
}
