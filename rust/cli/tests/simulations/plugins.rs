//! The example plug-ins and the probe, in ns-3. tests/install-test.sh tries new ones, and C++.

use std::os::unix::fs::symlink;

use serde_json::Value;

use crate::support::{Bench, COMMAND, Ran, assert_holds, checkout};

const SHORT: &str = "--runs 1 --duration 14 --warmup 10 --set traffic.packet_rate=10";
const PAIR: &str = "--mobility pair.txt --set traffic.pairs=[[0,1]]";

/// A folder with a link to each plug-in, and a trace of two nodes.
fn bench() -> Bench {
    let bench = Bench::real();
    for name in [
        "on-demand",
        "geographic",
        "sticky",
        "../../tests/plugins/probe",
    ] {
        let folder = checkout().join("examples/plugins").join(name);
        symlink(&folder, bench.path(name.rsplit('/').next().unwrap())).unwrap();
    }
    bench.write("pair.txt", "#3D\n0 0 0 0\n0 50 0 20 20 50 60 20\n");
    bench
}

fn compare(bench: &Bench, flags: &str) -> Vec<Value> {
    let ran = bench.run(&format!("compare --json {flags}"));
    ran.succeeded().records()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value}"))
}

fn sum(object: &Value, part: impl Fn(&Value) -> &Value) -> f64 {
    let values = object.as_object().unwrap().values();
    values.map(|value| number(part(value))).sum()
}

#[test]
fn the_examples_deliver_among_moving_nodes_and_are_measured_like_ours() {
    let bench = bench();
    bench.write(
        "s/study.toml",
        r#"plugins = ["../on-demand", "../geographic"]
           protocols = ["on-demand", "geographic", "sticky", "olsr"]
           runs = 1
           nodes = 20
           duration = 40
           field = { width = 330, height = 330 }
           mobility = { speed = 10, pause = 0 }
           traffic = { packet_rate = 30, packet_size = 200 }"#,
    );
    let records = compare(&bench, "s/study.toml --plugin sticky");
    let [on_demand, geographic, sticky, olsr] = &records[..] else {
        panic!("{records:?}");
    };
    for (record, types) in [
        (on_demand, "reply request"),
        (geographic, "beacon data_header location"),
        (sticky, "headers hello tc"),
    ] {
        let by_type = &record["control_by_type"];
        let names = Vec::from_iter(by_type.as_object().unwrap().keys().cloned());
        assert_eq!(names.join(" "), types);
        assert_eq!(sum(by_type, |it| &it["bytes"]), record["control_bytes"]);
        let lost = number(&record["sent"]) - number(&record["delivered"]);
        assert_eq!(sum(&record["losses"], |it| it), lost);
        assert!(number(&record["hops"]) > 1.2, "{record}");
        assert_eq!(record["warnings"], Value::Array(Vec::new()));
    }
    // They hear of broken links and get those packets back, which plain OLSR does not.
    for record in [on_demand, geographic] {
        assert_eq!(record["link_layer_feedback"], true);
        assert_eq!(record["losses"]["mac_retries"], 0);
        assert!(number(&record["delivery_ratio"]) > 0.95, "{record}");
    }
    assert!(number(&olsr["losses"]["mac_retries"]) > 20.0);
    assert!(number(&sticky["delivery_ratio"]) > 0.6, "{sticky}");
    assert!(number(&sticky["tc_senders"]) > 0.0);
    assert_ne!(sticky["control_bytes"], olsr["control_bytes"]);
}

#[test]
fn a_plugin_hears_of_its_motion_signal_and_queue_and_its_header_arrives() {
    let bench = bench();
    let flags = format!("{SHORT} {PAIR} --plugin probe --protocols probe --set probe.Header=0,30");
    let radio = "--set radio.model=log-distance --set radio.fading=0 --set radio.range=100,200";
    let records = compare(&bench, &format!("{flags} {radio}"));
    let counter = |run: usize, name: &str| number(&records[run]["counters_at_end"][name]);
    assert_eq!(
        [counter(0, "most_z"), counter(0, "most_speed_y")],
        [20.0, 3.0]
    );
    // Twice the range at an exponent of 3 is 9 dB more at each of the two nodes.
    let gain = counter(0, "most_minus_dbm") - counter(2, "most_minus_dbm");
    assert!((17.0..=19.0).contains(&gain), "{gain}");
    for record in &records {
        assert_eq!(record["counters_at_end"]["own_packets"], record["sent"]);
        assert_eq!(record["delivered"], record["sent"]);
        assert_eq!(record["link_layer_feedback"], false);
    }
    assert_eq!(counter(1, "headers_arrived"), records[1]["sent"]);
    let header_bytes = |run: usize| &records[run]["control_by_type"]["data_header"]["bytes"];
    assert_eq!(header_bytes(0), &Value::Null);
    assert_eq!(number(header_bytes(1)), 32.0 * number(&records[1]["sent"]));

    let flags = format!("--runs 1 --duration 2 --warmup 1 {PAIR} --plugin probe --protocols probe");
    let overloaded = compare(&bench, &format!("{flags} --set traffic.packet_rate=1500"));
    assert!(counter(0, "most_queued") <= 2.0);
    assert!(number(&overloaded[0]["counters_at_end"]["most_queued"]) > 200.0);
}

