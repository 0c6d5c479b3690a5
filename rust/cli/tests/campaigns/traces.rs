//! Mobility traces. The fixtures are the output of ns-2 2.35's `setdest` and of SUMO 1.15.

use std::io::Write;

use rustmanet_cli::trace::Trace;

use crate::support::{Bench, assert_holds, fixture};

const CLEAN: &str = r#"$node_(0) set X_ 0.5
$node_(0) set Y_ 0
$node_(1) set X_ 10
$node_(1) set Y_ 20.25
$ns_ at 1 "$node_(0) setdest 100.5 0 10"
$ns_ at 2.5 "$node_(1) setdest 13 24.25 2.5"
$ns_ at 6 "$node_(0) setdest 50.5 30 3"
"#;

/// Node 0 turns halfway to its first destination.
const WAYPOINTS: &str = "rustmanet-waypoints 1 2
0 0 0.5 0 0
0 1 0.5 0 0
0 6 50.5 0 0
0 16 50.5 30 0
1 0 10 20.25 0
1 2.5 10 20.25 0
1 4.5 13 24.25 0
";

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let trace = Trace::read(file.path()).map_err(|error| format!("{error:#}"))?;
    Ok(trace.to_waypoint_file())
}

fn position(trace: &Trace, node: usize, time: f64) -> [f64; 2] {
    let waypoints = &trace.nodes[node];
    let next = waypoints.partition_point(|waypoint| waypoint.time <= time);
    let from = waypoints[next - 1];
    let to = waypoints.get(next).unwrap_or(&from);
    let share = (time - from.time) / (to.time - from.time).max(f64::EPSILON);
    [0, 1].map(|i| from.position[i] + share * (to.position[i] - from.position[i]))
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[test]
fn every_spelling_gives_the_clean_files_waypoints() {
    let reversed = Vec::from_iter(CLEAN.lines().rev()).join("\n");
    let bonnmotion =
        "0 0.5 0 1 0.5 0 6 50.5 0 16 50.5 30\n0.0 10 20.25 2.5 10 20.25 4.5 1.3E1 24.25";
    for text in [
        CLEAN.to_owned(),
        CLEAN.replace('\n', ";\r\n"),
        CLEAN.replace('\n', "; # a \"remark\n\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ";"),
        CLEAN.replace(' ', " \t\u{a0}"),
        CLEAN.replace("$ns_", "$ns").replace("$node_", "$node"),
        CLEAN.replace("\"$", "{$").replace('"', "}"),
        CLEAN.replace("\"$", "\"\\$"),
        CLEAN.replace('.', ","),
        CLEAN.replace("(1)", "(2)").replace("(0)", "(1)"),
        CLEAN.replace("(1)", "(10)").replace("(0)", "(9)"),
        CLEAN.replace("(1)", "(bus.0)").replace("(0)", "(car.0)"),
        CLEAN.replace("$node_(1) set X_ 10", "$ns_ at 0 \"$node_(1) set X_ 10\""),
        format!("set god_ [God instance]\n$god_ set-dist 0 1 1\n{CLEAN}"),
        format!("\u{feff}{reversed}"),
        bonnmotion.to_owned(),
        bonnmotion.replace('.', ","),
    ] {
        assert_eq!(read(&text).as_deref(), Ok(WAYPOINTS), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_clean_files_waypoints() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let packed = gzip.finish().unwrap();
    assert_holds(&read(&packed[..60]).unwrap_err(), "gzip data is damaged");
    for bytes in [utf16, packed, [b"# \xe9\n", CLEAN.as_bytes()].concat()] {
        assert_eq!(read(bytes).as_deref(), Ok(WAYPOINTS));
    }
}

#[test]
fn a_timed_set_is_a_jump_at_that_time_only() {
    let jump = r#"$ns_ at 11 "$node_(0) set X_ 7; $node_(0) set Y_ 8""#;
    let expected = WAYPOINTS.replace("0 16 50.5 30 0", "0 11 50.5 15 0\n0 11 7 8 0");
    assert_eq!(read(format!("{CLEAN}{jump}")), Ok(expected));
}

#[test]
fn a_speed_of_zero_stops_a_node_where_it_is() {
    let stop = r#"$ns_ at 11 "$node_(0) setdest 999 999 0""#;
    let expected = WAYPOINTS.replace("0 16 50.5 30 0", "0 11 50.5 15 0");
    assert_eq!(read(format!("{CLEAN}{stop}")), Ok(expected));
}

#[test]
fn both_formats_have_heights() {
    let ns2 = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 1\n\
        $ns_ at 0.0 \"$node_(0) setdest 3 0 5 2.5\"\n$node_(1) set X_ 1\n$node_(1) set Y_ 2";
    let expected = "rustmanet-waypoints 1 2\n0 0 0 0 1\n0 2 3 0 5\n1 0 1 2 0\n";
    assert_eq!(read(ns2).unwrap(), expected);
    assert_eq!(read("#3D\n0 0 0 1 2 3 0 5\n0 1 2 0").unwrap(), expected);
}

#[test]
fn what_is_ambiguous_is_an_error_with_its_line() {
    let crowd: String = (0..=10_000)
        .map(|n| format!("$node_({n}) set X_ 0\n"))
        .collect();
    #[rustfmt::skip]
    let cases = [
        (CLEAN.replace("20.25", "north"), "t:4: the coordinate `north` is not a number"),
        (CLEAN.replace("20.25", "NaN"), "t:4: the coordinate `NaN` is not a number"),
        (CLEAN.replace("20.25", "1e300"), "t:4: the coordinate 1e300 is over the limit"),
        (CLEAN.replace("20.25", "1,250"), "t:4: 1,250 may be a decimal or have a thousands"),
        (CLEAN.replace('.', ",").replace("20,25", "1.250"), "t:4: 1.250 may be a decimal"),
        (CLEAN.replace("at 6", "at -6"), "t:7: the time -6 is negative"),
        (CLEAN.replace("30 3", "30 -3"), "t:7: the speed -3 is negative"),
        (CLEAN.replace("30 3", "30"), "t:7: setdest takes X Y SPEED"),
        (CLEAN.replace("30 3\"\n", "30 3"), "t:7: a quote is not closed"),
        (CLEAN.replace("(1) setdest", "(5) setdest"), "t:6: node 5 needs a `set X_`"),
        (CLEAN.replace("(1)", "($i)"), "t:3: `$node_($i)` is not a node"),
        (format!("{CLEAN}$node_(1) set X_ 11"), "t:8: this node starts at both X_ 10 and X_ 11"),
        (format!("{CLEAN}$ns_ at 1 \"$g(0) start\""), "t:8: `$g(0) start` is not a movement"),
        (crowd, "t:10001: there are more nodes than the limit"),
        ("0 1 1\n0 1 1 5 2".into(), "t:2: the last waypoint is incomplete"),
        ("0 1 1\n0 1 1 5 2 2 4 3 3".into(), "t:2: the time goes back from 5 to 4"),
        ("0 1 1\n1 2 2".into(), "t:2: a lone waypoint must have time 0"),
        ("<?xml version=\"1.0\"?>".into(), "t:1: this is XML"),
        ("# nothing".into(), "t holds no movements"),
        ("0 1 1".into(), "t has fewer than 2 nodes"),
    ];
    for (text, message) in cases {
        assert_holds(&Trace::parse(&text, "t").unwrap_err().to_string(), message);
    }
}

/// `setdest` also writes when each pair comes within 250 m, by its own computation.
#[test]
fn nodes_meet_when_setdest_says_that_they_do() {
    for name in ["traces/setdest-v1.ns2", "traces/setdest-v2.ns2"] {
        let trace = Trace::read(&fixture(name)).unwrap();
        let mut meetings = 0;
        for line in std::fs::read_to_string(fixture(name)).unwrap().lines() {
            let words = Vec::from_iter(line.split(' '));
            if let [_, _, time, _, "set-dist", a, b, "1\""] = words[..] {
                let at =
                    |node: &str| position(&trace, node.parse().unwrap(), time.parse().unwrap());
                assert!((distance(at(a), at(b)) - 250.0).abs() < 1e-6, "{line}");
                meetings += 1;
            }
        }
        assert!(meetings > 0, "{name}");
    }
}

/// SUMO gives each second's position as a destination, which a node reaches a second later.
#[test]
fn nodes_follow_sumos_vehicles() {
    let path = fixture("traces/sumo.ns2");
    let trace = Trace::read(&path).unwrap();
    assert_eq!(trace.nodes.len(), 4);
    for line in std::fs::read_to_string(path).unwrap().lines() {
        if let [_, _, time, _, node, _, _, x, y, _] =
            Vec::from_iter(line.split([' ', '(', ')']))[..]
        {
            let [time, x, y] = [time, x, y].map(|word| word.parse::<f64>().unwrap());
            let place = position(&trace, node.parse().unwrap(), time + 1.0);
            assert!(distance(place, [x, y]) < 1.0, "{line}: {place:?}");
        }
    }
}

#[test]
fn a_bad_trace_stops_the_command_with_its_file_and_line() {
    let bench = Bench::fake();
    bench.write("bad.ns2", CLEAN.replace("13", "l3"));
    let ran = bench.run("compare --mobility bad.ns2");
    ran.failed_with("error: bad.ns2:6: the coordinate `l3` is not a number");
}

#[test]
fn what_is_quoted_from_a_file_is_short_and_printable() {
    let error = read(CLEAN.replace("20.25", "\x1b[2J")).unwrap_err();
    assert_holds(&error, "`\\u{1b}[2J` is not a number");
    let error = read(CLEAN.replace("at 6", &format!("at -{}6", "0".repeat(999)))).unwrap_err();
    assert!(error.ends_with("is negative") && error.len() < 200);
    let trace = Trace::parse(&CLEAN.replace("(1)", "(\x07)"), "bell").unwrap();
    assert_holds(&trace.to_string(), "its node \\u{7} is node 1");
}
