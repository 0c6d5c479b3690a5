//! The node's own messages, and the changes that bring them forward (RFC 6130 §11, RFC 7181 §16.2).

use super::Olsrv2;
use crate::Time;
use crate::olsrv2::config::LinkMetric;
use crate::olsrv2::metric::Metric;
use crate::olsrv2::rules::IncomingLink;
use crate::olsrv2::wire::{Hello, TcEntry};
use crate::olsrv2::{hello, outbox, tc};
use crate::rfc5444::Address;

impl Olsrv2 {
    pub(super) fn send_what_is_due(&mut self, now: Time) {
        if let Some(originator) = self.local.originator() {
            if self.hellos.due() <= now {
                self.send_hellos(now, originator);
            }
            if self.tcs.due() <= now {
                self.send_tc(now, originator);
            }
        }
        self.outbox.flush(now, &self.local);
    }

    fn send_hellos(&mut self, now: Time, originator: Address) {
        self.rate_links(now);
        if std::mem::take(&mut self.changes.mprs) {
            self.mprs.mark_stale();
        }
        self.mprs.announced = self.choose_mprs();
        let (config, local, mprs) = (&self.config, &self.local, &self.mprs.announced);
        for interface in local.manet_interfaces() {
            let mut entries = hello::entries(now, interface, local, &self.neighborhood, mprs);
            let mut willingness = (config.flooding_willingness, config.routing_willingness);
            (self.black_hole).amend_hello(&mut willingness, &mut entries, local);
            let hello = Hello {
                originator: Some(originator),
                validity: config.neighb_hold_time,
                interval: Some(config.hello_interval),
                willingness: Some(willingness),
                entries: &entries,
            };
            for message in hello::messages(hello, originator.size(), outbox::room(interface)) {
                self.outbox.send(now, Some(interface.id), &message);
                self.counters.hellos_sent += 1;
            }
        }
        (self.hellos).repeat(now, config.hello_interval, &mut self.jitter);
        self.changes.links = false;
    }

    /// Sets each L_in_metric. Only Hellos and the choice of MPRs use it, so now is soon enough.
    fn rate_links(&mut self, now: Time) {
        for link in self.neighborhood.links_mut() {
            let mut metric = match self.config.link_metric {
                LinkMetric::Airtime => link.airtime.update(now, link.hello_interval, &self.config),
                LinkMetric::HopCount => Metric::MIN,
            };
            if let Some(rules) = &self.rules {
                metric = Metric::at_least(rules.link_metric(&IncomingLink {
                    interface: link.hop.interface,
                    neighbor: link.hop.gateway,
                    built_in: metric.value(),
                }));
            }
            self.changes.mprs |= std::mem::replace(&mut link.metric_in, metric) != metric;
        }
    }

    fn send_tc(&mut self, now: Time, originator: Address) {
        let (entries, overflows) = (self.to_advertise(), &mut self.changes.overflows);
        match (self.advertisement).next(now, originator, entries, &self.config, overflows) {
            Some(message) => {
                self.outbox.send(now, None, &message);
                self.counters.tcs_sent += 1;
                (self.tcs).repeat(now, self.config.tc_interval, &mut self.jitter);
            }
            None => self.tcs.stop(),
        }
    }

    fn to_advertise(&self) -> Vec<TcEntry> {
        let mut entries = tc::entries(&self.local, &self.neighborhood, &self.config);
        self.black_hole.amend_tc(&mut entries, &self.local);
        entries
    }

    pub(super) fn trigger_hello(&mut self, now: Time) {
        if self.local.originator().is_some() {
            (self.hellos).trigger(now, self.config.hello_min_interval, &mut self.jitter);
        }
    }

    pub(super) fn trigger_tc(&mut self, now: Time) {
        if self.local.originator().is_some() {
            (self.tcs).trigger(now, self.config.tc_min_interval, &mut self.jitter);
        }
    }

    /// RFC 7181 §17.
    pub(super) fn follow_up_changes(&mut self, now: Time) {
        let changes = std::mem::take(&mut self.changes);
        self.counters.table_overflows += changes.overflows;
        if changes.routes {
            self.routing_set.take();
        }
        if changes.mprs {
            self.mprs.mark_stale();
        }
        if changes.links && self.config.responsive_hellos {
            self.trigger_hello(now);
        }
        // TCs start when there is first something to say. A new metric waits for the next.
        let is_urgent =
            changes.selector_lost || self.config.responsive_tcs || self.tcs.due() == Time::NEVER;
        if changes.advertised
            && is_urgent
            && !self.tcs.is_triggered()
            && !self.advertisement.lists(&self.to_advertise())
        {
            self.trigger_tc(now);
        }
    }
}
