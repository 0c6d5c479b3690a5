//! Mobility traces: reading what users bring, and writing the scenario program's waypoint file.

mod bonnmotion;
mod fcd;
mod ns2;
mod numbers;
mod table;
mod track;

use std::fmt::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::text::sheet::Header;
use crate::text::{Fault, Source, printable};
use track::Position;
pub use track::{Track, Waypoint};

/// The most nodes that a simulation may have.
pub const MAX_NODES: usize = 10_000;
/// The largest trace that is read into memory, after unpacking.
const MAX_MEGABYTES: u64 = 1000;
/// The largest time in seconds or coordinate in metres.
const MAX_NUMBER: f64 = 1e9;

/// The part of a trace that a run needs, in the trace's seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// What becomes the run's time 0.
    pub start: f64,
    /// What comes later may be left out.
    pub end: f64,
}

impl Window {
    /// All of a trace.
    pub const WHOLE: Self = Self {
        start: 0.0,
        end: f64::INFINITY,
    };
}

/// Each node's motion, and the times in which it is off.
#[derive(Debug)]
pub struct Trace {
    /// By node.
    pub nodes: Vec<Track>,
    /// What was left out or may be a mistake.
    pub warnings: Vec<String>,
    /// Whether what comes after the window was left out.
    pub ends_with_window: bool,
    format: String,
}

impl Trace {
    /// Reads a trace of any format, which may be packed with gzip.
    pub fn read(path: &Path, window: Window) -> Result<Self> {
        let name = path.display().to_string();
        let unreadable = || format!("cannot read {name}");
        let mut source = Source::open(path).with_context(unreadable)?;
        if fcd::can_stream(source.bytes.fill_buf().with_context(unreadable)?) {
            return Self::finish(fcd::parse(source.bytes, window), &name, window);
        }
        let text = source
            .into_lossy_text(MAX_MEGABYTES)
            .with_context(unreadable)?;
        Self::parse(&text, &name, window)
    }

    /// Parses the text of a trace. Errors start with `name` and the line.
    pub fn parse(text: &str, name: &str, window: Window) -> Result<Self> {
        let Some((_, first)) = content_lines(text).next() else {
            bail!("{name} holds no movements");
        };
        let is_script = ["$node", "$ns", "$god"]
            .iter()
            .any(|word| first.contains(word));
        let parsed = if first.starts_with('<') {
            fcd::parse(text.as_bytes(), window)
        } else if is_script || first.starts_with("set ") {
            ns2::parse(text)
        } else {
            parse_rows(text, first)
        };
        Self::finish(parsed, name, window)
    }

    fn finish(parsed: Result<Self, Fault>, name: &str, window: Window) -> Result<Self> {
        let mut trace = parsed
            .map_err(|Fault { line, cause }| anyhow!("{name}:{line}: {}", printable(&cause)))?;
        ensure!(trace.nodes.len() >= 2, "{name} has fewer than 2 nodes");
        let start = window.start;
        if start > 0.0 {
            if let Some((_, end)) = trace.motion().filter(|&(_, end)| end <= start) {
                bail!("{name}: mobility.start is {start} s, but nothing moves after {end} s");
            }
            trace.nodes.iter_mut().for_each(|node| node.start_at(start));
            trace.format += &format!(", with its second {start} as time 0");
        }
        trace.warnings = Vec::from_iter(trace.warnings.iter().map(|it| printable(it)));
        Ok(trace)
    }

    fn new(format: &str, nodes: Vec<Track>) -> Self {
        Self {
            nodes,
            warnings: Vec::new(),
            ends_with_window: false,
            format: format.to_owned(),
        }
    }

