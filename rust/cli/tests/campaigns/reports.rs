//! What a campaign prints and writes.

use std::collections::BTreeMap;

use crate::support::{Bench, COMMAND, Ran, assert_holds};

fn csv_rows(bench: &Bench, name: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(bench.path(name)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn squeezed(text: &str) -> String {
    Vec::from_iter(text.split(' ').filter(|word| !word.is_empty())).join(" ")
}

#[test]
fn the_default_compares_three_protocols_over_five_runs() {
    let bench = Bench::fake();
    let ran = bench.run("compare").succeeded();
    let tables = squeezed(&ran.stdout);
    // Delays of 10 to 50 ms have a standard error of 7.07, and t is 2.776.
    assert_holds(&tables, "\nolsr no 5 0.500 ± 0.000 34.0 ± 19.6 ");
    assert_holds(&tables, "\nns3-aodv yes 5 ");
    assert_holds(&tables, "Differences from ns3-olsr");
    assert_holds(&tables, "\nolsr +0 ± 0 -4.00 ± 0.00 ");
    assert_holds(&tables, "Settings: nodes=25 range=150");
    assert_holds(&ran.stderr, "[15/15] ");
    assert_holds(&ran.stderr, "results/compare/report.html");
}

#[test]
fn one_run_gives_no_interval() {
    let bench = Bench::fake();
    let ran = bench.run("compare --runs 1 --out out").succeeded();
    assert!(
        !ran.stdout
            .split_once("link feedback")
            .unwrap()
            .1
            .contains('±')
    );
    assert!(!bench.read("out/report.html").contains("class=\"interval\""));
    let summary = csv_rows(&bench, "out/summary.csv");
    assert!(!summary.is_empty() && summary.iter().all(|row| row["ci95_low"].is_empty()));
}

#[test]
fn every_number_of_the_program_reaches_the_files() {
    let bench = Bench::fake();
    let ran = bench.run("compare --protocols olsr,ns3-olsr --nodes 5,9 --runs 2 --out out --json");
    let ran = ran.succeeded();
    assert_eq!(ran.stdout, bench.read("out/results.json"));
    assert_eq!(ran.records()[7]["sweep"]["nodes"], 9);

    let runs = csv_rows(&bench, "out/results.csv");
    assert_eq!(runs.len(), 8);
    assert_eq!(runs[1]["counters.novel_counter"], "2");
    assert_eq!(runs[1]["attributes.HelloInterval"], "2s");
    let summary = csv_rows(&bench, "out/summary.csv");
    let of = |measure| summary.iter().find(|r| r["measure"] == measure).unwrap();
    assert_eq!(of("control_by_type.rare.bytes")["mean"], "3", "6 and none");
    assert_eq!(of("hops")["runs"], "0", "null is no sample");
    assert_eq!(of("delay_ms")["difference"], "-4");

    let page = bench.read("out/report.html");
    assert_holds(&page, "<td>novel_counter</td>");
    assert_holds(&page, ">Nodes</text>");
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href=\"http"));
    for name in ["delay_ms", "delay_ms-difference", "topology-nodes-9"] {
        assert_holds(&page, &bench.read(&format!("out/figures/{name}.svg")));
    }
}

#[test]
fn labels_stay_text_and_the_reports_command_repeats_it() {
    let bench = Bench::fake();
    let label = "=1+1, <b>\"it's\" $(touch ran) ../../x";
    let file = format!("protocols = 'olsr'\n[[protocol]]\nname = 'ns3-olsr'\nlabel = {label:?}");
    bench.write("s.toml", file);
    let mut command = bench.process(COMMAND);
    command.args("compare s.toml --runs 2 --pcap --out out --json --baseline".split(' '));
    let first = Ran::of(command.arg(label)).succeeded();
    assert_eq!(first.records()[2]["protocol"], label);
    let runs = csv_rows(&bench, "out/results.csv");
    assert_eq!(runs[2]["protocol"], format!("'{label}"));
    assert_eq!(bench.files("out/captures").len(), 4);

    let page = bench.read("out/report.html");
    assert!(!page.contains("<b>"));
    let line = page.split_once("<pre>").unwrap().1;
    let line = line.split_once("</pre>").unwrap().0.replace("&quot;", "\"");
    let again = bench.shell(&line.replace("&lt;", "<").replace("&gt;", ">"));
    assert_eq!(again.succeeded().stdout, first.stdout);
    assert!(!bench.path("ran").exists());
}

#[test]
fn a_report_can_take_another_baseline() {
    let bench = Bench::fake();
    bench.run("compare --runs 2 --out out").succeeded();
    let ran = bench.run("report out --baseline olsr").succeeded();
    assert_holds(&squeezed(&ran.stdout), "\nns3-olsr +0 ± 0 +4.00 ± 0.00 ");
}

#[test]
fn closed_pipes_are_no_error() {
    let bench = Bench::fake();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = bench.process(COMMAND);
    command.stdout(writer.try_clone().unwrap()).stderr(writer);
    let status = command.args(["compare", "--runs", "1"]).status().unwrap();
    assert!(status.success() && bench.path("results/compare/report.html").exists());
}

#[test]
fn a_missing_program_is_named() {
    let bench = Bench::fake();
    let ran = Ran::of(
        bench
            .process(COMMAND)
            .env("RUSTMANET_PROGRAMS", "none")
            .arg("compare"),
    );
    ran.failed_with("rustmanet-scenario is not in none")
        .failed_with("./run install --prefix DIR");
}

