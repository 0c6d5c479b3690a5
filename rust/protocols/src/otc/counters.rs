//! Totals since the start.

use crate::Counter;

#[derive(Debug, Default)]
pub(super) struct Counters {
    pub malformed_packets: u64,
    pub hellos_sent: u64,
    pub requests_sent: u64,
    pub requests_relayed: u64,
    pub replies_sent: u64,
    pub advertisements_sent: u64,
    pub deletes_sent: u64,
    pub floods_sent: u64,
    pub duplicate_floods: u64,
    pub payloads_delivered: u64,
    pub candidates_expired: u64,
    pub table_overflows: u64,
}

impl Counters {
    pub fn list(&self) -> Vec<Counter> {
        vec![
            ("malformed_packets", self.malformed_packets),
            ("hellos_sent", self.hellos_sent),
            ("requests_sent", self.requests_sent),
            ("requests_relayed", self.requests_relayed),
            ("replies_sent", self.replies_sent),
            ("advertisements_sent", self.advertisements_sent),
            ("deletes_sent", self.deletes_sent),
            ("floods_sent", self.floods_sent),
            ("duplicate_floods", self.duplicate_floods),
            ("payloads_delivered", self.payloads_delivered),
            ("candidates_expired", self.candidates_expired),
            ("table_overflows", self.table_overflows),
        ]
    }
}
