//! Progress on standard error: a bar on a terminal, and lines elsewhere.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Job;
use crate::output;

/// Lines come at most this often, and a line comes at least that often.
const SHORTEST_SILENCE: Duration = Duration::from_secs(1);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

pub(super) struct Progress {
    bar: ProgressBar,
    total: usize,
    done: usize,
    start: Instant,
    expected_end: Option<Instant>,
    last_line: Instant,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let bar = ProgressBar::new(total as u64);
        if let Ok(style) = ProgressStyle::with_template("[{bar:30}] {pos}/{len} runs, {msg}") {
            bar.set_style(style.progress_chars("=> "));
        }
        let now = Instant::now();
        Self {
            bar,
            total,
            done: 0,
            start: now,
            expected_end: None,
            last_line: now,
        }
    }

    pub fn finished(&mut self, job: &Job) {
        self.done += 1;
        let whole = self.total as f64 / self.done as f64;
        self.expected_end = Some(self.start + self.start.elapsed().mul_f64(whole));
        self.bar.inc(1);
        if self.last_line.elapsed() >= SHORTEST_SILENCE || self.done == self.total {
            self.line(&job.to_string());
        }
        self.tick();
    }

    pub fn tick(&mut self) {
        self.bar.set_message(self.times());
        if self.last_line.elapsed() >= LONGEST_SILENCE {
            self.line("still running");
        }
    }

    /// Prints a message without breaking the bar.
    pub fn note(&self, text: &str) {
        self.bar.suspend(|| output::note(text));
    }

    fn line(&mut self, what: &str) {
        if self.bar.is_hidden() {
            let (done, total, times) = (self.done, self.total, self.times());
            output::note(format_args!("[{done}/{total}] {what}: {times}"));
        }
        self.last_line = Instant::now();
    }

    fn times(&self) -> String {
        let spent = format!("{} so far", rounded(self.start.elapsed()));
        let left = |end: Instant| end.checked_duration_since(Instant::now());
        match self.expected_end.and_then(left) {
            Some(left) => format!("{spent}, about {} left", rounded(left)),
            None => spent,
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn rounded(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..100.0 => format!("{seconds:.0} s"),
        seconds @ ..6000.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}
