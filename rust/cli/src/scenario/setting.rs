//! A key with its values, and the points of a sweep over several keys.

use super::keys::{self, MODEL, TRACE};

/// A key with its values: one, or several to sweep.
#[derive(Clone)]
pub(super) struct Setting {
    pub name: String,
    pub values: Vec<String>,
    pub at: String,
}

/// A value for each setting.
pub(super) struct Point<'a> {
    settings: &'a [Setting],
    values: Vec<&'a str>,
}

impl<'a> Point<'a> {
    pub fn all(settings: &'a [Setting]) -> impl Iterator<Item = Self> {
        combinations(settings).map(move |values| Self { settings, values })
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a Setting, &'a str)> {
        self.settings.iter().zip(self.values.iter().copied())
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        let found = self.iter().find(|(setting, _)| setting.name == name);
        found.map(|(_, value)| value)
    }

    /// The value of a key that chooses a model.
    pub fn model(&self, key: &str) -> &'a str {
        let implied = (key == MODEL && self.get(TRACE).is_some()).then_some("trace");
        self.get(key).or(implied).unwrap_or(keys::default_of(key))
    }

    pub fn uses(&self, setting: &Setting) -> bool {
        let only_in = keys::find(&setting.name).and_then(|key| key.only_in());
        only_in.is_none_or(|(key, models)| models.contains(&self.model(key)))
    }
}

/// How many ways there are to choose a value of each setting.
pub(super) fn count_combinations(settings: &[Setting]) -> usize {
    let counts = settings.iter().map(|setting| setting.values.len());
    counts.fold(1, usize::saturating_mul)
}

/// Every way to choose a value of each setting. The last setting changes fastest.
pub(super) fn combinations(settings: &[Setting]) -> impl Iterator<Item = Vec<&str>> {
    (0..count_combinations(settings)).map(move |mut index| {
        let mut values = vec![""; settings.len()];
        for (value, setting) in values.iter_mut().zip(settings).rev() {
            *value = &setting.values[index % setting.values.len()];
            index /= setting.values.len();
        }
        values
    })
}
