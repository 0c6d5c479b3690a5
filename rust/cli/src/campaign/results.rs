//! The results of a campaign, and the ways to select and average them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;

use super::format::{self, Stored};
use super::job::{Job, Labels, PLUGIN, PROTOCOL};
use crate::plot::{Plot, Topology};
use crate::stats::Estimate;

/// Keys of a program's output that describe the run, and measure nothing.
const NOT_MEASURES: [&str; 6] = ["format", "run", "nodes", "settings", "attributes", "radio"];
/// Keys whose values are large, and so are read from the disk when they are wanted.
const DETAILS: [&str; 6] = [
    "topology",
    "playback",
    "timeline",
    "per_flow",
    "delay_percentiles_ms",
    "energy_by_node_j",
];

/// The result of one run.
#[derive(Debug)]
pub struct Record {
    /// The job's labels.
    pub labels: Labels,
    /// The run number.
    pub run: u32,
    /// What the program printed, but for what is large: see [`Record::details`].
    pub output: Value,
    pub(crate) build: String,
    /// The digest of the plug-in that ran, which completes that of the build.
    pub(crate) plugin: Option<String>,
    pub(crate) files: Option<String>,
    path: PathBuf,
}

impl Record {
    pub(super) fn new(job: &Job, mut stored: Stored, path: PathBuf) -> Self {
        if let Some(output) = stored.output.as_object_mut() {
            output.retain(|key, _| !DETAILS.contains(&key.as_str()));
        }
        // Results of version 0.1.0 have these under a temporary name.
        if let Some(Value::Object(settings)) = stored.output.get_mut("settings") {
            for (flag, name) in &job.settings.outputs {
                settings.insert(flag.clone(), name.as_str().into());
            }
        }
        Self {
            labels: job.labels.clone(),
            run: job.run,
            output: stored.output,
            build: stored.build,
            plugin: (job.settings.inputs.get(PLUGIN)).map(|library| library.digest().to_owned()),
            files: stored.files,
            path,
        }
    }

    /// A number of the output. Dots lead into objects, as in `control_by_type.tc.bytes`.
    pub fn number(&self, measure: &str) -> Option<f64> {
        lookup(&self.output, measure)?.as_f64()
    }

    /// All that the program printed, with its timeline, flows and pictures.
    pub fn details(&self) -> Result<Value> {
        Ok(format::load::<Stored>(&self.path)?.output)
    }

    /// The positions and links of the output's `topology`, ready to draw.
    pub fn topology(&self) -> Result<Topology> {
        #[derive(Deserialize)]
        struct Printed {
            positions: Vec<Vec<f64>>,
            links: Vec<(usize, usize)>,
        }
        let sound = |printed: &Printed| {
            let nodes = printed.positions.len();
            printed.positions.iter().all(|position| position.len() >= 2)
                && printed.links.iter().all(|&(a, b)| a.max(b) < nodes)
        };
        let printed = Printed::deserialize(&self.details()?["topology"]).ok();
        let none = || format!("{} holds no topology", self.path.display());
        let printed = printed.filter(sound).with_context(none)?;
        Ok(Topology {
            positions: printed.positions.iter().map(|p| (p[0], p[1])).collect(),
            links: printed.links,
            unit: "m".to_owned(),
            ..Topology::default()
        })
    }
}

/// A selection of records, in the order in which their jobs were added.
#[derive(Clone, Debug, Default)]
pub struct Results(Vec<Rc<Record>>);

impl FromIterator<Record> for Results {
    fn from_iter<I: IntoIterator<Item = Record>>(records: I) -> Self {
        Self(records.into_iter().map(Rc::new).collect())
    }
}

impl Results {
    /// The records.
    pub fn iter(&self) -> impl Iterator<Item = &Record> {
        self.0.iter().map(Rc::as_ref)
    }

