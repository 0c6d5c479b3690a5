//! A protocol's settings, each stated once: name, type, default, range and help.
//!
//! ns-3's attributes, the command's lists and the manual's tables all come from here.
//!
//! ```
//! use std::time::Duration;
//! use rustmanet_protocols::{Settings, settings};
//!
//! settings! {
//!     /// The settings of a protocol that sends beacons.
//!     pub struct Config {
//!         /// The time between two beacons.
//!         beacon_interval: Duration = Duration::from_secs(1), 0.1..=60.0;
//!         /// Whether a beacon lists the neighbours.
//!         list_neighbors: bool = false;
//!     }
//! }
//!
//! assert_eq!(Config::list()[0].name, "BeaconInterval");
//! let config = Config { beacon_interval: Duration::ZERO, ..Config::default() };
//! let error = config.check_ranges().unwrap_err();
//! assert_eq!(error.to_string(), "BeaconInterval must be between 0.1 and 60 seconds");
//! ```

mod probe;

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use self::probe::Kind;
use crate::{ConfigError, check_range, check_seconds};

/// A struct of settings. [`settings!`](crate::settings!) implements this.
pub trait Settings: Debug + Clone + Default + Serialize + DeserializeOwned {
    /// The settings, in the order of their declaration.
    fn list() -> Vec<Setting>;

    /// Refuses the first value that is outside its range.
    fn check_ranges(&self) -> Result<(), ConfigError>;
}

/// What users are told of one setting.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// The name of its ns-3 attribute.
    pub name: String,
    /// The type of its values.
    pub kind: Kind,
    /// The valid numbers, or seconds.
    pub range: Option<RangeInclusive<f64>>,
    /// What it does.
    pub help: String,
}

/// Declares a struct of settings. The [module](mod@crate::settings) has an example.
///
/// Each line is `name: type = default;` or `name: type = default, lowest..=highest;`, after a doc
/// comment that becomes its help. The type is `bool`, an integer, `f64`, `Duration`, `String`, or an
/// enum without fields that derives serde's traits. The range of a `Duration` is in seconds. The
/// attribute of `hello_interval` is `HelloInterval`, unless `#[serde(rename = "…")]` follows the help.
#[macro_export]
macro_rules! settings {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $help:literal])+
                $(#[serde(rename = $rename:literal)])?
                $field:ident: $type:ty = $default:expr $(, $range:expr)?;
            )*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, $crate::serde::Serialize, $crate::serde::Deserialize)]
        #[serde(crate = "rustmanet_protocols::serde")]
        #[serde(rename_all = "PascalCase", default, deny_unknown_fields)]
        $visibility struct $name {
            $(
                $(#[doc = $help])+
                $(#[serde(rename = $rename)])?
                pub $field: $type,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        #[allow(unused_mut, unused_variables)] // A struct may have no settings.
        impl $crate::Settings for $name {
            fn list() -> Vec<$crate::settings::Setting> {
                let mut names = $crate::settings::Names::of::<Self>();
                vec![$(names.describe::<$type>(&[$($help),+])$(.within($range))?),*]
            }

            fn check_ranges(&self) -> Result<(), $crate::ConfigError> {
                let mut names = $crate::settings::Names::of::<Self>();
                $(
                    let name = names.take();
                    $($crate::settings::Quantity::check(self.$field, name, $range)?;)?
                )*
                Ok(())
            }
        }
    };
}

/// The names that serde has given to a struct's fields, one after the other.
#[doc(hidden)]
pub struct Names(&'static [&'static str]);

impl Names {
    pub fn of<S: DeserializeOwned>() -> Self {
        Self(probe::field_names::<S>())
    }

    pub fn take(&mut self) -> &'static str {
        self.0.split_off_first().expect("a name for each field")
    }

    pub fn describe<T: DeserializeOwned>(&mut self, comment: &[&str]) -> Setting {
        let lines: Vec<&str> = comment.iter().map(|line| line.trim()).collect();
        Setting {
            name: self.take().to_owned(),
            kind: Kind::of::<T>(),
            range: None,
            help: lines.join(" ").replace('`', ""),
        }
    }
}

impl Setting {
    #[doc(hidden)]
    pub fn within(mut self, range: RangeInclusive<impl Into<f64>>) -> Self {
        self.range = Some(widen(range));
        self
    }
}

fn widen(range: RangeInclusive<impl Into<f64>>) -> RangeInclusive<f64> {
    let (lowest, highest) = range.into_inner();
    lowest.into()..=highest.into()
}

/// A type of setting that can have a range.
#[doc(hidden)]
pub trait Quantity {
    fn check(
        self,
        name: &'static str,
        range: RangeInclusive<impl Into<f64>>,
    ) -> Result<(), ConfigError>;
}

macro_rules! quantities {
    ($($type:ty),* => |$value:ident| $check:ident($checked:expr)) => {$(
        impl Quantity for $type {
            fn check(
                self,
                name: &'static str,
                range: RangeInclusive<impl Into<f64>>,
            ) -> Result<(), ConfigError> {
                let $value = self;
                $check(name, $checked, widen(range))
            }
        }
    )*};
}

quantities!(u8, u16, u32, u64, usize, i8, i16, i32, i64, f32, f64 => |n| check_range(n as f64));
quantities!(Duration => |span| check_seconds(span));

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
    enum Rule {
        Plain,
        Clever,
    }

    crate::settings! {
        struct Config {
            /// Which `rule`,
            /// of two.
            rule: Rule = Rule::Clever;
            /// How many.
            #[serde(rename = "LSACount")]
            count: u8 = 3, 1..=8;
            /// How much.
            offset: i32 = -1, -5..=5;
            /// No type of attribute can hold this.
            list: Vec<u8> = Vec::new();
        }
    }

    #[test]
    fn a_declaration_gives_names_kinds_ranges_and_help() {
        let list = Config::list();
        let names = Vec::from_iter(list.iter().map(|setting| setting.name.as_str()));
        assert_eq!(names, ["Rule", "LSACount", "Offset", "List"]);
        let choices = Kind::Choice(vec!["Plain".into(), "Clever".into()]);
        let kinds = Vec::from_iter(list.iter().map(|setting| setting.kind.clone()));
        assert_eq!(kinds, [choices, Kind::Count, Kind::Whole, Kind::Other]);
        assert_eq!(list[0].help, "Which rule, of two.");
        assert_eq!(list[2].range, Some(-5.0..=5.0));
    }

    #[test]
    fn a_value_outside_its_range_is_refused_by_name() {
        let mut config = Config::default();
        assert_eq!(config.check_ranges(), Ok(()));
        config.count = 9;
        let error = config.check_ranges().unwrap_err();
        assert_eq!(error.to_string(), "LSACount must be between 1 and 8");
    }
}
