//! The packet and message headers (RFC 3626 §3.3).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::addresses::Format;
use super::body::Body;
use super::vtime;
use crate::{Reader, WireError};

const IP_AND_UDP_HEADERS: usize = 28;
const PACKET_HEADER: usize = 4;
const MESSAGE_HEADER: usize = 12;

/// A packet in which every message is well formed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Packet<'a> {
    /// The packet sequence number of the sending interface.
    pub sequence: u16,
    messages: &'a [u8],
}

impl<'a> Packet<'a> {
    /// Checks every length in a UDP payload, without reading the lists that it holds.
    pub fn parse(payload: &'a [u8]) -> Result<Self, WireError> {
        Self::parse_as(payload, Format::Rfc)
    }

    /// The same for a node whose Hellos and TCs have this `format`.
    pub(crate) fn parse_as(payload: &'a [u8], format: Format) -> Result<Self, WireError> {
        let mut reader = Reader::new(payload);
        let (length, sequence) = (reader.u16()?, reader.u16()?);
        if usize::from(length) != payload.len() || reader.is_empty() {
            return Err(WireError::Invalid("packet length"));
        }
        let messages = reader.rest();
        while !reader.is_empty() {
            let message = Message::read(&mut reader)?;
            if !can_originate(message.header.originator) {
                return Err(WireError::Invalid("originator address"));
            }
            message.decode_as(format)?;
        }
        Ok(Self { sequence, messages })
    }

    /// The messages, in order.
    pub fn messages(&self) -> impl Iterator<Item = Message<'a>> + Clone + use<'a> {
        let mut reader = Reader::new(self.messages);
        std::iter::from_fn(move || Message::read(&mut reader).ok())
    }
}

/// The fields that all messages share (RFC 3626 §3.3.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    /// The message type.
    pub kind: u8,
    /// For how long after reception the content holds.
    pub validity: Duration,
    /// The main address of the node that made the message.
    pub originator: Ipv4Addr,
    /// The most hops that the message may still travel.
    pub ttl: u8,
    /// The hops that it has travelled.
    pub hop_count: u8,
    /// The originator's message sequence number.
    pub sequence: u16,
}

/// One message of a packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Message<'a> {
    /// The common fields.
    pub header: Header,
    /// What follows them.
    pub body: &'a [u8],
}

impl<'a> Message<'a> {
    #[inline]
    fn read(reader: &mut Reader<'a>) -> Result<Self, WireError> {
        let [kind, validity] = reader.array()?;
        let size = usize::from(reader.u16()?);
        let header = Header {
            kind,
            validity: vtime::decode(validity),
            originator: reader.ipv4()?,
            ttl: reader.u8()?,
            hop_count: reader.u8()?,
            sequence: reader.u16()?,
        };
        let body_size = size.checked_sub(MESSAGE_HEADER);
        let body = reader.take(body_size.ok_or(WireError::Invalid("message size"))?)?;
        Ok(Self { header, body })
    }

    /// The size on the wire, header included.
    pub fn size(&self) -> usize {
        MESSAGE_HEADER + self.body.len()
    }

    /// The body as its type.
    #[inline]
    pub fn decode(&self) -> Result<Body<'a>, WireError> {
        self.decode_as(Format::Rfc)
    }

    /// The body as a node reads it that routes by ETX. It knows olsrd's Hellos and TCs, and not
    /// the RFC's.
    pub fn decode_etx(&self) -> Result<Body<'a>, WireError> {
        self.decode_as(Format::Etx)
    }

    #[inline]
    pub(crate) fn decode_as(&self, format: Format) -> Result<Body<'a>, WireError> {
        Body::parse(self.header.kind, self.body, format)
    }
}

/// Encoded messages, end to end, that wait to be packed.
#[derive(Debug, Default)]
pub(crate) struct MessageBuffer(Vec<u8>);

impl MessageBuffer {
    pub(crate) fn push(&mut self, header: Header, body: &[u8]) {
        let size = (MESSAGE_HEADER + body.len()) as u16;
        self.0.extend([header.kind, vtime::encode(header.validity)]);
        self.0.extend(size.to_be_bytes());
        self.0.extend(header.originator.octets());
        self.0.extend([header.ttl, header.hop_count]);
        self.0.extend(header.sequence.to_be_bytes());
        self.0.extend_from_slice(body);
    }

    pub(crate) fn size(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// The bytes of each message.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = self.0.as_slice();
        std::iter::from_fn(move || {
            let &[_, _, high, low] = rest.first_chunk()?;
            rest.split_off(..usize::from(u16::from_be_bytes([high, low])))
        })
    }
}

/// The largest message body that needs no IP fragments on a link with this MTU.
pub(crate) fn max_body_size(mtu: u16) -> usize {
    max_packet_size(mtu) - PACKET_HEADER - MESSAGE_HEADER
}

fn max_packet_size(mtu: u16) -> usize {
    const SMALLEST_IPV4_MTU: u16 = 68;
    usize::from(mtu.max(SMALLEST_IPV4_MTU)) - IP_AND_UDP_HEADERS
}

/// Fills packets up to the MTU, numbering them from `sequence`. A larger message travels alone.
pub(crate) fn pack<'a>(
    messages: impl Iterator<Item = &'a [u8]>,
    mtu: u16,
    sequence: &mut u16,
) -> impl Iterator<Item = Vec<u8>> {
    let mut messages = messages.peekable();
    let limit = max_packet_size(mtu);
    std::iter::from_fn(move || {
        let first = messages.next()?;
        let mut packet = Vec::with_capacity(limit.min(1024));
        packet.extend([0, 0]);
        packet.extend(sequence.to_be_bytes());
        *sequence = sequence.wrapping_add(1);
        packet.extend_from_slice(first);
        while let Some(next) = messages.next_if(|next| packet.len() + next.len() <= limit) {
            packet.extend_from_slice(next);
        }
        let length = packet.len() as u16;
        packet[..2].copy_from_slice(&length.to_be_bytes());
        Some(packet)
    })
}

/// Whether a node can have `address`.
pub(crate) fn can_originate(address: Ipv4Addr) -> bool {
    !(address.is_unspecified() || address.is_multicast() || address.is_broadcast())
}
