//! Scenarios: what a file and the flags say, and the campaign that follows from it.

mod check;
mod faults;
mod item;
mod keys;
mod protocol;
mod sweep;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use item::{Item, Value};
use keys::{KEYS, Kind, MODEL, TRACE};
use protocol::Protocol;

use crate::campaign::MAX_RUNS;
use crate::{presets, text};

const FORMAT: &str = "1";
const MAX_MEGABYTES: u64 = 1;
const DEFAULT_PROTOCOLS: &str = "olsr,ns3-olsr,ns3-aodv";
const DEFAULT_RUNS: u32 = 5;
const MAX_FIRST_RUN: usize = 1_000_000_000;

/// The keys that cannot be swept.
const SINGLE_KEYS: [&str; 9] = [
    "format",
    "title",
    "runs",
    "first_run",
    "baseline",
    "protocols",
    "protocol",
    "output.pcap",
    "output.netanim",
];

/// A key with its values: one, or several to sweep.
#[derive(Clone)]
struct Setting {
    name: String,
    values: Vec<String>,
    at: String,
}

pub(crate) struct Scenario {
    title: String,
    /// The file's text.
    source: Option<String>,
    runs: u32,
    first_run: u32,
    baseline: Option<Item>,
    pcap: bool,
    netanim: bool,
    protocols: Vec<Protocol>,
    settings: Vec<Setting>,
}

impl Scenario {
    /// The scenario of a file, or the default one.
    pub fn new(file: Option<&Path>) -> Result<Self> {
        let mut scenario = Self {
            title: "Comparison of routing protocols".to_owned(),
            source: None,
            runs: DEFAULT_RUNS,
            first_run: 1,
            baseline: None,
            pcap: false,
            netanim: false,
            protocols: Vec::new(),
            settings: Vec::new(),
        };
        if let Some(path) = file {
            // A code page in a comment does no harm. In a value it is refused later.
            let source = text::read_lossy(path, MAX_MEGABYTES)?;
            ensure!(!source.trim().is_empty(), "{} is empty", path.display());
            scenario.read_file(&Item::from_file(&source, &path.display().to_string())?)?;
            scenario.find_traces(path.parent().unwrap_or(Path::new("")));
            scenario.source = Some(source);
        }
        if scenario.protocols.is_empty() {
            let defaults = Item::from_flag(DEFAULT_PROTOCOLS, "the default protocols")?;
            scenario.read_entry("protocols", &defaults)?;
        }
        Ok(scenario)
    }

    fn read_file(&mut self, file: &Item) -> Result<()> {
        let entries = file.table("a scenario")?;
        // Another format may have other keys, so its number is the error to give.
        for (key, item) in entries.iter().filter(|(key, _)| key == "format") {
            self.set(key, item)?;
        }
        for (key, item) in entries {
            self.read_entry(key, item)?;
        }
        Ok(())
    }

    fn read_entry(&mut self, key: &str, item: &Item) -> Result<()> {
        let is_table = |item: &Item| matches!(item.value, Value::Table(_));
        let is_rival = |setting: &&Setting| keys::are_rivals(&setting.name, key);
        if key == "protocol" || key == "protocols" {
            if item.members().is_empty() {
                return Err(item.error("there must be at least one protocol"));
            }
            for member in item.members() {
                if is_table(member) {
                    self.protocols.extend(Protocol::from_table(member)?);
                } else {
                    self.protocols.push(Protocol::named(member)?);
                }
            }
        } else if item.members().iter().any(is_table) {
            self.read_tables(key, item)?;
        } else if let Some(rival) = self.settings.iter().find(is_rival) {
            return Err(item.error(format_args!("give {} or {key}, not both", rival.name)));
        } else {
            self.set(key, item)?;
        }
        Ok(())
    }

    fn read_tables(&mut self, name: &str, item: &Item) -> Result<()> {
        let tables = || all_keys().filter_map(|key| Some(key.split_once('.')?.0));
        if all_keys().any(|key| key == name) {
            return Err(item.error(format_args!("{name} takes a value, not a table")));
        } else if !tables().any(|table| table == name) {
            return Err(item.unknown(name, tables().chain(["protocol"])));
        }
        for (number, table) in (1..).zip(item.members()) {
            let prefix = match number {
                1 => name.to_owned(),
                _ if keys::FAULTS.contains(&name) => format!("{name}{number}"),
                _ => return Err(table.error(format_args!("[{name}] cannot be repeated"))),
            };
            for (key, item) in table.table(name)? {
                self.read_entry(&format!("{prefix}.{key}"), item)?;
            }
        }
        Ok(())
    }

    /// A file's traces lie relative to it, and Windows users write their paths with `\`.
    fn find_traces(&mut self, folder: &Path) {
        let traces = self.settings.iter_mut().filter(|s| s.name == TRACE);
        for path in traces.flat_map(|setting| &mut setting.values) {
            if !folder.join(&path).exists() {
                *path = path.replace('\\', "/");
            }
            *path = folder.join(&path).to_string_lossy().into_owned();
        }
    }

