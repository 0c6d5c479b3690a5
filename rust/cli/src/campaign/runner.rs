//! Running the jobs that have no result yet.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Output;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result};
use serde_json::Value;
use signal_hook::consts::SIGXFSZ;
use tempfile::TempDir;

use super::folder::{Folder, distinct_inputs};
use super::format::Stored;
use super::job::Job;
use super::process::{self, Reached};
use super::program::Program;
use super::progress::Progress;
use super::signals::Watch;
use crate::{output, shell};

const TICK: Duration = Duration::from_millis(500);
const LOG_LINES_SHOWN: usize = 8;
const PROBE_BYTES: usize = 64 * 1024;

/// A job with the key of its result.
pub(super) type Task<'a> = (String, &'a Job);

enum End {
    Saved,
    /// With a message for the user.
    Crashed(String),
    Stopped,
}

/// What a worker says of a task.
enum News {
    Advanced(Reached),
    Ended(Result<End>),
}

struct Runner<'a> {
    folder: &'a Folder,
    program: &'a Program,
    signals: Watch,
    /// Set by an error that would fail every other run too, such as a full disk.
    abandoned: AtomicBool,
}

/// Runs the tasks that lack a result of this build, and returns how many crashed.
pub(super) fn run(
    folder: &Folder,
    program: &Program,
    mut tasks: Vec<Task>,
    at_once: usize,
) -> Result<usize> {
    let mut keys = BTreeSet::new();
    tasks.retain(|(key, _)| keys.insert(key.clone()));
    let all = tasks.len();
    tasks.retain(|task| !is_done(folder, program, task));
    // Whole run numbers first, so that a campaign cut short has every case.
    tasks.sort_by_key(|(_, job)| job.run);
    for input in distinct_inputs(tasks.iter().map(|task| task.1)) {
        folder.verify(input)?;
    }
    let at_once = at_once.min(tasks.len()).max(1);
    output::note(format_args!(
        "{} of {all} runs to do, {at_once} at a time, in {}",
        tasks.len(),
        folder.path().display()
    ));
    let runner = Runner {
        folder,
        program,
        signals: Watch::start(),
        abandoned: AtomicBool::new(false),
    };
    let (ends, error) = runner.run_all(&tasks, at_once);
    let count = |wanted: fn(&End) -> bool| ends.iter().filter(|end| wanted(end)).count();
    if let Some(error) = runner.signals.interruption().map(Into::into).or(error) {
        let saved = all - tasks.len() + count(|end| matches!(end, End::Saved));
        let advice = format!("{saved} of {all} runs are saved, and the same command runs the rest");
        return Err(error.context(advice));
    }
    Ok(count(|end| matches!(end, End::Crashed(_))))
}

fn is_done(folder: &Folder, program: &Program, (key, job): &Task) -> bool {
    let has_files = |files: &String| folder.path().join(files).is_dir();
    let record = folder.record(key, program.build(), job);
    record.is_some_and(|record| record.files.as_ref().is_none_or(has_files))
}

