//! The settings. Timers default to the values of the SLOT-OSPF paper's tables II and III.

use std::net::Ipv4Addr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{ConfigError, Settings};

/// How a router behaves on its MANET interfaces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Variant {
    /// OSPF-MPR (RFC 5449).
    #[default]
    Mpr,
    /// SLOT-OSPF: RFC 5449 with adjacencies on the links of the SLOT overlay.
    Slot,
    /// Every neighbour adjacent, and the flooding of RFC 2328.
    Full,
    /// OSPF-MDR (RFC 5614).
    Mdr,
}

/// The rule by which Path MPRs are chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PathMpr {
    /// With the correction of INRIA RR-7329, which keeps least-cost routes.
    #[default]
    Corrected,
    /// RFC 5449 appendix B as it stands.
    Rfc,
}

/// Where the cost of a link on a MANET interface comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LinkCost {
    /// The interface's metric.
    #[default]
    HopCount,
    /// The host's measure of distance, in answer to [`Event::CostWanted`](super::Event).
    Distance,
    /// Ten times the expected number of transmissions, measured on Hellos.
    Etx,
    /// The user's function, in answer to [`Event::CostWanted`](super::Event).
    Callback,
    /// The grades of [`LinkQuality`](crate::quality::LinkQuality).
    Quality,
}

/// How SLOT ranks the links of a triangle.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SlotCost {
    /// By Router IDs alone.
    #[default]
    Uniform,
    /// By link cost.
    Exact,
    /// By the logarithm of the link cost, rounded down.
    Quantized,
}

/// How packets with an LLS block are encoded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Dialect {
    /// As the RFCs say.
    #[default]
    Rfc,
    /// As NRL's ospf-mdr does: the packet's checksum covers the block too, and the A and D bits of
    /// the MDR-Hello TLV are one byte earlier.
    Nrl,
}

