//! The tables that people read.

use serde_json::Value;

use super::case::{Case, grouped};
use super::settings::plain;
use crate::campaign::{Outcome, PROTOCOL};
use crate::measures::{self, MEASURES};
use crate::output::slug;
use crate::stats::{Estimate, decimals_for};
use crate::table::Table;

pub(super) const INTERVALS: &str =
    "Means over the runs, ± half the 95% confidence interval. One run gives no interval.";

/// How many of a campaign's measures the main tables show in any case.
const MAIN_MEASURES: usize = 5;
const FEEDBACK: (&str, &str) = (
    "link feedback",
    "whether the protocol hears of frames that the MAC gives up on",
);

/// The key and the title of each measure of the main tables.
pub(super) fn main_measures(outcome: &Outcome) -> impl Iterator<Item = &(String, String)> {
    let is_main = |(index, (key, _)): &(usize, &(String, String))| {
        *index < MAIN_MEASURES
            || (measures::find(key).is_some_and(|it| it.is_tabled)
                && outcome.results.estimate(key).is_some())
    };
    outcome
        .campaign
        .measures
        .iter()
        .enumerate()
        .filter(is_main)
        .map(|(_, measure)| measure)
}

/// What each column of the main table means.
pub(super) fn legend(outcome: &Outcome) -> Vec<(&str, &str)> {
    let explained = main_measures(outcome)
        .filter_map(|(key, title)| Some((title.as_str(), measures::find(key)?.meaning)));
    let has_feedback = outcome
        .results
        .iter()
        .any(|it| it.output["link_layer_feedback"].is_boolean());
    has_feedback
        .then_some(FEEDBACK)
        .into_iter()
        .chain(explained)
        .collect()
}

/// The means of all measures, and of each alone, by a file's name. A paper has room for few.
pub(super) fn for_print(outcome: &Outcome, cases: &[Case]) -> Vec<(String, Table)> {
    let mut tables = vec![("results".to_owned(), main(outcome, cases))];
    tables.extend(differences(outcome, cases).map(|(_, table)| ("differences".to_owned(), table)));
    let points = grouped(cases, |labels| labels.without(PROTOCOL));
    let protocols = outcome.results.by(PROTOCOL);
    for (measure, title) in main_measures(outcome) {
        let mut columns = label_columns(outcome, points.iter().map(|(_, cases)| cases[0]));
        columns.retain(|(name, _)| name != PROTOCOL);
        for (name, _) in &mut columns {
            *name = outcome
                .campaign
                .axis_titles
                .get(name)
                .unwrap_or(name)
                .clone();
        }
        if columns.is_empty() {
            columns.push((String::new(), vec![title.clone()]));
        }
        let estimate = |protocol: &str, cases: &[&Case]| {
            cases
                .iter()
                .find(|it| it.labels.get(PROTOCOL) == protocol)?
                .runs
                .estimate(measure)
        };
        let all = protocols
            .iter()
            .flat_map(|(name, _)| points.iter().map(|(_, cases)| estimate(name, cases)));
        let all = cells(all.collect(), false);
        let names = protocols.iter().map(|(name, _)| name.clone());
        columns.extend(names.zip(all.chunks(points.len().max(1)).map(<[_]>::to_vec)));
        tables.push((
            slug(measure),
            from_columns(&columns).noted(outcome.results.caveat()),
        ));
    }
    tables
}

/// The main measures of each case.
pub(super) fn main(outcome: &Outcome, cases: &[Case]) -> Table {
    let mut columns = label_columns(outcome, cases);
    let feedback = |case: &Case| {
        let record = case.runs.iter().next()?;
        let used = record.output["link_layer_feedback"].as_bool()?;
        Some(if used { "yes" } else { "no" }.to_owned())
    };
    if let Some(cells) = cases.iter().map(feedback).collect() {
        columns.push((FEEDBACK.0.to_owned(), cells));
    }
    let runs = cases.iter().map(|c| c.runs.iter().count().to_string());
    columns.push(("runs".to_owned(), runs.collect()));
    for (measure, title) in main_measures(outcome) {
        let estimates = cases.iter().map(|case| case.runs.estimate(measure));
        columns.push((title.clone(), cells(estimates.collect(), false)));
    }
    from_columns(&columns).noted(outcome.results.caveat())
}

/// The paired differences of the main measures, with a caption.
pub(super) fn differences(outcome: &Outcome, cases: &[Case]) -> Option<(String, Table)> {
    let baseline = outcome.campaign.baseline.as_ref()?;
    let cases: Vec<&Case> = cases.iter().filter(|c| c.baseline.is_some()).collect();
    let mut columns = label_columns(outcome, cases.iter().copied());
    for (measure, title) in main_measures(outcome) {
        let estimates = cases.iter().map(|case| case.difference(measure));
        columns.push((title.clone(), cells(estimates.collect(), true)));
    }
    let caption = format!("Differences from {baseline}, paired by run number:");
    (!cases.is_empty()).then(|| {
        (
            caption,
            from_columns(&columns).noted(outcome.results.caveat()),
        )
    })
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
    table.noted(cases.iter().find_map(|(_, case)| case.runs.caveat()))
}

/// Some rows of a run's `per_flow`.
pub(super) fn flows(rows: &[Value]) -> Table {
    let whole = |key: &str| {
        (
            key.to_owned(),
            rows.iter().map(|row| plain(&row[key])).collect(),
        )
    };
    let mut columns = Vec::from(["flow", "source", "sink", "start_s", "sent"].map(whole));
    for it in MEASURES
        .iter()
        .filter(|it| rows.iter().any(|row| row[it.key].is_number()))
    {
        let values = rows
            .iter()
            .map(|row| row[it.key].as_f64().map(Estimate::from));
        columns.push((it.title.to_owned(), cells(values.collect(), false)));
    }
    from_columns(&columns)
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
