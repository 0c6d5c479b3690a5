//! Having the scenario program check a sweep before it starts, so that a bad value gets one
//! message with its line, instead of a crash in every run.

use std::collections::BTreeSet;

use anyhow::{Error, Result, anyhow};

use super::item::Item;
use super::protocol::Protocol;
use super::read::Scenario;
use super::setting::Setting;
use super::{defaults, keys};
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
        if let Err(refusal) = program.check(&job) {
            let error = locate(&format!("{refusal:#}"), scenario, case);
            // A default of the `[ns3]` table may suit some of the protocols only.
            let protocol = case.labels.get(PROTOCOL);
            let is_default = |setting: &Setting| defaults::is_entry(&setting.name);
            if scenario.protocols.len() > 1 && scenario.settings.iter().any(is_default) {
                return Err(error.context(format!("with {protocol}")));
            }
            return Err(error);
        }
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
    let defaults = program.check(&protocol.choose(Job::new(1)))?;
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

/// Adds to the program's refusal where the user set the flags, keys or attributes that it names.
fn locate(refusal: &str, scenario: &Scenario, case: &Job) -> Error {
    let words: Vec<&str> = refusal.split(|c: char| !c.is_alphanumeric()).collect();
    let is_used = |protocol: &&Protocol| protocol.has_variant(case.labels.get(PROTOCOL));
    let protocols = scenario.protocols.iter().filter(is_used);
    let own = Vec::from_iter(protocols.flat_map(|protocol| &protocol.attributes));
    let is_overridden = |setting: &Setting| {
        defaults::set_by(&setting.name).is_some_and(|name| own.iter().any(|a| a.name == name))
    };
    let shared = scenario.settings.iter().filter(|s| !is_overridden(s));
    let in_force = Vec::from_iter(shared.chain(own.iter().copied()));

    let is_named = |setting: &&Setting| match keys::find(&setting.name) {
        Some(key) => key.flags.split(' ').any(|flag| words.contains(&flag)),
        None => words.contains(&setting.name.rsplit("::").next().unwrap_or_default()),
    };
    let class_is_named = |setting: &&Setting| {
        let class = setting.name.rsplit([':', '.']).nth(2);
        class.is_some_and(|class| words.contains(&class))
    };
    let mut named = Vec::from_iter(in_force.iter().copied().filter(is_named));
    if named.iter().all(|s| keys::find(&s.name).is_some()) {
        named.extend(in_force.iter().copied().filter(class_is_named));
    }
    let places = Vec::from_iter(named.iter().map(|s| format!("{} from {}", s.name, s.at)));
    if places.is_empty() {
        return anyhow!("{refusal}");
    }
    anyhow!("{refusal} ({})", places.join("; "))
}
