//! How the lengths of links become the integer costs of the algorithms.

use anyhow::{Result, ensure};
use rustmanet_graph::slot::Metric;
use rustmanet_graph::{Cost, Graph};

use super::network::{Lengths, MAX_NUMBER, Network};

/// A power of two near [`MAX_NUMBER`]. Scaling by it moves all octaves alike.
const BINARY_SCALE: f64 = (1_u64 << 30) as f64;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum CostModel {
    /// All links are equal.
    Uniform,
    /// The cost column, or the distance between positions.
    Distance,
    /// The binary logarithm of that, rounded down.
    Quantized,
}

/// The distance cost of the Path MPR paper: ⌊10 d / r⌋ + 1.
pub fn tenths_of_range(distance: f64, range: f64) -> Cost {
    // The margin keeps an exact tenth from falling short by a rounding error.
    (10.0 * distance / range + 1e-9) as Cost + 1
}

/// A length in billionths, so that 0.1 + 0.2 equals 0.3.
fn exact(length: f64) -> Cost {
    (length * MAX_NUMBER).round() as Cost
}

fn binary(length: f64) -> Cost {
    ((length * BINARY_SCALE).round() as Cost).max(1)
}

impl CostModel {
    /// The model that the user asked for, or else the one that the file suggests.
    pub fn choose(asked: Option<Self>, network: &Network) -> Result<Self> {
        let model = asked.unwrap_or(match network.lengths {
            Lengths::CostColumn => Self::Distance,
            _ => Self::Uniform,
        });
        ensure!(
            model == Self::Uniform || !matches!(network.lengths, Lengths::Unknown),
            "--cost {} needs positions or a `cost` column",
            model.name()
        );
        Ok(model)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Distance => "distance",
            Self::Quantized => "quantized",
        }
    }

    /// The graph and the metric for SLOT, which only compares costs.
    pub fn for_slot(self, network: &Network) -> (Graph, Metric) {
        match self {
            Self::Uniform => (network.graph(|_| 1), Metric::Uniform),
            Self::Distance => (network.graph(exact), Metric::Exact),
            Self::Quantized => (network.graph(binary), Metric::Quantized),
        }
    }

    /// The graph for Path MPRs, which add costs up, so that these must be positive.
    pub fn for_paths(self, network: &Network) -> Graph {
        let cost = |length| match network.lengths {
            Lengths::Positions { range, .. } => tenths_of_range(length, range) as f64,
            _ => length,
        };
        let octave = |length: f64| Cost::from((cost(length) as Cost).max(1).ilog2());
        match self {
            Self::Uniform => network.graph(|_| 1),
            Self::Distance => network.graph(|length| exact(cost(length))),
            Self::Quantized => network.graph(|length| octave(length) + 1),
        }
    }
}
