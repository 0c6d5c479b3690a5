//! SLOT's link density and change rate on ideal unit-disk graphs, beside its theory
//! (Baccelli, Cordero and Jacquet, §III to §VI and §VIII).

mod report;
mod theory;
mod walk;

use anyhow::Result;

use super::Options;
use super::scatter::generator;
use crate::output;
use walk::{Map, Tallies, walk};

/// The side of the paper's map, in radio ranges.
const MAP_SIDE: f64 = 6.0;
/// A torus holds this many nodes, unless it has to be larger.
const TORUS_NODES: f64 = 720.0;
/// On a smaller torus, three links could close a triangle by going around it.
const SMALLEST_TORUS: f64 = 3.0;

/// The walks on one map.
struct Case {
    map: Map,
    walks: Vec<Tallies>,
}

fn torus(dimensions: usize, density: f64) -> Map {
    let side = (TORUS_NODES / density).powf(1.0 / dimensions as f64);
    Map {
        dimensions,
        side: side.max(SMALLEST_TORUS),
        is_torus: true,
        density,
    }
}

fn bounded(dimensions: usize, density: f64) -> Map {
    Map {
        dimensions,
        side: MAP_SIDE,
        is_torus: false,
        density,
    }
}

fn maps(quick: bool) -> Vec<Map> {
    let (both, torus_only): (&[f64], &[f64]) = if quick {
        (&[5.0, 20.0], &[40.0])
    } else {
        (&[1.25, 2.5, 5.0, 10.0, 20.0], &[40.0, 80.0, 160.0])
    };
    let planes = both.iter().map(|&density| (2, density));
    let settings = [(1, 20.0)].into_iter().chain(planes).chain([(3, 12.0)]);
    let mut maps: Vec<_> = settings
        .flat_map(|(d, v)| [torus(d, v), bounded(d, v)])
        .collect();
    maps.extend(torus_only.iter().map(|&density| torus(2, density)));
    maps
}

pub fn run(options: &Options) -> Result<()> {
    let (runs, steps) = if options.quick { (3, 10) } else { (30, 50) };
    let runs: Vec<u32> = (1..=options.runs.unwrap_or(runs)).collect();
    let maps = maps(options.quick);
    let mut cases = Vec::new();
    for (index, &map) in maps.iter().enumerate() {
        output::note(format_args!("Map {} of {}", index + 1, maps.len()));
        let walks = in_parallel(&runs, options.jobs, |run| {
            walk(map, steps, &mut generator(index, run))
        });
        cases.push(Case { map, walks });
    }
    report::write(&cases, &options.out)
}

fn in_parallel(runs: &[u32], jobs: usize, work: impl Fn(u32) -> Tallies + Sync) -> Vec<Tallies> {
    let work_through = |runs: &[u32]| runs.iter().map(|&run| work(run)).collect::<Vec<_>>();
    std::thread::scope(|scope| {
        let shares = runs.chunks(runs.len().div_ceil(jobs));
        let threads: Vec<_> = shares
            .map(|runs| scope.spawn(|| work_through(runs)))
            .collect();
        let results = threads.into_iter().map(|thread| thread.join());
        results
            .flat_map(|walks| walks.expect("a walk does not panic"))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use rustmanet_graph::slot::Metric;

    use super::theory::Space;
    use super::walk::METRICS;
    use super::*;

    fn mean(walks: &[Tallies], value: impl Fn(&Tallies) -> f64) -> f64 {
        walks.iter().map(value).sum::<f64>() / walks.len() as f64
    }

    /// The figures are those of an independent implementation.
    #[test]
    fn link_densities_on_a_torus_are_right_within_two_percent() {
        assert_eq!(METRICS[..2], [Metric::Exact, Metric::Uniform]);
        let known = [
            (20.0, [2.00, 2.67]),
            (20.0, [2.56, 3.50]),
            (12.0, [3.19, 4.32]),
        ];
        for ((density, expected), dimensions) in known.into_iter().zip(1..) {
            let once = |run| walk(torus(dimensions, density), 1, &mut generator(0, run));
            let walks: Vec<_> = (0..12).map(once).collect();
            for (metric, expected) in expected.into_iter().enumerate() {
                let links = mean(&walks, |tallies| tallies.1[metric].links);
                assert!((links / expected - 1.0).abs() < 0.02, "{links} {expected}");
            }
        }
    }

    #[test]
    fn change_rates_follow_the_corrected_theory() {
        for (dimensions, density) in [(1, 4.0), (2, 3.0), (3, 2.0)] {
            let once = |run| walk(torus(dimensions, density), 50, &mut generator(0, run));
            let walks: Vec<_> = (0..12).map(once).collect();
            for (index, &metric) in METRICS[..2].iter().enumerate() {
                let rate = mean(&walks, |tallies| tallies.1[index].rate);
                let theory = Space(dimensions).corrected(metric, density).unwrap().rate;
                assert!((rate / theory - 1.0).abs() < 0.1, "{rate} {theory}");
            }
        }
    }
}
