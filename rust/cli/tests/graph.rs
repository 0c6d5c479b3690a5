//! `rustmanet graph`, as a user runs it.

use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Node 3 reaches both 4 and 10, but the cheap way from 4 to 1 is through 2.
const KITE: &str = "from,to,cost\n1,2,1\n1,3,1\n2,4,1.5\n3,4,5\n3,10,1\n";
const TRIANGLE: &str = "id,x,y\na,0,0\nb,70,0\nc,40,30\n";

fn run_in(folder: &TempDir, arguments: &str, file: &str) -> Output {
    std::fs::write(folder.path().join("net.csv"), file).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_rustmanet"));
    command.current_dir(folder).arg("graph");
    command.args(arguments.split(' ')).arg("net.csv");
    command.output().unwrap()
}

fn text(arguments: &str, file: &str) -> String {
    let output = run_in(&TempDir::new().unwrap(), arguments, file);
    assert!(output.status.success(), "{file:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn answer(arguments: &str, file: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --json"), file)).unwrap()
}

fn assert_refused(arguments: &str, file: &str, cause: &str) {
    let output = run_in(&TempDir::new().unwrap(), arguments, file);
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && output.stdout.is_empty());
    assert!(error.contains(cause), "{error}");
}

#[test]
fn integer_ids_order_as_numbers_and_others_as_text() {
    let square = "from,to\n1,9\n1,10\n9,20\n10,20\n";
    let expected = r#"{"mprs":{"1":["9"],"9":["1"],"10":["1"],"20":["9"]}}"#;
    assert_eq!(text("mpr --json", square).trim(), expected);
    let named = answer("mpr", &square.replace("20", "z"));
    assert_eq!(named["mprs"]["z"], json!(["10"]));
    let doubled = answer("mpr --coverage 2", square);
    assert_eq!(doubled["mprs"]["1"], json!(["9", "10"]));
}

#[test]
fn path_mprs_follow_the_rule_and_the_costs() {
    let of_1 = |arguments, file: &str| answer(arguments, file)["mprs"]["1"].clone();
    assert_eq!(of_1("path-mpr", KITE), json!(["2", "3"]));
    assert_eq!(of_1("path-mpr --rule rfc", KITE), json!(["3"]));
    assert_eq!(of_1("path-mpr --cost uniform", KITE), json!(["3"]));
    assert_eq!(of_1("path-mpr", &format!("{KITE}4,3,1\n")), json!(["3"]));
    assert_eq!(
        of_1("path-mpr", &format!("{KITE}3,1,1\n4,2,1.5\n")),
        json!(["2", "3"])
    );
    let decimals = "from,to,cost\n1,2,0.1\n2,3,0.7\n1,3,0.8\n";
    assert_eq!(of_1("path-mpr", decimals), json!([]));
}

#[test]
fn slot_follows_the_cost() {
    let links = |options, file| answer(&format!("slot {options}"), file)["links"].clone();
    let (by_id, by_length) = (
        json!([["a", "b"], ["a", "c"]]),
        json!([["a", "c"], ["b", "c"]]),
    );
    assert_eq!(links("--range 100", TRIANGLE), by_id);
    assert_eq!(links("--range 100 --cost distance", TRIANGLE), by_length);
    assert_eq!(links("--range 100 --cost quantized", TRIANGLE), by_length);
    let one_octave = TRIANGLE.replace("70", "60");
    assert_eq!(links("--range 100 --cost quantized", &one_octave), by_id);
    let heights = "id,x,y,z\na,0.1,0,0\nb,0.4,0,0\nc,0.1,0,0.31\n";
    assert_eq!(links("--range 0.3", heights), json!([["a", "b"]]));
}

#[test]
fn the_chain_rule_removes_more() {
    let file = "from,to,cost\n0,2,1\n2,3,1\n3,1,1\n0,1,5\n0,3,9\n1,2,9\n";
    assert!(text("slot", file).contains("4 links"));
    assert!(text("slot --rule chain", file).contains("3 links"));
}

