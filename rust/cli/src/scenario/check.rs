//! Having the scenario program check a sweep before it starts, so that a bad value gets one
//! message with its line, instead of a crash in every run.

use std::collections::BTreeSet;

use anyhow::{Error, Result, anyhow};

use super::item::Item;
use super::protocol::Protocol;
use super::{Scenario, Setting, keys};
use crate::campaign::{Job, PROTOCOL, Program};

/// Each check starts a process. What is not checked fails in its own run.
const MAX_CHECKS: usize = 100;

pub(super) fn check(program: &Program, scenario: &Scenario, cases: &[Job]) -> Result<()> {
    for protocol in &scenario.protocols {
        check_attribute_names(program, protocol)?;
    }
    // Cases with a value that no earlier case has come first.
    let mut seen = BTreeSet::new();
    let (novel, others): (Vec<&Job>, Vec<&Job>) = cases.iter().partition(|&case| {
        let known = seen.len();
        seen.extend(&case.settings.flags);
        seen.len() > known
    });
    for case in novel.into_iter().chain(others).take(MAX_CHECKS) {
        let mut job = case.clone();
        // The waypoint file is not stored yet, and has been checked.
        if job.settings.inputs.remove("waypointFile").is_some() {
            job = job.flag("mobility", "static");
        }
        let checked = program.check(&job);
        checked.map_err(|refusal| locate(&format!("{refusal:#}"), scenario, case))?;
    }
    Ok(())
}

fn check_attribute_names(program: &Program, protocol: &Protocol) -> Result<()> {
    // The program itself looks up full names, such as ns3::WifiMacQueue::MaxDelay.
    let is_own = |attribute: &&Setting| !attribute.name.contains("::");
    let own = Vec::from_iter(protocol.attributes.iter().filter(is_own));
    if own.is_empty() {
        return Ok(());
    }
    let defaults = program.check(&Job::new(1).protocol(protocol.preset))?;
    let Some(valid) = defaults.as_ref().and_then(|d| d["attributes"].as_object()) else {
        return Ok(());
    };
    match own.into_iter().find(|a| !valid.contains_key(&a.name)) {
        Some(Setting { name, at, .. }) => {
            Err(Item::of_word(name, at).unknown(name, valid.keys().map(String::as_str)))
        }
        None => Ok(()),
    }
}

/// Adds to the program's refusal where the user set the flags or attributes that it names.
fn locate(refusal: &str, scenario: &Scenario, case: &Job) -> Error {
    let words: Vec<&str> = refusal.split(|c: char| !c.is_alphanumeric()).collect();
    let is_named = |setting: &&Setting| {
        let flags: &[&str] = match keys::find(&setting.name) {
            None => &[setting.name.rsplit("::").next().unwrap_or_default()],
            Some(key) if key.name.starts_with("droppers") => &["droppers"],
            Some(key) if key.flags.is_empty() && key.only_in.is_none() => &["outages"],
            Some(key) => key.flags,
        };
        flags.iter().any(|flag| words.contains(flag))
    };
    let is_used = |protocol: &&Protocol| protocol.has_variant(case.labels.get(PROTOCOL));
    let protocols = scenario.protocols.iter().filter(is_used);
    let attributes = protocols.flat_map(|protocol| &protocol.attributes);
    let named = scenario.settings.iter().chain(attributes).filter(is_named);
    let places = Vec::from_iter(named.map(|s| format!("{} from {}", s.name, s.at)));
    if places.is_empty() {
        return anyhow!("{refusal}");
    }
    anyhow!("{refusal} ({})", places.join("; "))
}