impl Runner<'_> {
    fn stopping(&self) -> bool {
        self.abandoned.load(SeqCst) || self.signals.interruption().is_some()
    }

    fn run_all(&self, tasks: &[Task], at_once: usize) -> (Vec<End>, Option<anyhow::Error>) {
        let next = &AtomicUsize::new(0);
        let (sender, receiver) = mpsc::channel();
        let mut progress = Progress::new(tasks.len());
        let (mut ends, mut first_error) = (Vec::new(), None);
        thread::scope(|scope| {
            for sender in vec![sender; at_once] {
                scope.spawn(move || {
                    while let number = next.fetch_add(1, SeqCst)
                        && let Some((key, job)) = tasks.get(number)
                        && !self.stopping()
                    {
                        // The receiver outlives every worker.
                        let tell = |news| drop(sender.send((number, *job, news)));
                        let end = self.run_one(key, job, |at| tell(News::Advanced(at)));
                        self.abandoned.fetch_or(end.is_err(), SeqCst);
                        tell(News::Ended(end));
                    }
                });
            }
            loop {
                match receiver.recv_timeout(TICK) {
                    Ok((number, job, News::Advanced(at))) => progress.advanced(number, job, at),
                    Ok((.., News::Ended(Ok(End::Stopped)))) => {}
                    Ok((number, job, News::Ended(Ok(end)))) => {
                        if let End::Crashed(message) = &end {
                            progress.note(message);
                        }
                        progress.finished(number, job);
                        ends.push(end);
                    }
                    Ok((.., News::Ended(Err(error)))) => {
                        first_error.get_or_insert(error);
                    }
                    Err(RecvTimeoutError::Timeout) => progress.tick(),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        });
        (ends, first_error)
    }

    fn run_one(&self, key: &str, job: &Job, on_progress: impl Fn(Reached)) -> Result<End> {
        let staging = self.staging_folder(job)?;
        let staging_name = staging
            .as_ref()
            .and_then(|s| s.path().file_name()?.to_str());
        let arguments = job.arguments(staging_name.unwrap_or("."));
        let mut command = self.program.command(&arguments);
        command.current_dir(self.folder.path());
        let ran = process::run(command, || self.stopping(), on_progress);
        self.program.ensure_unchanged()?;
        let cannot_start = || format!("cannot start {}", self.program.path.display());
        let Some(ran) = ran.with_context(cannot_start)? else {
            return Ok(End::Stopped);
        };
        let output = match parse(&ran, staging_name) {
            Ok(output) => output,
            Err(cause) => return self.log_crash(key, job, &cause, &ran),
        };
        // Another run may have filled the disk, and freed it again.
        if staging.is_some() && self.abandoned.load(SeqCst) {
            return Ok(End::Stopped);
        }
        let files = staging.map(|staging| self.keep_files(key, job, &staging));
        let stored = Stored {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            program: self.program.name.clone(),
            build: self.program.build().to_owned(),
            job: job.clone(),
            files: files.transpose()?,
            output,
        };
        self.folder.store(key, &stored)?;
        Ok(End::Saved)
    }

    /// Output files get their final place only when they are whole.
    fn staging_folder(&self, job: &Job) -> Result<Option<TempDir>> {
        if !job.writes_files() {
            return Ok(None);
        }
        let folder = self.folder.path();
        tempfile::Builder::new()
            .permissions(fs::Permissions::from_mode(0o777))
            .tempdir_in(folder)
            .map(Some)
            .with_context(|| format!("cannot write in {}", folder.display()))
    }

    fn keep_files(&self, key: &str, job: &Job, staging: &TempDir) -> Result<String> {
        let build = self.program.build();
        let earlier = self.folder.record(key, build, job).and_then(|r| r.files);
        let name = earlier.clone().unwrap_or_else(|| {
            let labels = output::slug(&job.labels.to_string());
            format!("captures/{labels}-run-{}-{key:.8}{build:.4}", job.run)
        });
        let place = self.folder.path().join(&name);
        let keep = || -> io::Result<()> {
            if let Err(error) = ensure_written(staging.path()) {
                // Before the staging folder goes, which would hide the same from other runs.
                self.abandoned.store(true, SeqCst);
                return Err(error);
            }
            if place.exists() {
                if earlier.is_some() {
                    return Ok(());
                }
                // Its run never got as far as a result.
                fs::remove_dir_all(&place)?;
            }
            fs::create_dir_all(self.folder.path().join("captures"))?;
            fs::rename(staging, &place)
        };
        keep().with_context(|| format!("cannot write {}", place.display()))?;
        Ok(name)
    }

    fn log_crash(&self, key: &str, job: &Job, cause: &str, ran: &Output) -> Result<End> {
        let head = format!(
            "{job} crashed ({cause})\ncd {} && {} {}",
            shell::quote_path(&std::path::absolute(self.folder.path())?),
            shell::quote_path(&self.program.path),
            shell::join(job.arguments("."))
        );
        let [stdout, stderr] = [&ran.stdout, &ran.stderr].map(|b| String::from_utf8_lossy(b));
        let path = self.folder.log_path(key);
        output::write(&path, format!("{head}\n{stdout}{stderr}"))?;
        let lines: Vec<&str> = stderr.lines().collect();
        let last = &lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..];
        let last: String = last.iter().map(|line| format!("\n| {line}")).collect();
        let message = format!("{head}{last}\nlog: {}", path.display());
        Ok(End::Crashed(message.replace('\n', "\n  ")))
    }
}

/// Fails if the files in `folder` may be cut short, though their program noticed nothing.
fn ensure_written(folder: &Path) -> io::Result<()> {
    // A network file system may report a quota only now, and a power cut must not undo the files.
    for entry in fs::read_dir(folder)? {
        fs::File::open(entry?.path())?.sync_all()?;
    }
    let mut probe = tempfile::tempfile_in(folder)?;
    probe.write_all(&[1; PROBE_BYTES])?;
    probe.sync_all()
}

/// The program's JSON object, or why there is none. The staging folder's name is left out of it.
fn parse(ran: &Output, staging: Option<&str>) -> Result<Value, String> {
    if ran.status.signal() == Some(SIGXFSZ) {
        return Err("a file grew past the size limit: see `ulimit -f`".to_owned());
    } else if !ran.status.success() {
        return Err(ran.status.to_string());
    }
    let mut text = String::from_utf8_lossy(&ran.stdout);
    if let Some(staging) = staging {
        text = text.replace(&format!("{staging}/"), "").into();
    }
    let output = serde_json::from_str(&text).map(Value::Object);
    output.map_err(|error| format!("its output is no JSON object: {error}"))
}
