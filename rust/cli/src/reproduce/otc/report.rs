//! The tables and figures of the flooding experiment, beside the claims of §4.3.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::{DENSITIES, MOTIONS, OURS, PLAIN};
use crate::campaign::{PROTOCOL, Record, Results};
use crate::output;
use crate::plot::{Plot, Topology};
use crate::stats::Estimate;
use crate::table::Table;

/// A quantity of a run.
#[derive(Clone, Copy)]
enum Measure {
    /// A key of the program's output.
    Key(&'static str),
    /// The same, for a ratio that is shown in percent.
    Percent(&'static str),
    /// OTC's part of all control `packets` or `bytes`, in percent.
    OtcShare(&'static str),
}

use Measure::{Key, OtcShare, Percent};

impl Measure {
    fn estimate(self, runs: &Results) -> Option<Estimate> {
        match self {
            Key(key) => runs.estimate(key),
            Percent(key) => runs.estimate_by(|run| Some(100.0 * run.number(key)?)),
            OtcShare(unit) => runs.estimate_by(|run| {
                let part = |kind| run.number(&format!("{unit}.{kind}"));
                Some(100.0 * part("otc")? / (part("otc")? + part("routing")?))
            }),
        }
    }
}

/// A title, what it shows, its decimals, and the paper's claim over OLSR.
type Column = (&'static str, Measure, usize, &'static str);

#[rustfmt::skip]
const FLOODING: &[Column] = &[
    ("delivery (%)", Percent("delivery_ratio"), 1, "above 94; 83 when fast at 10%"),
    ("underlay path (%)", Percent("connected_ratio"), 1, "-"),
    ("overlay path (%)", Percent("overlay_connected_ratio"), 1, "-"),
    ("stretch", Key("stretch"), 2, "under 1.6"),
    ("diffusion (ms)", Key("diffusion_ms"), 0, "grows with motion"),
];

#[rustfmt::skip]
const PACKETS: &[Column] = &[
    ("data", Key("packets.data"), 2, "under 1 at 10% and 50%"),
    ("OTC", Key("packets.otc"), 2, "-"),
    ("routing", Key("packets.routing"), 2, "-"),
    ("OTC in control (%)", OtcShare("packets"), 0, "under 33"),
];

#[rustfmt::skip]
const BYTES: &[Column] = &[
    ("data", Key("bytes.data"), 0, "-"),
    ("OTC", Key("bytes.otc"), 0, "under half of routing"),
    ("routing", Key("bytes.routing"), 0, "-"),
    ("OTC in control (%)", OtcShare("bytes"), 0, "under 33"),
];

#[rustfmt::skip]
const MESSAGES: &[Column] = &[
    ("hello", Key("packets.otc_hello"), 2, "-"),
    ("request", Key("packets.otc_request"), 2, "-"),
    ("reply", Key("packets.otc_reply"), 2, "-"),
    ("advertise", Key("packets.otc_advertise"), 2, "-"),
    ("delete", Key("packets.otc_delete"), 2, "-"),
];

/// A file name, a title and the columns.
#[rustfmt::skip]
const TABLES: [(&str, &str, &[Column]); 4] = [
    ("flooding", "Flooding", FLOODING),
    ("packets", "Packets for each flood and node", PACKETS),
    ("bytes", "Bytes for each flood and node", BYTES),
    ("messages", "OTC's packets for each flood and node", MESSAGES),
];

pub fn over_olsr(results: &Results, out: &Path) -> Result<()> {
    write_tables(results, "OLSR", out)?;
    #[rustfmt::skip]
    let figures = [
        ("delivery", "Delivery (%)", Percent("delivery_ratio"), Some(("paper: above 94", 94.0))),
        ("data", "Data packets for each flood and node", Key("packets.data"), None),
        ("diffusion", "Diffusion time (ms)", Key("diffusion_ms"), None),
        ("stretch", "Path stretch", Key("stretch"), Some(("paper: under 1.6", 1.6))),
    ];
    for (file, title, measure, claim) in figures {
        let mut plot = Plot::bars("Motion", title, MOTIONS.map(|(name, _)| name));
        for (density, runs) in results.by("density") {
            let bar = |(x, (_, runs)): (u32, _)| Some((x.into(), measure.estimate(&runs)?));
            let bars = (0..).zip(runs.by("motion")).filter_map(bar);
            plot = plot.series(name_members(&runs, &density), bars);
        }
        if let Some((label, level)) = claim {
            plot = plot.level(label, level);
        }
        plot.write(&out.join(format!("{file}.svg")))?;
    }
    let half = results.with("motion", "static").with("density", 50);
    let first = half.iter().next().context("there is no static run")?;
    draw_overlay(first)?.write(&out.join("overlay.svg"))
}

pub fn over_aodv(results: &Results, out: &Path) -> Result<()> {
    write_tables(results, "AODV", out)
}

/// OTC's bytes over our OLSR, as a share of the bytes that the built-in OLSR sends.
pub fn against_built_in(ours: &Results, built_in: &Results, out: &Path) -> Result<()> {
    let header = [
        "motion",
        "ns3-olsr's bytes",
        "OTC over it, at 50%",
        "its delivery (%)",
    ];
    let shares = DENSITIES.map(|density| format!("OTC over olsr at {density}% (%)"));
    let mut table = Table::new(header.map(str::to_owned).into_iter().chain(shares));
    for (motion, runs) in built_in.by("motion") {
        let yardstick = runs.estimate("bytes.routing");
        let shares = DENSITIES.map(|density| {
            let case = ours.with("motion", &motion).with("density", density);
            let share = |run: &Record| Some(100.0 * run.number("bytes.otc")? / yardstick?.mean);
            cell(case.estimate_by(share), 0)
        });
        let own = [
            cell(yardstick, 0),
            cell(runs.estimate("bytes.otc"), 0),
            cell(Percent("delivery_ratio").estimate(&runs), 1),
        ];
        table.row([motion].into_iter().chain(own).chain(shares));
    }
    table.write_csv(&out.join("built-in-olsr.csv"))?;
    output::print(format_args!(
        "Bytes for each flood and node, and OTC's in percent of the built-in OLSR's \
         (paper: under 50)\n\n{table}\n"
    ))
}

fn cell(estimate: Option<Estimate>, decimals: usize) -> String {
    estimate.map_or_else(|| "-".to_owned(), |e| format!("{e:.decimals$}"))
}

fn name_members(runs: &Results, density: &str) -> String {
    match runs.with(PROTOCOL, PLAIN).iter().next() {
        Some(_) => PLAIN.to_owned(),
        None => format!("{density}%"),
    }
}

fn write_tables(results: &Results, routing: &str, out: &Path) -> Result<()> {
    let has_claims = results.with(PROTOCOL, OURS).iter().next().is_some();
    for (file, title, columns) in TABLES {
        let titles = columns.iter().map(|&(title, ..)| title);
        let mut table = Table::new(["motion", "members"].into_iter().chain(titles));
        for (labels, runs) in results.cases() {
            let members = name_members(&runs, labels.get("density"));
            let cells = (columns.iter())
                .map(|&(_, measure, decimals, _)| cell(measure.estimate(&runs), decimals));
            table.row(
                [labels.get("motion").to_owned(), members]
                    .into_iter()
                    .chain(cells),
            );
        }
        let claims = columns.iter().map(|&(.., claim)| claim);
        if has_claims && claims.clone().any(|claim| claim != "-") {
            table.row(["paper", ""].into_iter().chain(claims));
        }
        table.write_csv(&out.join(format!("{}-{file}.csv", routing.to_lowercase())))?;
        output::print(format_args!("{title}, over {routing}\n\n{table}\n"))?;
    }
    Ok(())
}

fn draw_overlay(run: &Record) -> Result<Topology> {
    #[derive(Deserialize)]
    struct Overlay {
        members: Vec<usize>,
        links: Vec<(usize, usize)>,
    }
    let overlay = Overlay::deserialize(&run.output["overlay"]).context("a run has no overlay")?;
    Ok(Topology {
        title: "An overlay of half the nodes".to_owned(),
        marked_nodes: overlay.members,
        // Each end lists the link.
        marked_links: overlay.links.into_iter().filter(|(a, b)| a < b).collect(),
        ..run.topology()?
    })
}
