//! What OSPF says of itself: its name, presets, transport and messages.

use std::net::Ipv6Addr;

use super::{Config, LinkCost, Ospf, Rules};
use crate::plugin::{mark, table};
use crate::quality::LinkQuality;
use crate::{Accepts, ConfigError, Contents, Need, Plugin, Preset, Transport};

/// A moving router issues its Router-LSA as often as this allows, and 100 of them fill the channel.
const PACE: (&str, &str) = ("MinLSInterval", "8s");
/// Two more instances come in this time, and either makes a retransmission needless.
const PATIENCE: (&str, &str) = ("RxmtInterval", "18s");
/// Nothing makes the repetition of a lost description needless, and an adjacency waits for it.
const EXCHANGE: (&str, &str) = ("ExchangeRxmtInterval", "5s");
const LATE_ACKS: (&str, &str) = ("LateAcks", "true");
const ONE_SIDED: (&str, &str) = ("OneSidedLinks", "true");

impl Plugin for Ospf {
    const NAME: &str = "ospf";
    const SUMMARY: &str = "OSPFv3 with MANET interfaces";
    /// RFC 5340 §A.1: the precedence is internetwork control, and the group is AllSPFRouters.
    const TRANSPORT: Transport = Transport::Ip {
        protocol: 89,
        class: 0xc0,
        group: Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 5),
    };
    const MESSAGES: &[&str] = &[
        "hello",
        "database_description",
        "ls_request",
        "ls_update",
        "ls_ack",
        "signature",
    ];
    const CLASS: Option<&str> = Some("ns3::rustmanet::OspfRoutingProtocol");
    const IPV6: bool = true;
    const CLASS_IPV6: Option<&str> = Some("ns3::rustmanet::Ospf6RoutingProtocol");
    const ATTACKS: &[&str] = &[crate::BLACK_HOLE];
    const PRESETS: &[Preset] = &[
        Preset {
            name: "ospf-mpr",
            summary: "OSPF that floods and forms adjacencies through MPRs (RFC 5449)",
            settings: &[PACE, PATIENCE, EXCHANGE, LATE_ACKS, ONE_SIDED],
        },
        Preset {
            name: "ospf-slot",
            summary: "OSPF-MPR with adjacencies on the few links of the SLOT overlay",
            settings: &[
                ("Variant", "Slot"),
                PACE,
                PATIENCE,
                EXCHANGE,
                LATE_ACKS,
                ONE_SIDED,
            ],
        },
        Preset {
            name: "ospf-mdr",
            summary: "OSPF that floods over a backbone of designated routers (RFC 5614)",
            settings: &[
                ("Variant", "Mdr"),
                PACE,
                PATIENCE,
                EXCHANGE,
                ("AckInterval", "1s"),
                ("2HopRefresh", "3"),
            ],
        },
        Preset {
            name: "ospf-full",
            summary: "OSPF with classic flooding, and every neighbour adjacent",
            settings: &[("Variant", "Full")],
        },
        Preset {
            name: "ospf-plus",
            summary: "SLOT-OSPF that compares hashes, paces its LSAs and saves packets",
            settings: &[
                ("Variant", "Slot"),
                ("Signatures", "true"),
                ("MinorLSInterval", "30s"),
                ONE_SIDED,
                ("PackedHellos", "true"),
                ("LinkLayerFeedback", "true"),
                ("Reroute", "true"),
                ("RouteWaitTime", "3s"),
                ("LinkCost", "Quality"),
                ("LearnAddresses", "true"),
            ],
        },
    ];

    fn needs(config: &Config) -> Vec<Need> {
        let mut needs = Vec::from_iter(config.link_layer_feedback.then_some(Need::LinkFailures));
        needs.extend(config.learn_addresses.then_some(Need::Addresses));
        if config.link_cost == LinkCost::Quality {
            needs.extend(LinkQuality::needs(config.link_layer_feedback));
        }
        needs
    }

    fn follow(config: &mut Config, is_left_alone: &dyn Fn(&str) -> bool) {
        config.follow(is_left_alone);
    }

    /// RFC 5340 §A.3.1: the type follows the version.
    fn contents(_: u16, payload: &[u8]) -> Contents {
        Contents::One(Self::message_name(payload.get(1).copied().unwrap_or(0)))
    }

    fn neighbor_table(&self) -> Vec<Vec<String>> {
        let rows = self.neighbors().into_iter().map(|neighbor| {
            [
                neighbor.router.to_string(),
                neighbor.address.to_string(),
                neighbor.interface.to_string(),
                format!("{:?}", neighbor.state),
                neighbor.cost.to_string(),
                mark(neighbor.flooding_mpr),
                mark(neighbor.path_mpr),
            ]
        });
        let titles = [
            "neighbour",
            "address",
            "interface",
            "state",
            "cost",
            "Flooding MPR",
            "Path MPR",
        ];
        table(titles, rows)
    }
}

impl<R: Rules + 'static> Accepts<R> for Ospf {
    fn accept(&mut self, rules: R) {
        self.set_rules(rules);
    }

    fn check_without_class(config: &Config) -> Result<(), ConfigError> {
        match config.link_cost {
            LinkCost::HopCount | LinkCost::Etx | LinkCost::Quality => Ok(()),
            _ => Err(ConfigError::new(
                "LinkCost",
                "HopCount, Etx or Quality in a plug-in",
            )),
        }
    }
}
