//! The names of ns-3's defaults, which the `[ns3]` table sets for every protocol.

/// The key `ns3.WifiMacQueue::MaxDelay` stands for the default `ns3::WifiMacQueue::MaxDelay`.
pub(super) const TABLE: &str = "ns3";

/// The name that ns-3 knows a default by, or nothing if `name` has no class in it.
/// The user may leave `ns3::` out, and TOML's dotted keys put dots for `::`.
pub(super) fn full_name(name: &str) -> Option<String> {
    let name = name.replace('.', "::");
    let name = name.trim_start_matches("ns3::");
    name.contains("::").then(|| format!("ns3::{name}"))
}

/// Whether the user means an entry of the table.
pub(super) fn is_entry(key: &str) -> bool {
    key.starts_with("ns3.") || key.starts_with("ns3::")
}

/// The one spelling of an entry's key.
pub(super) fn key(written: &str) -> Option<String> {
    let full = full_name(written).filter(|_| is_entry(written))?;
    Some(full.replacen("::", ".", 1))
}

/// The full name of the default that a key sets, if it sets one.
pub(super) fn set_by(key: &str) -> Option<String> {
    full_name(key).filter(|_| is_entry(key))
}
