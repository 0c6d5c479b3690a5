//! The figures of what happens within runs: the distribution of the delay, and the timelines.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::case::Case;
use crate::campaign::PROTOCOL;
use crate::measures::{self, DELAY, DELIVERY, THROUGHPUT};
use crate::plot::Plot;
use crate::stats::Estimate;

const TIMELINES: [&str; 5] = [DELIVERY, THROUGHPUT, DELAY, "control_kbps", "nodes_alive"];
const CDF_POINTS: u32 = 80;

type Points = Vec<(f64, Estimate)>;

/// The most that a measure can be.
pub(super) fn highest(measure: &str) -> f64 {
    if measure.ends_with("_ratio") {
        1.0
    } else {
        f64::INFINITY
    }
}

/// The name, the caption and the plot of each figure for the `cases` of one point of a sweep.
pub(super) fn plots(cases: &[&Case], protocols: &[String]) -> Vec<(String, String, Plot)> {
    let details = |protocol: &String| {
        let own = cases
            .iter()
            .filter(|case| case.labels.get(PROTOCOL) == protocol);
        Vec::from_iter(
            own.flat_map(|case| case.runs.iter())
                .flat_map(|run| run.details()),
        )
    };
    let runs = Vec::from_iter(protocols.iter().map(details));
    let fill = |plot: Plot, points: &dyn Fn(&[Value]) -> Points| {
        let series = Vec::from_iter(protocols.iter().zip(runs.iter().map(|runs| points(runs))));
        let has_any = series.iter().any(|(_, points)| !points.is_empty());
        let add = |plot: Plot, (name, points): (&String, Points)| {
            plot.series(if points.is_empty() { "" } else { name }, points)
        };
        has_any.then(|| series.into_iter().fold(plot, add))
    };

    let mut plots = Vec::new();
    let plot = Plot::curves("Delay (ms)", "Share of delivered packets")
        .log_x()
        .y_includes(0.0);
    let shows = "The distribution of the delay, over all runs";
    plots.extend(
        fill(plot, &delay_cdf).map(|plot| ("delay_cdf".to_owned(), shows.to_owned(), plot)),
    );
    let outages = runs
        .iter()
        .flatten()
        .next()
        .map(outages)
        .unwrap_or_default();
    for measure in TIMELINES {
        let title = measures::find(measure).map_or("Nodes alive", |it| it.title);
        let plot = Plot::curves("Time (s)", title)
            .y_includes(0.0)
            .y_within(0.0, highest(measure));
        let plot = outages
            .iter()
            .fold(plot, |plot, &(from, until)| plot.span(from, until));
        let shade = if outages.is_empty() {
            ""
        } else {
            " (an outage is shaded)"
        };
        let named = |plot| {
            (
                format!("timeline {measure}"),
                format!("{title} over time{shade}"),
                plot,
            )
        };
        plots.extend(fill(plot, &|runs| timeline(runs, measure)).map(named));
    }
    plots
}

/// The times in which the settings of `run` have some node off, after the warm-up.
fn outages(run: &Value) -> Vec<(f64, f64)> {
    let settings = &run["settings"];
    let all = settings["outages"].as_str().unwrap_or_default().split(',');
    let distinct = BTreeSet::from_iter(all.filter_map(|it| it.split_once(':')?.1.split_once(':')));
    let span = |(from, until): (&str, &str)| {
        let from = from.parse::<f64>().ok()?.max(settings["warmup"].as_f64()?);
        let until = until
            .parse()
            .unwrap_or(f64::INFINITY)
            .min(settings["duration"].as_f64()?);
        (from < until).then_some((from, until))
    };
    distinct.into_iter().filter_map(span).collect()
}

fn timeline(runs: &[Value], measure: &str) -> Points {
    let mut steps: BTreeMap<usize, (f64, Vec<f64>)> = BTreeMap::new();
    for rows in runs.iter().filter_map(|run| run["timeline"].as_array()) {
        for (step, row) in rows.iter().enumerate() {
            if let Some((time, value)) = row["time_s"].as_f64().zip(row[measure].as_f64()) {
                steps
                    .entry(step)
                    .or_insert((time, Vec::new()))
                    .1
                    .push(value);
            }
        }
    }
    let point = |(time, values)| Some((time, Estimate::of(values)?));
    steps.into_values().filter_map(point).collect()
}

/// Each run counts by the packets that it delivered.
fn delay_cdf(runs: &[Value]) -> Points {
    let read = |run: &Value| {
        let percentiles = run["delay_percentiles_ms"].as_array()?.iter();
        let percentiles = Vec::from_iter(percentiles.filter_map(Value::as_f64));
        (percentiles.len() > 1).then_some((run["delivered"].as_f64()?, percentiles))
    };
    let runs = Vec::from_iter(runs.iter().filter_map(read));
    let delays = || {
        runs.iter()
            .flat_map(|(_, all)| all)
            .copied()
            .filter(|&it| it > 0.0)
    };
    let Some((least, most)) = delays().reduce(f64::min).zip(delays().reduce(f64::max)) else {
        return Vec::new();
    };
    let packets: f64 = runs.iter().map(|(count, _)| count).sum();
    let point = |step: u32| {
        let delay = match step {
            CDF_POINTS => most,
            _ => least * (most / least).powf(f64::from(step) / f64::from(CDF_POINTS)),
        };
        let faster = runs
            .iter()
            .map(|(count, all)| count * share_up_to(delay, all));
        (delay, (faster.sum::<f64>() / packets).into())
    };
    (0..=CDF_POINTS).map(point).collect()
}

/// The inverse of evenly spaced `quantiles`, interpolated.
fn share_up_to(value: f64, quantiles: &[f64]) -> f64 {
    match quantiles.partition_point(|&it| it <= value) {
        0 => 0.0,
        above if above == quantiles.len() => 1.0,
        above => {
            let (low, high) = (quantiles[above - 1], quantiles[above]);
            ((above - 1) as f64 + (value - low) / (high - low)) / (quantiles.len() - 1) as f64
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn runs_count_by_their_packets_in_the_distribution() {
        let quick = json!({"delivered": 30, "delay_percentiles_ms": [1, 2, 3]});
        let slow = json!({"delivered": 10, "delay_percentiles_ms": [50, 60, 100]});
        let points = super::delay_cdf(&[quick, slow]);
        let at = |delay: f64| points.iter().find(|it| it.0 >= delay).unwrap().1.mean;
        assert_eq!([at(1.0), at(10.0), at(100.0)], [0.0, 0.75, 1.0]);
    }
}
