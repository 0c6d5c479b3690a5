//! Tables as people and spreadsheets save them: the one reader of links, positions and waypoints.
//!
//! [`Header::find`] finds the header and the separator, and [`Sheet::read`] reads the rows below.

mod columns;
mod header;
mod names;
mod records;

use columns::Kind;
pub use columns::{LINKS, Layout, MAX_NUMBER, POSITIONS, WAYPOINTS};
pub use header::Header;
use header::Place;
use names::Names;
use records::{Line, Records, comment, plain_cells};

use super::marks::{Marks, clock_time};
use super::{Fault, printable};

/// What the first cell of a spreadsheet's last row says if that row sums up the others.
const SUMMARIES: [&str; 5] = ["total", "totals", "grand total", "sum", "average"];

pub struct Sheet {
    pub layout: Layout,
    /// The nodes, in the order in which they first appear.
    pub names: Vec<String>,
    /// Never none.
    pub rows: Vec<Row>,
    /// Whether the layout's last column is filled.
    pub has_optional: bool,
    /// The unit of x, if the header gives one.
    pub metres_per_unit: Option<f64>,
    /// What was left out or may be a mistake.
    pub warnings: Vec<String>,
}

/// A row's cells in the layout's order. Those that it lacks are 0.
pub struct Row {
    pub line: usize,
    /// Places in [`Sheet::names`].
    pub nodes: [usize; 2],
    /// Lengths are in metres, and times in seconds.
    pub numbers: [f64; 4],
}

struct Reader<'a> {
    header: &'a Header,
    places: Vec<Place>,
    marks: Marks,
    names: Names,
    rows: Vec<Row>,
    /// The first line on which the optional column is empty, and whether any has it filled.
    optional: (Option<usize>, bool),
    /// The line and the first cell of each comment that could be a row.
    commented: Vec<(usize, String)>,
    /// The fault of the latest row, if that is named like a sum.
    summary: Option<Fault>,
}

fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok()
}

impl Sheet {
    pub fn read(text: &str, header: &Header) -> Result<Self, Fault> {
        let at = |line| move |cause| Fault { line, cause };
        let mut reader = Reader {
            header,
            places: header.places().map_err(at(header.line))?,
            marks: Marks::default(),
            names: Names::default(),
            rows: Vec::new(),
            optional: (None, false),
            commented: Vec::new(),
            summary: None,
        };
        let text = records::prepared(text, header.separator);
        let mut records = Records::new(&text, header.separator);
        while let Some(line) = records.next_line() {
            if line.number > header.line {
                reader.line(&mut records, line).map_err(at(line.number))?;
            }
        }
        reader.finish()
    }
}

