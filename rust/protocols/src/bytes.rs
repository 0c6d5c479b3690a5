//! Bounds-checked reading of big-endian fields, for every wire format.

use std::net::Ipv4Addr;

/// Why received bytes are not a valid packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum WireError {
    /// The bytes end inside a field.
    #[error("truncated: {needed} bytes needed, {left} left")]
    Truncated {
        /// The size of the field.
        needed: usize,
        /// The bytes that were left.
        left: usize,
    },
    /// The named field holds a value that the format does not allow.
    #[error("invalid {0}")]
    Invalid(&'static str),
}

/// A cursor over received bytes.
#[derive(Debug, Clone)]
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// A cursor at the start of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes not yet read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    /// Whether every byte has been read.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next `needed` bytes.
    #[inline]
    pub fn take(&mut self, needed: usize) -> Result<&'a [u8], WireError> {
        let left = self.0.len();
        self.0
            .split_off(..needed)
            .ok_or(WireError::Truncated { needed, left })
    }

    /// The next `N` bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], WireError> {
        let mut field = [0; N];
        field.copy_from_slice(self.take(N)?);
        Ok(field)
    }

    /// The next byte.
    #[inline]
    pub fn u8(&mut self) -> Result<u8, WireError> {
        self.array().map(u8::from_be_bytes)
    }

    /// The next 16-bit field.
    #[inline]
    pub fn u16(&mut self) -> Result<u16, WireError> {
        self.array().map(u16::from_be_bytes)
    }

    /// The next 32-bit field.
    #[inline]
    pub fn u32(&mut self) -> Result<u32, WireError> {
        self.array().map(u32::from_be_bytes)
    }

    /// The next IPv4 address.
    #[inline]
    pub fn ipv4(&mut self) -> Result<Ipv4Addr, WireError> {
        self.u32().map(Ipv4Addr::from_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_read_fails_and_consumes_nothing() {
        let mut reader = Reader::new(&[1, 2, 3]);
        assert_eq!(reader.u16(), Ok(0x0102));
        assert_eq!(
            reader.u32(),
            Err(WireError::Truncated { needed: 4, left: 1 })
        );
        assert_eq!(reader.u8(), Ok(3));
        assert!(reader.is_empty());
    }
}
