//! Campaigns that GNU parallel, Slurm or other machines run.

use std::io::Write;

use crate::support::{Bench, FAKE, assert_holds};

const CAMPAIGN: &str = "compare --protocols olsr,ns3-olsr --runs 2 --mobility t.txt --out out";

fn exported() -> Bench {
    let bench = Bench::fake();
    bench.write("t.txt", "0 0 0\n0 5 5\n");
    bench.run(&format!("{CAMPAIGN} --export")).succeeded();
    assert!(bench.take_calls().is_empty());
    bench
}

#[test]
fn gnu_parallel_runs_the_job_list() {
    let bench = exported();
    if bench.shell("parallel --version | grep -q GNU").status != Some(0) {
        return writeln!(std::io::stderr(), "skipped: GNU parallel is missing").unwrap();
    }
    bench
        .run("report out")
        .failed_with("4 of 4 runs have no result");
    let script = r#"unset RUSTMANET_PROGRAMS; cd bin; HOME=$PWD parallel -j2 <../out/jobs.txt"#;
    bench.shell(script).succeeded();
    let gathered = bench.run("report out --json").succeeded();
    assert_eq!(gathered.records().len(), 4);
    let resumed = bench.run(&format!("{CAMPAIGN} --json")).succeeded();
    assert_eq!(resumed.stdout, gathered.stdout);
    assert_eq!(bench.take_calls().len(), 4);
}

#[test]
fn the_slurm_tasks_run_each_job_once_and_fail_when_it_does() {
    let bench = exported();
    assert_holds(&bench.read("out/slurm.sh"), "#SBATCH --array=1-4\n");
    bench.write("bin/crash-2", "");
    let task = |id| bench.shell(&format!("SLURM_ARRAY_TASK_ID={id} sh out/slurm.sh"));
    let succeeded = [1, 2, 3, 4].map(|id| task(id).status == Some(0));
    assert_eq!(succeeded, [true, true, false, false]);
    let mut calls = bench.take_calls();
    calls.dedup();
    assert_eq!(calls.len(), 4);
    bench.run("report out").failed_with("2 of 4 runs crashed");
    bench.run("export out").succeeded();
    assert_eq!(bench.read("out/jobs.txt").lines().count(), 2);
}

#[test]
fn results_of_other_builds_are_reported_but_never_reused() {
    let bench = exported();
    let elsewhere = format!(
        "head -3 out/jobs.txt | sh && echo '# other' >>{FAKE} && tail -1 out/jobs.txt | sh \
         && mv bin elsewhere && cp -r out gathered"
    );
    bench.shell(&elsewhere).succeeded();
    let ran = bench.run("report gathered --json").succeeded();
    assert_eq!(ran.records().len(), 4);
    assert_holds(&ran.stderr, "2 different builds");

    bench.shell("mv elsewhere bin").succeeded();
    bench.take_calls();
    bench.run(CAMPAIGN).succeeded();
    assert_eq!(bench.take_calls().len(), 4);
}

#[test]
fn a_new_build_never_reports_the_old_builds_results() {
    let bench = exported();
    let script = format!("sh out/jobs.txt && echo '# rebuilt' >>{FAKE}");
    bench.shell(&script).succeeded();
    bench.run(&format!("{CAMPAIGN} --export")).succeeded();
    bench
        .run("report out")
        .failed_with("4 of 4 runs have no result");
}

#[test]
fn a_worker_refuses_a_damaged_input() {
    let bench = exported();
    std::fs::write(&bench.files("out/inputs")[0], "rustmanet-waypoints 1 2\n").unwrap();
    let ran = bench.shell("head -1 out/jobs.txt | sh");
    ran.failed_with("is damaged");
}
