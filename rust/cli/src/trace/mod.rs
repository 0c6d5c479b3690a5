//! Mobility traces: reading what users bring, and writing the scenario program's waypoint file.

mod bonnmotion;
mod ns2;
mod numbers;

use std::fmt::{self, Write};
use std::path::Path;

use anyhow::{Result, anyhow, ensure};

use crate::text;

/// The most nodes that a simulation may have.
pub const MAX_NODES: usize = 10_000;
/// The largest trace, after unpacking.
const MAX_MEGABYTES: u64 = 1000;
/// The largest time in seconds, coordinate in metres, or speed.
const MAX_NUMBER: f64 = 1e9;

type Position = [f64; 3];

/// Where a node is at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// In seconds.
    pub time: f64,
    /// X, y and z, in metres.
    pub position: Position,
}

/// Each node's waypoints, between which it moves in straight lines.
#[derive(Debug)]
pub struct Trace {
    /// By node; none is empty.
    pub nodes: Vec<Vec<Waypoint>>,
    format: String,
}

/// What is wrong with a trace, and on which line.
struct Fault {
    line: usize,
    cause: String,
}

impl Trace {
    /// Reads an ns-2 movement file or a BonnMotion file, which may be packed with gzip.
    pub fn read(path: &Path) -> Result<Self> {
        // Letters outside ASCII can stand only in comments, so their code page does not matter.
        let text = text::read_lossy(path, MAX_MEGABYTES)?;
        Self::parse(&text, &path.display().to_string())
    }

    /// Parses the text of a trace. Errors start with `name` and the line.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let parsed = match content_lines(text).next() {
            None => return Err(anyhow!("{name} holds no movements")),
            Some((line, first)) if first.starts_with('<') => Err(Fault {
                line,
                cause: "this is XML; convert SUMO's output with \
                        traceExporter.py --fcd-input FILE --ns2mobility-output TRACE"
                    .to_owned(),
            }),
            Some((_, first)) if first.starts_with(|c: char| c.is_ascii_digit()) => {
                bonnmotion::parse(text)
            }
            Some(_) => ns2::parse(text),
        };
        let trace = parsed
            .map_err(|Fault { line, cause }| anyhow!("{name}:{line}: {}", printable(&cause)))?;
        ensure!(trace.nodes.len() >= 2, "{name} has fewer than 2 nodes");
        Ok(trace)
    }

    /// When the first movement begins and the last one ends, if any node moves.
    pub fn motion(&self) -> Option<(f64, f64)> {
        let legs = self.nodes.iter().flat_map(|node| node.windows(2));
        let moving = legs.filter(|leg| leg[0].position != leg[1].position);
        let times = moving.map(|leg| (leg[0].time, leg[1].time));
        times.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The scenario program's `--waypointFile`, to the microsecond and micrometre.
    pub fn to_waypoint_file(&self) -> String {
        let mut file = format!("rustmanet-waypoints 1 {}\n", self.nodes.len());
        for (node, waypoints) in self.nodes.iter().enumerate() {
            let mut previous = None;
            for &Waypoint { time, position } in waypoints {
                let [x, y, z] = position;
                // Adding zero turns -0 into 0.
                let line = [time, x, y, z].map(|value| (value * 1e6).round() / 1e6 + 0.0);
                if previous.replace(line) != Some(line) {
                    let [time, x, y, z] = line;
                    writeln!(file, "{node} {time} {x} {y} {z}").expect("a string has room");
                }
            }
        }
        file
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = |axis: usize| {
            let values = || self.nodes.iter().flatten().map(|w| w.position[axis]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let format = printable(&self.format);
        let (nodes, width, height) = (self.nodes.len(), span(0), span(1));
        write!(
            f,
            "{format}, {nodes} nodes in {width:.0} m x {height:.0} m, "
        )?;
        match self.motion() {
            Some((start, end)) => write!(f, "moving from {start:.0} s to {end:.0} s"),
            None => f.write_str("never moving"),
        }
    }
}

/// Spells out the control characters in a quotation, which a terminal would hide or obey.
fn printable(text: &str) -> String {
    let spell = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
}

/// The trimmed lines that are neither empty nor comments, with their numbers.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}
