//! A campaign's folder, and where each of its files lies.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::format::{Stored, is_damage, load, versioned};
use super::job::{Input, Job, digest_file};
use super::lock::Lock;
use super::plan::Campaign;
use super::results::Record;
use crate::output;

const CAMPAIGN: &str = "campaign.json";

/// What describes one campaign, and is put aside when the folder is used for another.
const DERIVED: [&str; 10] = [
    "report.html",
    "results.csv",
    "results.json",
    "summary.csv",
    "figures",
    "flows.csv",
    "timeline.csv",
    "tables",
    "jobs.txt",
    "slurm.sh",
];

/// A job as `jobs/KEY.json` holds it. A result has these fields too.
#[derive(Deserialize)]
struct Exported {
    program: String,
    job: Job,
}

pub(crate) struct Folder(PathBuf);

impl Folder {
    pub(super) fn at(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub(super) fn open(path: &Path) -> Result<(Self, Campaign, Lock)> {
        let (folder, file, name) = (Self::at(path), path.join(CAMPAIGN), path.display());
        let is_used = file.exists() || folder.has_been_used();
        ensure!(is_used, "{name} holds no campaign: no {CAMPAIGN}");
        let lock = Lock::report(path)?;
        match load(&file) {
            Err(error) if is_damage(&error) || !file.exists() => bail!(
                "{error:#}. Repeat the command that started the campaign: it writes this file \
                 again, and keeps the finished runs"
            ),
            loaded => Ok((folder, loaded?, lock)),
        }
    }

    /// Makes the folder this campaign's for as long as the lock is held. Results of earlier
    /// campaigns stay where they are.
    pub(super) fn prepare(path: &Path, campaign: &Campaign) -> Result<(Self, Lock)> {
        let folder = Self::at(path);
        folder.ensure_nothing_of_the_users()?;
        let claim = Lock::campaign(path)?;
        let _writing = Lock::report(path)?;
        if let Some(change) = folder.change_to(campaign)? {
            folder.put_aside(change)?;
        }
        for input in distinct_inputs(&campaign.jobs) {
            if folder.verify(input).is_err() {
                output::write(&path.join(input.path()), &*input.contents)?;
            }
        }
        folder.store_campaign(campaign)?;
        Ok((folder, claim))
    }

    pub(super) fn store_campaign(&self, campaign: &Campaign) -> Result<()> {
        output::write(&self.0.join(CAMPAIGN), versioned(campaign)?)
    }

    /// The files that a campaign would replace.
    fn replaceable(&self) -> impl Iterator<Item = &'static str> {
        let names = DERIVED.into_iter().chain([CAMPAIGN]);
        names.filter(|name| self.0.join(name).exists())
    }

    /// Whether a campaign has been here, whatever has become of its plan.
    fn has_been_used(&self) -> bool {
        let entries = ["runs", "jobs"].map(|name| fs::read_dir(self.0.join(name)));
        let mut files = entries.into_iter().flatten().flatten().flatten();
        Lock::has_been_in(&self.0) || files.any(|file| holds_a_job(&file.path()))
    }

    fn ensure_nothing_of_the_users(&self) -> Result<()> {
        let file = self.0.join(CAMPAIGN);
        let has_plan = || file.exists() && !load::<Campaign>(&file).is_err_and(|e| is_damage(&e));
        let taken = Vec::from_iter(self.replaceable()).join(", ");
        ensure!(
            taken.is_empty() || self.has_been_used() || has_plan(),
            "{} holds no campaign, and its {taken} would be replaced: choose another --out",
            self.0.display()
        );
        Ok(())
    }

