//! Totals of the exchange since the start.

use super::wire::Body;
use crate::Counter;

#[derive(Debug, Default)]
pub(super) struct Counters {
    infos_sent: u64,
    dbx_prefixes_sent: u64,
    records_sent: u64,
    tc_ds_sent: u64,
    pub exchanges_started: u64,
    pub rate_limited: u64,
}

impl Counters {
    pub fn count(&mut self, body: &Body) {
        match body {
            Body::Info(_) => self.infos_sent += 1,
            Body::Dbx(_, signature) => self.dbx_prefixes_sent += signature.parts.len() as u64,
            Body::Repair(_, _, records) => self.records_sent += records.len() as u64,
            Body::TcD(_) => self.tc_ds_sent += 1,
        }
    }

    pub fn list(&self, records_repaired: u64) -> [Counter; 7] {
        [
            ("infos_sent", self.infos_sent),
            ("exchanges_started", self.exchanges_started),
            ("exchanges_rate_limited", self.rate_limited),
            ("dbx_prefixes_sent", self.dbx_prefixes_sent),
            ("repair_records_sent", self.records_sent),
            ("tc_ds_sent", self.tc_ds_sent),
            ("records_repaired", records_repaired),
        ]
    }
}
