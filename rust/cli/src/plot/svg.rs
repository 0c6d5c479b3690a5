//! The few SVG shapes that figures are made of.

use unicode_width::UnicodeWidthStr;

/// A place in a picture, in pixels from its top left corner.
pub(super) type Point = (f64, f64);

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];

pub(super) const INK: &str = "#222222";

pub(super) fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// Makes text safe inside XML or HTML, as content or as a quoted attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(|c: char| c.is_control() && c != '\n', " ")
}

/// A generous guess, since the reader's machine chooses the font.
pub(super) fn text_width(text: &str) -> f64 {
    7.2 * text.width() as f64
}

/// The attributes of a line.
pub(super) fn stroke(colour: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#)
}

#[derive(Default)]
pub(super) struct Svg(String);

impl Svg {
    pub fn line(&mut self, points: &[Point], attributes: &str) {
        self.0 += &format!("<polyline points=\"{}\" {attributes}/>\n", list(points));
    }

    pub fn rectangle(&mut self, (x0, y0): Point, (x1, y1): Point, attributes: &str) {
        self.polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)], attributes);
    }

    fn polygon(&mut self, points: &[Point], attributes: &str) {
        self.0 += &format!("<polygon points=\"{}\" {attributes}/>\n", list(points));
    }

    pub fn circle(&mut self, (x, y): Point, radius: f64, attributes: &str) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" {attributes}/>\n");
    }

    /// The marker of a series. Shapes differ too, so that a figure survives printing in grey.
    pub fn marker(&mut self, (x, y): Point, series: usize) {
        let fill = format!(r#"fill="{}""#, colour(series));
        let corners: &[Point] = match series % 5 {
            0 => return self.circle((x, y), 3.8, &fill),
            1 => &[(-3.4, -3.4), (3.4, -3.4), (3.4, 3.4), (-3.4, 3.4)],
            2 => &[(0.0, -5.0), (4.5, 3.2), (-4.5, 3.2)],
            3 => &[(0.0, -4.8), (4.8, 0.0), (0.0, 4.8), (-4.8, 0.0)],
            _ => &[(0.0, 5.0), (4.5, -3.2), (-4.5, -3.2)],
        };
        let corners: Vec<Point> = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        self.polygon(&corners, &fill);
    }

    /// Text whose `anchor` (`start`, `middle` or `end`) is at the point.
    pub fn text(&mut self, at: Point, anchor: &str, text: &str) {
        self.styled_text(at, anchor, text, "");
    }

    pub fn styled_text(&mut self, (x, y): Point, anchor: &str, text: &str, attributes: &str) {
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" {attributes}>{}</text>\n",
            escape(text)
        );
    }

    pub fn turned_text(&mut self, (x, y): Point, anchor: &str, text: &str, degrees: f64) {
        let turn = format!(r#"transform="rotate({degrees} {x:.1} {y:.1})""#);
        self.styled_text((x, y), anchor, text, &turn);
    }

    /// Writes a title across the top, in as many lines as it needs, and returns their height.
    pub fn title(&mut self, title: &str, width: f64) -> f64 {
        let mut lines: Vec<String> = Vec::new();
        for word in title.split_whitespace() {
            match lines.last_mut() {
                Some(line) if text_width(line) + text_width(word) < width - 30.0 => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for (index, line) in lines.iter().enumerate() {
            let at = (width / 2.0, 20.0 + 18.0 * index as f64);
            self.styled_text(at, "middle", line, r#"font-weight="bold""#);
        }
        18.0 * lines.len() as f64
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width:.0}\" \
             height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" fill=\"{INK}\" \
             font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.0
        )
    }
}

fn list(points: &[Point]) -> String {
    let pairs: Vec<String> = points
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    pairs.join(" ")
}
