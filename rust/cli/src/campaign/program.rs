//! Finding an ns-3 program, and telling its builds apart.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;
use std::time::SystemTime;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::job::{Job, PLUGIN, digest, digest_file};
use super::tether;
use crate::output;

/// A program takes settings from these, which would change results without a record.
const HIDDEN_SETTINGS: [&str; 3] = [
    "NS_ATTRIBUTE_DEFAULT",
    "NS_GLOBAL_VALUE",
    "RUSTMANET_PLUGINS",
];

/// The exit status with which a program refuses its settings.
const BAD_SETTINGS: i32 = 2;

pub(crate) struct Program {
    pub(super) name: String,
    pub(super) path: PathBuf,
    /// The program, then the libraries of rustmanet and ns-3 that it loads.
    files: Vec<PathBuf>,
    modified: Vec<Option<SystemTime>>,
    build: String,
}

impl Program {
    /// Looks in `folder`, else in `RUSTMANET_PROGRAMS`, else beside this executable.
    pub fn find(name: &str, folder: Option<&Path>) -> Result<Self> {
        let folder = match folder {
            Some(folder) => folder.to_owned(),
            None => Self::default_folder()?,
        };
        let path = std::path::absolute(folder.join(name))?;
        ensure!(
            path.is_file(),
            "{name} is not in {}. It is an ns-3 program, which cargo does not build. \
             In a clone of rustmanet, `./run install --prefix DIR` installs it with this command. \
             If you have it already, name its folder in RUSTMANET_PROGRAMS",
            folder.display()
        );
        let mut files = linked_libraries(&path).unwrap_or_else(|| nearby_libraries(&folder));
        files.retain(|file| is_simulator_library(file));
        files.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
        files.insert(0, path.clone());
        Ok(Self {
            name: name.to_owned(),
            path,
            modified: modification_times(&files),
            build: fingerprint(&files)?,
            files,
        })
    }

    pub fn default_folder() -> Result<PathBuf> {
        match env::var_os("RUSTMANET_PROGRAMS") {
            Some(folder) if !folder.is_empty() => Ok(folder.into()),
            _ => Ok(env::current_exe()?.with_file_name("")),
        }
    }

    /// A digest of the program and its libraries.
    pub fn build(&self) -> &str {
        &self.build
    }

    pub(super) fn ensure_unchanged(&self) -> Result<()> {
        let same = modification_times(&self.files) == self.modified
            || fingerprint(&self.files).is_ok_and(|build| build == self.build);
        ensure!(same, "{} was rebuilt while the campaign ran", self.name);
        Ok(())
    }

    /// A run, which ends when this command does.
    pub(super) fn command(&self, arguments: &[String]) -> Command {
        Self::configured(tether::command(&self.path), arguments)
    }

    fn configured(mut command: Command, arguments: &[String]) -> Command {
        static WARNED: Once = Once::new();
        command.args(arguments).stdin(Stdio::null());
        for name in HIDDEN_SETTINGS {
            if env::var_os(name).is_some() {
                let advice = "put the setting in the scenario, where it is recorded";
                WARNED.call_once(|| output::warn(format_args!("{name} is ignored: {advice}")));
                command.env_remove(name);
            }
        }
        command
    }

    /// Has the scenario program check a job's flags. It answers with their effective values, or
    /// with its reason for refusing them. A crash gives no answer: the run itself will report it.
    pub fn check(&self, job: &Job) -> Result<Option<Value>> {
        Ok(self.ask("check", job)?.ok())
    }

    /// Runs the scenario program in a `mode` that simulates nothing. Fails with its refusal. A
    /// crash gives what it said, in place of an answer.
    pub fn ask(&self, mode: &str, job: &Job) -> Result<Result<Value, String>> {
        let mut job = job.clone().flag("mode", mode);
        // The campaign's copy of a plug-in is not stored yet.
        if let Some(library) = job.settings.inputs.remove(PLUGIN).and_then(|it| it.origin) {
            job = job.flag(PLUGIN, library.display());
        }
        let mut command = Self::configured(Command::new(&self.path), &job.arguments("."));
        // The program tries whether it can write its output files.
        let scratch = job.writes_files().then(tempfile::tempdir);
        let scratch = scratch
            .transpose()
            .context("cannot make a temporary folder")?;
        if let Some(scratch) = &scratch {
            command.current_dir(scratch);
        }
        let output = command.output();
        let output = output.with_context(|| format!("cannot start {}", self.path.display()))?;
        if output.status.code() == Some(BAD_SETTINGS) {
            let message = String::from_utf8_lossy(&output.stderr);
            bail!("{}", message.trim().trim_start_matches("rustmanet: "));
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let crash = |_| format!("{}\n{}", output.status, said.trim_end());
        Ok(serde_json::from_slice(&output.stdout).map_err(crash))
    }
}

/// What the dynamic loader would load, if `ldd` can tell.
fn linked_libraries(program: &Path) -> Option<Vec<PathBuf>> {
    let output = Command::new("ldd").arg(program).output().ok()?;
    let path_in = |line: &str| {
        let (library, _address) = line.rsplit_once(" (")?;
        let path = library.split_once(" => ").map_or(library, |(_, path)| path);
        Some(PathBuf::from(path.trim()))
    };
    let listing = String::from_utf8_lossy(&output.stdout);
    let libraries = listing.lines().filter_map(path_in).collect();
    output.status.success().then_some(libraries)
}

fn nearby_libraries(folder: &Path) -> Vec<PathBuf> {
    let entries = [".", "..", "../lib"].map(|place| fs::read_dir(folder.join(place)));
    let entries = entries.into_iter().flatten().flatten().flatten();
    entries.map(|entry| entry.path()).collect()
}

fn is_simulator_library(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    (name.starts_with("librustmanet") || name.starts_with("libns3")) && path.is_file()
}

fn modification_times(files: &[PathBuf]) -> Vec<Option<SystemTime>> {
    let modified = |file| fs::metadata(file).and_then(|m| m.modified()).ok();
    files.iter().map(modified).collect()
}

fn fingerprint(files: &[PathBuf]) -> Result<String> {
    let each = |file: &PathBuf| {
        digest_file(file).with_context(|| format!("cannot read {}", file.display()))
    };
    let digests: String = files.iter().map(each).collect::<Result<_>>()?;
    Ok(digest(digests.as_bytes()))
}