    /// The records whose label `name` has this value.
    #[must_use]
    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        let value = value.to_string();
        let matching = self.0.iter().filter(|r| r.labels.get(name) == value);
        Self(matching.cloned().collect())
    }

    /// The records of each value of a label.
    pub fn by(&self, name: &str) -> Vec<(String, Self)> {
        self.grouped(|labels| labels.get(name).to_owned())
    }

    /// The records of each case: those with the same labels.
    pub fn cases(&self) -> Vec<(Labels, Self)> {
        self.grouped(Labels::clone)
    }

    /// Groups in the order of their first records.
    pub(crate) fn grouped<K: Ord + Clone>(&self, key: impl Fn(&Labels) -> K) -> Vec<(K, Self)> {
        let mut groups: Vec<(K, Self)> = Vec::new();
        let mut places = BTreeMap::new();
        for record in &self.0 {
            let place = places.entry(key(&record.labels)).or_insert_with_key(|key| {
                groups.push((key.clone(), Self::default()));
                groups.len() - 1
            });
            groups[*place].1.0.push(record.clone());
        }
        groups
    }

    /// The mean of a measure over these records.
    pub fn estimate(&self, measure: &str) -> Option<Estimate> {
        Estimate::of(self.samples(measure).map(|(_, value)| value))
    }

    /// The mean of a quantity that is computed from each record.
    pub fn estimate_by(&self, quantity: impl Fn(&Record) -> Option<f64>) -> Option<Estimate> {
        Estimate::of(self.iter().filter_map(quantity))
    }

    /// The mean difference of this case from a baseline case, paired by run number.
    pub fn paired(&self, baseline: &Self, measure: &str) -> Option<Estimate> {
        Estimate::paired(self.samples(measure), baseline.samples(measure))
    }

    /// A plot of a measure against the numeric label `x`, with a line for each [`PROTOCOL`].
    pub fn add_lines(&self, plot: Plot, x: &str, measure: &str) -> Plot {
        let point = |(x, case): (String, Self)| Some((x.parse().ok()?, case.estimate(measure)?));
        let line = |plot: Plot, (protocol, runs): (String, Self)| {
            plot.series(protocol, runs.by(x).into_iter().filter_map(point))
        };
        self.by(PROTOCOL).into_iter().fold(plot, line)
    }

    /// A count that only some runs print is zero in the others. A `null` is no sample.
    fn samples(&self, measure: &str) -> impl Iterator<Item = (u32, f64)> {
        let known = self.iter().any(|r| lookup(&r.output, measure).is_some());
        let sample = move |record: &Record| match lookup(&record.output, measure) {
            Some(value) => Some((record.run, value.as_f64()?)),
            None => known.then_some((record.run, 0.0)),
        };
        self.iter().filter_map(sample)
    }

    /// What every table and figure of these records has to say of itself.
    pub(crate) fn caveat(&self) -> Option<&'static str> {
        let has_draft = self.iter().any(|record| record.output["draft"] == true);
        has_draft.then_some("Draft: an ideal radio, with no contention")
    }

    /// The name of every number that the program printed.
    pub(crate) fn measures(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for output in self.iter().filter_map(|record| record.output.as_object()) {
            for (key, value) in output {
                if !NOT_MEASURES.contains(&key.as_str()) {
                    collect_numbers(key.clone(), value, &mut names);
                }
            }
        }
        names
    }

    /// The name of every label, [`PROTOCOL`] last.
    pub(crate) fn label_names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for (name, _) in self.iter().flat_map(|record| &record.labels.0) {
            if !names.contains(&name.as_str()) {
                names.push(name.as_str());
            }
        }
        names.sort_by_key(|&name| name == PROTOCOL);
        names
    }
}

fn collect_numbers(name: String, value: &Value, names: &mut BTreeSet<String>) {
    match value {
        Value::Number(_) | Value::Null => drop(names.insert(name)),
        Value::Object(fields) => {
            for (key, value) in fields {
                collect_numbers(format!("{name}.{key}"), value, names);
            }
        }
        _ => {}
    }
}

/// Follows a dotted path, whose keys may hold dots themselves.
fn lookup<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    let inside = |(dot, _)| lookup(value.get(&path[..dot])?, &path[dot + 1..]);
    let nested = || path.match_indices('.').find_map(inside);
    value.get(path).or_else(nested)
}
