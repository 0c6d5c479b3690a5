//! Reading the text files that users bring, however their editor saved them.

pub(crate) mod marks;
pub(crate) mod sheet;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::string::FromUtf8Error;

use anyhow::{Context, Result, bail, ensure};
use flate2::bufread::MultiGzDecoder;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// What is wrong with a file, and on which line.
pub(crate) struct Fault {
    pub line: usize,
    pub cause: String,
}

/// The bytes of a file, unpacked if it was packed with gzip.
pub(crate) struct Source {
    pub bytes: Box<dyn BufRead>,
    size: u64,
}

/// Says in its errors that the packing is at fault.
struct Unpacker(MultiGzDecoder<BufReader<File>>);

impl Read for Unpacker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let explain = |error| io::Error::other(format!("its gzip data is damaged: {error}"));
        self.0.read(buffer).map_err(explain)
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let mut file = BufReader::new(file);
        let bytes: Box<dyn BufRead> = match file.fill_buf()?.starts_with(GZIP_MAGIC) {
            true => Box::new(BufReader::new(Unpacker(MultiGzDecoder::new(file)))),
            false => Box::new(file),
        };
        Ok(Self { bytes, size })
    }

    /// The whole text, as [`read_lossy`] gives it.
    pub fn into_lossy_text(self, limit_mb: u64) -> Result<String> {
        decode(self.into_bytes(limit_mb)?)
    }

    fn into_bytes(self, limit_mb: u64) -> Result<Vec<u8>> {
        let limit = limit_mb * 1_000_000;
        let too_large = || format!("it is larger than the limit of {limit_mb} MB");
        ensure!(self.size <= limit, too_large());
        let mut bytes = Vec::with_capacity(self.size as usize);
        // Neither a packed file nor a pipe has a size to check beforehand.
        self.bytes.take(limit + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= limit, too_large());
        Ok(bytes)
    }
}

/// Reads and decodes a file of at most `limit_mb` megabytes, which may be packed with gzip.
/// The letters of a legacy code page become U+FFFD, since which one it is cannot be known.
pub fn read_lossy(path: &Path, limit_mb: u64) -> Result<String> {
    Source::open(path)
        .and_then(|source| source.into_lossy_text(limit_mb))
        .with_context(|| format!("cannot read {}", path.display()))
}

/// Turns UTF-8 or UTF-16, with or without a byte-order mark and with any line ending, into text
/// whose lines end in `\n`.
fn decode(bytes: Vec<u8>) -> Result<String> {
    let lossy = |error: FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into_owned();
    tidy(String::from_utf8(normalise(bytes)?).unwrap_or_else(lossy))
}

fn normalise(mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    match bytes[..] {
        [b'P', b'K', 3, 4, ..] => bail!("it is a zip archive or a spreadsheet, not text"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => bail!("it is neither UTF-8 nor UTF-16 text"),
        [0xff, 0xfe, ..] | [_, 0, ..] => bytes = from_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => bytes = from_utf16(&bytes, u16::from_be_bytes)?,
        _ => {}
    }
    unify_line_endings(&mut bytes);
    Ok(bytes)
}

fn tidy(mut text: String) -> Result<String> {
    if let Some(offset) = text.find('\0') {
        let line = line_of(text.as_bytes(), offset);
        bail!("line {line} holds a zero byte, so this is no text file");
    }
    // Files joined with `cat` have marks in the middle too.
    if text.contains('\u{feff}') {
        text.retain(|c| c != '\u{feff}');
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

/// The line, counted from 1, that holds the byte at `offset`.
fn line_of(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&b| b == b'\n').count()
}

/// Spells out the control characters in a quotation, which a terminal would hide or obey.
pub(crate) fn printable(text: &str) -> String {
    let spell = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
}

/// The candidate that `word` is most like, for a "did you mean".
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        strsim::jaro_winkler(&word, &candidate)
            + strsim::normalized_damerau_levenshtein(&word, &candidate)
    };
    candidates
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>> {
    let (pairs, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "its UTF-16 text is cut short");
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    Ok(text.context("it is not valid UTF-16")?.into_bytes())
}

fn unify_line_endings(bytes: &mut Vec<u8>) {
    if !bytes.contains(&b'\r') {
        return;
    }
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let keep = !(after_return && *byte == b'\n');
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        keep
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let clean = "a,é\n\nb\n";
        for ending in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                let text = format!("{mark}{}", clean.replace('\n', ending));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, text.into_bytes()] {
                    assert_eq!(decode(bytes).unwrap(), clean);
                }
            }
        }
    }

    #[test]
    fn an_endless_file_is_refused() {
        let error = read_lossy(Path::new("/dev/zero"), 1).unwrap_err();
        assert!(format!("{error:#}").contains("limit of 1 MB"));
    }
}
