//! From one node's ns-2 commands to its waypoints.

use std::ops::Range;

use crate::trace::track::between;
use crate::trace::{MAX_NUMBER, Position, Waypoint};

/// From this speed in m/s, a `setdest` is meant to arrive at once, so no later one cuts it short.
const ENORMOUS_SPEED: f64 = 1e6;

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// `set X_`, `set Y_` or `set Z_`: jump, and stand still.
    Jump { axis: usize, value: f64 },
    /// `setdest`: head for a place from wherever the node is, and stop there.
    Head {
        x: f64,
        y: f64,
        z: Option<f64>,
        speed: f64,
    },
}

/// What a file says of one node.
#[derive(Default)]
pub(super) struct Node {
    /// The first line that names it.
    pub line: usize,
    pub start: [Option<f64>; 3],
    pub actions: Vec<(f64, Action)>,
    /// When it is switched, and whether on.
    pub switches: Vec<(f64, bool)>,
}

impl Node {
    /// Puts the switches in order, and gives the times in which they leave the node off.
    pub fn absences(&mut self) -> Vec<Range<f64>> {
        self.switches.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut absences, mut off_since) = (Vec::new(), None);
        for &(time, is_on) in &self.switches {
            match is_on {
                true => absences.extend(off_since.take().map(|from| from..time)),
                false => off_since = off_since.or(Some(time)),
            }
        }
        absences.extend(off_since.map(|from| from..f64::INFINITY));
        absences
    }

    /// Gives nothing if the node has no starting position.
    pub fn into_waypoints(mut self) -> Option<Vec<Waypoint>> {
        // Commands of one moment keep their order, as in ns-2's scheduler.
        self.actions.sort_by(|a, b| a.0.total_cmp(&b.0));
        let position = self.starting_position()?;
        let mut path = Path(vec![Waypoint {
            time: 0.0,
            position,
        }]);
        for (index, &(time, action)) in self.actions.iter().enumerate() {
            let next = self
                .actions
                .get(index + 1)
                .map_or(f64::INFINITY, |next| next.0);
            let here = path.stop_at(time);
            match action {
                Action::Jump { axis, value } => {
                    let mut position = here;
                    position[axis] = value;
                    path.jump(Waypoint { time, position });
                }
                Action::Head { x, y, z, speed } => {
                    path.head([x, y, z.unwrap_or(here[2])], speed, next)
                }
            }
        }
        if let [.., before, last] = path.0[..]
            && before.position == last.position
        {
            path.0.pop();
        }
        Some(path.0)
    }

    /// A node that is first placed by a timed `set` waits in that place.
    fn starting_position(&self) -> Option<Position> {
        let mut start = self.start;
        let appears_later = start[0].is_none() || start[1].is_none();
        for (_, action) in self.actions.iter().filter(|_| appears_later) {
            let &Action::Jump { axis, value } = action else {
                break;
            };
            start[axis].get_or_insert(value);
        }
        Some([start[0]?, start[1]?, start[2].unwrap_or(0.0)])
    }
}

/// Waypoints so far, never none. Only the last may lie in the future.
struct Path(Vec<Waypoint>);

impl Path {
    fn last(&self) -> Waypoint {
        self.0[self.0.len() - 1]
    }

    /// Ends the path at `time`, and returns where the node is then.
    fn stop_at(&mut self, time: f64) -> Position {
        let mut position = self.last().position;
        match self.0[..] {
            [.., from, to] if to.time > time => {
                position = between(from, to, time);
                self.0.pop();
            }
            [.., from, to] if from.position == to.position => drop(self.0.pop()),
            _ => {}
        }
        if self.last().time < time {
            self.0.push(Waypoint { time, position });
        }
        position
    }

    /// The `set` commands of one moment make a single jump.
    fn jump(&mut self, to: Waypoint) {
        if to.time == 0.0 {
            self.0.clear();
        } else if matches!(self.0[..], [.., before, _] if before.time == to.time) {
            self.0.pop();
        }
        if self.0.last() != Some(&to) {
            self.0.push(to);
        }
    }

    /// Sets out for `position`. The node's next command comes at the time `next`.
    fn head(&mut self, position: Position, speed: f64, next: f64) {
        let from = self.last();
        let squares = (0..3).map(|axis| (position[axis] - from.position[axis]).powi(2));
        let distance = squares.sum::<f64>().sqrt();
        if distance == 0.0 || speed == 0.0 {
            return;
        }
        let time = from.time + distance / speed;
        if speed > MAX_NUMBER || (speed >= ENORMOUS_SPEED && time > next) {
            return self.jump(Waypoint { position, ..from });
        }
        let mut to = Waypoint { time, position };
        if time > MAX_NUMBER {
            to.position = between(from, to, MAX_NUMBER);
            to.time = MAX_NUMBER;
        }
        self.0.push(to);
    }
}
