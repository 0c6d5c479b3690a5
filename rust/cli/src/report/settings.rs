//! The effective settings, as the runs themselves gave them.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::campaign::{Outcome, PROTOCOL, Results};
use crate::output;
use crate::scenario::is_idle;

const VALUES_SHOWN: usize = 12;

/// Settings that the tables show in other ways.
const SHOWN_ELSEWHERE: [&str; 3] = ["protocol", "attributes", "run"];

/// A JSON value as a person would write it.
pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or(0.0).to_string(),
        other => other.to_string(),
    }
}

/// A derived number, without its last ten digits.
pub(super) fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

/// Headings, each with its `name=values` items: the versions, the scenario, the ns-3 defaults
/// that all protocols share, and each protocol.
pub(super) fn groups(outcome: &Outcome) -> Vec<(String, Vec<String>)> {
    let results = &outcome.results;
    let versions = results.iter().flat_map(|record| {
        let plugin = record.plugin.clone().map(|digest| ("plugin", digest));
        let always = [
            ("rustmanet", plain(&record.output["version"])),
            ("ns-3", plain(&record.output["ns3_version"])),
            ("build", record.build.clone()),
        ];
        always.into_iter().chain(plugin)
    });
    let mut groups = vec![
        ("Versions".to_owned(), items(versions)),
        ("Settings".to_owned(), items(fields(results, "settings"))),
        ("Radio".to_owned(), items(fields(results, "radio"))),
    ];
    let protocols = results.by(PROTOCOL);
    let is_shared = |item: &String| {
        let mut each = protocols.iter().map(|(_, runs)| items(defaults(runs)));
        each.all(|own| own.contains(item))
    };
    let shared = Vec::from_iter(items(defaults(results)).into_iter().filter(is_shared));
    groups.push(("ns-3 defaults".to_owned(), shared.clone()));
    for (protocol, runs) in protocols {
        let mut own = items(fields(&runs, "attributes").chain(defaults(&runs)));
        own.retain(|item| !shared.contains(item));
        groups.push((protocol, own));
    }
    groups.retain(|(_, items)| !items.is_empty());
    groups
}

/// The ns-3 defaults that the runs set.
fn defaults(results: &Results) -> impl Iterator<Item = (&str, String)> {
    let lists = results.iter().map(|r| &r.output["settings"]["attributes"]);
    let pairs = lists.filter_map(Value::as_str).flat_map(|l| l.split(';'));
    let pairs = pairs.filter_map(|pair| pair.split_once('='));
    let defaults = pairs.filter(|(name, _)| name.contains("::"));
    defaults.map(|(name, value)| (name, value.to_owned()))
}

fn fields<'a>(results: &'a Results, group: &str) -> impl Iterator<Item = (&'a str, String)> {
    let objects = results
        .iter()
        .filter_map(move |r| r.output[group].as_object());
    objects.flat_map(|object| {
        let is_shown = |(name, _): &(&String, _)| {
            !SHOWN_ELSEWHERE.contains(&name.as_str())
                && !is_idle(name, |flag| object.get(flag).map(plain))
        };
        object
            .iter()
            .filter(is_shown)
            .map(|(name, value)| match value.as_f64() {
                Some(number) if number.abs() > 1.0 && plain(value).len() > 12 => {
                    (name.as_str(), rounded(number).to_string())
                }
                _ => (name.as_str(), plain(value)),
            })
    })
}

/// Each name with the distinct values that it takes.
fn items<'a>(fields: impl Iterator<Item = (&'a str, String)>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let mut values: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (name, value) in fields.filter(|(_, value)| !value.is_empty()) {
        if seen.insert((name, value.clone())) {
            values.entry(name).or_default().push(value);
        }
    }
    let item = |(name, mut values): (&str, Vec<String>)| {
        if values.len() > VALUES_SHOWN {
            values.splice(VALUES_SHOWN.., ["...".to_owned()]);
        }
        format!("{name}={}", values.join("|"))
    };
    values.into_iter().map(item).collect()
}

/// The [`groups`] for a terminal.
pub(super) fn text(outcome: &Outcome) -> String {
    let group = |(heading, items)| output::wrap(&format!("{heading}:"), items);
    groups(outcome).into_iter().map(group).collect()
}
