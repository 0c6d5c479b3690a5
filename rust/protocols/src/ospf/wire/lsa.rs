//! The LSA header, flooding scopes, and the order of instances (RFC 5340 §A.4.2).

use std::cmp::Ordering;

use super::{checksum, length_field, u16_at, u32_at};
use crate::ospf::RouterId;
use crate::{Reader, WireError};

pub(crate) const HEADER_SIZE: usize = 20;

// RFC 2328 appendix B.
pub(crate) const MAX_AGE: u16 = 3600;
const MAX_AGE_DIFF: u16 = 900;
pub(crate) const INITIAL_SEQUENCE: i32 = i32::MIN + 1;
pub(crate) const MAX_SEQUENCE: i32 = i32::MAX;

/// Demand circuits are not supported, so an LSA with this bit in its age ages like any other.
const DO_NOT_AGE: u16 = 0x8000;

pub(crate) const ROUTER: u16 = 0x2001;
pub(crate) const NETWORK: u16 = 0x2002;
pub(crate) const LINK: u16 = 0x0008;
pub(crate) const INTRA_AREA_PREFIX: u16 = 0x2009;

/// The name of an LS type that every router must recognise (RFC 5340 §4.5.2).
pub(crate) fn type_name(ls_type: u16) -> Option<&'static str> {
    Some(match ls_type {
        ROUTER => "Router",
        NETWORK => "Network",
        0x2003 => "Inter-Area-Prefix",
        0x2004 => "Inter-Area-Router",
        0x4005 => "AS-External",
        0x2007 => "NSSA",
        LINK => "Link",
        INTRA_AREA_PREFIX => "Intra-Area-Prefix",
        _ => return None,
    })
}

/// How far an LSA is flooded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Link,
    /// The area or the AS, which are the same here.
    Area,
    Reserved,
}

/// The name of an LSA, in the order that RFC 5243 §2 recommends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LsaId {
    pub(crate) ls_type: u16,
    pub(crate) router: RouterId,
    pub(crate) link_state_id: u32,
}

impl LsaId {
    /// Reads the start of an LSA header or an entry of a request, which are laid out alike.
    #[inline]
    pub(super) fn read<const N: usize>(item: &[u8; N]) -> Self {
        Self {
            ls_type: u16_at(item, 2),
            link_state_id: u32_at(item, 4),
            router: RouterId(u32_at(item, 8)),
        }
    }

    pub(super) fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.ls_type.to_be_bytes());
        bytes.extend(self.link_state_id.to_be_bytes());
        bytes.extend(self.router.0.to_be_bytes());
    }

    /// RFC 5340 §A.4.2.1: an unknown type stays on its link unless it has the U bit.
    #[inline]
    pub(crate) fn scope(self) -> Scope {
        let u_bit = self.ls_type & 0x8000 != 0;
        match self.ls_type >> 13 & 3 {
            3 => Scope::Reserved,
            1 | 2 if u_bit || type_name(self.ls_type).is_some() => Scope::Area,
            _ => Scope::Link,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) id: LsaId,
    /// At most [`MAX_AGE`].
    pub(crate) age: u16,
    pub(crate) sequence: i32,
    pub(crate) checksum: u16,
    pub(crate) length: u16,
}

impl Header {
    #[inline]
    pub(super) fn read(bytes: &[u8; HEADER_SIZE]) -> Self {
        Self {
            id: LsaId::read(bytes),
            age: (u16_at(bytes, 0) & !DO_NOT_AGE).min(MAX_AGE),
            sequence: u32_at(bytes, 12).cast_signed(),
            checksum: u16_at(bytes, 16),
            length: u16_at(bytes, 18),
        }
    }

    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.age.to_be_bytes());
        self.id.write(bytes);
        bytes.extend(self.sequence.to_be_bytes());
        bytes.extend(self.checksum.to_be_bytes());
        bytes.extend(self.length.to_be_bytes());
    }

    pub(crate) fn has_max_age(&self) -> bool {
        self.age == MAX_AGE
    }

    /// `Greater` if this instance is more recent than `other` (RFC 2328 §13.1).
    #[inline]
    pub(crate) fn recency(&self, other: &Self) -> Ordering {
        let rank = |header: &Self| (header.sequence, header.checksum, header.has_max_age());
        match rank(self).cmp(&rank(other)) {
            Ordering::Equal if self.age.abs_diff(other.age) > MAX_AGE_DIFF => {
                other.age.cmp(&self.age)
            }
            order => order,
        }
    }
}

/// One whole LSA.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lsa<'a> {
    pub(crate) header: Header,
    /// With the header, whose age field is not kept up to date.
    pub(crate) bytes: &'a [u8],
}

impl<'a> Lsa<'a> {
    #[inline]
    pub(super) fn read(reader: &mut Reader<'a>) -> Result<Self, WireError> {
        let header = Header::read(&reader.clone().array()?);
        if usize::from(header.length) < HEADER_SIZE {
            return Err(WireError::Invalid("LSA length"));
        }
        let bytes = reader.take(header.length.into())?;
        Ok(Self { header, bytes })
    }

    /// Checks the checksum and the sequence number.
    pub(crate) fn check(&self) -> Result<(), WireError> {
        if !checksum::fletcher_holds(self.bytes) {
            return Err(WireError::Invalid("LSA checksum"));
        }
        if self.header.sequence < INITIAL_SEQUENCE {
            return Err(WireError::Invalid("LS sequence number"));
        }
        Ok(())
    }
}

/// A new instance of age 0, as its header and all its bytes.
pub(crate) fn build(id: LsaId, sequence: i32, body: &[u8]) -> (Header, Box<[u8]>) {
    let length = HEADER_SIZE + body.len();
    let mut header = Header {
        id,
        age: 0,
        sequence,
        checksum: 0,
        length: u16::from_be_bytes(length_field(length)),
    };
    let mut bytes = Vec::with_capacity(length);
    header.write(&mut bytes);
    bytes.extend_from_slice(body);
    let checksum = checksum::fletcher(&bytes);
    bytes[checksum::LSA_CHECKSUM_AT..][..2].copy_from_slice(&checksum);
    header.checksum = u16::from_be_bytes(checksum);
    (header, bytes.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn id(ls_type: u16) -> LsaId {
        LsaId {
            ls_type,
            router: RouterId(1),
            link_state_id: 0,
        }
    }

    #[test]
    fn recency_goes_by_sequence_then_checksum_then_age() {
        let header = |(sequence, checksum, age)| Header {
            id: id(ROUTER),
            age,
            sequence,
            checksum,
            length: 24,
        };
        let oldest_first = [
            (INITIAL_SEQUENCE, 9, MAX_AGE),
            (1, 1, 901),
            (1, 1, 0),
            (1, 1, MAX_AGE),
            (1, 0x8000, 5),
            (MAX_SEQUENCE, 1, 5),
        ]
        .map(header);
        for (i, a) in oldest_first.iter().enumerate() {
            for (j, b) in oldest_first.iter().enumerate() {
                assert_eq!(a.recency(b), i.cmp(&j), "{a:?} {b:?}");
            }
        }
        assert!(header((1, 1, 900)).recency(&header((1, 1, 0))).is_eq());
    }

    #[test]
    fn an_unknown_type_needs_the_u_bit_to_leave_its_link() {
        let scopes = [0x4005, 0xa00c, 0xc00c, 0x200c, 0x800c, LINK, 0xe00c].map(|t| id(t).scope());
        use Scope::*;
        assert_eq!(scopes, [Area, Area, Area, Link, Link, Link, Reserved]);
    }
}
