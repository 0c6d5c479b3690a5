//! Learns a type's shape from what it asks of serde, so that a setting need not repeat it.

use std::fmt;

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};
use serde::{Deserialize, Serialize};

/// The type of a setting's values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Flag,
    /// A whole number from 0.
    Count,
    /// A whole number with a sign.
    Whole,
    /// Any number.
    Real,
    /// A span of time.
    Seconds,
    /// Any text.
    Text,
    /// One of these names.
    Choice(Vec<String>),
    /// A type that no attribute can hold. A host refuses the protocol.
    Other,
}

impl Kind {
    pub(super) fn of<T: DeserializeOwned>() -> Self {
        match T::deserialize(Probe) {
            Err(Shape::Value(kind)) => kind,
            Err(Shape::Struct("Duration", _)) => Self::Seconds,
            _ => Self::Other,
        }
    }
}

pub(super) fn field_names<T: DeserializeOwned>() -> &'static [&'static str] {
    match T::deserialize(Probe) {
        Err(Shape::Struct(_, names)) => names,
        _ => &[],
    }
}

/// Answers every request with an error that says what was asked for.
struct Probe;

#[derive(Debug, thiserror::Error)]
#[error("only a probe")]
enum Shape {
    Value(Kind),
    Struct(&'static str, &'static [&'static str]),
}

impl de::Error for Shape {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self::Value(Kind::Other)
    }
}

macro_rules! answer {
    ($($kind:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Shape> {
            Err(Shape::Value(Kind::$kind))
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Probe {
    type Error = Shape;

    answer! {
        Flag: deserialize_bool;
        Count: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
        Whole: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        Real: deserialize_f32 deserialize_f64;
        Text: deserialize_str deserialize_string;
        Other: deserialize_any;
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Shape> {
        Err(Shape::Struct(name, fields))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Shape> {
        let names = variants.iter().map(|&name| name.to_owned());
        Err(Shape::Value(Kind::Choice(names.collect())))
    }

    serde::forward_to_deserialize_any! {
        char bytes byte_buf option unit unit_struct newtype_struct seq tuple tuple_struct map
        identifier ignored_any
    }
}
