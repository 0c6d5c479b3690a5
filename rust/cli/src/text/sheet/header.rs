//! Finding a table's header and separator, and what the header says of each column.

use super::columns::{Column, Kind, Layout, squeezed};
use super::records::{Records, SEPARATORS, comment, prepared};
use crate::text::Fault;

/// How many lines, such as a title and comments, may stand above the header.
const LINES_ABOVE: usize = 200;

pub struct Header {
    pub(super) layout: Layout,
    pub(super) separator: char,
    pub(super) cells: Vec<String>,
    /// Its last line, or 0 if the file has none.
    pub(super) line: usize,
}

/// Where a table has one of its layout's columns.
pub(super) struct Place {
    pub column: &'static Column,
    pub index: usize,
    /// The metres or seconds in the unit that the header gives.
    pub unit: Option<f64>,
}

fn head(text: &str) -> &str {
    let lines = text.split_inclusive('\n').take(LINES_ABOVE + 1);
    &text[..lines.map(str::len).sum()]
}

fn usual_names(columns: &[Column]) -> Vec<String> {
    columns
        .iter()
        .map(|column| column.name().to_owned())
        .collect()
}

impl Header {
    /// The header of the first of `layouts` that `text` has.
    pub fn find(text: &str, layouts: &[Layout]) -> Option<Self> {
        let mut found = Vec::new();
        for separator in SEPARATORS {
            let head = prepared(head(text), separator);
            if !head.contains(separator) {
                continue;
            }
            let mut records = Records::new(&head, separator);
            while let Some(first) = records.next_line() {
                let line = records.peek(first);
                let cells = joined_to_units(records.cells(), separator);
                let is_named =
                    |column: &Column| cells.iter().any(|cell| column.named_by(cell).is_some());
                let fits = |layout: &&Layout| layout[..layout.len() - 1].iter().all(is_named);
                if let Some(layout) = layouts.iter().find(fits) {
                    // A title or a comment may hold the columns' names among its words.
                    let words = if separator == ' ' {
                        cells.len().saturating_sub(layout.len())
                    } else {
                        0
                    };
                    let rank = (comment(first.text).is_some(), words, line);
                    found.push((
                        rank,
                        Self {
                            layout,
                            separator,
                            cells,
                            line,
                        },
                    ));
                }
            }
        }
        let best = found.into_iter().min_by_key(|(rank, _)| *rank);
        best.map(|(_, header)| header)
    }

    /// The usual header of `layout`, if `text` begins with a row of as many numbers.
    pub fn assume(text: &str, layout: Layout) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let head = prepared(head(text), separator);
            let mut records = Records::new(&head, separator);
            let first = std::iter::from_fn(|| records.next_line())
                .find(|line| comment(line.text).is_none())?;
            records.read(first);
            let row = records.cells();
            let fits = (layout.len() - 1..=layout.len()).contains(&row.len());
            (fits && row.iter().all(|cell| super::is_number(cell))).then(|| Self {
                layout,
                separator,
                cells: usual_names(&layout[..row.len()]),
                line: 0,
            })
        })
    }

    /// The fault of a text that has none of these headers.
    pub fn missing(text: &str, layouts: &[Layout]) -> Fault {
        let needed = |layout: &Layout| usual_names(&layout[..layout.len() - 1]).join(",");
        let headers = Vec::from_iter(layouts.iter().map(needed)).join(" or ");
        let mut words = head(text).split(|c: char| !c.is_alphabetic()).map(squeezed);
        let advice = match words.any(|word| word == "lat" || word == "latitude") {
            true => "; latitude and longitude must first be projected to x and y in metres",
            false => "",
        };
        Fault {
            line: 1 + text
                .lines()
                .take_while(|line| line.trim().is_empty())
                .count(),
            cause: format!("expected the header {headers}{advice}"),
        }
    }

    /// The place of each column that is there, in the layout's order.
    pub(super) fn places(&self) -> Result<Vec<Place>, String> {
        let places = self
            .layout
            .iter()
            .filter_map(|column| self.place(column).transpose());
        let places = places.collect::<Result<Vec<_>, _>>()?;
        let lengths = || {
            places
                .iter()
                .filter(|place| place.column.kind == Kind::Length)
        };
        let converted = lengths().find(|place| place.unit.is_some_and(|metres| metres != 1.0));
        if let Some((with, without)) = converted.zip(lengths().find(|place| place.unit.is_none())) {
            let (with, without) = (&self.cells[with.index], &self.cells[without.index]);
            return Err(format!(
                "\"{with:.40}\" has a unit and \"{without:.40}\" has none: give each its unit"
            ));
        }
        Ok(places)
    }

    fn place(&self, column: &'static Column) -> Result<Option<Place>, String> {
        let cells = self.cells.iter().enumerate();
        let named = cells.filter_map(|(index, cell)| Some((index, cell, column.named_by(cell)?)));
        let mut named = Vec::from_iter(named);
        if named.iter().any(|(.., naming)| !naming.is_lesser) {
            named.retain(|(.., naming)| !naming.is_lesser);
        }
        let (index, cell, naming) = match &named[..] {
            [] => return Ok(None),
            [only] => only,
            [(_, a, _), (_, b, _), ..] => {
                return Err(format!(
                    "two columns give `{}`, \"{a:.40}\" and \"{b:.40}\": rename the one that is not meant",
                    column.name()
                ));
            }
        };
        let known = column.kind.unit_names();
        let unknown = || {
            format!(
                "the unit of \"{cell:.40}\" is none of {}: give one of these, \
                 or none to have the numbers taken as {}",
                known.join(", "),
                known[0]
            )
        };
        let unit = naming.unit.filter(|_| !known.is_empty());
        let unit = unit
            .map(|unit| column.kind.size_of(unit).ok_or_else(unknown))
            .transpose()?;
        Ok(Some(Place {
            column,
            index: *index,
            unit,
        }))
    }
}

/// Between spaces, `x (km)` is one cell and not two.
fn joined_to_units(cells: Vec<&str>, separator: char) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for cell in cells {
        match joined.last_mut() {
            Some(last) if separator == ' ' && cell.starts_with(['(', '[']) => {
                *last += &format!(" {cell}")
            }
            _ => joined.push(cell.to_owned()),
        }
    }
    joined
}
