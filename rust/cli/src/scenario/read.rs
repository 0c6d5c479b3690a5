//! What a scenario file and the flags say.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::defaults;
use super::item::{Item, Value};
use super::keys::{self, MODEL, TRACE};
use super::protocol::Protocol;
use super::setting::Setting;
use crate::text;

const MAX_MEGABYTES: u64 = 1;
/// The tables that are no keys of the schema.
const OPEN_TABLES: [&str; 2] = ["protocol", defaults::TABLE];

pub(crate) struct Scenario {
    pub(super) title: String,
    /// The file's text.
    pub(super) source: Option<String>,
    pub(super) runs: u32,
    pub(super) first_run: u32,
    pub(super) precision: Option<Item>,
    pub(super) max_runs: Option<Item>,
    pub(super) baseline: Option<Item>,
    pub(super) pcap: bool,
    pub(super) netanim: bool,
    pub plugins: Vec<PathBuf>,
    pub(super) protocols: Vec<Protocol>,
    /// Where the file has an empty list of protocols.
    pub(super) empty_protocols: Option<String>,
    pub(super) settings: Vec<Setting>,
}

impl Scenario {
    /// The scenario of a file, or the default one.
    pub fn new(file: Option<&Path>) -> Result<Self> {
        let mut scenario = Self {
            title: keys::default_of("title").to_owned(),
            source: None,
            runs: keys::default_of("runs").parse()?,
            first_run: keys::default_of("first_run").parse()?,
            baseline: None,
            precision: None,
            max_runs: None,
            pcap: keys::default_of("output.pcap").parse()?,
            netanim: keys::default_of("output.netanim").parse()?,
            empty_protocols: None,
            plugins: Vec::new(),
            protocols: Vec::new(),
            settings: Vec::new(),
        };
        if let Some(path) = file {
            // A code page in a comment does no harm. In a value it is refused later.
            let source = text::read_lossy(path, MAX_MEGABYTES)?;
            ensure!(!source.trim().is_empty(), "{} is empty", path.display());
            scenario.read_file(&Item::from_file(&source, &path.display().to_string())?)?;
            scenario.find_files(path.parent().unwrap_or(Path::new("")));
            scenario.source = Some(source);
        }
        if scenario.protocols.is_empty() && scenario.empty_protocols.is_none() {
            let defaults = Item::from_flag(keys::default_of("protocols"), "the default protocols")?;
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
                self.empty_protocols = Some(item.at.clone());
            }
            for member in item.members() {
                if is_table(member) {
                    self.protocols.extend(Protocol::from_table(member)?);
                } else {
                    self.protocols.push(Protocol::named(member)?);
                }
            }
        } else if key == defaults::TABLE || defaults::is_entry(key) {
            self.read_defaults(key, item)?;
        } else if item.members().iter().any(is_table)
            || (item.members().is_empty() && keys::FAULTS.contains(&key))
        {
            self.read_tables(key, item)?;
        } else if let Some(rival) = self.settings.iter().find(is_rival) {
            return Err(item.error(format_args!("give {} or {key}, not both", rival.name)));
        } else {
            self.set(key, item)?;
        }
        Ok(())
    }

    /// The `[ns3]` table, or a part of it.
    fn read_defaults(&mut self, key: &str, item: &Item) -> Result<()> {
        if key == defaults::TABLE || matches!(item.value, Value::Table(_)) {
            let mut entries = item.table(key)?.iter();
            return entries
                .try_for_each(|(k, item)| self.read_defaults(&format!("{key}.{k}"), item));
        }
        match defaults::key(key).and_then(|key| self.setting(&key)) {
            Some(Setting { name, at, .. }) => {
                Err(item.error(format_args!("{name} is set already, at {at}")))
            }
            None => self.set_default(key, item),
        }
    }

    fn set_default(&mut self, written: &str, item: &Item) -> Result<()> {
        let key = defaults::key(written).ok_or_else(|| {
            item.error(format_args!(
                "`{written:.60}` must name a class and its attribute, as in \
                 ns3.WifiMacQueue::MaxDelay"
            ))
        })?;
        self.insert(&key, item.attribute_values(&key)?, item);
        Ok(())
    }

    fn read_tables(&mut self, name: &str, item: &Item) -> Result<()> {
        let tables = || keys::names().filter_map(|key| Some(key.split_once('.')?.0));
        if keys::names().any(|key| key == name) {
            return Err(item.error(format_args!("{name} takes a value, not a table")));
        } else if !tables().any(|table| table == name) {
            return Err(item.unknown(name, tables().chain(OPEN_TABLES)));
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

    /// A file's traces and plug-ins lie relative to it, and Windows users write their paths with `\`.
    fn find_files(&mut self, folder: &Path) {
        let place = |path: &str| match folder.join(path) {
            place if place.exists() => place,
            _ => folder.join(path.replace('\\', "/")),
        };
        let traces = self.settings.iter_mut().filter(|s| s.name == TRACE);
        for path in traces.flat_map(|setting| &mut setting.values) {
            *path = place(path).to_string_lossy().into_owned();
        }
        for path in &mut self.plugins {
            *path = place(&path.to_string_lossy());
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
        let is_model = |word| word == "trace" || keys::mobility_models().contains(&word);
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
        let known = keys::find(key);
        let value = || known.context("unknown key")?.kind().read(key, item);
        let format = keys::default_of("format");
        match (key, known) {
            ("format", _) if item.word(key)? == format => {}
            ("format", _) => {
                return Err(item.error(format!("this version reads format {format} only")));
            }
            ("title", _) => self.title = value()?,
            ("runs", _) => self.runs = value()?.parse()?,
            ("first_run", _) => self.first_run = value()?.parse()?,
            ("precision", _) => self.precision = Some(Item::of_word(&value()?, &item.at)),
            ("max_runs", _) => self.max_runs = Some(Item::of_word(&value()?, &item.at)),
            ("plugins", _) => {
                for folder in item.members() {
                    self.plugins.push(folder.word(key)?.into());
                }
            }
            ("baseline", _) => self.baseline = Some(item.clone()),
            ("protocols" | "protocol", _) => self.choose_protocols(item)?,
            ("output.pcap", _) => self.pcap = value()?.parse()?,
            ("output.netanim", _) => self.netanim = value()?.parse()?,
            (_, Some(known)) => {
                ensure!(known.can_be_swept(), "the command does not use {key}");
                self.insert(key, known.kind().alternatives(key, item)?, item);
            }
            (_, None) => self.set_attribute(key, item)?,
        }
        Ok(())
    }

    fn insert(&mut self, key: &str, values: Vec<String>, item: &Item) {
        // `speed_min` leaves `speed` to give the other end; the later setting wins.
        let says_more = |name| keys::direct_flags(name).len() > keys::direct_flags(key).len();
        let replaced = |name| name == key || (keys::are_rivals(name, key) && !says_more(name));
        let kept = self.settings.iter().filter(|s| !replaced(&s.name));
        self.settings = kept.cloned().collect();
        self.settings.push(Setting {
            name: key.to_owned(),
            values,
            at: item.at.clone(),
        });
    }

    /// `LABEL.Attribute` or `ns3.Class::Attribute`, the only kinds of key left.
    fn set_attribute(&mut self, key: &str, item: &Item) -> Result<()> {
        let (label, attribute) = key.rsplit_once('.').unwrap_or(("", key));
        let is_table = |name: &str| {
            keys::names().any(|key| key.starts_with(&format!("{}.", name.to_lowercase())))
        };
        match self.protocols.iter_mut().find(|p| p.label == label) {
            Some(protocol) => protocol.set_attribute(attribute, item),
            None if defaults::is_entry(key) => self.set_default(key, item),
            None if !label.is_empty()
                && attribute.starts_with(|c: char| !c.is_lowercase())
                && !is_table(label) =>
            {
                Err(item.error(format_args!("no chosen protocol has the label {label}")))
            }
            None => Err(item.unknown(key, keys::names().chain(OPEN_TABLES))),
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

    pub(super) fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }
}
