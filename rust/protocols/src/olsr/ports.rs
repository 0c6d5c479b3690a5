//! The UDP ports.

/// The UDP port of OLSR, as source and as destination (RFC 3626 §3.1).
pub const PORT: u16 = 698;

/// The UDP port of the signature exchange, which other implementations of OLSR must not see.
pub const SIGNATURE_PORT: u16 = 6980;
