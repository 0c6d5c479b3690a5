//! The settings. Timers default to the values of the SLOT-OSPF paper's tables II and III.

use std::net::Ipv4Addr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{ConfigError, check_range, check_seconds};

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

/// The settings of one router.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// The behaviour on MANET interfaces.
    pub variant: Variant,
    /// A dotted quad. With `0.0.0.0`, the last 32 bits of the first interface's source address.
    pub router_id: String,
    /// The time between Hellos, in whole seconds.
    pub hello_interval: Duration,
    /// The silence after which a neighbour is lost, in whole seconds.
    pub router_dead_interval: Duration,
    /// The wait before anything unanswered is sent again.
    pub rxmt_interval: Duration,
    /// The longest that an acknowledgment waits for others to share its packet.
    pub ack_interval: Duration,
    /// What each transmission adds to the age of an LSA, in whole seconds.
    pub inf_trans_delay: Duration,
    /// The least time between two instances of one of the router's own LSAs.
    #[serde(rename = "MinLSInterval")]
    pub min_ls_interval: Duration,
    /// The least time between two instances of an LSA that are accepted from flooding.
    #[serde(rename = "MinLSArrival")]
    pub min_ls_arrival: Duration,
    /// The bound of the random shift of Hellos, floods and timers (RFC 5148).
    pub max_jitter: Duration,
    /// The willingness to be an MPR, from 1 to 6.
    pub willingness: u32,
    /// The rule for Path MPRs.
    pub path_mpr: PathMpr,
    /// Whether `Mpr` keeps an adjacency that it no longer needs (RFC 5449 §5.3.2).
    pub adjacency_persistency: bool,
    /// The source of link costs.
    pub link_cost: LinkCost,
    /// How `Slot` ranks links.
    pub slot_cost: SlotCost,
    /// Whether to leave out of a database exchange what the neighbour has described (RFC 5243).
    pub summary_list_optimization: bool,
    /// Whether a neighbour is lost as soon as the link layer fails to reach it.
    pub link_layer_feedback: bool,
    /// The adjacencies of `Mdr`: 1 for a connected graph, 2 for a biconnected one, 0 for all.
    pub adj_connectivity: u32,
    /// What the Router-LSAs of `Mdr` advertise, from 0 for the backbone to 4 for every link.
    #[serde(rename = "LSAFullness")]
    pub lsa_fullness: u32,
    /// The most hops between neighbours that let a router not be an MDR.
    #[serde(rename = "MDRConstraint")]
    pub mdr_constraint: u32,
    /// How long a Backup MDR waits before it decides whether to flood.
    pub backup_wait_interval: Duration,
    /// One in so many Hellos of `Mdr` is full, and the others are differential.
    #[serde(rename = "2HopRefresh")]
    pub two_hop_refresh: u32,
    /// The encoding, which neighbours must share.
    pub dialect: Dialect,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            variant: Variant::default(),
            router_id: Ipv4Addr::UNSPECIFIED.to_string(),
            hello_interval: Duration::from_secs(2),
            router_dead_interval: Duration::from_secs(6),
            rxmt_interval: Duration::from_secs(5),
            ack_interval: Duration::from_millis(1800),
            inf_trans_delay: Duration::from_secs(1),
            min_ls_interval: Duration::from_secs(5),
            min_ls_arrival: Duration::from_secs(1),
            max_jitter: Duration::from_millis(100),
            willingness: 3,
            path_mpr: PathMpr::default(),
            adjacency_persistency: true,
            link_cost: LinkCost::default(),
            slot_cost: SlotCost::default(),
            summary_list_optimization: false,
            link_layer_feedback: false,
            adj_connectivity: 1,
            lsa_fullness: 1,
            mdr_constraint: 3,
            backup_wait_interval: Duration::from_millis(500),
            two_hop_refresh: 1,
            dialect: Dialect::default(),
        }
    }
}

impl Config {
    pub(super) fn check(&self) -> Result<(), ConfigError> {
        self.chosen_router_id()?;
        self.check_timers()?;
        self.check_mdr()?;
        check_range("Willingness", self.willingness, 1..=6)?;
        let ranks_equal_costs = self.variant == Variant::Slot
            && self.slot_cost != SlotCost::Uniform
            && self.link_cost == LinkCost::HopCount;
        let valid = "Uniform unless LinkCost is Distance, Etx or Callback";
        require("SlotCost", !ranks_equal_costs, valid)
    }

    /// RFC 5614 §3.2.
    fn check_mdr(&self) -> Result<(), ConfigError> {
        check_range("AdjConnectivity", self.adj_connectivity, 0..=2)?;
        check_range("LSAFullness", self.lsa_fullness, 0..=4)?;
        check_range("MDRConstraint", self.mdr_constraint, 2..=255)?;
        check_range("2HopRefresh", self.two_hop_refresh, 1..=255)?;
        check_seconds("BackupWaitInterval", self.backup_wait_interval, 0.0..=60.0)?;
        let connects = self.adj_connectivity > 0 || matches!(self.lsa_fullness, 1 | 2 | 4);
        require(
            "LSAFullness",
            connects,
            "1, 2 or 4 when AdjConnectivity is 0",
        )
    }

    fn check_timers(&self) -> Result<(), ConfigError> {
        check_whole_seconds("HelloInterval", self.hello_interval, 65535)?;
        check_whole_seconds("RouterDeadInterval", self.router_dead_interval, 65535)?;
        check_whole_seconds("InfTransDelay", self.inf_trans_delay, 60)?;
        check_seconds("RxmtInterval", self.rxmt_interval, 0.1..=600.0)?;
        check_seconds("MinLSInterval", self.min_ls_interval, 0.01..=600.0)?;
        let outlasts_hello = self.router_dead_interval > self.hello_interval;
        let valid = "longer than HelloInterval";
        require("RouterDeadInterval", outlasts_hello, valid)?;
        let small = self.max_jitter <= self.hello_interval / 4;
        require("MaxJitter", small, "at most a quarter of HelloInterval")?;
        let in_time = self.ack_interval.saturating_add(self.max_jitter) < self.rxmt_interval;
        let valid = "shorter than RxmtInterval minus MaxJitter";
        require("AckInterval", in_time, valid)?;
        let accepts_all = self.min_ls_arrival <= self.min_ls_interval;
        require("MinLSArrival", accepts_all, "at most MinLSInterval")
    }

    /// Refuses a change that a running router cannot follow.
    pub(super) fn check_change(&self, new: &Self) -> Result<(), ConfigError> {
        new.check()?;
        let valid = "set before the router starts";
        require("Variant", new.variant == self.variant, valid)?;
        require("Dialect", new.dialect == self.dialect, valid)?;
        require("RouterId", new.router_id == self.router_id, valid)?;
        require("LinkCost", new.link_cost == self.link_cost, valid)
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

fn check_whole_seconds(
    attribute: &'static str,
    value: Duration,
    most: u64,
) -> Result<(), ConfigError> {
    let holds = value.subsec_nanos() == 0 && (1..=most).contains(&value.as_secs());
    let valid = format!("a whole number of seconds between 1 and {most}");
    require(attribute, holds, &valid)
}
