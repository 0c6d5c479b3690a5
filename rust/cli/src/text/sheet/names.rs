//! The names of a table's nodes.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

/// The names so far, each with its place in the order of first appearance.
#[derive(Default)]
pub(super) struct Names(BTreeMap<String, usize>);

impl Names {
    pub fn place_of(&mut self, name: &str) -> Result<usize, String> {
        if let Some(&place) = self.0.get(name) {
            return Ok(place);
        }
        // Names that differ only in such letters would become one.
        if name.contains(char::REPLACEMENT_CHARACTER) {
            return Err("that is not UTF-8 text: save the file as UTF-8".to_owned());
        }
        if name.contains('\n') {
            return Err("a name must be on one line".to_owned());
        }
        Ok(self.add(name))
    }

    fn add(&mut self, name: &str) -> usize {
        let next = self.0.len();
        *self.0.entry(name.to_owned()).or_insert(next)
    }

    fn into_list(self) -> Vec<String> {
        let mut names = Vec::from_iter(self.0);
        names.sort_by_key(|&(_, place)| place);
        names.into_iter().map(|(name, _)| name).collect()
    }

    /// The names in order, and the final place for each place that was given out.
    /// `7.0` is `7`, as data frames write it, if that makes all names integers. An accent is the
    /// same whether it is stored with its letter or after it.
    pub fn finish(self) -> (Vec<String>, Vec<usize>) {
        fn whole(name: &str) -> &str {
            name.strip_suffix(".0").unwrap_or(name)
        }
        let (written, mut meant) = (self.into_list(), Self::default());
        let are_integers = written
            .iter()
            .all(|name| whole(name).parse::<i128>().is_ok());
        let place = |name: &String| {
            let name = if are_integers { whole(name) } else { name };
            meant.add(&String::from_iter(name.nfc()))
        };
        let places = written.iter().map(place).collect();
        (meant.into_list(), places)
    }
}

/// A warning if two names differ only in their case, width, spacing, leading zeros or a full stop.
pub(super) fn lookalikes(names: &[String]) -> Option<String> {
    let mut seen = BTreeMap::new();
    names.iter().find_map(|name| {
        let plain = String::from_iter(name.nfkc());
        let core = plain.trim_start_matches('0').trim_end_matches('.');
        let other = seen.insert(core.to_lowercase().replace(char::is_whitespace, ""), name)?;
        Some(format!(
            "\"{other:.40}\" and \"{name:.40}\" are two nodes; if they are one, spell them alike"
        ))
    })
}
