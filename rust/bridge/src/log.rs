//! Collects the `tracing` output of one call, for C++ to show through NS_LOG.
//!
//! No subscriber exists until the first call is logged, so a run without logging pays nothing.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};
use std::sync::Once;

use tracing::field::Field;
use tracing::subscriber::Interest;
use tracing::{Event, Level, Metadata, Subscriber, span};

use crate::ffi::{LogLevel, LogLine};

thread_local! {
    static LEVEL: Cell<LogLevel> = const { Cell::new(LogLevel::Off) };
    static LINES: RefCell<Vec<LogLine>> = const { RefCell::new(Vec::new()) };
}

/// Starts to collect the lines of `level` and of more severe ones.
pub(crate) fn begin_log(level: LogLevel) {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        tracing::subscriber::set_global_default(Collector).expect("the library's only subscriber");
    });
    LEVEL.set(level);
}

/// Stops collecting, and gives the lines.
pub(crate) fn end_log() -> Vec<LogLine> {
    LEVEL.set(LogLevel::Off);
    LINES.take()
}

fn level_of(metadata: &Metadata<'_>) -> LogLevel {
    match *metadata.level() {
        Level::ERROR => LogLevel::Error,
        Level::WARN => LogLevel::Warn,
        Level::INFO => LogLevel::Info,
        Level::DEBUG => LogLevel::Debug,
        Level::TRACE => LogLevel::Trace,
    }
}

/// Takes events and no spans: the node and the time are C++'s to add.
struct Collector;

impl Subscriber for Collector {
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        Interest::sometimes()
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event() && level_of(metadata) <= LEVEL.get()
    }

    fn event(&self, event: &Event<'_>) {
        let mut text = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = match field.name() {
                "message" => write!(text, "{value:?}"),
                name => write!(text, " {name}={value:?}"),
            };
        });
        let level = level_of(event.metadata());
        LINES.with_borrow_mut(|lines| lines.push(LogLine { level, text }));
    }

    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }

    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}

    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}

    fn enter(&self, _: &span::Id) {}

    fn exit(&self, _: &span::Id) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lines_of_the_level_inside_a_call_are_collected() {
        begin_log(LogLevel::Info);
        tracing::info!(hops = 2, "route found");
        tracing::debug!("too fine");
        let lines: Vec<_> = end_log().into_iter().map(|line| line.text).collect();
        assert_eq!(lines, ["route found hops=2"]);
        tracing::error!("outside a call");
        assert!(end_log().is_empty());
    }
}