#[test]
fn tc_senders_are_optimal_or_come_with_a_bound() {
    let rows = (0..8).map(|node| format!("{node},{},0\n", node / 2));
    let file = format!("id,x,y\n{}", rows.collect::<String>());
    let best = answer("tc-senders --range 1", &file);
    assert_eq!(
        (&best["senders"], &best["optimal"]),
        (&json!(["2", "4"]), &json!(true))
    );
    let hurried = answer("tc-senders --range 1 --time-limit 0", &file);
    assert_eq!(hurried["optimal"], false);
    assert!(hurried["bound"].as_u64().unwrap() <= 2);
    assert_eq!(hurried["mprs"]["0"], json!(["2"]));
    assert!(text("mpr --range 1 --selection cooperative", &file).contains("2 of 8"));
}

#[test]
fn spreadsheets_files_give_the_same_answer() {
    let quoted = KITE.replace(',', "\", \"").replace('\n', "\"\n\"");
    let reordered = KITE
        .lines()
        .map(|line| line.split(',').rev().collect::<Vec<_>>());
    for file in [
        format!("\u{feff}{}", KITE.replace('\n', "\r\n")),
        format!("sep=;\n{}", KITE.replace(',', ";").replace('.', ",")),
        format!("My network,,\n,,\n{},,\n", KITE.to_uppercase()),
        format!("\"{}", quoted.strip_suffix('"').unwrap()),
        reordered
            .map(|cells| cells.join("\t") + "\tnote\n")
            .collect(),
        KITE.replace("from,to,cost\n", ""),
        KITE.replace("\n3,", "\n3.0,"),
        KITE.repeat(2),
        KITE.replace(',', "  "),
        format!("# from,to\n{KITE}#3,11,1\n//4,12,1\n"),
        KITE.replace("cost", "cost (ms),note")
            .replace("1.5", "1.5,5\" pole"),
        KITE.replace("cost", "cost,note")
            .replace("1.5", "1.5,\"one,\n\n# \"\"two\"\"\""),
    ] {
        assert_eq!(
            answer("path-mpr", &file),
            answer("path-mpr", KITE),
            "{file}"
        );
    }
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    for (row, cause) in [
        ("5,6,cheap", "`cost` is \"cheap\""),
        ("5,6,0", "`cost` is \"0\""),
        ("5,6,NaN", "`cost` is \"NaN\""),
        (
            "5,6,\"1,234\"",
            "`cost` is \"1,234\": its comma is ambiguous",
        ),
        ("5,6", "`cost` is missing"),
        ("5,,1", "`to` is missing"),
        ("5,6,1,5", "4 cells"),
        ("5,5,1", "5 is linked to itself"),
        ("1,2,7", "1 to 2 costs 7, but 1 on line 2"),
        ("\"5,6,1", "a quote is not closed"),
    ] {
        assert_refused(
            "mpr",
            &format!("{KITE}\n{row}\n"),
            &format!("line 8: {cause}"),
        );
    }
    let twice = format!("{TRIANGLE}a,1,1\n");
    assert_refused("mpr --range 1", &twice, "line 5: a is on line 2");
}

fn warnings(arguments: &str, file: &str) -> String {
    String::from_utf8(run_in(&TempDir::new().unwrap(), arguments, file).stderr).unwrap()
}

#[test]
fn a_mark_that_may_separate_thousands_needs_proof() {
    let file = |x, y| format!("id;x;y\na;0;0\nb;{x};{y}\n");
    let cause = "line 3: `x` is \"1.200\": its point is ambiguous; write 1200 if";
    assert_refused("slot --range 2", &file("1.200", "0"), cause);
    assert_refused("slot --range 2", &file("1.200", "0,5"), cause);
    assert_refused(
        "slot --range 2",
        &file("1,200", "0.5"),
        "its comma is ambiguous",
    );
    assert_refused(
        "slot --range 2",
        &file("1.200,5", "0"),
        "without thousands separators",
    );
    for (x, y) in [("1.2000", "0"), ("1.200", "0.5"), ("1,200", "0,5")] {
        assert_eq!(
            answer("slot --range 2", &file(x, y))["links"],
            json!([["a", "b"]])
        );
        assert_eq!(warnings("slot --range 2", &file(x, y)), "");
    }
    let warning = warnings("slot --range 2", &file("1,200", "0"));
    assert!(warning.contains("line 3: `x` is \"1,200\", which is read as a decimal"));
}

