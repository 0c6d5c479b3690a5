//! From scenario files and flags to the scenario program's arguments.

use crate::support::{Bench, assert_holds};

fn calls(file: &str, flags: &str) -> Vec<String> {
    let bench = Bench::fake();
    bench.write("s.toml", file);
    let command = format!("compare s.toml --runs 1 {flags}");
    bench.run(command.trim_end()).succeeded();
    bench.take_calls()
}

#[test]
fn lists_are_swept_and_flags_override_the_file() {
    let file = "protocols = 'olsr'\nnodes = [5, 6]\nduration = 50\n[radio]\nrange = [1e2, 200.5]";
    assert_eq!(calls(file, "").len(), 4);
    assert_eq!(
        calls(file, "--nodes 7 --set duration=60"),
        [
            "--duration=60 --nodes=7 --protocol=olsr --range=100 --run=1",
            "--duration=60 --nodes=7 --protocol=olsr --range=200.5 --run=1",
        ]
    );
}

#[test]
fn only_the_first_run_of_a_case_is_played_back() {
    let bench = Bench::fake();
    bench
        .run("compare --protocols olsr --nodes 5,6 --runs 3")
        .succeeded();
    let calls = bench.read("bin/calls");
    let played = Vec::from_iter(calls.lines().filter(|it| it.contains("--playback=true")));
    assert_eq!((calls.lines().count(), played.len()), (6, 2));
    assert!(played.iter().all(|it| it.ends_with("--run=1")));
}

#[test]
fn faults_and_flows_become_flags() {
    let file = "protocols = 'olsr'\ntraffic.pairs = [[0, 1], [2, 3]]\n\
        [[outage]]\nnodes = [1, 2]\nfrom = 30\nuntil = 40\n[[outage]]\nnodes = 3\nfrom = 50\n\
        [late_start]\ncount = 1\nat = 25\n[droppers]\nnodes = [[], [4, 5]]";
    let rest = "--flowPairs=0:1,2:3 --outages=1:30:40,2:30:40,3:50:,0:0:25 --protocol=olsr --run=1";
    assert_eq!(calls(file, ""), [&format!("--droppers=4,5 {rest}"), rest]);
}

#[test]
fn a_flag_replaces_the_other_way_to_say_the_same() {
    let file = "protocols = 'olsr'\ntraffic.pairs = [[0, 1]]\nmobility.speed = 9";
    assert_eq!(
        calls(file, "--set traffic.flows=3 --set mobility.speed_min=2"),
        ["--flows=3 --protocol=olsr --speedMax=9 --speedMin=2 --run=1"]
    );
}

#[test]
fn protocols_take_labels_and_swept_attributes() {
    let bench = Bench::fake();
    let file = "runs = 1\nbaseline = 'ns3-aodv'\nprotocols = ['ns3-aodv']\n[[protocol]]\n\
        name = 'olsr'\nlabel = 'fast'\nattributes.HelloInterval = ['1s', '0.5s']";
    bench.write("s.toml", file);
    let ran = bench.run("compare s.toml --protocols fast --set fast.TcInterval=3s --json");
    let records = ran.succeeded().records();
    assert_eq!(records[0]["protocol"], "fast HelloInterval=1s");
    assert_eq!(records[1]["protocol"], "fast HelloInterval=0.5s");
    assert_eq!(
        bench.take_calls()[1],
        "--attributes=HelloInterval=1s;TcInterval=3s --protocol=olsr --run=1"
    );
    assert!(bench.path("results/s/report.html").exists());
}

#[test]
fn a_choice_may_have_capitals() {
    assert_eq!(
        calls(
            "protocols = 'olsr'\nradio.model = 'Lossy'",
            "--set fill_arp=FALSE"
        ),
        ["--fillArp=false --protocol=olsr --radio=lossy --run=1"]
    );
}

#[test]
fn an_empty_list_adds_nothing() {
    let only = ["--protocol=ns3-aodv --run=1"];
    let table = "protocols = []\noutage = []\n[[protocol]]\nname = 'ns3-aodv'";
    assert_eq!(calls(table, ""), only);
    assert_eq!(calls("protocols = 'ns3-aodv'\nprotocol = []", ""), only);
    assert_eq!(calls("protocols = []", "--protocols ns3-aodv"), only);
}

#[test]
fn an_ns3_default_has_one_name_however_it_is_written() {
    let set = ["--attributes=ns3::a::B::C=1s --protocol=olsr --run=1"];
    for entry in ["'ns3::a::B::C'", "'a::B::C'", "a.B.C", "'a::B'.C"] {
        let file = format!("protocols = 'olsr'\n[ns3]\n{entry} = '1s'");
        assert_eq!(calls(&file, ""), set);
    }
    for key in [
        "ns3.a::B::C",
        "ns3.ns3::a::B::C",
        "ns3::a::B::C",
        "ns3.a.B.C",
    ] {
        let file = "protocols = 'olsr'\n[ns3]\n'a::B::C' = '9s'";
        assert_eq!(calls(file, &format!("--set {key}=1s")), set);
    }
}

