//! SUMO's floating car data (`--fcd-output`), which is read as a stream.

mod fleet;
mod input;

use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::numbers::Numbers;
use super::{MAX_NUMBER, Trace, Window};
use crate::text::Fault;
use crate::text::marks::clock_time;
use fleet::Fleet;
use input::Input;

const ROOT: &str = "fcd-export";
const IN_DEGREES: &str = "the positions are degrees, not metres: run SUMO without --fcd-output.geo";

/// Whether a file that begins with these bytes is XML, and not in UTF-16.
pub(super) fn can_stream(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    matches!(start.trim_ascii_start(), [b'<', 1..=u8::MAX, ..])
}

struct Parser {
    fleet: Fleet,
    numbers: Numbers,
    /// How many elements are open.
    depth: usize,
    is_in_metadata: bool,
    has_containers: bool,
}

pub(super) fn parse(source: impl BufRead, window: Window) -> Result<Trace, Fault> {
    let mut reader = Reader::from_reader(Input::new(source));
    let mut parser = Parser {
        fleet: Fleet::new(window),
        numbers: Numbers::default(),
        depth: 0,
        is_in_metadata: false,
        has_containers: false,
    };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().begin_event();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line;
        let outcome = match event {
            Ok(Event::Eof) => return parser.finish(line),
            Ok(event) => parser.event(&event, line),
            Err(error) => Err(unreadable(error)),
        };
        outcome.map_err(|cause| Fault { line, cause })?;
    }
}

fn unreadable(error: impl ToString) -> String {
    format!("the XML cannot be read: {:.150}", error.to_string())
}

/// The values of the attributes with these names.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N], String> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(unreadable)?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0) {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(unreadable)?;
            if values[index].replace(value).is_some() {
                return Err(format!("`{}` is given twice", names[index]));
            }
        }
    }
    Ok(values)
}

impl Parser {
    fn event(&mut self, event: &Event, line: usize) -> Result<(), String> {
        match event {
            Event::Start(tag) => {
                self.element(tag, line)?;
                self.depth += 1;
            }
            Event::Empty(tag) => self.element(tag, line)?,
            Event::End(_) => self.depth -= 1,
            // SUMO lists its options in a comment.
            Event::Comment(text)
                if text
                    .xml10_content()
                    .contains("<fcd-output.geo value=\"true\"") =>
            {
                return Err(IN_DEGREES.to_owned());
            }
            _ => {}
        }
        Ok(())
    }

    fn element(&mut self, tag: &BytesStart, line: usize) -> Result<(), String> {
        if self.depth == 1 {
            // SUMO can list its options in an element too.
            self.is_in_metadata = tag.local_name().as_ref() == "metadata";
        }
        match (self.depth, tag.name().0) {
            (1.., _) if self.is_in_metadata => Ok(()),
            (0, ROOT) | (2.., "param") => Ok(()),
            (0, name) => Err(format!(
                "this is XML with <{name:.40}> and not <{ROOT}>: have SUMO write a trace with --fcd-output"
            )),
            (1, "timestep") => {
                let [time] = attributes(tag, ["time"])?;
                let word = time.ok_or("the <timestep> has no `time`")?;
                let clock = clock_time(&word).filter(|&time| time <= MAX_NUMBER);
                let time = clock.map_or_else(|| self.numbers.time(word.trim(), line), Ok)?;
                self.fleet.step(time)
            }
            (2.., kind @ ("vehicle" | "person")) => self.traveller(kind, tag, line),
            (2.., "container") => {
                self.has_containers = true;
                Ok(())
            }
            (_, name) => Err(format!(
                "<{name:.40}> does not belong here in SUMO's FCD format"
            )),
        }
    }

    fn traveller(&mut self, kind: &str, tag: &BytesStart, line: usize) -> Result<(), String> {
        let [Some(id), Some(x), Some(y), z] = attributes(tag, ["id", "x", "y", "z"])? else {
            return Err(format!("a <{kind}> needs `id`, `x` and `y`"));
        };
        let mut read = |word: &str| self.numbers.coordinate(word.trim(), line);
        let position = [read(&x)?, read(&y)?, z.map_or(Ok(0.0), |z| read(&z))?];
        // A person and a vehicle may have the same ID.
        match kind {
            "person" => self.fleet.place(&format!("person {id}"), position),
            _ => self.fleet.place(&id, position),
        }
    }

    fn finish(self, line: usize) -> Result<Trace, Fault> {
        let fault = |cause: String| Fault { line, cause };
        if self.depth > 0 {
            return Err(fault(format!(
                "the file ends before </{ROOT}>, so it is cut short"
            )));
        }
        self.numbers.finish()?;
        let mut trace = self.fleet.into_trace().map_err(fault)?;
        if trace.is_tiny() {
            return Err(fault(format!(
                "all nodes stay within 1 m, so it seems that {IN_DEGREES}"
            )));
        }
        if self.has_containers {
            trace.warnings.push(
                "its containers are left out: only vehicles and persons are nodes".to_owned(),
            );
        }
        Ok(trace)
    }
}
