//! TLVs and TLV blocks (RFC 5444 §5.4).

use std::ops::Range;

use super::flag;
use crate::{Reader, WireError};

const HAS_EXTENSION: u8 = 0x80;
const HAS_ONE_INDEX: u8 = 0x40;
const HAS_TWO_INDICES: u8 = 0x20;
const HAS_VALUE: u8 = 0x10;
const HAS_LONG_LENGTH: u8 = 0x08;
const IS_MULTIVALUE: u8 = 0x04;

/// The full type of a TLV. Types that differ in the extension are different types (RFC 7631).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TlvType {
    /// The type. Packets, messages and addresses each have their own numbers.
    pub number: u8,
    /// The type extension, which is 0 if it is left out.
    pub extension: u8,
}

impl TlvType {
    /// The type with this number and the extension 0.
    pub const fn new(number: u8) -> Self {
        Self::extended(number, 0)
    }

    /// The type with this number and extension.
    pub const fn extended(number: u8, extension: u8) -> Self {
        Self { number, extension }
    }
}

/// An attribute of a packet, of a message, or of some addresses in a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tlv<'a> {
    /// Its full type.
    pub kind: TlvType,
    /// Its whole value, which is empty if it has none.
    pub value: &'a [u8],
    pub(super) indices: Range<usize>,
    pub(super) is_multivalue: bool,
}

impl<'a> Tlv<'a> {
    /// The index of each address in its block that it applies to, with the value for that address.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = (usize, &'a [u8])> + use<'a> {
        let (value, first) = (self.value, self.indices.start);
        let (step, size) = match self.is_multivalue {
            true => [value.len() / self.indices.len(); 2].into(),
            false => (0, value.len()),
        };
        (self.indices.clone()).map(move |index| (index, &value[(index - first) * step..][..size]))
    }

    /// `addresses` is the size of its address block, or 0 for a TLV of a packet or a message.
    #[inline]
    fn read(reader: &mut Reader<'a>, addresses: usize) -> Result<Self, WireError> {
        let [number, flags] = reader.array()?;
        let has = |bit| flags & bit != 0;
        let extension = if has(HAS_EXTENSION) { reader.u8()? } else { 0 };
        let indices = match (has(HAS_ONE_INDEX), has(HAS_TWO_INDICES)) {
            (false, false) => 0..addresses.max(1),
            (true, true) => return Err(WireError::Invalid("index flags of a TLV")),
            (_, has_two) => {
                let first = reader.u8()?;
                let last = if has_two { reader.u8()? } else { first };
                if first > last || usize::from(last) >= addresses {
                    return Err(WireError::Invalid("index of a TLV"));
                }
                first.into()..usize::from(last) + 1
            }
        };
        let length = match (has(HAS_VALUE), has(HAS_LONG_LENGTH)) {
            (false, false) => 0,
            (false, true) => return Err(WireError::Invalid("length flags of a TLV")),
            (true, false) => reader.u8()?.into(),
            (true, true) => reader.u16()?.into(),
        };
        // §5.4.1 asks for two indices with several values, but its examples in appendix C have none.
        let is_multivalue = has(IS_MULTIVALUE);
        if is_multivalue && length % indices.len() != 0 {
            return Err(WireError::Invalid("length of a multivalue TLV"));
        }
        Ok(Self {
            kind: TlvType { number, extension },
            value: reader.take(length)?,
            indices,
            is_multivalue,
        })
    }

    /// Appends it for a block of so many `addresses`. The caller checks the message's size.
    pub(super) fn write(&self, addresses: usize, out: &mut Vec<u8>) {
        let (count, length) = (self.indices.len(), self.value.len());
        let indices = if count >= addresses { 0 } else { count.min(2) };
        let flags = flag(self.kind.extension != 0, HAS_EXTENSION)
            | [0, HAS_ONE_INDEX, HAS_TWO_INDICES][indices]
            | flag(length > 0, HAS_VALUE)
            | flag(length > 255, HAS_LONG_LENGTH)
            | flag(self.is_multivalue, IS_MULTIVALUE);
        out.extend([self.kind.number, flags]);
        out.extend(Some(self.kind.extension).filter(|&it| it != 0));
        out.extend(&[self.indices.start as u8, (self.indices.end - 1) as u8][..indices]);
        match length {
            0 => {}
            1..=255 => out.push(length as u8),
            _ => out.extend((length as u16).to_be_bytes()),
        }
        out.extend(self.value);
    }
}

/// A TLV block that has been checked.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TlvBlock<'a> {
    bytes: &'a [u8],
    addresses: usize,
}

impl<'a> TlvBlock<'a> {
    pub fn read(reader: &mut Reader<'a>, addresses: usize) -> Result<Self, WireError> {
        let length = reader.u16()?;
        let bytes = reader.take(length.into())?;
        let mut tlvs = Reader::new(bytes);
        while !tlvs.is_empty() {
            Tlv::read(&mut tlvs, addresses)?;
        }
        Ok(Self { bytes, addresses })
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Tlv<'a>> {
        let mut reader = Reader::new(self.bytes);
        std::iter::from_fn(move || Tlv::read(&mut reader, self.addresses).ok())
    }
}
