//! Values of a scenario file or of a flag, each with the place where the user wrote it.

use std::collections::BTreeSet;
use std::fmt::Display;

use anyhow::{Error, Result, anyhow, bail};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text;

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// `FILE:LINE`, or a flag.
    pub at: String,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// Text, a number or a boolean. A flag cannot tell them apart, so a file need not.
    Word(String),
    List(Vec<Item>),
    Table(Vec<(String, Item)>),
}

impl Item {
    pub fn from_file(text: &str, name: &str) -> Result<Self> {
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(end, _)| end).collect();
        let line = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
        let at = |offset: usize| format!("{name}:{}", line(offset));
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let source = text
                .lines()
                .nth(line(offset) - 1)
                .unwrap_or("")
                .trim_ascii();
            let advice = advice_on(source);
            let (at, cause) = (at(offset), error.message());
            anyhow!("{at}: {cause}, in `{source:.80}`{advice}")
        })?;
        let table = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Self::from_toml(&table, &at)
    }

    /// A word, words with commas between them, or a list in TOML's brackets.
    pub fn from_flag(text: &str, flag: &str) -> Result<Self> {
        if text.starts_with('[') {
            let list = DeValue::parse(text).map_err(|e| anyhow!("{flag}: {}", e.message()))?;
            return Self::from_toml(&list, &|_| flag.to_owned());
        }
        let words = text.split(',').map(|word| Self::of_word(word.trim(), flag));
        Ok(match <[Self; 1]>::try_from(Vec::from_iter(words)) {
            Ok([word]) => word,
            Err(words) => Self {
                at: flag.to_owned(),
                value: Value::List(words),
            },
        })
    }

    pub fn of_word(word: &str, at: &str) -> Self {
        Self {
            at: at.to_owned(),
            value: Value::Word(word.to_owned()),
        }
    }

    fn from_toml(source: &Spanned<DeValue>, at: &dyn Fn(usize) -> String) -> Result<Self> {
        let convert = |source| Self::from_toml(source, at);
        let at = at(source.span().start);
        let value = match source.get_ref() {
            DeValue::String(text) if text.contains(char::REPLACEMENT_CHARACTER) => {
                bail!("{at}: this is not UTF-8 text: save the file as UTF-8");
            }
            DeValue::String(text) => Value::Word(text.to_string()),
            DeValue::Integer(number) => {
                let value = i64::from_str_radix(number.as_str(), number.radix());
                Value::Word(value.map_or(number.to_string(), |value| value.to_string()))
            }
            DeValue::Float(number) => Value::Word(number.as_str().to_owned()),
            DeValue::Boolean(value) => Value::Word(value.to_string()),
            DeValue::Datetime(value) => Value::Word(value.to_string()),
            DeValue::Array(items) => Value::List(items.iter().map(convert).collect::<Result<_>>()?),
            DeValue::Table(table) => {
                let mut entries = Vec::new();
                for (key, value) in table {
                    entries.push((key.get_ref().to_string(), convert(value)?));
                }
                Value::Table(entries)
            }
        };
        Ok(Self { at, value })
    }

    pub fn error(&self, cause: impl Display) -> Error {
        anyhow!("{}: {cause}", self.at)
    }

    /// The error for an item whose key is not among the valid ones.
    pub fn unknown<'a>(&self, key: &str, valid: impl IntoIterator<Item = &'a str>) -> Error {
        let valid = Vec::from_iter(valid);
        let last_part = |key: &str| key.rsplit('.').next().unwrap_or("").to_lowercase();
        // A right name in the wrong table is nearer than any misspelling.
        let misplaced = valid.iter().filter(|v| last_part(v) == last_part(key));
        let nearest = text::nearest(key, misplaced.copied()).or(text::nearest(key, valid));
        let nearest = nearest.unwrap_or_default();
        let place = match (key.contains('.'), nearest.contains('.')) {
            (true, false) => ", above the first table",
            _ => "",
        };
        self.error(format_args!(
            "unknown key `{key:.60}`; the nearest valid key is `{nearest}`{place}"
        ))
    }

    pub fn word(&self, key: &str) -> Result<&str> {
        match &self.value {
            Value::Word(word) => Ok(word),
            _ => Err(self.error(format_args!("{key} takes a single value here"))),
        }
    }

    pub fn table(&self, key: &str) -> Result<&[(String, Self)]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.error(format_args!("{key} must be a table"))),
        }
    }

    /// The members of a list, or else the item itself.
    pub fn members(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// How deep lists are nested: 0 for a word.
    fn depth(&self) -> usize {
        match &self.value {
            Value::List(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// The values to sweep of an ns-3 attribute. The scenario program checks them.
    pub fn attribute_values(&self, name: &str) -> Result<Vec<String>> {
        self.alternatives(name, 0, |item| match item.word(name)? {
            word if word.contains([';', '\0']) || name.contains([';', '=', '\0']) => {
                Err(item.error("each attribute needs a key of its own, with no `;`"))
            }
            word => Ok(word.to_owned()),
        })
    }

    /// The values to sweep. One value has lists nested `depth` deep; anything deeper lists several.
    pub fn alternatives(
        &self,
        key: &str,
        depth: usize,
        read: impl Fn(&Self) -> Result<String>,
    ) -> Result<Vec<String>> {
        if self.depth() <= depth {
            return Ok(vec![read(self)?]);
        }
        let (mut values, mut seen) = (Vec::new(), BTreeSet::new());
        for member in self.members() {
            let value = read(member)?;
            if !seen.insert(value.clone()) {
                return Err(member.error(format_args!("{key} lists {value} twice")));
            }
            values.push(value);
        }
        if values.is_empty() {
            return Err(self.error(format_args!("{key} is an empty list")));
        }
        Ok(values)
    }
}

/// The likely cause of a line that is not TOML, where the parser's words do not show it.
fn advice_on(line: &str) -> &'static str {
    if line.contains('\\') {
        "; write a Windows path in single quotes"
    } else if line.starts_with("```") {
        "; remove the lines of backticks that came with the text"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "; the line has a non-breaking or other special space: type a plain one"
    } else {
        ""
    }
}
