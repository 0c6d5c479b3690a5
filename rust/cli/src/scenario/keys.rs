//! The keys of a scenario file, as the schema gives them.

use std::sync::LazyLock;

use super::kind::Kind;
use super::schema::{ROWS, Role, Row};

pub(super) const MODEL: &str = "mobility.model";
pub(super) const TRACE: &str = "mobility.trace";

/// Tables that can be repeated. The second `[[outage]]` has the keys `outage2.from` and so on.
pub(super) const FAULTS: [&str; 4] = ["outage", "late_start", "droppers", "attack"];

pub(super) static KEYS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let mut keys = Vec::from_iter(ROWS.iter().filter(|row| !row.key.is_empty()).cloned());
    // The user gives a trace, and the scenario program gets its waypoints.
    for model in keys.iter_mut().filter(|row| row.key == MODEL) {
        model.values = model.values.replace("waypoints", "trace");
    }
    keys
});

/// The key of this name, whose table may be numbered if it is one of the [`FAULTS`].
pub(super) fn find(name: &str) -> Option<&'static Row> {
    let unnumbered = fault(name).zip(name.split_once('.'));
    let unnumbered = unnumbered.map(|(table, (_, rest))| format!("{table}.{rest}"));
    let name = unnumbered.as_deref().unwrap_or(name);
    KEYS.iter().find(|row| row.key == name)
}

/// Which of the [`FAULTS`] a key belongs to.
pub(super) fn fault(name: &str) -> Option<&str> {
    let (table, _) = name.split_once('.')?;
    let table = table.trim_end_matches(|c: char| c.is_ascii_digit());
    FAULTS.contains(&table).then_some(table)
}

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    KEYS.iter().map(|row| &*row.key)
}

/// The value of a key that the user leaves out.
pub(super) fn default_of(name: &str) -> &'static str {
    find(name).map_or("", |row| &row.default)
}

/// What `--help` says of the flag that sets this key.
pub(crate) fn help(name: &str) -> String {
    let text = find(name).map_or("", |row| row.help.trim_end_matches('.'));
    match default_of(name) {
        "" | "false" => text.to_owned(),
        default => format!("{text} [default: {default}]"),
    }
}

/// The mobility models that need no trace.
pub(crate) fn mobility_models() -> Vec<&'static str> {
    let all = find(MODEL).into_iter().flat_map(|r| r.values.split('|'));
    all.filter(|&model| model != "trace").collect()
}

/// Whether a flag of the scenario program has no effect, given the `value` of each other flag.
pub(crate) fn is_idle(flag: &str, value: impl Fn(&str) -> Option<String>) -> bool {
    let row = KEYS
        .iter()
        .find(|row| row.role == Role::Setting && row.flags == flag);
    row.and_then(Row::only_in).is_some_and(|(key, models)| {
        let model = find(key).and_then(|row| value(&row.flags));
        model.is_some_and(|model| !models.contains(&model.as_str()))
    })
}

/// The flags that take a key's value as it is.
pub(super) fn direct_flags(name: &str) -> Vec<&'static str> {
    let row = find(name).filter(|_| name != TRACE && fault(name).is_none());
    row.iter()
        .flat_map(|r| r.flags.split_whitespace())
        .collect()
}

/// Whether two keys are different ways to say one thing.
pub(super) fn are_rivals(a: &str, b: &str) -> bool {
    let (Some((table, x)), Some((other_table, y))) = (a.split_once('.'), b.split_once('.')) else {
        return false;
    };
    let share_a_flag = || direct_flags(a).iter().any(|f| direct_flags(b).contains(f));
    let named = matches!(
        (x.min(y), x.max(y)),
        ("count", "nodes") | ("flows", "pairs") | ("range", "tx_power")
    );
    a != b && table == other_table && (named || share_a_flag())
}

impl Row {
    pub fn kind(&self) -> Kind {
        Kind::of(self)
    }

    pub fn can_be_swept(&self) -> bool {
        self.role != Role::CampaignKey
    }

    /// The key that chooses a model, and the models in which this key has an effect.
    pub fn only_in(&self) -> Option<(&str, Vec<&str>)> {
        let (key, models) = self.condition.split_once('=')?;
        Some((key, models.split('|').collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::item::Item;

    #[test]
    fn the_rows_agree_with_each_other() {
        let takes = |row: &Row, word| row.kind().read(&row.key, &Item::of_word(word, "schema"));
        let is_flag = |flag| (ROWS.iter()).any(|r| r.role == Role::Setting && r.flags == flag);
        for row in KEYS.iter() {
            assert_eq!(names().filter(|&name| name == row.key).count(), 1);
            assert!(row.flags.split_whitespace().all(is_flag), "{row:?}");
            assert_eq!(row.can_be_swept(), !row.title.is_empty(), "{row:?}");
            assert_eq!(row.only_in().is_none(), row.condition.is_empty());
            if !row.default.is_empty() {
                assert_eq!(takes(row, &row.default).unwrap(), row.default);
            }
            if let Some((key, models)) = row.only_in() {
                for model in models {
                    takes(find(key).unwrap(), model).unwrap();
                }
            }
        }
    }

    #[test]
    fn the_commands_limits_are_the_schemas() {
        let highest = |name| find(name).unwrap().values.rsplit(' ').next().unwrap();
        assert_eq!(highest("nodes"), crate::trace::MAX_NODES.to_string());
        assert_eq!(highest("runs"), crate::campaign::MAX_RUNS.to_string());
    }
}