#[test]
fn the_report_opens_with_who_won_and_what_is_noise() {
    let bench = Bench::fake();
    let ran = bench.run("compare --out out").succeeded();
    let page = bench.read("out/report.html");
    let opening = page.split_once("<h2>").unwrap().0;
    for sentence in [
        "Delivery ratio: olsr (0.500) is within the noise of ns3-olsr (0.500) and ns3-aodv (0.500).",
        "Mean delay: olsr is best, with 34.0 ms. It beats ns3-olsr by 4.00 ± 0.00 ms and",
    ] {
        assert_holds(opening, sentence);
        assert_holds(&squeezed(&ran.stdout.replace('\n', " ")), sentence);
    }
    bench
        .run("compare --nodes 5,9 --runs 1 --out out")
        .succeeded();
    let page = bench.read("out/report.html");
    assert_holds(
        &page,
        "olsr is best at [nodes = 5] and [nodes = 9], by 4.00 ms over the next.",
    );
    assert_holds(
        &page,
        "With one run of each case, no difference can be told from noise.",
    );
}

#[test]
fn the_terminal_gets_no_line_over_100_columns_and_the_meaning_of_each_column() {
    let bench = Bench::fake();
    let label = "long ".repeat(19) + "one";
    bench.write(
        "s.toml",
        format!("protocol = [{{ name = 'olsr', label = '{label}' }}, 'ns3-aodv']"),
    );
    let sweep = "--nodes 5,9 --set mobility.speed=1,20 --set traffic.packet_rate=1,9 --runs 2";
    let stdout = bench
        .run(&format!("compare s.toml {sweep}"))
        .succeeded()
        .stdout;
    assert!(
        stdout.lines().all(|line| line.chars().count() <= 100),
        "{stdout}"
    );
    assert_holds(
        &stdout,
        "\nDelivery ratio: the share of the offered packets that arrived\n",
    );
}

#[test]
fn each_figure_has_its_pdf_and_its_data_and_each_table_its_latex() {
    let bench = Bench::fake();
    bench.write(
        "s.toml",
        "protocol = [{ name = 'olsr', label = '50% a_b' }, 'ns3-aodv']",
    );
    bench
        .run("compare s.toml --nodes 5,9 --runs 3 --out out")
        .succeeded();
    for name in [
        "delay_ms",
        "delay_cdf-nodes-5",
        "timeline-delivery_ratio-nodes-9",
        "topology-nodes-5",
    ] {
        let pdf = std::fs::read(bench.path(&format!("out/figures/{name}.pdf"))).unwrap();
        let pdf = String::from_utf8_lossy(&pdf);
        assert!(
            pdf.contains("/MediaBox [0 0 252 ") && pdf.contains("/FontFile2"),
            "{name}"
        );
        assert!(!csv_rows(&bench, &format!("out/figures/{name}.csv")).is_empty());
    }
    let point = &csv_rows(&bench, "out/figures/timeline-delivery_ratio-nodes-9.csv")[1];
    assert_eq!(
        [&point["series"], &point["x"], &point["y"]],
        ["50% a_b", "21", "0.2"]
    );
    assert_holds(&bench.read("out/figures/delay_ms.svg"), "stroke-dasharray");
    assert_holds(
        &bench.read("out/tables/delay_ms.tex"),
        "Nodes & 50\\% a\\_b & ns3-aodv \\\\\n\\hline\n5 & 24.0 $\\pm$ 24.8 &",
    );
    assert_eq!(csv_rows(&bench, "out/flows.csv").len(), 12);
    assert_eq!(
        csv_rows(&bench, "out/timeline.csv")[23]["delivery_ratio"],
        "0.3"
    );
}

#[test]
fn a_precision_adds_runs_where_they_are_needed_up_to_the_cap() {
    let bench = Bench::fake();
    let runs = |flags: &str| {
        let ran = bench
            .run(&format!(
                "compare --protocols olsr,ns3-olsr --nodes 5,7 --runs 2 --out out {flags}"
            ))
            .succeeded();
        assert!(!ran.stderr.contains("have changed"), "{}", ran.stderr);
        let rows = csv_rows(&bench, "out/results.csv");
        let count = |nodes| rows.iter().filter(|it| it["nodes"] == nodes).count() / 2;
        ([count("5"), count("7")], ran.stdout)
    };
    let (counts, stdout) = runs("--precision 0.001 --max-runs 6");
    assert_eq!(counts, [2, 6]);
    assert_holds(
        &stdout,
        "With a cap of 6 runs, delivery is not known to ± 0.001 in 2 of 4 cases",
    );
    // Ratios of 0.5 and 0.6 in turn give ± 0.045 with 8 runs, and ± 0.038 with 10.
    let (counts, stdout) = runs("--precision 0.04");
    assert_eq!(counts, [2, 10]);
    assert_holds(&stdout, "Delivery is known to ± 0.04 in every case");
    bench.take_calls();
    assert_eq!(runs("--precision 0.04").0, counts);
    assert_eq!(bench.take_calls(), [""; 0]);
    assert_eq!(bench.run("report out").succeeded().stdout, stdout);
    for (flags, cause) in [
        ("--precision 5", "above 0 and below 1"),
        ("--max-runs 9", "no effect without a precision"),
        ("--precision 0.1 --max-runs 3", "must not be below runs (5)"),
        (
            "--precision 0.1 --export",
            "--export cannot serve a precision",
        ),
    ] {
        bench.run(&format!("compare {flags}")).failed_with(cause);
    }
}
