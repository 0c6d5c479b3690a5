//! What is run again, and what never is.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Bench, COMMAND, FAKE, assert_holds};

const THREE_RUNS: &str = "compare --protocols olsr --runs 3 --jobs 1 --out out";

fn results(bench: &Bench) -> Vec<String> {
    let files = bench.files("out/runs").into_iter();
    files
        .map(|file| fs::read_to_string(file).unwrap())
        .collect()
}

#[test]
fn only_missing_runs_are_run() {
    let bench = Bench::fake();
    bench.run(THREE_RUNS).succeeded();
    assert_eq!(bench.take_calls().len(), 3);
    bench.run(THREE_RUNS).succeeded();
    assert!(bench.take_calls().is_empty());
    bench.run(&THREE_RUNS.replace('3', "4")).succeeded();
    assert_eq!(bench.take_calls(), ["--protocol=olsr --run=4"]);
}

#[test]
fn other_settings_traces_and_builds_get_results_of_their_own() {
    let bench = Bench::fake();
    let command = "compare --protocols olsr --runs 1 --mobility trace.txt --out out";
    bench.write("trace.txt", "0 0 0\n0 5 5\n");
    bench.run(command).succeeded();
    for change in [
        "true",
        "echo 0 9 9 >>trace.txt",
        &format!("echo '# rebuilt' >>{FAKE}"),
        "mkdir lib && echo 1 >lib/librustmanet.so",
        "echo 2 >lib/librustmanet.so",
    ] {
        let before = results(&bench);
        bench.shell(change).succeeded();
        let ran = bench.run(&format!("{command} --duration 50 --json"));
        assert_eq!(ran.succeeded().records().len(), 1);
        let after = results(&bench);
        assert_eq!(after.len(), before.len() + 1, "{change}");
        assert!(before.iter().all(|result| after.contains(result)));
    }
    assert_holds(&bench.read("out/earlier/1/results.csv"), "olsr,1,");
}

#[test]
fn a_linked_library_is_part_of_the_build() {
    let bench = Bench::fake();
    let program = r#"#include <stdio.h>
        #include <string.h>
        #include <unistd.h>
        char* json(void);
        int main(int count, char** words) {
            if (!strcmp(words[1], "--mode=protocols")) execv("./script", words);
            puts(json());
        }"#;
    bench.write("main.c", program);
    bench.shell(&format!("mv {FAKE} script")).succeeded();
    let sent_with_library = |sent: u32| {
        let library = format!(r#"char* json(void) {{ return "{{\"sent\": {sent}}}"; }}"#);
        bench.write("far/library.c", library);
        let link = format!("cc main.c -o {FAKE} -Lfar -lrustmanet -Wl,-rpath,'$ORIGIN/../far'");
        let script = format!(
            "cc -shared -fPIC far/library.c -o far/librustmanet.so && \
             {{ [ -e linked ] || {{ {link} && touch linked; }}; }}"
        );
        bench.shell(&script).succeeded();
        let ran = bench.run("compare --protocols olsr --runs 1 --json");
        ran.succeeded().records()[0]["sent"].clone()
    };
    assert_eq!(sent_with_library(1), 1);
    assert_eq!(sent_with_library(2), 2);
}

#[test]
fn crashed_runs_are_reported_while_the_others_go_on() {
    let bench = Bench::fake();
    bench.write("bin/crash-1", "");
    bench.write("bin/garble-2", "");
    let ran = bench.run(&format!("{THREE_RUNS} --json"));
    let ran = ran.failed_with("2 of 3 runs crashed");
    assert_eq!(ran.records()[0]["run"], 3);
    assert_holds(&ran.stderr, "olsr, run 1 crashed (signal: 9");
    assert_holds(&ran.stderr, "| assert failed: <x>");
    assert!(!ran.stderr.contains("rustmanet-progress"));
    assert_holds(&ran.stderr, "olsr, run 2 crashed (its output is no JSON");
    assert_holds(&bench.read("out/report.html"), "assert failed: &lt;x&gt;");

    bench.shell("rm bin/crash-1 bin/garble-2").succeeded();
    let command_line = ran.stderr.lines().find(|l| l.starts_with("  cd "));
    let repeated = bench.shell(command_line.unwrap()).succeeded();
    assert_holds(&repeated.stdout, r#""run": 1"#);
    bench.take_calls();
    bench.run(THREE_RUNS).succeeded();
    assert_eq!(bench.take_calls().len(), 2);
    assert!(bench.files("out/failures").is_empty());
}

/// Starts three runs, and gives the command and the process ID of run 2 once that hangs.
fn start_and_hang(bench: &Bench) -> (Child, String) {
    bench.write("bin/hang-2", "");
    bench.write("bin/hanging", "");
    let mut command = bench.process(COMMAND);
    command.args(THREE_RUNS.split(' ')).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    while !bench.read("bin/hanging").ends_with('\n') && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(10));
    }
    fs::remove_file(bench.path("bin/hang-2")).unwrap();
    bench.take_calls();
    (child, bench.read("bin/hanging").trim().to_owned())
}