#[test]
fn ns3_defaults_are_swept_and_shown_and_a_protocols_own_wins() {
    let bench = Bench::fake();
    let file = "runs = 1\nprotocols = 'olsr'\n[ns3]\n'Q::Size' = ['5p', '9p']\n'Q::Delay' = '1s'\n\
        [[protocol]]\nname = 'ns3-olsr'\nattributes.'Q::Delay' = '2s'";
    bench.write("s.toml", file);
    let ran = bench.run("compare s.toml --out out").succeeded();
    let call = |delay, size, protocol| {
        format!(
            "--attributes=ns3::Q::Delay={delay};ns3::Q::Size={size} --protocol={protocol} --run=1"
        )
    };
    let expected = [
        call("1s", "5p", "olsr"),
        call("1s", "9p", "olsr"),
        call("2s", "5p", "ns3-olsr"),
        call("2s", "9p", "ns3-olsr"),
    ];
    assert_eq!(bench.take_calls(), expected);
    assert_holds(&ran.stdout, "\nns-3 defaults: ns3::Q::Size=5p|9p\n");
    assert_holds(&ran.stdout, "ns3::Q::Delay=1s\nns3-olsr: ");
    assert_holds(&ran.stdout, "ns3::Q::Delay=2s\n");
    assert_holds(&bench.read("out/report.html"), "ns3::Q::Size=5p|9p");
    assert_holds(&bench.read("out/summary.csv"), "\n9p,olsr,");
}

#[test]
fn a_refused_ns3_default_is_named_with_its_line() {
    let bench = Bench::fake();
    for (entry, message) in [
        (
            "'WifiPhy::TxGain' = [1, 9]",
            "use radio.range (ns3.WifiPhy::TxGain from s.toml:3)",
        ),
        ("'Nothing::Size' = 1", "(ns3.Nothing::Size from s.toml:3)"),
    ] {
        bench.write("s.toml", format!("[ns3]\n'WifiPhy::Other' = 1\n{entry}"));
        bench.run("compare s.toml").failed_with(message);
        assert!(bench.take_calls().is_empty());
    }
}

#[test]
fn a_key_of_another_model_is_warned_of_and_not_swept() {
    let bench = Bench::fake();
    let ran = bench.run("compare --protocols olsr --runs 1 --set radio.alpha=0.2,0.4");
    let warning = "radio.alpha has no effect unless radio.model is lossy";
    assert_holds(&ran.succeeded().stderr, warning);
    assert_eq!(bench.take_calls(), ["--protocol=olsr --run=1"]);
}

#[test]
fn a_trace_sets_the_node_count() {
    let bench = Bench::fake();
    bench.write("t.txt", "0 1 2 10 3 4\n0 5 6\n");
    bench.write("s.toml", "nodes = 40\nruns = 1\nmobility.model = 'static'");
    let ran = bench.run("compare s.toml --mobility t.txt --protocols olsr --json");
    assert_eq!(ran.succeeded().records()[0]["nodes"], 2);
    let waypoints = "rustmanet-waypoints 1 2\n0 0 1 2 0\n0 10 3 4 0\n1 0 5 6 0\n";
    assert_eq!(bench.read("bin/waypoints"), waypoints);
    let ran = bench.run("compare --mobility t.txt --nodes 3");
    ran.failed_with("--nodes: the trace sets the node count, and t.txt has 2, not 3");
}

#[test]
fn files_saved_on_windows_work() {
    let text =
        "\u{feff}protocols = 'olsr'\r\nruns = 1\r\n[mobility]\r\ntrace = 'traces\\t.txt'\r\n";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let ansi = [b"# caf\xe9\r\n", &text.as_bytes()[3..]].concat();
    for bytes in [text.as_bytes().to_vec(), utf16, ansi] {
        let bench = Bench::fake();
        bench.write("study/s.toml", bytes);
        bench.write("study/traces/t.txt", "0 0 0\r\n0 1 1\r\n0 2 2\r\n");
        bench.run("compare study/s.toml").succeeded();
        assert_holds(&bench.take_calls()[0], "--nodes=3");
    }
}

