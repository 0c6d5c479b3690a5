//! One run of a program: what it is given, and what the report calls it.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// The label that tells a figure's series apart.
pub const PROTOCOL: &str = "protocol";

/// The flag of the input that is a plug-in's library.
pub const PLUGIN: &str = "plugin";

/// The attribute that names a file which our protocols write.
const JOURNAL: &str = "JournalFile";

/// One run of a program. Flags and files decide its result; labels only name it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Job {
    pub(crate) labels: Labels,
    pub(crate) run: u32,
    pub(crate) settings: Settings,
    /// Whether the program is to take pictures of the run, which changes no result.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) playback: bool,
}

/// What a job passes to its program, by flag.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub flags: BTreeMap<String, String>,
    pub inputs: BTreeMap<String, Input>,
    /// The names of files that the program writes.
    pub outputs: BTreeMap<String, String>,
}

impl Job {
    /// A job with this run number, which pairs it with other protocols' runs.
    pub fn new(run: u32) -> Self {
        Self {
            labels: Labels::default(),
            run,
            settings: Settings::default(),
            playback: false,
        }
    }

    /// Passes `--name=value`.
    pub fn flag(mut self, name: &str, value: impl ToString) -> Self {
        let flags = &mut self.settings.flags;
        flags.insert(name.to_owned(), value.to_string());
        self
    }

    /// Names the job's case. Runs with the same labels are averaged.
    pub fn label(mut self, name: &str, value: impl ToString) -> Self {
        let labels = &mut self.labels.0;
        match labels.iter_mut().find(|(known, _)| known == name) {
            Some(label) => label.1 = value.to_string(),
            None => labels.push((name.to_owned(), value.to_string())),
        }
        self
    }

    /// Sets both a flag and a label.
    pub fn sweep(self, name: &str, value: impl ToString) -> Self {
        let value = value.to_string();
        self.flag(name, &value).label(name, value)
    }

    /// Sets `--protocol` and the [`PROTOCOL`] label to the name of a protocol or a preset.
    pub fn protocol(self, name: &str) -> Self {
        self.flag("protocol", name).label(PROTOCOL, name)
    }

    /// Adds one attribute to `--attributes`, or changes it.
    pub fn attribute(self, name: &str, value: impl ToString) -> Self {
        let value = value.to_string();
        let mut all: BTreeMap<&str, &str> = self.attributes().collect();
        all.insert(name, &value);
        let all: Vec<String> = all.iter().map(|(n, v)| format!("{n}={v}")).collect();
        self.flag("attributes", all.join(";"))
    }

    fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let current = self.settings.flags.get("attributes");
        let pairs = current.into_iter().flat_map(|text| text.split(';'));
        pairs.filter_map(|pair| pair.split_once('='))
    }

    /// Each attribute that asks for a journal, with the last part of its path.
    fn journals(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes().filter_map(|(name, path)| {
            let file = Path::new(path).file_name().and_then(OsStr::to_str);
            let is_journal = name.rsplit("::").next() == Some(JOURNAL) && !path.is_empty();
            is_journal.then_some((name, file.unwrap_or("journal")))
        })
    }

    /// Whether the run needs a folder of its own.
    pub(super) fn writes_files(&self) -> bool {
        !self.settings.outputs.is_empty() || self.journals().next().is_some()
    }

    /// Passes `--flag=PATH` of a file that the campaign keeps with its results.
    pub fn input(mut self, flag: &str, input: impl Into<Input>) -> Self {
        self.settings.inputs.insert(flag.to_owned(), input.into());
        self
    }

    /// Passes `--flag=FOLDER/name`, in a folder of this run's own that is kept.
    pub fn output(mut self, flag: &str, name: &str) -> Self {
        let outputs = &mut self.settings.outputs;
        outputs.insert(flag.to_owned(), name.to_owned());
        self
    }

    /// The program's arguments, for a run in the campaign's folder.
    pub(super) fn arguments(&self, output_folder: &str) -> Vec<String> {
        let moved =
            |job: Self, (name, file)| job.attribute(name, format!("{output_folder}/{file}"));
        let settings = self.journals().fold(self.clone(), moved).settings;
        let flags = settings.flags.iter().map(|(f, v)| format!("--{f}={v}"));
        let input = |(flag, input): (_, &Input)| format!("--{flag}={}", input.path());
        let output = |(flag, name)| format!("--{flag}={output_folder}/{name}");
        flags
            .chain(settings.inputs.iter().map(input))
            .chain(settings.outputs.iter().map(output))
            .chain(self.playback.then(|| "--playback=true".to_owned()))
            .chain([format!("--run={}", self.run)])
            .collect()
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.labels.0.is_empty() {
            write!(f, "{}, ", self.labels)?;
        }
        write!(f, "run {}", self.run)
    }
}

/// Names and values that say which case a run belongs to.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Labels(pub(crate) Vec<(String, String)>);

impl Labels {
    /// The value of a label, or the empty text.
    pub fn get(&self, name: &str) -> &str {
        let found = self.0.iter().find(|(known, _)| known == name);
        found.map_or("", |(_, value)| value)
    }

    pub(crate) fn without(&self, name: &str) -> Self {
        Self(self.0.iter().filter(|l| l.0 != name).cloned().collect())
    }
}

impl fmt::Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |(name, value): &(String, String)| match name.as_str() {
            PROTOCOL => value.clone(),
            _ => format!("{name} = {value}"),
        };
        f.write_str(&self.0.iter().map(text).collect::<Vec<_>>().join(", "))
    }
}

/// The contents of an input file: a `String`, or a plug-in's library. Clones share them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Input {
    /// The digest of the contents, which is all that a stored campaign holds. A library's ends in `.so`.
    pub(super) name: String,
    #[serde(skip)]
    pub(super) contents: Arc<Vec<u8>>,
    /// Where a library was built.
    #[serde(skip)]
    pub(super) origin: Option<PathBuf>,
}

impl Input {
    /// The library at `path`, as it is now.
    pub(crate) fn library(path: &Path) -> Result<Self> {
        let contents = std::fs::read(path);
        let contents = contents.with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self {
            name: format!("{}.so", digest(&contents)),
            contents: Arc::new(contents),
            origin: Some(path.to_owned()),
        })
    }

    pub(super) fn digest(&self) -> &str {
        self.name.trim_end_matches(".so")
    }

    pub(super) fn path(&self) -> String {
        let end = if self.name == self.digest() {
            ".txt"
        } else {
            ""
        };
        format!("inputs/{}{end}", self.name)
    }
}

impl From<String> for Input {
    fn from(contents: String) -> Self {
        Self {
            name: digest(contents.as_bytes()),
            contents: Arc::new(contents.into()),
            origin: None,
        }
    }
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

pub(crate) fn digest(bytes: &[u8]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}

/// The [`digest`] of a file, which is never held in memory whole.
pub(crate) fn digest_file(path: &Path) -> std::io::Result<String> {
    let mut file = std::fs::File::open(path)?;
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match std::io::Read::read(&mut file, &mut buffer)? {
            0 => return Ok(format!("{:016x}", hasher.digest())),
            count => hasher.update(&buffer[..count]),
        }
    }
}