/// Fails if the hanging run is still there long after it should have been killed.
fn wait_for_end_of(process: &str) {
    // A process that has ended has no command line, even if nobody has collected its status.
    let is_alive = || fs::read(format!("/proc/{process}/cmdline")).is_ok_and(|l| !l.is_empty());
    for _ in (0..2000).take_while(|_| is_alive()) {
        sleep(Duration::from_millis(10));
    }
    assert!(!is_alive(), "the run has outlived the command");
}

#[test]
fn a_long_run_shows_its_simulated_time_and_the_time_left() {
    let bench = Bench::fake();
    bench.write("bin/hang-1", "");
    let mut command = bench.process(COMMAND);
    command.args(["compare", "--protocols", "olsr", "--runs", "1"]);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let line = lines.find(|line| line.as_ref().unwrap().contains("simulated"));
    child.kill().unwrap();
    child.wait().unwrap();
    let line = line.unwrap().unwrap();
    assert_holds(&line, "[0/1] olsr, run 1 is at 0.1 of 800000 simulated s: ");
    assert!(line.contains(" so far, about ") && line.ends_with(" left"));
}

#[test]
fn a_folder_takes_one_campaign_at_a_time_and_reports_meanwhile() {
    let bench = Bench::fake();
    let (mut child, _) = start_and_hang(&bench);
    let plan = bench.read("out/campaign.json");
    let others = ["compare --out out", "compare --out out --export"].map(|line| bench.run(line));
    let (report, plan_after) = (bench.run("report out"), bench.read("out/campaign.json"));
    child.kill().unwrap();
    child.wait().unwrap();
    for other in others {
        other.failed_with("another campaign is running in out");
    }
    report.failed_with("2 of 3 runs have no result yet");
    assert_eq!(plan_after, plan);
    bench.run("compare --out out").succeeded();
}

#[test]
fn a_damaged_or_missing_plan_is_written_again() {
    let bench = Bench::fake();
    bench.run(THREE_RUNS).succeeded();
    bench.take_calls();
    let plan = bench.read("out/campaign.json");
    for damage in [
        "truncate -s 99 campaign.json",
        ": >campaign.json",
        r#"echo '{"format": 1}' >campaign.json"#,
        "rm campaign.json",
    ] {
        // Without the hidden files, as a copy may be.
        bench
            .shell(&format!("cd out; rm .*.lock; {damage}"))
            .succeeded();
        bench.run("report out").failed_with("Repeat the command");
        assert_holds(
            &bench.run(THREE_RUNS).succeeded().stderr,
            "is written again",
        );
        assert_eq!(bench.read("out/campaign.json"), plan);
        assert!(bench.take_calls().is_empty());
    }
    assert_eq!(bench.read("out/earlier/1/campaign.json"), plan[..99]);
}

#[test]
fn after_a_signal_the_same_command_runs_the_rest() {
    // A terminal sends Ctrl-C to the run too.
    for (kill, status) in [
        ("kill -INT $run $command", Some(130)),
        ("kill -TERM $command", Some(143)),
        ("kill -KILL $command", None),
    ] {
        let bench = Bench::fake();
        let (child, run) = start_and_hang(&bench);
        let script = format!("run={run} command={}; {kill}", child.id());
        bench.shell(&script).succeeded();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), status);
        if status.is_some() {
            let stderr = String::from_utf8(output.stderr).unwrap();
            assert_holds(&stderr, "1 of 3 runs are saved");
            assert!(bench.files("out/failures").is_empty());
            assert_ne!(bench.shell(&format!("kill -0 {run}")).status, Some(0));
        }
        wait_for_end_of(&run);
        bench.run(THREE_RUNS).succeeded();
        let rest = ["--protocol=olsr --run=2", "--protocol=olsr --run=3"];
        assert_eq!(bench.take_calls(), rest);
    }
}

#[test]
fn a_rebuild_stops_the_campaign() {
    let bench = Bench::fake();
    let (child, run) = start_and_hang(&bench);
    let script = format!("echo '# rebuilt' >>{FAKE}; kill {run}");
    bench.shell(&script).succeeded();
    let stderr = child.wait_with_output().unwrap().stderr;
    assert_holds(&String::from_utf8(stderr).unwrap(), "was rebuilt");
    assert_eq!(results(&bench).len(), 1);
}

