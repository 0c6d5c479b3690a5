//! Tables for the terminal, CSV and HTML.

use std::fmt;
use std::path::Path;

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use crate::output;
use crate::plot::escape;

/// Rows of text under a header. It displays aligned for a terminal.
#[derive(Clone, Debug)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with these column names and no rows.
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            header: header.into_iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row, which must have a cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        let row: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
        assert_eq!(row.len(), self.header.len(), "a cell for each column");
        self.rows.push(row);
    }

    /// Writes the table as CSV. Text that a spreadsheet would run as a formula gets a leading `'`.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.lines() {
            writer.write_record(row.iter().map(|cell| spreadsheet_text(cell)))?;
        }
        output::write(path, writer.into_inner()?)
    }

    /// The table in HTML. Cells of numeric columns have the class `n`.
    pub fn to_html(&self) -> String {
        let numeric = self.numeric_columns();
        let line = |tag: &str, row: &[String]| {
            let cells = row.iter().zip(&numeric).map(|(cell, &numeric)| {
                let class = if numeric { " class=\"n\"" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", escape(cell))
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let body: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!("<table>\n{}{body}</table>\n", line("th", &self.header))
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    fn numeric_columns(&self) -> Vec<bool> {
        let numeric = |cell: &str| {
            let first = cell.split([' ', '%']).next().unwrap_or_default();
            matches!(cell, "" | "-") || first.parse::<f64>().is_ok()
        };
        (0..self.header.len())
            .map(|column| self.rows.iter().all(|row| numeric(&row[column])))
            .collect()
    }
}

fn spreadsheet_text(cell: &str) -> String {
    let formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
    if formula && cell.parse::<f64>().is_err() {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths: Vec<usize> = (0..self.header.len())
            .map(|i| self.lines().map(|row| row[i].width()).max().unwrap_or(0))
            .collect();
        let numeric = self.numeric_columns();
        let pad = |(i, cell): (usize, &String)| {
            let space = " ".repeat(widths[i] - cell.width());
            if numeric[i] {
                space + cell
            } else {
                format!("{cell}{space}")
            }
        };
        let line = |row: &Vec<String>| {
            let cells: Vec<String> = row.iter().enumerate().map(pad).collect();
            cells.join("  ").trim_end().to_owned()
        };
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        let rows = [&self.header, &rule].into_iter().chain(&self.rows);
        f.write_str(&rows.map(line).collect::<Vec<_>>().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_align_right_and_text_left() {
        let mut table = Table::new(["name", "value"]);
        table.row(["日本", "1 ± 2"]);
        table.row(["b", "10"]);
        let expected = "name  value\n----  -----\n日本  1 ± 2\nb        10";
        assert_eq!(table.to_string(), expected);
    }

    #[test]
    fn labels_stay_text() {
        let mut table = Table::new(["a", "b", "c"]);
        table.row(["=SUM(1,2)", "-1.5", "<b>"]);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("t.csv");
        table.write_csv(&path).unwrap();
        let csv = std::fs::read_to_string(path).unwrap();
        assert_eq!(csv, "a,b,c\n\"'=SUM(1,2)\",-1.5,<b>\n");
        assert!(table.to_html().contains("<td>&lt;b&gt;</td>"));
    }
}
