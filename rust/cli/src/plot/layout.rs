//! From a plot to a drawing.

use super::axis::Axis;
use super::chart::Plot;
use super::drawing::{
    Anchor, Drawing, INK, LINE_HEIGHT, Point, Style, WIDTH, fill, lines_of, stroke, text_width,
};
use super::frame::Frame;
use super::look;
use crate::stats::Estimate;

const FRAME_HEIGHT: f64 = 200.0;
const RIGHT: f64 = WIDTH - 12.0;
/// The markers on a line of many points.
const SPARSE_MARKERS: usize = 6;
/// A category's name is cut off after this many characters. The CSV file has all of it.
const MAX_NAME: usize = 26;
const SLANT_DEGREES: f64 = 35.0;

impl Plot {
    pub(super) fn draw(&self) -> Drawing {
        let mut drawing = Drawing::default();
        let top = 12.0 + drawing.title(&self.title);
        let frame = self.frame(top);
        for &(from, until) in &self.spans {
            let (a, b) = (frame.place(from, 0.0).0, frame.place(until, 0.0).0);
            drawing.rectangle((a, frame.top), (b, frame.bottom), fill(0xececec));
        }
        let below_axes = self.draw_axes(&mut drawing, &frame);
        for index in 0..self.series.len() {
            match self.categories {
                Some(_) => self.draw_bars(&mut drawing, &frame, index),
                None if self.is_dense => self.draw_curve(&mut drawing, &frame, index),
                None => self.draw_line(&mut drawing, &frame, index),
            }
        }
        for (index, reference) in self.references.iter().enumerate() {
            let shown = reference.points.iter().filter(|p| frame.y.shows(p.1));
            let points: Vec<Point> = shown.map(|&(x, y)| frame.place(x, y)).collect();
            drawing.line(&points, self.reference_style(index));
        }
        drawing.height = self.draw_legend(&mut drawing, below_axes);
        drawing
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
            Some(names) => (
                Axis::categories(&Vec::from_iter(names.iter().map(|it| shortened(it)))),
                0.0,
            ),
            None if self.is_dense => (Axis::covering(xs, self.log_x), 6.0),
            None => (Axis::marking(xs, self.log_x), 14.0),
        };
        let left = 14.0 + LINE_HEIGHT * self.y_label_lines().len() as f64 + widest_tick(&y);
        let mut frame = Frame {
            left,
            right: RIGHT,
            top,
            bottom: top + FRAME_HEIGHT,
            inset,
            x,
            y,
        };
        if self.categories.is_none() {
            let last = frame
                .x
                .ticks
                .last()
                .map_or(0.0, |(_, label)| text_width(label));
            frame.right = RIGHT.min(WIDTH + inset - last / 2.0 - 2.0);
        }
        if is_slanted(&frame) {
            let overhang = |(value, label): &(f64, String)| {
                text_width(label) * SLANT_DEGREES.to_radians().cos() - frame.place(*value, 0.0).0
            };
            frame.left += 1.2 * frame.x.ticks.iter().map(overhang).fold(0.0, f64::max);
        }
        frame
    }

    fn y_label_lines(&self) -> Vec<String> {
        lines_of(&self.y_label, FRAME_HEIGHT + 16.0)
    }

    /// Returns where the axes' labels end.
    fn draw_axes(&self, drawing: &mut Drawing, frame: &Frame) -> f64 {
        for (value, label) in &frame.y.ticks {
            let y = frame.place(0.0, *value).1;
            let shade = if *value == 0.0 { 0x888888 } else { 0xdddddd };
            drawing.line(&[(frame.left, y), (frame.right, y)], stroke(shade, 0.8));
            drawing.text((frame.left - 6.0, y + 4.5), Anchor::End, label);
        }
        let slanted = is_slanted(frame);
        for (value, label) in &frame.x.ticks {
            let (x, y) = (frame.place(*value, 0.0).0, frame.bottom);
            drawing.line(&[(x, y), (x, y + 4.0)], stroke(INK, 1.0));
            if slanted {
                drawing
                    .text((x + 4.0, y + 15.0), Anchor::End, label)
                    .degrees = -SLANT_DEGREES;
            } else {
                drawing.text((x, y + 18.0), Anchor::Middle, label);
            }
        }
        drawing.rectangle(
            (frame.left, frame.top),
            (frame.right, frame.bottom),
            stroke(INK, 1.0),
        );
        let middle = (frame.top + frame.bottom) / 2.0;
        for (number, line) in (1..).zip(self.y_label_lines()) {
            let x = f64::from(number) * LINE_HEIGHT - 2.0;
            drawing.text((x, middle), Anchor::Middle, &line).degrees = -90.0;
        }
        let mut end = frame.bottom + 20.0;
        if slanted {
            end += SLANT_DEGREES.to_radians().sin() * widest_tick(&frame.x);
        }
        for line in lines_of(&self.x_label, frame.right - frame.left) {
            end += LINE_HEIGHT;
            drawing.text(
                ((frame.left + frame.right) / 2.0, end),
                Anchor::Middle,
                &line,
            );
        }
        end
    }

    fn shown_points(&self, frame: &Frame, series: usize) -> Vec<(f64, Estimate)> {
        let shown = |&(x, y): &(f64, Estimate)| frame.x.shows(x) && frame.y.shows(y.mean);
        let points = self.series[series].1.iter().copied();
        points.filter(shown).collect()
    }

    /// Series with intervals are moved apart a little, so that none hides another.
    fn draw_line(&self, drawing: &mut Drawing, frame: &Frame, series: usize) {
        let mut all_points = self.series.iter().flat_map(|(_, points)| points);
        let count = self.series.len() as f64;
        let mut shift = 0.0;
        if all_points.any(|(_, y)| y.half_width.is_some()) {
            shift = (series as f64 - (count - 1.0) / 2.0) * (16.0 / count).min(4.0);
        }
        let points = self.shown_points(frame, series);
        let places = points.iter().map(|(x, y)| frame.place(*x, y.mean));
        let means: Vec<Point> = places.map(|(x, y)| (x + shift, y)).collect();
        drawing.line(&means, look::line(series));
        for ((_, y), mean) in points.into_iter().zip(means) {
            frame.draw_interval(drawing, mean.0, y, look::colour(series));
            look::marker(drawing, mean, series);
        }
    }

    /// The bars of a category stand side by side, centred on it.
    fn draw_bars(&self, drawing: &mut Drawing, frame: &Frame, series: usize) {
        let count_at = |x: f64, end: usize| {
            let present = |s: &&(_, Vec<(f64, _)>)| s.1.iter().any(|p| p.0 == x);
            self.series[..end].iter().filter(present).count() as f64
        };
        let all = self.series.len();
        let fullest = frame.x.ticks.iter().map(|tick| count_at(tick.0, all));
        let width = 0.76 / fullest.fold(1.3, f64::max);
        for (x, y) in self.shown_points(frame, series) {
            let centre = x + width * (count_at(x, series) - (count_at(x, all) - 1.0) / 2.0);
            look::bar(
                drawing,
                frame.place(centre - 0.46 * width, 0.0),
                frame.place(centre + 0.46 * width, y.mean),
                series,
            );
            frame.draw_interval(drawing, frame.place(centre, 0.0).0, y, INK);
        }
    }

    /// The series' markers take turns along x, and only they have intervals.
    fn draw_curve(&self, drawing: &mut Drawing, frame: &Frame, series: usize) {
        let points = self.shown_points(frame, series);
        let means = Vec::from_iter(points.iter().map(|(x, y)| frame.place(*x, y.mean)));
        drawing.line(&means, look::line(series));
        let step = means.len().div_ceil(SPARSE_MARKERS).max(1);
        let marked = points
            .into_iter()
            .zip(means)
            .skip(step * series / self.series.len());
        for ((_, y), mean) in marked.step_by(step) {
            frame.draw_interval(drawing, mean.0, y, look::colour(series));
            look::marker(drawing, mean, series);
        }
    }

    fn reference_style(&self, index: usize) -> Style {
        let series = self.references[index].series;
        let earlier = self.references[..index].iter();
        look::reference(earlier.filter(|r| r.series == series).count(), series)
    }

    /// The legend flows under the plot, where it can hide no data. Returns where it ends.
    fn draw_legend(&self, drawing: &mut Drawing, top: f64) -> f64 {
        const LEFT: f64 = 12.0;
        const SAMPLE: f64 = 30.0;
        let series = self.series.iter().map(|(label, _)| label);
        let labels = series.chain(self.references.iter().map(|r| &r.label));
        let (mut x, mut y) = (WIDTH, top + 3.0);
        // The axis names bars that are alone in their categories.
        let is_named = |label: &String| {
            label.is_empty() || self.categories.iter().flatten().any(|it| it == label)
        };
        for (index, label) in labels.enumerate().filter(|(_, label)| !is_named(label)) {
            let width = SAMPLE + 5.0 + text_width(label);
            if x + width > WIDTH {
                (x, y) = (LEFT, y + LINE_HEIGHT + 1.0);
            }
            let sample = [(x, y - 4.5), (x + SAMPLE, y - 4.5)];
            if let Some(reference) = index.checked_sub(self.series.len()) {
                drawing.line(&sample, self.reference_style(reference));
            } else if self.categories.is_some() {
                look::bar(drawing, (x, y - 11.0), (x + SAMPLE, y + 2.0), index);
            } else {
                drawing.line(&sample, look::line(index));
                look::marker(drawing, (x + SAMPLE / 2.0, y - 4.5), index);
            }
            for (number, line) in lines_of(label, WIDTH - LEFT - SAMPLE - 5.0)
                .iter()
                .enumerate()
            {
                y += if number > 0 { LINE_HEIGHT } else { 0.0 };
                drawing.text((x + SAMPLE + 5.0, y), Anchor::Start, line);
            }
            x += width + 6.0;
        }
        y + 7.0
    }
}

fn shortened(name: &str) -> String {
    let characters = Vec::from_iter(name.chars());
    match characters.len().checked_sub(MAX_NAME / 2) {
        // Variants of a protocol differ at the end of their labels.
        Some(end) if characters.len() > MAX_NAME => {
            let kept = [&characters[..MAX_NAME / 2 - 1], &['…'], &characters[end..]];
            kept.concat().into_iter().collect()
        }
        _ => name.to_owned(),
    }
}

fn is_slanted(frame: &Frame) -> bool {
    widest_tick(&frame.x) > (frame.right - frame.left) / frame.x.ticks.len() as f64
}

fn widest_tick(axis: &Axis) -> f64 {
    let widths = axis.ticks.iter().map(|(_, label)| text_width(label));
    widths.fold(0.0, f64::max)
}
