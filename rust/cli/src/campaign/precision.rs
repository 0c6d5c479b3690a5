//! Adding runs until the delivery ratio is known well enough.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::job::{Job, Labels, PROTOCOL};
use super::outcome::Outcome;
use super::plan::{Campaign, MAX_RUNS};
use super::results::Results;
use crate::measures::DELIVERY;
use crate::output;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Precision {
    /// The most that half of the interval may be.
    pub target: f64,
    /// The most runs of a case.
    pub max_runs: usize,
    /// How many of the campaign's jobs, the last ones, were added for it.
    pub added: usize,
}

impl Precision {
    /// Half of the interval of a case, if that is too wide. One run has an infinite one.
    pub fn shortfall(&self, runs: &Results) -> Option<f64> {
        let half_width = runs.estimate(DELIVERY)?.half_width.unwrap_or(f64::INFINITY);
        (half_width > self.target).then_some(half_width)
    }

    /// An interval narrows with the root of the runs. Few runs tell its width badly, so they grow
    /// by a half at most.
    fn runs_wanted(&self, runs: &Results, planned: usize) -> usize {
        let wanted =
            |half_width: f64| (planned as f64 * (half_width / self.target).powi(2)).ceil() as usize;
        let bounded = |wanted: usize| wanted.clamp(planned + 1, planned + planned.div_ceil(2));
        (self.shortfall(runs).map(wanted)).map_or(planned, |it| bounded(it).min(self.max_runs))
    }
}

/// The next jobs. All protocols at a point of the sweep get the same, so that their runs pair up.
pub(super) fn further_jobs(outcome: &Outcome) -> Vec<Job> {
    let Some(precision) = outcome.campaign.precision else {
        return Vec::new();
    };
    let mut planned: BTreeMap<&Labels, (usize, &Job)> = BTreeMap::new();
    for job in &outcome.campaign.jobs {
        let (count, last) = planned.entry(&job.labels).or_insert((0, job));
        (*count, *last) = (*count + 1, job);
    }
    let mut wanted: BTreeMap<Labels, usize> = BTreeMap::new();
    for (labels, runs) in outcome.results.cases() {
        let most = wanted.entry(labels.without(PROTOCOL)).or_default();
        *most = precision.runs_wanted(&runs, planned[&labels].0).max(*most);
    }
    let mut jobs = Vec::new();
    for (labels, (count, last)) in planned {
        let wanted = wanted.get(&labels.without(PROTOCOL)).copied().unwrap_or(0);
        let next = |(run, _)| Job {
            run,
            playback: false,
            ..last.clone()
        };
        jobs.extend((last.run + 1..).zip(count..wanted).map(next));
    }
    jobs.truncate(MAX_RUNS.saturating_sub(outcome.campaign.jobs.len()));
    jobs
}

pub(super) fn add(campaign: &mut Campaign, jobs: Vec<Job>) {
    if let Some(precision) = &mut campaign.precision {
        precision.added += jobs.len();
        let (target, more) = (precision.target, jobs.len());
        output::note(format_args!(
            "Delivery is not yet known to ± {target} in every case: adding {more} runs."
        ));
    }
    campaign.jobs.extend(jobs);
}
