//! What a protocol says of itself, so that a host can offer it to users by name.

use std::net::{IpAddr, Ipv6Addr};

use serde::{Deserialize, Serialize};

use crate::{ConfigError, Need, Protocol, Settings};

/// The attack in which a node claims a short way to every other.
pub const BLACK_HOLE: &str = "blackhole";

/// A [`Protocol`] that can be registered. Ours implement this as a user's does.
pub trait Plugin: Protocol<Config: Settings> + 'static {
    /// What users call it: small letters, digits and dashes.
    const NAME: &'static str;
    /// What it is, in one line.
    const SUMMARY: &'static str;
    /// What carries its packets. All that is sent this way counts as control traffic.
    const TRANSPORT: Transport;
    /// The names of its types of message, in the order of their numbers from 1 on.
    const MESSAGES: &'static [&'static str] = &[];
    /// Sets of settings that users can run by name. One without settings takes the place of `NAME`.
    const PRESETS: &'static [Preset] = &[];
    /// Whether it routes. An overlay does not, and runs beside a protocol that does.
    const ROUTES: bool = true;
    /// Its ns-3 class, if one was written in C++ for its commands and events. If not, one is made.
    const CLASS: Option<&'static str> = None;
    /// Whether it also routes IPv6. One instance has interfaces of one IP version.
    const IPV6: bool = false;
    /// What [`CLASS`](Self::CLASS) is for IPv4.
    const CLASS_IPV6: Option<&'static str> = None;
    /// The multicast groups that a node joins for [`Transport::Udp`], of either IP version.
    const GROUPS: &'static [IpAddr] = &[];
    /// The kinds of [`Observation::Attack`](crate::Observation) that it can carry out: [`BLACK_HOLE`]
    /// if it has a lie that attracts traffic, and any of its own.
    const ATTACKS: &'static [&'static str] = &[];

    /// What it wants from its host. [`Need::Data`] and [`Need::Motion`] cannot change in mid-run.
    fn needs(_config: &Self::Config) -> Vec<Need> {
        Vec::new()
    }

    /// Fits the settings that the user has left alone to those that the user has changed.
    fn follow(_config: &mut Self::Config, _is_left_alone: &dyn Fn(&str) -> bool) {}

    /// What one of its packets holds. By default that is one message, whose first byte is its type.
    fn contents(_port: u16, payload: &[u8]) -> Contents {
        Contents::One(Self::message_name(payload.first().copied().unwrap_or(0)))
    }

    /// The name that [`MESSAGES`](Self::MESSAGES) has for a type, or `other`.
    fn message_name(number: u8) -> String {
        let name = (number.checked_sub(1)).and_then(|index| Self::MESSAGES.get(usize::from(index)));
        name.copied().unwrap_or("other").to_owned()
    }

    /// A table of its neighbours for `rustmanet replay` to show, with the titles in the first row.
    fn neighbor_table(&self) -> Vec<Vec<String>> {
        Vec::new()
    }
}

/// A protocol in which the rules `R` can take the place of its own.
pub trait Accepts<R>: Plugin {
    /// Makes it follow `rules` from now on.
    fn accept(&mut self, rules: R);

    /// Refuses the settings that work only with its own [`CLASS`](Plugin::CLASS).
    fn check_without_class(_config: &Self::Config) -> Result<(), ConfigError> {
        Ok(())
    }
}

/// What carries a protocol's packets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    /// UDP. A node listens on the first port from the start, and on another once it has sent there.
    Udp(&'static [u16]),
    /// IP itself.
    Ip {
        /// The protocol number.
        protocol: u8,
        /// The byte for the type of service, or the traffic class.
        class: u8,
        /// The multicast group that a node joins in IPv6.
        group: Ipv6Addr,
    },
}

/// A name for some settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Preset {
    /// What users call it.
    pub name: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// The attributes that differ from the defaults, in ns-3's syntax: `("HelloInterval", "4s")`.
    pub settings: &'static [(&'static str, &'static str)],
}

/// The messages in one packet, for counting control traffic by type.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contents {
    /// One message of this type. The headers of IP and UDP count as its bytes.
    One(String),
    /// The type and the size of each message. The other bytes count as `headers`.
    Several(Vec<(String, usize)>),
}

/// A cell of a [neighbour table](Plugin::neighbor_table).
pub(crate) fn mark(is_so: bool) -> String {
    if is_so { "yes" } else { "no" }.to_owned()
}

/// A neighbour table with these titles and rows.
pub(crate) fn table<const N: usize>(
    titles: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<Vec<String>> {
    let all = std::iter::once(titles.map(str::to_owned)).chain(rows);
    all.map(Vec::from).collect()
}
