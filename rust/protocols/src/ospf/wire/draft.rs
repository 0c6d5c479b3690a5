//! A packet under construction, and the header that all packets share (RFC 5340 §A.3.1).

use std::net::IpAddr;

use super::{Family, checksum, length_field};
use crate::ospf::{Dialect, RouterId};

pub(super) const VERSION: u8 = 3;
/// The only area: the backbone.
pub(crate) const AREA: u32 = 0;

pub(crate) const HEADER_SIZE: usize = 16;

/// What the checksum covers of an IP payload that starts with a packet of this `length`.
pub(super) fn checksummed(payload: &[u8], length: usize, dialect: Dialect) -> &[u8] {
    match dialect {
        Dialect::Rfc => &payload[..length],
        Dialect::Nrl => payload,
    }
}

/// A packet to send, which still lacks its sender and its checksum.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub(super) bytes: Vec<u8>,
    /// The LLS block, which the packet's length does not cover.
    pub(super) trailer: Vec<u8>,
}

impl Draft {
    pub(super) fn new(kind: u8, body_size: usize) -> Self {
        let mut bytes = Vec::with_capacity(HEADER_SIZE + body_size);
        bytes.extend([VERSION, kind]);
        bytes.resize(HEADER_SIZE, 0);
        let trailer = Vec::new();
        Self { bytes, trailer }
    }

    /// The finished IP payload.
    pub(crate) fn seal(
        self,
        router: RouterId,
        source: IpAddr,
        destination: IpAddr,
        dialect: Dialect,
    ) -> Vec<u8> {
        let Self { mut bytes, trailer } = self;
        let length = bytes.len();
        bytes[2..4].copy_from_slice(&length_field(length));
        bytes[4..8].copy_from_slice(&router.0.to_be_bytes());
        bytes[8..12].copy_from_slice(&AREA.to_be_bytes());
        bytes[14] = Family::of(source).instance_id();
        bytes.extend(trailer);
        let covered = checksummed(&bytes, length, dialect);
        let checksum = checksum::with_pseudo_header(source, destination, covered);
        bytes[12..14].copy_from_slice(&checksum);
        bytes
    }
}
