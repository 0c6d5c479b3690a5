//! Writing to the standard streams and to files.

use std::fmt::Display;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;
use unicode_width::UnicodeWidthStr;

/// Prints a line of the result. A reader that has gone away, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match writeln!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Prints a line of progress or advice to standard error.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints a warning to standard error.
pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Creates or replaces a file, and the folders above it. The file is never seen half written.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    staged(path, contents.as_ref())
        .and_then(|file| Ok(file.persist(path)?))
        .map(drop)
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Like [`write`], but leaves an existing file as it is.
pub fn write_once(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    match staged(path, contents.as_ref()).and_then(|file| Ok(file.persist_noclobber(path)?)) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists && path.is_file() => Ok(()),
        other => other
            .map(drop)
            .with_context(|| format!("cannot write {}", path.display())),
    }
}

/// A hidden file beside `path` whose contents have reached the disk.
fn staged(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let file = tempfile::Builder::new()
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)?;
    file.as_file().write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// A part of a file name that is safe whatever the text holds.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    format!("{:.80}", words.join("-"))
}

/// The columns of a terminal.
pub(crate) const LINE_WIDTH: usize = 100;

/// `start` and then `words`, in lines that fit a terminal. Those after the first are indented.
pub(crate) fn wrap(start: &str, words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const INDENT: &str = "   ";
    let (mut text, mut line) = (String::new(), start.to_owned());
    if line.width() > LINE_WIDTH {
        text = fold(&std::mem::replace(&mut line, INDENT.to_owned()), LINE_WIDTH).join("\n") + "\n";
    }
    let pieces = |word: &str| fold(word, LINE_WIDTH - INDENT.len() - 1);
    for word in words.into_iter().flat_map(|word| pieces(word.as_ref())) {
        if line.width() + word.width() >= LINE_WIDTH {
            text += &std::mem::replace(&mut line, INDENT.to_owned());
            text.push('\n');
        }
        line += &format!(" {word}");
    }
    text + &line + "\n"
}

/// `text` in lines of at most `width` columns, broken at spaces where it has them.
pub(crate) fn fold(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for character in text.chars() {
        line.push(character);
        while line.trim_end().width() > width.max(2) {
            let last = line.len() - character.len_utf8();
            let end = line.rfind(' ').filter(|&space| space > 0).unwrap_or(last);
            let rest = line.split_off(end).trim_start().to_owned();
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}
