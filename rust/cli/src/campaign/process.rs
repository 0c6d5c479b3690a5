//! Running one child process that can be stopped, and that may say how far it is.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, Output, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// How much of the end of standard error is kept. With `NS_LOG` there can be gigabytes.
const LOG_BYTES: usize = 256 * 1024;
const OUTPUT_BYTES: usize = 1 << 30;
const LONGEST_POLL: Duration = Duration::from_millis(50);

/// With this variable set, the scenario program writes lines of `PREFIX NOW END` to standard error.
const ASK_FOR_PROGRESS: &str = "RUSTMANET_PROGRESS";
const PROGRESS_PREFIX: &[u8] = b"rustmanet-progress ";

/// How far a run is, in simulated seconds.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub now: f64,
    pub end: f64,
}

impl Reached {
    fn parse(line: &[u8]) -> Option<Self> {
        let text = str::from_utf8(line.strip_prefix(PROGRESS_PREFIX)?).ok()?;
        let (now, end) = text.trim_end().split_once(' ')?;
        let (now, end) = (now.parse().ok()?, end.parse().ok()?);
        (0.0..=1.0)
            .contains(&(now / end))
            .then_some(Self { now, end })
    }
}

/// Runs a command to its end, or kills it and gives nothing once `stop` says so.
pub(super) fn run(
    mut command: Command,
    stop: impl Fn() -> bool,
    on_progress: impl Fn(Reached),
) -> io::Result<Option<Output>> {
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.env(ASK_FOR_PROGRESS, "1").spawn()?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let (sender, reports) = mpsc::channel();
    let is_log = move |line: &[u8]| Reached::parse(line).map(|r| sender.send(r)).is_none();
    let stdout = thread::spawn(|| tail(stdout, OUTPUT_BYTES, |_| true));
    let stderr = thread::spawn(|| tail(stderr, LOG_BYTES, is_log));
    let mut poll = Duration::from_millis(1);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if stop() {
            child.kill()?;
            break child.wait()?;
        }
        reports.try_iter().for_each(&on_progress);
        thread::sleep(poll);
        poll = LONGEST_POLL.min(2 * poll);
    };
    if !status.success() {
        // Ctrl-C reaches the child too, and may reach it first. That is no crash.
        thread::sleep(LONGEST_POLL);
        if stop() {
            return Ok(None);
        }
    }
    Ok(Some(Output {
        status,
        stdout: stdout.join().unwrap_or_default(),
        stderr: stderr.join().unwrap_or_default(),
    }))
}

/// Reads to the end, and keeps at least the last `keep` bytes of the lines that are wanted.
fn tail(stream: Option<impl Read>, keep: usize, is_wanted: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut kept = Vec::new();
    if let Some(mut stream) = stream.map(BufReader::new) {
        while let Ok(count @ 1..) = (&mut stream).take(keep as u64).read_until(b'\n', &mut kept) {
            let start = kept.len() - count;
            if !is_wanted(&kept[start..]) {
                kept.truncate(start);
            } else if kept.len() / 2 > keep {
                kept.drain(..kept.len() - keep);
            }
        }
    }
    kept
}
