//! What the value of a key must be.

use Kind::{Choice, Nodes, Number, Pairs, Signed, Text, Whole};
use anyhow::Result;

use super::item::Item;
use super::schema::Row;
use crate::trace::MAX_NODES;

/// The scenario program checks the ranges of numbers, since only it knows which are in use.
pub(super) enum Kind {
    Whole(usize, usize),
    /// Zero or more.
    Number,
    Signed,
    Choice(Vec<String>),
    Text,
    Nodes,
    Pairs,
}

impl Kind {
    pub fn of(row: &Row) -> Self {
        let range = row.values.split_once(" to ");
        let whole = range.and_then(|(min, max)| Some(Whole(min.parse().ok()?, max.parse().ok()?)));
        let choice = || Choice(row.values.split('|').map(str::to_owned).collect());
        match &*row.type_name {
            "bool" => Choice(vec!["true".to_owned(), "false".to_owned()]),
            "double" if row.values.starts_with('-') => Signed,
            "double" => Number,
            "Nodes" => Nodes,
            "Pairs" => Pairs,
            _ if row.values.is_empty() => Text,
            _ => whole.unwrap_or_else(choice),
        }
    }

    /// The values to sweep, each in the one spelling that the scenario program gets.
    pub fn alternatives(&self, key: &str, item: &Item) -> Result<Vec<String>> {
        let depth = match self {
            Nodes => 1,
            Pairs => 2,
            _ => 0,
        };
        item.alternatives(key, depth, |item| self.read(key, item))
    }

    pub fn read(&self, key: &str, item: &Item) -> Result<String> {
        let joined = |parts: Result<Vec<String>>| Ok(parts?.join(","));
        let node = |item: &Item| Whole(0, MAX_NODES - 1).read(key, item);
        let pair = |pair: &Item| match pair.members() {
            [source, sink] => Ok(format!("{}:{}", node(source)?, node(sink)?)),
            _ => Err(pair.error(format_args!("{key} must be like [[0, 5], [2, 7]]"))),
        };
        match self {
            Nodes => joined(item.members().iter().map(node).collect()),
            Pairs if item.members().is_empty() => Err(item.error(format_args!("{key} is empty"))),
            Pairs => joined(item.members().iter().map(pair).collect()),
            _ => {
                let word = item.word(key)?;
                let refusal = |wanted| format!("{key} must be {wanted}, not `{word:.40}`");
                self.read_word(word).map_err(|w| item.error(refusal(w)))
            }
        }
    }

    /// Fails with what was wanted.
    fn read_word(&self, word: &str) -> Result<String, String> {
        let number = word.trim().parse::<f64>().ok();
        let is_allowed = |n: &f64| n.is_finite() && (*n >= 0.0 || matches!(self, Signed));
        let number = number.filter(is_allowed);
        let whole = number.filter(|n| n.fract() == 0.0).map(|n| n as usize);
        match (self, number, whole) {
            // Adding zero turns -0 into 0.
            (Number | Signed, Some(number), _) => Ok((number + 0.0).to_string()),
            (Signed, ..) => Err("a number, without a unit".to_owned()),
            (Number, ..) => Err("a number of 0 or more, without a unit".to_owned()),
            (&Whole(min, max), _, Some(n)) if (min..=max).contains(&n) => Ok(n.to_string()),
            (Whole(min, max), ..) => Err(format!("a whole number from {min} to {max}")),
            (Choice(names), ..) => {
                let name = names.iter().find(|n| n.eq_ignore_ascii_case(word.trim()));
                name.cloned()
                    .ok_or_else(|| format!("one of {}", names.join(", ")))
            }
            _ => Ok(word.to_owned()),
        }
    }
}
