//! Turns the values of ns-3 attributes into a protocol's `Config`.

use std::fmt;
use std::time::Duration;

use rustmanet_protocols::ConfigError;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::ffi::{Setting, SettingKind};

impl Setting {
    fn value(&self) -> Value {
        match self.kind {
            SettingKind::Flag => json!(self.number != 0.0),
            SettingKind::Count => json!(self.number as u64),
            // A value that the type cannot hold becomes one that no range allows, so that the
            // protocol's own check names the valid range.
            SettingKind::Real => json!(
                Some(self.number)
                    .filter(|n| n.is_finite())
                    .unwrap_or(f64::MAX)
            ),
            SettingKind::Seconds => {
                json!(Duration::try_from_secs_f64(self.number).unwrap_or(Duration::MAX))
            }
            _ => json!(self.text),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            SettingKind::Real | SettingKind::Seconds => write!(f, "{}", self.number),
            _ => write!(f, "{}", self.value()),
        }
    }
}

fn parse_all<C: DeserializeOwned>(settings: &[Setting]) -> serde_json::Result<C> {
    let fields = settings
        .iter()
        .map(|setting| (setting.name.clone(), setting.value()));
    serde_json::from_value(Value::Object(fields.collect()))
}

/// The `Config` that has these values, and defaults for the rest.
pub(crate) fn parse<C: DeserializeOwned>(settings: &[Setting]) -> Result<C, String> {
    parse_all(settings).map_err(|error| {
        // serde does not say which field it refused, so try them one by one.
        let culprit = settings
            .chunks(1)
            .find_map(|one| Some((&one[0], parse_all::<C>(one).err()?)));
        match culprit {
            Some((setting, error)) => format!("attribute {}: {error}", setting.name),
            None => error.to_string(),
        }
    })
}

/// The message for `error`, with the value that the user gave.
pub(crate) fn explain(error: &ConfigError, settings: &[Setting]) -> String {
    match settings
        .iter()
        .find(|setting| setting.name == error.attribute)
    {
        Some(setting) => format!("attribute {error}, but is {setting}"),
        None => format!("attribute {error}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Default, PartialEq, serde::Deserialize)]
    enum Rule {
        #[default]
        Plain,
        Clever,
    }

    #[derive(Debug, Default, PartialEq, serde::Deserialize)]
    #[serde(rename_all = "PascalCase", default, deny_unknown_fields)]
    struct Config {
        interval: Duration,
        rule: Rule,
        count: u32,
    }

    fn setting(name: &str, kind: SettingKind, number: f64, text: &str) -> Setting {
        Setting {
            name: name.into(),
            kind,
            number,
            text: text.into(),
        }
    }

    #[test]
    fn values_arrive_exactly() {
        let settings = [
            setting("Interval", SettingKind::Seconds, 1.8, ""),
            setting("Rule", SettingKind::Text, 0.0, "Clever"),
        ];
        let expected = Config {
            interval: Duration::from_millis(1800),
            rule: Rule::Clever,
            count: 0,
        };
        assert_eq!(parse(&settings), Ok(expected));
    }

    #[test]
    fn an_unknown_choice_names_the_attribute_and_the_choices() {
        let settings = [
            setting("Count", SettingKind::Count, 3.0, ""),
            setting("Rule", SettingKind::Text, 0.0, "Odd"),
        ];
        assert_eq!(
            parse::<Config>(&settings).unwrap_err(),
            "attribute Rule: unknown variant `Odd`, expected `Plain` or `Clever`"
        );
    }

    #[test]
    fn a_negative_time_is_reported_with_the_valid_range() {
        let settings = [setting("Interval", SettingKind::Seconds, -2.0, "")];
        let config: Config = parse(&settings).unwrap();
        let error = rustmanet_protocols::check_seconds("Interval", config.interval, 1.0..=9.0);
        assert_eq!(
            explain(&error.unwrap_err(), &settings),
            "attribute Interval must be between 1 and 9 seconds, but is -2"
        );
    }
}
