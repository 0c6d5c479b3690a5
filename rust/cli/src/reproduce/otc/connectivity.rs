//! How often the rules give a connected overlay, against K (§3.1).

use anyhow::Result;
use rustmanet_graph::otc::Overlay;

use super::DENSITIES;
use crate::output;
use crate::plot::Plot;
use crate::reproduce::Options;
use crate::reproduce::scatter::{Scatter, generator};
use crate::table::Table;

const KS: [usize; 8] = [2, 3, 4, 5, 6, 7, 8, 10];

pub fn run(options: &Options) -> Result<()> {
    let (sizes, graphs): (&[usize], _) = match options.quick {
        true => (&[100], 20),
        false => (&[100, 300, 1000], 200),
    };
    let header = ["nodes", "members (%)"].map(str::to_owned);
    let mut table = Table::new(header.into_iter().chain(KS.map(|k| format!("K = {k}"))));
    let mut plot = Plot::lines("K", "Connected overlays (%)");
    for &nodes in sizes {
        for (density, percents) in DENSITIES.into_iter().zip(measure(nodes, graphs)) {
            let cells = percents.map(|percent| format!("{percent:.1}"));
            table.row(
                [nodes.to_string(), density.to_string()]
                    .into_iter()
                    .chain(cells),
            );
            if sizes.last() == Some(&nodes) {
                let points = KS.map(|k| k as f64).into_iter().zip(percents);
                plot = plot.series(format!("{density}% of {nodes} nodes"), points);
            }
        }
    }
    table.write_csv(&options.out.join("connectivity.csv"))?;
    let plot = plot.level("paper, at K = 8", 95.0);
    plot.write(&options.out.join("connectivity.svg"))?;
    output::print(format_args!(
        "Connected overlays, in percent of {graphs} (paper: above 95 at K = 8)\n\n{table}\n"
    ))
}

/// The percentage for each density and K, on connected networks as dense as that of §4.2.
fn measure(nodes: usize, graphs: u32) -> [[f64; KS.len()]; DENSITIES.len()] {
    let side = 120.0 * (nodes as f64).sqrt();
    let mut counts = [[0u32; KS.len()]; DENSITIES.len()];
    for run in 1..=graphs {
        let underlay = Scatter::connected(nodes, (side, side), 250.0, &mut generator(nodes, run));
        let underlay = underlay.graph();
        for (density, counts) in DENSITIES.into_iter().zip(&mut counts) {
            // Positions are random, so the first nodes are a random sample.
            let members: Vec<_> = (0..nodes * density as usize / 100).collect();
            // A greater K only adds candidates, and pruning separates nobody.
            let is_connected = |&k: &usize| Overlay::new(&underlay, &members, k).is_connected(1.5);
            let least = KS.iter().position(is_connected).unwrap_or(KS.len());
            counts[least..].iter_mut().for_each(|count| *count += 1);
        }
    }
    counts.map(|row| row.map(|count| 100.0 * f64::from(count) / f64::from(graphs)))
}
