//! A replayed node's log: its inputs, what it tells `tracing`, and its outputs.

use std::cell::RefCell;
use std::fmt::{Debug, Display};

use anyhow::Result;
use rustmanet_protocols::{Output, Time, log};
use tracing::level_filters::LevelFilter;

use crate::output;

/// The lines of one input.
pub(super) struct Lines {
    now: Time,
    wanted: bool,
    /// The first failure to print.
    printed: RefCell<Result<()>>,
}

impl Lines {
    pub fn new(now: Time, wanted: bool) -> Self {
        Self {
            now,
            wanted,
            printed: RefCell::new(Ok(())),
        }
    }

    /// Prints what the protocol logs during `step`.
    pub fn collect<T>(&self, step: impl FnOnce() -> T) -> Result<T> {
        if self.wanted {
            log::begin(LevelFilter::TRACE);
        }
        let outcome = step();
        self.print_collected();
        log::end();
        self.printed.replace(Ok(())).map(|()| outcome)
    }

    /// Printed at once, so that it is the last line if the protocol panics on this input.
    pub fn input(&self, description: &str) {
        self.print("in", description);
    }

    pub fn output(&self, output: &Output<impl Debug>) {
        self.print_collected();
        match output {
            Output::Transmit(packet) => {
                let (size, to) = (packet.payload.len(), packet.destination);
                self.print("out", format_args!("{size} bytes to {to}"));
            }
            Output::Event(event) => self.print("event", format_args!("{event:?}")),
        }
    }

    fn print_collected(&self) {
        for (level, text) in log::take() {
            self.print(&level.as_str().to_lowercase(), text);
        }
    }

    fn print(&self, kind: &str, text: impl Display) {
        let mut printed = self.printed.borrow_mut();
        if self.wanted && printed.is_ok() {
            *printed = output::print(format_args!("{} {kind:<5} {text}", self.now));
        }
    }
}
