//! Outages, late starts and droppers, as the scenario program takes them.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};

use super::keys;
use super::setting::Point;
use crate::campaign::Job;

/// Adds `--outages` and `--droppers` for the tables of one point of a sweep.
pub(super) fn add(point: &Point, mut job: Job) -> Result<Job> {
    let (mut outages, mut droppers) = (Vec::new(), BTreeSet::new());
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
            (_, Some(count)) => (0..count.parse()?).collect(),
            _ => return Err(lacks("`nodes` or `count`")),
        };
        let (from, until) = match kind {
            "outage" => (get("from").ok_or_else(|| lacks("`from`"))?, get("until")),
            "late_start" => ("0", Some(get("at").ok_or_else(|| lacks("`at`"))?)),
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
    for (flag, parts) in [("outages", outages), ("droppers", droppers)] {
        if !parts.is_empty() {
            job = job.flag(flag, parts.join(","));
        }
    }
    Ok(job)
}
