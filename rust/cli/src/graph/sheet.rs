//! CSV as spreadsheets save it: finding the separator and the header, and reading numbers.

use anyhow::{Context, Result, bail, ensure};

use crate::output;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many rows, such as a title, may stand above the header.
const ROWS_ABOVE_HEADER: usize = 20;

/// The names that a column may have, the usual one first.
pub type Names = &'static [&'static str];

/// The columns of one kind of file. The last is optional.
pub type Layout = &'static [Names];

/// The rows of a file, with their cells in the order of its layout.
pub struct Sheet {
    pub layout: Layout,
    pub rows: Vec<Row>,
    separator: u8,
}

pub struct Row {
    pub line: u64,
    cells: Vec<String>,
}

impl Row {
    fn is_numeric(&self) -> bool {
        let is_number = |cell: &String| cell.replace(',', ".").parse::<f64>().is_ok();
        self.cells.iter().all(is_number)
    }

    /// Where each column of `layout` is, if this is its header.
    fn as_header(&self, layout: Layout) -> Option<Vec<usize>> {
        let find = |names: &Names| self.cells.iter().position(|cell| is_named(cell, names));
        let positions: Vec<_> = layout.iter().map_while(find).collect();
        (positions.len() + 1 >= layout.len()).then_some(positions)
    }
}

/// Whether a header cell, such as `X (m)`, is one of `names`.
fn is_named(cell: &str, names: Names) -> bool {
    let name = cell.split(['(', '[']).next().unwrap_or_default();
    let name = name.trim_matches(|c: char| c == '#' || c.is_whitespace());
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// The rows that hold anything, without their empty last cells.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Result<Row>> {
    let rows = text.lines().zip(1..).map(move |(text, line)| {
        let quotes = text.matches('"').count();
        ensure!(quotes % 2 == 0, "line {line}: a quote is not closed");
        let mut cells = split(text, separator).with_context(|| format!("line {line}"))?;
        cells.truncate(
            cells
                .iter()
                .rposition(|c| !c.is_empty())
                .map_or(0, |i| i + 1),
        );
        Ok(Row { line, cells })
    });
    rows.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.is_empty()))
}

