//! Random waypoint motion that is in its steady state from the start.
//!
//! The paper's pauses all last 40 s, so nodes that began together would stop and go in waves.

use crate::reproduce::scatter::generator;

const SIDE: f64 = 400.0;
const SPEED: f64 = 5.0;
const PAUSE: f64 = 40.0;
/// How long before time 0 the nodes set out. It is some fifty rounds of a leg and a pause.
const HEAD_START: f64 = 4000.0;

/// A time, and where a node is then.
type Waypoint = [f64; 3];

/// The scenario program's waypoint file.
pub(super) fn waypoint_file(nodes: usize, run: u32, duration: u32) -> String {
    let mut rng = generator(nodes, run);
    let mut file = format!("rustmanet-waypoints 1 {nodes}\n");
    for node in 0..nodes {
        for [time, x, y] in trajectory(|| SIDE * rng.f64(), duration.into()) {
            file += &format!("{node} {time:.3} {x:.3} {y:.3} 0\n");
        }
    }
    file
}

fn trajectory(mut coordinate: impl FnMut() -> f64, duration: f64) -> Vec<Waypoint> {
    let [mut time, mut x, mut y] = [-HEAD_START, coordinate(), coordinate()];
    let mut points = vec![[time, x, y]];
    while time < duration {
        let (to_x, to_y) = (coordinate(), coordinate());
        let arrival = time + (to_x - x).hypot(to_y - y) / SPEED;
        [time, x, y] = [arrival + PAUSE, to_x, to_y];
        points.extend([[arrival, x, y], [time, x, y]]);
    }
    points.drain(..points.partition_point(|point| point[0] <= 0.0) - 1);
    let (before, after) = (points[0], points[1]);
    let share = -before[0] / (after[0] - before[0]);
    let between = |axis: usize| before[axis] + share * (after[axis] - before[axis]);
    points[0] = [0.0, between(1), between(2)];
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_the_nodes_are_under_way_at_any_time() {
        let mut rng = generator(1, 1);
        let paths: Vec<_> = (0..1000)
            .map(|_| trajectory(|| SIDE * rng.f64(), 90.0))
            .collect();
        for time in [0.0, 30.0, 60.0] {
            let speed = |path: &Vec<Waypoint>| {
                let leg = path.windows(2).find(|leg| leg[1][0] > time).unwrap();
                (leg[1][1] - leg[0][1]).hypot(leg[1][2] - leg[0][2]) / (leg[1][0] - leg[0][0])
            };
            let mean = paths.iter().map(speed).sum::<f64>() / 1000.0;
            assert!((2.3..2.8).contains(&mean), "{mean} m/s at {time} s");
        }
    }
}