#[test]
fn units_are_converted_to_metres() {
    let file = |header| format!("{header}\na,0,0\nb,0.1,0\nc,0.3,0\n");
    for header in [
        "id,x (km),y (km)",
        "ID,X [km],Y [m]",
        "id,x_km,y_km",
        "id,x in km,y/km",
    ] {
        assert_eq!(
            answer("slot --range 150", &file(header))["links"],
            json!([["a", "b"]])
        );
    }
    assert_refused("slot --range 150", &file("id,x (km),y"), "\"y\" has none");
    assert_refused(
        "slot --range 150",
        &file("id,x (px),y (px)"),
        "the unit of \"x (px)\"",
    );
}

#[test]
fn a_row_that_is_commented_out_is_no_node() {
    let file = format!("{TRIANGLE}#3,200,0\n# a remark\n");
    assert_eq!(
        answer("mpr --range 150", &file),
        answer("mpr --range 150", TRIANGLE)
    );
    let warning =
        "warning: line 5 is skipped as a comment; if \"#3\" is a name, put it in quotes\n";
    assert_eq!(warnings("mpr --range 150", &file), warning);
    let quoted = answer("mpr --range 150", &file.replace("#3", "\"#3\""));
    assert_eq!(quoted["mprs"]["#3"], json!(["b"]));
}

#[test]
fn a_stray_quote_swallows_no_row() {
    let file = |first, second| format!("id,x,y,note\na,0,0,{first}\nb,9,0,{second}\nc,5,5,\n");
    let (unclosed, swallowed) = (
        "line 2: a quote is not closed",
        "line 2: a quote makes the row `b,9,0,",
    );
    assert_refused("mpr --range 9", &file("\"tall", ""), unclosed);
    assert_refused("mpr --range 9", &file("\"tall", "5\" pole"), unclosed);
    assert_refused("mpr --range 9", &file("\"", "\""), swallowed);
    let below_a_long_note = file("\"one\ntwo\"", "").replace('9', "far");
    assert_refused(
        "mpr --range 9",
        &below_a_long_note,
        "line 4: `x` is \"far\"",
    );
}

#[test]
fn a_file_that_does_not_fit_the_options_is_refused() {
    assert_refused("mpr", "", "empty");
    assert_refused("mpr", "from,to\n", "no rows");
    assert_refused("mpr", "a,b\nb,c\n", "line 1: expected the header");
    assert_refused("mpr", "from,to,To\n1,2,3\n", "two columns give `to`");
    assert_refused("mpr", TRIANGLE, "--range");
    let summed = format!("{TRIANGLE}Total,110,30\n");
    assert_refused(
        "mpr --range 9",
        &summed,
        "line 5: \"Total\" may be a node or sum",
    );
    assert_refused("mpr --range 5", KITE, "only for positions");
    assert_refused("mpr --range -5", TRIANGLE, "above 0");
    assert_refused("slot --cost distance", "from,to\n1,2\n", "needs positions");
    assert_refused("mpr --svg ./net.csv", KITE, "overwrite the input");
    let crowd: String = (0..700).map(|node| format!("{node},0,0\n")).collect();
    assert_refused("mpr --range 1", &crowd, "limit of 200000");
    let chain: String = (0..10_000).map(|n| format!("{n},{}\n", n + 1)).collect();
    assert_refused("mpr", &chain, "10001 nodes");
}

#[test]
fn a_picture_shows_every_node_by_name() {
    let folder = TempDir::new().unwrap();
    let file = format!("{KITE}<a>,b,1\n");
    assert!(run_in(&folder, "mpr --svg net.svg", &file).status.success());
    let svg = std::fs::read_to_string(folder.path().join("net.svg")).unwrap();
    assert!(svg.contains(">&lt;a&gt;<") && svg.contains(">10<") && !svg.contains("NaN"));
}

#[test]
fn the_path_mpr_experiment_finds_costlier_routes_by_the_rfc_alone() {
    let folder = TempDir::new().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_rustmanet"));
    command.args(["reproduce", "path-mpr", "--quick", "--out"]);
    assert!(
        command
            .arg(folder.path())
            .output()
            .unwrap()
            .status
            .success()
    );
    let runs = std::fs::read_to_string(folder.path().join("runs.csv")).unwrap();
    let rows: Vec<Vec<_>> = runs.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!((rows.len(), rows[0][5]), (37, "costlier routes (%)"));
    for row in &rows[1..] {
        assert_eq!(row[5] == "0.0000", row[2] == "corrected", "{row:?}");
    }
}
