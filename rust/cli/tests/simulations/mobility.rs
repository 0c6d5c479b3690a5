//! Nodes that come and go, and the warnings about a scenario's motion.

use serde_json::Value;

use crate::support::{Bench, Ran, assert_holds, fixture};

const LIGHT: &str = "--set traffic.packet_rate=10 --json";

fn compare(trace: &str, flags: &str) -> Ran {
    let bench = Bench::real();
    bench.write("trace", trace);
    bench
        .run(&format!("compare --mobility trace {LIGHT} {flags}"))
        .succeeded()
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(fixture("traces").join(name)).unwrap()
}

fn outcome(record: &Value) -> [&Value; 4] {
    ["sent", "delivered", "losses", "control_bytes"].map(|key| &record[key])
}

#[test]
fn a_node_that_is_switched_off_is_in_an_outage() {
    let (trace, flags) = (
        sample("switch.ns2"),
        "--protocols olsr --runs 1 --set traffic.pairs=[[0,2]]",
    );
    let switched = compare(&trace, flags).records();
    let outage = "--set outage.nodes=1 --set outage.from=30 --set outage.until=50";
    let failed = compare(&trace.replace("$ns_", "#"), &format!("{flags} {outage}")).records();
    assert_eq!(outcome(&switched[0]), outcome(&failed[0]));
    assert_eq!(switched[0]["connected_ratio"], 400.0 / 600.0);
}

#[test]
fn random_flows_move_to_vehicles_that_are_there_and_named_flows_do_not() {
    // Three vehicles are there at a time, all in range. Each stays for 30 s.
    let step = |step: usize| {
        let vehicle = |id: usize| format!("<vehicle id='{id}' x='{id}' y='{step}'/>");
        let vehicles = String::from_iter((step.saturating_sub(1)..step + 3).map(vehicle));
        format!("<timestep time='{}'>{vehicles}</timestep>", 10 * step)
    };
    let trace = format!(
        "<fcd-export>{}</fcd-export>",
        String::from_iter((0..10).map(step))
    );
    let random = compare(&trace, "--protocols olsr,ns3-aodv --runs 1").records();
    for record in &random {
        assert_eq!([&record["sent"], &record["connected_ratio"]], [600, 1]);
        assert!(record["delivered"].as_u64() > Some(450), "{record}");
    }
    let named = compare(
        &trace,
        "--protocols olsr --runs 1 --set traffic.pairs=[[3,2]]",
    );
    let record = &named.records()[0];
    assert_eq!(
        [&record["delivered"], &record["losses"]["node_down"]],
        [100, 500]
    );
    assert_holds(&named.stderr, "or off for too long");
}

#[test]
fn a_run_that_ends_before_anything_moves_says_so_once() {
    const WARNING: &str = "The run ends before anything moves";
    let (trace, flags) = (sample("late-motion.ns2"), "--runs 2 --duration 22");
    let stderr = compare(&trace, flags).stderr;
    assert_eq!(stderr.matches(WARNING).count(), 1, "{stderr}");
    assert_holds(&stderr, "the first movement is at 21600 s");
    let later = compare(&trace, &format!("{flags} --set mobility.start=21579"));
    assert!(!later.stderr.contains("warning"), "{}", later.stderr);

    let paused = format!("compare {LIGHT} {flags} --nodes 3 --set mobility.pause_min=30");
    let stderr = Bench::real().run(&paused).succeeded().stderr;
    assert_eq!(stderr.matches(WARNING).count(), 1, "{stderr}");
    let early = format!("{trace}$ns_ at 1 \"$node_(0) setdest 9 0 9\"");
    assert_holds(
        &compare(&early, flags).stderr,
        "Nothing moves while the run is measured",
    );
}

#[test]
fn a_network_that_is_mostly_split_says_so_once() {
    let warnings = |pairs: &str| {
        let flags = format!("--runs 2 --duration 22 --set traffic.pairs={pairs}");
        let stderr = compare("0 0 0\n0 100 0\n0 900 0", &flags).stderr;
        stderr.matches("The network is mostly split").count()
    };
    assert_eq!(warnings("[[0,1],[0,2],[1,2]]"), 1);
    assert_eq!(warnings("[[0,1],[1,0],[1,2]]"), 0);
}

#[test]
fn the_waypoint_file_holds_any_number_of_times_off_and_checks_them() {
    let (bench, flags) = (
        Bench::real(),
        "--mobility=waypoints --waypointFile=w --duration=21",
    );
    let simulate = |version, off: &str| {
        bench.write(
            "w",
            format!("rustmanet-waypoints {version} 2\n0 0 0 0 0\n{off}\n1 0 9 0 0"),
        );
        bench.simulate("rustmanet-scenario", flags)
    };
    // Node 1 is off for the second half of each millisecond.
    let blink = |ms| format!("off 1 {ms}.5e-3 {}e-3\n", ms + 1);
    let result = simulate(2, &String::from_iter((0..21_000).map(blink)))
        .succeeded()
        .stdout;
    let share = serde_json::from_str::<Value>(&result).unwrap()["connected_ratio"].as_f64();
    assert!((0.3..0.7).contains(&share.unwrap()), "{share:?}");
    for (version, off, cause) in [
        (1, "off 1 5", "w:3: expected a node"),
        (2, "off 2 5", "w:3: expected a node"),
        (2, "off 1 5 5", "w:3: a node's times off"),
        (2, "off 1 5\noff 1 7 9", "w:4: a node's times off"),
        (3, "", "w:1: expected a version from 1 to 2"),
    ] {
        assert_holds(&simulate(version, off).stderr, cause);
    }
}
