//! Tables with a row for each waypoint, or with no times and a row for each node.

use super::{MAX_NODES, MAX_NUMBER, Trace, Track, Waypoint, too_many_nodes};
use crate::text::Fault;
use crate::text::sheet::{Header, Layout, POSITIONS, Row, Sheet, WAYPOINTS};

pub(super) const LAYOUTS: &[Layout] = &[WAYPOINTS, POSITIONS];

pub(super) fn parse(text: &str, header: &Header) -> Result<Trace, Fault> {
    let mut sheet = Sheet::read(text, header)?;
    let first_line = sheet.rows[0].line;
    if let Some(row) = sheet.rows.iter().find(|row| row.nodes[0] == MAX_NODES) {
        return Err(Fault {
            line: row.line,
            cause: too_many_nodes(),
        });
    }
    let has_times = sheet.layout == WAYPOINTS;
    if !has_times {
        // The unused last number, which is 0, becomes the time.
        sheet
            .rows
            .iter_mut()
            .for_each(|row| row.numbers.rotate_right(1));
    }
    count_unix_times_from_the_first(&mut sheet)?;
    sheet.rows.sort_by_key(|row| row.nodes[0]);
    let mut tracks = Vec::new();
    let nodes = sheet.rows.chunk_by_mut(|a, b| a.nodes[0] == b.nodes[0]);
    for (name, rows) in sheet.names.iter().zip(nodes) {
        if let ([first, second, ..], false) = (&*rows, has_times) {
            let cause = format!(
                "{name:.40} is on line {} already, and no column is named `time`",
                first.line
            );
            return Err(Fault {
                line: second.line,
                cause,
            });
        }
        tracks.push((name, track(name, rows)?));
    }
    sheet.warnings.extend(late_nodes(&tracks));
    let mut trace = Trace::of_named("a table", tracks);
    if trace.is_tiny() && sheet.metres_per_unit.is_none() {
        let cause = "all positions lie within 1 m: give their unit in the header, as in `x (km)` \
                     or `x (m)`; degrees must first be projected to metres";
        return Err(Fault {
            line: first_line,
            cause: cause.to_owned(),
        });
    }
    trace.warnings = sheet.warnings;
    Ok(trace)
}

const DAY: f64 = 86_400.0;

fn time(row: &Row) -> f64 {
    row.numbers[0]
}

fn count_unix_times_from_the_first(sheet: &mut Sheet) -> Result<(), Fault> {
    let first = sheet.rows.iter().map(time).fold(f64::MAX, f64::min);
    if first > MAX_NUMBER {
        sheet
            .rows
            .iter_mut()
            .for_each(|row| row.numbers[0] -= first);
        let warning =
            format!("the times are taken as Unix times, and counted from the first, {first}");
        sheet.warnings.push(warning);
    }
    match sheet.rows.iter().find(|row| time(row) > MAX_NUMBER) {
        Some(row) => Err(Fault {
            line: row.line,
            cause: format!("`time` is over the limit of {MAX_NUMBER} s"),
        }),
        None => Ok(()),
    }
}

/// Two places at one time make a jump, whose direction only rows that are in order can show.
fn track(name: &str, rows: &mut [Row]) -> Result<Track, Fault> {
    let passes_midnight =
        |pair: &&[Row]| time(&pair[0]) < DAY && time(&pair[0]) - time(&pair[1]) > DAY / 2.0;
    if let Some([_, next]) = rows.windows(2).find(passes_midnight) {
        return Err(Fault {
            line: next.line,
            cause: format!(
                "`time` of {name:.40} goes back by over 12 hours: if the clock has passed \
                 midnight, count on from 24:00:00; if not, put the rows in order of time"
            ),
        });
    }
    if !rows.is_sorted_by_key(time) {
        rows.sort_by(|a, b| time(a).total_cmp(&time(b)));
        let is_jump =
            |pair: &&[Row]| time(&pair[0]) == time(&pair[1]) && pair[0].numbers != pair[1].numbers;
        if let Some([first, second]) = rows.windows(2).find(is_jump) {
            let cause = format!(
                "{name:.40} is in another place at this time on line {}: \
                 delete one row, or for a jump put the node's rows in order of time",
                first.line
            );
            return Err(Fault {
                line: second.line,
                cause,
            });
        }
    }
    let waypoint = |&Row {
                        numbers: [time, position @ ..],
                        ..
                    }| Waypoint { time, position };
    Ok(Vec::from_iter(rows.iter().map(waypoint)).into())
}

/// A table cannot switch nodes off, which one that was made from vehicles may be expected to.
fn late_nodes(tracks: &[(&String, Track)]) -> Option<String> {
    let starts = tracks
        .iter()
        .map(|(name, track)| (name, track.waypoints[0].time));
    let first = starts
        .clone()
        .map(|(_, time)| time)
        .fold(f64::MAX, f64::min);
    let (name, time) = starts.into_iter().find(|&(_, time)| time > first)?;
    Some(format!(
        "{name:.40} has no row before {time} s; until its first row a node waits there, and is on"
    ))
}
