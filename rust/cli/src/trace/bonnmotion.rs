//! BonnMotion's own format: a line for each node, with `TIME X Y` for each of its waypoints.
//! After a line `#3D`, each waypoint has a `Z` too.

use super::numbers::Numbers;
use super::{Fault, MAX_NODES, Trace, Waypoint, content_lines};

pub(super) fn parse(text: &str) -> Result<Trace, Fault> {
    let lines = text.lines().map(str::trim);
    let mut header = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
    let has_height = header.any(|line| line.eq_ignore_ascii_case("#3D"));
    let layout = if has_height {
        "after #3D, a node's line is TIME X Y Z for each waypoint"
    } else {
        "a node's line is TIME X Y for each waypoint; with Z, the file must begin with #3D"
    };
    let mut numbers = Numbers::default();
    let mut nodes = Vec::new();
    for (line, words) in content_lines(text) {
        if nodes.len() == MAX_NODES {
            let cause = format!("there are more nodes than the limit of {MAX_NODES}");
            return Err(Fault { line, cause });
        }
        let node = waypoints(words, has_height, line, &mut numbers);
        nodes.push(node.map_err(|cause| Fault {
            line,
            cause: format!("{cause} (in BonnMotion's format, {layout})"),
        })?);
    }
    numbers.finish()?;
    let format = "BonnMotion format".to_owned();
    Ok(Trace { nodes, format })
}

fn waypoints(
    text: &str,
    has_height: bool,
    line: usize,
    numbers: &mut Numbers,
) -> Result<Vec<Waypoint>, String> {
    let mut words = text.split_whitespace();
    let mut waypoints: Vec<Waypoint> = Vec::new();
    while let Some(word) = words.next() {
        let time = numbers.non_negative(word, "time", line)?;
        if let Some(last) = waypoints.last().filter(|last| last.time > time) {
            return Err(format!("the time goes back from {} to {time}", last.time));
        }
        let mut position = [0.0; 3];
        for coordinate in position.iter_mut().take(2 + usize::from(has_height)) {
            let word = words.next().ok_or("the last waypoint is incomplete")?;
            *coordinate = numbers.parse(word, "coordinate", line)?;
        }
        waypoints.push(Waypoint { time, position });
    }
    match waypoints[..] {
        // This is what a table with a line for each moment, or for each node's ID, looks like.
        [Waypoint { time, .. }] if time != 0.0 => Err("a lone waypoint must have time 0".into()),
        _ => Ok(waypoints),
    }
}
