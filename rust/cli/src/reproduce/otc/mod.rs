//! Flooding on an OTC overlay in ns-3 (Calomme and Leduc, §4), and its connectivity against K.

mod claims;
mod connectivity;
mod report;

use anyhow::Result;

use super::Options;
use crate::campaign::{Campaign, Job, PROTOCOL, Results};
use crate::study;

const OURS: &str = "olsr";
const BUILT_IN: &str = "ns3-olsr";
const AODV: &str = "ns3-aodv";
const PLAIN: &str = "plain flooding";

/// The members, in percent of the nodes.
const DENSITIES: [u32; 3] = [10, 50, 90];

/// A name, and the least and greatest speed in m/s with the longest pause in seconds.
type Motion = (&'static str, Option<[u32; 3]>);

const MOTIONS: [Motion; 3] = [
    ("static", None),
    ("slow", Some([1, 5, 10])),
    ("fast", Some([5, 15, 5])),
];

/// When the floods begin and end, in seconds. The paper's last from 30 to 130. Such a run takes half
/// a minute over our OLSR, but several minutes over the other two.
type Window = (u32, u32);

const OVER_OURS: Window = (30, 130);
const OVER_BUILT_IN: Window = (30, 40);
const OVER_AODV: Window = (10, 20);

pub fn run(options: &Options) -> Result<()> {
    connectivity::run(options)?;
    let runs = |usual| {
        options
            .runs
            .unwrap_or(if options.quick { 1 } else { usual })
    };
    let case = |run, motion, window| case(options.quick, run, motion, window);

    let mut jobs = Vec::new();
    for run in 1..=runs(6) {
        for motion in MOTIONS {
            for density in DENSITIES {
                jobs.push(overlay(case(run, motion, OVER_OURS), OURS, density)?);
            }
            jobs.push(plain(case(run, motion, OVER_OURS))?);
        }
    }
    let ours = simulate(options, OURS, jobs)?;
    report::over_olsr(&ours, &options.out)?;

    let few = |protocol, usual, motions: &[Motion], densities: &[u32], window| {
        let mut jobs = Vec::new();
        for run in 1..=runs(usual) {
            for &motion in motions {
                for &density in densities {
                    jobs.push(overlay(case(run, motion, window), protocol, density)?);
                }
            }
        }
        simulate(options, protocol, jobs)
    };
    let built_in = few(BUILT_IN, 3, &MOTIONS, &[50], OVER_BUILT_IN)?;
    report::against_built_in(&ours, &built_in, &options.out)?;
    let aodv = few(AODV, 5, &[MOTIONS[0], MOTIONS[2]], &DENSITIES, OVER_AODV)?;
    report::over_aodv(&aodv, &options.out)?;
    claims::report(&ours, &aodv, &options.out)
}

/// The program's defaults are the paper's static scenario.
fn case(quick: bool, run: u32, (name, motion): Motion, (from, until): Window) -> Job {
    let job = Job::new(run).label("motion", name);
    let job = if quick {
        let small = job.flag("nodes", 20).flag("width", 900).flag("height", 300);
        small.flag("warmup", 15).flag("duration", 20)
    } else {
        job.flag("warmup", from).flag("duration", until)
    };
    let Some([least, greatest, pause]) = motion else {
        return job;
    };
    job.flag("mobility", "random-waypoint")
        .flag("speedMin", least)
        .flag("speedMax", greatest)
        .flag("pauseMax", pause)
}

fn overlay(case: Job, protocol: &str, density: u32) -> Result<Job> {
    let job = case.protocol(protocol);
    Ok(job.sweep("density", density))
}

/// Plain flooding needs no routing, and AODV without Hellos or unicasts sends nothing.
fn plain(case: Job) -> Result<Job> {
    let job = overlay(case, AODV, 100)?.attribute("EnableHello", false);
    Ok(job.flag("flooding", "plain").label(PROTOCOL, PLAIN))
}

fn simulate(options: &Options, protocol: &str, jobs: Vec<Job>) -> Result<Results> {
    let mut campaign = Campaign::new(format!("Flooding on an OTC overlay over {protocol}"))
        .program("rustmanet-otc-experiment")
        .measures([
            ("delivery_ratio", "Delivery ratio"),
            ("stretch", "Path stretch"),
            ("diffusion_ms", "Diffusion time (ms)"),
            ("packets.data", "Data packets for each flood and node"),
            ("bytes.otc", "OTC's bytes for each flood and node"),
        ]);
    jobs.into_iter().for_each(|job| campaign.add(job));
    study::run(campaign, &options.out.join(protocol), options.jobs)
}
