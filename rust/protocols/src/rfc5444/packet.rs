//! Packets, which carry messages for one hop (RFC 5444 §5.1).

use super::flag;
use super::message::Message;
use super::tlv::{Tlv, TlvBlock};
use crate::{Reader, WireError};

const HAS_SEQUENCE: u8 = 0x08;
const HAS_TLVS: u8 = 0x04;

/// A received packet whose header is sound, and whose messages fill it exactly (RFC 8245 §4.4.2).
#[derive(Debug, Clone, Copy)]
pub struct Packet<'a> {
    /// Its number among those that the sender's interface has sent to this destination.
    pub sequence: Option<u16>,
    tlvs: TlvBlock<'a>,
    messages: &'a [u8],
}

impl<'a> Packet<'a> {
    /// The header of a packet without TLVs. Append the messages to it.
    pub fn start(sequence: Option<u16>) -> Vec<u8> {
        let mut bytes = vec![flag(sequence.is_some(), HAS_SEQUENCE)];
        bytes.extend(sequence.into_iter().flat_map(u16::to_be_bytes));
        bytes
    }

    /// Reads the payload of a datagram.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(bytes);
        let flags = reader.u8()?;
        if flags >> 4 != 0 {
            return Err(WireError::Invalid("version"));
        }
        let has = |bit| flags & bit != 0;
        let sequence = has(HAS_SEQUENCE).then(|| reader.u16()).transpose()?;
        let tlvs = has(HAS_TLVS).then(|| TlvBlock::read(&mut reader, 0));
        let tlvs = tlvs.transpose()?.unwrap_or_default();
        let messages = reader.rest();
        while !reader.is_empty() {
            Message::take(&mut reader)?;
        }
        Ok(Self {
            sequence,
            tlvs,
            messages,
        })
    }

    /// The attributes of the packet as a whole.
    pub fn tlvs(&self) -> impl Iterator<Item = Tlv<'a>> + use<'a> {
        self.tlvs.iter()
    }

    /// Its messages.
    #[inline]
    pub fn messages(&self) -> impl Iterator<Item = Message<'a>> + use<'a> {
        let mut reader = Reader::new(self.messages);
        std::iter::from_fn(move || Message::read(&mut reader).ok())
    }
}
