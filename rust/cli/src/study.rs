//! Running a campaign and reporting on it, as the experiments of `reproduce` do.

use std::path::Path;

use anyhow::Result;

use crate::campaign::{Campaign, Planned, Program, Results};
use crate::report;

/// Runs the jobs that have no result in `folder`, `at_once` at a time, and writes the report.
/// If some crash, the others still run and are reported, and then this fails.
///
/// A folder reports on one campaign: give each of an experiment's campaigns its own.
pub(crate) fn run(campaign: Campaign, folder: &Path, at_once: usize) -> Result<Results> {
    let program = Program::find(&campaign.program, None)?;
    let outcome = Planned::new(campaign, &program, folder)?.run(at_once, report::write)?;
    outcome.ensure_complete()?;
    Ok(outcome.results)
}