crate::settings! {
    /// The settings of one router.
    #[non_exhaustive]
    pub struct Config {
        /// The behaviour on MANET interfaces.
        variant: Variant = Variant::default();
        /// A dotted quad that no other router has. `0.0.0.0`: the last 32 bits of the first
        /// interface's IPv4 or link-local address.
        router_id: String = Ipv4Addr::UNSPECIFIED.to_string();
        /// The longest time between two Hellos, in whole seconds. Neighbours must share it.
        hello_interval: Duration = Duration::from_secs(2), 1..=u16::MAX;
        /// The silence after which a neighbour is lost, in whole seconds above HelloInterval.
        /// Neighbours must share it.
        router_dead_interval: Duration = Duration::from_secs(6), 1..=u16::MAX;
        /// The wait before anything unanswered is sent again.
        rxmt_interval: Duration = Duration::from_secs(5), 0.1..=600.0;
        /// The same for the descriptions and requests of a database exchange. Zero: RxmtInterval.
        exchange_rxmt_interval: Duration = Duration::ZERO, 0..=600;
        /// The longest that an acknowledgment waits for others to share its packet: below
        /// RxmtInterval minus MaxJitter.
        ack_interval: Duration = Duration::from_millis(1800);
        /// Whether `Mpr` and `Slot` acknowledge as late as RxmtInterval allows, as `Mdr` does. By
        /// then a newer instance has often made it needless.
        late_acks: bool = false;
        /// What each transmission adds to the age of an LSA, in whole seconds.
        inf_trans_delay: Duration = Duration::from_secs(1), 1..=60;
        /// The least time between two instances of one of the router's own LSAs.
        #[serde(rename = "MinLSInterval")]
        min_ls_interval: Duration = Duration::from_secs(5), 0.01..=600.0;
        /// For how long `Mpr` and `Slot` flood changed prefixes again with each Router-LSA, for
        /// the routers that the first flood missed.
        prefix_repeat_time: Duration = Duration::from_secs(30), 0..=600;
        /// The least time between two instances of an LSA that are taken from flooding: at most
        /// MinLSInterval.
        #[serde(rename = "MinLSArrival")]
        min_ls_arrival: Duration = Duration::from_secs(1);
        /// The most by which Hello and acknowledgment periods are shortened, and floods,
        /// originations and retransmissions delayed: up to a quarter of HelloInterval.
        max_jitter: Duration = Duration::from_millis(100);
        /// The willingness to be a Flooding MPR, or a Path MPR where another is as cheap.
        willingness: u32 = 3, 1..=6;
        /// The rule for Path MPRs. With unequal costs, `Rfc` gives dearer routes and can lose some.
        path_mpr: PathMpr = PathMpr::default();
        /// Whether `Mpr` and `Slot` keep their MPRs for as long as those serve. Otherwise each
        /// choice starts afresh.
        steady_mprs: bool = true;
        /// Whether `Mpr` keeps an adjacency that it no longer needs (RFC 5449 §5.3.2).
        adjacency_persistency: bool = true;
        /// Where the cost of a MANET link comes from.
        link_cost: LinkCost = LinkCost::default();
        /// How `Slot` ranks links: by Router ID alone, by cost, or by the cost's logarithm. The last
        /// two need a LinkCost other than `HopCount`.
        slot_cost: SlotCost = SlotCost::default();
        /// For how long a link must have been in or out of the overlay of `Slot` before its
        /// adjacency begins or ends.
        slot_hold_time: Duration = Duration::from_secs(6), 0..=600;
        /// Whether a database exchange leaves out what the neighbour has described (RFC 5243). That
        /// of `Mdr` always does.
        summary_list_optimization: bool = true;
        /// Whether routes also use the links that neighbours list in their Hellos, and prefer a
        /// neighbour whose Hello is not overdue to another that is as cheap.
        hello_routes: bool = true;
        /// Whether routes may use a link that only its near end advertises.
        one_sided_links: bool = false;
        /// Whether adjacent routers compare signatures of their databases, in place of
        /// descriptions, acknowledgments and retransmissions. Neighbours must share it.
        signatures: bool = false;
        /// For how long the signatures of adjacent routers may differ before they look for the cause.
        signature_interval: Duration = Duration::from_secs(10), 0..=600;
        /// The least time between two Router-LSAs if the change is minor: routers nearby already
        /// make up for it. Zero: no change is minor.
        #[serde(rename = "MinorLSInterval")]
        minor_ls_interval: Duration = Duration::ZERO, 0..=600;
        /// Whether Hellos list each neighbour in about one byte, where RFC 5449 takes eight.
        packed_hellos: bool = false;
        /// Whether a frame that the Wi-Fi MAC gives up on takes the neighbour down.
        link_layer_feedback: bool = false;
        /// Whether a data packet that the MAC gives up on is routed again. It needs
        /// LinkLayerFeedback.
        reroute: bool = false;
        /// For how long a data packet may wait for a route.
        route_wait_time: Duration = Duration::ZERO, 0..=60;
        /// The adjacencies of `Mdr`: 1 for a connected graph, 2 for a biconnected one, 0 for all.
        adj_connectivity: u32 = 1, 0..=2;
        /// What the Router-LSAs of `Mdr` list, from 0 for the backbone to 4 for every link. With
        /// an AdjConnectivity of 0 it must be 1, 2 or 4.
        #[serde(rename = "LSAFullness")]
        lsa_fullness: u32 = 1, 0..=4;
        /// A router is an MDR unless higher-ranked neighbours reach all its others within so many
        /// hops.
        #[serde(rename = "MDRConstraint")]
        mdr_constraint: u32 = 3, 2..=255;
        /// How long a Backup MDR listens before it decides whether to flood.
        backup_wait_interval: Duration = Duration::from_millis(500), 0..=60;
        /// One in so many Hellos of `Mdr` is full, and the others list only recent changes. RFC 5614
        /// recommends 3 above 50 neighbours.
        #[serde(rename = "2HopRefresh")]
        two_hop_refresh: u32 = 1, 1..=255;
        /// The encoding of packets, which neighbours must share. `Nrl` is for NRL's daemon.
        dialect: Dialect = Dialect::default();
        /// Whether a neighbour's MAC address is taken from its Hellos, so that neither ARP nor
        /// neighbour discovery need ask.
        learn_addresses: bool = false;
    }
}

impl Config {
    /// The settings with which a router does what it did in release 0.1.0.
    pub(super) fn of_first_release() -> Self {
        Self {
            steady_mprs: false,
            prefix_repeat_time: Duration::ZERO,
            slot_hold_time: Duration::ZERO,
            summary_list_optimization: false,
            hello_routes: false,
            ..Self::default()
        }
    }

    pub(super) fn has_mprs(&self) -> bool {
        matches!(self.variant, Variant::Mpr | Variant::Slot)
    }

    pub(super) fn check(&self) -> Result<(), ConfigError> {
        self.check_ranges()?;
        self.chosen_router_id()?;
        self.check_timers()?;
        let is_told = self.link_layer_feedback || !self.reroute;
        require("Reroute", is_told, "false unless LinkLayerFeedback is set")?;
        self.check_extensions()?;
        // RFC 5614 §3.2.
        let connects = self.adj_connectivity > 0 || matches!(self.lsa_fullness, 1 | 2 | 4);
        let valid = "1, 2 or 4 when AdjConnectivity is 0";
        require("LSAFullness", connects, valid)?;
        let ranks_equal_costs = self.variant == Variant::Slot
            && self.slot_cost != SlotCost::Uniform
            && self.link_cost == LinkCost::HopCount;
        let valid = "Uniform unless LinkCost is Distance, Etx, Callback or Quality";
        require("SlotCost", !ranks_equal_costs, valid)
    }

