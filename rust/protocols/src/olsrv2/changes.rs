//! How the information bases report what an input has done to them.

/// What updates have made stale (RFC 7181 §17). A mere refresh sets nothing here.
#[derive(Debug, Default)]
pub(super) struct Changes {
    pub routes: bool,
    pub mprs: bool,
    /// A link has another status.
    pub links: bool,
    /// The addresses that a TC would list may have changed.
    pub advertised: bool,
    /// A routing MPR selector is no longer symmetric.
    pub selector_lost: bool,
    /// Entries that a full table has refused.
    pub overflows: u64,
}

impl Changes {
    /// Marks all that depends on who the neighbours are.
    pub fn neighbors(&mut self) {
        (self.routes, self.mprs, self.advertised) = (true, true, true);
    }
}
