//! Replaying the journal of any protocol.

use std::ffi::OsStr;
use std::fs::File;
use std::io::BufReader;
use std::os::unix::ffi::OsStrExt;

use rustmanet_journal::{Ending, Error, Journal, Replay};
use rustmanet_protocols::{Output, Plugin, Route, Time, log};
use serde::{Deserialize, Serialize};
use tracing::level_filters::LevelFilter;

/// A protocol that is fed from its journal, one input at a time.
pub trait Replayer {
    /// How far it has come.
    fn progress(&self) -> Progress;
    /// Replays the next input.
    fn step(&mut self, with_log: bool) -> Step;
    /// The protocol's [neighbour table](Plugin::neighbor_table), and its routes if it has such.
    fn tables(&self) -> (Vec<Vec<String>>, Option<Vec<Route>>);
}

/// How far a replay has come.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Progress {
    /// The time of the last input.
    pub now: Time,
    /// The time of the next input, with a few words on it.
    pub next: Option<(Time, String)>,
    /// The inputs so far.
    pub inputs: u64,
    /// The lookups so far.
    pub lookups: u64,
    /// How many of both had another outcome than the recorded one.
    pub differences: u64,
    /// The byte after which the file is cut off, once that is known.
    pub cut: Option<u64>,
}

/// What one input caused.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Step {
    /// The log, the packets and the events: the kind of each line, and its text.
    pub lines: Vec<(String, String)>,
    /// The packets that were sent.
    pub packets: u64,
    /// Why the replay cannot go on.
    pub error: Option<String>,
    /// Whether that is because the protocol does not do what it did in the recorded run.
    pub differs: bool,
}

pub(crate) fn open<P: Plugin>(path: &[u8], keep_going: bool) -> Result<Box<dyn Replayer>, String> {
    let open = || {
        let file = File::open(OsStr::from_bytes(path))?;
        let mut journal = Journal::open(BufReader::new(file))?;
        journal.keep_going = keep_going;
        journal.replay::<P>()
    };
    Ok(Box::new(open().map_err(|error| error.to_string())?))
}

impl<P: Plugin> Replayer for Replay<P, BufReader<File>> {
    fn progress(&self) -> Progress {
        let (inputs, lookups) = self.progress();
        Progress {
            now: self.now(),
            next: self.next_input().zip(self.describe_next_input()),
            inputs,
            lookups,
            differences: self.differences(),
            cut: match self.ending() {
                Some(Ending::Cut(offset)) => Some(offset),
                _ => None,
            },
        }
    }

    fn step(&mut self, with_log: bool) -> Step {
        let logged =
            || (log::take().into_iter()).map(|(l, text)| (l.as_str().to_lowercase(), text));
        let mut step = Step::default();
        if with_log {
            log::begin(LevelFilter::TRACE);
        }
        let take = |output: Output<P::Event>| {
            step.packets += u64::from(matches!(output, Output::Transmit(_)));
            if with_log {
                step.lines.extend(logged().chain([describe(&output)]));
            }
        };
        let error = self.step(|_| (), take).err();
        log::end();
        step.lines.extend(logged());
        step.differs = matches!(error, Some(Error::Differs { .. }));
        step.error = error.map(|error| error.to_string());
        step
    }

    fn tables(&self) -> (Vec<Vec<String>>, Option<Vec<Route>>) {
        let protocol = self.protocol();
        (
            protocol.neighbor_table(),
            P::ROUTES.then(|| protocol.routes()),
        )
    }
}

fn describe(output: &Output<impl std::fmt::Debug>) -> (String, String) {
    match output {
        Output::Transmit(packet) => {
            let (size, to) = (packet.payload.len(), packet.destination);
            ("out".to_owned(), format!("{size} bytes to {to}"))
        }
        Output::Event(event) => ("event".to_owned(), format!("{event:?}")),
    }
}
