//! Mobility traces. The fixtures `setdest-*` and `sumo.ns2` are the output of ns-2 2.35 and SUMO 1.15.

mod fcd;
mod tables;

use std::io::Write;

use rustmanet_cli::trace::{Trace, Window};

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
    let trace = Trace::read(file.path(), Window::WHOLE).map_err(|error| format!("{error:#}"))?;
    Ok(trace.to_waypoint_file())
}

fn parse(text: &str) -> Trace {
    Trace::parse(text, "t", Window::WHOLE).unwrap()
}

fn refusal(text: &str) -> String {
    Trace::parse(text, "t", Window::WHOLE)
        .unwrap_err()
        .to_string()
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(fixture("traces").join(name)).unwrap()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn position(trace: &Trace, node: usize, time: f64) -> [f64; 2] {
    let waypoints = &trace.nodes[node].waypoints;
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
        format!("# each node: time x y\n{bonnmotion}"),
        bonnmotion.replace('.', ","),
    ] {
        assert_eq!(read(&text).as_deref(), Ok(WAYPOINTS), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_clean_files_waypoints() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let packed = gzip(CLEAN);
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
fn bonnmotion_without_a_mark_is_read_the_one_way_that_fits() {
    let expected = "rustmanet-waypoints 1 2\n0 0 0 0 10\n0 2 3 0 5\n1 0 1 2 0\n";
    assert_eq!(read("0 0 0 10 2 3 0 5\n0 1 2 0").unwrap(), expected);
    // Twelve numbers are four waypoints or three, but only one reading has its times in order.
    let high = parse("0 1 1 50 10 2 2 50 20 3 3 50\n".repeat(2).as_str());
    assert_eq!(high.nodes[1].waypoints[2].position, [3.0, 3.0, 50.0]);
    let flat = parse("0 1 1 5 90 2 10 3 3 20 4 4\n".repeat(2).as_str());
    assert_eq!(flat.nodes[1].waypoints[3].position, [4.0, 4.0, 0.0]);
}

#[test]
fn bonnmotion_that_fits_both_ways_needs_a_mark() {
    let both = sample("three-d.movements");
    assert_holds(&refusal(&both), "choose with a first line #2D or #3D");
    let second = |mark| parse(&format!("{mark}\n{both}")).nodes[0].waypoints[1];
    assert_eq!(
        (second("#3D").time, second("#3D").position),
        (30.0, [100.0, 60.0, 40.0])
    );
    assert_eq!(
        (second("#2D").time, second("#2D").position),
        (40.0, [30.0, 100.0, 0.0])
    );
}

#[test]
fn switches_become_times_off() {
    let text = sample("switch.ns2");
    let with =
        |off: &str| format!("rustmanet-waypoints 2 3\n{off}0 0 0 0 0\n1 0 100 0 0\n2 0 200 0 0\n");
    let at = |time, node, state| format!("$ns_ at {time} \"$node_({node}) {state}\"\n");
    for (text, off) in [
        (text.clone(), "off 1 30 50\n"),
        (
            text.replace("switch OFF", "off").replace("ON", "on"),
            "off 1 30 50\n",
        ),
        (
            at(40, 1, "switch OFF") + &at(60, 1, "switch ON") + &text,
            "off 1 30 50\n",
        ),
        (at(70, 1, "switch OFF") + &text, "off 1 30 50\noff 1 70\n"),
        (at(0, 2, "off") + &at(0, 2, "on") + &text, "off 1 30 50\n"),
        (
            format!("$node_(0) switch OFF\n{text}"),
            "off 0 0\noff 1 30 50\n",
        ),
    ] {
        assert_eq!(read(&text), Ok(with(off)), "{text}");
    }
    assert!(parse(&text).warnings.is_empty());
    let needless = parse(&(at(9, 2, "switch ON") + &text));
    assert_holds(
        &needless.warnings[0],
        "node 2 is switched on at 9 s, but is on from",
    );
}

#[test]
fn an_enormous_speed_is_a_jump() {
    let text = sample("jump.ns2");
    let jump = "rustmanet-waypoints 1 2\n0 0 0 0 0\n1 0 900 900 0\n1 10 900 900 0\n1 10 5 5 0\n";
    assert_eq!(read(&text).unwrap(), jump);
    assert_eq!(read(text.replace("1000000001.0", "1e30")).unwrap(), jump);
    // A command of the same moment starts from the new place.
    for speed in ["1000000001", "1e9", "1e6"] {
        let text = text.replace("1000000001.0", speed) + "$ns_ at 10 \"$node_(1) setdest 5 25 2\"";
        assert_eq!(read(text).unwrap(), format!("{jump}1 20 5 25 0\n"));
    }
}

#[test]
fn the_summary_leaves_out_where_a_node_is_parked_while_off() {
    let parked =
        "$ns_ at 20 \"$node_(1) switch OFF\"\n$ns_ at 21 \"$node_(1) setdest 9000 9000 2e9\"";
    let summary = "2 nodes in 50 m x 30 m, 1 of them off at times, moving from 1 s to 16 s";
    assert_holds(&parse(&format!("{CLEAN}{parked}")).to_string(), summary);
}

#[test]
fn a_run_can_begin_later_in_a_trace() {
    let text = format!("{CLEAN}$ns_ at 2 \"$node_(1) off\"\n$ns_ at 12 \"$node_(1) on\"");
    let from = |start| {
        Trace::parse(
            &text,
            "t",
            Window {
                start,
                ..Window::WHOLE
            },
        )
    };
    let expected =
        "rustmanet-waypoints 2 2\noff 1 0 1\n0 0 50.5 15 0\n0 5 50.5 30 0\n1 0 13 24.25 0\n";
    assert_eq!(from(11.0).unwrap().to_waypoint_file(), expected);
    assert_holds(
        &from(16.0).unwrap_err().to_string(),
        "nothing moves after 16 s",
    );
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
        (format!("{CLEAN}$node_(1) switch up"), "t:8: switch takes ON or OFF, not `up`"),
        ("0 1 1 5\n0 1 1 5 2 2 2".into(), "t:2: the last waypoint is incomplete"),
        ("0 0 5 5\n0 1 9 9".into(), "t:1: this may be a table"),
        ("0 5 5 1 9 7 7 2\n0 9 9 0".into(), "t:1: every fourth number is 0, 1 or 2"),
        ("# nothing".into(), "t holds no movements"),
        ("0 1 1".into(), "t has fewer than 2 nodes"),
    ];
    for (text, message) in cases {
        assert_holds(&refusal(&text), message);
    }
}

/// `setdest` also writes when each pair comes within 250 m, by its own computation.
#[test]
fn nodes_meet_when_setdest_says_that_they_do() {
    for name in ["traces/setdest-v1.ns2", "traces/setdest-v2.ns2"] {
        let trace = Trace::read(&fixture(name), Window::WHOLE).unwrap();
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
    let trace = Trace::read(&path, Window::WHOLE).unwrap();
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
    let trace = parse(&CLEAN.replace("(1)", "(\x07)"));
    assert_holds(&trace.to_string(), "its node \\u{7} is node 1");
}
