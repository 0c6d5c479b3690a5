//! Outages, late starts, droppers and attacks, as the scenario program takes them.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};

use super::keys;
use super::setting::Point;
use crate::campaign::Job;

/// Adds `--outages`, `--droppers` and `--attacks` for the tables of one point of a sweep.
pub(super) fn add(point: &Point, mut job: Job) -> Result<Job> {
    let (mut outages, mut droppers) = (Vec::new(), BTreeSet::new());
    let mut attacks = Vec::new();
    let names_attackers =
        |name: &str| keys::find(name).is_some_and(|row| row.key == "attack.nodes");
    let named = point
        .iter()
        .filter(|(setting, _)| names_attackers(&setting.name));
    let mut attackers = BTreeSet::from_iter(
        named.flat_map(|(_, nodes)| nodes.split(',').flat_map(str::parse::<usize>)),
    );
    let mut seen = BTreeSet::new();
    for (setting, _) in point.iter() {
        let table = setting.name.split('.').next().unwrap_or_default();
        let Some(kind) = keys::fault(&setting.name).filter(|_| seen.insert(table)) else {
            continue;
        };
        let get = |key: &str| point.get(&format!("{table}.{key}"));
        let lacks = |what: &str| anyhow!("{}: [{kind}] needs {what}", setting.at);
        let nodes: Vec<usize> = match (get("nodes"), get("count")) {
            (Some(nodes), _) => nodes.split(',').flat_map(str::parse).collect(),
            (_, Some(count)) if kind == "attack" => (0..)
                .filter(|&node| attackers.insert(node))
                .take(count.parse()?)
                .collect(),
            (_, Some(count)) => (0..count.parse()?).collect(),
            _ => return Err(lacks("`nodes` or `count`")),
        };
        let (from, until) = match kind {
            "outage" => (get("from").ok_or_else(|| lacks("`from`"))?, get("until")),
            "late_start" => ("0", Some(get("at").ok_or_else(|| lacks("`at`"))?)),
            "attack" => {
                let kind = get("kind").ok_or_else(|| lacks("a `kind`"))?.trim();
                let is_plain = !kind.is_empty() && !kind.contains([':', ',']);
                ensure!(
                    is_plain,
                    lacks("one word for its `kind`, such as blackhole")
                );
                let [share, from] = ["share", "from"].map(|key| get(key).unwrap_or_default());
                attacks.extend(
                    nodes
                        .iter()
                        .map(|node| format!("{node}:{kind}:{share}:{from}")),
                );
                continue;
            }
            _ => {
                droppers.extend(nodes);
                continue;
            }
        };
        // An outage of no length is none, which a sweep may want to begin with.
        if Some(from) != until {
            let until = until.unwrap_or_default();
            outages.extend(nodes.iter().map(|node| format!("{node}:{from}:{until}")));
        }
    }
    let droppers = Vec::from_iter(droppers.iter().map(usize::to_string));
    for (flag, parts) in [
        ("outages", outages),
        ("droppers", droppers),
        ("attacks", attacks),
    ] {
        if !parts.is_empty() {
            job = job.flag(flag, parts.join(","));
        }
    }
    Ok(job)
}
