//! The formats of RFC 5340 appendix A, RFC 5613, RFC 5449 §6 and RFC 5614 appendix A.
//!
//! Reading borrows from the received bytes. Nothing here touches the router's state.

mod checksum;
pub(super) mod draft;
pub(super) mod hello;
pub(super) mod lls;
pub(super) mod lsa;
pub(super) mod lsa_body;
pub(super) mod mdr_tlvs;
pub(super) mod mpr_tlvs;
pub(super) mod packed;
pub(super) mod packet;
pub(super) mod signatures;

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use crate::WireError;

/// The IP protocol number of OSPF.
pub const IP_PROTOCOL: u8 = 89;

/// The bits of the Options field (RFC 5340 §A.2, RFC 5838 §2.2, RFC 5613 §2.1).
pub(super) mod options {
    pub(crate) const V6: u32 = 0x001;
    pub(crate) const E: u32 = 0x002;
    pub(crate) const R: u32 = 0x010;
    pub(crate) const AF: u32 = 0x100;
    pub(crate) const L: u32 = 0x200;
    /// Not in the RFCs: the sender of a Hello keeps its database up to date by signatures.
    pub(crate) const SIGNATURES: u32 = 0x0080_0000;
    /// The field is the low 24 bits of a word.
    pub(crate) const MASK: u32 = 0x00ff_ffff;
}

/// The IP version that an instance both routes (RFC 5838) and runs on (RFC 7949).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    V4,
    V6,
}

impl Family {
    pub(crate) fn of(address: IpAddr) -> Self {
        match address {
            IpAddr::V4(_) => Self::V4,
            IpAddr::V6(_) => Self::V6,
        }
    }

    /// RFC 5838 §2.1.
    pub(crate) fn instance_id(self) -> u8 {
        match self {
            Self::V4 => 64,
            Self::V6 => 0,
        }
    }

    pub(crate) fn options(self) -> u32 {
        let common = options::E | options::R | options::AF;
        match self {
            Self::V4 => common,
            Self::V6 => common | options::V6,
        }
    }

    pub(crate) fn all_spf_routers(self) -> IpAddr {
        match self {
            Self::V4 => Ipv4Addr::new(224, 0, 0, 5).into(),
            Self::V6 => Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 5).into(),
        }
    }

    pub(crate) fn unspecified(self) -> IpAddr {
        match self {
            Self::V4 => Ipv4Addr::UNSPECIFIED.into(),
            Self::V6 => Ipv6Addr::UNSPECIFIED.into(),
        }
    }

    pub(crate) fn ip_header_size(self) -> usize {
        match self {
            Self::V4 => 20,
            Self::V6 => 40,
        }
    }
}

/// `bytes` as a whole number of items, or an error that names `what`.
fn items<'a, const N: usize>(
    bytes: &'a [u8],
    what: &'static str,
) -> Result<&'a [[u8; N]], WireError> {
    match bytes.as_chunks() {
        (items, []) => Ok(items),
        _ => Err(WireError::Invalid(what)),
    }
}

#[inline]
fn u16_at<const N: usize>(item: &[u8; N], at: usize) -> u16 {
    u16::from_be_bytes([item[at], item[at + 1]])
}

#[inline]
fn u32_at<const N: usize>(item: &[u8; N], at: usize) -> u32 {
    u32::from_be_bytes([item[at], item[at + 1], item[at + 2], item[at + 3]])
}

/// A length or count for a 16-bit field. The bounds on tables and MTUs keep it in range.
fn length_field(length: usize) -> [u8; 2] {
    let length = u16::try_from(length).expect("a length within 16 bits");
    length.to_be_bytes()
}
