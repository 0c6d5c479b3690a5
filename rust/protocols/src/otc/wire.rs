//! Messages, to and from bytes. The paper gives no format: docs/otc.md defines this one.

use std::net::Ipv4Addr;

use rustmanet_graph::otc::Candidate;

use super::MAX_HOPS;
use crate::{Reader, WireError};

const VERSION: u8 = 1;

const HELLO: u8 = 1;
const REQUEST: u8 = 2;
const REPLY: u8 = 3;
const ADVERTISE: u8 = 4;
const DELETE: u8 = 5;
const FLOOD: u8 = 6;
const DIRECT: u8 = 7;

const MONITORING: u8 = 1;
const SELECTED: u8 = 2;
const PROBE: u8 = 4;
const LEAVING: u8 = 1;

/// The bytes before the payload of a flood. No message has more before its payload.
pub(super) const FLOOD_HEADER_SIZE: usize = 17;

/// The most entries in a list.
pub(super) const MAX_LIST: usize = 255;

/// The content of one UDP packet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message<'a> {
    /// The identifier of the member that made the message. A relay leaves it alone.
    pub sender: Ipv4Addr,
    /// What it says.
    pub body: Body<'a>,
}

/// The part of a message that depends on its type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body<'a> {
    /// OTC_HELLO, with the members whose Hellos the sender hears.
    Hello(Vec<Ipv4Addr>),
    /// OTC_REQUEST.
    Request {
        /// Tells the sender's requests and floods apart.
        sequence: u32,
        /// The hops that are left, this one included.
        ttl: u8,
    },
    /// OTC_REPLY.
    Reply,
    /// OTC_ADVERTISE.
    Advertise(Advertisement),
    /// OTC_DELETE.
    Delete {
        /// Whether the sender is no member any more.
        leaving: bool,
    },
    /// A payload for all members.
    Flood(Flood<'a>),
    /// A payload for one neighbour.
    Direct(&'a [u8]),
}

/// One end's view of a candidate link.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Advertisement {
    /// Whether the sender monitors the link.
    pub monitoring: bool,
    /// Whether it has the link as an overlay link.
    pub selected: bool,
    /// Whether it wants an answer, to learn that the receiver lives.
    pub probe: bool,
    /// The length of the link.
    pub distance: u8,
    /// The sender's K.
    pub k: u8,
    /// The sender's other candidates, sorted.
    pub list: Vec<Candidate<Ipv4Addr>>,
}

/// A flooded payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Flood<'a> {
    /// The member that started the flood.
    pub origin: Ipv4Addr,
    /// Tells the origin's requests and floods apart.
    pub sequence: u32,
    /// The underlay hops from the origin to the sender, or 255 for more.
    pub hops: u8,
    /// The user's bytes.
    pub payload: &'a [u8],
}

impl<'a> Message<'a> {
    /// Reads a whole UDP payload.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(bytes);
        let [version_and_type, flags, _, _] = reader.array()?;
        require(version_and_type >> 4 == VERSION, "version")?;
        require(checksum(bytes) == 0, "checksum")?;
        let sender = read_member(&mut reader)?;
        let body = Body::parse(version_and_type & 0xf, flags, &mut reader)?;
        require(body.type_and_flags().1 == flags, "flags")?;
        require(reader.is_empty(), "length")?;
        Ok(Self { sender, body })
    }

    /// The UDP payload.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (kind, flags) = self.body.type_and_flags();
        let mut bytes = vec![VERSION << 4 | kind, flags, 0, 0];
        bytes.extend(self.sender.octets());
        self.body.write(&mut bytes);
        let sum = checksum(&bytes);
        bytes[2..4].copy_from_slice(&sum.to_be_bytes());
        bytes
    }
}

impl<'a> Body<'a> {
    fn parse(kind: u8, flags: u8, reader: &mut Reader<'a>) -> Result<Self, WireError> {
        Ok(match kind {
            HELLO => Self::Hello(read_list(reader, read_member)?),
            REQUEST => Self::Request {
                sequence: reader.u32()?,
                ttl: read_hops(reader, 1)?,
            },
            REPLY => Self::Reply,
            ADVERTISE => Self::Advertise(Advertisement::parse(flags, reader)?),
            DELETE => Self::Delete {
                leaving: flags & LEAVING != 0,
            },
            FLOOD => Self::Flood(Flood {
                origin: read_member(reader)?,
                sequence: reader.u32()?,
                hops: reader.u8()?,
                payload: reader.take(reader.rest().len())?,
            }),
            DIRECT => Self::Direct(reader.take(reader.rest().len())?),
            _ => return Err(WireError::Invalid("type")),
        })
    }

