//! A link tuple, and the 2-hop tuples that depend on it (RFC 6130 §7, RFC 7181 §8, RFC 7466).

use std::net::IpAddr;
use std::time::Duration;

use super::Addresses;
use crate::olsrv2::airtime::Airtime;
use crate::olsrv2::changes::Changes;
use crate::olsrv2::config::Config;
use crate::olsrv2::local::Local;
use crate::olsrv2::metric::{Metric, Metrics};
use crate::olsrv2::wire::{Hello, Status};
use crate::rfc5444::Address;
use crate::soft_set::SoftSet;
use crate::{NextHop, Time};

#[derive(Debug)]
pub(in crate::olsrv2) struct Link {
    /// This node's interface, and the address on the other one to which it sends.
    pub hop: NextHop,
    /// All addresses of the other interface, in order.
    pub addresses: Addresses,
    /// L_status, as [`settle`](Self::settle) has last found it.
    pub status: Status,
    pub metric_in: Metric,
    pub metric_out: Option<Metric>,
    /// Whether the neighbour has chosen this node as a flooding MPR.
    pub is_selector: bool,
    pub hello_interval: Duration,
    pub airtime: Airtime,
    /// They outlast a time in which the link is lost for its quality alone (RFC 7466 §4.1), so
    /// they count only while it is symmetric.
    pub two_hop: SoftSet<Address, Metrics>,
    pub heard_until: Time,
    pub expiry: Time,
    pub is_lost: bool,
    symmetric_until: Time,
}

impl Link {
    /// RFC 6130 §12.5, step 3. Its metric is measured before any Hello tells of it.
    pub fn new(hop: NextHop, expiry: Time, config: &Config) -> Self {
        Self {
            hop,
            addresses: Addresses::new(),
            status: Status::Lost,
            metric_in: Metric::MAX,
            metric_out: None,
            is_selector: false,
            hello_interval: config.hello_interval,
            airtime: Airtime::new(config),
            two_hop: SoftSet::default(),
            heard_until: Time::ZERO,
            expiry,
            is_lost: false,
            symmetric_until: Time::ZERO,
        }
    }

    pub fn is_symmetric(&self) -> bool {
        self.status == Status::Symmetric
    }

    pub fn has(&self, address: IpAddr) -> bool {
        self.hop.gateway == address || self.addresses.iter().any(|it| it.contains(address.into()))
    }

    /// RFC 6130 §14.3: the link's quality has fallen too low, or is good enough again.
    pub fn set_lost(&mut self, now: Time, is_lost: bool, hold_time: Duration) {
        if is_lost && !self.is_lost {
            self.expiry = self.expiry.min(now + hold_time);
        }
        self.is_lost = is_lost;
    }

    /// RFC 6130 §12.5, step 4, and RFC 7181 §15.3.2.1. `told` is what the Hello says of the link,
    /// if anything: its status, and its metric towards the sender.
    pub fn hear(
        &mut self,
        now: Time,
        hello: &Hello,
        told: Option<(Status, Option<Metric>)>,
        hold_time: Duration,
        changes: &mut Changes,
    ) {
        match told {
            Some((Status::Heard | Status::Symmetric, metric)) => {
                changes.routes |= std::mem::replace(&mut self.metric_out, metric) != metric;
                // RFC 7181 §17.2: a link without this metric is not symmetric.
                self.symmetric_until = metric.map_or(Time::ZERO, |_| now + hello.validity);
            }
            Some((Status::Lost, _)) if self.symmetric_until > now => {
                self.symmetric_until = Time::ZERO;
                if !self.is_lost {
                    self.expiry = now + hold_time;
                }
            }
            _ => {}
        }
        self.heard_until = self.symmetric_until.max(now + hello.validity);
        // Not in the RFC: a lost link stays too, or it would come back as new below HystAccept.
        self.expiry = self.expiry.max(self.heard_until + hold_time);
        self.hello_interval = hello.interval.unwrap_or(hello.validity);
    }

    /// RFC 6130 §12.6, with RFC 7466 §4.2.
    pub fn update_two_hop(
        &mut self,
        now: Time,
        hello: &Hello,
        local: &Local,
        changes: &mut Changes,
    ) {
        if self.symmetric_until <= now {
            return;
        }
        let beyond = (hello.entries.iter())
            .filter(|it| it.is_symmetric() && !local.is_own(it.address))
            .filter(|it| !self.addresses.contains(&it.address))
            .map(|it| (it.address, it.neighbor_metrics));
        let expiry = now + hello.validity;
        let mut has_changed = (self.two_hop).refresh(beyond, expiry, &mut changes.overflows);
        for gone in (hello.entries.iter()).filter(|it| it.is_of_neighbor() && !it.is_symmetric()) {
            has_changed |= self.two_hop.remove(gone.address).is_some();
        }
        changes.routes |= has_changed;
        changes.mprs |= has_changed;
    }

    /// Brings the status up to date (RFC 6130 §7.1), with all in the tuple that follows from it.
    pub fn settle(&mut self, now: Time, changes: &mut Changes) {
        let status = match (self.symmetric_until > now, self.heard_until > now) {
            _ if self.is_lost || self.expiry <= now => Status::Lost,
            (true, _) => Status::Symmetric,
            (false, true) => Status::Heard,
            (false, false) => Status::Lost,
        };
        let old = std::mem::replace(&mut self.status, status);
        changes.links |= old != status;
        if (old == Status::Symmetric) != self.is_symmetric() {
            changes.neighbors();
        }
        self.is_selector &= self.is_symmetric();
        if self.symmetric_until <= now {
            self.two_hop = SoftSet::default();
        } else if self.two_hop.expire(now) {
            (changes.routes, changes.mprs) = (true, true);
        }
    }

    /// When the tuple next changes by itself.
    pub fn next_expiry(&self, now: Time) -> Time {
        let times = [self.symmetric_until, self.heard_until, self.expiry];
        let future = times.into_iter().filter(|&time| time > now);
        future.fold(self.two_hop.next_expiry(), Time::min)
    }
}
