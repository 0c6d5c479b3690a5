//! What OTC says of itself: its name, port and messages.

use super::{Otc, PORT};
use crate::plugin::{mark, table};
use crate::{Contents, Plugin, Transport};

impl Plugin for Otc {
    const NAME: &str = "otc";
    const SUMMARY: &str = "An overlay that maintains itself over any routing protocol";
    const TRANSPORT: Transport = Transport::Udp(&[PORT]);
    const MESSAGES: &[&str] = &[
        "hello",
        "request",
        "reply",
        "advertise",
        "delete",
        "flood",
        "direct",
    ];
    const ROUTES: bool = false;
    const CLASS: Option<&str> = Some("ns3::rustmanet::OtcProtocol");

    /// The prefix tells these from the messages of the routing protocol below.
    fn contents(_: u16, payload: &[u8]) -> Contents {
        let number = payload.first().map_or(0, |byte| byte & 0xf);
        Contents::One(format!("otc_{}", Self::message_name(number)))
    }

    fn neighbor_table(&self) -> Vec<Vec<String>> {
        let rows = self.peers().into_iter().map(|peer| {
            [
                peer.address.to_string(),
                peer.distance.to_string(),
                mark(peer.selected),
                mark(peer.monitored),
            ]
        });
        table(["candidate", "hops", "neighbour", "monitored"], rows)
    }
}
