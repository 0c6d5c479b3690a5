//! Figures as SVG: plots with intervals, and pictures of networks.

mod axis;
mod chart;
mod frame;
mod svg;
mod topology;

pub use chart::Plot;
pub use svg::escape;
pub use topology::Topology;
