//! The few shapes that figures are made of, in no format yet.

use unicode_width::UnicodeWidthStr;

use crate::output::fold;

/// A place in a drawing, from its top left corner.
pub(super) type Point = (f64, f64);
/// Red, green and blue, as `0xrrggbb`.
pub(super) type Colour = u32;

/// The width of every drawing, which is printed as one column of a paper: 3.5 inches.
pub(super) const WIDTH: f64 = 400.0;
/// The printer's points in one unit, so that text has 8.2 of them.
pub(super) const POINTS: f64 = 252.0 / WIDTH;
pub(super) const FONT_SIZE: f64 = 13.0;
pub(super) const LINE_HEIGHT: f64 = 16.0;
pub(super) const INK: Colour = 0x222222;
pub(super) const PAPER: Colour = 0xffffff;

/// A generous guess, since the reader's machine chooses the font of an SVG file.
const CHARACTER_WIDTH: f64 = 7.0;

pub(super) fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.width() as f64
}

/// `text` in lines of at most `width`.
pub(super) fn lines_of(text: &str, width: f64) -> Vec<String> {
    fold(text, (width / CHARACTER_WIDTH) as usize)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub fill: Option<Colour>,
    /// Whether what lies under the fill shows through.
    pub is_faint: bool,
    /// The colour and the width of the line.
    pub stroke: Option<(Colour, f64)>,
    pub dashes: &'static [f32],
    pub is_interval: bool,
}

/// How much of a faint fill's colour shows.
pub(super) const FAINT: f32 = 0.15;

pub(super) fn stroke(colour: Colour, width: f64) -> Style {
    Style {
        stroke: Some((colour, width)),
        ..Style::default()
    }
}

pub(super) fn fill(colour: Colour) -> Style {
    Style {
        fill: Some(colour),
        ..Style::default()
    }
}

/// Which part of a text is at its place.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Text {
    pub at: Point,
    pub anchor: Anchor,
    pub words: String,
    pub size: f64,
    /// Clockwise.
    pub degrees: f64,
}

pub(super) enum Shape {
    Line(Vec<Point>, Style),
    Polygon(Vec<Point>, Style),
    Circle(Point, f64, Style),
    Text(Text),
}

#[derive(Default)]
pub(super) struct Drawing {
    pub shapes: Vec<Shape>,
    pub height: f64,
}

impl Drawing {
    pub fn line(&mut self, points: &[Point], style: Style) {
        if points.len() > 1 {
            self.shapes.push(Shape::Line(points.to_vec(), style));
        }
    }

    pub fn polygon(&mut self, points: Vec<Point>, style: Style) {
        if points.len() > 2 {
            self.shapes.push(Shape::Polygon(points, style));
        }
    }

    pub fn rectangle(&mut self, (x0, y0): Point, (x1, y1): Point, style: Style) {
        self.polygon(vec![(x0, y0), (x1, y0), (x1, y1), (x0, y1)], style);
    }

    pub fn circle(&mut self, centre: Point, radius: f64, style: Style) {
        self.shapes.push(Shape::Circle(centre, radius, style));
    }

    /// Adds text in the usual size, and gives it back to be changed.
    pub fn text(&mut self, at: Point, anchor: Anchor, words: &str) -> &mut Text {
        let words = words.replace(char::is_control, " ");
        let (size, degrees) = (FONT_SIZE, 0.0);
        self.shapes.push(Shape::Text(Text {
            at,
            anchor,
            words,
            size,
            degrees,
        }));
        match self.shapes.last_mut() {
            Some(Shape::Text(text)) => text,
            _ => unreachable!("it has just been added"),
        }
    }

    /// Writes a title across the top, in as many lines as it needs, and returns their height.
    pub fn title(&mut self, title: &str) -> f64 {
        let mut y = 0.0;
        for line in lines_of(title, WIDTH - 16.0) {
            y += LINE_HEIGHT;
            self.text((WIDTH / 2.0, y), Anchor::Middle, &line);
        }
        y
    }
}
