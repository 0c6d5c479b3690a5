//! One node's part of a trace: where it is, and when it is off.

use std::ops::Range;

pub(super) type Position = [f64; 3];

/// Where a node is at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// In seconds.
    pub time: f64,
    /// X, y and z, in metres.
    pub position: Position,
}

/// What a trace says of one node.
#[derive(Debug, Default)]
pub struct Track {
    /// Never none. The node moves in a straight line from each to the next.
    pub waypoints: Vec<Waypoint>,
    /// The times in which it is off, in order. The last may have no end.
    pub absences: Vec<Range<f64>>,
}

impl From<Vec<Waypoint>> for Track {
    fn from(waypoints: Vec<Waypoint>) -> Self {
        Self {
            waypoints,
            absences: Vec::new(),
        }
    }
}

impl Track {
    /// Whether the node is off for all the time from `from` to `until`.
    fn is_off(&self, from: f64, until: f64) -> bool {
        let begun = self
            .absences
            .partition_point(|absence| absence.start <= from);
        self.absences[..begun]
            .last()
            .is_some_and(|absence| until <= absence.end)
    }

    /// The start and the end of each movement, but for those that it makes while it is off.
    pub(super) fn movements(&self) -> impl Iterator<Item = [Waypoint; 2]> {
        let legs = self.waypoints.windows(2).map(|leg| [leg[0], leg[1]]);
        legs.filter(|[from, to]| from.position != to.position && !self.is_off(from.time, to.time))
    }

    /// The waypoints at which it is on, or which it leaves or reaches while it is on.
    pub(super) fn places(&self) -> impl Iterator<Item = Position> {
        let time = |index: usize| self.waypoints.get(index).map_or(f64::MAX, |it| it.time);
        let waypoints = self.waypoints.iter().enumerate();
        let seen = waypoints.filter(move |&(index, _)| {
            !self.is_off(time(index.saturating_sub(1)), time(index + 1))
        });
        seen.map(|(_, waypoint)| waypoint.position)
    }

    /// Drops what comes before `start`, and counts the time from there.
    pub(super) fn start_at(&mut self, start: f64) {
        let passed = self.waypoints.partition_point(|it| it.time <= start);
        if let Some(last) = passed.checked_sub(1) {
            let (from, to) = (self.waypoints[last], self.waypoints.get(passed));
            let position = to.map_or(from.position, |&to| between(from, to, start));
            self.waypoints.splice(
                ..passed,
                [Waypoint {
                    time: start,
                    position,
                }],
            );
        }
        self.waypoints.iter_mut().for_each(|it| it.time -= start);
        self.absences.retain_mut(|absence| {
            *absence = (absence.start - start).max(0.0)..absence.end - start;
            !absence.is_empty()
        });
    }
}

/// Where a node is at `time` on its way between two waypoints.
pub(super) fn between(from: Waypoint, to: Waypoint, time: f64) -> Position {
    let share = (time - from.time) / (to.time - from.time);
    [0, 1, 2].map(|axis| from.position[axis] + share * (to.position[axis] - from.position[axis]))
}
