//! What has come of a campaign so far.

use std::path::Path;

use anyhow::{Result, ensure};

use super::folder::Folder;
use super::job::Job;
use super::lock::Lock;
use super::plan::Campaign;
use super::results::Results;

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
    /// No other command changes the plan or the report while the lock is held.
    pub fn gather(path: &Path) -> Result<(Self, Lock)> {
        let (folder, campaign, lock) = Folder::open(path)?;
        Ok((Self::collect(campaign, folder, None)?, lock))
    }

    pub(super) fn collect(
        campaign: Campaign,
        folder: Folder,
        only_build: Option<&str>,
    ) -> Result<Self> {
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
