//! TC senders and TC packets in ns-3 (Yamada, Itokawa, Kitasuka and Aritsugi, §4), and what the
//! cooperative selection does to delivery under motion.

use std::path::Path;

use anyhow::Result;
use rustmanet_graph::fewest_senders;

use super::Options;
use super::scatter::{Scatter, generator};
use crate::campaign::{Campaign, Input, Job, PROTOCOL, Results};
use crate::output;
use crate::plot::Plot;
use crate::stats::Estimate;
use crate::study;
use crate::table::Table;

const AREA: (f64, f64) = (1000.0, 250.0);
const RANGE: f64 = 250.0;
const WARMUP: u32 = 20;

const BUILT_IN: &str = "ns3-olsr";
const OURS: &str = "olsr";
const COOPERATIVE: &str = "olsr-coop";
const OPTIMUM: &str = "optimum";

/// The scenario program's key, a title, a file name, and the paper's savings in percent up to 20
/// nodes and from 30 on.
type Measure = (&'static str, &'static str, &'static str, [&'static str; 2]);

#[rustfmt::skip]
const MEASURES: [Measure; 3] = [
    ("tc_senders", "TC senders", "senders", ["18 to 21", "33 to 37"]),
    ("control_by_type.tc.packets", "TC packets", "packets", ["19 to 25", "38 to 46"]),
    ("control_by_type.tc.messages", "TC messages", "messages", ["", ""]),
];

/// Nodes, their speed in m/s and their longest pause in seconds.
const MOTIONS: [(usize, u32, u32); 3] = [(30, 5, 40), (50, 5, 40), (50, 15, 0)];
/// Flows of one packet a second: light traffic, so that losses come from routing alone.
const FLOWS: u32 = 20;

pub fn run(options: &Options) -> Result<()> {
    let runs = options.runs.unwrap_or(if options.quick { 2 } else { 10 });
    let out = &options.out;
    let at_rest = study::run(
        at_rest(options.quick, runs)?,
        &out.join("static"),
        options.jobs,
    )?;
    for measure in &MEASURES {
        report_savings(&at_rest, measure, out)?;
    }
    let moving = study::run(
        in_motion(options.quick, runs)?,
        &out.join("motion"),
        options.jobs,
    )?;
    report_motion(&moving, out)
}

fn at_rest(quick: bool, runs: u32) -> Result<Campaign> {
    let (most, duration) = if quick { (30, 30) } else { (70, 60) };
    let mut campaign = Campaign::new("TC senders in static networks")
        .measures(MEASURES.map(|(key, title, ..)| (key, title)))
        .baseline(BUILT_IN);
    for run in 1..=runs {
        for nodes in (10..=most).step_by(10) {
            let scatter = Scatter::connected(nodes, AREA, RANGE, &mut generator(nodes, run));
            let waypoints = waypoint_file(&scatter);
            let job = |protocol| -> Result<Job> {
                let job = Job::new(run).protocol(protocol);
                Ok(job
                    .sweep("nodes", nodes)
                    .flag("mobility", "waypoints")
                    .input("waypointFile", waypoints.clone())
                    .flag("range", RANGE)
                    .flag("flows", 0)
                    .flag("warmup", WARMUP)
                    .flag("duration", duration))
            };
            for protocol in [BUILT_IN, OURS, COOPERATIVE] {
                campaign.add(job(protocol)?);
            }
            let imposed = job(OURS)?.input("mprFile", optimal_mpr_file(&scatter));
            campaign.add(imposed.label(PROTOCOL, OPTIMUM));
        }
    }
    Ok(campaign)
}

fn waypoint_file(scatter: &Scatter) -> Input {
    let header = format!("rustmanet-waypoints 1 {}\n", scatter.positions.len());
    let line = |(node, (x, y)): (usize, &(f64, f64))| format!("{node} 0 {x} {y} 0\n");
    let lines: String = scatter.positions.iter().enumerate().map(line).collect();
    (header + &lines).into()
}

