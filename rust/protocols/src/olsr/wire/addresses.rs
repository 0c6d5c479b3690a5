//! A list of addresses, as Hello, TC and MID messages hold it.

use std::net::Ipv4Addr;

use crate::WireError;

/// A list of addresses in a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Addresses<'a>(&'a [[u8; 4]]);

impl<'a> Addresses<'a> {
    #[inline]
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, WireError> {
        match bytes.as_chunks() {
            (addresses, []) => Ok(Self(addresses)),
            _ => Err(WireError::Invalid("length of an address list")),
        }
    }

    /// The addresses, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Ipv4Addr> + use<'a> {
        self.0.iter().map(|&octets| octets.into())
    }
}
