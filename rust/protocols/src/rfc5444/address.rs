//! An address with a prefix length: the "address object" of RFC 5444 §5.3.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::IpNet;

/// An address of 1 to 16 bytes, or with a shorter prefix a range of such. They sort by their bytes.
// Protocols keep thousands, and without the packing each would take 32 bytes in place of 18.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(2))]
pub struct Address {
    /// The first byte is the highest.
    bits: u128,
    prefix: u8,
    size: u8,
}

impl Address {
    /// The single address that has these bytes, if there are 1 to 16.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let is_valid = (1..=16).contains(&bytes.len());
        is_valid.then(|| Self::from_bits(bits_at(bytes, 0), bytes.len() as u8))
    }

    /// The same bytes with another prefix length, if they have so many bits.
    pub fn with_prefix(self, prefix: u8) -> Option<Self> {
        (prefix <= 8 * self.size).then_some(Self { prefix, ..self })
    }

    /// The number of its bytes.
    pub fn size(self) -> u8 {
        self.size
    }

    /// Its prefix length in bits.
    pub fn prefix(self) -> u8 {
        self.prefix
    }

    /// Its bytes, and zeros after them.
    pub fn octets(self) -> [u8; 16] {
        self.bits.to_be_bytes()
    }

    /// Whether it is one address, and not a range.
    pub fn is_single(self) -> bool {
        self.prefix == 8 * self.size
    }

    /// The same range, with zeros after the prefix.
    pub fn network(self) -> Self {
        let rest = u128::MAX.checked_shr(self.prefix.into()).unwrap_or(0);
        let bits = self.bits & !rest;
        Self { bits, ..self }
    }

    /// Whether all of `other` lies in this range.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.prefix <= other.prefix && self.overlaps(other)
    }

    /// Whether one of the two contains the other.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        let common = (self.bits ^ other.bits).leading_zeros();
        common >= self.prefix.min(other.prefix).into() && self.size == other.size
    }

    /// It as an IP address without its prefix length, if it has 4 or 16 bytes.
    pub fn ip(self) -> Option<IpAddr> {
        match self.size {
            4 => Some(Ipv4Addr::from_bits((self.bits >> 96) as u32).into()),
            16 => Some(Ipv6Addr::from_bits(self.bits).into()),
            _ => None,
        }
    }

    /// It as an IP network, if it has 4 or 16 bytes.
    pub fn net(self) -> Option<IpNet> {
        IpNet::new(self.ip()?, self.prefix).ok()
    }

    /// 64 bits that depend on all of it, to hash it by.
    #[inline]
    pub(crate) fn digest(self) -> u64 {
        let (high, low) = ((self.bits >> 64) as u64, self.bits as u64);
        high.rotate_left(32) ^ low.rotate_left(8) ^ u64::from(self.prefix) << 40
    }

    #[inline]
    pub(super) fn from_bits(bits: u128, size: u8) -> Self {
        let prefix = 8 * size;
        Self { bits, prefix, size }
    }
}

/// The bits of an address that has `bytes` from `offset` on, and zeros elsewhere.
#[inline]
pub(super) fn bits_at(bytes: &[u8], offset: usize) -> u128 {
    let number = (bytes.iter()).fold(0, |bits, &byte| bits << 8 | u128::from(byte));
    let after = 16 - offset - bytes.len();
    number.checked_shl(8 * after as u32).unwrap_or(0)
}

impl Hash for Address {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl From<IpAddr> for Address {
    #[inline]
    fn from(address: IpAddr) -> Self {
        match address {
            IpAddr::V4(address) => Self::from_bits(u128::from(address.to_bits()) << 96, 4),
            IpAddr::V6(address) => Self::from_bits(address.to_bits(), 16),
        }
    }
}

impl From<IpNet> for Address {
    fn from(net: IpNet) -> Self {
        let prefix = net.prefix_len();
        Self {
            prefix,
            ..net.addr().into()
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ip() {
            Some(address) => write!(f, "{address}")?,
            None => write!(f, "{:02x?}", &self.octets()[..self.size.into()])?,
        }
        match self.is_single() {
            true => Ok(()),
            false => write!(f, "/{}", self.prefix),
        }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
