//! The journal: one node's inputs, each with the outputs that it caused.
//!
//! A protocol depends on nothing but its inputs and its seed, so a [`Recorder`] beside it is enough
//! for a [`Replay`] to bring it to any moment of its run, outside ns-3. `docs/replay.md` gives the
//! format.

mod entry;
mod error;
mod frame;
mod recorder;
mod replay;
mod stimulus;

pub use entry::Start;
pub use error::Error;
pub use frame::VERSION;
pub use recorder::Recorder;
pub use replay::{Ending, Journal, Replay};
pub use stimulus::{Decision, Stimulus};
