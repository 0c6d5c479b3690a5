//! The tables and plots of the walks.

use std::path::Path;

use anyhow::Result;

use super::Case;
use super::theory::{Prediction, Space};
use super::walk::{METRICS, Map, Tally};
use crate::output;
use crate::plot::Plot;
use crate::stats::Estimate;
use crate::table::Table;

/// A set of links: a place in [`METRICS`], or all links.
#[derive(Clone, Copy)]
struct Overlay(&'static str, Option<usize>);

const ALL: Overlay = Overlay("all links", None);
const DISTANCE: Overlay = Overlay("distance", Some(0));
const UNIFORM: Overlay = Overlay("uniform", Some(1));
const QUANTIZED: Overlay = Overlay("quantized", Some(2));

#[derive(Clone, Copy)]
struct Quantity {
    name: &'static str,
    measured: fn(&Tally) -> f64,
    predicted: fn(Prediction) -> f64,
}

const LINKS: Quantity = Quantity {
    name: "links per node",
    measured: |tally| tally.links,
    predicted: |prediction| prediction.links,
};
const RATE: Quantity = Quantity {
    name: "new links per node and second",
    measured: |tally| tally.rate,
    predicted: |prediction| prediction.rate,
};

impl Overlay {
    fn measured(self, case: &Case, value: impl Fn(&Tally) -> f64) -> Estimate {
        let tallies = case.walks.iter();
        let values = tallies.map(|(all, slot)| value(self.1.map_or(all, |index| &slot[index])));
        Estimate::of(values).expect("at least one run")
    }

    /// The paper's prediction, and the corrected one.
    fn predicted(self, map: Map) -> [Option<Prediction>; 2] {
        let (space, density) = (Space(map.dimensions), map.density);
        match self.1.map(|index| METRICS[index]) {
            Some(metric) => [
                space.printed(metric, density),
                space.corrected(metric, density),
            ],
            None => [Some(space.all_links(density)); 2],
        }
    }
}

pub fn write(cases: &[Case], out: &Path) -> Result<()> {
    let planes = |is_torus| {
        let matches = move |c: &&Case| c.map.dimensions == 2 && c.map.is_torus == is_torus;
        cases.iter().filter(matches).collect::<Vec<_>>()
    };
    let (tori, squares) = (planes(true), planes(false));
    for (file, quantity) in [("links", LINKS), ("rates", RATE)] {
        let table = beside_theory(cases, quantity);
        table.write_csv(&out.join(format!("{file}.csv")))?;
        output::print(format_args!("SLOT: {}\n\n{table}\n", quantity.name))?;
        for (name, title, cases) in [("torus", "Torus", &tori), ("map", "6 × 6 map", &squares)] {
            let path = out.join(format!("{file}-{name}.svg"));
            plot(cases, quantity).title(title).write(&path)?;
        }
    }
    let table = growth(&tori);
    table.write_csv(&out.join("growth.csv"))?;
    output::print(format_args!(
        "Growth of the rates with density v, on a 2-D torus\n\n{table}"
    ))
}

fn beside_theory(cases: &[Case], quantity: Quantity) -> Table {
    let header = [
        "dimensions",
        "density",
        "cost",
        "paper",
        "corrected",
        "torus",
        "map of side 6",
    ];
    let mut table = Table::new(header);
    let cell = Option::<String>::unwrap_or_default;
    let setting = |case: &Case| (case.map.dimensions, case.map.density);
    for torus in cases.iter().filter(|case| case.map.is_torus) {
        let bounded = cases
            .iter()
            .find(|c| !c.map.is_torus && setting(c) == setting(torus));
        for overlay in [ALL, DISTANCE, UNIFORM, QUANTIZED] {
            let (dimensions, density) = setting(torus);
            let key = [
                dimensions.to_string(),
                density.to_string(),
                overlay.0.to_owned(),
            ];
            let predicted = |prediction| format!("{:.3}", (quantity.predicted)(prediction));
            let measured = |case| format!("{:.3}", overlay.measured(case, quantity.measured));
            let theories = overlay.predicted(torus.map).map(|p| cell(p.map(predicted)));
            let walks = [Some(torus), bounded].map(|case| cell(case.map(measured)));
            table.row(key.into_iter().chain(theories).chain(walks));
        }
    }
    table
}

/// The paper conjectures that the quantized rate grows like log v rather than √v.
fn growth(tori: &[&Case]) -> Table {
    let mut table = Table::new([
        "density",
        "quantized / ln v",
        "quantized / √v",
        "distance / √v",
        "uniform, ends just in range",
        "uniform, other",
    ]);
    for case in tori {
        let density = case.map.density;
        let estimates = [
            QUANTIZED.measured(case, |tally| tally.rate / density.ln()),
            QUANTIZED.measured(case, |tally| tally.rate / density.sqrt()),
            DISTANCE.measured(case, |tally| tally.rate / density.sqrt()),
            UNIFORM.measured(case, |tally| tally.from_beyond_range),
            UNIFORM.measured(case, |tally| tally.rate - tally.from_beyond_range),
        ];
        let cells = estimates.map(|estimate| format!("{estimate:.2}"));
        table.row([density.to_string()].into_iter().chain(cells));
    }
    table
}

fn plot(cases: &[&Case], quantity: Quantity) -> Plot {
    let axis = "density (nodes per range squared)";
    let mut plot = Plot::lines(axis, quantity.name).log_x().y_includes(0.0);
    let curve = |overlay: Overlay, theory: usize| {
        cases.iter().filter_map(move |case| {
            let prediction = overlay.predicted(case.map)[theory]?;
            Some((case.map.density, (quantity.predicted)(prediction)))
        })
    };
    for overlay in [DISTANCE, UNIFORM, QUANTIZED] {
        let point = |c: &&Case| (c.map.density, overlay.measured(c, quantity.measured));
        plot = plot.series(overlay.0, cases.iter().map(point));
        if curve(overlay, 1).next().is_some() {
            let label = format!("{}, corrected theory", overlay.0);
            plot = plot.reference(label, curve(overlay, 1)).in_series_colour();
        }
    }
    plot.reference("uniform, paper's table I", curve(UNIFORM, 0))
}
