//! Why a journal cannot be replayed.

use std::io;

use rustmanet_protocols::Time;

use crate::VERSION;

/// Why a journal cannot be replayed any further.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file does not begin as a journal does.
    #[error("this is not a rustmanet journal")]
    NotAJournal,
    /// The file is in a format that this release does not know.
    #[error("the journal has format version {0}, but this release reads versions 1 to {VERSION}")]
    Version(u32),
    /// The file ends before it has said which protocol it is of.
    #[error("the journal is cut off before its first entry")]
    Empty,
    /// The bytes are not those that were written.
    #[error("the journal is damaged at byte {offset}: {cause}")]
    Damaged {
        /// Where the bad entry begins.
        offset: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// The file is sound, but holds a setting or a command that this release does not take.
    #[error("rustmanet {release} recorded the journal, and this release cannot follow it: {cause}")]
    Foreign {
        /// The release that ran.
        release: String,
        /// What this one refuses.
        cause: String,
    },
    /// The protocol does not do what it did in the recorded run.
    #[error(
        "the replay differs at {now}, after {input}\n  recorded: {recorded}\n  replayed: {replayed}"
    )]
    Differs {
        /// The simulated time.
        now: Time,
        /// The input or the query.
        input: String,
        /// The first output that differs, as it was recorded.
        recorded: String,
        /// The same, as it is now.
        replayed: String,
    },
}
