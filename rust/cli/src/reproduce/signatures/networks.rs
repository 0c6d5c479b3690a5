//! A joining node, merging networks, loss and motion, in ns-3 (the paper's section 6).

use std::path::Path;

use anyhow::{Context, Result};
use rustmanet_protocols::Plugin;
use rustmanet_protocols::olsr::Olsr;

use crate::campaign::{Campaign, Job, PROTOCOL, Results};
use crate::output;
use crate::plot::Plot;
use crate::reproduce::Options;
use crate::stats::Estimate;
use crate::study;
use crate::table::Table;

const STANDARD: &str = "olsr";
const LONG: &str = "olsr-long";
const SIGNATURES: &str = "olsr-sig";
const RELIABLE: &str = "olsr-sig-reliable";

const EVENTS: [&str; 2] = ["join", "merge"];
const SPEED: u32 = 5;
const LOSSES: [f64; 3] = [0.0, 0.1, 0.2];

/// Plain OLSR at the long interval knows its network only after its first periodic TCs.
const WARMUP: f64 = 70.0;
const LONG_INTERVAL: f64 = 60.0;

/// A key of the program's output, its title, and its decimals.
type Measure = (&'static str, &'static str, usize);

const ALL_ROUTES: Measure = ("all_routes_s", "all routes (s)", 1);
const NEWCOMER_ROUTES: Measure = ("newcomer_routes_s", "newcomers' routes (s)", 1);
const AGREEMENT: Measure = ("agreement", "agreement", 3);
const WORKING_ROUTES: Measure = ("working_routes", "working routes", 4);
const TOPOLOGY: Measure = ("topology_kbps", "topology (kb/s)", 1);
const CONTROL: Measure = ("control_kbps", "all control (kb/s)", 1);

const EVENT_MEASURES: [Measure; 4] = [ALL_ROUTES, NEWCOMER_ROUTES, TOPOLOGY, CONTROL];
const LOSS_MEASURES: [Measure; 4] = [AGREEMENT, WORKING_ROUTES, TOPOLOGY, CONTROL];

const MOTION_MEASURES: [Measure; 4] = [
    ("delivery_ratio", "delivery", 3),
    ("counters.tcs_sent", "TCs made", 0),
    ("counters.exchanges_started", "exchanges", 0),
    CONTROL,
];

pub fn run(options: &Options) -> Result<()> {
    let out = &options.out;
    let events = study::run(events(options)?, &out.join("events"), options.jobs)?;
    report("After the event", &events, "event", &EVENT_MEASURES, out)?;
    let missed = events.iter().filter(|it| it.number(ALL_ROUTES.0).is_none());
    for (labels, run) in missed.map(|record| (&record.labels, record.run)) {
        output::warn(format_args!(
            "{labels}, run {run}, never had all routes: its mean time leaves that run out"
        ));
    }
    plot_times(&events).write(&out.join("times.svg"))?;
    let loss = study::run(loss(options)?, &out.join("loss"), options.jobs)?;
    report("Under loss", &loss, "loss", &LOSS_MEASURES, out)?;
    let motion = study::run(motion(options)?, &out.join("motion"), options.jobs)?;
    report("Under motion", &motion, "speed", &MOTION_MEASURES, out)
}

fn campaign(title: &str, measures: [Measure; 4]) -> Campaign {
    Campaign::new(title)
        .program("rustmanet-signatures")
        .measures(measures.map(|(key, title, _)| (key, title)))
        .baseline(STANDARD)
}

fn job(protocol: &str, run: u32, options: &Options) -> Result<Job> {
    let presets = Olsr::PRESETS.iter().filter(|it| it.name == SIGNATURES);
    let mut attributes = presets.flat_map(|preset| preset.settings);
    let interval = attributes.find(|attribute| attribute.0 == "TcInterval");
    let (name, long) = interval.context("olsr-sig sets no TC interval")?;
    let job = Job::new(run).flag("nodes", if options.quick { 20 } else { 50 });
    let job = match protocol {
        STANDARD => job.protocol(STANDARD),
        LONG => job.attribute(name, long),
        SIGNATURES => job.protocol(SIGNATURES),
        _ => job.protocol(SIGNATURES).attribute("ReliableTcs", true),
    };
    Ok(job.label(PROTOCOL, protocol))
}

