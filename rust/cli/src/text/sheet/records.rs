//! Splitting a table's text into records with the `csv` crate, from any line on.

use std::borrow::Cow;
use std::io::Cursor;

/// In the order in which they are tried. A space stands for any run of spaces and tabs.
pub(super) const SEPARATORS: [char; 6] = [',', ';', '\t', '|', ':', ' '];
const COMMENT_MARKS: [&str; 3] = ["#", "//", "%"];

/// What follows the mark, if `line` is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    COMMENT_MARKS
        .iter()
        .find_map(|mark| line.strip_prefix(mark))
}

/// `text` with the same lines, but without the spacing that the CSV reader would take for content.
pub(super) fn prepared(text: &str, separator: char) -> Cow<'_, str> {
    const WIDE_SPACES: [char; 2] = ['\t', '\u{a0}'];
    if separator == ' ' && text.contains(WIDE_SPACES) {
        return text.replace(WIDE_SPACES, " ").into();
    }
    if separator == ' ' || !text.contains(" \"") {
        return text.into();
    }
    // A quote opens a cell only directly after the separator.
    let pieces = text.split_inclusive('"').flat_map(|piece| {
        let before = piece.strip_suffix('"').map(|it| it.trim_end_matches(' '));
        let before = before.filter(|before| before.ends_with(separator));
        before.map_or([piece, ""], |before| [before, "\""])
    });
    pieces.collect::<String>().into()
}

/// A line that holds more than spaces, separators and rules.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    /// Without the spaces at its start.
    pub text: &'a str,
    end: usize,
}

pub(super) struct Records<'a> {
    text: &'a str,
    separator: char,
    reader: csv::Reader<Cursor<&'a str>>,
    record: csv::StringRecord,
    /// The text of `record`, quotes and all.
    source: &'a str,
    /// The offset and the number of the line that comes next.
    next: (usize, usize),
}

impl<'a> Records<'a> {
    /// Over a text that was [`prepared`] for this separator.
    pub fn new(text: &'a str, separator: char) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true);
        builder
            .delimiter(separator as u8)
            .terminator(csv::Terminator::Any(b'\n'));
        // Each line that is passed over costs a refill.
        let mut reader = builder.buffer_capacity(512).from_reader(Cursor::new(text));
        reader.set_headers(csv::StringRecord::new());
        let record = csv::StringRecord::new();
        Self {
            text,
            separator,
            reader,
            record,
            source: "",
            next: (0, 1),
        }
    }

    pub fn next_line(&mut self) -> Option<Line<'a>> {
        loop {
            let (start, number) = self.next;
            let whole = self.text[start..].split_inclusive('\n').next()?;
            self.next = (start + whole.len(), number + 1);
            let is_filler =
                |c: char| c.is_whitespace() || "-=+|:`".contains(c) || c == self.separator;
            if !whole.chars().all(is_filler) {
                let (text, end) = (whole.trim_start_matches(' '), self.next.0);
                return Some(Line { number, text, end });
            }
        }
    }

    /// Reads the record that begins on `line`, after its comment mark if it has one.
    /// Returns the number of its last line. The next line is still the one after `line`.
    pub fn peek(&mut self, line: Line) -> usize {
        let content = comment(line.text).unwrap_or(line.text);
        let start = line.end - content.len();
        let mut position = csv::Position::new();
        position.set_byte(start as u64);
        let read = self
            .reader
            .seek(position)
            .and_then(|()| self.reader.read_record(&mut self.record));
        read.expect("a string in memory can be read, and stays UTF-8 when cut at ASCII");
        self.source = &self.text[start..self.reader.position().byte() as usize];
        line.number + self.source.trim_end_matches('\n').matches('\n').count()
    }

    /// Reads the record that begins on `line`, and goes on after it.
    pub fn read(&mut self, line: Line) {
        let last = self.peek(line);
        self.next = (self.reader.position().byte() as usize, last + 1);
    }

    /// The trimmed cells of the record, without the empty ones at its end.
    pub fn cells(&self) -> Vec<&str> {
        tidy(self.record.iter(), self.separator)
    }

    /// The cells of the record that go on over several lines.
    pub fn long_cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().filter(|cell| cell.contains('\n'))
    }

    /// Whether one of the long cells ends at a quote. The CSV reader also ends one with the file,
    /// and takes an inch mark in a later row for its closing quote.
    pub fn is_closed(&self, cell: &str) -> bool {
        let opened = format!("\"{}", cell.trim_end().replace('"', "\"\""));
        let rest = self.source.split_once(&opened);
        rest.is_some_and(|(_, rest)| rest.trim_start().starts_with('"'))
    }
}

/// The cells that a line which is no record would have. Quotes mean nothing in it.
pub(super) fn plain_cells(line: &str, separator: char) -> Vec<&str> {
    tidy(
        line.split(separator)
            .map(|cell| cell.trim().trim_matches('"')),
        separator,
    )
}

fn tidy<'a>(cells: impl Iterator<Item = &'a str>, separator: char) -> Vec<&'a str> {
    let cells = cells.map(str::trim);
    let mut cells = Vec::from_iter(cells.filter(|cell| separator != ' ' || !cell.is_empty()));
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
