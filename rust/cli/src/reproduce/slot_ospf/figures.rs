//! The paper's figures 5 to 7, and control traffic by packet type.

use std::path::Path;

use anyhow::Result;

use super::{NODES, OLSR};
use crate::campaign::{PROTOCOL, Record, Results};
use crate::output;
use crate::plot::Plot;
use crate::reproduce::claims::cell;
use crate::stats::Estimate;
use crate::table::Table;

pub(super) struct Measure {
    /// The scenario program's key.
    pub(super) key: &'static str,
    pub(super) title: &'static str,
    file: &'static str,
}

const fn measure(key: &'static str, title: &'static str, file: &'static str) -> Measure {
    Measure { key, title, file }
}

pub(super) const MEASURES: [Measure; 7] = [
    measure("delivery_ratio", "delivery ratio", "delivery"),
    measure("delay_ms", "delay (ms)", "delay"),
    measure("control_kbps", "control (kb/s)", "control-kbps"),
    measure("control_pps", "control (packets/s)", "control-packets"),
    measure(
        "adjacencies.per_node",
        "adjacencies per node",
        "adjacencies",
    ),
    measure(
        "adjacencies.lifetime_s",
        "adjacency lifetime (s)",
        "lifetime",
    ),
    measure("hops", "hops", "hops"),
];

/// The scenario program's name of each packet type, and a short one.
const TYPES: [(&str, &str); 5] = [
    ("hello", "Hello"),
    ("database_description", "Description"),
    ("ls_request", "Request"),
    ("ls_update", "Update"),
    ("ls_ack", "Ack"),
];

pub(super) fn report(results: &Results, title: &str, window: u32, out: &Path) -> Result<()> {
    let titles = MEASURES.map(|measure| measure.title);
    let mut table = Table::new([NODES, PROTOCOL].iter().chain(&titles));
    for (nodes, runs) in results.by(NODES) {
        for (protocol, runs) in runs.by(PROTOCOL) {
            let cells = MEASURES.map(|measure| cell(runs.estimate(measure.key)));
            table.row([nodes.clone(), protocol].into_iter().chain(cells));
        }
    }
    table.write_csv(&out.join("figures.csv"))?;
    for measure in &MEASURES {
        let plot = Plot::lines(NODES, measure.title).title(title);
        let most = if measure.key == "delivery_ratio" {
            1.0
        } else {
            f64::INFINITY
        };
        let mut plot = plot.y_includes(0.0).y_within(0.0, most);
        for (protocol, runs) in results.by(PROTOCOL) {
            if protocol != OLSR || !measure.key.starts_with("adjacencies") {
                plot = runs.add_lines(plot, NODES, measure.key);
            }
        }
        plot.write(&out.join(format!("{}.svg", measure.file)))?;
    }
    output::print(format_args!("{table}\n"))?;
    report_types(results, title, window, out)
}

/// A field of one packet type, for each second of the window.
fn rate(runs: &Results, kind: &str, field: &str, factor: f64) -> Option<Estimate> {
    let key = format!("control_by_type.{kind}.{field}");
    runs.estimate_by(|record: &Record| Some(record.number(&key).unwrap_or(0.0) * factor))
}

fn report_types(results: &Results, title: &str, window: u32, out: &Path) -> Result<()> {
    let per_second = 1.0 / f64::from(window);
    let units = [
        ("kb/s", "bytes", per_second * 8.0 / 1000.0),
        ("packets/s", "packets", per_second),
    ];
    let names = TYPES.map(|(_, name)| name);
    let mut table = Table::new([NODES, PROTOCOL, "unit"].iter().chain(&names));
    for (nodes, runs) in results.by(NODES) {
        let mut ospf = runs.by(PROTOCOL);
        ospf.retain(|(protocol, _)| protocol != OLSR);
        let mut plot = Plot::bars("packet type", "control (kb/s)", names)
            .title(format!("{nodes} nodes, {title}"))
            .y_within(0.0, f64::INFINITY);
        for (protocol, runs) in ospf {
            let rates =
                units.map(|(_, field, factor)| TYPES.map(|t| rate(&runs, t.0, field, factor)));
            for ((unit, ..), rates) in units.iter().zip(rates) {
                let case = [nodes.as_str(), &protocol, unit].map(str::to_owned);
                table.row(case.into_iter().chain(rates.map(cell)));
            }
            let bars = (0..)
                .zip(rates[0])
                .filter_map(|(x, y)| Some((f64::from(x), y?)));
            plot = plot.series(protocol, bars);
        }
        plot.write(&out.join(format!("types-{nodes}.svg")))?;
    }
    table.write_csv(&out.join("types.csv"))?;
    output::print(format_args!("Control traffic by packet type\n\n{table}\n"))
}