fn events(options: &Options) -> Result<Campaign> {
    let runs = options.runs.unwrap_or(if options.quick { 2 } else { 10 });
    let mut campaign = campaign("A joining node and merging networks", EVENT_MEASURES);
    for run in 1..=runs {
        // The nodes start together, so the events are spread over the phases of their timers.
        let warmup = WARMUP + LONG_INTERVAL * (f64::from(run) - 0.5) / f64::from(runs);
        for event in EVENTS {
            for protocol in [STANDARD, LONG, SIGNATURES] {
                let job = job(protocol, run, options)?.sweep("event", event);
                let duration = warmup + 2.0 * LONG_INTERVAL;
                campaign.add(job.flag("warmup", warmup).flag("duration", duration));
            }
        }
    }
    Ok(campaign)
}

fn loss(options: &Options) -> Result<Campaign> {
    let runs = options.runs.unwrap_or(if options.quick { 1 } else { 5 });
    let mut campaign = campaign("Agreement of the databases under loss", LOSS_MEASURES);
    for run in 1..=runs {
        for loss in LOSSES {
            for protocol in [STANDARD, LONG, SIGNATURES, RELIABLE] {
                let job = job(protocol, run, options)?.sweep("loss", loss);
                let job = job.flag("event", "none").flag("warmup", WARMUP);
                campaign.add(job.flag("duration", WARMUP + LONG_INTERVAL));
            }
        }
    }
    Ok(campaign)
}

/// The default scenario of `compare`.
fn motion(options: &Options) -> Result<Campaign> {
    let runs = options.runs.unwrap_or(if options.quick { 1 } else { 5 });
    let mut campaign = Campaign::new("The signature exchange under motion").baseline(STANDARD);
    for run in 1..=runs {
        for protocol in [STANDARD, SIGNATURES] {
            let job = job(protocol, run, options)?.label("speed", SPEED);
            let job = job.flag("speedMin", SPEED).flag("speedMax", SPEED);
            campaign.add(job.flag("warmup", 20).flag("duration", 50));
        }
    }
    Ok(campaign)
}

/// The last column compares the first measure of traffic with that of standard OLSR.
fn report(
    title: &str,
    results: &Results,
    by: &str,
    measures: &[Measure],
    out: &Path,
) -> Result<()> {
    let titles = measures.iter().map(|measure| measure.1);
    let header = [by, PROTOCOL].into_iter().chain(titles);
    let traffic = if measures.contains(&TOPOLOGY) {
        TOPOLOGY
    } else {
        CONTROL
    };
    let ratio = traffic.1.replace("(kb/s)", "/ olsr");
    let mut table = Table::new(header.chain([ratio.as_str()]));
    let cell = |estimate: Option<Estimate>, decimals: usize| match estimate {
        Some(estimate) => format!("{estimate:.decimals$}"),
        None => "-".to_owned(),
    };
    for (case, runs) in results.by(by) {
        let standard = runs.with(PROTOCOL, STANDARD).estimate(traffic.0);
        for (protocol, runs) in runs.by(PROTOCOL) {
            let mut row = vec![case.clone(), protocol];
            row.extend(measures.iter().map(|it| cell(runs.estimate(it.0), it.2)));
            let both = runs.estimate(traffic.0).zip(standard);
            row.push(cell(both.map(|(a, b)| (a.mean / b.mean).into()), 2));
            table.row(row);
        }
    }
    table.write_csv(&out.join(format!("{by}.csv")))?;
    output::print(format_args!("{title}\n\n{table}\n"))
}

fn plot_times(results: &Results) -> Plot {
    let plot = Plot::bars("event", "seconds until every pair has a route", EVENTS);
    let protocols = results.by(PROTOCOL).into_iter();
    protocols.fold(plot, |plot, (protocol, runs)| {
        let time = |(x, event)| {
            Some((
                f64::from(x),
                runs.with("event", event).estimate(ALL_ROUTES.0)?,
            ))
        };
        plot.series(protocol, (0..).zip(EVENTS).filter_map(time))
    })
}
