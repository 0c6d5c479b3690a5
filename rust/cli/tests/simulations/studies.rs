//! The shipped studies, the walkthrough, and the report in a browser.

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;

use serde_json::Value;

use crate::support::{Bench, COMMAND, Ran, assert_holds, checkout};

/// The page as Chromium has it once its scripts have run, or nothing if there is no Chromium.
fn browse(bench: &Bench, page: &str, flags: &[&str]) -> Option<String> {
    let mut chromium = bench.process("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    chromium
        .args(["--user-data-dir=profile", "--virtual-time-budget=5000"])
        .args(flags);
    if fs::metadata(bench.path(page)).unwrap().uid() == 0 {
        chromium.arg("--no-sandbox"); // It does not start as root otherwise.
    }
    let Ok(output) = chromium.arg(bench.path(page)).output() else {
        let _ = writeln!(std::io::stderr(), "skipped: Chromium is missing");
        return None;
    };
    assert!(output.status.success(), "{output:?}");
    Some(String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_browser_plays_a_run_back_and_needs_no_script_for_the_rest() {
    let bench = Bench::real();
    bench.write("chain.txt", "0 0 0\n0 100 0\n0 200 0 30 200 60\n");
    bench.write(
        "s.toml",
        r#"runs = 1
           duration = 26
           mobility.trace = "chain.txt"
           traffic = { pairs = [[0, 2]], packet_rate = 10 }
           outage = { nodes = [1], from = 24 }
           protocol = [{ name = "olsr", label = "</script><b>" }, { name = "ospf-full" }]"#,
    );
    bench.run("compare s.toml --out out").succeeded();
    let page = bench.read("out/report.html");
    let driver = format!("<script>{}</script></body>", include_str!("browser.js"));
    bench.write("alone.html", page.replace("</body>", &driver));
    let Some(dom) = browse(&bench, "alone.html", &["--dump-dom"]) else {
        return;
    };
    let title = dom
        .split_once("<title>")
        .unwrap()
        .1
        .split_once("</title>")
        .unwrap()
        .0;
    let seen: Value =
        serde_json::from_str(&title.replace("&lt;", "<").replace("&gt;", ">")).unwrap();
    let [start, played, end, other] = ["start", "played", "end", "other"].map(|key| &seen[key]);
    assert_eq!(
        (&seen["shown"], &seen["fetched"]),
        (&true.into(), &0.into())
    );
    assert_eq!(start["run"], "</script><b>, run 1");
    assert_eq!(
        [&start["nodes"], &start["links"], &start["chosen"]],
        [3, 2, 2]
    );
    assert_eq!(
        [&start["clock"], &start["kind"]],
        ["20.00 s", "Links to MPRs"]
    );
    assert_eq!(start["fate"], "A packet arrives: 0 → 1 → 2");
    assert_eq!(played["clock"], "21.50 s");
    assert_ne!(end["last"], start["last"], "node 2 moves");
    assert_eq!([&end["off"], &end["links"]], [1, 0]);
    assert_eq!(end["fate"], "A packet for 2 is lost: 0");
    assert_eq!(
        (&other["kind"], &other["chosen"]),
        (&"Adjacencies".into(), &4.into())
    );

    // A frame with this attribute runs no scripts, but lets its parent look.
    let count = "const page = event.target.contentDocument; document.title = ['table', 'figure svg', '#stage']\
                 .map(it => page.querySelector(it).getBoundingClientRect().height > 0)";
    let inside = page.replace('&', "&amp;").replace('"', "&quot;");
    let frame = format!(
        "<iframe sandbox='allow-same-origin' onload=\"{count}\" srcdoc=\"{inside}\"></iframe>"
    );
    bench.write("framed.html", frame);
    let dom = browse(&bench, "framed.html", &["--dump-dom"]).unwrap();
    assert_holds(&dom[..200], "<title>true,true,false</title>");
}

#[test]
fn each_study_runs() {
    let bench = Bench::real();
    for (study, measure) in [
        ("classic", "routing_load"),
        ("drones", "jitter_ms"),
        ("cars", "delay_ms"),
        ("tcp", "throughput_kbps"),
        ("battery", "energy_j"),
        ("black-hole", "delivery_ratio"),
    ] {
        let mut command = bench.process(COMMAND);
        command
            .arg("compare")
            .arg(checkout().join(format!("examples/scenarios/{study}.toml")));
        let short = "--runs 1 --protocols ns3-aodv --warmup 1 --duration 3 --json \
                     --set traffic.start=1 --set traffic.stagger=0";
        for record in Ran::of(command.args(short.split(' ')))
            .succeeded()
            .records()
        {
            assert!(record[measure].is_number(), "{study}: {record}");
        }
    }
}

/// The text of each block of the walkthrough that is in this language.
fn blocks(language: &str) -> Vec<String> {
    let page = fs::read_to_string(checkout().join("docs/walkthrough.md")).unwrap();
    let starts = page
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(str::to_owned)
        .collect::<Vec<_>>();
    starts
        .iter()
        .map(|rest| rest.split_once("```").unwrap().0.to_owned())
        .collect()
}

#[test]
fn the_walkthrough_gives_the_files_that_its_paper_includes() {
    let bench = Bench::real();
    bench.write("speed.toml", &blocks("toml")[0]);
    let commands = blocks("sh").concat();
    assert!(commands.lines().count() >= 3);
    bench
        .shell(&format!("set -e\n{}", commands.replace("./run", "\"$0\"")))
        .succeeded();
    let paper = &blocks("latex")[0];
    let included = Vec::from_iter(
        paper
            .split(['{', '}'])
            .filter(|it| it.starts_with("results/")),
    );
    assert_eq!(included.len(), 2);
    assert!(
        fs::read(bench.path(included[0]))
            .unwrap()
            .starts_with(b"%PDF")
    );
    assert_holds(&bench.read(included[1]), "\\begin{tabular}");
}

#[test]
fn every_table_and_figure_of_a_draft_says_so() {
    let bench = Bench::real();
    let ran =
        bench.run("compare --set radio.standard=ideal --nodes 8 --runs 2 --duration 23 --out out");
    let stdout = ran.succeeded().stdout;
    let rules = stdout
        .lines()
        .filter(|line| line.starts_with("---"))
        .count();
    assert_eq!(stdout.matches("\nDraft: ").count(), rules);
    let page = bench.read("out/report.html");
    assert_eq!(
        page.matches("<caption>Draft").count(),
        page.matches("<table>").count()
    );
    let files = ["out", "out/figures", "out/tables"]
        .map(|folder| bench.files(folder))
        .concat();
    let is_text = |path: &&std::path::PathBuf| {
        ["svg", "csv", "tex"]
            .iter()
            .any(|it| path.extension() == Some(it.as_ref()))
    };
    assert!(files.iter().filter(is_text).count() > 40);
    for path in files.iter().filter(is_text) {
        assert_holds(&fs::read_to_string(path).unwrap(), "Draft: ");
    }
}
