//! The results for other programs: tidy CSV and JSON.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::{Map, Value};

use super::case::Case;
use super::settings::plain;
use crate::campaign::{PROTOCOL, Record, Results};
use crate::stats::Estimate;
use crate::table::Table;

/// Facts about a run that are no measures, by their place in the program's output.
const FACTS: [&str; 4] = ["nodes", "link_layer_feedback", "version", "ns3_version"];
const GROUPS_OF_SETTINGS: [&str; 2] = ["settings", "attributes"];
/// The columns that say what a row of flows or of a timeline is about. They come first.
const ROW_NAMES: [&str; 5] = ["time_s", "flow", "source", "sink", "start_s"];
/// What only the report's pictures need.
const PICTURES: [&str; 2] = ["topology", "playback"];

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
    table.noted(results.caveat())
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
    table.noted(results.caveat())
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

/// A row for each of the rows that the runs have under `key`.
pub(super) fn rows(results: &Results, key: &str) -> Result<Table> {
    let (labels, mut all) = (results.label_names(), Vec::new());
    let mut columns: Vec<String> = Vec::new();
    for record in results.iter() {
        for row in record.details()?[key].as_array().into_iter().flatten() {
            let names = row.as_object().into_iter().flat_map(Map::keys);
            columns.extend(Vec::from_iter(
                names.filter(|name| !columns.contains(name)).cloned(),
            ));
            all.push((
                record,
                Vec::from_iter(columns.iter().map(|name| plain(&row[name]))),
            ));
        }
    }
    let place = |name: &String| {
        ROW_NAMES
            .iter()
            .position(|it| it == name)
            .unwrap_or(ROW_NAMES.len())
    };
    let mut order = Vec::from_iter(0..columns.len());
    order.sort_by_key(|&i| place(&columns[i]));
    let header = labels.iter().copied().chain(["run"]);
    let mut table = Table::new(header.chain(order.iter().map(|&i| columns[i].as_str())));
    for (record, cells) in all {
        let start = labels
            .iter()
            .map(|name| record.labels.get(name).to_owned())
            .chain([record.run.to_string()]);
        table.row(
            start.chain(
                order
                    .iter()
                    .map(|&i| cells.get(i).cloned().unwrap_or_default()),
            ),
        );
    }
    Ok(table.noted(results.caveat()))
}

/// An array with a record for each run, one on a line.
pub(super) fn json(results: &Results) -> Result<String> {
    let lines = results.iter().map(|r| Ok(format!("\n{}", record(r)?)));
    Ok(format!(
        "[{}\n]\n",
        lines.collect::<Result<Vec<_>>>()?.join(",")
    ))
}

/// The program's output, with `protocol` as the user named it.
fn record(record: &Record) -> Result<Value> {
    let mut fields = record
        .details()?
        .as_object_mut()
        .map(std::mem::take)
        .unwrap_or_default();
    fields.retain(|key, _| !PICTURES.contains(&key.as_str()));
    fields.extend(record.output.as_object().cloned().unwrap_or_default());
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
    Ok(fields.into())
}
