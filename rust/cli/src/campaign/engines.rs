//! Handing a campaign to GNU parallel or Slurm: `rustmanet export` and `rustmanet run-job`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, ensure};

use super::folder::Folder;
use super::outcome::Outcome;
use super::program::Program;
use super::runner;
use crate::{output, shell};

/// Slurm's default `MaxArraySize` allows indices up to 1000.
const MAX_ARRAY_TASKS: usize = 1000;

#[derive(clap::Args)]
pub(crate) struct ExportArgs {
    /// The campaign's folder.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

#[derive(clap::Args)]
pub(crate) struct RunJobArgs {
    /// The folder of the ns-3 programs [default: $RUSTMANET_PROGRAMS, else this command's].
    #[arg(long, value_name = "DIR")]
    programs: Option<PathBuf>,
    /// The campaign's folder.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The jobs, as jobs.txt names them.
    #[arg(value_name = "KEY", required = true)]
    keys: Vec<String>,
}

pub(crate) fn export(args: ExportArgs) -> Result<()> {
    write_job_lists(&args.folder)
}

/// Writes `jobs.txt` and `slurm.sh` for the runs that have no result.
pub(crate) fn write_job_lists(path: &Path) -> Result<()> {
    let (outcome, _writing) = Outcome::gather(path)?;
    let mut seen = BTreeSet::new();
    let mut missing: Vec<_> = outcome.missing.iter().collect();
    missing.retain(|missing| seen.insert(&missing.key));
    missing.sort_by_key(|missing| missing.job.run);
    for missing in &missing {
        let program = &outcome.campaign.program;
        outcome
            .folder
            .store_job(&missing.key, program, &missing.job)?;
    }
    let keys: Vec<&str> = missing.iter().map(|missing| missing.key.as_str()).collect();
    let worker = worker_command(path)?;
    let lines: String = keys.iter().map(|key| format!("{worker} {key}\n")).collect();
    let (list, script, logs) = (
        path.join("jobs.txt"),
        path.join("slurm.sh"),
        path.join("slurm"),
    );
    std::fs::create_dir_all(&logs).with_context(|| format!("cannot write {}", logs.display()))?;
    output::write(&list, lines)?;
    output::write(&script, slurm_script(&worker, &keys, &absolute(logs)?))?;
    output::note(format_args!(
        "Runs still to do: {}. Start them with one of\n  parallel < {}\n  sbatch {}\n\
         and when they have ended, run\n  {} report {}",
        keys.len(),
        shell::quote_path(&list),
        shell::quote_path(&script),
        shell::launcher(),
        shell::quote_path(path),
    ));
    Ok(())
}

/// The shell line that runs a job, but for its key.
fn worker_command(folder: &Path) -> Result<String> {
    let command = format!(
        "{} run-job --programs {} {}",
        shell::quote_path(&std::env::current_exe()?),
        shell::quote_path(&absolute(Program::default_folder()?)?),
        shell::quote_path(&absolute(folder)?)
    );
    ensure!(
        !command.contains(['\n', char::REPLACEMENT_CHARACTER]),
        "a job list cannot hold a path that has a line break or is not UTF-8"
    );
    Ok(command)
}

fn slurm_script(worker: &str, keys: &[&str], logs: &Path) -> String {
    let tasks = keys.len().clamp(1, MAX_ARRAY_TASKS);
    let logs = logs.to_string_lossy();
    // sbatch has its own rules for these, so such a path gets Slurm's default log files.
    let output = if logs.contains(['"', '\'', '\\', '%', '#']) {
        String::new()
    } else {
        format!("#SBATCH --output=\"{logs}/%A_%a.log\"\n")
    };
    let keys: String = keys.iter().map(|key| format!("{key}\n")).collect();
    format!(
        "#!/bin/sh\n\
         #SBATCH --job-name=rustmanet\n\
         #SBATCH --array=1-{tasks}\n\
         #SBATCH --cpus-per-task=1\n\
         {output}\
         # Give sbatch your site's --partition, --time and --mem.\n\
         # The keys below are dealt out to the {tasks} tasks in turn.\n\
         awk -v task=\"${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}\" \\\n    \
         'NR % {tasks} == task % {tasks}' <<'KEYS' | xargs -r {worker}\n\
         {keys}KEYS\n"
    )
}

pub(crate) fn run_job(args: RunJobArgs) -> Result<()> {
    let folder = Folder::at(&args.folder);
    let jobs = args.keys.iter().map(|key| folder.load_job(key));
    let jobs = jobs.collect::<Result<Vec<_>>>()?;
    let name = &jobs[0].0;
    let same = jobs.iter().all(|(program, _)| program == name);
    ensure!(same, "these jobs are of different programs");
    let program = Program::find(name, args.programs.as_deref())?;
    let tasks = args.keys.into_iter().zip(jobs.iter().map(|(_, job)| job));
    let crashed = runner::run(&folder, &program, tasks.collect(), 1)?;
    ensure!(crashed == 0, "{crashed} of {} runs crashed", jobs.len());
    Ok(())
}
