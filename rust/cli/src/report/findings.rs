//! The sentences that open a report: who won on what, by how much, and what is only noise.

use std::collections::BTreeMap;

use super::case::{Case, grouped};
use super::settings::rounded;
use super::tables;
use crate::campaign::{Labels, Outcome, PROTOCOL};
use crate::measures::{self, Best, DELAY, DELIVERY, Measure, THROUGHPUT};
use crate::stats::{Estimate, decimals_for};

/// The most points of a sweep that a sentence names.
const MAX_NAMED: usize = 4;

pub(super) fn sentences(outcome: &Outcome, cases: &[Case]) -> Vec<String> {
    let points = grouped(cases, |labels| labels.without(PROTOCOL));
    // Over UDP the throughput says what the delivery has said.
    let has_tcp = outcome
        .results
        .iter()
        .any(|it| it.output["settings"]["transport"] == "tcp");
    let main = tables::main_measures(outcome).filter_map(|(key, _)| measures::find(key));
    let judged = main.filter(|it| it.best.is_some() && (it.key != THROUGHPUT || has_tcp));
    let mut sentences = Vec::from_iter(
        outcome
            .results
            .caveat()
            .map(|it| format!("{it}. Repeat it on Wi-Fi before you publish.")),
    );
    for measure in judged {
        let rank = |(labels, cases): &(Labels, Vec<&Case>)| Ranking::of(labels, cases, measure);
        let rankings = Vec::from_iter(points.iter().filter_map(rank));
        let verdict = match &rankings[..] {
            [] => continue,
            [only] if points.len() == 1 => only.in_full(measure),
            _ => over_sweep(&rankings, measure),
        };
        sentences.push(format!("{}: {verdict}", subject(measure)));
    }
    if sentences.is_empty() {
        return sentences;
    }
    if points.iter().any(|(_, cases)| is_quick_by_losing(cases)) {
        sentences.push("Delay counts only the packets that arrived, and the quickest protocol loses clearly more of them than another.".to_owned());
    }
    let is_single = |case: &Case| case.runs.iter().nth(1).is_none();
    sentences.push(match cases.iter().all(is_single) {
        true => "With one run of each case, no difference can be told from noise.".to_owned(),
        false => {
            "A difference is within the noise if its 95% interval, over pairs of runs, includes 0."
                .to_owned()
        }
    });
    sentences.extend(radio(outcome).into_iter().chain(precision(outcome, cases)));
    sentences
}

fn subject(measure: &Measure) -> &str {
    measure.title.split(" (").next().unwrap_or_default()
}

/// An amount of `measure`, with its unit.
fn amount(text: String, measure: &Measure) -> String {
    match measure.title.split_once(" (") {
        Some((_, unit)) => format!("{text} {}", unit.trim_end_matches(')')),
        None => text,
    }
}

fn number(value: f64) -> String {
    format!("{value:.0$}", decimals_for(value).min(4))
}

