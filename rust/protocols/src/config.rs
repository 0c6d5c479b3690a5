//! Checks of settings, with errors in the terms of the ns-3 attributes that carry them.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

/// A setting outside its valid range.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{attribute} must be {valid}")]
pub struct ConfigError {
    /// The name of the ns-3 attribute.
    pub attribute: &'static str,
    /// What is valid, worded to follow "must be".
    pub valid: String,
}

impl ConfigError {
    /// The error "`attribute` must be `valid`".
    pub fn new(attribute: &'static str, valid: impl Into<String>) -> Self {
        let valid = valid.into();
        Self { attribute, valid }
    }
}

/// Refuses a number outside `range`, or one that is not a number.
pub fn check_range<T: PartialOrd + Display>(
    attribute: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), ConfigError> {
    if range.contains(&value) {
        return Ok(());
    }
    let valid = format!("between {} and {}", range.start(), range.end());
    Err(ConfigError::new(attribute, valid))
}

/// Refuses a span outside `seconds`.
pub fn check_seconds(
    attribute: &'static str,
    value: Duration,
    seconds: RangeInclusive<f64>,
) -> Result<(), ConfigError> {
    check_range(attribute, value.as_secs_f64(), seconds)
        .map_err(|error| ConfigError::new(attribute, error.valid + " seconds"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_names_the_attribute_and_its_range() {
        let error = check_seconds("HelloInterval", Duration::ZERO, 0.5..=60.0).unwrap_err();
        assert_eq!(
            error.to_string(),
            "HelloInterval must be between 0.5 and 60 seconds"
        );
        assert!(check_range("Alpha", f64::NAN, 1.0..=2.0).is_err());
        assert!(check_range("K", 8, 1..=8).is_ok());
    }
}
