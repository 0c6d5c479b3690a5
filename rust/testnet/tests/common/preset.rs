//! A protocol's presets, as settings for the test network.

use std::time::Duration;

use rustmanet_protocols::Plugin;
use serde_json::{Value, json};

/// The settings of the preset `name`. Its spans of time must be in seconds, as in `0.5s`.
///
/// It panics if `P` has no such preset, or a value does not fit its setting.
pub fn preset<P: Plugin>(name: &str) -> P::Config {
    let field = |&(setting, text): &(&str, &str)| {
        let value = match text.strip_suffix('s').and_then(|it| it.parse().ok()) {
            Some(seconds) => json!(Duration::from_secs_f64(seconds)),
            None => text.parse::<Value>().unwrap_or_else(|_| json!(text)),
        };
        (setting.to_owned(), value)
    };
    let found = P::PRESETS.iter().find(|preset| preset.name == name);
    let found = found.unwrap_or_else(|| panic!("{} has no preset {name}", P::NAME));
    let settings = serde_json::from_value(found.settings.iter().map(field).collect());
    settings.unwrap_or_else(|error| panic!("the preset {name}: {error}"))
}
