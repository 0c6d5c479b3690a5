//! Tables of waypoints.

use super::{parse, read, refusal, sample};
use crate::support::assert_holds;

const TABLE: &str = "id,time,x,y\n0,0,0,0\n1,0,100,0\n0,60,0,0\n1,60,400.5,0\n";
const WAYPOINTS: &str =
    "rustmanet-waypoints 1 2\n0 0 0 0 0\n0 60 0 0 0\n1 0 100 0 0\n1 60 400.5 0 0\n";

#[test]
fn the_samples_give_their_waypoints() {
    let flat = WAYPOINTS.replace(".5", "");
    assert_eq!(read(sample("table.txt")).unwrap(), flat);
    assert_eq!(
        read(sample("table.csv")).unwrap(),
        flat.replace(" 0\n", " 30\n")
    );
}

#[test]
fn every_spelling_of_a_table_gives_the_same_waypoints() {
    let header = |new| TABLE.replace("id,time,x,y", new);
    for text in [
        TABLE.to_owned(),
        TABLE.replace(',', ";").replace('.', ","),
        TABLE.replace(',', "\t"),
        TABLE.replace(',', " \t ").replace('.', ","),
        format!("# {}", TABLE.replace(',', " ")),
        format!(
            "2024 flight: node time and x y\n\n{}",
            TABLE.replace(',', " ")
        ),
        format!("\"Flight 5\n{TABLE},,,\n"),
        header("Node ID,Timestamp [s],pos_x,Pos Y"),
        header("UAV,t,\"x\n(m)\",y (m)"),
        header("id (a) time (s) x (m) y (m)").replace(',', " "),
        header("id,time_min,x,y").replace("60", "1"),
        header("id,time (ms),x (km),y (km)")
            .replace("60", "60000")
            .replace("100", "0.1")
            .replace("400.5", "0.4005"),
        header("id,time,x,y\n,[min],m,m").replace("60", "1"),
        format!("```\n{TABLE}```\n"),
        TABLE
            .replace("\n0,0,", "\né,0,")
            .replace("\n0,", "\ne\u{301},")
            .replace("\n1,", "\nz,"),
        TABLE.replace("60", "00:01:00"),
        TABLE.replace("60", "+6e+10ns"),
        TABLE
            .replace("\n0,", "\nbus,")
            .replace("\n1,", "\n\"a car, red\","),
        TABLE.replace("\n1,", "\n10,").replace("\n0,", "\n9.0,"),
        "y,x,time,id\n0,400.5,60,1\n0,0,60,0\n0,100,0,1\n0,0,0,0".to_owned(),
        "id,time,x,y\n0,1.7e9,0,0\n1,1.7e9,100,0\n0,1700000060,0,0\n1,1700000060,400.5,0"
            .to_owned(),
    ] {
        assert_eq!(read(&text).as_deref(), Ok(WAYPOINTS), "{text}");
    }
    let noted = header("id,time,x,y,note").replace(".5,0\n", ".5,0,Z");
    assert_eq!(
        read([noted.as_bytes(), b"\xfcrich"].concat()).unwrap(),
        WAYPOINTS
    );
}

#[test]
fn a_name_in_a_code_page_is_refused_with_its_line() {
    let error = read([TABLE.as_bytes(), b"Z\xfcrich,0,1,1"].concat()).unwrap_err();
    assert_holds(&error, ":6: `id` is \"Z\u{fffd}rich\": that is not UTF-8");
}

#[test]
fn a_table_without_times_places_nodes_that_stand_still() {
    let expected = "rustmanet-waypoints 1 2\n0 0 1 2 3\n1 0 4 5 6\n";
    assert_eq!(
        read("name,x,y,altitude\na,1,2,3\nb,4,5,6").unwrap(),
        expected
    );
}

#[test]
fn what_a_table_may_not_mean_gets_a_warning() {
    assert!(parse(TABLE).warnings.is_empty());
    let warnings = parse(&format!("{TABLE}bus,0,1,1\nBus,9,1,1")).warnings;
    assert_holds(&warnings[0], "\"bus\" and \"Bus\" are two nodes");
    assert_holds(&warnings[1], "Bus has no row before 9 s");
}

#[test]
fn what_is_ambiguous_in_a_table_is_an_error_that_names_the_cell() {
    #[rustfmt::skip]
    let cases = [
        (TABLE.replace(',', ";").replace("400.5", "1.200"), "t:5: `x` is \"1.200\": its point is"),
        (TABLE.replace("1,60", "1,-60"), "t:5: `time` is \"-60\": it must be from 0"),
        (TABLE.replace("1,60", "1,1:00"), "t:5: `time` is \"1:00\": that is neither"),
        (TABLE.replace("1,60", "1,1.7e12"), "as in `time (ms)`"),
        (TABLE.replace("400.5", ""), "t:5: `x` is missing"),
        (TABLE.replace("400.5", "").replace(',', " "), "t:5: 3 cells, but the header has 4"),
        (TABLE.replace("time", "frame"), "t:4: 0 is on line 2 already, and no column is named `time`"),
        (TABLE.replace("id,", "id,node,"), "t:1: two columns give `id`, \"id\" and \"node\""),
        (TABLE.replace("x,y", "lat,lon"), "latitude and longitude must first be projected"),
        (TABLE.replace("100", "0.1").replace("400", "0"), "t:2: all positions lie within 1 m"),
        (format!("{TABLE}1,0,7,7"), "t:6: 1 is in another place at this time on line 3"),
        (TABLE.replace("id,time,x,y\n", ""), "a table needs a header"),
    ];
    for (text, message) in cases {
        assert_holds(&refusal(&text), message);
    }
}

#[test]
fn a_clock_that_passes_midnight_must_count_on() {
    let table =
        |last: &str| format!("id,time,x,y\na,23:59:30,0,0\nb,23:59:30,9,0\nb,{last},40,0\n");
    assert_holds(&refusal(&table("00:00:30")), "passed midnight");
    assert_eq!(read(table("24:00:30")), read(table("86430")));
    assert!(read(table("86430")).is_ok());
}

#[test]
fn the_columns_may_have_the_names_that_sumo_gives_them() {
    let rows = "0;a;0;0\n0;b;9;0\n5;b;40;0\n";
    let sumo = format!("timestep_time;vehicle_id;vehicle_x;vehicle_y\n{rows}");
    assert_eq!(
        read(sumo).unwrap(),
        read(format!("time;id;x;y\n{rows}")).unwrap()
    );
}
