//! The bodies of TC, MID and HNA messages (RFC 3626 §9.1, §5.1, §12.1).

use std::net::Ipv4Addr;

use super::addresses::{Addresses, Format, Ratings};
use super::hello::Hello;
use super::rating::Rating;
use crate::quality::Grade;
use crate::{Ipv4Net, Reader, WireError};

/// The type of a Hello message (RFC 3626 §18.4).
pub const HELLO: u8 = 1;
/// The type of a topology control message.
pub const TC: u8 = 2;
/// The type of a multiple interface declaration.
pub const MID: u8 = 3;
/// The type of a host and network association message.
pub const HNA: u8 = 4;
/// The type of olsrd's Hello with link qualities.
pub const LQ_HELLO: u8 = 201;
/// The type of olsrd's TC with link qualities.
pub const LQ_TC: u8 = 202;

impl Format {
    /// The type of its Hellos.
    pub(crate) fn hello(self) -> u8 {
        [HELLO, LQ_HELLO][self as usize]
    }

    /// The type of its TCs.
    pub(crate) fn tc(self) -> u8 {
        [TC, LQ_TC][self as usize]
    }
}

/// The body of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body<'a> {
    /// The sender's links and neighbours.
    Hello(Hello<'a>),
    /// The originator's advertised neighbours.
    Tc(Tc<'a>),
    /// The originator's addresses other than the main one.
    Mid(Addresses<'a>),
    /// The networks behind the originator.
    Hna(Hna<'a>),
    /// A type that RFC 3626 does not define.
    Unknown,
}

impl<'a> Body<'a> {
    #[inline]
    pub(super) fn parse(kind: u8, body: &'a [u8], format: Format) -> Result<Self, WireError> {
        match kind {
            _ if kind == format.hello() => Hello::parse(body, format).map(Self::Hello),
            _ if kind == format.tc() => Tc::parse(body, format).map(Self::Tc),
            MID => Addresses::parse(body).map(Self::Mid),
            HNA => Hna::parse(body).map(Self::Hna),
            _ => Ok(Self::Unknown),
        }
    }
}

/// A topology control message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tc<'a> {
    /// The advertised neighbour sequence number.
    pub ansn: u16,
    /// The main addresses of all or some of the advertised neighbours.
    pub neighbors: Addresses<'a>,
}

impl<'a> Tc<'a> {
    #[inline]
    fn parse(body: &'a [u8], format: Format) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        let ansn = reader.u16()?;
        let reserved = match reader.u16()? {
            0 => Ratings::Same(Rating::PLAIN),
            counts => Ratings::Counted(counts),
        };
        let neighbors = Addresses::parse_rated(reader.rest(), format, reserved)?;
        Ok(Self { ansn, neighbors })
    }
}

/// A host and network association message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Hna<'a>(&'a [[u8; 8]]);

impl<'a> Hna<'a> {
    fn parse(body: &'a [u8]) -> Result<Self, WireError> {
        match body.as_chunks() {
            (pairs, []) => Ok(Self(pairs)),
            _ => Err(WireError::Invalid("length of an HNA message")),
        }
    }

    /// The networks, but for any whose mask is not a prefix.
    pub fn networks(&self) -> impl Iterator<Item = Ipv4Net> + use<'a> {
        self.0.iter().filter_map(|pair| {
            let mut reader = Reader::new(pair);
            let network = Ipv4Net::with_netmask(reader.ipv4().ok()?, reader.ipv4().ok()?);
            Some(network.ok()?.trunc())
        })
    }
}

/// TC bodies of at most `max` bytes that list `neighbors` between them: one, if there are none.
pub(crate) fn write_tc(
    ansn: u16,
    neighbors: &[(Ipv4Addr, Rating)],
    format: Format,
    max: usize,
) -> Vec<Vec<u8>> {
    const HEADER: usize = 4;
    const MOST_OF_A_GRADE: u16 = 15;
    let mut links = neighbors.to_vec();
    links.sort_by_key(|link| link.1.grade());
    let mut parts = vec![(0, Vec::new())];
    for (address, rating) in links {
        let grade = rating.grade();
        let shift = 4 * grade.number().saturating_sub(1);
        let is_full = |(counts, list): &(u16, Vec<u8>)| {
            HEADER + list.len() + format.entry_size() > max
                || (grade > Grade::BEST && (counts >> shift) & 15 == MOST_OF_A_GRADE)
        };
        if parts.last().is_some_and(is_full) {
            parts.push((0, Vec::new()));
        }
        let (counts, list) = parts.last_mut().expect("there is one from the start");
        *counts += u16::from(grade > Grade::BEST) << shift;
        format.write_entry(list, address, rating);
    }
    // To olsrd, all ones say that a TC is whole, and zeros that other parts may follow.
    let whole = u16::from(format == Format::Etx && parts.len() == 1) * u16::MAX;
    let body = |(counts, list): (u16, Vec<u8>)| {
        [
            &ansn.to_be_bytes()[..],
            &(counts | whole).to_be_bytes(),
            &list,
        ]
        .concat()
    };
    parts.into_iter().map(body).collect()
}

/// MID bodies of at most `max` bytes that list `addresses` between them.
pub(crate) fn write_mid(addresses: &[Ipv4Addr], max: usize) -> Vec<Vec<u8>> {
    let parts = addresses.chunks(max / 4);
    parts.map(|part| octets(part).collect()).collect()
}

/// HNA bodies of at most `max` bytes that list `networks` between them.
pub(crate) fn write_hna(networks: &[Ipv4Net], max: usize) -> Vec<Vec<u8>> {
    let pairs = networks.iter().flat_map(|net| [net.addr(), net.netmask()]);
    write_mid(&pairs.collect::<Vec<_>>(), max / 8 * 8)
}

fn octets(addresses: &[Ipv4Addr]) -> impl Iterator<Item = u8> {
    addresses.iter().flat_map(Ipv4Addr::octets)
}
