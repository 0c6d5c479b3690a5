//! Files of format 1, which every later version must read. Never regenerate these fixtures.

use std::fs;

use crate::support::{Bench, Ran, assert_holds, fixture};

fn with_fixtures() -> Bench {
    let bench = Bench::fake();
    let mut copy = bench.process("cp");
    Ran::of(copy.arg("-r").arg(fixture("format-1")).arg("old")).succeeded();
    bench
}

#[test]
fn a_scenario_file_opens() {
    let bench = with_fixtures();
    bench.run("compare old/scenario.toml").succeeded();
    let call = &bench.take_calls()[0];
    assert_holds(call, "--attributes=HelloInterval=1s ");
    assert_holds(call, "--nodes=3 --outages=2:9:10 ");
}

#[test]
fn a_campaign_and_its_result_open() {
    let bench = with_fixtures();
    let records = bench
        .run("report old/campaign --json")
        .succeeded()
        .records();
    assert_eq!(records[0]["protocol"], "fast olsr");
    assert_eq!(records[0]["ns3_version"], "3.37");
    assert_eq!(records[0]["hops"], 2);
}

#[test]
fn an_exported_job_opens() {
    let bench = with_fixtures();
    let script = r#""$0" run-job old/campaign $(ls old/campaign/jobs | cut -c-16)"#;
    bench.shell(script).succeeded();
    assert_holds(&bench.read("bin/waypoints"), "rustmanet-waypoints 1 3\n");
}

#[test]
fn a_journal_opens() {
    let ran = with_fixtures().run("replay old/olsr.journal --keep-going");
    let ran = ran.succeeded();
    assert_holds(&ran.stdout, "olsr on node 1 at");
    assert_holds(&ran.stdout, "10.0.0.4/32  10.0.0.3");
    assert_eq!(ran.stderr, "");
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    let bench = with_fixtures();
    let later = r#"{"format": 2, "plans": []}"#;
    fs::write(&bench.files("old/campaign/runs")[0], later).unwrap();
    bench.run("report old/campaign").failed_with("has format 2");
    bench.write("old/campaign/campaign.json", later);
    let ran = bench.run("compare --out old/campaign");
    ran.failed_with("it has format 2, and this version reads format 1");
    assert_eq!(bench.read("old/campaign/campaign.json"), later);
}
