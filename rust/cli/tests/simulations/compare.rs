//! A few tiny runs in ns-3 itself.

use crate::support::{Bench, COMMAND, Ran, assert_holds, checkout};

const TINY: &str = "--runs 1 --duration 13 --warmup 10 --set traffic.packet_rate=10";

#[test]
fn the_default_protocols_deliver_along_a_trace() {
    let bench = Bench::real();
    bench.write("chain.txt", "0 0 0\n0 100 0 20 100 20\n0 200 0\n");
    let flags = "--mobility chain.txt --set traffic.pairs=[[0,2]] --pcap --out out --json";
    let ran = bench.run(&format!("compare {TINY} {flags}")).succeeded();
    assert_eq!(ran.records().len(), 3);
    for record in ran.records() {
        let number = |key: &str| record[key].as_f64().unwrap();
        assert!(
            number("delivery_ratio") > 0.9 && number("hops") == 2.0,
            "{record}"
        );
        for key in ["sent", "delay_ms", "control_kbps", "control_pps", "cpu_s"] {
            assert!(number(key) > 0.0, "{key}");
        }
        let files = format!("out/{}", record["files"].as_str().unwrap());
        assert_eq!(bench.files(&files).len(), 3);
    }
    assert_eq!(bench.files(".").len(), 3, "only bin, chain.txt and out");
}

#[test]
fn every_protocol_delivers_along_a_chain() {
    let bench = Bench::real();
    bench.write("chain.txt", "0 0 0\n0 100 0\n0 200 0\n0 300 0\n");
    let listing = bench.run("protocols").succeeded().stdout;
    let names = Vec::from_iter(listing.lines().filter_map(|line| line.split(' ').next()));
    assert!(names.contains(&"ospf-slot") && names.contains(&"ns3-dsdv"));
    let flags =
        "--runs 1 --duration 42 --warmup 40 --mobility chain.txt --set traffic.pairs=[[0,3]]";
    let ran = bench.run(&format!(
        "compare {flags} --json --protocols {}",
        names.join(",")
    ));
    let records = ran.succeeded().records();
    assert_eq!(records.len(), names.len());
    for record in records {
        assert!(record["delivery_ratio"].as_f64() > Some(0.9), "{record}");
    }
}

#[test]
fn a_run_that_delivers_nothing_names_the_likely_cause() {
    let flags = "--protocols olsr --nodes 3 --set radio.range=1";
    let ran = Bench::real().run(&format!("compare {TINY} {flags}"));
    let stderr = ran.succeeded().stderr;
    assert_holds(&stderr, "warning: olsr, run 1: Nothing was delivered");
    assert_holds(&stderr, "range of 1 m");
}

#[test]
fn bad_settings_get_one_message() {
    for (flags, named) in [
        ("--duration 10", "duration from --duration"),
        ("--set olsr.HelloInterval=0s", "HelloInterval from --set"),
    ] {
        let ran = Bench::real().run(&format!("compare --protocols olsr {flags}"));
        assert_eq!(ran.failed_with(named).stderr.lines().count(), 1);
    }
}

#[test]
fn the_example_scenarios_pass_the_programs_checks() {
    let bench = Bench::real();
    let mut checked = 0;
    for entry in std::fs::read_dir(checkout().join("examples/scenarios")).unwrap() {
        let path = entry.unwrap().path();
        if path
            .extension()
            .is_some_and(|extension| extension == "toml")
        {
            let mut command = bench.process(COMMAND);
            let ran = Ran::of(command.arg("compare").arg(path).arg("--export")).succeeded();
            assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn each_runs_journal_replays_and_ns3_defaults_take_effect() {
    let bench = Bench::real();
    let flags = "--protocols olsr --nodes 3 --set olsr.JournalFile=j --set olsr.JournalNode=1 \
        --set ns3.rustmanet::OlsrRoutingProtocol::HelloInterval=2s,3s --out out --json";
    let records = bench
        .run(&format!("compare {TINY} {flags}"))
        .succeeded()
        .records();
    let replay = |number: usize, interval: &str| {
        let record = &records[number];
        assert_eq!(record["attributes"]["HelloInterval"], interval);
        assert_eq!(record["attributes"]["JournalFile"], "j");
        let ran = bench.run(&format!(
            "replay out/{}/j",
            record["files"].as_str().unwrap()
        ));
        assert_holds(&ran.stdout, "all as recorded");
        ran.succeeded().stdout
    };
    assert_ne!(replay(0, "2s"), replay(1, "3s"));
}

#[test]
fn an_ns3_default_that_would_be_lost_is_refused_with_its_line_and_protocol() {
    let bench = Bench::real();
    for (entry, protocol) in [
        ("WifiPhy::TxPowerStart", "ns3-aodv"),
        ("aodv::RoutingProtocol::RreqRetries", "olsr"),
    ] {
        bench.write("s.toml", format!("nodes = 3\n[ns3]\n'{entry}' = 1"));
        let ran = bench.run("compare s.toml --protocols ns3-aodv,olsr --export");
        ran.failed_with(&format!(
            "with {protocol}: ns3::{entry} would have no effect"
        ))
        .failed_with(&format!("(ns3.{entry} from s.toml:3)"));
    }
}

#[test]
fn fragments_of_data_are_not_control_traffic() {
    let bench = Bench::real();
    bench.write("chain.txt", "0 0 0\n0 100 0\n0 200 0\n");
    let flags = "--protocols olsr --mobility chain.txt --set traffic.pairs=[[0,2]] --json";
    let sweep = "--set ns3.WifiNetDevice::Mtu=2296,1000";
    let ran = bench.run(&format!("compare {TINY} {flags} {sweep}"));
    let [whole, split] = &ran.succeeded().records()[..] else {
        panic!("there are two runs");
    };
    assert_eq!([&whole["delivered"], &split["delivered"]], [30, 30]);
    assert_eq!(split["control_by_type"], whole["control_by_type"]);
}

#[test]
fn a_presets_value_follows_the_users_but_the_users_own_is_refused() {
    let flags = format!("compare {TINY} --nodes 3 --protocols olsr-plus --json");
    let flags = format!("{flags} --set olsr-plus.HelloInterval=0.5s");
    let record = &Bench::real().run(&flags).succeeded().records()[0];
    assert_eq!(record["attributes"]["MaxJitter"], "0s");
    assert_eq!(record["attributes"]["Reroute"], "true");
    let ran = Bench::real().run(&format!("{flags} --set olsr-plus.MaxJitter=0.5s"));
    ran.failed_with("MaxJitter must be between 0 and 0.25 seconds");
}

#[test]
fn a_busy_neighbour_that_leaves_an_rts_unanswered_has_not_gone() {
    let flags = "--protocols olsr-plus --mobility static --nodes 15 --duration 24 --runs 1 --json";
    let load =
        "--set traffic.packet_rate=400 --set ns3.WifiRemoteStationManager::RtsCtsThreshold=0";
    // Without link quality, every report of the MAC counts as a failure.
    let strict =
        "--set olsr-plus.LinkCost=HopCount --set olsr-plus.TcScope=Whole --set first_run=3";
    let ran = Bench::real().run(&format!("compare {flags} {load} {strict}"));
    let record = &ran.succeeded().records()[0];
    assert!(record["losses"]["queue"].as_u64() > Some(0), "{record}");
    assert_eq!(record["counters"]["link_failures"], 0);
}
