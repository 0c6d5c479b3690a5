//! The protocols of this process, with their settings, for C++ to make ns-3 types of.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{LazyLock, RwLock};

use rustmanet_host::{Assignment, Carrier, PresetEntry, Registered, Registry, Value};
use rustmanet_protocols::Contents;
use rustmanet_protocols::settings::{self, Kind};

pub(crate) use self::bridge::Setting;
use self::bridge::{Message, Preset, PresetValue, ProtocolInfo, SettingInfo, SettingKind};

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    #[derive(Default)]
    enum SettingKind {
        Flag,
        Count,
        Whole,
        Real,
        Seconds,
        #[default]
        Text,
    }

    /// The value of one ns-3 attribute. The first three kinds are in `bits`.
    #[derive(Default)]
    struct Setting {
        name: String,
        kind: SettingKind,
        bits: u64,
        number: f64,
        text: String,
    }

    struct SettingInfo {
        initial: Setting,
        help: String,
        /// The range or the choices in words, if it has either.
        valid: String,
    }

    struct PresetValue {
        name: String,
        value: String,
    }

    struct Preset {
        name: String,
        summary: String,
        values: Vec<PresetValue>,
    }

    #[derive(Default)]
    struct ProtocolInfo {
        name: String,
        /// Empty if C++ has no class for it.
        type_name: String,
        ipv6: bool,
        /// The same for IPv6.
        type_name_ipv6: String,
        attacks: Vec<String>,
        /// Empty for a protocol that is no plug-in's.
        library: String,
        routes: bool,
        /// None if it runs on IP itself.
        udp_ports: Vec<u16>,
        /// ns-3's IPv4 takes every group without being asked.
        udp_groups_ipv6: Vec<String>,
        ip_protocol: u8,
        ip_class: u8,
        ip_group: [u8; 16],
        presets: Vec<Preset>,
        settings: Vec<SettingInfo>,
    }

    /// A message in a packet. A size of 0 is the whole packet, with the headers of IP and UDP.
    struct Message {
        name: String,
        size: usize,
    }

    extern "Rust" {
        fn load_plugin(path: &[u8], ns3_version: &str) -> Result<()>;
        fn list_protocols() -> Vec<ProtocolInfo>;
        fn describe_protocol(name: &str) -> Result<ProtocolInfo>;
        fn follow_settings(name: &str, all: &[Setting], chosen: &[String]) -> Result<Vec<Setting>>;
        fn read_messages(name: &str, port: u16, payload: &[u8]) -> Result<Vec<Message>>;
    }
}

static REGISTRY: LazyLock<RwLock<Registry>> = LazyLock::new(|| Registry::built_in().into());
const NO_POISON: &str = "a panic aborts";

/// Calls `call` with the protocol of this name.
pub(crate) fn with<T>(name: &str, call: impl FnOnce(&Registered) -> T) -> Result<T, String> {
    REGISTRY.read().expect(NO_POISON).find(name).map(call)
}

fn load_plugin(path: &[u8], ns3_version: &str) -> Result<(), String> {
    // Not under the lock: a plug-in in C++ calls back here while it is opened.
    let path = Path::new(OsStr::from_bytes(path));
    let Some(plugin) = rustmanet_loader::open(path, Some(ns3_version))? else {
        return Ok(());
    };
    REGISTRY.write().expect(NO_POISON).merge(plugin)
}

fn list_protocols() -> Vec<ProtocolInfo> {
    Vec::from_iter(REGISTRY.read().expect(NO_POISON).iter().map(describe))
}

fn describe_protocol(name: &str) -> Result<ProtocolInfo, String> {
    with(name, describe)
}

fn follow_settings(name: &str, all: &[Setting], chosen: &[String]) -> Result<Vec<Setting>, String> {
    let changed = with(name, |it| it.follow(&assignments(all), chosen))?;
    Ok(changed.iter().map(Setting::from).collect())
}

fn read_messages(name: &str, port: u16, payload: &[u8]) -> Result<Vec<Message>, String> {
    let parts = match with(name, |it| it.contents(port, payload))? {
        Contents::One(name) => vec![(name, 0)],
        Contents::Several(parts) => parts,
    };
    let message = |(name, size)| Message { name, size };
    Ok(parts.into_iter().map(message).collect())
}

fn describe(protocol: &Registered) -> ProtocolInfo {
    let description = &protocol.description;
    let settings = description.settings.iter().zip(&description.defaults);
    let setting = |(setting, initial): (&settings::Setting, _)| SettingInfo {
        initial: Setting::from(initial),
        help: setting.help.clone(),
        valid: valid_values(setting),
    };
    let mut info = ProtocolInfo {
        name: description.name.clone(),
        type_name: description.class.clone().unwrap_or_default(),
        udp_groups_ipv6: Vec::from_iter(
            description
                .groups
                .iter()
                .filter(|it| it.is_ipv6())
                .map(ToString::to_string),
        ),
        ipv6: description.ipv6,
        type_name_ipv6: description.class_ipv6.clone().unwrap_or_default(),
        attacks: description.attacks.clone(),
        library: protocol.library.clone().unwrap_or_default(),
        routes: description.routes,
        presets: description.presets.iter().map(Preset::from).collect(),
        settings: settings.map(setting).collect(),
        ..ProtocolInfo::default()
    };
    match description.carrier {
        Carrier::Udp(ref ports) => info.udp_ports = ports.clone(),
        Carrier::Ip(protocol, class, group) => {
            (info.ip_protocol, info.ip_class, info.ip_group) = (protocol, class, group.octets());
        }
    }
    info
}

fn valid_values(setting: &settings::Setting) -> String {
    match (&setting.kind, &setting.range) {
        (Kind::Choice(names), _) => names.join(", "),
        (Kind::Seconds, Some(range)) => format!("{}s to {}s", range.start(), range.end()),
        (_, Some(range)) => format!("{} to {}", range.start(), range.end()),
        _ => String::new(),
    }
}

impl From<&PresetEntry> for Preset {
    fn from(preset: &PresetEntry) -> Self {
        let value = |(name, value)| PresetValue { name, value };
        Self {
            name: preset.name.clone(),
            summary: preset.summary.clone(),
            values: preset.settings.iter().cloned().map(value).collect(),
        }
    }
}

impl From<&Assignment> for Setting {
    fn from((name, value): &Assignment) -> Self {
        let mut it = Self {
            name: name.clone(),
            ..Self::default()
        };
        match *value {
            Value::Flag(flag) => (it.kind, it.bits) = (SettingKind::Flag, flag.into()),
            Value::Count(count) => (it.kind, it.bits) = (SettingKind::Count, count),
            Value::Whole(whole) => (it.kind, it.bits) = (SettingKind::Whole, whole as u64),
            Value::Real(real) => (it.kind, it.number) = (SettingKind::Real, real),
            Value::Seconds(seconds) => (it.kind, it.number) = (SettingKind::Seconds, seconds),
            Value::Text(ref text) => it.text = text.clone(),
        }
        it
    }
}

/// The attributes' values as the host takes them.
pub(crate) fn assignments(settings: &[Setting]) -> Vec<Assignment> {
    let value = |setting: &Setting| match setting.kind {
        SettingKind::Flag => Value::Flag(setting.bits != 0),
        SettingKind::Count => Value::Count(setting.bits),
        SettingKind::Whole => Value::Whole(setting.bits as i64),
        SettingKind::Real => Value::Real(setting.number),
        SettingKind::Seconds => Value::Seconds(setting.number),
        _ => Value::Text(setting.text.clone()),
    };
    Vec::from_iter(settings.iter().map(|it| (it.name.clone(), value(it))))
}
