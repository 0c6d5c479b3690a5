//! The results for other programs: tidy CSV and JSON.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::case::Case;
use super::settings::plain;
use crate::campaign::{PROTOCOL, Record, Results};
use crate::stats::Estimate;
use crate::table::Table;

/// Facts about a run that are no measures, by their place in the program's output.
const FACTS: [&str; 4] = ["nodes", "link_layer_feedback", "version", "ns3_version"];
const GROUPS_OF_SETTINGS: [&str; 2] = ["settings", "attributes"];

/// A row for each run, and a column for each label, measure and setting.
pub(super) fn runs(results: &Results) -> Table {
    let labels = results.label_names();
    let unlabelled = |name: &str| !labels.contains(&name);
    let measures = Vec::from_iter(results.measures().into_iter().filter(|m| unlabelled(m)));
    let facts = Vec::from_iter(FACTS.into_iter().filter(|fact| unlabelled(fact)));
    let mut settings = BTreeSet::new();
    for (record, group) in results
        .iter()
        .flat_map(|r| GROUPS_OF_SETTINGS.map(|g| (r, g)))
    {
        let names = record.output[group].as_object().into_iter().flatten();
        settings.extend(names.map(|(name, _)| (group, name)));
    }

    let header = labels.iter().chain(&["run"]).map(|name| name.to_string());
    let header = header.chain(measures.iter().cloned());
    let header = header.chain(
        facts
            .iter()
            .chain(&["build", "files"])
            .map(|f| f.to_string()),
    );
    let mut table = Table::new(header.chain(settings.iter().map(|(g, n)| format!("{g}.{n}"))));
    for record in results.iter() {
        let mut row = Vec::from_iter(labels.iter().map(|l| record.labels.get(l).to_owned()));
        row.push(record.run.to_string());
        row.extend(measures.iter().map(|m| number(record.number(m))));
        row.extend(facts.iter().map(|fact| plain(&record.output[fact])));
        row.push(record.build.clone());
        row.push(record.files.clone().unwrap_or_default());
        row.extend(settings.iter().map(|&(g, n)| plain(&record.output[g][n])));
        table.row(row);
    }
    table
}

/// A row for each case and measure.
pub(super) fn summary(results: &Results, cases: &[Case]) -> Table {
    let labels = results.label_names();
    let columns = ["measure", "runs", "mean", "ci95_low", "ci95_high"];
    let paired = ["pairs", "difference", "difference_low", "difference_high"];
    let mut table = Table::new(labels.iter().chain(&columns).chain(&paired));
    for case in cases {
        for measure in case.runs.measures() {
            let mut row = Vec::from_iter(labels.iter().map(|l| case.labels.get(l).to_owned()));
            row.push(measure.clone());
            row.extend(cells(case.runs.estimate(&measure)));
            row.extend(cells(case.difference(&measure)));
            table.row(row);
        }
    }
    table
}

fn cells(estimate: Option<Estimate>) -> [String; 4] {
    let interval = estimate.and_then(|estimate| estimate.interval());
    [
        Some(estimate.map_or(0.0, |estimate| estimate.samples as f64)),
        estimate.map(|estimate| estimate.mean),
        interval.map(|(low, _)| low),
        interval.map(|(_, high)| high),
    ]
    .map(number)
}

fn number(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// An array with a record for each run, one on a line.
pub(super) fn json(results: &Results) -> String {
    let lines: Vec<String> = results.iter().map(|r| format!("\n{}", record(r))).collect();
    format!("[{}\n]\n", lines.join(","))
}

/// The program's output, with `protocol` as the user named it.
fn record(record: &Record) -> Value {
    let mut fields = record.output.as_object().cloned().unwrap_or_default();
    let mut sweep = Map::new();
    for (name, text) in &record.labels.0 {
        if name == PROTOCOL {
            fields.insert(name.clone(), text.as_str().into());
        } else {
            let value = text.parse().map_or(text.as_str().into(), Value::Number);
            sweep.insert(name.clone(), value);
        }
    }
    fields.insert("run".into(), record.run.into());
    fields.insert("sweep".into(), sweep.into());
    fields.insert("build".into(), record.build.as_str().into());
    if let Some(plugin) = &record.plugin {
        fields.insert("plugin".into(), plugin.as_str().into());
    }
    if let Some(files) = &record.files {
        fields.insert("files".into(), files.as_str().into());
    }
    fields.into()
}