    fn check_extensions(&self) -> Result<(), ConfigError> {
        let has_mprs = self.has_mprs();
        let valid = "false unless Variant is Mpr or Slot";
        require("Signatures", has_mprs || !self.signatures, valid)?;
        require("PackedHellos", has_mprs || !self.packed_hellos, valid)?;
        let is_paced = !self.minor_ls_interval.is_zero();
        let valid = "0 unless Variant is Mpr or Slot, and HelloRoutes is set";
        let finds_detours = has_mprs && self.hello_routes;
        require("MinorLSInterval", finds_detours || !is_paced, valid)
    }

    fn check_timers(&self) -> Result<(), ConfigError> {
        check_whole_seconds("HelloInterval", self.hello_interval)?;
        check_whole_seconds("RouterDeadInterval", self.router_dead_interval)?;
        check_whole_seconds("InfTransDelay", self.inf_trans_delay)?;
        let outlasts_hello = self.router_dead_interval > self.hello_interval;
        let valid = "longer than HelloInterval";
        require("RouterDeadInterval", outlasts_hello, valid)?;
        let small = self.max_jitter <= self.hello_interval / 4;
        require("MaxJitter", small, "at most a quarter of HelloInterval")?;
        let is_patient = self.exchange_wait() >= Duration::from_millis(100);
        require(
            "ExchangeRxmtInterval",
            is_patient,
            "0, or at least 0.1 seconds",
        )?;
        let valid = "shorter than RxmtInterval minus MaxJitter";
        require("AckInterval", self.acknowledges_in_time(), valid)?;
        let accepts_all = self.min_ls_arrival <= self.min_ls_interval;
        require("MinLSArrival", accepts_all, "at most MinLSInterval")
    }

    fn acknowledges_in_time(&self) -> bool {
        self.ack_interval.saturating_add(self.max_jitter) < self.rxmt_interval
    }

    /// Changes each setting that no longer fits another, if it is free. A timer then has about the
    /// ratio of the defaults.
    pub(super) fn follow(&mut self, is_free: &dyn Fn(&str) -> bool) {
        if is_free("RouterDeadInterval") && self.router_dead_interval <= self.hello_interval {
            let longest = Duration::from_secs(u16::MAX.into());
            self.router_dead_interval = self.hello_interval.saturating_mul(3).min(longest);
        }
        if is_free("Reroute") {
            self.reroute &= self.link_layer_feedback;
        }
        if is_free("ExchangeRxmtInterval") && self.exchange_rxmt_interval > self.rxmt_interval {
            self.exchange_rxmt_interval = Duration::ZERO;
        }
        if is_free("MaxJitter") && self.max_jitter >= self.rxmt_interval {
            self.max_jitter = self.rxmt_interval / 50;
        }
        if is_free("AckInterval") && !self.acknowledges_in_time() {
            self.ack_interval = self.rxmt_interval.saturating_sub(self.max_jitter) / 3;
        }
        if is_free("MinLSArrival") && self.min_ls_arrival > self.min_ls_interval {
            self.min_ls_arrival = self.min_ls_interval / 5;
        }
    }

    /// Refuses a change that a running router cannot follow.
    pub(super) fn check_change(&self, new: &Self) -> Result<(), ConfigError> {
        new.check()?;
        let valid = "set before the router starts";
        require("Variant", new.variant == self.variant, valid)?;
        require("Dialect", new.dialect == self.dialect, valid)?;
        require("Signatures", new.signatures == self.signatures, valid)?;
        require("RouterId", new.router_id == self.router_id, valid)?;
        require("LinkCost", new.link_cost == self.link_cost, valid)
    }

    /// The mean time between two Hellos.
    pub(super) fn mean_hello_interval(&self) -> Duration {
        self.hello_interval - self.max_jitter / 2
    }

    /// The wait before a description or a request is sent again.
    pub(super) fn exchange_wait(&self) -> Duration {
        match self.exchange_rxmt_interval {
            Duration::ZERO => self.rxmt_interval,
            own => own,
        }
    }

    /// The longest that an acknowledgment can be held and still forestall a retransmission
    /// (RFC 5614 §8.2).
    pub(super) fn longest_ack_hold(&self) -> Duration {
        let margin = self.ack_interval + Duration::from_millis(500);
        self.rxmt_interval.saturating_sub(margin)
    }

    /// The Router ID that the user chose, or 0.
    pub(super) fn chosen_router_id(&self) -> Result<u32, ConfigError> {
        let id = self.router_id.parse().map(Ipv4Addr::to_bits);
        id.map_err(|_| ConfigError::new("RouterId", "a dotted quad such as 0.0.0.1"))
    }
}

/// A checked span as the field of a packet.
pub(super) fn whole_seconds(span: Duration) -> u16 {
    u16::try_from(span.as_secs()).unwrap_or(u16::MAX)
}

fn require(attribute: &'static str, holds: bool, valid: &str) -> Result<(), ConfigError> {
    if holds {
        return Ok(());
    }
    Err(ConfigError::new(attribute, valid))
}

fn check_whole_seconds(attribute: &'static str, value: Duration) -> Result<(), ConfigError> {
    let valid = "a whole number of seconds";
    require(attribute, value.subsec_nanos() == 0, valid)
}
