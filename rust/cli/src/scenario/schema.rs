//! The rows of the schema that this command shares with the scenario program. The C++ header that
//! holds them says what each column means.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::LazyLock;

const HEADER: &str = include_str!("../../../../cpp/scenario/rustmanet-scenario-schema.h");

pub(super) static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| parse(HEADER));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// A flag of the scenario program, which may have a key.
    Setting,
    /// A key from which the command makes flags.
    Key,
    /// A key that cannot be swept.
    CampaignKey,
}

/// A column that a row lacks is empty.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub role: Role,
    pub type_name: String,
    pub flags: String,
    pub default: String,
    pub values: String,
    pub key: String,
    pub condition: String,
    pub title: String,
    pub help: String,
}

/// Panics at a malformed row: the header is part of this program.
fn parse(header: &str) -> Vec<Row> {
    let row = |text: &str| {
        let (name, rest) = text.split_once('(').unwrap_or_default();
        let mut columns = arguments(&mut rest.chars().peekable()).into_iter();
        let role = match (name, columns.len()) {
            ("SETTING", 8) => Role::Setting,
            ("KEY", 8) => Role::Key,
            ("CAMPAIGN_KEY", 5) => Role::CampaignKey,
            _ => panic!("the scenario's schema has a malformed row: {text}"),
        };
        let sweeps = role != Role::CampaignKey;
        let mut take = |has: bool| has.then(|| columns.next()).flatten().unwrap_or_default();
        Row {
            role,
            type_name: take(true),
            flags: take(sweeps),
            default: take(true),
            values: take(true),
            key: take(true),
            condition: take(sweeps),
            title: take(sweeps),
            help: take(true),
        }
    };
    header.split("\nRUSTMANET_").skip(1).map(row).collect()
}

/// A macro's arguments, up to its closing bracket. An inner macro stands for its own argument.
fn arguments(text: &mut Peekable<Chars>) -> Vec<String> {
    let (mut all, mut current) = (Vec::new(), String::new());
    while let Some(character) = text.next_if(|&c| c != ')') {
        match character {
            '"' => {
                while let Some(character) = text.next_if(|&c| c != '"') {
                    current.extend(
                        (character != '\\')
                            .then_some(character)
                            .or_else(|| text.next()),
                    );
                }
                text.next();
            }
            '(' => current = arguments(text).concat(),
            ',' => all.push(std::mem::take(&mut current)),
            _ if character.is_whitespace() => {}
            _ => current.push(character),
        }
    }
    text.next();
    all.push(current);
    all
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_row_reads_as_the_compiler_reads_it() {
        let header = r#" * RUSTMANET_SETTING(type, flag)
RUSTMANET_SETTING(double, txPower, RUSTMANET_UNSET(-2.5), "-9 to 9", "radio.tx_power", "",
    "Power (dBm)", "One, \"two\") "
    "and three.")
// A comment (with a bracket).
"#;
        let [row] = &super::parse(header)[..] else {
            panic!("there is one row");
        };
        assert_eq!([&row.flags, &row.default], ["txPower", "-2.5"]);
        assert_eq!([&row.condition, &row.title], ["", "Power (dBm)"]);
        assert_eq!(row.help, "One, \"two\") and three.");
    }
}
