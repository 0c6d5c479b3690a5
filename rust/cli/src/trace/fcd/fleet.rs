//! From the vehicles of each time step to tracks, keeping only what a window needs.

use std::collections::BTreeMap;

use crate::trace::{MAX_NODES, Position, Trace, Track, Waypoint, Window, too_many_nodes};

pub(super) struct Fleet {
    window: Window,
    vehicles: BTreeMap<String, Vehicle>,
    /// The times of the latest step, and of the one before it.
    now: Option<f64>,
    before: Option<f64>,
    /// When the first vehicle appeared.
    first_seen: Option<f64>,
    /// Whether any track holds a movement after the window's start.
    has_motion: bool,
}

struct Vehicle {
    order: usize,
    last_seen: f64,
    /// It has no waypoint if the vehicle appears after the window.
    track: Track,
}

impl Fleet {
    pub fn new(window: Window) -> Self {
        Self {
            window,
            vehicles: BTreeMap::new(),
            now: None,
            before: None,
            first_seen: None,
            has_motion: false,
        }
    }

    pub fn step(&mut self, time: f64) -> Result<(), String> {
        match self.now {
            Some(now) if time < now => {
                return Err(format!("the time goes back from {now} to {time}"));
            }
            Some(now) if time == now => {}
            _ => self.before = self.now.replace(time),
        }
        Ok(())
    }

    /// Notes where a vehicle is in the latest step.
    pub fn place(&mut self, name: &str, position: Position) -> Result<(), String> {
        let time = self.now.ok_or("this stands before the first <timestep>")?;
        let here = Waypoint { time, position };
        let Some(Vehicle {
            last_seen, track, ..
        }) = self.vehicles.get_mut(name)
        else {
            self.add(name, here);
            return Ok(());
        };
        let previous = std::mem::replace(last_seen, time);
        if previous == time {
            return Err(format!("{name:.40} is in this time step twice"));
        }
        // The first movement is kept however late it is, so that a run can say what it missed.
        let is_needed = |last: &&Waypoint| last.time < self.window.end || !self.has_motion;
        let Some(&last) = track.waypoints.last().filter(is_needed) else {
            return Ok(());
        };
        if time <= self.window.start {
            track.waypoints[0] = here;
            return Ok(());
        }
        if Some(previous) == self.before {
            self.has_motion |= last.position != position;
        } else {
            track.absences.push(previous..time);
        }
        if matches!(track.waypoints[..], [.., a, b] if a.position == position && b.position == position)
        {
            track.waypoints.pop();
        }
        track.waypoints.push(here);
        Ok(())
    }

    fn add(&mut self, name: &str, here: Waypoint) {
        self.first_seen.get_or_insert(here.time);
        let mut track = Track::default();
        if here.time < self.window.end {
            track.waypoints = vec![here];
            track
                .absences
                .extend((here.time > self.window.start).then_some(0.0..here.time));
        }
        let (order, last_seen) = (self.vehicles.len(), here.time);
        self.vehicles.insert(
            name.to_owned(),
            Vehicle {
                order,
                last_seen,
                track,
            },
        );
    }

    /// The vehicles that are there at some time in the window.
    pub fn into_trace(self) -> Result<Trace, String> {
        let (first, last) = self
            .first_seen
            .zip(self.now)
            .ok_or("the file holds no vehicle or person")?;
        let (Window { start, end }, all) = (self.window, self.vehicles.len());
        let mut vehicles = Vec::from_iter(self.vehicles);
        vehicles.retain(|(_, it)| !it.track.waypoints.is_empty() && it.last_seen >= start);
        vehicles.sort_by_key(|(_, vehicle)| vehicle.order);
        if vehicles.len() > MAX_NODES {
            return Err(format!(
                "{} in the run: shorten its duration",
                too_many_nodes()
            ));
        }
        let left_out = all - vehicles.len();
        if vehicles.len() < 2 && left_out > 0 {
            return Err(format!(
                "fewer than 2 vehicles are there in the run, from {start} s to {end} s; the file has \
                 vehicles from {first} s to {last} s, so set mobility.start or a longer duration"
            ));
        }
        let named = vehicles.into_iter().map(
            |(
                name,
                Vehicle {
                    last_seen,
                    mut track,
                    ..
                },
            )| {
                // Those of the last step have not left: the recording has ended.
                if last_seen < last.min(end) {
                    track.absences.push(last_seen..f64::INFINITY);
                }
                (name, track)
            },
        );
        let mut trace = Trace::of_named("SUMO's FCD format", named.collect());
        trace.ends_with_window = true;
        if left_out > 0 {
            trace.format += &format!(
                ", without the {left_out} of {all} vehicles that are not there during the run"
            );
        }
        Ok(trace)
    }
}
