//! The body of a Hello message (RFC 3626 §6.1).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::addresses::{Addresses, Format, Ratings};
use super::rating::Rating;
use super::vtime;
use crate::{Reader, WireError};

const LINK_HEADER: usize = 4;

/// The state of a link at the sender of a Hello (RFC 3626 §18.5).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkType {
    /// Nothing is said about the link.
    Unspecified = 0,
    /// The sender hears the listed interface.
    Asymmetric = 1,
    /// The link works in both directions.
    Symmetric = 2,
    /// The link is gone.
    Lost = 3,
}

/// What a neighbour is to the sender of a Hello (RFC 3626 §18.6).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NeighborType {
    /// It has no symmetric link to the sender.
    NotNeighbor = 0,
    /// It has a symmetric link.
    Symmetric = 1,
    /// It has a symmetric link and is one of the sender's MPRs.
    Mpr = 2,
}

/// The two halves of a link code (RFC 3626 §6.1.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct LinkCode {
    /// The state of the neighbour.
    pub neighbor: NeighborType,
    /// The state of the link.
    pub link: LinkType,
}

impl LinkCode {
    fn decode(byte: u8) -> Option<Self> {
        let link = match byte & 3 {
            0 => LinkType::Unspecified,
            1 => LinkType::Asymmetric,
            2 => LinkType::Symmetric,
            _ => LinkType::Lost,
        };
        let neighbor = match byte >> 2 {
            0 if link != LinkType::Symmetric => NeighborType::NotNeighbor,
            1 => NeighborType::Symmetric,
            2 => NeighborType::Mpr,
            _ => return None,
        };
        Some(Self { neighbor, link })
    }

    fn encode(self) -> u8 {
        (self.neighbor as u8) << 2 | self.link as u8
    }
}

/// A Hello message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Hello<'a> {
    /// The sender's Hello interval.
    pub interval: Duration,
    /// The sender's willingness to relay, from 0 to 7.
    pub willingness: u8,
    links: &'a [u8],
    format: Format,
}

impl<'a> Hello<'a> {
    pub(super) fn parse(body: &'a [u8], format: Format) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        let [_, _, htime, willingness] = reader.array()?;
        if willingness > 7 {
            return Err(WireError::Invalid("willingness"));
        }
        let links = reader.rest();
        while !reader.is_empty() {
            read_link_message(&mut reader, format)?;
        }
        Ok(Self {
            interval: vtime::decode(htime),
            willingness,
            links,
            format,
        })
    }

    /// The link messages, but for those whose code is unknown or invalid.
    pub fn links(&self) -> impl Iterator<Item = (LinkCode, Addresses<'a>)> + use<'a> {
        let (mut reader, format) = (Reader::new(self.links), self.format);
        std::iter::from_fn(move || read_link_message(&mut reader, format).ok())
            .filter_map(|(code, addresses)| Some((LinkCode::decode(code)?, addresses)))
    }
}

fn read_link_message<'a>(
    reader: &mut Reader<'a>,
    format: Format,
) -> Result<(u8, Addresses<'a>), WireError> {
    let [code, reserved] = reader.array()?;
    let size = usize::from(reader.u16()?).checked_sub(LINK_HEADER);
    let list = reader.take(size.ok_or(WireError::Invalid("link message size"))?)?;
    let reserved = Ratings::Same(Rating::from_reserved(reserved));
    Ok((code, Addresses::parse_rated(list, format, reserved)?))
}

/// Hello bodies of at most `max` bytes that list `links` between them: at least one.
pub(crate) fn write_hello(
    interval: Duration,
    willingness: u8,
    mut links: Vec<(LinkCode, Ipv4Addr, Rating)>,
    format: Format,
    max: usize,
) -> Vec<Vec<u8>> {
    let empty = [0, 0, vtime::encode(interval), willingness];
    let mut bodies = Vec::new();
    let mut body = empty.to_vec();
    let heading = |link: &(LinkCode, Ipv4Addr, Rating)| (link.0, link.2.to_reserved());
    links.sort_unstable_by_key(|link| (heading(link), link.1));
    for mut group in links.chunk_by(|a, b| heading(a) == heading(b)) {
        while let Some((code, reserved)) = group.first().map(heading) {
            let room = (max - body.len()).saturating_sub(LINK_HEADER) / format.entry_size();
            if room == 0 {
                bodies.push(std::mem::replace(&mut body, empty.to_vec()));
                continue;
            }
            let part;
            (part, group) = group.split_at(room.min(group.len()));
            body.extend([code.encode(), reserved]);
            body.extend(((LINK_HEADER + format.entry_size() * part.len()) as u16).to_be_bytes());
            for &(_, address, rating) in part {
                format.write_entry(&mut body, address, rating);
            }
        }
    }
    bodies.push(body);
    bodies
}
