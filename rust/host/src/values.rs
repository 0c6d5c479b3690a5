//! The values of ns-3 attributes, to and from a protocol's `Config`.

use std::fmt;
use std::time::Duration;

use rustmanet_protocols::settings::Kind;
use rustmanet_protocols::{ConfigError, Settings};
use serde::{Deserialize, Serialize};
use serde_json::json;

/// The value of one attribute.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// True or false.
    Flag(bool),
    /// A whole number from 0.
    Count(u64),
    /// A whole number with a sign.
    Whole(i64),
    /// Any number.
    Real(f64),
    /// A span of time.
    Seconds(f64),
    /// Text, or the name of a choice.
    Text(String),
}

/// An attribute's name, with a value.
pub type Assignment = (String, Value);

impl Value {
    fn to_json(&self) -> serde_json::Value {
        match *self {
            Self::Flag(flag) => json!(flag),
            Self::Count(count) => json!(count),
            Self::Whole(whole) => json!(whole),
            // A value that the type cannot hold becomes one that no range allows, so that the
            // protocol's own check names the valid range.
            Self::Real(real) => json!(if real.is_finite() { real } else { f64::MAX }),
            Self::Seconds(seconds) => {
                json!(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            Self::Text(ref text) => json!(text),
        }
    }

    fn from_json(json: &serde_json::Value, kind: &Kind) -> Option<Self> {
        Some(match kind {
            Kind::Flag => Self::Flag(json.as_bool()?),
            Kind::Count => Self::Count(json.as_u64()?),
            Kind::Whole => Self::Whole(json.as_i64()?),
            Kind::Real => Self::Real(json.as_f64()?),
            Kind::Seconds => Self::Seconds(Duration::deserialize(json).ok()?.as_secs_f64()),
            Kind::Text | Kind::Choice(_) => Self::Text(json.as_str()?.to_owned()),
            _ => return None,
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real(number) | Self::Seconds(number) => write!(f, "{number}"),
            _ => write!(f, "{}", self.to_json()),
        }
    }
}

/// The value of each setting in `config`, but for those that no attribute can hold.
pub(crate) fn list<C: Settings>(config: &C) -> Vec<Assignment> {
    let json = serde_json::to_value(config).unwrap_or_default();
    let settings = C::list().into_iter();
    settings
        .filter_map(|it| Value::from_json(&json[&it.name], &it.kind).map(|value| (it.name, value)))
        .collect()
}

fn parse_all<C: Settings>(given: &[Assignment]) -> serde_json::Result<C> {
    let fields = given.iter().map(|(n, value)| (n.clone(), value.to_json()));
    serde_json::from_value(serde_json::Value::Object(fields.collect()))
}

/// The `Config` that has these values, each within its range, and defaults for the rest.
pub(crate) fn parse_checked<C: Settings>(given: &[Assignment]) -> Result<C, String> {
    let config: C = parse_all(given).map_err(|error| {
        // serde does not say which field it refused, so try them one by one.
        let mut each = given.chunks(1);
        match each.find_map(|one| Some((&one[0].0, parse_all::<C>(one).err()?))) {
            Some((name, error)) => format!("attribute {name}: {error}"),
            None => error.to_string(),
        }
    })?;
    let checked = config.check_ranges();
    checked.map_err(|error| explain(&error, given))?;
    Ok(config)
}

/// The message for `error`, with the value that the user gave.
pub(crate) fn explain(error: &ConfigError, given: &[Assignment]) -> String {
    match given.iter().find(|(name, _)| name == error.attribute) {
        Some((_, value)) => format!("attribute {error}, but is {value}"),
        None => format!("attribute {error}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    enum Rule {
        Plain,
        Clever,
    }

    rustmanet_protocols::settings! {
        struct Config {
            /// A span.
            interval: Duration = Duration::from_secs(1), 1..=9;
            /// A choice.
            rule: Rule = Rule::Plain;
            /// A number.
            count: u64 = 0;
        }
    }

    #[test]
    fn values_arrive_and_return_exactly() {
        let given = [
            ("Interval".into(), Value::Seconds(1.8)),
            ("Rule".into(), Value::Text("Clever".into())),
            ("Count".into(), Value::Count(u64::MAX)),
        ];
        let expected = Config {
            interval: Duration::from_millis(1800),
            rule: Rule::Clever,
            count: u64::MAX,
        };
        assert_eq!(list(&expected), given);
        assert_eq!(parse_checked(&given), Ok(expected));
    }

    #[test]
    fn an_unknown_choice_names_the_attribute_and_the_choices() {
        let given = [
            ("Count".into(), Value::Count(3)),
            ("Rule".into(), Value::Text("Odd".into())),
        ];
        assert_eq!(
            parse_checked::<Config>(&given).unwrap_err(),
            "attribute Rule: unknown variant `Odd`, expected `Plain` or `Clever`"
        );
    }

    #[test]
    fn a_negative_time_is_reported_with_the_valid_range() {
        let given = [("Interval".into(), Value::Seconds(-2.0))];
        assert_eq!(
            parse_checked::<Config>(&given).unwrap_err(),
            "attribute Interval must be between 1 and 9 seconds, but is -2"
        );
    }
}
