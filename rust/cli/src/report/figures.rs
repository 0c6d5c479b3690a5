//! Choosing a campaign's figures from what it sweeps.

use std::collections::BTreeSet;

use super::case::{Case, grouped};
use super::{curves, tables};
use crate::campaign::{Labels, Outcome, PROTOCOL};
use crate::output::slug;
use crate::plot::{Artwork, Plot};
use crate::stats::Estimate;

/// A sweep of several keys gets a panel for each combination of all keys but one, up to this many.
const MAX_PANELS: usize = 24;
/// The most points of a sweep that get curves, breakdowns and a topology.
const MAX_POINTS: usize = 6;

/// Nested measures that get a figure of their parts: prefix, suffix, x label and y label.
const BREAKDOWNS: [(&str, &str, &str, &str); 2] = [
    ("losses.", "", "Cause", "Lost packets"),
    ("control_by_type.", ".bytes", "Message", "Control bytes"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Measures,
    Differences,
    Curves,
    Breakdowns,
    Topology,
}

pub(super) struct Figure {
    pub section: Section,
    name: String,
    /// What it shows. It has no title of its own, since a paper gives it a caption.
    pub caption: String,
    pub artwork: Artwork,
}

impl Figure {
    /// That of its file of this kind.
    pub fn path(&self, extension: &str) -> String {
        format!("figures/{}.{extension}", self.name)
    }
}

#[derive(Default)]
pub(super) struct Figures {
    pub all: Vec<Figure>,
    /// What a section leaves out.
    pub omissions: Vec<(Section, String)>,
    caveat: Option<&'static str>,
}

impl Figures {
    fn add(
        &mut self,
        section: Section,
        subject: &str,
        labels: &Labels,
        shows: &str,
        artwork: Artwork,
    ) {
        let artwork = artwork.noted(self.caveat);
        let caption = format!("{shows}, {labels}")
            .trim_end_matches(", ")
            .to_owned();
        let mut name = slug(&format!("{subject} {labels}"));
        if self.all.iter().any(|f| f.name.eq_ignore_ascii_case(&name)) {
            name += &format!(".{}", self.all.len());
        }
        self.all.push(Figure {
            section,
            name,
            caption,
            artwork,
        });
    }

    fn omit(&mut self, sections: &[Section], shown: usize, all: usize) {
        if all > shown {
            let note = format!("The first {shown} of {all} are drawn; the CSV files have all.");
            self.omissions
                .extend(sections.iter().map(|&s| (s, note.clone())));
        }
    }
}

/// The label along the x axis.
struct Abscissa<'a> {
    name: &'a str,
    title: &'a str,
    values: Vec<String>,
    numeric: bool,
}

impl<'a> Abscissa<'a> {
    /// The swept label that makes the best axis: numeric, with the most values.
    fn choose(outcome: &'a Outcome) -> Self {
        let axis = |name: &'a str| {
            let groups = outcome.results.by(name);
            let values: Vec<String> = groups.into_iter().map(|(value, _)| value).collect();
            let is_number = |value: &String| value.parse().is_ok_and(f64::is_finite);
            let numeric = name != PROTOCOL && values.iter().all(is_number);
            let title = outcome.campaign.axis_titles.get(name);
            Self {
                name,
                title: title.map_or(name, String::as_str),
                values,
                numeric,
            }
        };
        let names = outcome.results.label_names().into_iter().rev();
        let swept = names.filter(|&name| name != PROTOCOL).map(axis);
        let best = swept
            .filter(|axis| axis.values.len() > 1)
            .max_by_key(|axis| (axis.numeric, axis.values.len()));
        best.unwrap_or_else(|| axis(PROTOCOL))
    }

    fn empty_plot(&self, y_label: &str) -> Plot {
        match self.name {
            PROTOCOL => Plot::bars("", y_label, &self.values),
            _ if self.numeric => Plot::lines(self.title, y_label).y_includes(0.0),
            _ => Plot::bars(self.title, y_label, &self.values),
        }
    }

    fn place(&self, labels: &Labels) -> Option<f64> {
        let value = labels.get(self.name);
        if self.numeric {
            return value.parse().ok();
        }
        Some(self.values.iter().position(|known| known == value)? as f64)
    }
}