    /// Numbers nodes that are given in their order of appearance: those whose names are numbers
    /// in the order of these, since some tools count from 1, and then the others.
    fn of_named(format: &str, mut named: Vec<(impl AsRef<str>, Track)>) -> Self {
        named.sort_by_key(|(name, _)| name.as_ref().parse().unwrap_or(u64::MAX));
        let mut format = format.to_owned();
        let mut names = named.iter().map(|(name, _)| name.as_ref()).enumerate();
        if let Some((index, name)) = names.find(|(index, name)| name.parse() != Ok(*index)) {
            format += &format!(" (renumbered in order: its node {name:.40} is node {index})");
        }
        let nodes = named.into_iter().map(|(_, track)| track).collect();
        Self::new(&format, nodes)
    }

    /// When the first movement begins and the last one ends, if any node moves.
    pub fn motion(&self) -> Option<(f64, f64)> {
        let movements = self.nodes.iter().flat_map(Track::movements);
        let times = movements.map(|[from, to]| (from.time, to.time));
        times.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The width and the height of the area that the nodes use.
    fn area(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let values = self
                .nodes
                .iter()
                .flat_map(Track::places)
                .map(|place| place[axis]);
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
            (high - low).max(0.0)
        })
    }

    /// Whether the nodes are so close together that their coordinates can hardly be metres.
    fn is_tiny(&self) -> bool {
        let [width, height] = self.area();
        width.max(height) > 0.0 && width.max(height) < 1.0
    }

    /// The scenario program's `--waypointFile`, to the microsecond and micrometre. It has version
    /// 2 only if some node is ever off.
    pub fn to_waypoint_file(&self) -> String {
        // Adding zero turns -0 into 0.
        let round = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
        let mut absences = String::new();
        for (node, track) in self.nodes.iter().enumerate() {
            for absence in &track.absences {
                match (round(absence.start), round(absence.end)) {
                    (from, f64::INFINITY) => absences += &format!("off {node} {from}\n"),
                    (from, until) if from < until => {
                        absences += &format!("off {node} {from} {until}\n")
                    }
                    _ => {}
                }
            }
        }
        let version = if absences.is_empty() { 1 } else { 2 };
        let mut file = format!(
            "rustmanet-waypoints {version} {}\n{absences}",
            self.nodes.len()
        );
        for (node, track) in self.nodes.iter().enumerate() {
            let mut previous = None;
            for &Waypoint { time, position } in &track.waypoints {
                let [x, y, z] = position;
                let line = [time, x, y, z].map(round);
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
        let (format, nodes) = (printable(&self.format), self.nodes.len());
        let [width, height] = self.area();
        write!(
            f,
            "{format}, {nodes} nodes in {width:.0} m x {height:.0} m, "
        )?;
        let is_ever_off = |node: &&Track| node.absences.iter().any(|it| !it.is_empty());
        if let count @ 1.. = self.nodes.iter().filter(is_ever_off).count() {
            write!(f, "{count} of them off at times, ")?;
        }
        match self.motion() {
            Some((start, end)) => write!(f, "moving from {start:.0} s to {end:.0} s"),
            None => f.write_str("never moving"),
        }
    }
}

/// Reads a table or BonnMotion's format, given the `first` line that is no comment.
fn parse_rows(text: &str, first: &str) -> Result<Trace, Fault> {
    let is_numeric = first.starts_with(|c: char| c.is_ascii_digit());
    match Header::find(text, table::LAYOUTS) {
        // A comment above BonnMotion's lines may look like a header.
        Some(header) if is_numeric => {
            table::parse(text, &header).or_else(|fault| bonnmotion::parse(text).or(Err(fault)))
        }
        Some(header) => table::parse(text, &header),
        None if is_numeric => bonnmotion::parse(text),
        None if text.contains("$node") => ns2::parse(text),
        None => {
            let Fault { line, cause } = Header::missing(text, &table::LAYOUTS[..1]);
            let cause =
                format!("this is no trace of ns-2, BonnMotion or SUMO; for a table, {cause}");
            Err(Fault { line, cause })
        }
    }
}

fn too_many_nodes() -> String {
    format!("there are more nodes than the limit of {MAX_NODES}")
}

/// The trimmed lines that are neither empty nor comments, with their numbers.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}
