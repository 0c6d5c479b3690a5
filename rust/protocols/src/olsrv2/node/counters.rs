//! Totals since the start.

use crate::Counter;

#[derive(Debug, Default)]
pub(super) struct Counters {
    pub packets_sent: u64,
    pub packets_received: u64,
    /// Packets that break the format, or that hold a message which is invalid.
    pub malformed_packets: u64,
    /// Messages of another protocol, or of the other IP version.
    pub foreign_messages: u64,
    pub hellos_sent: u64,
    pub tcs_sent: u64,
    pub messages_forwarded: u64,
    pub duplicate_messages: u64,
    pub link_failures: u64,
    pub table_overflows: u64,
}

impl Counters {
    pub fn list(&self) -> Vec<Counter> {
        vec![
            ("packets_sent", self.packets_sent),
            ("packets_received", self.packets_received),
            ("malformed_packets", self.malformed_packets),
            ("foreign_messages", self.foreign_messages),
            ("hellos_sent", self.hellos_sent),
            ("tcs_sent", self.tcs_sent),
            ("messages_forwarded", self.messages_forwarded),
            ("duplicate_messages", self.duplicate_messages),
            ("link_failures", self.link_failures),
            ("table_overflows", self.table_overflows),
        ]
    }
}
