//! A campaign's folder and the formats of its files.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::job::{Input, Job, digest_file};
use super::{Campaign, Record};
use crate::output;

/// The version of the campaign, job and result files.
const FORMAT: u32 = 1;
const CAMPAIGN: &str = "campaign.json";

/// What describes one campaign, and is put aside when the folder is used for another.
const DERIVED: [&str; 7] = [
    "report.html",
    "results.csv",
    "results.json",
    "summary.csv",
    "figures",
    "jobs.txt",
    "slurm.sh",
];

#[derive(Serialize)]
struct Versioned<'a, T> {
    format: u32,
    #[serde(flatten)]
    contents: &'a T,
}

/// A result, as `runs/KEY-BUILD.json` holds it.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    /// The version of the command.
    pub version: String,
    pub program: String,
    pub build: String,
    pub job: Job,
    /// The folder of the run's output files, within the campaign's.
    pub files: Option<String>,
    /// What the program printed, its effective settings and versions included.
    pub output: Value,
}

pub(crate) struct Folder(PathBuf);

impl Folder {
    pub(super) fn at(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub(super) fn open(path: &Path) -> Result<(Self, Campaign)> {
        let file = path.join(CAMPAIGN);
        let name = path.display();
        ensure!(file.exists(), "{name} holds no campaign: no {CAMPAIGN}");
        Ok((Self::at(path), load(&file)?))
    }

    /// Makes the folder this campaign's. Results of earlier campaigns stay where they are.
    pub(super) fn prepare(path: &Path, campaign: &Campaign) -> Result<Self> {
        let folder = Self::at(path);
        let file = path.join(CAMPAIGN);
        if file.exists() {
            let earlier: Campaign = load(&file)?;
            if (&earlier.build, &earlier.jobs) != (&campaign.build, &campaign.jobs) {
                folder.put_aside(&earlier, campaign)?;
            }
        } else if let Some(name) = DERIVED.iter().find(|name| path.join(name).exists()) {
            let taken = path.join(name);
            bail!(
                "{} is not from a campaign and would be replaced: choose another --out",
                taken.display()
            );
        }
        for input in distinct_inputs(&campaign.jobs) {
            if folder.verify(input).is_err() {
                output::write(&path.join(input.path()), input.contents.as_bytes())?;
            }
        }
        output::write(&file, versioned(campaign)?)?;
        Ok(folder)
    }

    fn put_aside(&self, earlier: &Campaign, new: &Campaign) -> Result<()> {
        let mut places = (1..).map(|number| self.0.join(format!("earlier/{number}")));
        let place = places.find(|place| !place.exists()).unwrap_or_default();
        let cannot = || format!("cannot write {}", place.display());
        fs::create_dir_all(&place).with_context(cannot)?;
        for name in DERIVED.into_iter().chain([CAMPAIGN]) {
            if self.0.join(name).exists() {
                fs::rename(self.0.join(name), place.join(name)).with_context(cannot)?;
            }
        }
        let change = if earlier.build == new.build {
            "The settings have changed"
        } else {
            "The build has changed, so earlier results are not used"
        };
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
        ensure!(digest? == input.digest, "{} is damaged", path.display());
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
        #[derive(Deserialize)]
        struct Exported {
            program: String,
            job: Job,
        }
        let exported: Exported = load(&self.0.join(format!("jobs/{key}.json")))?;
        Ok((exported.program, exported.job))
    }
}

pub(super) fn distinct_inputs<'a>(jobs: impl IntoIterator<Item = &'a Job>) -> Vec<&'a Input> {
    let inputs = jobs.into_iter().flat_map(|j| j.settings.inputs.values());
    let by_digest: BTreeMap<_, _> = inputs.map(|input| (&input.digest, input)).collect();
    by_digest.into_values().collect()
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

fn versioned(contents: &impl Serialize) -> Result<String> {
    let format = FORMAT;
    Ok(serde_json::to_string(&Versioned { format, contents })? + "\n")
}

pub(super) fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let read = || -> Result<T> {
        let bytes = fs::read(path)?;
        let Version { format } = serde_json::from_slice(&bytes)?;
        ensure!(
            format == FORMAT,
            "it has format {format}, and this version reads format {FORMAT}"
        );
        Ok(serde_json::from_slice(&bytes)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
