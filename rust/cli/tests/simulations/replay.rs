//! Journals that ns-3 writes, and `replay`.

use crate::support::{Bench, Ran, assert_holds};

/// A dozen fast nodes, so that links break and packets are routed again.
fn simulate(bench: &Bench, protocol: &str, attributes: &str) -> Ran {
    let flags = "--nodes=12 --speedMax=30 --pauseMax=1 --duration=26 --packetRate=20";
    let flags = format!("{flags} --protocol={protocol} --attributes={attributes}");
    bench.simulate("rustmanet-scenario", &flags)
}

fn with_olsr_journal() -> Bench {
    let bench = Bench::real();
    simulate(&bench, "olsr", "JournalFile=j;JournalNode=3").succeeded();
    bench
}

#[test]
fn every_routing_protocol_replays_and_recording_changes_nothing() {
    let plus = rustmanet_protocols::olsr::PLUS;
    let plus = Vec::from_iter(plus.iter().map(|(name, value)| format!("{name}={value}")));
    for (protocol, attributes) in [
        ("olsr", plus.join(";").as_str()),
        ("olsr", "Signatures=true"),
        ("ospf", "LinkCost=Distance;LinkLayerFeedback=true"),
        ("ospf", "Variant=Mdr"),
    ] {
        let bench = Bench::real();
        let outcome = |attributes: &str| {
            let ran = simulate(&bench, protocol, attributes).succeeded();
            let result: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
            [result["counters"].clone(), result["delay_ms"].clone()]
        };
        let recorded = outcome(&format!("{attributes};JournalFile=j;JournalNode=3"));
        assert_eq!(recorded, outcome(attributes));
        let ran = bench.run("replay j").succeeded();
        assert_holds(&ran.stdout, &format!("{protocol} on node 3 at"));
        assert_holds(&ran.stdout, "all as recorded");
        assert_eq!(ran.stderr, "");
    }
}

#[test]
fn any_script_can_record_through_its_command_line() {
    for (program, class, shown) in [
        ("rustmanet-otc", "OtcProtocol", "monitored"),
        ("rustmanet-ospf6", "Ospf6RoutingProtocol", "fe80::"),
    ] {
        let bench = Bench::real();
        let class = format!("--ns3::rustmanet::{class}");
        let flags = format!("{class}::JournalFile=j {class}::JournalNode=0");
        bench.simulate(program, &flags).succeeded();
        let stdout = bench.run("replay j").succeeded().stdout;
        assert_holds(&stdout, shown);
        assert_holds(&stdout, "all as recorded");
    }
}

#[test]
fn the_node_is_shown_at_each_time_with_its_log() {
    let bench = with_olsr_journal();
    let ran = bench.run("replay j --at 12,0 --log --from 1").succeeded();
    let (first, second) = ran.stdout.split_once("node 3 at 12.000000s").unwrap();
    let (start, log) = first.split_once("\n1.").unwrap();
    assert!(start.contains("node 3 at 0.000000s") && !start.contains("10.0.0."));
    for part in [
        " in    a timeout",
        " out ",
        " debug neighbour changed",
        "\n11.",
    ] {
        assert_holds(log, part);
    }
    assert!(second.contains("/32") && !second.contains(" in "));
    let ran = bench.run("replay j --at 99").succeeded();
    assert_holds(&ran.stderr, "before 99.000000s");
}

#[test]
fn a_cut_journal_replays_and_a_bad_one_is_named() {
    let bench = with_olsr_journal();
    let bytes = std::fs::read(bench.path("j")).unwrap();
    bench.write("cut", &bytes[..bytes.len() / 2]);
    let ran = bench.run("replay cut").succeeded();
    assert_holds(&ran.stderr, "cut off after byte");
    assert_holds(&ran.stdout, "all as recorded");
    for (position, message) in [
        (0, "bad: this is not a rustmanet journal"),
        (
            18,
            "bad: the journal has format version 6, but this release reads versions 1 to 2",
        ),
        (bytes.len() / 2, "bad: the journal is damaged at byte"),
    ] {
        let mut bad = bytes.clone();
        bad[position] ^= 4;
        bench.write("bad", bad);
        bench.run("replay bad").failed_with(message);
    }
    bench
        .run("replay absent")
        .failed_with("absent: No such file");
}

#[test]
fn a_journal_that_cannot_be_written_ends_the_run() {
    for (attributes, message) in [
        ("JournalFile=j", "choose one node with JournalNode"),
        (
            "JournalFile=j;JournalNode=12",
            "below the number of nodes, 12",
        ),
        (
            "JournalFile=no/j;JournalNode=0",
            "cannot write the journal no/j",
        ),
        ("JournalFile=/dev/full;JournalNode=0", "No space left"),
    ] {
        let ran = simulate(&Bench::real(), "olsr", attributes);
        assert_eq!(ran.status, Some(2));
        assert_holds(&ran.stderr, message);
    }
}
