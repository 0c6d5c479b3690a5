//! Campaigns: many runs of an ns-3 program, in parallel, and resumable.
//!
//! ```text
//! let mut campaign = Campaign::new("Delivery against density");
//! for run in 1..=5 {
//!     for nodes in [20, 50] {
//!         campaign.add(Job::new(run).protocol("olsr").sweep("nodes", nodes));
//!     }
//! }
//! let results = study::run(campaign, &options.out, options.jobs)?;
//! let delivery = results.with("nodes", 50).estimate("delivery_ratio");
//! ```

pub(crate) mod engines;
mod folder;
mod format;
mod job;
mod lock;
mod outcome;
mod plan;
mod precision;
mod process;
mod program;
mod progress;
mod results;
mod runner;
mod signals;
pub(crate) mod tether;

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::Result;
use folder::Folder;
pub use job::{Input, Job, Labels, PLUGIN, PROTOCOL};
pub(crate) use job::{digest, digest_file};
use lock::Lock;
pub(crate) use outcome::Outcome;
pub(crate) use plan::SCENARIO_PROGRAM;
pub use plan::{Campaign, MAX_RUNS};
pub(crate) use precision::Precision;
pub(crate) use program::Program;
pub use results::{Record, Results};
pub(crate) use signals::{Interrupted, heed_size_limit};

/// How many simulations run at once: what the user asked for, else one for each core.
pub(crate) fn at_once(asked: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().ok();
    asked.or(cores).map_or(1, NonZeroUsize::get)
}

/// A campaign that is stored in its folder. No other can use the folder meanwhile.
pub(crate) struct Planned<'a> {
    campaign: Campaign,
    program: &'a Program,
    folder: Folder,
    _claim: Lock,
}

impl<'a> Planned<'a> {
    /// Stores the campaign and its input files.
    pub fn new(mut campaign: Campaign, program: &'a Program, folder: &Path) -> Result<Self> {
        campaign.ensure_sound()?;
        campaign.build = program.build().to_owned();
        let (folder, _claim) = Folder::prepare(folder, &campaign)?;
        Ok(Self {
            campaign,
            program,
            folder,
            _claim,
        })
    }

    /// Runs the jobs that have no result, and any that the precision calls for, `at_once` at a time.
    /// Then has `report` write the report.
    /// Runs that crash are among the outcome's missing ones.
    pub fn run(self, at_once: usize, report: fn(&Outcome) -> Result<()>) -> Result<Outcome> {
        let (mut campaign, mut folder, mut done) = (self.campaign, self.folder, 0);
        loop {
            let tasks = campaign.jobs[done..]
                .iter()
                .map(|job| (campaign.key(job), job));
            runner::run(&folder, self.program, tasks.collect(), at_once)?;
            let _writing = Lock::report(folder.path())?;
            let outcome = Outcome::collect(campaign, folder, Some(self.program.build()))?;
            let more = precision::further_jobs(&outcome);
            if more.is_empty() {
                report(&outcome)?;
                return Ok(outcome);
            }
            (campaign, folder) = (outcome.campaign, outcome.folder);
            done = campaign.jobs.len();
            precision::add(&mut campaign, more);
            folder.store_campaign(&campaign)?;
        }
    }
}
