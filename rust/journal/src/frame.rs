//! The file: a header, then each entry with its length and checksum.

use std::io::{self, Read, Write};

use bincode::config::{self, Config};

use crate::Error;
use crate::entry::Entry;

/// The version of the format that is written. Every earlier one is read too.
pub const VERSION: u32 = 2;

const MAGIC: &[u8] = b"rustmanet journal\n";
/// The length, the length again with every bit flipped, and the CRC-32 of the entry.
const PREFIX: usize = 12;
const MAX_ENTRY: usize = 1 << 26;

fn encoding() -> impl Config {
    config::standard().with_limit::<MAX_ENTRY>()
}

pub(crate) fn write_header(out: &mut impl Write) -> io::Result<()> {
    out.write_all(&[MAGIC, &VERSION.to_le_bytes()].concat())
}

pub(crate) fn write_entry(out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
    let body = bincode::serde::encode_to_vec(entry, encoding()).map_err(io::Error::other)?;
    if body.len() > MAX_ENTRY {
        return Err(io::Error::other("an entry is larger than 64 MiB"));
    }
    let length = body.len() as u32;
    let prefix = [length, !length, crc32fast::hash(&body)].map(u32::to_le_bytes);
    out.write_all(&[prefix.as_flattened(), &body].concat())
}

/// Reads one entry at a time, so that memory does not grow with the file.
#[derive(Debug)]
pub(crate) struct Frames<R> {
    input: R,
    bytes: Vec<u8>,
    /// Where the entry that was read last begins, and where it ends.
    offset: u64,
    end: u64,
}

impl<R: Read> Frames<R> {
    pub fn open(input: R) -> Result<Self, Error> {
        let mut frames = Self {
            input,
            bytes: Vec::new(),
            offset: 0,
            end: 0,
        };
        let is_whole = frames.fill(MAGIC.len() + 4)?;
        let (magic, version) = frames.bytes.split_at(MAGIC.len().min(frames.bytes.len()));
        if !MAGIC.starts_with(magic) {
            return Err(Error::NotAJournal);
        }
        match is_whole.then(|| word(version, 0)) {
            None => Err(Error::Empty),
            Some(1..=VERSION) => Ok(frames),
            Some(other) => Err(Error::Version(other)),
        }
    }

    /// Reads the next entry, and tells whether the file holds all of it.
    pub fn advance(&mut self) -> Result<bool, Error> {
        self.offset = self.end;
        if !self.fill(PREFIX)? {
            return Ok(false);
        }
        let [length, flipped, checksum] = [0, 1, 2].map(|index| word(&self.bytes, index));
        // Without this check, a damaged length could pass for a cut.
        if length != !flipped || length as usize > MAX_ENTRY {
            return Err(self.damaged("an entry's length is wrong"));
        }
        let is_whole = self.fill(length as usize)?;
        if is_whole && crc32fast::hash(&self.bytes) != checksum {
            return Err(self.damaged("an entry's checksum is wrong"));
        }
        Ok(is_whole)
    }

    /// The entry that [`advance`](Self::advance) has read.
    pub fn entry(&self) -> Result<Entry<'_>, Error> {
        match bincode::serde::borrow_decode_from_slice(&self.bytes, encoding()) {
            Ok((entry, size)) if size == self.bytes.len() => Ok(entry),
            _ => Err(self.damaged("an entry cannot be decoded")),
        }
    }

    /// Refuses bytes after the entry that was read last.
    pub fn expect_end(&mut self) -> Result<(), Error> {
        self.offset = self.end;
        if self.fill(1)? {
            return Err(self.damaged("there is more after its end"));
        }
        Ok(())
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn damaged(&self, cause: impl ToString) -> Error {
        Error::Damaged {
            offset: self.offset,
            cause: cause.to_string(),
        }
    }

    fn fill(&mut self, size: usize) -> io::Result<bool> {
        self.bytes.clear();
        let read = (self.input.by_ref().take(size as u64)).read_to_end(&mut self.bytes)?;
        self.end += read as u64;
        Ok(read == size)
    }
}

fn word(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(bytes.as_chunks().0[index])
}
