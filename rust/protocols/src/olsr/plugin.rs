//! What OLSR says of itself: its name, presets, ports and messages.

use super::{Config, Olsr, PORT, Rules, SIGNATURE_PORT, wire};
use crate::plugin::{mark, table};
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
];

impl Plugin for Olsr {
    const NAME: &str = "olsr";
    const SUMMARY: &str = "OLSR as RFC 3626 defines it";
    const TRANSPORT: Transport = Transport::Udp(&[PORT, SIGNATURE_PORT]);
    const MESSAGES: &[&str] = &["hello", "tc", "mid", "hna"];
    const CLASS: Option<&str> = Some("ns3::rustmanet::OlsrRoutingProtocol");
    const PRESETS: &[Preset] = &[
        Preset {
            name: "olsr-sig",
            summary: "OLSR in which neighbours compare hashes of their tables, so TCs can be rare",
            settings: &[("Signatures", "true"), ("TcInterval", "60s")],
        },
        Preset {
            name: "olsr-coop",
            summary: "OLSR in which nodes prefer the same MPRs, so fewer nodes send TCs",
            settings: &[("MprSelection", "Cooperative")],
        },
        Preset {
            name: "olsr-plus",
            summary: "OLSR that repairs broken links locally, and saves their packets",
            settings: PLUS,
        },
    ];

    fn needs(config: &Config) -> Vec<Need> {
        Vec::from_iter(config.link_layer_feedback.then_some(Need::LinkFailures))
    }

    fn follow(config: &mut Config, is_left_alone: &dyn Fn(&str) -> bool) {
        config.follow(is_left_alone);
    }

    fn contents(port: u16, payload: &[u8]) -> Contents {
        let packet = wire::Packet::parse(payload).into_iter();
        let messages = packet.flat_map(|packet| packet.messages());
        let parts = messages.map(|message| match port {
            SIGNATURE_PORT => ("signature".to_owned(), message.size()),
            _ => (Self::message_name(message.header.kind), message.size()),
        });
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
