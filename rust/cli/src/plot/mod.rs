//! Figures for print and for the screen: plots with intervals, and pictures of networks.

mod axis;
mod chart;
mod drawing;
mod frame;
mod layout;
mod look;
mod pdf;
mod svg;
mod topology;

use std::path::Path;

pub use chart::Plot;
pub use svg::escape;
pub use topology::Topology;

use crate::output;
use crate::table::Table;

/// A finished figure, with the numbers that it shows.
pub(crate) struct Artwork {
    drawing: drawing::Drawing,
    data: Table,
}

impl Artwork {
    /// The figure with a line under it, which its data has too.
    pub fn noted(mut self, note: Option<&'static str>) -> Self {
        if let Some(note) = note {
            let place = (drawing::WIDTH / 2.0, self.drawing.height + 11.0);
            self.drawing.text(place, drawing::Anchor::Middle, note);
            self.drawing.height += drawing::LINE_HEIGHT;
        }
        self.data = self.data.noted(note);
        self
    }

    /// An SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        svg::render(&self.drawing)
    }

    /// Writes the SVG file at `path`, and beside it the same as PDF and its data as CSV.
    pub fn write(&self, path: &Path) -> anyhow::Result<()> {
        self.write_with_data(path, "csv")
    }

    /// The same, with the data in a file that has this `extension`.
    fn write_with_data(&self, path: &Path, extension: &str) -> anyhow::Result<()> {
        output::write(path, self.to_svg())?;
        output::write(&path.with_extension("pdf"), pdf::render(&self.drawing)?)?;
        self.data.write_csv(&path.with_extension(extension))
    }
}
