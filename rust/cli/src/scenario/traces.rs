//! The traces of a sweep, each read as seldom as its runs allow.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};

use super::keys;
use super::setting::Point;
use crate::campaign::Input;
use crate::output;
use crate::trace::{Trace, Window};

/// The seconds that the scenario program goes on after the duration.
const DRAIN_TIME: f64 = 1.0;

/// A trace that has been read.
pub(super) struct Movements {
    path: String,
    /// It has no end if the waypoints serve a run of any length.
    window: Window,
    pub nodes: usize,
    pub waypoints: Input,
}

#[derive(Default)]
pub(super) struct Traces {
    read: Vec<Movements>,
    warned: BTreeSet<String>,
}

impl Traces {
    /// What the runs of `point` need of the trace at `path`, which the user named `at` some place.
    pub fn get(&mut self, path: &str, at: &str, point: &Point) -> Result<&Movements> {
        let seconds = |key| {
            point
                .get(key)
                .unwrap_or(keys::default_of(key))
                .parse::<f64>()
        };
        let start = seconds("mobility.start")?;
        let window = Window {
            start,
            end: start + seconds("duration")? + DRAIN_TIME,
        };
        let endless = Window {
            start,
            ..Window::WHOLE
        };
        let serves = |it: &Movements| it.path == path && [window, endless].contains(&it.window);
        if let Some(index) = self.read.iter().position(serves) {
            return Ok(&self.read[index]);
        }
        ensure!(Path::new(path).exists(), "{at}: there is no trace {path:?}");
        let trace = Trace::read(Path::new(path), window)?;
        output::note(format_args!("{path}: {trace}"));
        let warnings = trace.warnings.iter().map(|it| format!("{path}: {it}"));
        warnings
            .filter(|it| self.warned.insert(it.clone()))
            .for_each(output::warn);
        self.read.push(Movements {
            path: path.to_owned(),
            window: if trace.ends_with_window {
                window
            } else {
                endless
            },
            nodes: trace.nodes.len(),
            waypoints: trace.to_waypoint_file().into(),
        });
        Ok(&self.read[self.read.len() - 1])
    }
}