    fn type_and_flags(&self) -> (u8, u8) {
        let flag = |is_set: bool, bit: u8| u8::from(is_set) * bit;
        match self {
            Self::Hello(_) => (HELLO, 0),
            Self::Request { .. } => (REQUEST, 0),
            Self::Reply => (REPLY, 0),
            Self::Advertise(a) => (
                ADVERTISE,
                flag(a.monitoring, MONITORING) | flag(a.selected, SELECTED) | flag(a.probe, PROBE),
            ),
            Self::Delete { leaving } => (DELETE, flag(*leaving, LEAVING)),
            Self::Flood(_) => (FLOOD, 0),
            Self::Direct(_) => (DIRECT, 0),
        }
    }

    fn write(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::Hello(heard) => bytes.extend(heard.iter().flat_map(Ipv4Addr::octets)),
            Self::Request { sequence, ttl } => {
                bytes.extend(sequence.to_be_bytes());
                bytes.push(*ttl);
            }
            Self::Reply | Self::Delete { .. } => {}
            Self::Advertise(advertisement) => {
                bytes.extend([advertisement.distance, advertisement.k]);
                for entry in &advertisement.list {
                    bytes.push(entry.distance.try_into().unwrap_or(u8::MAX));
                    bytes.extend(entry.id.octets());
                }
            }
            Self::Flood(flood) => {
                bytes.extend(flood.origin.octets());
                bytes.extend(flood.sequence.to_be_bytes());
                bytes.push(flood.hops);
                bytes.extend(flood.payload);
            }
            Self::Direct(payload) => bytes.extend(*payload),
        }
    }
}

impl Advertisement {
    fn parse(flags: u8, reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let (distance, k) = (read_hops(reader, 2)?, reader.u8()?);
        require(k > 0, "K")?;
        let list = read_list(reader, |reader| {
            Ok(Candidate {
                distance: read_hops(reader, 1)?.into(),
                id: read_member(reader)?,
            })
        })?;
        Ok(Self {
            monitoring: flags & MONITORING != 0,
            selected: flags & SELECTED != 0,
            probe: flags & PROBE != 0,
            distance,
            k,
            list,
        })
    }
}

fn require(holds: bool, field: &'static str) -> Result<(), WireError> {
    holds.then_some(()).ok_or(WireError::Invalid(field))
}

fn read_member(reader: &mut Reader<'_>) -> Result<Ipv4Addr, WireError> {
    let id = reader.ipv4()?;
    let is_special = id.is_unspecified() || id.is_broadcast() || id.is_multicast();
    require(!is_special && !id.is_loopback(), "identifier").map(|()| id)
}

fn read_hops(reader: &mut Reader<'_>, least: u8) -> Result<u8, WireError> {
    let hops = reader.u8()?;
    require((least..=MAX_HOPS).contains(&hops), "hop count").map(|()| hops)
}

/// Reads entries, in increasing order, up to the end of the message.
fn read_list<'a, T: Ord>(
    reader: &mut Reader<'a>,
    read_entry: impl Fn(&mut Reader<'a>) -> Result<T, WireError>,
) -> Result<Vec<T>, WireError> {
    let mut list = Vec::new();
    while !reader.is_empty() {
        require(list.len() < MAX_LIST, "list length")?;
        list.push(read_entry(reader)?);
    }
    require(list.is_sorted_by(|a, b| a < b), "list order").map(|()| list)
}

/// The Internet checksum. ns-3 leaves UDP's own switched off unless the user asks for it.
fn checksum(bytes: &[u8]) -> u16 {
    let word = |pair: &[u8]| u16::from_be_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
    !bytes.chunks(2).map(word).fold(0, |sum: u16, word| {
        let (sum, carry) = sum.overflowing_add(word);
        sum + u16::from(carry)
    })
}
