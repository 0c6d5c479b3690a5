//! What OLSR says of itself: its name, presets, ports and messages.

use super::{Config, LinkCost, Olsr, PORT, Rules, SIGNATURE_PORT, wire};
use crate::plugin::{mark, table};
use crate::quality::LinkQuality;
use crate::{Accepts, Contents, Need, Plugin, Preset, Transport};

/// The attributes of `olsr-plus` that differ from OLSR's defaults, in ns-3's syntax.
pub const PLUS: &[(&str, &str)] = &[
    ("LinkLayerFeedback", "true"),
    ("Reroute", "true"),
    ("RouteWaitTime", "3s"),
    ("LoopDelay", "0.3s"),
    ("LoopAvoidTime", "2s"),
    ("LocalRepair", "true"),
    ("LinkProbing", "true"),
    ("QuickJoin", "true"),
    ("MprSelection", "Cooperative"),
    ("HelloInterval", "4s"),
    // 30 s, but shorter for a script that sets a TopHoldTime too short for that.
    ("TcInterval", "0s"),
    ("TcMinInterval", "1.5s"),
    ("HoldFactor", "2.1"),
    ("MaxJitter", "0.5s"),
    ("LinkCost", "Quality"),
    ("TcScope", "Paced"),
    ("LearnAddresses", "true"),
];

impl Plugin for Olsr {
    const NAME: &str = "olsr";
    const SUMMARY: &str = "OLSR as RFC 3626 defines it";
    const TRANSPORT: Transport = Transport::Udp(&[PORT, SIGNATURE_PORT]);
    const MESSAGES: &[&str] = &["hello", "tc", "mid", "hna"];
    const CLASS: Option<&str> = Some("ns3::rustmanet::OlsrRoutingProtocol");
    const ATTACKS: &[&str] = &[crate::BLACK_HOLE];
    const PRESETS: &[Preset] = &[
        Preset {
            name: "olsr-sig",
            summary: "OLSR in which neighbours compare hashes of their tables, so TCs can be rare",
            settings: &[
                ("Signatures", "true"),
                ("TcInterval", "60s"),
                ("LocalRepair", "true"),
            ],
        },
        Preset {
            name: "olsr-coop",
            summary: "OLSR in which nodes prefer the same MPRs, so fewer nodes send TCs",
            settings: &[("MprSelection", "Cooperative")],
        },
        Preset {
            name: "olsr-etx",
            summary: "OLSR with the ETX metric, with the messages and the defaults of olsrd",
            settings: &[
                ("LinkCost", "Etx"),
                ("TcScope", "Fisheye"),
                ("TcRedundancy", "2"),
                ("MprCoverage", "7"),
                // Hellos hold for 20 s, and other messages for 300 s.
                ("HoldFactor", "60"),
                ("NeighbHoldTime", "20s"),
            ],
        },
        Preset {
            name: "olsr-plus",
            summary: "OLSR that routes by link quality, repairs broken links locally and saves packets",
            settings: PLUS,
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

    fn contents(port: u16, payload: &[u8]) -> Contents {
        let packet = wire::Packet::parse(payload).into_iter();
        let messages = packet.flat_map(|packet| packet.messages());
        let name = |kind| match (port, kind) {
            (SIGNATURE_PORT, _) => "signature".to_owned(),
            (_, wire::LQ_HELLO) => Self::message_name(wire::HELLO),
            (_, wire::LQ_TC) => Self::message_name(wire::TC),
            _ => Self::message_name(kind),
        };
        let parts = messages.map(|message| (name(message.header.kind), message.size()));
        Contents::Several(parts.collect())
    }

    fn neighbor_table(&self) -> Vec<Vec<String>> {
        let (mprs, selectors) = (self.mpr_set(), self.mpr_selectors());
        let rows = self.neighbors().into_iter().map(|neighbor| {
            [
                neighbor.address.to_string(),
                mark(neighbor.symmetric),
                neighbor.willingness.to_string(),
                mark(mprs.contains(&neighbor.address)),
                mark(selectors.iter().any(|it| it.address == neighbor.address)),
            ]
        });
        let titles = ["neighbour", "symmetric", "willingness", "MPR", "selector"];
        table(titles, rows)
    }
}

impl<R: Rules + 'static> Accepts<R> for Olsr {
    fn accept(&mut self, rules: R) {
        self.set_rules(rules);
    }
}
