//! A picture of a network, to scale.

use std::path::Path;

use super::Artwork;
use super::axis::{Axis, extent};
use super::drawing::{Anchor, Drawing, INK, PAPER, Point, Style, WIDTH, stroke};
use super::look::colour;
use crate::table::Table;

const MARGIN: f64 = 22.0;

/// Nodes and links. Nodes are named by their index in `positions`.
#[derive(Clone, Debug, Default)]
pub struct Topology {
    /// A title above the picture, or nothing.
    pub title: String,
    /// Where each node is; y grows upwards.
    pub positions: Vec<(f64, f64)>,
    /// The unit of the positions, such as `m`, for a scale bar. Without one there is no bar.
    pub unit: String,
    /// A name beside each node, or none at all.
    pub labels: Vec<String>,
    /// Links drawn thin and grey.
    pub links: Vec<(usize, usize)>,
    /// Links drawn bold and in colour: an overlay, say.
    pub marked_links: Vec<(usize, usize)>,
    /// Nodes drawn larger and in colour: relays, say.
    pub marked_nodes: Vec<usize>,
}

impl Topology {
    /// Every pair of `positions` that is at most `range` apart.
    pub fn links_within(positions: &[(f64, f64)], range: f64) -> Vec<(usize, usize)> {
        let near = |&(a, b): &(usize, usize)| {
            (positions[a].0 - positions[b].0).hypot(positions[a].1 - positions[b].1) <= range
        };
        let pairs = (0..positions.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        pairs.filter(near).collect()
    }

    /// Writes the picture to an SVG file.
    pub fn write(&self, path: &Path) -> anyhow::Result<()> {
        crate::output::write(path, self.to_svg())
    }

    /// The picture as an SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        self.finish().to_svg()
    }

    pub(crate) fn finish(&self) -> Artwork {
        let mut neighbors = vec![Vec::new(); self.positions.len()];
        for &(a, b) in &self.links {
            neighbors[a].push(b.to_string());
            neighbors[b].push(a.to_string());
        }
        let mut data = Table::new(["node", "x", "y", "neighbors"]);
        for (node, ((x, y), own)) in self.positions.iter().zip(neighbors).enumerate() {
            data.row([
                node.to_string(),
                x.to_string(),
                y.to_string(),
                own.join(" "),
            ]);
        }
        Artwork {
            drawing: self.draw(),
            data,
        }
    }

    fn draw(&self) -> Drawing {
        let mut drawing = Drawing::default();
        let top = MARGIN + drawing.title(&self.title);
        let (west, east) = extent(self.positions.iter().map(|p| p.0));
        let (south, north) = extent(self.positions.iter().map(|p| p.1));
        let span = Some((east - west).max(north - south)).filter(|&span| span > 0.0);
        let span = span.unwrap_or(1.0);
        let scale = (WIDTH - 2.0 * MARGIN) / span;
        let left = (WIDTH - (east - west) * scale) / 2.0;
        let place = |&(x, y): &Point| (left + (x - west) * scale, top + (north - y) * scale);
        let places: Vec<Point> = self.positions.iter().map(place).collect();
        self.draw_network(&mut drawing, &places);

        let mut bottom = top + (north - south) * scale + MARGIN;
        if !self.unit.is_empty() {
            let (length, label) = &Axis::covering([0.0, span], false).ticks[1];
            let end = MARGIN + length * scale;
            drawing.line(&[(MARGIN, bottom), (end, bottom)], stroke(INK, 2.0));
            let label = format!("{label} {}", self.unit);
            drawing.text((end + 8.0, bottom + 4.5), Anchor::Start, &label);
            bottom += 16.0;
        }
        drawing.height = bottom;
        drawing
    }

    fn draw_network(&self, drawing: &mut Drawing, places: &[Point]) {
        for (links, style) in [
            (&self.links, stroke(0xbbbbbb, 0.6)),
            (&self.marked_links, stroke(colour(0), 1.6)),
        ] {
            for &(a, b) in links {
                drawing.line(&[places[a], places[b]], style);
            }
        }
        let dot = |colour| Style {
            fill: Some(colour),
            ..stroke(PAPER, 0.8)
        };
        for &place in places {
            drawing.circle(place, 3.0, dot(INK));
        }
        for &node in &self.marked_nodes {
            drawing.circle(places[node], 4.8, dot(colour(1)));
        }
        for (&(x, y), label) in places.iter().zip(&self.labels) {
            drawing.text((x, y - 7.0), Anchor::Middle, label).size = 11.0;
        }
    }
}
