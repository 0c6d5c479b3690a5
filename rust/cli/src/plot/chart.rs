//! Plots of lines or bars with confidence intervals.

use std::path::Path;

use super::Artwork;
use super::drawing::Point;
use crate::stats::Estimate;
use crate::table::Table;

/// A plot. Start with [`Plot::lines`], [`Plot::curves`] or [`Plot::bars`], then add series.
///
/// ```text
/// Plot::lines("Nodes", "Delivery ratio")
///     .series("olsr", [(20.0, at_20), (50.0, at_50)])
///     .reference("paper", [(20.0, 0.9), (50.0, 0.8)])
///     .write(&out.join("delivery.svg"))?;
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Plot {
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    pub(super) categories: Option<Vec<String>>,
    pub(super) series: Vec<(String, Vec<(f64, Estimate)>)>,
    pub(super) references: Vec<Reference>,
    /// Stretches of x that are shaded.
    pub(super) spans: Vec<(f64, f64)>,
    /// Whether the points are too many for a marker and an interval each.
    pub(super) is_dense: bool,
    pub(super) log_x: bool,
    pub(super) log_y: bool,
    pub(super) y_includes: Vec<f64>,
    pub(super) y_within: Option<(f64, f64)>,
}

#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub label: String,
    pub points: Vec<Point>,
    /// The series whose colour it takes.
    pub series: Option<usize>,
}

impl Plot {
    /// A plot of lines over a numeric x axis.
    pub fn lines(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self {
            x_label: x_label.into(),
            y_label: y_label.into(),
            ..Self::default()
        }
    }

    /// The same for lines of many points. Only a few get a marker and an interval.
    pub fn curves(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self {
            is_dense: true,
            ..Self::lines(x_label, y_label)
        }
    }

    /// A plot with a group of bars for each category. The x of a point is its category's index.
    pub fn bars(
        x_label: impl Into<String>,
        y_label: impl Into<String>,
        categories: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        Self {
            categories: Some(categories.into_iter().map(|c| c.to_string()).collect()),
            ..Self::lines(x_label, y_label).y_includes(0.0)
        }
    }

    /// Sets a title above the plot.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.log_x = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.log_y = true;
        self
    }

    /// Stretches the y axis to show this value, such as 0.
    pub fn y_includes(mut self, value: f64) -> Self {
        self.y_includes.push(value);
        self
    }

    /// States the values that y can take, such as 0 to 1. Intervals that reach further are cut
    /// off there, and have no cap at that end.
    pub fn y_within(mut self, low: f64, high: f64) -> Self {
        self.y_within = Some((low, high));
        self
    }

    /// Adds measurements, each an [`Estimate`] or a plain `f64`. An empty label has no legend entry.
    pub fn series(
        mut self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, impl Into<Estimate>)>,
    ) -> Self {
        let mut points: Vec<_> = points.into_iter().map(|(x, y)| (x, y.into())).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.series.push((label.into(), points));
        self
    }

    /// Adds a dashed grey curve, such as a theory or a paper's claim.
    pub fn reference(
        mut self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.references.push(Reference {
            label: label.into(),
            points: points.into_iter().collect(),
            series: None,
        });
        self
    }

    /// Adds a dashed level across the whole plot.
    pub fn level(self, label: impl Into<String>, y: f64) -> Self {
        self.reference(label, [(f64::NEG_INFINITY, y), (f64::INFINITY, y)])
    }

    /// Gives the latest reference or level the colour of the latest series.
    pub fn in_series_colour(mut self) -> Self {
        if let Some(reference) = self.references.last_mut() {
            reference.series = self.series.len().checked_sub(1);
        }
        self
    }

    /// Shades a stretch of the x axis, such as the time of an outage.
    pub fn span(mut self, from: f64, until: f64) -> Self {
        self.spans.push((from, until));
        self
    }

    /// Writes the plot to an SVG file, and beside it the same as PDF and its data as
    /// `NAME.points.csv`. That leaves `NAME.csv` to an experiment's table.
    pub fn write(&self, path: &Path) -> anyhow::Result<()> {
        self.finish().write_with_data(path, "points.csv")
    }

    /// The plot as an SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        self.finish().to_svg()
    }

    pub(crate) fn finish(&self) -> Artwork {
        Artwork {
            drawing: self.draw(),
            data: self.tabulate(),
        }
    }

    /// A row for each point.
    fn tabulate(&self) -> Table {
        let mut table = Table::new(["series", "x", "y", "ci95_low", "ci95_high"]);
        let measured = self
            .series
            .iter()
            .flat_map(|(label, points)| points.iter().map(move |&point| (label, point)));
        let given = self
            .references
            .iter()
            .flat_map(|it| it.points.iter().map(|&(x, y)| (&it.label, (x, y.into()))));
        for (label, (x, y)) in measured.chain(given) {
            let category = self
                .categories
                .as_ref()
                .and_then(|names| names.get(x as usize));
            let x = category
                .filter(|_| x.is_finite())
                .map_or(x.to_string(), String::clone);
            let ends = y
                .interval()
                .map(|(low, high)| (low.to_string(), high.to_string()));
            let (low, high) = ends.unwrap_or_default();
            table.row([label.clone(), x, y.mean.to_string(), low, high]);
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_several_runs_get_an_interval() {
        let several = Estimate::of([1.0, 2.0]).unwrap();
        for plot in [Plot::lines("x", "y"), Plot::bars("x", "y", ["a", "b"])] {
            let svg = plot.series("s", [(0.0, several), (1.0, 3.0.into())]);
            assert_eq!(svg.to_svg().matches("class=\"interval\"").count(), 1);
        }
    }

    #[test]
    fn labels_are_escaped_and_unplottable_points_left_out() {
        let plot = Plot::lines("x", "y").log_y().level("", 2.0);
        let points = [(1.0, 0.0), (2.0, f64::NAN), (3.0, 5.0)];
        let svg = plot.series("<a&b>", points).to_svg();
        assert!(svg.contains("&lt;a&amp;b&gt;") && !svg.contains("NaN"));
        assert_eq!(svg.matches("<circle").count(), 2, "a point and the legend");
    }
}
