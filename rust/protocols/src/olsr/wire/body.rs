//! The bodies of TC, MID and HNA messages (RFC 3626 §9.1, §5.1, §12.1).

use std::net::Ipv4Addr;

use super::addresses::Addresses;
use super::hello::Hello;
use crate::{Ipv4Net, Reader, WireError};

/// The type of a Hello message (RFC 3626 §18.4).
pub const HELLO: u8 = 1;
/// The type of a topology control message.
pub const TC: u8 = 2;
/// The type of a multiple interface declaration.
pub const MID: u8 = 3;
/// The type of a host and network association message.
pub const HNA: u8 = 4;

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
    pub(super) fn parse(kind: u8, body: &'a [u8]) -> Result<Self, WireError> {
        match kind {
            HELLO => Hello::parse(body).map(Self::Hello),
            TC => Tc::parse(body).map(Self::Tc),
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
    fn parse(body: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        let (ansn, _reserved) = (reader.u16()?, reader.u16()?);
        let neighbors = Addresses::parse(reader.rest())?;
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
pub(crate) fn write_tc(ansn: u16, neighbors: &[Ipv4Addr], max: usize) -> Vec<Vec<u8>> {
    let [high, low] = ansn.to_be_bytes();
    let empty = [high, low, 0, 0];
    if neighbors.is_empty() {
        return vec![empty.to_vec()];
    }
    let parts = neighbors.chunks((max - empty.len()) / 4);
    parts
        .map(|part| empty.into_iter().chain(octets(part)).collect())
        .collect()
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