fn split(line: &str, separator: u8) -> Result<Vec<String>> {
    // A space before the opening quote hides the quotes from the CSV reader.
    let clean = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    if !line.contains('"') {
        return Ok(line.split(char::from(separator)).map(clean).collect());
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(separator);
    let mut record = csv::StringRecord::new();
    let mut reader = builder.from_reader(line.as_bytes());
    reader.read_record(&mut record)?;
    Ok(record.iter().map(clean).collect())
}

impl Sheet {
    /// Reads `text` by the first of `layouts` whose header it has. A file of numbers without a
    /// header is taken to have the first layout.
    pub fn parse(text: &str, layouts: &[Layout]) -> Result<Self> {
        ensure!(!text.trim().is_empty(), "the file is empty");
        for separator in SEPARATORS {
            for row in rows(text, separator).take(ROWS_ABOVE_HEADER + 1).flatten() {
                let found = |&layout| Some((layout, row.as_header(layout)?));
                if let Some((layout, positions)) = layouts.iter().find_map(found) {
                    return Self::below(text, separator, layout, &row, &positions);
                }
            }
        }
        Self::without_header(text, layouts)
    }

    fn without_header(text: &str, layouts: &[Layout]) -> Result<Self> {
        let usual = |layout: &[Names]| layout.iter().map(|n| n[0]).collect::<Vec<_>>().join(",");
        let layout = layouts[0];
        for separator in SEPARATORS {
            if let Some(Ok(first)) = rows(text, separator).next()
                && first.is_numeric()
                && (layout.len() - 1..=layout.len()).contains(&first.cells.len())
            {
                let names = usual(&layout[..first.cells.len()]);
                output::warn(format_args!(
                    "the file has no header: reading it as {names}"
                ));
                let cells = names.split(',').map(str::to_owned).collect();
                let header = Row { line: 0, cells };
                let positions: Vec<_> = (0..first.cells.len()).collect();
                return Self::below(text, separator, layout, &header, &positions);
            }
        }
        let headers: Vec<_> = layouts.iter().map(|l| usual(&l[..l.len() - 1])).collect();
        let line = 1 + text.lines().take_while(|l| l.trim().is_empty()).count();
        bail!("line {line}: expected the header {}", headers.join(" or "))
    }

    fn below(
        text: &str,
        separator: u8,
        layout: Layout,
        header: &Row,
        positions: &[usize],
    ) -> Result<Self> {
        check_header(header, layout, positions)?;
        let mut data = Vec::new();
        for row in rows(text, separator) {
            let Row { line, mut cells } = row?;
            if line <= header.line || cells == header.cells || cells[0].starts_with("# ") {
                continue;
            }
            let (found, expected) = (cells.len(), header.cells.len());
            ensure!(
                found <= expected,
                "line {line}: {found} cells, but the header has {expected}"
            );
            cells.resize(expected, String::new());
            let mut cells: Vec<_> = positions.iter().map(|&i| cells[i].clone()).collect();
            cells.resize(layout.len(), String::new());
            data.push(Row { line, cells });
        }
        ensure!(!data.is_empty(), "there are no rows below the header");
        Ok(Self {
            layout,
            rows: data,
            separator,
        })
    }

    /// The cells of a column, none of which may be empty.
    pub fn texts(&self, column: usize) -> Result<Vec<&str>> {
        let name = self.layout[column][0];
        if let Some(row) = self.rows.iter().find(|row| row.cells[column].is_empty()) {
            bail!("line {}: `{name}` is missing", row.line);
        }
        Ok(self.rows.iter().map(|r| r.cells[column].as_str()).collect())
    }

    /// The numbers of a column, all within `low..=high`.
    pub fn numbers(&self, column: usize, low: f64, high: f64) -> Result<Vec<f64>> {
        let (name, texts) = (self.layout[column][0], self.texts(column)?);
        let has_point = texts.iter().any(|text| text.contains('.'));
        let parse = |(text, row): (&&str, &Row)| {
            let place = || format!("line {}: `{name}` is \"{text}\"", row.line);
            let number = self.number(text, has_point).with_context(place)?;
            let is_in_range = (low..=high).contains(&number);
            ensure!(is_in_range, "{}: it must be from {low} to {high}", place());
            Ok(number)
        };
        texts.iter().zip(&self.rows).map(parse).collect()
    }

    /// The numbers of the last column, unless it is absent or empty throughout.
    pub fn optional_numbers(&self, low: f64, high: f64) -> Result<Option<Vec<f64>>> {
        let column = self.layout.len() - 1;
        let is_used = self.rows.iter().any(|row| !row.cells[column].is_empty());
        is_used.then(|| self.numbers(column, low, high)).transpose()
    }

    fn number(&self, text: &str, column_has_point: bool) -> Result<f64> {
        if let Some((_, decimals)) = text.split_once(',') {
            // Spreadsheets separate with semicolons where the comma is the decimal mark.
            let may_group_thousands = decimals.len() == 3 && self.separator != b';';
            ensure!(
                !may_group_thousands && !column_has_point,
                "its comma is ambiguous; write numbers like 1234.5"
            );
        }
        let plain = text.replace(',', ".").replace('−', "-");
        plain.parse().ok().context("that is not a number")
    }
}

fn check_header(header: &Row, layout: Layout, positions: &[usize]) -> Result<()> {
    let cells = header.cells.iter().enumerate();
    for (_, cell) in cells.filter(|(i, cell)| !positions.contains(i) && !cell.is_empty()) {
        if let Some(names) = layout.iter().find(|names| is_named(cell, names)) {
            bail!("line {}: two columns give `{}`", header.line, names[0]);
        }
        output::warn(format_args!("the column \"{cell}\" is not used"));
    }
    Ok(())
}
