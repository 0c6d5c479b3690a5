//! SUMO's floating car data.

use rustmanet_cli::trace::{Trace, Window};

use super::{gzip, parse, read, refusal, sample};
use crate::support::{Bench, assert_holds};

/// A step every 10 s. Each letter is a vehicle, which drives east at 1 m/s.
fn steps(vehicles: &[&str]) -> String {
    let step = |(index, names): (usize, &&str)| {
        let time = 10 * index;
        let vehicle = |id| format!("<vehicle id=\"{id}\" x=\"{time}\" y=\"5\"/>");
        let vehicles = String::from_iter(names.chars().map(vehicle));
        format!("<timestep time=\"{time}\">{vehicles}</timestep>\n")
    };
    let steps = String::from_iter(vehicles.iter().enumerate().map(step));
    format!("<fcd-export>\n{steps}</fcd-export>\n")
}

fn between(text: &str, start: f64, end: f64) -> Result<Trace, String> {
    Trace::parse(text, "t", Window { start, end }).map_err(|error| error.to_string())
}

#[test]
fn every_spelling_of_fcd_gives_the_same_waypoints() {
    let text = sample("fcd.xml");
    let expected = "rustmanet-waypoints 1 2\n0 0 0 0 0\n0 60 0 0 0\n1 0 100 0 0\n1 60 400 0 0\n";
    let options = "<fcd-export><metadata><input><net-file value=\"a\"/></input></metadata>";
    for bytes in [
        text.clone().into_bytes(),
        gzip(&text),
        format!("\u{feff}{text}").replace('\n', "\r\n").into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [
            b"<!-- Z\xfcrich > -->",
            text.split_once('\n').unwrap().1.as_bytes(),
        ]
        .concat(),
        text.replace('"', "'")
            .replace("/>", "></vehicle>")
            .into_bytes(),
        text.replace("60.00", "00:01:00").into_bytes(),
        text.replace("<fcd-export>", options).into_bytes(),
        text.replace("vehicle id=\"car\"", "person id=\"bus\"")
            .into_bytes(),
    ] {
        assert_eq!(
            read(&bytes).as_deref(),
            Ok(expected),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let high = read(text.replace("speed=", "z=")).unwrap();
    assert!(high.ends_with("1 0 100 0 5\n1 60 400 0 5\n"), "{high}");
}

#[test]
fn a_vehicle_is_off_outside_the_steps_that_list_it() {
    let trace = parse(&steps(&["ab", "abc", "ac", "a", "ac", "ac"]));
    let off = "rustmanet-waypoints 2 3\noff 1 10\noff 2 0 10\noff 2 20 40\n0 0 0 5 0\n";
    assert_holds(&trace.to_waypoint_file(), off);
}

#[test]
fn only_what_the_run_needs_is_kept() {
    let text = steps(&["ab", "ab", "ac", "ac", "ac", "acd", "ad"]);
    let trace = between(&text, 15.0, 35.0).unwrap();
    let expected = "rustmanet-waypoints 2 2\noff 1 0 5\n0 0 15 5 0\n0 5 20 5 0\n0 15 30 5 0\n\
        0 25 40 5 0\n1 5 20 5 0\n1 15 30 5 0\n1 25 40 5 0\n";
    assert_eq!(trace.to_waypoint_file(), expected);
    assert_holds(&trace.to_string(), "without the 2 of 4 vehicles");

    let late = between(&steps(&["", "", "ab", "ab"]), 0.0, 15.0).unwrap_err();
    assert_holds(
        &late,
        "has vehicles from 20 s to 30 s, so set mobility.start",
    );
    let waiting = steps(&["ab"; 5])
        .replace("x=\"10", "x=\"0")
        .replace("x=\"20", "x=\"0");
    assert_eq!(
        between(&waiting, 0.0, 5.0).unwrap().motion(),
        Some((20.0, 30.0))
    );
}

#[test]
fn each_duration_of_a_sweep_gets_its_own_vehicles() {
    let bench = Bench::fake();
    bench.write("fcd.xml", steps(&["ab", "ab", "ab", "abc", "abc"]));
    let flags = "--protocols olsr --runs 1 --duration 25,35 --json";
    let ran = bench
        .run(&format!("compare --mobility fcd.xml {flags}"))
        .succeeded();
    let nodes = Vec::from_iter(ran.records().iter().map(|record| record["nodes"].clone()));
    assert_eq!(nodes, [2, 3]);
}

#[test]
fn bad_fcd_is_an_error_with_its_line() {
    let text = sample("fcd.xml");
    let geo = "<!-- <fcd-output.geo value=\"true\"/> -->\n<fcd-export>";
    #[rustfmt::skip]
    let cases = [
        (text.replace("<fcd-export>", geo), "t:2: the positions are degrees"),
        (text.replace("100.00", "0.001").replace("400.00", "0.004"), "the positions are degrees"),
        (text.replace("fcd-export", "routes"), "t:2: this is XML with <routes>"),
        (text.replace("</fcd-export>", ""), "it is cut short"),
        (text.replace("</timestep>", "</step>"), "t:6: the XML cannot be read"),
        (text.replace("x=\"400.00\"", ""), "t:9: a <vehicle> needs `id`, `x` and `y`"),
        (text.replace("400.00", "east"), "t:9: the coordinate `east` is not a number"),
        (text.replace("\"0.00\">", "\"90\">"), "t:7: the time goes back from 90 to 60"),
        (text.replace("car", "bus"), "t:5: bus is in this time step twice"),
        (text.replace("vehicle", "tram"), "t:4: <tram> does not belong here"),
        (steps(&[""]), "the file holds no vehicle"),
    ];
    for (text, message) in cases {
        assert_holds(&refusal(&text), message);
    }
}
