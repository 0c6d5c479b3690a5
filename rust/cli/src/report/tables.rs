//! The tables that people read.

use super::case::Case;
use crate::campaign::Outcome;
use crate::stats::{Estimate, decimals_for};
use crate::table::Table;

pub(super) const INTERVALS: &str =
    "Means over the runs, ± half the 95% confidence interval. One run gives no interval.";

/// How many of a campaign's measures the main tables show.
pub(super) const MAIN_MEASURES: usize = 5;

/// The main measures of each case.
pub(super) fn main(outcome: &Outcome, cases: &[Case]) -> Table {
    let mut columns = label_columns(outcome, cases);
    let feedback = |case: &Case| {
        let record = case.runs.iter().next()?;
        let used = record.output["link_layer_feedback"].as_bool()?;
        Some(if used { "yes" } else { "no" }.to_owned())
    };
    if let Some(cells) = cases.iter().map(feedback).collect() {
        columns.push(("link feedback".to_owned(), cells));
    }
    let runs = cases.iter().map(|c| c.runs.iter().count().to_string());
    columns.push(("runs".to_owned(), runs.collect()));
    for (measure, title) in outcome.campaign.measures.iter().take(MAIN_MEASURES) {
        let estimates = cases.iter().map(|case| case.runs.estimate(measure));
        columns.push((title.clone(), cells(estimates.collect(), false)));
    }
    from_columns(&columns)
}

/// The paired differences of the main measures, with a caption.
pub(super) fn differences(outcome: &Outcome, cases: &[Case]) -> Option<(String, Table)> {
    let baseline = outcome.campaign.baseline.as_ref()?;
    let cases: Vec<&Case> = cases.iter().filter(|c| c.baseline.is_some()).collect();
    let mut columns = label_columns(outcome, cases.iter().copied());
    for (measure, title) in outcome.campaign.measures.iter().take(MAIN_MEASURES) {
        let estimates = cases.iter().map(|case| case.difference(measure));
        columns.push((title.clone(), cells(estimates.collect(), true)));
    }
    let caption = format!("Differences from {baseline}, paired by run number:");
    (!cases.is_empty()).then(|| (caption, from_columns(&columns)))
}

/// Measures as rows and cases as columns, with `prefix` taken off the measures' names.
pub(super) fn details(cases: &[(String, &Case)], measures: &[&str], prefix: &str) -> Table {
    let header = cases.iter().map(|(name, _)| name.as_str());
    let mut table = Table::new([""].into_iter().chain(header));
    for measure in measures {
        let estimates = cases.iter().map(|(_, case)| case.runs.estimate(measure));
        let name = measure.strip_prefix(prefix).unwrap_or(measure);
        let cells = cells(estimates.collect(), false);
        table.row([name.to_owned()].into_iter().chain(cells));
    }
    table
}

type Column = (String, Vec<String>);

fn label_columns<'a>(outcome: &Outcome, cases: impl IntoIterator<Item = &'a Case>) -> Vec<Column> {
    let cases = Vec::from_iter(cases);
    let column = |name: &str| {
        let cells = cases.iter().map(|case| case.labels.get(name).to_owned());
        (name.to_owned(), cells.collect())
    };
    let names = outcome.results.label_names();
    names.into_iter().map(column).collect()
}

/// Estimates with the same decimals: three digits of the largest, or two of the smallest.
fn cells(estimates: Vec<Option<Estimate>>, signed: bool) -> Vec<String> {
    let size = |e: &Estimate| e.mean.abs().max(e.half_width.unwrap_or(0.0));
    let sizes = || estimates.iter().flatten().map(size).filter(|&s| s > 0.0);
    let of_largest = sizes().map(decimals_for).min().unwrap_or(0);
    let of_smallest = sizes().map(decimals_for).max().unwrap_or(0);
    let decimals = of_largest.max(of_smallest.saturating_sub(1)).min(3);
    let cell = |estimate: &Option<Estimate>| match estimate {
        Some(estimate) if signed => format!("{estimate:+.decimals$}"),
        Some(estimate) => format!("{estimate:.decimals$}"),
        None => "-".to_owned(),
    };
    estimates.iter().map(cell).collect()
}

fn from_columns(columns: &[Column]) -> Table {
    let mut table = Table::new(columns.iter().map(|(name, _)| name));
    for row in 0..columns.first().map_or(0, |(_, cells)| cells.len()) {
        table.row(columns.iter().map(|(_, cells)| &cells[row]));
    }
    table
}
