//! Path MPRs by RFC 5449's rule and by the corrected one, on ideal static networks
//! (Cordero, INRIA RR-7329, §5.3).

use anyhow::Result;
use fastrand::Rng;
use rustmanet_graph::{Graph, Link, Path, PathMprRule};

use super::Options;
use super::scatter::{Scatter, generator};
use crate::graph::tenths_of_range;
use crate::output;
use crate::plot::Plot;
use crate::stats::Estimate;
use crate::table::Table;

const AREA: (f64, f64) = (400.0, 400.0);
const RANGE: f64 = 150.0;
const RULES: [(&str, PathMprRule); 2] = [
    ("RFC 5449", PathMprRule::Rfc),
    ("corrected", PathMprRule::Corrected),
];

/// Gives the costs of a link of some length, out and back.
type CostModel = fn(f64, &mut Rng) -> [u64; 2];

const COST_MODELS: [(&str, CostModel); 3] = [
    ("random", |_, rng| [rng.u64(1..=10); 2]),
    ("distance", |length, _| [tenths_of_range(length, RANGE); 2]),
    ("directed", |_, rng| [rng.u64(1..=10), rng.u64(1..=10)]),
];

/// A file name, a column heading and how to get it, for each figure.
type Figure = (&'static str, &'static str, fn(&Sample) -> f64);

const FIGURES: [Figure; 6] = [
    ("cost", "path cost", |s| s.cost),
    ("costlier", "costlier routes (%)", |s| 100.0 * s.costlier),
    ("unrouted", "no route (%)", |s| 100.0 * s.unrouted),
    ("hops", "hops", |s| s.hops),
    ("relays", "Path MPRs per node", |s| s.relays),
    ("links", "advertised links per node", |s| s.advertised),
];

/// Means over the nodes, or the routes between all ordered pairs, of one network.
struct Sample {
    cost: f64,
    /// The share of routes that cost more than the least.
    costlier: f64,
    /// The share of pairs that have no route.
    unrouted: f64,
    hops: f64,
    relays: f64,
    /// A Router-LSA lists Path MPRs and Path MPR selectors.
    advertised: f64,
}

struct Case {
    model: &'static str,
    rule: &'static str,
    nodes: usize,
    samples: Vec<Sample>,
}

impl Case {
    fn estimate(&self, figure: &Figure) -> Estimate {
        Estimate::of(self.samples.iter().map(figure.2)).expect("at least one run")
    }
}

pub fn run(options: &Options) -> Result<()> {
    let (sizes, runs): (&[usize], _) = if options.quick {
        (&[20, 50], 3)
    } else {
        (&[10, 20, 30, 40, 50, 75, 100], 20)
    };
    let runs = 1..=options.runs.unwrap_or(runs);
    let mut cases = Vec::new();
    for (model, costs) in COST_MODELS {
        for &nodes in sizes {
            let graphs: Vec<_> = runs.clone().map(|run| network(nodes, run, costs)).collect();
            cases.extend(RULES.map(|(name, rule)| Case {
                model,
                rule: name,
                nodes,
                samples: graphs.iter().map(|graph| measure(graph, rule)).collect(),
            }));
        }
    }
    report(&cases, options)
}

fn network(nodes: usize, run: u32, costs: CostModel) -> Graph {
    let mut rng = generator(nodes, run);
    let scatter = Scatter::connected(nodes, AREA, RANGE, &mut rng);
    let link = |(from, to)| {
        let [cost_out, cost_in] = costs(scatter.distance(from, to), &mut rng);
        let link = Link {
            to,
            cost_out,
            cost_in,
        };
        (from, link)
    };
    Graph::new(nodes, scatter.graph().pairs().map(link))
}

fn measure(graph: &Graph, rule: PathMprRule) -> Sample {
    let relays = graph.path_mprs(rule);
    let from = |source| {
        let found = graph.advertised_paths(source, &relays).into_iter();
        let both = found.zip(graph.shortest_paths(source));
        both.filter_map(|(found, best)| found.zip(best))
    };
    let routes = graph.nodes().flat_map(from);
    let routes: Vec<_> = routes.filter(|(found, _)| found.hops > 0).collect();
    let mean = |value: fn(&(Path, Path)) -> f64| {
        routes.iter().map(value).sum::<f64>() / routes.len() as f64
    };
    let nodes = relays.len() as f64;
    let is_advertised = |&(a, b): &(usize, usize)| relays[a].contains(&b) || relays[b].contains(&a);
    Sample {
        cost: mean(|(found, _)| found.cost as f64),
        costlier: mean(|(found, best)| f64::from(found.cost > best.cost)),
        hops: mean(|(found, _)| f64::from(found.hops)),
        unrouted: 1.0 - routes.len() as f64 / (nodes * (nodes - 1.0)),
        relays: relays.concat().len() as f64 / nodes,
        advertised: 2.0 * graph.pairs().filter(is_advertised).count() as f64 / nodes,
    }
}

fn report(cases: &[Case], options: &Options) -> Result<()> {
    let header = || ["costs", "nodes", "rule"].into_iter();
    let key = |case: &Case| [case.model.into(), case.nodes.to_string(), case.rule.into()];
    let mut summary = Table::new(header().chain(FIGURES.map(|figure| figure.1)));
    let mut runs = Table::new(header().chain(["run"]).chain(FIGURES.map(|f| f.1)));
    for case in cases {
        let estimates = FIGURES.map(|figure| format!("{:.2}", case.estimate(&figure)));
        summary.row(key(case).into_iter().chain(estimates));
        for (sample, run) in case.samples.iter().zip(1..) {
            let values = FIGURES.map(|figure| format!("{:.4}", figure.2(sample)));
            runs.row(
                key(case)
                    .into_iter()
                    .chain([format!("{run}")])
                    .chain(values),
            );
        }
    }
    summary.write_csv(&options.out.join("summary.csv"))?;
    runs.write_csv(&options.out.join("runs.csv"))?;
    for figure in &FIGURES {
        plot(cases, figure).write(&options.out.join(format!("{}.svg", figure.0)))?;
    }
    output::print(summary)
}

/// The paper's two cost models.
fn plot(cases: &[Case], figure: &Figure) -> Plot {
    let mut plot = Plot::lines("nodes", figure.1).y_includes(0.0);
    for (model, _) in &COST_MODELS[..2] {
        for (rule, _) in RULES {
            let series = cases.iter().filter(|c| (c.model, c.rule) == (model, rule));
            let points = series.map(|case| (case.nodes as f64, case.estimate(figure)));
            plot = plot.series(format!("{model} costs, {rule}"), points);
        }
    }
    plot
}