fn optimal_mpr_file(scatter: &Scatter) -> Input {
    let line = |(node, mprs): (usize, &Vec<usize>)| {
        let mprs: String = mprs.iter().map(|mpr| format!(" {mpr}")).collect();
        format!("{node}{mprs}\n")
    };
    let optimum = fewest_senders(&scatter.graph(), || false);
    let lines: String = optimum.mprs.iter().enumerate().map(line).collect();
    format!("rustmanet-mprs 1\n{lines}").into()
}

fn in_motion(quick: bool, runs: u32) -> Result<Campaign> {
    let (motions, duration) = if quick {
        (&MOTIONS[..1], 30)
    } else {
        (&MOTIONS[..], 80)
    };
    let mut campaign = Campaign::new("Cooperative MPR selection under motion").baseline(OURS);
    for run in 1..=runs {
        for &(nodes, speed, pause) in motions {
            for protocol in [OURS, COOPERATIVE] {
                let job = Job::new(run)
                    .protocol(protocol)
                    .sweep("nodes", nodes)
                    .label("speed", speed)
                    .flag("speedMin", speed)
                    .flag("speedMax", speed)
                    .flag("pauseMax", pause)
                    .flag("flows", FLOWS)
                    .flag("packetRate", FLOWS)
                    .flag("warmup", WARMUP)
                    .flag("duration", duration);
                campaign.add(job);
            }
        }
    }
    Ok(campaign)
}

fn cell(estimate: Option<Estimate>, decimals: usize) -> String {
    estimate.map_or_else(String::new, |e| format!("{e:.decimals$}"))
}

fn report_savings(results: &Results, measure: &Measure, out: &Path) -> Result<()> {
    let &(key, title, file, claims) = measure;
    let protocols = [BUILT_IN, OURS, COOPERATIVE, OPTIMUM];
    let ratios = [
        "paper's saving (%)",
        "saving on ns3-olsr (%)",
        "saving on olsr (%)",
        "olsr-coop / optimum",
    ];
    let mut table = Table::new(["nodes"].iter().chain(&protocols).chain(&ratios));
    for (nodes, runs) in results.by("nodes") {
        let estimate = |protocol| runs.with(PROTOCOL, protocol).estimate(key);
        let ratio = |a, b| Some(estimate(a)?.mean / estimate(b)?.mean);
        let saving = |on| ratio(OPTIMUM, on).map(|ratio| (100.0 * (1.0 - ratio)).into());
        let ratios = [
            claims[usize::from(nodes.parse::<usize>()? >= 30)].to_owned(),
            cell(saving(BUILT_IN), 0),
            cell(saving(OURS), 0),
            cell(ratio(COOPERATIVE, OPTIMUM).map(Estimate::from), 2),
        ];
        let estimates = protocols.map(|protocol| cell(estimate(protocol), 1));
        table.row([nodes].into_iter().chain(estimates).chain(ratios));
    }
    table.write_csv(&out.join(format!("{file}.csv")))?;
    let plot = results.add_lines(Plot::lines("nodes", title).y_includes(0.0), "nodes", key);
    plot.write(&out.join(format!("{file}.svg")))?;
    output::print(format_args!(
        "{title}, and what the optimum saves\n\n{table}\n"
    ))
}

fn report_motion(results: &Results, out: &Path) -> Result<()> {
    let mut table = Table::new([
        "nodes",
        "speed (m/s)",
        "olsr delivery",
        "olsr-coop delivery",
        "paired difference",
        "olsr control (kb/s)",
        "olsr-coop control (kb/s)",
    ]);
    for (speed, runs) in results.by("speed") {
        for (nodes, runs) in runs.by("nodes") {
            let [plain, cooperative] = [OURS, COOPERATIVE].map(|name| runs.with(PROTOCOL, name));
            table.row([
                nodes,
                speed.clone(),
                cell(plain.estimate("delivery_ratio"), 3),
                cell(cooperative.estimate("delivery_ratio"), 3),
                cell(cooperative.paired(&plain, "delivery_ratio"), 3),
                cell(plain.estimate("control_kbps"), 1),
                cell(cooperative.estimate("control_kbps"), 1),
            ]);
        }
    }
    table.write_csv(&out.join("motion.csv"))?;
    output::print(format_args!("Under motion\n\n{table}"))
}