pub(super) fn draw(outcome: &Outcome, cases: &[Case]) -> Figures {
    let mut figures = Figures {
        caveat: outcome.results.caveat(),
        ..Figures::default()
    };
    let protocols = outcome.results.by(PROTOCOL);
    let protocols: Vec<String> = protocols.into_iter().map(|(name, _)| name).collect();
    let x = Abscissa::choose(outcome);
    let panels = grouped(cases, |labels| labels.without(PROTOCOL).without(x.name));
    for (labels, cases) in panels.iter().take(MAX_PANELS) {
        let panel = Panel {
            labels,
            cases,
            protocols: &protocols,
        };
        panel.draw_measures(outcome, &x, &mut figures);
    }
    let sections = [Section::Measures, Section::Differences];
    figures.omit(&sections, MAX_PANELS, panels.len());

    let points = grouped(cases, |labels| labels.without(PROTOCOL));
    for (labels, cases) in points.iter().take(MAX_POINTS) {
        let panel = Panel {
            labels,
            cases,
            protocols: &protocols,
        };
        for (subject, shows, plot) in curves::plots(cases, &protocols) {
            figures.add(Section::Curves, &subject, labels, &shows, plot.finish());
        }
        panel.draw_breakdowns(&mut figures);
        panel.draw_topology(&mut figures);
    }
    let sections = [Section::Curves, Section::Breakdowns, Section::Topology];
    figures.omit(&sections, MAX_POINTS, points.len());
    figures
}

/// The cases that share a figure.
struct Panel<'a> {
    labels: &'a Labels,
    cases: &'a [&'a Case],
    /// All of the campaign's, so that each has the same colour in every figure.
    protocols: &'a [String],
}

impl Panel<'_> {
    /// Adds a series for each protocol. Gives nothing if no case has a point.
    fn fill(
        &self,
        mut plot: Plot,
        points: impl Fn(&Case) -> Vec<(f64, Estimate)>,
    ) -> Option<Artwork> {
        let mut any = false;
        for protocol in self.protocols {
            let own = |case: &&&Case| case.labels.get(PROTOCOL) == protocol;
            let cases = self.cases.iter().filter(own);
            let points: Vec<_> = cases.flat_map(|case| points(case)).collect();
            any |= !points.is_empty();
            plot = plot.series(if points.is_empty() { "" } else { protocol }, points);
        }
        any.then(|| plot.finish())
    }

    fn draw_measures(&self, outcome: &Outcome, x: &Abscissa, figures: &mut Figures) {
        let point = |case: &Case, y: Option<Estimate>| Vec::from_iter(x.place(&case.labels).zip(y));
        for (measure, title) in &outcome.campaign.measures {
            let means = |case: &Case| point(case, case.runs.estimate(measure));
            let plot = x.empty_plot(title).y_within(0.0, curves::highest(measure));
            if let Some(artwork) = self.fill(plot, means) {
                figures.add(Section::Measures, measure, self.labels, title, artwork);
            }
        }
        for (measure, title) in tables::main_measures(outcome) {
            let differences = |case: &Case| point(case, case.difference(measure));
            let baseline = outcome.campaign.baseline.as_deref().unwrap_or_default();
            let title = format!("{title} minus that of {baseline}");
            if let Some(artwork) = self.fill(x.empty_plot(&title), differences) {
                let subject = format!("{measure} difference");
                figures.add(Section::Differences, &subject, self.labels, &title, artwork);
            }
        }
    }

    fn draw_breakdowns(&self, figures: &mut Figures) {
        let measures: BTreeSet<String> =
            self.cases.iter().flat_map(|c| c.runs.measures()).collect();
        for (prefix, suffix, x_label, y_label) in BREAKDOWNS {
            let estimate = |case: &Case, part: &str| {
                let estimate = case.runs.estimate(&format!("{prefix}{part}{suffix}"));
                estimate.filter(|estimate| estimate.mean != 0.0)
            };
            let parts: Vec<&str> = measures
                .iter()
                .filter_map(|measure| measure.strip_prefix(prefix)?.strip_suffix(suffix))
                .filter(|part| self.cases.iter().any(|case| estimate(case, part).is_some()))
                .collect();
            let bars = |case: &Case| {
                let bar = |(x, part): (u32, &&str)| Some((f64::from(x), estimate(case, part)?));
                (0..).zip(&parts).filter_map(bar).collect()
            };
            let plot = Plot::bars(x_label, y_label, &parts);
            if let Some(artwork) = self.fill(plot.y_within(0.0, f64::INFINITY), bars) {
                figures.add(Section::Breakdowns, prefix, self.labels, y_label, artwork);
            }
        }
    }

    fn draw_topology(&self, figures: &mut Figures) {
        if let Some(record) = self.cases[0].runs.iter().next()
            && let Ok(mut topology) = record.topology()
        {
            if topology.positions.len() <= 60 {
                topology.labels =
                    Vec::from_iter((0..topology.positions.len()).map(|n| n.to_string()));
            }
            let shows = format!("Run {} at the end of the warm-up", record.run);
            figures.add(
                Section::Topology,
                "topology",
                self.labels,
                &shows,
                topology.finish(),
            );
        }
    }
}
