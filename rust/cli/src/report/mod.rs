//! What a campaign's results become: tables, data files, figures and an HTML page.

mod data;
mod figures;
mod html;
mod settings;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::Result;

use crate::campaign::{Labels, Outcome, PROTOCOL, Results};
use crate::output;

const WARNINGS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The campaign's folder.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The protocol that paired differences are taken from [default: the campaign's].
    #[arg(long, value_name = "LABEL")]
    baseline: Option<String>,
    /// Print a JSON record of each run instead of the tables.
    #[arg(long)]
    json: bool,
}

/// `rustmanet report`
pub(crate) fn run(args: Args) -> Result<()> {
    let mut outcome = Outcome::gather(&args.folder)?;
    if let Some(baseline) = args.baseline {
        let jobs = outcome.campaign.jobs.iter();
        ensure_among(&baseline, jobs.map(|job| job.labels.get(PROTOCOL)))?;
        outcome.campaign.baseline = Some(baseline);
    }
    write(&outcome)?;
    print(&outcome, args.json)?;
    outcome.ensure_complete()
}

pub(crate) fn ensure_among<'a>(
    baseline: &str,
    labels: impl IntoIterator<Item = &'a str>,
) -> Result<()> {
    let labels: BTreeSet<&str> = labels.into_iter().collect();
    anyhow::ensure!(
        labels.contains(baseline),
        "the baseline {baseline:?} is not among the protocols {:?}",
        Vec::from_iter(labels)
    );
    Ok(())
}

/// Writes the report's files into the campaign's folder, and prints the runs' warnings.
pub(crate) fn write(outcome: &Outcome) -> Result<()> {
    let folder = outcome.folder.path();
    let cases = Case::all(outcome);
    data::runs(&outcome.results).write_csv(&folder.join("results.csv"))?;
    data::summary(&outcome.results, &cases).write_csv(&folder.join("summary.csv"))?;
    output::write(&folder.join("results.json"), data::json(&outcome.results))?;
    let figures = figures::draw(outcome, &cases);
    for figure in &figures.all {
        output::write(&folder.join(figure.path()), &figure.svg)?;
    }
    let warnings = warnings(&outcome.results);
    let page = html::page(outcome, &cases, &figures, &warnings);
    output::write(&folder.join("report.html"), page)?;
    warnings.iter().take(WARNINGS_SHOWN).for_each(output::warn);
    if let Some(more @ 1..) = warnings.len().checked_sub(WARNINGS_SHOWN) {
        output::warn(format_args!("{more} more warnings are in the report"));
    }
    Ok(())
}

/// Prints the settings and the main tables, or JSON alone with the settings on standard error.
pub(crate) fn print(outcome: &Outcome, json: bool) -> Result<()> {
    let settings = settings::text(outcome);
    if json {
        output::note(settings.trim_end());
        output::print(data::json(&outcome.results).trim_end())?;
    } else if outcome.results.iter().next().is_some() {
        let cases = Case::all(outcome);
        output::print(format_args!("{settings}\n{}\n", tables::INTERVALS))?;
        output::print(tables::main(outcome, &cases))?;
        if let Some((caption, table)) = tables::differences(outcome, &cases) {
            output::print(format_args!("\n{caption}\n\n{table}"))?;
        }
    }
    let page = outcome.folder.path().join("report.html");
    output::note(format_args!(
        "\nThe report is {}, with CSV, JSON and SVG files beside it.",
        page.display()
    ));
    Ok(())
}

/// The runs that are averaged together.
struct Case {
    labels: Labels,
    runs: Results,
    /// The baseline's runs at the same point of the sweep, unless these are the baseline's.
    baseline: Option<Results>,
}

impl Case {
    fn all(outcome: &Outcome) -> Vec<Self> {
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

    fn difference(&self, measure: &str) -> Option<crate::stats::Estimate> {
        self.runs.paired(self.baseline.as_ref()?, measure)
    }
}

/// Each distinct warning of the runs, with the first run that gave it.
fn warnings(results: &Results) -> Vec<String> {
    let mut sources: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for record in results.iter() {
        let warnings = record.output["warnings"].as_array().into_iter().flatten();
        for warning in warnings.filter_map(|warning| warning.as_str()) {
            sources.entry(warning).or_default().push(record);
        }
    }
    let mut warnings = Vec::new();
    let builds: BTreeSet<&str> = results.iter().map(|r| r.build.as_str()).collect();
    if builds.len() > 1 {
        warnings.push(format!(
            "these results come from {} different builds; results.csv gives each run's",
            builds.len()
        ));
    }
    for (warning, records) in sources {
        let others = match records.len() - 1 {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let (labels, run) = (&records[0].labels, records[0].run);
        warnings.push(format!("{labels}, run {run}{others}: {warning}"));
    }
    warnings
}

/// A part of a file name that is safe whatever the text holds.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    format!("{:.80}", words.join("-"))
}