impl Reader<'_> {
    fn line(&mut self, records: &mut Records, line: Line) -> Result<(), String> {
        let separator = self.header.separator;
        if let Some(rest) = comment(line.text) {
            if !rest.starts_with(char::is_whitespace) && self.could_be_row(rest) {
                let first = plain_cells(line.text, separator)[0];
                self.commented.push((line.number, format!("{first:.40}")));
            }
            return Ok(());
        }
        records.read(line);
        for cell in records.long_cells() {
            let advice = "write a quote that is part of a cell twice, and the cell in quotes";
            if !records.is_closed(cell) {
                return Err(format!("a quote is not closed: {advice}"));
            }
            if let Some(row) = cell.lines().skip(1).find(|line| self.could_be_row(line)) {
                return Err(format!(
                    "a quote makes the row `{row:.40}` part of a cell: {advice}"
                ));
            }
        }
        let cells = records.cells();
        if cells.first().is_none_or(|first| first.starts_with("# ")) || cells == self.header.cells {
            return Ok(());
        }
        // Between spaces no cell can be empty, so there is no telling which one a row lacks.
        let (found, expected) = (cells.len(), self.header.cells.len());
        if found > expected || (found < expected && separator == ' ') {
            return Err(format!("{found} cells, but the header has {expected}"));
        }
        if self.rows.is_empty() && self.take_units(&cells) {
            return Ok(());
        }
        self.row(&cells, line.number)
    }

    /// Takes the units that `cells` give, if they are a row of units that agrees with the header.
    fn take_units(&mut self, cells: &[&str]) -> bool {
        let unit = |place: &Place| {
            let cell = cells
                .get(place.index)
                .map_or("", |it| it.trim_matches(['(', ')', '[', ']']));
            match place.column.kind {
                Kind::Node => ["", "-"].contains(&cell).then_some(None),
                Kind::Cost => (!cell.is_empty() && !is_number(cell)).then_some(None),
                kind => kind
                    .size_of(cell)
                    .filter(|&size| place.unit.is_none_or(|it| it == size))
                    .map(Some),
            }
        };
        let Some(units) = self.places.iter().map(unit).collect::<Option<Vec<_>>>() else {
            return false;
        };
        self.places
            .iter_mut()
            .zip(units)
            .for_each(|(place, unit)| place.unit = unit);
        true
    }

    /// Whether a line of a comment or of a note has what a row needs.
    fn could_be_row(&self, line: &str) -> bool {
        let cells = plain_cells(line, self.header.separator);
        let needed = &self.places[..self.header.layout.len() - 1];
        let has_numbers = needed.iter().any(|place| place.column.kind != Kind::Node);
        let is_prose = !has_numbers && line.contains(' ') && !cells.iter().any(|it| is_number(it));
        let is_filled = |place: &Place| {
            let fits = |cell: &&str| place.column.kind == Kind::Node || is_number(cell);
            cells.get(place.index).is_some_and(fits)
        };
        !is_prose && cells.len() <= self.header.cells.len() && needed.iter().all(is_filled)
    }

    fn row(&mut self, cells: &[&str], line: usize) -> Result<(), String> {
        let (mut nodes, mut numbers) = ([0; 2], [0.0; 4]);
        let mut free_numbers = numbers.iter_mut();
        for (order, place) in self.places.iter().enumerate() {
            let (name, cell) = (
                place.column.name(),
                cells.get(place.index).copied().unwrap_or(""),
            );
            let is_optional = order + 1 == self.header.layout.len();
            let explain = |cause: String| format!("`{name}` is \"{cell:.40}\": {cause}");
            if cell.is_empty() && is_optional {
                self.optional.0.get_or_insert(line);
            } else if cell.is_empty() {
                return Err(format!("`{name}` is missing"));
            } else if place.column.kind == Kind::Node {
                nodes[order] = self.names.place_of(cell).map_err(explain)?;
            } else if let Some(number) = free_numbers.next() {
                *number = read_number(cell, place, line, &mut self.marks).map_err(explain)?;
                self.optional.1 |= is_optional;
            }
        }
        let is_summary = SUMMARIES
            .iter()
            .any(|word| cells[0].eq_ignore_ascii_case(word));
        self.summary = is_summary.then(|| Fault {
            line,
            cause: format!(
                "\"{}\" may be a node or sum up the rows: delete the row, or move it up",
                cells[0]
            ),
        });
        self.rows.push(Row {
            line,
            nodes,
            numbers,
        });
        Ok(())
    }

    fn check_whole(&mut self) -> Result<(), Fault> {
        let (header, fault) = (self.header, |line, cause| Err(Fault { line, cause }));
        if self.rows.is_empty() {
            let cause = "there are no rows below the header".to_owned();
            let advice = self
                .comment_warning()
                .map_or(String::new(), |it| format!("; {it}"));
            return fault(header.line.max(1), cause + &advice);
        }
        if let (Some(line), true) = self.optional {
            let name = header.layout[header.layout.len() - 1].name();
            return fault(line, format!("`{name}` is missing"));
        }
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        if let Some(doubt) = self.marks.doubt(header.separator == ';') {
            let (name, word, advice) = (doubt.what, &doubt.word, doubt.advice());
            let mark = if word.contains(',') { "comma" } else { "point" };
            return fault(
                doubt.line,
                format!("`{name}` is \"{word}\": its {mark} is ambiguous; {advice}"),
            );
        }
        self.summary.take().map_or(Ok(()), Err)
    }

    fn comment_warning(&self) -> Option<String> {
        let ((line, cell), others) = self.commented.split_first()?;
        let others = match others.len() {
            0 => String::new(),
            count => format!(", with {count} more like it"),
        };
        Some(format!(
            "line {line} is skipped as a comment{others}; if \"{cell}\" is a name, put it in quotes"
        ))
    }

    fn warnings(&self) -> Vec<String> {
        let (cells, mut warnings) = (&self.header.cells, Vec::new());
        if self.header.line == 0 {
            warnings.push(format!(
                "the file has no header: reading it as {}",
                cells.join(",")
            ));
        }
        let is_used = |index| self.places.iter().any(|place| place.index == index);
        let unused = cells
            .iter()
            .enumerate()
            .filter(|(index, cell)| !is_used(*index) && !cell.is_empty());
        warnings.extend(unused.map(|(_, cell)| format!("the column \"{cell:.40}\" is not used")));
        warnings.extend(self.comment_warning());
        // Only the semicolons speak for this reading.
        warnings.extend(self.marks.doubt(false).map(|doubt| {
            let (line, name, word) = (doubt.line, doubt.what, &doubt.word);
            format!(
                "line {line}: `{name}` is \"{word}\", which is read as a decimal; {}",
                doubt.advice()
            )
        }));
        warnings
    }

    fn finish(mut self) -> Result<Sheet, Fault> {
        self.check_whole()?;
        let mut warnings = self.warnings();
        let (names, places) = self.names.finish();
        for row in &mut self.rows {
            row.nodes = row.nodes.map(|node| places[node]);
        }
        warnings.extend(names::lookalikes(&names));
        let x = self
            .places
            .iter()
            .find(|place| place.column.kind == Kind::Length);
        Ok(Sheet {
            layout: self.header.layout,
            names,
            rows: self.rows,
            has_optional: self.optional.1,
            metres_per_unit: x.and_then(|place| place.unit),
            warnings: warnings.iter().map(|warning| printable(warning)).collect(),
        })
    }
}

/// A cell's number in metres or seconds. A unit in the cell counts before the header's.
fn read_number(cell: &str, place: &Place, line: usize, marks: &mut Marks) -> Result<f64, String> {
    let kind = place.column.kind;
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let unit = match &cell[digits.len()..] {
        "" => Some(place.unit.unwrap_or(1.0)),
        unit => kind.size_of(unit),
    };
    let plain = marks.read(digits.trim_end(), place.column.name(), line);
    let number = plain.zip(unit).map(|(number, unit)| number * unit);
    let number = number.or_else(|| clock_time(cell).filter(|_| kind == Kind::Time));
    let (low, high) = kind.range().into_inner();
    let is_grouped =
        || is_number(&cell.replace(|c: char| c.is_whitespace() || ".,'".contains(c), ""));
    match (number, kind) {
        (Some(number), _) if (low..=high).contains(&number) => Ok(number),
        (Some(0.0..), Kind::Time) => Err(format!(
            "that is over {high} s; give a smaller unit in the header, as in `time (ms)`"
        )),
        (Some(_), _) => Err(format!("it must be from {low} to {high}")),
        (None, Kind::Time) => Err("that is neither a number of seconds nor HH:MM:SS".to_owned()),
        (None, _) if digits == cell && is_grouped() => {
            Err("write it without thousands separators".to_owned())
        }
        (None, _) => Err("that is not a number".to_owned()),
    }
}