#[test]
fn a_routed_message_counts_with_the_header_that_it_gets() {
    let flags = format!("{SHORT} {PAIR} --plugin probe --protocols probe");
    let record = &compare(&bench(), &format!("{flags} --set probe.Peer=10.0.0.2"))[0];
    // One a second from each node, with one byte after the headers of IP and UDP. Node 1 sends to
    // itself, so only those of node 0 get a header.
    let by_type = &record["control_by_type"];
    assert_eq!(by_type["beacon"]["bytes"], 8 * 29);
    assert_eq!(by_type["data_header"]["packets"], 4 + 40);
}

#[test]
fn a_rule_for_link_costs_changes_ospfs_routes() {
    let bench = bench();
    // Node 1 is on the way of two hops from 0 to 2, and nodes 3 and 4 on that of three.
    bench.write(
        "ring.txt",
        "0 0 0\n0 130 -60\n0 260 0\n0 60 120\n0 200 120\n",
    );
    let flags =
        "--runs 1 --duration 42 --warmup 40 --mobility ring.txt --set traffic.pairs=[[0,2]]";
    let sweep = "--plugin probe --protocols toll --set toll.Router=0,2";
    let records = compare(&bench, &format!("{flags} {sweep}"));
    assert_eq!([&records[0]["hops"], &records[1]["hops"]], [2, 3]);
}

#[test]
fn a_faulty_plugin_is_named_and_the_other_runs_are_kept() {
    let bench = bench();
    let faults = "--set probe.Fault=Panic,Port,Interface,Spin,Header,None";
    let flags = format!("compare {SHORT} {PAIR} --plugin probe --protocols probe,olsr {faults}");
    let ran = bench
        .run(&flags)
        .failed_with("the plug-in probe panicked at");
    for cause in [
        "src/lib.rs:",
        ": as asked",
        "sent to the port 7200, which its TRANSPORT does not name",
        "chose the interface 2, which its node does not have",
        "did not move its deadline past a timeout",
        "put 256 bytes on a data packet",
    ] {
        assert_holds(&ran.stderr, cause);
    }
    assert_eq!(bench.files("results/compare/runs").len(), 2);

    let flags = format!("compare {SHORT} {PAIR} --plugin probe --protocols probe");
    let ran = bench.run(&format!("{flags} --set probe.Header=201"));
    ran.failed_with("Header must be between 0 and 200, but is 201");
    let ran = bench.run(&format!("{flags} --set traffic.packet_size=2268"));
    ran.failed_with("cannot be fragmented, but has 2302 bytes for an MTU of 2296");
}

#[test]
fn a_library_is_part_of_the_build_and_travels_with_exported_jobs() {
    let bench = bench();
    let built = bench.run("build-plugin probe").succeeded().stdout;
    let library = std::fs::read(built.trim_end()).unwrap();
    bench.write("a.so", &library);
    let flags = format!("compare {SHORT} {PAIR} --plugin a.so --protocols probe,olsr --out out");
    assert_holds(&bench.run(&flags).succeeded().stderr, "2 of 2 runs to do");
    assert_holds(&bench.run(&flags).succeeded().stderr, "0 of 2 runs to do");

    bench.write("b.so", [&library[..], b"other code"].concat());
    let ran = bench.run(&format!("{flags} --plugin b.so"));
    ran.failed_with("the plug-ins a.so and b.so both have a protocol named probe");

    std::fs::rename(bench.path("b.so"), bench.path("a.so")).unwrap();
    let ran = bench.run(&format!("{flags} --export")).succeeded();
    assert_holds(&ran.stderr, "Runs still to do: 1.");
    std::fs::remove_file(bench.path("a.so")).unwrap();
    bench.shell("sh out/jobs.txt").succeeded();
    let records = bench.run("report out --json").succeeded().records();
    assert_eq!(records[0]["delivered"], records[0]["sent"]);
    assert!(records[0]["plugin"].is_string() && records[1]["plugin"].is_null());
}

