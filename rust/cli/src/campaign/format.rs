//! The JSON files of a campaign, each of which carries the version of its format.

use std::fs;
use std::path::Path;

use anyhow::{Context, Error, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::job::Job;

/// The version of the campaign, job and result files.
const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Versioned<'a, T> {
    format: u32,
    #[serde(flatten)]
    contents: &'a T,
}

/// A result, as `runs/KEY-BUILD.json` holds it.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    /// The version of the command.
    pub version: String,
    pub program: String,
    pub build: String,
    pub job: Job,
    /// The folder of the run's output files, within the campaign's.
    pub files: Option<String>,
    /// What the program printed, its effective settings and versions included.
    pub output: Value,
}

pub(super) fn versioned(contents: &impl Serialize) -> Result<String> {
    let format = FORMAT;
    Ok(serde_json::to_string(&Versioned { format, contents })? + "\n")
}

pub(super) fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let read = || -> Result<T> {
        let bytes = fs::read(path)?;
        let Version { format } = serde_json::from_slice(&bytes)?;
        ensure!(
            format == FORMAT,
            "it has format {format}, and this version reads format {FORMAT}"
        );
        Ok(serde_json::from_slice(&bytes)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Whether [`load`] failed at the contents, rather than at the disk or at a later format.
pub(super) fn is_damage(error: &Error) -> bool {
    error.is::<serde_json::Error>()
}
