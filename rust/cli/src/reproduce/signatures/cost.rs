//! The cost of finding and repairing one differing record (the paper's section 5).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use anyhow::{Context, Result, ensure};

use super::pair::{Cost, Pair};
use crate::output;
use crate::plot::Plot;
use crate::reproduce::Options;
use crate::stats::Estimate;
use crate::table::Table;

/// The paper's Q and b, which are the defaults of `DbxLength` and `RepairSize`.
const Q: f64 = 16.0;
const B: usize = 16;

const SIZES: [usize; 5] = [100, 300, 1000, 3000, 10_000];
const DIFFERENCES_IN_A_RUN: u16 = 40;
const FIRST_ADDRESS: u32 = 0x0a00_0001;

#[derive(Clone, Copy)]
enum Addresses {
    /// As the paper's analysis assumes.
    Random,
    /// As most networks have them.
    Consecutive,
}

impl Addresses {
    fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Consecutive => "consecutive",
        }
    }

    fn draw(self, count: usize, rng: &mut fastrand::Rng) -> Vec<Ipv4Addr> {
        let mut offsets = BTreeSet::new();
        while offsets.len() < count {
            offsets.insert(match self {
                Self::Random => rng.u32(..(1 << 24) - 1),
                Self::Consecutive => offsets.len() as u32,
            });
        }
        let address = |offset| Ipv4Addr::from_bits(FIRST_ADDRESS + offset);
        offsets.into_iter().map(address).collect()
    }
}

/// Means over runs.
struct Measured {
    units: Estimate,
    bytes: Estimate,
    full_units: Estimate,
    full_bytes: Estimate,
}

pub fn run(options: &Options) -> Result<()> {
    let sizes = &SIZES[..if options.quick { 3 } else { SIZES.len() }];
    let runs = options.runs.unwrap_or(if options.quick { 2 } else { 10 });
    let theory = recurrence(sizes[sizes.len() - 1]);
    let mut table = Table::new([
        "addresses",
        "records",
        "recurrence",
        "measured",
        "ratio",
        "full exchange",
        "bytes",
        "full exchange (bytes)",
    ]);
    let mut plot = Plot::lines("records in the database", "signatures and records sent");
    let mut full = Vec::new();
    for addresses in [Addresses::Random, Addresses::Consecutive] {
        let mut points = Vec::new();
        full.clear();
        for &size in sizes {
            let measured = measure(addresses, size, runs)?;
            table.row([
                addresses.name().to_owned(),
                size.to_string(),
                format!("{:.1}", theory[size]),
                format!("{:.1}", measured.units),
                format!("{:.2}", measured.units.mean / theory[size]),
                format!("{:.0}", measured.full_units.mean),
                format!("{:.0}", measured.bytes),
                format!("{:.0}", measured.full_bytes.mean),
            ]);
            points.push((size as f64, measured.units));
            full.push((size as f64, measured.full_units));
        }
        plot = plot.series(format!("{} addresses", addresses.name()), points);
    }
    let curve = (sizes[0]..theory.len()).step_by(20);
    let plot = plot
        .series("full exchange", full)
        .reference("recurrence", curve.map(|n| (n as f64, theory[n])));
    plot.log_x().log_y().write(&options.out.join("cost.svg"))?;
    table.write_csv(&options.out.join("cost.csv"))?;
    output::print(format_args!(
        "Signatures and records sent to repair one record\n\n{table}\n"
    ))
}

fn measure(addresses: Addresses, size: usize, runs: u32) -> Result<Measured> {
    let runs = (1..=runs).map(|run| one_run(addresses, size, run));
    let runs: Vec<_> = runs.collect::<Result<_>>()?;
    let estimate = |value: fn(&(Cost, Cost)) -> f64| {
        Estimate::of(runs.iter().map(value)).context("there were no runs")
    };
    Ok(Measured {
        full_units: estimate(|run| run.0.units)?,
        full_bytes: estimate(|run| run.0.bytes)?,
        units: estimate(|run| run.1.units)?,
        bytes: estimate(|run| run.1.bytes)?,
    })
}

/// The cost of giving a whole database to a node with none, and then the mean cost of repairing a
/// random record that is newer at either node.
fn one_run(addresses: Addresses, size: usize, run: u32) -> Result<(Cost, Cost)> {
    let mut rng = fastrand::Rng::with_seed(u64::from(run) << 32 | size as u64);
    let originators = addresses.draw(size, &mut rng);
    let mut pair = Pair::new(&mut rng)?;
    for &originator in &originators {
        pair.teach(0, originator, 0)?;
    }
    let full = pair.exchange()?;
    ensure!(
        full.records_repaired == size as u64,
        "the full exchange left records out"
    );
    let (mut units, mut bytes) = (0.0, 0.0);
    for ansn in 1..=DIFFERENCES_IN_A_RUN {
        pair.teach(rng.usize(..2), originators[rng.usize(..size)], ansn)?;
        let cost = pair.exchange()?;
        ensure!(
            cost.records_repaired == 1,
            "a differing record was not repaired"
        );
        units += cost.units / f64::from(DIFFERENCES_IN_A_RUN);
        bytes += cost.bytes / f64::from(DIFFERENCES_IN_A_RUN);
    }
    let records_repaired = 1;
    Ok((
        full,
        Cost {
            units,
            bytes,
            records_repaired,
        },
    ))
}

/// The paper's mean cost D(n), by n up to `most`. Above b it is Q, and then the cost of the part
/// that holds the differing record, where each of the n - 1 others falls with probability 1/Q.
fn recurrence(most: usize) -> Vec<f64> {
    let mut costs: Vec<f64> = (0..=B).map(|n| n as f64).collect();
    for n in B + 1..=most {
        let mut probability = (1.0 - 1.0 / Q).powi(n as i32 - 1);
        let mut cost = Q;
        for (others, part_cost) in costs[1..].iter().enumerate() {
            cost += probability * part_cost;
            probability *= (n - 1 - others) as f64 / (others + 1) as f64 / (Q - 1.0);
            if probability < f64::MIN_POSITIVE {
                break;
            }
        }
        costs.push(cost);
    }
    costs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_real_exchange_costs_what_the_recurrence_says() {
        let theory = recurrence(1000);
        for (size, expected) in [(100, 23.2), (300, 33.4), (1000, 36.9)] {
            assert!((theory[size] - expected).abs() < 0.05);
            let measured = measure(Addresses::Random, size, 1).unwrap();
            assert!((measured.units.mean / expected - 1.0).abs() < 0.15);
            assert!(measured.full_units.mean >= size as f64);
        }
    }
}
