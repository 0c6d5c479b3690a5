//! Progress on standard error: a bar on a terminal, and lines elsewhere.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::job::Job;
use super::process::Reached;
use crate::output;

/// Lines come at most this often.
const SHORTEST_SILENCE: Duration = Duration::from_secs(1);
/// While no run ends, a line comes after the first of these, then ever later up to the second.
const FIRST_SILENCE: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
const STEPS_PER_RUN: f64 = 1000.0;

pub(super) struct Progress<'a> {
    bar: ProgressBar,
    total: usize,
    done: usize,
    /// The runs under way that have said how far they are, in the order of their start.
    running: BTreeMap<usize, (&'a Job, Reached)>,
    start: Instant,
    pace: Pace,
    last_line: Instant,
    silence: Duration,
}

impl<'a> Progress<'a> {
    pub fn new(total: usize) -> Self {
        let bar = ProgressBar::new(total as u64 * STEPS_PER_RUN as u64);
        if let Ok(style) = ProgressStyle::with_template("[{bar:12}] {wide_msg}") {
            bar.set_style(style.progress_chars("=> "));
        }
        let now = Instant::now();
        Self {
            bar,
            total,
            done: 0,
            running: BTreeMap::new(),
            start: now,
            pace: Pace::default(),
            last_line: now,
            silence: FIRST_SILENCE,
        }
    }

    pub fn advanced(&mut self, number: usize, job: &'a Job, reached: Reached) {
        self.running.insert(number, (job, reached));
        self.tick();
    }

    pub fn finished(&mut self, number: usize, job: &Job) {
        self.running.remove(&number);
        self.done += 1;
        self.update();
        if self.last_line.elapsed() >= SHORTEST_SILENCE || self.done == self.total {
            self.line(&job.to_string());
        }
    }

    pub fn tick(&mut self) {
        self.update();
        if self.last_line.elapsed() >= self.silence {
            self.silence = LONGEST_SILENCE.min(2 * self.silence);
            let oldest = self.oldest().map(|(job, time)| format!("{job} is {time}"));
            self.line(oldest.as_deref().unwrap_or("still running"));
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

    fn update(&mut self) {
        let shares = self.running.values().map(|(_, at)| at.now / at.end);
        let runs = self.done as f64 + shares.sum::<f64>();
        self.pace.note(self.start.elapsed(), runs);
        let (done, total, times) = (self.done, self.total, self.times());
        let time = self.oldest().map(|(_, time)| format!(", {time}"));
        let time = time.unwrap_or_default();
        self.bar.set_position((runs * STEPS_PER_RUN) as u64);
        self.bar
            .set_message(format!("{done}/{total} runs, {times}{time}"));
    }

    /// The run that has been under way for longest, and its simulated time.
    fn oldest(&self) -> Option<(&Job, String)> {
        let (job, Reached { now, end }) = self.running.values().next()?;
        Some((job, format!("at {now:.1} of {end} simulated s")))
    }

    fn times(&self) -> String {
        let spent = self.start.elapsed();
        let end = self.pace.end(self.total as f64);
        match end.and_then(|end| end.checked_sub(spent)) {
            Some(left) => format!("{} so far, about {} left", rounded(spent), rounded(left)),
            None => format!("{} so far", rounded(spent)),
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// When the work advanced, and how many runs were done by then. Only the later half of the time
/// is kept, since a run's warm-up passes much faster than its traffic.
struct Pace(VecDeque<(Duration, f64)>);

impl Default for Pace {
    fn default() -> Self {
        Self([(Duration::ZERO, 0.0)].into())
    }
}

impl Pace {
    fn note(&mut self, time: Duration, runs: f64) {
        if self.0.back().is_some_and(|&(_, before)| runs > before) {
            self.0.push_back((time, runs));
            while self.0.len() > 2 && self.0[1].0 <= time / 2 {
                self.0.pop_front();
            }
        }
    }

    /// When `total` runs will be done.
    fn end(&self, total: f64) -> Option<Duration> {
        let (&(then, before), &(time, runs)) = (self.0.front()?, self.0.back()?);
        let left = (time - then).as_secs_f64() * (total - runs) / (runs - before);
        time.checked_add(Duration::try_from_secs_f64(left).ok()?)
    }
}

fn rounded(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..100.0 => format!("{seconds:.0} s"),
        seconds @ ..6000.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}

#[cfg(test)]
mod tests {
    use super::{Duration, Pace};

    #[test]
    fn a_quick_warm_up_does_not_shorten_the_estimate() {
        let mut pace = Pace::default();
        assert_eq!(pace.end(1.0), None);
        // Half of the run passes in a second, and then a 64th in each.
        for second in 1..=8 {
            let runs = 0.5 + f64::from(second - 1) / 64.0;
            pace.note(Duration::from_secs(second as u64), runs);
        }
        assert_eq!(pace.end(1.0), Some(Duration::from_secs(33)));
    }
}
