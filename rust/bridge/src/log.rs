//! The log of one call, for C++ to show through NS_LOG.

use rustmanet_protocols::log;
use tracing::Level;
use tracing::level_filters::LevelFilter;

use self::bridge::{LogLevel, LogLine};

#[cxx::bridge(namespace = "ns3::rustmanet::ffi")]
mod bridge {
    #[derive(PartialOrd)]
    enum LogLevel {
        Off,
        Error,
        Warn,
        Info,
        Debug,
        Trace,
    }

    struct LogLine {
        level: LogLevel,
        text: String,
    }

    extern "Rust" {
        fn begin_log(level: LogLevel);
        fn end_log() -> Vec<LogLine>;
    }
}

const LEVELS: [(LogLevel, Level); 5] = [
    (LogLevel::Error, Level::ERROR),
    (LogLevel::Warn, Level::WARN),
    (LogLevel::Info, Level::INFO),
    (LogLevel::Debug, Level::DEBUG),
    (LogLevel::Trace, Level::TRACE),
];

/// Starts to collect the lines of `level` and of more severe ones.
fn begin_log(level: LogLevel) {
    let pair = LEVELS.iter().find(|pair| pair.0 == level);
    log::begin(LevelFilter::from(pair.map(|pair| pair.1)));
}

/// Stops collecting, and gives the lines.
fn end_log() -> Vec<LogLine> {
    log::end();
    let line = |(level, text)| {
        let level = LEVELS.iter().find(|pair| pair.1 == level)?.0;
        Some(LogLine { level, text })
    };
    log::take().into_iter().filter_map(line).collect()
}
