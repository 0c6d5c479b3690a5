//! Campaigns: many runs of an ns-3 program, in parallel, resumable, and with a report.
//!
//! ```text
//! let mut campaign = Campaign::new("Delivery against density");
//! for run in 1..=5 {
//!     for nodes in [20, 50] {
//!         campaign.add(Job::new(run).protocol(presets::find("olsr")?).sweep("nodes", nodes));
//!     }
//! }
//! let results = campaign.run(&options.out, options.jobs)?;
//! let delivery = results.with("nodes", 50).estimate("delivery_ratio");
//! ```

pub(crate) mod engines;
mod folder;
mod job;
mod process;
mod program;
mod progress;
mod results;
mod runner;
mod signals;

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

pub(crate) use folder::Folder;
pub use job::{Input, Job, Labels, PROTOCOL};
pub(crate) use program::Program;
pub use results::{Record, Results};
pub(crate) use signals::Interrupted;

use crate::{report, shell};

/// The most runs that one campaign may have.
pub const MAX_RUNS: usize = 100_000;

/// The program that campaigns run unless they name another.
pub(crate) const SCENARIO_PROGRAM: &str = "rustmanet-scenario";

const SCENARIO_MEASURES: [(&str, &str); 9] = [
    ("delivery_ratio", "Delivery ratio"),
    ("delay_ms", "Mean delay (ms)"),
    ("control_kbps", "Control (kb/s)"),
    ("control_pps", "Control (packets/s)"),
    ("cpu_s", "CPU time (s)"),
    ("delay_median_ms", "Median delay (ms)"),
    ("delay_p95_ms", "95th percentile delay (ms)"),
    ("hops", "Hops"),
    ("peak_memory_mb", "Peak memory (MB)"),
];

/// How many simulations run at once: what the user asked for, else one for each core.
pub(crate) fn at_once(asked: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().ok();
    asked.or(cores).map_or(1, NonZeroUsize::get)
}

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
    build: String,
    pub(crate) baseline: Option<String>,
    /// The key and the title of each measure that gets a figure.
    pub(crate) measures: Vec<(String, String)>,
    /// What the axes of figures call some of the labels.
    pub(crate) axis_titles: BTreeMap<String, String>,
    pub(crate) jobs: Vec<Job>,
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
        };
        campaign.measures(SCENARIO_MEASURES)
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

    /// Chooses the [`PROTOCOL`] label that paired differences are taken from.
    #[must_use]
    pub fn baseline(mut self, label: impl Into<String>) -> Self {
        self.baseline = Some(label.into());
        self
    }

    /// Adds a job. Jobs that differ only in their labels run once.
    pub fn add(&mut self, job: Job) {
        self.jobs.push(job);
    }

    /// Runs the jobs that have no result in `folder`, `at_once` at a time, and writes the report.
    /// If some crash, the others still run and are reported, and then this fails.
    ///
    /// A folder reports on one campaign: give each of an experiment's campaigns its own.
    pub fn run(self, folder: &Path, at_once: usize) -> Result<Results> {
        let program = Program::find(&self.program, None)?;
        let outcome = self.attempt(&program, folder, at_once)?;
        outcome.ensure_complete()?;
        Ok(outcome.results)
    }

    /// Like [`Self::run`], but crashed runs are left to the caller.
    pub(crate) fn attempt(
        mut self,
        program: &Program,
        folder: &Path,
        at_once: usize,
    ) -> Result<Outcome> {
        let folder = self.plan(program, folder)?;
        let tasks: Vec<_> = self.jobs.iter().map(|job| (self.key(job), job)).collect();
        runner::run(&folder, program, tasks, at_once)?;
        let outcome = Outcome::collect(self, folder, Some(program.build()))?;
        report::write(&outcome)?;
        Ok(outcome)
    }

    /// Stores the campaign and its input files, without running it.
    pub(crate) fn plan(&mut self, program: &Program, folder: &Path) -> Result<Folder> {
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
        self.build = program.build().to_owned();
        Folder::prepare(folder, self)
    }

    /// What names a job's result: everything that can change it.
    fn key(&self, job: &Job) -> String {
        let identity = serde_json::json!([self.program, self.build, job.run, job.settings]);
        job::digest(identity.to_string().as_bytes())
    }
}

/// A campaign with the results that it has so far.
pub(crate) struct Outcome {
    pub campaign: Campaign,
    pub folder: Folder,
    pub results: Results,
    /// The jobs without a result.
    pub missing: Vec<Missing>,
}

/// A job that has no result.
pub(crate) struct Missing {
    pub job: Job,
    pub key: String,
    /// Its log, if it crashed.
    pub log: Option<String>,
}

impl Outcome {
    /// What a folder holds, whichever machines ran its jobs.
    pub fn gather(path: &Path) -> Result<Self> {
        let (folder, campaign) = Folder::open(path)?;
        Self::collect(campaign, folder, None)
    }

    fn collect(campaign: Campaign, folder: Folder, only_build: Option<&str>) -> Result<Self> {
        let keys: Vec<String> = campaign.jobs.iter().map(|job| campaign.key(job)).collect();
        let builds = match only_build {
            Some(build) => vec![build.to_owned()],
            None => folder.builds_of(&keys)?,
        };
        let (mut records, mut missing) = (Vec::new(), Vec::new());
        for (job, key) in campaign.jobs.iter().zip(keys) {
            let mut found = builds.iter().filter_map(|b| folder.record(&key, b, job));
            match found.next() {
                Some(record) => records.push(record),
                None => missing.push(Missing {
                    job: job.clone(),
                    log: std::fs::read_to_string(folder.log_path(&key)).ok(),
                    key,
                }),
            }
        }
        Ok(Self {
            campaign,
            folder,
            results: records.into_iter().collect(),
            missing,
        })
    }

    pub fn ensure_complete(&self) -> Result<()> {
        let (missing, all) = (self.missing.len(), self.campaign.jobs.len());
        let crashed = self.missing.iter().filter(|m| m.log.is_some()).count();
        ensure!(
            crashed == 0,
            "{crashed} of {all} runs crashed, and {} have a result; \
             the command lines and logs are in {}",
            all - missing,
            self.folder.logs().display()
        );
        ensure!(missing == 0, "{missing} of {all} runs have no result yet");
        Ok(())
    }
}
