//! The bytes of an XML file on their way to the parser.

use std::io::{self, BufRead, Read};

/// The parser holds a whole tag, comment or text in memory.
const MAX_EVENT_BYTES: u64 = 10_000_000;

/// Hands on a file tag by tag, as UTF-8, and counts its lines.
pub(super) struct Input<R> {
    source: R,
    piece: Vec<u8>,
    consumed: usize,
    /// How much more the parser may read for its current event.
    allowance: u64,
    /// The line on which the latest piece ends.
    pub line: usize,
}

impl<R: BufRead> Input<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            piece: Vec::new(),
            consumed: 0,
            allowance: MAX_EVENT_BYTES,
            line: 1,
        }
    }

    pub fn begin_event(&mut self) {
        self.allowance = MAX_EVENT_BYTES;
    }

    fn next_piece(&mut self) -> io::Result<()> {
        if self.allowance == 0 {
            return Err(io::Error::other("a tag or a comment has no end"));
        }
        self.piece.clear();
        self.consumed = 0;
        let mut source = self.source.by_ref().take(self.allowance);
        self.allowance -= source.read_until(b'>', &mut self.piece)? as u64;
        let count = |end: u8| self.piece.iter().filter(|&&byte| byte == end).count();
        self.line += count(b'\n').max(count(b'\r'));
        // Names need only stay distinct, so any code page can be read as Latin-1.
        if str::from_utf8(&self.piece).is_err() {
            self.piece = String::from_iter(self.piece.iter().copied().map(char::from)).into();
        }
        Ok(())
    }
}

impl<R: BufRead> BufRead for Input<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.piece.len() {
            self.next_piece()?;
        }
        Ok(&self.piece[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl<R: BufRead> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
