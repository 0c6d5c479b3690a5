//! How the information bases report what an input has done to them.

use std::net::Ipv4Addr;

/// What updates have made stale. A mere refresh sets nothing here but `stamped`.
#[derive(Debug, Default)]
pub(super) struct Changes {
    pub routes: bool,
    pub mprs: bool,
    /// A topology record has a new stamp, or has expired.
    pub stamped: bool,
    /// The set that a TC would list may have changed.
    pub advertised: bool,
    /// A link failure has cost an MPR selector.
    pub selector_lost: bool,
    /// A link has failed, has been called lost by its other end, or has come back after failing.
    pub disputed: bool,
    /// A link that carries data has become dearer.
    pub worsened: bool,
    /// A neighbour that has become symmetric.
    pub appeared: Option<Ipv4Addr>,
    /// Entries that a full table has refused.
    pub overflows: u64,
}
