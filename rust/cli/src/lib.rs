//! The parts of the `rustmanet` command. The command line is the stable interface; this library
//! serves only the binary and its tests.

pub mod output;
pub mod plot;
pub mod reproduce;
pub mod stats;
pub mod table;
pub mod text;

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
    /// Repeat the experiment of a paper.
    Reproduce(reproduce::Args),
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Reproduce(args) => reproduce::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