#[test]
fn a_failed_write_leaves_no_partial_result() {
    let bench = Bench::fake();
    // 512 bytes hold the list of calls, but no result.
    let limited = r#"trap '' XFSZ; ulimit -f 1; exec "$0" run-job out $(ls out/jobs | cut -c-16)"#;
    let export = THREE_RUNS.replace("--jobs 1", "--export");
    bench.run(&export).succeeded();
    bench.shell(limited).failed_with("0 of 3 runs are saved");
    assert_eq!(bench.take_calls().len(), 1, "it gives up at once");
    assert!(results(&bench).is_empty());
    bench.run(THREE_RUNS).succeeded();
    assert_eq!(results(&bench).len(), 3);
}

#[test]
fn a_damaged_or_misplaced_result_is_kept_aside_and_run_again() {
    let bench = Bench::fake();
    bench.run(THREE_RUNS).succeeded();
    let files = bench.files("out/runs");
    fs::write(&files[0], r#"{"format": 1, "pro"#).unwrap();
    fs::copy(&files[2], &files[1]).unwrap();
    bench.take_calls();
    bench.run(THREE_RUNS).succeeded();
    assert_eq!(bench.take_calls().len(), 2);
    assert_eq!(results(&bench).len(), 5);
}

#[test]
fn captures_are_kept_and_made_again_when_deleted() {
    let bench = Bench::fake();
    let command = "compare --protocols olsr --runs 1 --pcap --out out --json";
    for _ in 0..2 {
        let records = bench.run(command).succeeded().records();
        let folder = records[0]["files"].as_str().unwrap();
        let capture = bench.read(&format!("out/{folder}/node-0-0.pcap"));
        assert_eq!(capture, "capture\n");
        fs::remove_dir_all(bench.path("out/captures")).unwrap();
    }
}

#[test]
fn captures_that_may_be_cut_short_are_never_kept() {
    let bench = Bench::fake();
    let command = "compare --protocols olsr --runs 1 --pcap --out out";
    // There is room for a result, and none to spare.
    let limited = format!(r#"trap '' XFSZ; ulimit -f 16; exec "$0" {command}"#);
    bench
        .shell(&limited)
        .failed_with("cannot write out/captures/");
    assert!(results(&bench).is_empty() && bench.files("out/captures").is_empty());

    bench.run(command).succeeded();
    let capture = bench.files("out/captures")[0].join("node-0-0.pcap");
    fs::write(&capture, "cap").unwrap();
    fs::remove_dir_all(bench.path("out/runs")).unwrap();
    bench.run(command).succeeded();
    assert_eq!(fs::read_to_string(capture).unwrap(), "capture\n");
}

#[test]
fn a_run_that_meets_the_size_limit_is_run_again() {
    let bench = Bench::fake();
    let command = "compare --protocols olsr --runs 2 --pcap --out out";
    bench.write("bin/flood-1", "");
    let ran = bench.shell(&format!(
        r#"trap '' XFSZ; ulimit -f 500; exec "$0" {command}"#
    ));
    ran.failed_with("run 1 crashed (a file grew past the size limit");
    assert_eq!(bench.files("out/captures").len(), 1);
    fs::remove_file(bench.path("bin/flood-1")).unwrap();
    bench.run(command).succeeded();
    assert_eq!(bench.files("out/captures").len(), 2);
}

#[test]
fn each_run_has_a_journal_of_its_own() {
    for set in [
        "ns3.rustmanet::X::JournalFile=j",
        "ns3.X::JournalFile=far/j",
    ] {
        let bench = Bench::fake();
        let ran = bench
            .run(&format!("{THREE_RUNS} --json --set {set}"))
            .succeeded();
        assert_holds(&ran.stderr, "such as out/captures/olsr-run-1-");
        assert_eq!(ran.records().len(), 3);
        for record in ran.records() {
            let journal = bench.read(&format!("out/{}/j", record["files"].as_str().unwrap()));
            assert_eq!(journal.trim(), record["run"].to_string());
            assert!(
                record["settings"]["attributes"]
                    .as_str()
                    .unwrap()
                    .ends_with("JournalFile=j")
            );
        }
    }
}

#[test]
fn a_users_own_files_are_not_replaced() {
    for name in ["out/results.csv", "out/campaign.json"] {
        let bench = Bench::fake();
        bench.write(name, "mine");
        bench.write("out/runs/first.json", "{}");
        for _ in 0..2 {
            bench.run(THREE_RUNS).failed_with("choose another --out");
        }
        assert_eq!(bench.read(name), "mine");
    }
}
