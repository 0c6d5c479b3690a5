//! BonnMotion's own format: a line for each node, with `TIME X Y` or `TIME X Y Z` for each of its
//! waypoints. A line `#2D` or `#3D` may say which.

use super::numbers::Numbers;
use super::{MAX_NODES, Trace, Track, Waypoint, content_lines, too_many_nodes};
use crate::text::Fault;

pub(super) fn parse(text: &str) -> Result<Trace, Fault> {
    let lines = text.lines().map(str::trim);
    let comments = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
    let declares = |mark: &str| {
        comments
            .clone()
            .any(|line| line.replace(' ', "").eq_ignore_ascii_case(mark))
    };
    let explain = |layout: &str, Fault { line, cause }| Fault {
        line,
        cause: format!("{cause} (in BonnMotion's format, {layout})"),
    };
    if declares("#3D") {
        return read(text, 3).map_err(|fault| {
            explain(
                "after #3D, a node's line is TIME X Y Z for each waypoint",
                fault,
            )
        });
    }
    if declares("#2D") {
        return read(text, 2).map_err(|fault| {
            explain(
                "after #2D, a node's line is TIME X Y for each waypoint",
                fault,
            )
        });
    }
    let cause = match (read(text, 2), read(text, 3)) {
        (Ok(flat), Err(_)) => return Ok(flat),
        (Ok(_), Ok(_)) => {
            "these BonnMotion waypoints can be read as TIME X Y and as TIME X Y Z: \
             choose with a first line #2D or #3D"
        }
        (Err(_), Ok(high)) => match other_meaning(&high) {
            None => return Ok(high),
            Some(cause) => cause,
        },
        (Err(flat), Err(high)) => {
            // The reading that gets further is more likely the one that is meant.
            let fault = if high.line > flat.line { high } else { flat };
            let layout = "a node's line is TIME X Y for each waypoint, or in every line TIME X Y Z; \
                          a table needs a header, such as id,time,x,y";
            return Err(explain(layout, fault));
        }
    };
    let line = content_lines(text).next().map_or(1, |(line, _)| line);
    Err(Fault {
        line,
        cause: cause.to_owned(),
    })
}

/// Why groups of four numbers may be something else than waypoints with a height.
fn other_meaning(trace: &Trace) -> Option<&'static str> {
    let waypoints = || trace.nodes.iter().flat_map(|node| &node.waypoints);
    let values = |axis: usize| waypoints().map(move |waypoint| waypoint.position[axis]);
    let counts_from = |first: u32| {
        values(0)
            .zip(first..)
            .all(|(x, count)| x == f64::from(count))
    };
    if waypoints().count() == trace.nodes.len() && (counts_from(0) || counts_from(1)) {
        return Some(
            "this may be a table, or BonnMotion's TIME X Y Z: \
             choose with a first line such as `time id x y`, or #3D",
        );
    }
    let are_states = values(2).all(|z| [0.0, 1.0, 2.0].contains(&z));
    let changes = |node: &Track| {
        node.waypoints
            .windows(2)
            .any(|leg| leg[0].position[2] != leg[1].position[2])
    };
    (are_states && trace.nodes.iter().any(changes)).then_some(
        "every fourth number is 0, 1 or 2, so it may be a node's state, which is not supported: \
         if it is the height, add a first line #3D",
    )
}

fn read(text: &str, dimensions: usize) -> Result<Trace, Fault> {
    let mut numbers = Numbers::default();
    let mut nodes = Vec::new();
    for (line, words) in content_lines(text) {
        let node = match nodes.len() {
            MAX_NODES => Err(too_many_nodes()),
            _ => waypoints(words, dimensions, line, &mut numbers),
        };
        nodes.push(node.map_err(|cause| Fault { line, cause })?.into());
    }
    numbers.finish()?;
    let format = match dimensions {
        2 => "BonnMotion format",
        _ => "BonnMotion format in three dimensions",
    };
    Ok(Trace::new(format, nodes))
}

fn waypoints(
    text: &str,
    dimensions: usize,
    line: usize,
    numbers: &mut Numbers,
) -> Result<Vec<Waypoint>, String> {
    let mut words = text.split_whitespace();
    let mut waypoints: Vec<Waypoint> = Vec::new();
    while let Some(word) = words.next() {
        let time = numbers.time(word, line)?;
        if let Some(last) = waypoints.last().filter(|last| last.time > time) {
            return Err(format!("the time goes back from {} to {time}", last.time));
        }
        let mut position = [0.0; 3];
        for coordinate in &mut position[..dimensions] {
            let word = words.next().ok_or("the last waypoint is incomplete")?;
            *coordinate = numbers.coordinate(word, line)?;
        }
        waypoints.push(Waypoint { time, position });
    }
    match waypoints[..] {
        // This is what a table with a line for each moment, or for each node's ID, looks like.
        [Waypoint { time, .. }] if time != 0.0 => Err("a lone waypoint must have time 0".into()),
        _ => Ok(waypoints),
    }
}
