//! A case: one protocol at one point of the sweep.

use std::collections::BTreeMap;

use crate::campaign::{Labels, Outcome, PROTOCOL, Results};
use crate::stats::Estimate;

/// The runs that are averaged together.
pub(super) struct Case {
    pub labels: Labels,
    pub runs: Results,
    /// The baseline's runs at the same point of the sweep, unless these are the baseline's.
    pub baseline: Option<Results>,
}

impl Case {
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let name = outcome.campaign.baseline.as_deref();
        let is_baseline = |labels: &Labels| Some(labels.get(PROTOCOL)) == name;
        let cases = outcome.results.cases();
        let baselines = cases.iter().filter(|(labels, _)| is_baseline(labels));
        let baselines: BTreeMap<Labels, Results> = baselines
            .map(|(labels, runs)| (labels.without(PROTOCOL), runs.clone()))
            .collect();
        let case = |(labels, runs): (Labels, Results)| Self {
            baseline: baselines
                .get(&labels.without(PROTOCOL))
                .filter(|_| !is_baseline(&labels))
                .cloned(),
            labels,
            runs,
        };
        cases.into_iter().map(case).collect()
    }

    pub fn difference(&self, measure: &str) -> Option<Estimate> {
        self.runs.paired(self.baseline.as_ref()?, measure)
    }
}

/// The cases that have each key, in the order of their first ones.
pub(super) fn grouped(
    cases: &[Case],
    key: impl Fn(&Labels) -> Labels,
) -> Vec<(Labels, Vec<&Case>)> {
    let mut groups: BTreeMap<Labels, (usize, Vec<&Case>)> = BTreeMap::new();
    for (index, case) in cases.iter().enumerate() {
        let group = groups.entry(key(&case.labels));
        group.or_insert((index, Vec::new())).1.push(case);
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, (first, _))| *first);
    groups.into_iter().map(|(key, (_, c))| (key, c)).collect()
}