    /// Why the report in the folder is not this campaign's, if it is not.
    fn change_to(&self, campaign: &Campaign) -> Result<Option<&'static str>> {
        let file = self.0.join(CAMPAIGN);
        if !file.exists() {
            let has_report = self.replaceable().next().is_some();
            return Ok(has_report.then_some("campaign.json is missing, and is written again"));
        }
        Ok(match load::<Campaign>(&file) {
            Err(error) if is_damage(&error) => {
                Some("campaign.json is damaged, and is written again")
            }
            Err(error) => return Err(error),
            Ok(earlier) if earlier.build != campaign.build => {
                Some("The build has changed, so earlier results are not used")
            }
            Ok(earlier) => {
                (earlier.planned_jobs() != campaign.jobs).then_some("The settings have changed")
            }
        })
    }

    fn put_aside(&self, change: &str) -> Result<()> {
        let mut places = (1..).map(|number| self.0.join(format!("earlier/{number}")));
        let place = places.find(|place| !place.exists()).unwrap_or_default();
        let cannot = || format!("cannot write {}", place.display());
        fs::create_dir_all(&place).with_context(cannot)?;
        for name in self.replaceable() {
            fs::rename(self.0.join(name), place.join(name)).with_context(cannot)?;
        }
        let place = place.display();
        output::note(format_args!("{change}; the last report moves to {place}"));
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub(super) fn verify(&self, input: &Input) -> Result<()> {
        let path = self.0.join(input.path());
        let digest = digest_file(&path).with_context(|| format!("cannot read {}", path.display()));
        ensure!(digest? == input.digest(), "{} is damaged", path.display());
        Ok(())
    }

    pub(super) fn logs(&self) -> PathBuf {
        self.0.join("failures")
    }

    pub(super) fn log_path(&self, key: &str) -> PathBuf {
        self.logs().join(format!("{key}.log"))
    }

    fn result_path(&self, key: &str, build: &str) -> PathBuf {
        self.0.join(format!("runs/{key}-{build}.json"))
    }

    /// The builds that have results for these keys: the one with most first, then the newest.
    pub(super) fn builds_of(&self, keys: &[String]) -> Result<Vec<String>> {
        let keys: BTreeSet<&str> = keys.iter().map(String::as_str).collect();
        let runs = self.0.join("runs");
        let entries = match fs::read_dir(&runs) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            other => other.with_context(|| format!("cannot read {}", runs.display()))?,
        };
        let mut tally = BTreeMap::new();
        for entry in entries.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if let Some((key, build)) = name.strip_suffix(".json").and_then(|n| n.split_once('-'))
                && keys.contains(key)
            {
                let (count, newest) = tally.entry(build.to_owned()).or_insert((0, None));
                *count += 1;
                *newest = entry
                    .metadata()
                    .and_then(|m| m.modified())
                    .ok()
                    .max(*newest);
            }
        }
        let mut builds: Vec<String> = tally.keys().cloned().collect();
        builds.sort_by_key(|build| Reverse(tally[build]));
        Ok(builds)
    }

    /// The result of a job, if there is a sound one.
    pub(super) fn record(&self, key: &str, build: &str, job: &Job) -> Option<Record> {
        let path = self.result_path(key, build);
        match path.exists().then(|| load_result(&path, build, job))? {
            Ok(stored) => Some(Record::new(job, stored, path)),
            Err(error) => {
                output::warn(format_args!("{error:#}"));
                None
            }
        }
    }

    /// Stores a result, unless there is a sound one already. A damaged one is renamed, not lost.
    pub(super) fn store(&self, key: &str, stored: &Stored) -> Result<()> {
        let path = self.result_path(key, &stored.build);
        if path.exists() && load_result(&path, &stored.build, &stored.job).is_err() {
            fs::rename(&path, path.with_extension("damaged"))
                .with_context(|| format!("cannot rename {}", path.display()))?;
        }
        output::write_once(&path, versioned(stored)?)?;
        // The log of an earlier crash, which is rarely there.
        let _ = fs::remove_file(self.log_path(key));
        Ok(())
    }

    /// Stores one job apart, so that a worker need not read the whole campaign.
    pub(super) fn store_job(&self, key: &str, program: &str, job: &Job) -> Result<()> {
        let contents = versioned(&serde_json::json!({"program": program, "job": job}))?;
        let path = self.0.join(format!("jobs/{key}.json"));
        // A worker may be reading it.
        if fs::read_to_string(&path).is_ok_and(|stored| stored == contents) {
            return Ok(());
        }
        // Waiting for the disk each time would take minutes, and another export mends the file.
        fs::create_dir_all(self.0.join("jobs"))
            .and_then(|()| fs::write(&path, contents))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// The program and the job that [`Self::store_job`] stored.
    pub(super) fn load_job(&self, key: &str) -> Result<(String, Job)> {
        let exported: Exported = load(&self.0.join(format!("jobs/{key}.json")))?;
        Ok((exported.program, exported.job))
    }
}

pub(super) fn distinct_inputs<'a>(jobs: impl IntoIterator<Item = &'a Job>) -> Vec<&'a Input> {
    let inputs = jobs.into_iter().flat_map(|j| j.settings.inputs.values());
    let by_digest: BTreeMap<_, _> = inputs.map(|input| (&input.name, input)).collect();
    by_digest.into_values().collect()
}

fn holds_a_job(path: &Path) -> bool {
    let is_json = path.extension().is_some_and(|end| end == "json");
    is_json && load::<Exported>(path).is_ok()
}

fn load_result(path: &Path, build: &str, job: &Job) -> Result<Stored> {
    let stored: Stored = load(path)?;
    let same = stored.job.settings == job.settings && stored.job.run == job.run;
    ensure!(
        same && stored.build == build,
        "{} holds the result of another run",
        path.display()
    );
    Ok(stored)
}
