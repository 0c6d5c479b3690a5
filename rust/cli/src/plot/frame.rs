//! Placing values in the box of a plot.

use super::axis::Axis;
use super::drawing::{Colour, Drawing, Point, Style, stroke};
use crate::stats::Estimate;

/// The box that holds the data.
pub(super) struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    /// Keeps the first and last markers off the box's sides.
    pub inset: f64,
    pub x: Axis,
    pub y: Axis,
}

impl Frame {
    pub fn place(&self, x: f64, y: f64) -> Point {
        let width = self.right - self.left - 2.0 * self.inset;
        (
            self.left + self.inset + self.x.fraction(x) * width,
            self.bottom - self.y.fraction(y) * (self.bottom - self.top),
        )
    }

    /// Draws the interval of `y` at `x` pixels.
    pub fn draw_interval(&self, drawing: &mut Drawing, x: f64, y: Estimate, colour: Colour) {
        let Some((low, high)) = y.interval() else {
            return;
        };
        let cap = |value| {
            let y = self.place(0.0, value).1;
            let half = if self.y.reaches(value) { 3.0 } else { 0.0 };
            [(x - half, y), (x + half, y), (x, y)]
        };
        let mut points = [cap(low), cap(high)];
        points[1].reverse();
        let style = Style {
            is_interval: true,
            ..stroke(colour, 1.0)
        };
        drawing.line(points.as_flattened(), style);
    }
}
