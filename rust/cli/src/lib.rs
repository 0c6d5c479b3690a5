//! The parts of the `rustmanet` command. The command line is the stable interface; this library
//! serves only the binary and its tests.

pub mod campaign;
mod catalog;
mod compare;
mod graph;
mod measures;
pub mod output;
pub mod plot;
mod plugin;
mod protocols;
mod replay;
mod report;
pub mod reproduce;
mod scenario;
mod shell;
pub mod stats;
mod study;
pub mod table;
pub mod text;
pub mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Compare MANET routing protocols in ns-3.
#[derive(Parser)]
#[command(name = "rustmanet", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run protocols through a scenario, and report the differences.
    Compare(Box<compare::Args>),
    /// List the protocols that can be run, or one protocol's settings.
    Protocols(protocols::Args),
    /// Write a plug-in: a protocol of your own that already routes.
    New(plugin::NewArgs),
    /// Build a plug-in, and print the path of its library for RUSTMANET_PLUGINS.
    BuildPlugin(plugin::BuildArgs),
    /// Report on the results that a campaign's folder holds.
    Report(report::Args),
    /// Write a campaign's missing runs as a job list for GNU parallel and a Slurm script.
    Export(campaign::engines::ExportArgs),
    /// Run jobs of an exported campaign. The job list and the Slurm script call this.
    RunJob(campaign::engines::RunJobArgs),
    /// Repeat the experiment of a paper.
    Reproduce(reproduce::Args),
    /// Find the relays or the overlay of a network in a CSV file.
    #[command(subcommand)]
    Graph(graph::Tool),
    /// Run one node's journal outside ns-3, and show its log, neighbours and routes.
    Replay(replay::Args),
    /// Become a program that ends when its parent does. Campaigns start their runs so.
    #[command(hide = true)]
    Tether(campaign::tether::Args),
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    campaign::heed_size_limit();
    let outcome = match Cli::parse().command {
        Command::Compare(args) => compare::run(*args),
        Command::Protocols(args) => protocols::run(&args),
        Command::New(args) => plugin::new(&args),
        Command::BuildPlugin(args) => plugin::print_library(&args),
        Command::Report(args) => report::run(args),
        Command::Export(args) => campaign::engines::export(args),
        Command::RunJob(args) => campaign::engines::run_job(args),
        Command::Reproduce(args) => reproduce::run(args),
        Command::Graph(tool) => graph::run(&tool),
        Command::Replay(args) => replay::run(args),
        Command::Tether(args) => campaign::tether::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            let interrupted = error.downcast_ref::<campaign::Interrupted>();
            interrupted.map_or(ExitCode::FAILURE, |signal| signal.exit_status().into())
        }
    }
}
