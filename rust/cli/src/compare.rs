//! `rustmanet compare`: from a scenario file and flags to a report.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::campaign::{self, Planned, Program, SCENARIO_PROGRAM, engines};
use crate::scenario::{Scenario, help, mobility_models};
use crate::{report, shell};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = after_help())]
pub(crate) struct Args {
    /// A scenario file. Flags override it.
    #[arg(value_name = "SCENARIO.toml")]
    scenario: Option<PathBuf>,
    #[arg(long, value_name = "A,B", help = help("protocols"))]
    protocols: Option<String>,
    /// Build this plug-in if it is stale, and add its protocols. Repeatable.
    #[arg(long, value_name = "DIR")]
    plugin: Vec<PathBuf>,
    #[arg(long, value_name = "N,M", help = help("nodes"))]
    nodes: Option<String>,
    #[arg(long, value_name = "N", help = help("runs"))]
    runs: Option<String>,
    #[arg(long, value_name = "X", help = help("precision"))]
    precision: Option<String>,
    #[arg(long, value_name = "N", help = help("max_runs"))]
    max_runs: Option<String>,
    #[arg(long, value_name = "S", help = help("duration"))]
    duration: Option<String>,
    #[arg(long, value_name = "S", help = help("warmup"))]
    warmup: Option<String>,
    #[arg(long, value_name = "TRACE", help = mobility_help())]
    mobility: Option<String>,
    /// Any key of a scenario file, as in radio.range=100,150 or olsr.HelloInterval=1s.
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[arg(long, value_name = "LABEL", help = help("baseline"))]
    baseline: Option<String>,
    #[arg(long, help = help("output.pcap"))]
    pcap: bool,
    #[arg(long, help = help("output.netanim"))]
    netanim: bool,
    /// Simulations at once [default: one for each core].
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Where results go [default: results/SCENARIO, or results/compare].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print a JSON record of each run instead of the tables.
    #[arg(long)]
    json: bool,
    /// Run nothing: write a job list for GNU parallel and an array script for Slurm.
    #[arg(long, conflicts_with_all = ["json", "jobs"])]
    export: bool,
}

fn mobility_help() -> String {
    let models = mobility_models().join(", ");
    format!("A file of movements, or one of {models}")
}

fn after_help() -> String {
    let launcher = shell::launcher();
    format!(
        "`{launcher} protocols` lists the protocols. The labels in the scenario file count too.\n\
         Values with commas between them are swept.\n\
         The same command resumes a campaign that was cut short."
    )
}

pub(crate) fn run(args: Args) -> Result<()> {
    let scenario = args.to_scenario()?;
    let program = Program::find(SCENARIO_PROGRAM, None)?;
    let campaign = scenario.into_campaign(&program)?;
    ensure!(
        !args.export || campaign.precision.is_none(),
        "--export cannot serve a precision, since that needs results to choose the runs: give --runs"
    );
    let folder = args.out.unwrap_or_else(|| {
        let name = args.scenario.as_deref().and_then(Path::file_stem);
        Path::new("results").join(name.unwrap_or("compare".as_ref()))
    });
    let planned = Planned::new(campaign, &program, &folder)?;
    if args.export {
        return engines::write_job_lists(&folder);
    }
    let outcome = planned.run(campaign::at_once(args.jobs), report::write)?;
    report::print(&outcome, args.json)?;
    outcome.ensure_complete()
}

impl Args {
    fn to_scenario(&self) -> Result<Scenario> {
        let mut scenario = Scenario::new(self.scenario.as_deref())?;
        scenario.plugins.extend(self.plugin.iter().cloned());
        for (key, text) in [
            ("protocols", &self.protocols),
            ("nodes", &self.nodes),
            ("runs", &self.runs),
            ("precision", &self.precision),
            ("max_runs", &self.max_runs),
            ("duration", &self.duration),
            ("warmup", &self.warmup),
            ("baseline", &self.baseline),
        ] {
            if let Some(text) = text {
                scenario.set_flag(key, text, &format!("--{}", key.replace('_', "-")))?;
            }
        }
        if let Some(text) = &self.mobility {
            scenario.set_mobility(text)?;
        }
        let switches = [
            (self.pcap, "output.pcap=true"),
            (self.netanim, "output.netanim=true"),
        ];
        let switches = switches.iter().filter(|(on, _)| *on).map(|(_, set)| *set);
        for assignment in self.set.iter().map(String::as_str).chain(switches) {
            scenario.assign(assignment)?;
        }
        Ok(scenario)
    }
}
