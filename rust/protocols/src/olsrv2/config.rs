//! The settings, with the values that RFC 6130 §15, RFC 7181 §20 and RFC 7779 §7.1 propose.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{ConfigError, IpNet, Settings, check_range, check_seconds};

/// What routes minimise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LinkMetric {
    /// The time for which a packet occupies the air, with its retries (RFC 7779).
    #[default]
    Airtime,
    /// The number of hops.
    HopCount,
}

const INTERVALS: RangeInclusive<f64> = 0.01..=3600.0;
const SPANS: RangeInclusive<f64> = 0.0..=86_400.0;

crate::settings! {
    /// The settings of [`Olsrv2`](super::Olsrv2). All may change in mid-run, but for the metric and
    /// its memory.
    pub struct Config {
        /// The longest time between two Hellos.
        hello_interval: Duration = Duration::from_secs(2), INTERVALS;
        /// How soon after a Hello a change may trigger the next: at most HelloInterval. Zero: a
        /// quarter of it.
        hello_min_interval: Duration = Duration::ZERO, SPANS;
        /// The longest time between two TCs.
        tc_interval: Duration = Duration::from_secs(5), INTERVALS;
        /// How soon after a TC a change may trigger the next: at most TcInterval. Zero: a quarter
        /// of it.
        tc_min_interval: Duration = Duration::ZERO, SPANS;
        /// The validity of a Hello: above its interval. Zero: three intervals.
        neighb_hold_time: Duration = Duration::ZERO, SPANS;
        /// The validity of a TC: above its interval. Zero: three intervals.
        top_hold_time: Duration = Duration::ZERO, SPANS;
        /// For how long a TC is known as a duplicate: at least 1 s and four MaxJitter. Zero: the
        /// longer of 30 s and four MaxJitter.
        dup_hold_time: Duration = Duration::ZERO, SPANS;
        /// The most by which periods are shortened and forwarded or triggered messages delayed: up
        /// to half of HelloInterval. Zero: a quarter of it.
        max_jitter: Duration = Duration::ZERO;
        /// Whether each link that comes or goes triggers a Hello, and not only a link failure.
        responsive_hellos: bool = false;
        /// Whether each change in the neighbours that TCs list triggers a TC. Otherwise only the
        /// loss of one does.
        responsive_tcs: bool = false;
        /// How many hops a TC travels.
        tc_hop_limit: u8 = 255, 2..=255;
        /// Whether TCs list all symmetric neighbours, not only those that have chosen this node as
        /// a routing MPR. It needs a RoutingWillingness above 0.
        advertise_all: bool = false;
        /// The willingness to relay the others' TCs, from 0 (never) to 15 (always).
        flooding_willingness: u8 = 7, 0..=15;
        /// The willingness to relay the others' data, from 0 (never) to 15 (always).
        routing_willingness: u8 = 7, 0..=15;
        /// Whether routes take a neighbour's links from its Hellos, which are newer than its TCs.
        /// Otherwise Hellos are the last resort, as RFC 7181 has it.
        prefer_hellos: bool = true;
        /// What routes minimise: the airtime of RFC 7779, or hops.
        link_metric: LinkMetric = LinkMetric::Airtime;
        /// The bits a second at which Airtime takes data to arrive here, on every link.
        bit_rate: u32 = 1_000_000, 1000..=2_000_000_000;
        /// Over how many seconds Airtime counts lost packets: at least two HelloInterval.
        airtime_memory: u32 = 64, 2..=7200;
        /// The networks to which the node is a gateway, with spaces between them: 192.0.2.0/24.
        attached_networks: String = String::new();
        /// Whether a link is given up while its measured quality is poor (RFC 6130 §14). A link
        /// failure then ends only a link that it shows to be gone.
        link_quality: bool = false;
        /// With LinkQuality, the chance of success for one frame from which a link is used again.
        hyst_accept: f64 = 0.3, 0.0..=1.0;
        /// With LinkQuality, the chance below which a link is given up: at most HystAccept.
        hyst_reject: f64 = 0.1, 0.0..=1.0;
        /// Whether a frame that the Wi-Fi MAC gives up on breaks the link until its next Hello.
        link_layer_feedback: bool = false;
        /// Whether a packet that the MAC or ARP gives up on is routed again. It needs
        /// LinkLayerFeedback.
        reroute: bool = false;
        /// For how long a packet may wait at one node for a route.
        route_wait_time: Duration = Duration::ZERO, SPANS;
        /// Whether a neighbour's MAC address is taken from its Hellos, so that ARP need not ask.
        learn_addresses: bool = false;
    }
}

