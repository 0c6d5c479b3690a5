//! Keeps the docs' tables of keys and flags as the schema gives them.

use std::path::Path;

use super::keys::{self, KEYS};
use super::schema::{ROWS, Role, Row};

const REWRITE: &str = "RUSTMANET_REWRITE=1 cargo test -p rustmanet-cli --lib manual";

fn code(word: &str) -> String {
    match word {
        "" => String::new(),
        _ => format!("`{word}`"),
    }
}

fn any_of<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(words.into_iter().map(code)).join(", ")
}

/// `name` says what the table calls a row.
fn table<'a>(heading: &str, rows: impl Iterator<Item = &'a Row>, name: fn(&Row) -> &str) -> String {
    let line = |row: &Row| {
        let values = match row.values.contains('|') {
            true => any_of(row.values.split('|')),
            false => row.values.clone(),
        };
        let mut help = row.help.clone();
        if let Some((key, models)) = row.only_in() {
            let chooser = code(name(keys::find(key).unwrap()));
            help += &format!(" Only for {chooser} {}.", any_of(models));
        }
        let (name, default) = (code(name(row)), code(&row.default));
        format!("| {name} | {default} | {values} | {help} |\n").replace("|  |", "| |")
    };
    let lines: String = rows.map(line).collect();
    format!("| {heading} | default | values | meaning |\n| --- | --- | --- | --- |\n{lines}")
}

/// The text between the markers of this name must be `table`.
fn keep_current(page: &str, name: &str, table: &str) {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let text = std::fs::read_to_string(docs.join(page)).unwrap();
    let marker = format!("<!-- from the schema: {name} -->\n");
    let start = text.find(&marker).unwrap() + marker.len();
    let end = start + text[start..].find("<!-- end -->").unwrap();
    let current = format!("{}\n{table}\n{}", &text[..start], &text[end..]);
    if std::env::var_os("RUSTMANET_REWRITE").is_some() {
        std::fs::write(docs.join(page), current).unwrap();
    } else {
        assert!(text == current, "docs/{page} is stale: run {REWRITE}");
    }
}

#[test]
fn the_tables_of_keys_are_current() {
    for (name, swept) in [("campaign keys", false), ("keys", true)] {
        let rows = KEYS.iter().filter(|row| row.can_be_swept() == swept);
        keep_current("campaigns.md", name, &table("key", rows, |row| &row.key));
    }
}

#[test]
fn the_table_of_flags_is_current() {
    let rows = ROWS.iter().filter(|row| row.role == Role::Setting);
    let table = table("flag", rows, |row| &row.flags);
    keep_current("scenario-program.md", "flags", &table);
}
