//! Plots of lines or bars with confidence intervals.

use std::path::Path;

use super::axis::Axis;
use super::frame::Frame;
use super::svg::{INK, Point, Svg, colour, stroke, text_width};
use crate::stats::Estimate;

const WIDTH: f64 = 560.0;
const FRAME_HEIGHT: f64 = 260.0;
const DASHES: [&str; 3] = ["7 4", "2 3", "9 3 2 3"];

/// A plot. Start with [`Plot::lines`] or [`Plot::bars`], then add series.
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
    title: String,
    x_label: String,
    y_label: String,
    categories: Option<Vec<String>>,
    series: Vec<(String, Vec<(f64, Estimate)>)>,
    references: Vec<Reference>,
    log_x: bool,
    log_y: bool,
    y_includes: Vec<f64>,
    y_within: Option<(f64, f64)>,
}

#[derive(Clone, Debug)]
struct Reference {
    label: String,
    points: Vec<Point>,
    /// The series whose colour it takes.
    series: Option<usize>,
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

    /// Writes the plot to an SVG file.
    pub fn write(&self, path: &Path) -> anyhow::Result<()> {
        crate::output::write(path, self.to_svg())
    }

    /// The plot as an SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        let mut svg = Svg::default();
        let top = 16.0 + svg.title(&self.title, WIDTH);
        let frame = self.frame(top);
        let below_axes = self.draw_axes(&mut svg, &frame);
        for index in 0..self.series.len() {
            match self.categories {
                Some(_) => self.draw_bars(&mut svg, &frame, index),
                None => self.draw_line(&mut svg, &frame, index),
            }
        }
        for (index, reference) in self.references.iter().enumerate() {
            let shown = reference.points.iter().filter(|p| frame.y.shows(p.1));
            let points: Vec<Point> = shown.map(|&(x, y)| frame.place(x, y)).collect();
            svg.line(&points, &self.reference_style(index));
        }
        let height = self.draw_legend(&mut svg, frame.left, below_axes);
        svg.finish(WIDTH, height)
    }

    fn frame(&self, top: f64) -> Frame {
        let measured = self.series.iter().flat_map(|(_, points)| points);
        let ends = measured.flat_map(|&(x, y)| {
            let (low, high) = y.interval().unwrap_or((y.mean, y.mean));
            let (least, most) = self.y_within.unwrap_or((low, high));
            [(x, low.max(least)), (x, y.mean), (x, high.min(most))]
        });
        let references = self.references.iter().flat_map(|r| r.points.clone());
        let (xs, mut ys): (Vec<f64>, Vec<f64>) = ends.chain(references).unzip();
        ys.extend(&self.y_includes);
        let y = Axis::covering(ys, self.log_y);
        let (x, inset) = match &self.categories {
            Some(names) => (Axis::categories(names), 0.0),
            None => (Axis::marking(xs, self.log_x), 18.0),
        };
        Frame {
            left: 38.0 + widest_tick(&y),
            right: WIDTH - 16.0,
            top,
            bottom: top + FRAME_HEIGHT,
            inset,
            x,
            y,
        }
    }

    /// Returns where the axes' labels end.
    fn draw_axes(&self, svg: &mut Svg, frame: &Frame) -> f64 {
        for (value, label) in &frame.y.ticks {
            let y = frame.place(0.0, *value).1;
            let shade = if *value == 0.0 { "#888888" } else { "#e4e4e4" };
            svg.line(&[(frame.left, y), (frame.right, y)], &stroke(shade, 1.0));
            svg.text((frame.left - 7.0, y + 4.5), "end", label);
        }
        let slot = (frame.right - frame.left) / frame.x.ticks.len() as f64;
        let slanted = widest_tick(&frame.x) > slot;
        for (value, label) in &frame.x.ticks {
            let (x, y) = (frame.place(*value, 0.0).0, frame.bottom);
            svg.line(&[(x, y), (x, y + 4.0)], &stroke(INK, 1.0));
            if slanted {
                svg.turned_text((x + 4.0, y + 16.0), "end", label, -35.0);
            } else {
                svg.text((x, y + 19.0), "middle", label);
            }
        }
        let corners = ((frame.left, frame.top), (frame.right, frame.bottom));
        svg.rectangle(corners.0, corners.1, &stroke(INK, 1.0));
        let middle = (frame.top + frame.bottom) / 2.0;
        svg.turned_text((19.0, middle), "middle", &self.y_label, -90.0);
        let mut end = frame.bottom + 22.0;
        if slanted {
            end += 0.55 * widest_tick(&frame.x);
        }
        if !self.x_label.is_empty() {
            end += 18.0;
            let centre = (frame.left + frame.right) / 2.0;
            svg.text((centre, end), "middle", &self.x_label);
        }
        end
    }

    fn shown_points(&self, frame: &Frame, series: usize) -> Vec<(f64, Estimate)> {
        let shown = |&(x, y): &(f64, Estimate)| frame.x.shows(x) && frame.y.shows(y.mean);
        let points = self.series[series].1.iter().copied();
        points.filter(shown).collect()
    }

    /// Series with intervals are moved apart a little, so that none hides another.
    fn draw_line(&self, svg: &mut Svg, frame: &Frame, series: usize) {
        let mut all_points = self.series.iter().flat_map(|(_, points)| points);
        let count = self.series.len() as f64;
        let mut shift = 0.0;
        if all_points.any(|(_, y)| y.half_width.is_some()) {
            shift = (series as f64 - (count - 1.0) / 2.0) * (16.0 / count).min(4.0);
        }
        let points = self.shown_points(frame, series);
        let places = points.iter().map(|(x, y)| frame.place(*x, y.mean));
        let means: Vec<Point> = places.map(|(x, y)| (x + shift, y)).collect();
        svg.line(&means, &stroke(colour(series), 1.8));
        for ((_, y), mean) in points.into_iter().zip(means) {
            frame.draw_interval(svg, mean.0, y, colour(series));
            svg.marker(mean, series);
        }
    }

    /// The bars of a category stand side by side, centred on it.
    fn draw_bars(&self, svg: &mut Svg, frame: &Frame, series: usize) {
        let count_at = |x: f64, end: usize| {
            let present = |s: &&(_, Vec<(f64, _)>)| s.1.iter().any(|p| p.0 == x);
            self.series[..end].iter().filter(present).count() as f64
        };
        let all = self.series.len();
        let fullest = frame.x.ticks.iter().map(|tick| count_at(tick.0, all));
        let width = 0.76 / fullest.fold(1.3, f64::max);
        for (x, y) in self.shown_points(frame, series) {
            let centre = x + width * (count_at(x, series) - (count_at(x, all) - 1.0) / 2.0);
            svg.rectangle(
                frame.place(centre - 0.46 * width, 0.0),
                frame.place(centre + 0.46 * width, y.mean),
                &format!(r#"fill="{}" fill-opacity="0.85""#, colour(series)),
            );
            frame.draw_interval(svg, frame.place(centre, 0.0).0, y, INK);
        }
    }

    fn reference_style(&self, index: usize) -> String {
        let series = self.references[index].series;
        let earlier = self.references[..index].iter();
        let dashes = DASHES[earlier.filter(|r| r.series == series).count() % DASHES.len()];
        let line = stroke(series.map_or("#555555", colour), 1.4);
        format!(r#"{line} stroke-dasharray="{dashes}""#)
    }

    /// The legend flows under the plot, where it can hide no data. Returns where it ends.
    fn draw_legend(&self, svg: &mut Svg, left: f64, top: f64) -> f64 {
        let series = self.series.iter().map(|(label, _)| label);
        let labels = series.chain(self.references.iter().map(|r| &r.label));
        let (mut x, mut y) = (WIDTH, top + 4.0);
        for (index, label) in labels.enumerate().filter(|(_, label)| !label.is_empty()) {
            let width = 44.0 + text_width(label);
            if x + width > WIDTH {
                (x, y) = (left, y + 19.0);
            }
            let sample = [(x, y - 4.5), (x + 26.0, y - 4.5)];
            if let Some(reference) = index.checked_sub(self.series.len()) {
                svg.line(&sample, &self.reference_style(reference));
            } else if self.categories.is_some() {
                let style = stroke(colour(index), 11.0) + r#" stroke-opacity="0.85""#;
                svg.line(&sample, &style);
            } else {
                svg.line(&sample, &stroke(colour(index), 1.8));
                svg.marker((x + 13.0, y - 4.5), index);
            }
            svg.text((x + 32.0, y), "start", label);
            x += width;
        }
        y + 10.0
    }
}

fn widest_tick(axis: &Axis) -> f64 {
    let widths = axis.ticks.iter().map(|(_, label)| text_width(label));
    widths.fold(0.0, f64::max)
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
