//! Messages (RFC 5444 §5.2).

use super::address::Address;
use super::block::AddressBlock;
use super::flag;
use super::tlv::{Tlv, TlvBlock};
use crate::{Reader, WireError};

const HAS_ORIGINATOR: u8 = 0x80;
const HAS_HOP_LIMIT: u8 = 0x40;
const HAS_HOP_COUNT: u8 = 0x20;
const HAS_SEQUENCE: u8 = 0x10;

/// What a router needs to know whether to process a message, and whether to forward it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    /// The type of the message.
    pub kind: u8,
    /// The bytes in each of its addresses, from 1 to 16.
    pub address_size: u8,
    /// The router that made it.
    pub originator: Option<Address>,
    /// How many more hops it may travel.
    pub hop_limit: Option<u8>,
    /// How many hops it had travelled before this one.
    pub hop_count: Option<u8>,
    /// Its number among the originator's messages of this type.
    pub sequence: Option<u16>,
}

impl Header {
    /// A header without the optional fields.
    pub fn new(kind: u8, address_size: u8) -> Self {
        Self {
            kind,
            address_size,
            originator: None,
            hop_limit: None,
            hop_count: None,
            sequence: None,
        }
    }

    /// Appends it, for a message of `size` bytes in all.
    pub(super) fn write(&self, size: u16, out: &mut Vec<u8>) {
        let flags = flag(self.originator.is_some(), HAS_ORIGINATOR)
            | flag(self.hop_limit.is_some(), HAS_HOP_LIMIT)
            | flag(self.hop_count.is_some(), HAS_HOP_COUNT)
            | flag(self.sequence.is_some(), HAS_SEQUENCE);
        out.extend([self.kind, flags | (self.address_size - 1)]);
        out.extend(size.to_be_bytes());
        if let Some(originator) = self.originator {
            out.extend(&originator.octets()[..self.address_size.into()]);
        }
        out.extend(self.hop_limit.into_iter().chain(self.hop_count));
        out.extend(self.sequence.into_iter().flat_map(u16::to_be_bytes));
    }
}

/// A received message, of which only the header has been read.
#[derive(Debug, Clone, Copy)]
pub struct Message<'a> {
    header: Header,
    size: u16,
    body: &'a [u8],
}

impl<'a> Message<'a> {
    /// Its header.
    #[inline]
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Its bytes, with those of the header.
    pub fn size(&self) -> usize {
        self.size.into()
    }

    /// Its attributes and addresses. An error here, or in one of the body's blocks, spoils this
    /// message and no other (RFC 5444 §5.5).
    pub fn body(&self) -> Result<Body<'a>, WireError> {
        let mut reader = Reader::new(self.body);
        Ok(Body {
            tlvs: TlvBlock::read(&mut reader, 0)?,
            blocks: reader.rest(),
            address_size: self.header.address_size,
        })
    }

    /// Appends it as it is to be forwarded: one hop further, and otherwise the same in each byte
    /// (RFC 8245 §4.4.1).
    pub fn write_forwarded(&self, out: &mut Vec<u8>) {
        let header = Header {
            hop_limit: self.header.hop_limit.map(|it| it.saturating_sub(1)),
            hop_count: self.header.hop_count.map(|it| it.saturating_add(1)),
            ..self.header
        };
        header.write(self.size, out);
        out.extend(self.body);
    }

    /// Takes the bytes of the next message, and checks that they have room for its header.
    #[inline]
    pub(super) fn take(reader: &mut Reader<'a>) -> Result<&'a [u8], WireError> {
        let [_, flags, high, low] = reader.clone().array()?;
        let size = u16::from_be_bytes([high, low]);
        let part = |bit, size| flag(flags & bit != 0, size);
        let optional = part(HAS_ORIGINATOR, (flags & 15) + 1)
            + part(HAS_HOP_LIMIT, 1)
            + part(HAS_HOP_COUNT, 1)
            + part(HAS_SEQUENCE, 2);
        if size < 4 + u16::from(optional) {
            return Err(WireError::Invalid("size of a message"));
        }
        reader.take(size.into())
    }

    #[inline]
    pub(super) fn read(reader: &mut Reader<'a>) -> Result<Self, WireError> {
        let mut reader = Reader::new(Self::take(reader)?);
        let ([kind, flags], size) = (reader.array()?, reader.u16()?);
        let mut header = Header::new(kind, (flags & 15) + 1);
        let has = |bit| flags & bit != 0;
        if has(HAS_ORIGINATOR) {
            header.originator = Address::new(reader.take(header.address_size.into())?);
        }
        header.hop_limit = has(HAS_HOP_LIMIT).then(|| reader.u8()).transpose()?;
        header.hop_count = has(HAS_HOP_COUNT).then(|| reader.u8()).transpose()?;
        header.sequence = has(HAS_SEQUENCE).then(|| reader.u16()).transpose()?;
        let body = reader.rest();
        Ok(Self { header, size, body })
    }
}

/// What a message says.
#[derive(Debug, Clone, Copy)]
pub struct Body<'a> {
    tlvs: TlvBlock<'a>,
    blocks: &'a [u8],
    address_size: u8,
}

impl<'a> Body<'a> {
    /// The attributes of the message as a whole.
    #[inline]
    pub fn tlvs(&self) -> impl Iterator<Item = Tlv<'a>> + use<'a> {
        self.tlvs.iter()
    }

    /// Its address blocks, up to the first that is malformed. Read them all before you act on any.
    pub fn blocks(&self) -> impl Iterator<Item = Result<AddressBlock<'a>, WireError>> + use<'a> {
        let (mut reader, size) = (Reader::new(self.blocks), self.address_size);
        std::iter::from_fn(move || {
            let block = (!reader.is_empty()).then(|| AddressBlock::read(&mut reader, size))?;
            if block.is_err() {
                reader = Reader::new(&[]);
            }
            Some(block)
        })
    }
}
