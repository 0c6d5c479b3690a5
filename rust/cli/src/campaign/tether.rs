//! Making a simulation end with the command, even when `kill -9` ends the command.
//!
//! Only a child can ask Linux for a signal at its parent's death. So the command starts a copy of
//! itself, which asks for that and then becomes the simulation.

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, parent_id};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Unlike its path, this still names the running command after a rebuild.
const THIS_COMMAND: &str = "/proc/self/exe";

#[derive(clap::Args)]
pub(crate) struct Args {
    parent: u32,
    program: PathBuf,
    #[arg(last = true)]
    arguments: Vec<OsString>,
}

/// Runs `program`, which is killed when the thread that starts it ends.
pub(super) fn command(program: &Path) -> Command {
    if !Path::new(THIS_COMMAND).exists() {
        return Command::new(program);
    }
    let mut command = Command::new(THIS_COMMAND);
    command.args(["tether", &std::process::id().to_string()]);
    command.arg(program).arg("--");
    command
}

/// `rustmanet tether`, which returns only if it fails.
pub(crate) fn run(args: Args) -> Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    ensure!(parent_id() == args.parent, "the command has ended");
    let error = Command::new(&args.program).args(args.arguments).exec();
    Err(error).with_context(|| format!("cannot start {}", args.program.display()))
}