fn list(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

/// A protocol behind the best.
struct Rival {
    name: String,
    mean: f64,
    /// By how much it is behind, paired by run.
    gap: Estimate,
}

impl Rival {
    /// One run has no interval, and is taken at its word.
    fn is_beaten(&self) -> bool {
        self.gap.mean > self.gap.half_width.unwrap_or(0.0)
    }
}

/// The protocols at one point of a sweep, the best first.
struct Ranking {
    point: String,
    best: (String, Estimate),
    rivals: Vec<Rival>,
}

impl Ranking {
    fn of(point: &Labels, cases: &[&Case], measure: &Measure) -> Option<Self> {
        let sign = if measure.best? == Best::Highest {
            1.0
        } else {
            -1.0
        };
        let mut all = Vec::from_iter(
            cases
                .iter()
                .filter_map(|&it| Some((it, it.runs.estimate(measure.key)?))),
        );
        // A run in which no battery ran empty is the best of all, and has no number.
        let is_whole = |(case, it): &(&Case, Estimate)| it.samples == case.runs.iter().count();
        if measure.key != DELAY && (all.len() < cases.len() || !all.iter().all(is_whole)) {
            return None;
        }
        all.sort_by(|a, b| (sign * b.1.mean).total_cmp(&(sign * a.1.mean)));
        let ((best, estimate), others) = all.split_first()?;
        let name = |case: &Case| case.labels.get(PROTOCOL).to_owned();
        let rival = |(case, own): &(&Case, Estimate)| {
            let mut gap = best.runs.paired(&case.runs, measure.key)?;
            gap.mean = sign * gap.mean + 0.0;
            Some(Rival {
                name: name(case),
                mean: own.mean,
                gap,
            })
        };
        Some(Self {
            point: point.to_string(),
            best: (name(best), *estimate),
            rivals: others.iter().filter_map(rival).collect(),
        })
    }

    /// The lead over the next, if the best has beaten all.
    fn lead(&self) -> Option<f64> {
        let next = self
            .rivals
            .first()
            .filter(|_| self.rivals.iter().all(Rival::is_beaten));
        next.map(|rival| rival.gap.mean)
    }

    fn in_full(&self, measure: &Measure) -> String {
        let (best, mean) = (&self.best.0, amount(number(self.best.1.mean), measure));
        let (beaten, level): (Vec<&Rival>, Vec<&Rival>) =
            self.rivals.iter().partition(|it| it.is_beaten());
        let mut text = if self.rivals.is_empty() {
            format!("{best} has {}.", amount(self.best.1.to_string(), measure))
        } else if level.is_empty() {
            format!("{best} is best, with {mean}.")
        } else {
            let level = level
                .iter()
                .map(|it| format!("{} ({})", it.name, number(it.mean)));
            format!(
                "{best} ({mean}) is within the noise of {}.",
                list(&Vec::from_iter(level))
            )
        };
        if !beaten.is_empty() {
            let gaps = beaten
                .iter()
                .map(|it| format!("{} by {}", it.name, amount(it.gap.to_string(), measure)));
            text += &format!(" It beats {}.", list(&Vec::from_iter(gaps)));
        }
        text
    }
}

fn over_sweep(rankings: &[Ranking], measure: &Measure) -> String {
    let place = |some: &[&Ranking]| match some.len() {
        count if count == rankings.len() && count > 2 => format!("at all {count} points"),
        count if count > MAX_NAMED => format!("at {count} of {} points", rankings.len()),
        _ => format!(
            "at {}",
            list(&Vec::from_iter(
                some.iter().map(|it| format!("[{}]", it.point))
            ))
        ),
    };
    let span = |values: Vec<f64>| {
        let [least, most] = [f64::min, f64::max]
            .map(|end| number(values.iter().copied().reduce(end).unwrap_or(0.0)));
        amount(
            if least == most {
                least
            } else {
                format!("{least} to {most}")
            },
            measure,
        )
    };
    if rankings.iter().all(|it| it.rivals.is_empty()) {
        let means = span(rankings.iter().map(|it| it.best.1.mean).collect());
        return format!("{} has {means} over the sweep.", rankings[0].best.0);
    }
    let (won, open): (Vec<&Ranking>, Vec<&Ranking>) =
        rankings.iter().partition(|it| it.lead().is_some());
    let mut wins: BTreeMap<&str, Vec<&Ranking>> = BTreeMap::new();
    for ranking in won {
        wins.entry(&ranking.best.0).or_default().push(ranking);
    }
    let mut parts = Vec::from_iter(wins.iter().map(|(name, won)| {
        let leads = span(won.iter().filter_map(|it| it.lead()).collect());
        format!("{name} is best {}, by {leads} over the next.", place(won))
    }));
    if !open.is_empty() {
        let start = if parts.is_empty() { "the" } else { "The" };
        parts.push(format!(
            "{start} best is within the noise of another {}.",
            place(&open)
        ));
    }
    parts.join(" ")
}

fn is_quick_by_losing(cases: &[&Case]) -> bool {
    let rank = |key| Ranking::of(&Labels::default(), cases, measures::find(key)?);
    rank(DELAY)
        .zip(rank(DELIVERY))
        .is_some_and(|(delay, delivery)| {
            delivery
                .rivals
                .iter()
                .any(|it| it.name == delay.best.0 && it.is_beaten())
        })
}

/// The range and the power, of which the user has given one.
fn radio(outcome: &Outcome) -> Option<String> {
    let radio = &outcome.results.iter().next()?.output["radio"];
    let [power, range] = ["tx_power_dbm", "range_m"].map(|key| radio[key].as_f64().map(rounded));
    let is_shared = outcome
        .results
        .iter()
        .all(|it| it.output["radio"] == *radio);
    is_shared.then_some(format!(
        "The radios send at {} dBm, which gives a range of {} m.",
        power?, range?
    ))
}

fn precision(outcome: &Outcome, cases: &[Case]) -> Option<String> {
    let precision = outcome.campaign.precision?;
    let (target, cap) = (precision.target, precision.max_runs);
    let short = Vec::from_iter(cases.iter().filter_map(|it| precision.shortfall(&it.runs)));
    Some(match short.iter().copied().reduce(f64::max) {
        None => format!("Delivery is known to ± {target} in every case, with a cap of {cap} runs."),
        Some(widest) => format!(
            "With a cap of {cap} runs, delivery is not known to ± {target} in {} of {} cases: the widest interval is ± {}.",
            short.len(),
            cases.len(),
            number(widest)
        ),
    })
}
