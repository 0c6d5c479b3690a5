//! What OLSRv2 says of itself: its name, port, groups and messages.

use std::net::IpAddr;

use super::{Config, Olsrv2, Rules};
use crate::plugin::{mark, table};
use crate::quality::LinkQuality;
use crate::rfc5444::{GROUP_V4, GROUP_V6, PORT, Packet};
use crate::{Accepts, Contents, Need, Plugin, Transport};

impl Plugin for Olsrv2 {
    const NAME: &str = "olsrv2";
    const SUMMARY: &str = "OLSRv2 as RFC 7181 defines it, with the airtime metric of RFC 7779";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    const MESSAGES: &[&str] = &["hello", "tc"];
    const IPV6: bool = true;
    const GROUPS: &[IpAddr] = &[IpAddr::V4(GROUP_V4), IpAddr::V6(GROUP_V6)];
    const ATTACKS: &[&str] = &[crate::BLACK_HOLE];

    fn needs(config: &Config) -> Vec<Need> {
        let mut needs = Vec::from_iter(config.link_layer_feedback.then_some(Need::LinkFailures));
        needs.extend(config.learn_addresses.then_some(Need::Addresses));
        if config.link_quality {
            needs.extend(LinkQuality::needs(config.link_layer_feedback));
        }
        needs
    }

    fn follow(config: &mut Config, is_left_alone: &dyn Fn(&str) -> bool) {
        config.follow(is_left_alone);
    }

    fn contents(_port: u16, payload: &[u8]) -> Contents {
        let messages = Packet::parse(payload)
            .into_iter()
            .flat_map(|it| it.messages());
        let parts = messages.map(|it| (Self::message_name(it.header().kind), it.size()));
        Contents::Several(parts.collect())
    }

    /// Its types of message are numbered from 0.
    fn message_name(number: u8) -> String {
        let name = Self::MESSAGES.get(usize::from(number));
        name.copied().unwrap_or("other").to_owned()
    }

    fn neighbor_table(&self) -> Vec<Vec<String>> {
        let metric = |metric: Option<u32>| metric.map_or("-".to_owned(), |it| it.to_string());
        let rows = self.neighbors().into_iter().map(|neighbor| {
            [
                neighbor.address.to_string(),
                mark(neighbor.is_symmetric),
                metric(neighbor.metric_in),
                metric(neighbor.metric_out),
                mark(neighbor.is_flooding_mpr),
                mark(neighbor.is_routing_mpr),
                mark(neighbor.is_flooding_selector),
                mark(neighbor.is_routing_selector),
            ]
        });
        let titles = [
            "neighbour",
            "symmetric",
            "metric in",
            "metric out",
            "flooding MPR",
            "routing MPR",
            "flooding selector",
            "routing selector",
        ];
        table(titles, rows)
    }
}

impl<R: Rules + 'static> Accepts<R> for Olsrv2 {
    fn accept(&mut self, rules: R) {
        self.set_rules(rules);
    }
}