impl Config {
    /// Checks the settings, and replaces each zero with the value that it stands for.
    pub(super) fn resolve(mut self) -> Result<Self, ConfigError> {
        self.check_ranges()?;
        let (hello, tc) = (self.hello_interval, self.tc_interval);
        for (name, span, most, usual) in [
            (
                "HelloMinInterval",
                &mut self.hello_min_interval,
                hello,
                hello / 4,
            ),
            ("TcMinInterval", &mut self.tc_min_interval, tc, tc / 4),
            ("MaxJitter", &mut self.max_jitter, hello / 2, hello / 4),
        ] {
            check_seconds(name, *span, 0.0..=most.as_secs_f64())?;
            derive(span, usual);
        }
        for (name, span, interval_name, interval) in [
            (
                "NeighbHoldTime",
                &mut self.neighb_hold_time,
                "HelloInterval",
                hello,
            ),
            ("TopHoldTime", &mut self.top_hold_time, "TcInterval", tc),
        ] {
            derive(span, 3 * interval);
            if *span <= interval {
                return Err(ConfigError::new(
                    name,
                    format!("zero, or above {interval_name}"),
                ));
            }
        }
        // A message that is forgotten before its copies come back is flooded again and again.
        let echo = 4 * self.max_jitter;
        derive(&mut self.dup_hold_time, echo.max(Duration::from_secs(30)));
        let valid = echo.as_secs_f64().max(1.0)..=*SPANS.end();
        check_seconds("DupHoldTime", self.dup_hold_time, valid)?;
        check_range("HystReject", self.hyst_reject, 0.0..=self.hyst_accept)?;
        self.check_effects()?;
        Ok(self)
    }

    /// Refuses a setting that another would make void.
    fn check_effects(&self) -> Result<(), ConfigError> {
        let usual = Self::default();
        let has_airtime = self.link_metric == LinkMetric::Airtime;
        let of_airtime = (has_airtime, "left alone unless LinkMetric is Airtime");
        let of_quality = (self.link_quality, "left alone without LinkQuality");
        for (name, is_set, (is_used, valid)) in [
            ("BitRate", self.bit_rate != usual.bit_rate, of_airtime),
            (
                "AirtimeMemory",
                self.airtime_memory != usual.airtime_memory,
                of_airtime,
            ),
            (
                "HystAccept",
                self.hyst_accept != usual.hyst_accept,
                of_quality,
            ),
            (
                "HystReject",
                self.hyst_reject != usual.hyst_reject,
                of_quality,
            ),
        ] {
            if is_set && !is_used {
                return Err(ConfigError::new(name, valid));
            }
        }
        // A memory that is often empty rates every link as the worst.
        if has_airtime && self.airtime_memory < self.least_memory() {
            return Err(ConfigError::new(
                "AirtimeMemory",
                "at least two HelloInterval",
            ));
        }
        if self.reroute && !self.link_layer_feedback {
            return Err(ConfigError::new(
                "Reroute",
                "false without LinkLayerFeedback",
            ));
        }
        if self.advertise_all && self.routing_willingness == 0 {
            return Err(ConfigError::new(
                "AdvertiseAll",
                "false if RoutingWillingness is 0",
            ));
        }
        Ok(())
    }

    fn least_memory(&self) -> u32 {
        (2.0 * self.hello_interval.as_secs_f64()).ceil() as u32
    }

    /// Changes each setting that `resolve` would refuse for the sake of another, if it is free.
    pub(super) fn follow(&mut self, is_free: &dyn Fn(&str) -> bool) {
        if is_free("Reroute") {
            self.reroute &= self.link_layer_feedback;
        }
        if is_free("AirtimeMemory") && self.link_metric == LinkMetric::Airtime {
            self.airtime_memory = self.airtime_memory.max(self.least_memory());
        }
        if is_free("HystReject") {
            self.hyst_reject = self.hyst_reject.min(self.hyst_accept);
        } else if is_free("HystAccept") {
            self.hyst_accept = self.hyst_accept.max(self.hyst_reject);
        }
    }

    /// Refuses a change that a running node cannot follow.
    pub(super) fn check_change(&self, new: &Self) -> Result<(), ConfigError> {
        let refuse = |name| Err(ConfigError::new(name, "set before the node starts"));
        if new.link_metric != self.link_metric {
            return refuse("LinkMetric");
        }
        if new.airtime_memory != self.airtime_memory {
            return refuse("AirtimeMemory");
        }
        Ok(())
    }

    pub(super) fn networks(&self) -> Result<Vec<IpNet>, ConfigError> {
        let words = self.attached_networks.split([' ', ',']);
        let parse = |word: &str| {
            let valid = || format!("prefixes such as 192.0.2.0/24, which {word} is not");
            (word.parse()).map_err(|_| ConfigError::new("AttachedNetworks", valid()))
        };
        words.filter(|word| !word.is_empty()).map(parse).collect()
    }
}

fn derive(setting: &mut Duration, derived: Duration) {
    if setting.is_zero() {
        *setting = derived;
    }
}