#[test]
fn a_bad_file_gets_one_message_with_its_line() {
    let olsr = "[[protocol]]\nname = 'olsr'\n";
    #[rustfmt::skip]
    let cases = [
        ("runs = 1\nnods = 5", "2: unknown key `nods`; the nearest valid key is `nodes`"),
        ("[radio]\n\nrnage = 5", "3: unknown key `radio.rnage`; the nearest valid key is `radio.range`"),
        ("range = 5", "1: unknown key `range`; the nearest valid key is `radio.range`"),
        ("[radio]\nruns = 5", "2: unknown key `radio.runs`; the nearest valid key is `runs`, above"),
        ("\n[trafic]\nflows = 1", "2: unknown key `trafic`; the nearest valid key is `traffic`"),
        ("[[protocol]]\nnmae = 'olsr'", "2: unknown key `nmae`; the nearest valid key is `name`"),
        (&format!("{olsr}attributes.HeloInterval = '1s'"), "3: unknown key `HeloInterval`; the nearest valid key is `HelloInterval`"),
        (&format!("{olsr}TcInterval = '1s'"), "3: unknown key `TcInterval`; the nearest valid key is `attributes.TcInterval`"),
        (&format!("{olsr}attributes.TcInterval = '1s;A=2'"), "3: each attribute needs a key"),
        (&format!("{olsr}{olsr}"), "4: two protocols have the label \"olsr\""),
        ("protocols = ['oslr']", "1: unknown protocol \"oslr\"; did you mean \"olsr\"?"),
        ("nodes = [\n5,\n1,\n]", "3: nodes must be a whole number from 2 to 10000, not `1`"),
        ("nodes = [5, 5.0]", "1: nodes lists 5 twice"),
        ("nodes = []", "1: nodes is an empty list"),
        ("runs = [1, 2]", "1: runs takes a single value"),
        ("duration = nan", "1: duration must be a number"),
        ("duration = '80s'", "1: duration must be a number"),
        ("nodes = 5\nnodes = 6", "2: duplicate key"),
        ("[mobility]\nspeed = 1\nspeed_max = 2", "3: give mobility.speed or mobility.speed_max"),
        ("[mobility]\nmodel = 'trace'", "2: this model needs a mobility.trace"),
        ("[mobility]\ntrace = 'gone'", "2: there is no trace \"gone\""),
        ("[[outage]]\nnodes = 1", "2: [outage] needs `from`"),
        ("baseline = 'none'", "1: the baseline \"none\" is not among the protocols"),
        ("runs = 1\nprotocols = []", "2: there must be at least one protocol"),
        ("```toml\nruns = 1\n```", "1: key with no value, expected `=`, in ````toml`; remove the lines of backticks"),
        ("runs =\u{a0}1", "1: string values must be quoted, expected literal string, in `runs =\u{a0}1`; the line has a non-breaking"),
        ("ns3 = 1", "1: ns3 must be a table"),
        ("[ns3]\nMaxDelay = '1s'", "2: `ns3.MaxDelay` must name a class and its attribute"),
        ("[ns3]\n'A::B' = 1\n'ns3::A::B' = 2", "3: ns3.A::B is set already, at s.toml:2"),
        ("[ns3]\n'A::B' = '1;C=2'", "2: each attribute needs a key"),
        ("future = 1\nformat = 2", "2: this version reads format 1 only"),
    ];
    let bench = Bench::fake();
    for (file, message) in cases {
        bench.write("s.toml", file);
        let ran = bench.run("compare s.toml");
        let ran = ran.failed_with(&format!("error: s.toml:{message}"));
        assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    }
    bench.write("s.toml", "");
    bench.run("compare s.toml").failed_with("s.toml is empty");
    assert!(!bench.path("results").exists());
}

#[test]
fn the_programs_refusal_comes_before_any_run() {
    let bench = Bench::fake();
    bench.write("s.toml", "[radio]\nrange = [100, 0]");
    let ran = bench.run("compare s.toml");
    ran.failed_with("error: range must be above 0 (radio.range from s.toml:2)");
    assert!(bench.take_calls().is_empty());
}

#[test]
fn limits_are_refused_before_any_work() {
    let bench = Bench::fake();
    let many = Vec::from_iter((2..5000).map(|n| n.to_string())).join(",");
    let keys = [
        "nodes",
        "duration",
        "warmup",
        "radio.range",
        "field.width",
        "field.height",
    ];
    let sweep = keys.map(|key| format!("--set {key}={many}")).join(" ");
    let ran = bench.run(&format!("compare {sweep}"));
    ran.failed_with("over the limit of 100000 runs");
    bench.run("compare --nodes 10001").failed_with("2 to 10000");
    let sparse = std::fs::File::create(bench.path("huge.txt")).unwrap();
    sparse.set_len(1_000_000_001).unwrap();
    let ran = bench.run("compare --mobility huge.txt");
    ran.failed_with("larger than the limit of 1000 MB");
}

#[test]
fn attacks_get_nodes_of_their_own_and_a_power_replaces_a_range() {
    let bench = Bench::fake();
    let attacks = "attack = [{ kind = 'blackhole', count = 2, from = 30 }, { kind = 'greyhole', nodes = [1], share = 0.2 }]";
    bench.write(
        "s.toml",
        format!("runs = 1\nprotocols = 'olsr'\nradio.range = 9\n{attacks}"),
    );
    bench
        .run("compare s.toml --set radio.tx_power=-3")
        .succeeded();
    let call = bench.take_calls().concat();
    assert_holds(
        &call,
        "--attacks=0:blackhole::30,2:blackhole::30,1:greyhole:0.2: ",
    );
    assert!(
        call.contains("--txPower=-3") && !call.contains("--range"),
        "{call}"
    );
    for (file, cause) in [
        (
            "radio = { range = 9, tx_power = 1 }",
            "give radio.range or radio.tx_power, not both",
        ),
        ("[[attack]]\ncount = 1", "s.toml:2: [attack] needs a `kind`"),
    ] {
        bench.write("s.toml", file);
        bench.run("compare s.toml").failed_with(cause);
    }
}
