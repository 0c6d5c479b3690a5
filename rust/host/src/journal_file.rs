//! The file of a node's journal.

use std::fs::{File, TryLockError};
use std::io;

use rustmanet_journal::{Recorder, Start};

/// A recorder whose errors name its file.
pub(crate) struct JournalFile {
    path: String,
    /// Nothing once a write has failed, for the entries after a gap would be worthless.
    recorder: Option<Recorder<File>>,
    failure: Option<String>,
}

impl JournalFile {
    pub(crate) fn create(path: &str, start: Start) -> Result<Self, String> {
        let recorder = open_alone(path).and_then(|file| Recorder::new(file, start));
        Ok(Self {
            path: path.to_owned(),
            recorder: Some(recorder.map_err(|error| explain(path, &error))?),
            failure: None,
        })
    }

    /// Writes with the recorder. After one failure, every call fails.
    pub(crate) fn write<T>(
        &mut self,
        write: impl FnOnce(&mut Recorder<File>) -> io::Result<T>,
    ) -> Result<T, String> {
        match self.recorder.as_mut().map(write) {
            Some(Ok(written)) => return Ok(written),
            Some(Err(error)) => self.failure = Some(explain(&self.path, &error)),
            None => {}
        }
        self.recorder = None;
        Err(self.failure.clone().unwrap_or_default())
    }
}

impl Drop for JournalFile {
    fn drop(&mut self) {
        // Without its last entry the journal still replays, as one that is cut off.
        let _ = self.recorder.take().map(Recorder::finish);
    }
}

/// Empties the file only once it is known that no other node is writing it.
fn open_alone(path: &str) -> io::Result<File> {
    let file = File::options().append(true).create(true).open(path)?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        let cause = "another node or run is writing it; choose one node with JournalNode";
        return Err(io::Error::other(cause));
    }
    if file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    Ok(file)
}

fn explain(path: &str, error: &io::Error) -> String {
    format!("cannot write the journal {path}: {error}")
}
