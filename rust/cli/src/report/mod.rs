//! What a campaign's results become: tables, data files, figures and an HTML page.

mod case;
mod curves;
mod data;
mod figures;
mod findings;
mod html;
mod player;
mod settings;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::Result;
use case::Case;

use crate::campaign::{Outcome, PROTOCOL, Results};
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
    let (mut outcome, writing) = Outcome::gather(&args.folder)?;
    if let Some(baseline) = args.baseline {
        let jobs = outcome.campaign.jobs.iter();
        ensure_among(&baseline, jobs.map(|job| job.labels.get(PROTOCOL)))?;
        outcome.campaign.baseline = Some(baseline);
    }
    write(&outcome)?;
    drop(writing);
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
    output::write(&folder.join("results.json"), data::json(&outcome.results)?)?;
    for (key, file) in [("per_flow", "flows.csv"), ("timeline", "timeline.csv")] {
        data::rows(&outcome.results, key)?.write_csv(&folder.join(file))?;
    }
    for (name, table) in tables::for_print(outcome, &cases) {
        output::write(&folder.join(format!("tables/{name}.tex")), table.to_latex())?;
    }
    let figures = figures::draw(outcome, &cases);
    for figure in &figures.all {
        figure.artwork.write(&folder.join(figure.path("svg")))?;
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
        output::print(data::json(&outcome.results)?.trim_end())?;
    } else if outcome.results.iter().next().is_some() {
        let cases = Case::all(outcome);
        output::print(format_args!("{settings}\n{}\n", tables::INTERVALS))?;
        let keys = outcome.results.label_names().len();
        output::print(tables::main(outcome, &cases).fitted(keys))?;
        if let Some((caption, table)) = tables::differences(outcome, &cases) {
            let caption = output::fold(&caption, output::LINE_WIDTH).join("\n");
            output::print(format_args!("\n{caption}\n\n{}", table.fitted(keys)))?;
        }
        let explain =
            |(title, meaning): (&str, &str)| output::wrap(&format!("{title}:"), meaning.split(' '));
        let legend = String::from_iter(tables::legend(outcome).into_iter().map(explain));
        let item = |sentence: String| output::wrap("  -", sentence.split(' '));
        let findings =
            String::from_iter(findings::sentences(outcome, &cases).into_iter().map(item));
        for text in [legend, findings].iter().filter(|text| !text.is_empty()) {
            output::print(format_args!("\n{}", text.trim_end()))?;
        }
    }
    let page = outcome.folder.path().join("report.html");
    output::note(format_args!(
        "\nThe report is {}, with its data, figures and tables beside it.",
        page.display()
    ));
    if let Some(files) = outcome.results.iter().find_map(|r| r.files.as_ref()) {
        output::note(format_args!(
            "Each run's recordings have a folder of their own, such as {}",
            outcome.folder.path().join(files).display()
        ));
    }
    Ok(())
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