#[test]
fn a_library_of_another_version_or_none_is_refused() {
    let bench = bench();
    let built = bench.run("build-plugin probe").succeeded().stdout;
    let mut library = std::fs::read(built.trim_end()).unwrap();
    let stamp = concat!("rustmanet-plugin-for ", env!("CARGO_PKG_VERSION"));
    let at = (library.windows(stamp.len())).position(|it| it == stamp.as_bytes());
    library[at.unwrap() + "rustmanet-plugin-for ".len()] = b'9';
    bench.write("old.so", library);
    bench.write("empty/notes.txt", "");
    for (plugin, cause) in [
        ("old.so", "it was built for rustmanet 9."),
        ("pair.txt", "cannot load the plug-in"),
        ("empty", "empty is no plug-in"),
        ("absent", "there is no plug-in absent"),
    ] {
        (bench.run(&format!("protocols --plugin {plugin}"))).failed_with(cause);
    }
}

#[test]
fn a_plugin_logs_and_its_journal_replays() {
    let bench = bench();
    let journal = "--set geographic.JournalFile=j --set geographic.JournalNode=0";
    let flags = format!("{SHORT} {PAIR} --plugin geographic --protocols geographic {journal}");
    let files = compare(&bench, &format!("{flags} --out out"))[0]["files"].clone();
    let replay = format!("replay out/{}/j --log", files.as_str().unwrap());
    bench.run(&replay).failed_with("name its --plugin");
    let ran = bench.run(&format!("{replay} --plugin geographic"));
    let stdout = ran.succeeded().stdout;
    for part in [
        "in    Motion",
        "in    data from 10.0.0.1 to 10.0.0.2",
        "all as recorded",
    ] {
        assert_holds(&stdout, part);
    }

    let library = bench.run("build-plugin sticky").succeeded().stdout;
    let mut program = bench.process(bench.programs.join("rustmanet-scenario").to_str().unwrap());
    program.args([
        "--protocol=sticky",
        "--nodes=5",
        "--duration=6",
        "--warmup=5",
    ]);
    program.env("RUSTMANET_PLUGINS", library.trim_end());
    let ran = Ran::of(program.env("NS_LOG", "RustmanetSticky=level_debug"));
    assert_holds(&ran.succeeded().stderr, "[node 1] ");
}

#[test]
fn protocols_lists_what_can_be_run_and_each_ones_settings() {
    let bench = bench();
    let print = |arguments: &str| bench.run(arguments).succeeded().stdout;
    let listing = print("protocols --plugin sticky");
    assert_holds(
        &listing,
        "\nsticky     OLSR that keeps its MPRs while it can",
    );
    assert!(!listing.contains("otc"));
    let plus = print("protocols olsr-plus");
    assert_holds(&plus, "HelloInterval = 4s (the class has 2s)\n");
    assert_holds(&plus, "[0.01s to 1300s]");
    assert_holds(
        &print("protocols sticky --plugin sticky"),
        "PreferReach = true\n",
    );
    assert_holds(&print("protocols ns3-aodv"), "NetDiameter = 35\n");
    (bench.run("protocols olsr-pls")).failed_with(r#"did you mean "olsr-plus""#);
    Ran::of(bench.process(COMMAND).args(["new", "olsr-plus"])).failed_with("is taken");
    (bench.run("new 2fast")).failed_with("must begin with a letter");
    (bench.run("new sticky")).failed_with("exists already");
}

#[test]
fn a_plug_in_reads_its_charge_and_defines_an_attack() {
    let bench = bench();
    bench.write("three.txt", "0 0 0\n0 50 0\n0 100 0\n");
    let flags = format!(
        "{SHORT} --plugin probe --protocols probe --mobility three.txt --set traffic.pairs=[[0,2]] \
         --set probe.Relay=10.0.0.2 --set energy.initial=100 --set attack.nodes=1 --set attack.from=12"
    );
    let record = &compare(&bench, &format!("{flags} --set attack.kind=refuse"))[0];
    assert_eq!(
        [&record["delivered"], &record["losses"]["attack"]],
        [20, 20]
    );
    assert_eq!(record["counters_at_end"]["victims"], 2);
    // Each node knows to the joule what it had used at its last beacon, up to a second ago.
    let known = number(&record["counters_at_end"]["most_used_j"]);
    assert!(
        (number(&record["energy_j"]) - known - 1.2).abs() < 2.8,
        "{known}"
    );
    let ran = bench.run(&format!("compare {flags} --set attack.kind=blackhole"));
    ran.failed_with("one of greyhole, refuse with probe");
}

#[test]
fn a_variant_of_ospf_has_its_ipv6() {
    // On either IP version, OSPF needs more than the short warm-up to find its first route.
    let flags = format!("--runs 1 --duration 22 {PAIR} --plugin probe --protocols toll --set ip=6");
    assert_eq!(compare(&bench(), &flags)[0]["delivery_ratio"], 1.0);
}
