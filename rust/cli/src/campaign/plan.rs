//! The plan of a campaign: its jobs, and how to report on them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::job::{self, Job};
use super::precision::Precision;
use crate::measures::MEASURES;
use crate::shell;

/// The most runs that one campaign may have.
pub const MAX_RUNS: usize = 100_000;

/// The program that campaigns run unless they name another.
pub(crate) const SCENARIO_PROGRAM: &str = "rustmanet-scenario";

/// The jobs to run and how to report on them. It is stored as `campaign.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Campaign {
    pub(crate) title: String,
    /// The shell line that repeats the campaign.
    pub(crate) command: String,
    /// The text of the scenario file, if there is one.
    pub(crate) scenario: Option<String>,
    pub(crate) program: String,
    /// The build that the campaign was planned with.
    pub(super) build: String,
    pub(crate) baseline: Option<String>,
    /// The key and the title of each measure that gets a figure.
    pub(crate) measures: Vec<(String, String)>,
    /// What the axes of figures call some of the labels.
    pub(crate) axis_titles: BTreeMap<String, String>,
    pub(crate) jobs: Vec<Job>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) precision: Option<Precision>,
}

impl Campaign {
    /// A campaign of `rustmanet-scenario`, with no jobs yet.
    pub fn new(title: impl Into<String>) -> Self {
        let campaign = Self {
            title: title.into(),
            command: shell::this_command(),
            scenario: None,
            program: SCENARIO_PROGRAM.to_owned(),
            build: String::new(),
            baseline: None,
            measures: Vec::new(),
            axis_titles: BTreeMap::new(),
            jobs: Vec::new(),
            precision: None,
        };
        campaign.measures(MEASURES.iter().map(|it| (it.key, it.title)))
    }

    /// Runs another of the module's programs. It must take `--run=N` and each job's flags as
    /// `--name=value`, and print one JSON object.
    #[must_use]
    pub fn program(mut self, name: &str) -> Self {
        self.program = name.to_owned();
        self
    }

    /// Chooses the measures that get figures, by key and title. The first five make the main
    /// table. Every number that the program prints is in the CSV files and the report anyway.
    #[must_use]
    pub fn measures<'a>(mut self, measures: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let owned = |(key, title): (&str, &str)| (key.to_owned(), title.to_owned());
        self.measures = measures.into_iter().map(owned).collect();
        self
    }

    /// Chooses the `protocol` label that paired differences are taken from.
    #[must_use]
    pub fn baseline(mut self, label: impl Into<String>) -> Self {
        self.baseline = Some(label.into());
        self
    }

    /// Adds a job. Jobs that differ only in their labels run once.
    pub fn add(&mut self, job: Job) {
        self.jobs.push(job);
    }

    /// The jobs that it began with.
    pub(super) fn planned_jobs(&self) -> &[Job] {
        let added = self.precision.map_or(0, |precision| precision.added);
        &self.jobs[..self.jobs.len().saturating_sub(added)]
    }

    pub(super) fn ensure_sound(&self) -> Result<()> {
        let count = self.jobs.len();
        ensure!(
            count <= MAX_RUNS,
            "{count} runs are over the limit of {MAX_RUNS}"
        );
        let mut seen = BTreeSet::new();
        for job in &self.jobs {
            let new = seen.insert((&job.labels, job.run));
            ensure!(new, "the campaign has {job} twice");
        }
        Ok(())
    }

    /// What names a job's result: everything that can change it.
    pub(super) fn key(&self, job: &Job) -> String {
        let identity = serde_json::json!([self.program, self.build, job.run, job.settings]);
        job::digest(identity.to_string().as_bytes())
    }
}
