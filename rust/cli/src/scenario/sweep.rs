//! From a scenario to the jobs of its campaign.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use super::keys::{self, MODEL, TRACE};
use super::read::Scenario;
use super::setting::{Point, Setting, count_combinations};
use super::traces::{Movements, Traces};
use super::{check, defaults, faults};
use crate::campaign::{Campaign, Job, MAX_RUNS, Precision, Program};
use crate::catalog::Catalog;
use crate::{output, report};

/// The cases whose first run the report can play back.
const MAX_PLAYBACKS: usize = 24;

impl Scenario {
    /// Reads the traces, makes the jobs, and has the scenario program check them.
    pub fn into_campaign(mut self, program: &Program) -> Result<Campaign> {
        if let (Some(at), []) = (&self.empty_protocols, &self.protocols[..]) {
            bail!("{at}: there must be at least one protocol");
        }
        self.ensure_within_limit()?;
        let precision = self.choose_precision()?;
        let catalog = Catalog::new(program, &self.plugins)?;
        (self.protocols.iter_mut()).try_for_each(|protocol| protocol.look_up(&catalog))?;
        self.drop_unused_settings();
        let baseline = self.choose_baseline()?;
        let mut traces = Traces::default();
        let mut cases = Vec::new();
        for point in Point::all(&self.settings) {
            let job = self.job_at(&point, &mut traces)?;
            cases.extend(self.protocols.iter().flat_map(|p| p.jobs(&job)));
        }
        check::check(program, &self, &cases)?;

        let mut campaign = Campaign::new(&self.title);
        for (index, mut job) in cases.into_iter().enumerate() {
            job.playback = index < MAX_PLAYBACKS;
            for _ in 0..self.runs {
                campaign.add(job.clone());
                (job.run, job.playback) = (job.run + 1, false);
            }
        }
        let title = |s: &Setting| Some((s.name.clone(), keys::find(&s.name)?.title.to_owned()));
        campaign.axis_titles = self.settings.iter().filter_map(title).collect();
        campaign.baseline = baseline;
        campaign.precision = precision;
        campaign.scenario = self.source;
        Ok(campaign)
    }

    fn choose_precision(&self) -> Result<Option<Precision>> {
        let Some(item) = &self.precision else {
            let idle = self.max_runs.as_ref();
            return idle.map_or(Ok(None), |it| {
                Err(it.error("max_runs has no effect without a precision"))
            });
        };
        let target: f64 = item.word("precision")?.parse()?;
        if target <= 0.0 || target >= 1.0 {
            return Err(item.error(
                "precision must be above 0 and below 1: 0.01 asks for ± 1% of the packets",
            ));
        }
        let cap = self
            .max_runs
            .as_ref()
            .map(|it| it.word("max_runs"))
            .transpose()?;
        let (max_runs, runs) = (
            cap.unwrap_or(keys::default_of("max_runs")).parse()?,
            self.runs,
        );
        if max_runs < runs as usize {
            let cause = format!(
                "max_runs ({max_runs}) must not be below runs ({runs}), with which it begins"
            );
            return Err(self.max_runs.as_ref().unwrap_or(item).error(cause));
        }
        Ok(Some(Precision {
            target,
            max_runs,
            added: 0,
        }))
    }

    fn ensure_within_limit(&self) -> Result<()> {
        let attributes = self.protocols.iter().map(|p| &p.attributes[..]);
        let variants = attributes.map(count_combinations);
        let protocols = variants.fold(0, usize::saturating_add);
        let (points, runs) = (count_combinations(&self.settings), self.runs as usize);
        ensure!(
            points.saturating_mul(protocols).saturating_mul(runs) <= MAX_RUNS,
            "{points} combinations of settings x {protocols} protocols x {runs} runs \
             is over the limit of {MAX_RUNS} runs in a campaign"
        );
        Ok(())
    }

    fn drop_unused_settings(&mut self) {
        let is_used = |setting| Point::all(&self.settings).any(|point| point.uses(setting));
        let (used, unused): (Vec<_>, Vec<_>) = self.settings.iter().partition(|&s| is_used(s));
        for Setting { name, at, .. } in unused {
            if let Some((key, models)) = keys::find(name).and_then(|key| key.only_in()) {
                let models = models.join(" or ");
                let warning = format!("{at}: {name} has no effect unless {key} is {models}");
                output::warn(warning);
            }
        }
        self.settings = used.into_iter().cloned().collect();
    }

    /// Also makes sure that no two protocols have one label.
    fn choose_baseline(&self) -> Result<Option<String>> {
        let (mut labels, mut seen) = (Vec::new(), BTreeSet::new());
        for protocol in &self.protocols {
            for (label, _) in protocol.variants() {
                let (at, new) = (&protocol.at, seen.insert(label.clone()));
                ensure!(new, "{at}: two protocols have the label {label:?}");
                labels.push(label);
            }
        }
        let Some(item) = &self.baseline else {
            let usual = labels
                .iter()
                .find(|&label| label == keys::default_of("baseline"));
            return Ok(usual.or(labels.first()).cloned());
        };
        let baseline = item.word("baseline")?;
        report::ensure_among(baseline, labels.iter().map(String::as_str))
            .map_err(|error| item.error(error))?;
        Ok(Some(baseline.to_owned()))
    }

    /// The first job of a point, but for its protocol.
    fn job_at(&self, point: &Point, traces: &mut Traces) -> Result<Job> {
        let mut job = Job::new(self.first_run);
        for (setting, value) in point.iter() {
            if setting.values.len() > 1 {
                job = job.label(&setting.name, label(setting, value));
            }
            if let Some(name) = defaults::set_by(&setting.name) {
                job = job.attribute(&name, value);
            } else if point.uses(setting) {
                let flags = keys::direct_flags(&setting.name).into_iter();
                job = flags.fold(job, |job, flag| job.flag(flag, value));
            }
        }
        if point.model(MODEL) == "trace" {
            let at = |key| self.setting(key).map_or("", |setting| &setting.at);
            let lacking = || format!("{}: this model needs a {TRACE}", at(MODEL));
            let path = point.get(TRACE).with_context(lacking)?;
            let Movements {
                nodes, waypoints, ..
            } = traces.get(path, at(TRACE), point)?;
            if let Some(other) = point.get("nodes").filter(|&n| n != nodes.to_string()) {
                let at = at("nodes");
                bail!("{at}: the trace sets the node count, and {path} has {nodes}, not {other}");
            }
            job = job.flag("mobility", "waypoints").flag("nodes", nodes);
            job = job.input("waypointFile", waypoints.clone());
        }
        if self.pcap {
            job = job.output("pcap", "node");
        }
        if self.netanim {
            job = job.output("netanim", "netanim.xml");
        }
        faults::add(point, job)
    }
}

/// How tables show a swept value: a trace without the folders that all the traces share.
fn label<'a>(setting: &Setting, value: &'a str) -> &'a str {
    let shared = |folder: &str| setting.values.iter().all(|v| v.starts_with(folder));
    let mut ends = value.rmatch_indices('/').map(|(slash, _)| slash + 1);
    match ends.find(|&end| shared(&value[..end])) {
        Some(end) if setting.name == TRACE => &value[end..],
        _ if value.is_empty() => "none",
        _ => value,
    }
}
