//! Lets a host collect what the protocols tell `tracing`. No protocol uses this.
//!
//! No subscriber exists until the first call of [`begin`], so a run without logging pays nothing.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};
use std::sync::Once;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::subscriber::Interest;
use tracing::{Event, Level, Metadata, Subscriber, span};

thread_local! {
    static LEVEL: Cell<LevelFilter> = const { Cell::new(LevelFilter::OFF) };
    static LINES: RefCell<Vec<(Level, String)>> = const { RefCell::new(Vec::new()) };
}

/// Starts to collect this thread's lines of `level` and of more severe ones. In a program that has
/// a global subscriber of its own, that one gets them instead.
pub fn begin(level: LevelFilter) {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| drop(tracing::subscriber::set_global_default(Collector)));
    LEVEL.set(level);
}

/// The lines since the last call.
pub fn take() -> Vec<(Level, String)> {
    LINES.take()
}

/// The finest level that is being collected.
pub fn level() -> LevelFilter {
    LEVEL.get()
}

/// Adds a line that was collected elsewhere: a plug-in's library has a copy of this module.
pub fn add(level: Level, text: String) {
    LINES.with_borrow_mut(|lines| lines.push((level, text)));
}

/// Stops collecting.
pub fn end() {
    LEVEL.set(LevelFilter::OFF);
}

/// Takes events and no spans: the node and the time are the host's to add.
struct Collector;

impl Subscriber for Collector {
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        Interest::sometimes()
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event() && *metadata.level() <= LEVEL.get()
    }

    fn event(&self, event: &Event<'_>) {
        let mut text = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = match field.name() {
                "message" => write!(text, "{value:?}"),
                name => write!(text, " {name}={value:?}"),
            };
        });
        add(*event.metadata().level(), text);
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
        begin(LevelFilter::INFO);
        tracing::info!(hops = 2, "route found");
        tracing::debug!("too fine");
        end();
        assert_eq!(take(), [(Level::INFO, "route found hops=2".to_owned())]);
        tracing::error!("outside a call");
        assert!(take().is_empty());
    }
}