    /// Overrides a key with the text of a flag.
    pub fn set_flag(&mut self, key: &str, text: &str, flag: &str) -> Result<()> {
        let is_one_value = match key {
            "title" | "baseline" => true,
            "protocols" => self.protocols.iter().any(|p| p.label == text),
            _ => key == TRACE && Path::new(text).exists(),
        };
        if key == TRACE {
            let of_file = |setting: &Setting| !setting.at.starts_with("--");
            let set_by_trace = |setting: &Setting| ["nodes", MODEL].contains(&&*setting.name);
            self.settings.retain(|s| !(of_file(s) && set_by_trace(s)));
        }
        if is_one_value {
            return self.set(key, &Item::of_word(text, flag));
        }
        self.set(key, &Item::from_flag(text, flag)?)
    }

    /// `--mobility`, which takes traces or the names of models.
    pub fn set_mobility(&mut self, text: &str) -> Result<()> {
        let is_model = |word| keys::MOBILITY_MODELS.contains(&word);
        let models = !Path::new(text).is_file() && text.split(',').all(is_model);
        self.set_flag(if models { MODEL } else { TRACE }, text, "--mobility")
    }

    /// `--set KEY=VALUE`
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        let malformed = || format!("--set takes KEY=VALUE, not `{assignment}`");
        let (key, text) = assignment.split_once('=').with_context(malformed)?;
        self.set_flag(key.trim(), text.trim(), "--set")
    }

    fn set(&mut self, key: &str, item: &Item) -> Result<()> {
        let whole = |max| Kind::Whole(1, max).read(key, item);
        let switch = || Kind::Choice(&["true", "false"]).read(key, item);
        match key {
            "format" if item.word(key)? == FORMAT => {}
            "format" => return Err(item.error(format!("this version reads format {FORMAT} only"))),
            "title" => self.title = item.word(key)?.to_owned(),
            "runs" => self.runs = whole(MAX_RUNS)?.parse()?,
            "first_run" => self.first_run = whole(MAX_FIRST_RUN)?.parse()?,
            "baseline" => self.baseline = Some(item.clone()),
            "protocols" | "protocol" => self.choose_protocols(item)?,
            "output.pcap" => self.pcap = switch()?.parse()?,
            "output.netanim" => self.netanim = switch()?.parse()?,
            _ => match keys::find(key) {
                Some(known) => self.insert(key, known.kind.alternatives(key, item)?, item),
                None => self.set_attribute(key, item)?,
            },
        }
        Ok(())
    }

    fn insert(&mut self, key: &str, values: Vec<String>, item: &Item) {
        // `speed_min` leaves `speed` to give the other end; the later setting wins.
        let is_end = key.ends_with("_min") || key.ends_with("_max");
        let replaced = |name: &str| name == key || (!is_end && keys::are_rivals(name, key));
        self.settings.retain(|setting| !replaced(&setting.name));
        self.settings.push(Setting {
            name: key.to_owned(),
            values,
            at: item.at.clone(),
        });
    }

    /// `LABEL.Attribute`, the only kind of key left.
    fn set_attribute(&mut self, key: &str, item: &Item) -> Result<()> {
        let (label, attribute) = key.rsplit_once('.').unwrap_or(("", key));
        match self.protocols.iter_mut().find(|p| p.label == label) {
            Some(protocol) => protocol.set_attribute(attribute, item),
            None if presets::find(label).is_ok() => {
                Err(item.error(format_args!("no chosen protocol has the label {label}")))
            }
            None => Err(item.unknown(key, all_keys())),
        }
    }

    /// Picks among the file's protocols by label, and among the presets by name.
    fn choose_protocols(&mut self, names: &Item) -> Result<()> {
        let choose = |name: &Item| {
            let label = name.word("a protocol's name")?;
            let known = self.protocols.iter().find(|p| p.label == label);
            let mut protocol = known.cloned().map_or_else(|| Protocol::named(name), Ok)?;
            protocol.at.clone_from(&name.at);
            Ok(protocol)
        };
        let chosen: Vec<Protocol> = names.members().iter().map(choose).collect::<Result<_>>()?;
        if chosen.is_empty() {
            return Err(names.error("there must be at least one protocol"));
        }
        // The file's baseline goes with its protocol.
        let is_chosen = |label: &str| chosen.iter().any(|p| p.has_variant(label));
        self.baseline.take_if(|baseline| {
            !baseline.at.starts_with("--") && !baseline.word("baseline").is_ok_and(is_chosen)
        });
        self.protocols = chosen;
        Ok(())
    }

    fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }
}

fn all_keys<'a>() -> impl Iterator<Item = &'a str> {
    KEYS.iter().map(|key| key.name).chain(SINGLE_KEYS)
}

/// How many ways there are to choose a value of each setting.
fn count_combinations(settings: &[Setting]) -> usize {
    let counts = settings.iter().map(|setting| setting.values.len());
    counts.fold(1, usize::saturating_mul)
}

/// Every way to choose a value of each setting. The last setting changes fastest.
fn combinations(settings: &[Setting]) -> impl Iterator<Item = Vec<&str>> {
    (0..count_combinations(settings)).map(move |mut index| {
        let mut values = vec![""; settings.len()];
        for (value, setting) in values.iter_mut().zip(settings).rev() {
            *value = &setting.values[index % setting.values.len()];
            index /= setting.values.len();
        }
        values
    })
}
