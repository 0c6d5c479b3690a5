//! Tables for the terminal, CSV, HTML and LaTeX.

use std::fmt;
use std::path::Path;

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use crate::output::{self, LINE_WIDTH, fold};
use crate::plot::escape;

const GAP: &str = "  ";

/// Rows of text under a header. It displays aligned for a terminal.
#[derive(Clone, Debug)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// What a reader must know, wherever the table is copied to.
    note: Option<&'static str>,
}

impl Table {
    /// A table with these column names and no rows.
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            header: header.into_iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
            note: None,
        }
    }

    /// The table with a line above it in every format, or in CSV a last column.
    #[must_use]
    pub fn noted(self, note: Option<&'static str>) -> Self {
        Self { note, ..self }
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
        for (number, row) in self.lines().enumerate() {
            let note = self
                .note
                .map(|note| if number == 0 { "note" } else { note });
            writer.write_record(
                row.iter()
                    .map(String::as_str)
                    .chain(note)
                    .map(spreadsheet_text),
            )?;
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
        let caption = self
            .note
            .map(|note| format!("<caption>{}</caption>\n", escape(note)));
        let caption = caption.unwrap_or_default();
        format!(
            "<table>\n{caption}{}{body}</table>\n",
            line("th", &self.header)
        )
    }

    /// The table as a `tabular`, which needs no package.
    pub fn to_latex(&self) -> String {
        let numeric = self.numeric_columns();
        let line = |row: &Vec<String>| {
            Vec::from_iter(row.iter().map(|cell| latex(cell))).join(" & ") + " \\\\\n"
        };
        let columns = String::from_iter(numeric.iter().map(|&it| if it { 'r' } else { 'l' }));
        let span = |note| {
            format!(
                "\\multicolumn{{{}}}{{l}}{{{}}} \\\\\n",
                columns.len(),
                latex(note)
            )
        };
        let note = self.note.map(span).unwrap_or_default();
        let (header, body) = (
            line(&self.header),
            String::from_iter(self.rows.iter().map(line)),
        );
        format!(
            "\\begin{{tabular}}{{{columns}}}\n{note}\\hline\n{header}\\hline\n{body}\\hline\n\\end{{tabular}}\n"
        )
    }

    /// The table for a terminal, in several if one would be too wide. Each has the first `keys`
    /// columns, whose cells take several lines where they must.
    pub fn fitted(&self, keys: usize) -> String {
        let mut widths = self.widths();
        let total = |widths: &[usize]| widths.iter().map(|width| width + GAP.len()).sum::<usize>();
        let widest = widths[keys..].iter().copied().max().unwrap_or(0);
        while total(&widths[..keys]) + widest > LINE_WIDTH
            && let Some(width @ 3..) = widths[..keys].iter_mut().max()
        {
            *width -= 1;
        }
        let (mut parts, mut next) = (Vec::new(), keys);
        while next < widths.len() || parts.is_empty() {
            let fits = |&end: &usize| {
                total(&widths[..keys]) + total(&widths[next..end]) <= LINE_WIDTH + GAP.len()
            };
            let end = (next + 1..=widths.len())
                .rfind(fits)
                .unwrap_or(widths.len().min(next + 1));
            parts.push(self.text(&Vec::from_iter((0..keys).chain(next..end)), &widths));
            next = end;
        }
        parts.join("\n\n")
    }

    fn widths(&self) -> Vec<usize> {
        let width = |i: usize| self.lines().map(|row| row[i].width()).max().unwrap_or(0);
        (0..self.header.len()).map(width).collect()
    }

    /// These `columns`, aligned.
    fn text(&self, columns: &[usize], widths: &[usize]) -> String {
        let numeric = self.numeric_columns();
        let pad = |i: usize, cell: &str| {
            let space = " ".repeat(widths[i].saturating_sub(cell.width()));
            if numeric[i] {
                space + cell
            } else {
                format!("{cell}{space}")
            }
        };
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        let mut lines = Vec::from_iter(self.note.map(str::to_owned));
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            let cells = Vec::from_iter(columns.iter().map(|&i| (i, fold(&row[i], widths[i]))));
            for line in 0..cells.iter().map(|(_, cell)| cell.len()).fold(1, usize::max) {
                let parts = cells
                    .iter()
                    .map(|(i, cell)| pad(*i, cell.get(line).map_or("", String::as_str)));
                lines.push(Vec::from_iter(parts).join(GAP).trim_end().to_owned());
            }
        }
        lines.join("\n")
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

/// Text that LaTeX prints as it is, in any font encoding.
fn latex(cell: &str) -> String {
    let is_number = cell
        .split(' ')
        .next()
        .is_some_and(|first| first.parse::<f64>().is_ok());
    let mut text = String::new();
    for (place, character) in cell.char_indices() {
        text += &match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' => "\\textasciitilde{}".to_owned(),
            '^' => "\\textasciicircum{}".to_owned(),
            '"' => "\\texttt{\\char34}".to_owned(),
            '<' | '>' | '|' => format!("${character}$"),
            '±' => "$\\pm$".to_owned(),
            '-' | '+' if place == 0 && is_number => format!("${character}$"),
            // A line's end would take the first two for its options, and the others make ligatures.
            '[' | '*' | '`' => format!("{{{character}}}"),
            '-' if cell[place..].starts_with("--") => "-{}".to_owned(),
            _ => character.to_string(),
        };
    }
    text
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&Vec::from_iter(0..self.header.len()), &self.widths()))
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
    fn a_wide_table_is_split_and_loses_nothing() {
        let label = "x".repeat(130);
        let mut table = Table::new(["name", "a", "b", "c"]);
        table.row([label, "1".repeat(40), "2".repeat(40), "3".repeat(40)]);
        let text = table.fitted(1);
        assert!(
            text.lines().all(|line| line.width() <= LINE_WIDTH),
            "{text}"
        );
        assert_eq!(text.matches('x').count(), 3 * 130);
        assert!(
            ['1', '2', '3']
                .iter()
                .all(|&it| text.matches(it).count() == 40)
        );
    }

    #[test]
    fn latex_prints_labels_as_they_are() {
        assert_eq!(
            latex(r"[50%] a_b & \x{"),
            r"{[}50\%] a\_b \& \textbackslash{}x\{"
        );
        assert_eq!(latex("-4.0 ± 0.5"), r"$-$4.0 $\pm$ 0.5");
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
