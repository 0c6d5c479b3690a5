//! What a [`Plugin`] says of itself, as plain data.

use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv6Addr};

use rustmanet_protocols::settings::Setting;
use rustmanet_protocols::{Plugin, Settings, Transport};
use serde::{Deserialize, Serialize};

use crate::values::{self, Assignment};

/// The attributes that every protocol has from its driver.
const DRIVER_ATTRIBUTES: [&str; 2] = ["JournalFile", "JournalNode"];

/// A protocol as users see it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// The name of the protocol itself.
    pub name: String,
    /// Its ns-3 class, if one was written for it.
    pub class: Option<String>,
    /// Whether it routes.
    pub routes: bool,
    /// What carries its packets.
    pub carrier: Carrier,
    /// The names by which it can be run. There is at least one.
    pub presets: Vec<PresetEntry>,
    /// Its settings.
    pub settings: Vec<Setting>,
    /// Their defaults, in the same order.
    pub defaults: Vec<Assignment>,
    /// Whether it also routes IPv6.
    pub ipv6: bool,
    /// Its ns-3 class for IPv6, if one was written for it.
    pub class_ipv6: Option<String>,
    /// The attacks that it can carry out.
    pub attacks: Vec<String>,
    /// The multicast groups that a node joins for UDP.
    pub groups: Vec<IpAddr>,
}

/// A [`Transport`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Carrier {
    /// UDP, on these ports.
    Udp(Vec<u16>),
    /// IP itself: the protocol number, the traffic class and the IPv6 group.
    Ip(u8, u8, Ipv6Addr),
}

/// A [`Preset`](rustmanet_protocols::Preset).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PresetEntry {
    /// What users call it.
    pub name: String,
    /// What it is.
    pub summary: String,
    /// The attributes that differ from the defaults, in ns-3's syntax.
    pub settings: Vec<(String, String)>,
}

impl Description {
    pub(crate) fn of<P: Plugin>(name: &str, summary: &str) -> Self {
        let entry = |name: &str, summary: &str, settings: &[(&str, &str)]| PresetEntry {
            name: name.to_owned(),
            summary: summary.to_owned(),
            settings: Vec::from_iter(settings.iter().map(|&(n, v)| (n.into(), v.into()))),
        };
        let has_plain = P::PRESETS.iter().any(|preset| preset.settings.is_empty());
        let plain = (!has_plain).then(|| entry(name, summary, &[]));
        let presets = (P::PRESETS.iter()).map(|it| entry(it.name, it.summary, it.settings));
        Self {
            name: name.to_owned(),
            class: P::CLASS.map(str::to_owned),
            routes: P::ROUTES,
            carrier: match P::TRANSPORT {
                Transport::Udp(ports) => Carrier::Udp(ports.to_vec()),
                Transport::Ip {
                    protocol,
                    class,
                    group,
                } => Carrier::Ip(protocol, class, group),
            },
            presets: plain.into_iter().chain(presets).collect(),
            settings: P::Config::list(),
            defaults: values::list(&P::Config::default()),
            groups: P::GROUPS.to_vec(),
            ipv6: P::IPV6,
            class_ipv6: P::CLASS_IPV6.map(str::to_owned),
            attacks: P::ATTACKS.iter().map(|&kind| kind.to_owned()).collect(),
        }
    }

    /// The protocol's name and those of its presets, each once.
    pub fn names(&self) -> BTreeSet<&str> {
        let presets = self.presets.iter().map(|preset| preset.name.as_str());
        presets.chain([self.name.as_str()]).collect()
    }

    /// Says what a host could not serve.
    pub(crate) fn check(&self) -> Result<(), String> {
        let mut taken = BTreeSet::from(DRIVER_ATTRIBUTES);
        for Setting { name, .. } in &self.settings {
            if !taken.insert(name) {
                return Err(format!("the name of the setting {name} is taken"));
            }
            if !self.defaults.iter().any(|(known, _)| known == name) {
                return Err(format!(
                    "the setting {name} must be a bool, a finite number, a Duration, a String or \
                     an enum without fields"
                ));
            }
        }
        for preset in &self.presets {
            if let Some((name, _)) = preset.settings.iter().find(|(n, _)| !taken.contains(&**n)) {
                let preset = &preset.name;
                return Err(format!(
                    "the preset {preset} sets {name}, which is no setting"
                ));
            }
        }
        match &self.carrier {
            Carrier::Udp(ports) if ports.is_empty() || ports.contains(&0) => {
                Err("its transport needs a UDP port from 1 to 65535".to_owned())
            }
            _ => Ok(()),
        }
    }
}
