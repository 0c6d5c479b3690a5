//! Running one child process that can be stopped.

use std::io::{self, Read};
use std::process::{Command, Output, Stdio};
use std::thread;
use std::time::Duration;

/// How much of the end of standard error is kept. With `NS_LOG` there can be gigabytes.
const LOG_BYTES: usize = 256 * 1024;
const OUTPUT_BYTES: usize = 1 << 30;
const LONGEST_POLL: Duration = Duration::from_millis(50);

/// Runs a command to its end, or kills it and gives nothing once `stop` says so.
pub(super) fn run(mut command: Command, stop: impl Fn() -> bool) -> io::Result<Option<Output>> {
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let stdout = thread::spawn(|| tail(stdout, OUTPUT_BYTES));
    let stderr = thread::spawn(|| tail(stderr, LOG_BYTES));
    let mut poll = Duration::from_millis(1);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if stop() {
            child.kill()?;
            break child.wait()?;
        }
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

/// Reads to the end, and keeps at least the last `keep` bytes.
fn tail(stream: Option<impl Read>, keep: usize) -> Vec<u8> {
    let mut kept = Vec::new();
    if let Some(mut stream) = stream {
        while let Ok(1..) = stream.by_ref().take(keep as u64).read_to_end(&mut kept) {
            kept.drain(..kept.len().saturating_sub(keep));
        }
    }
    kept
}
