//! The bodies of the LSAs that routes are computed from (RFC 5340 §A.4).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::hello::{ROUTER_PRIORITY, RouterIds};
use super::lsa::{self, Lsa, LsaId};
use super::{Family, items, length_field, options, u16_at, u32_at};
use crate::ospf::RouterId;
use crate::{IpNet, Reader, WireError};

pub(crate) const ROUTER_FIXED_SIZE: usize = 4;
pub(crate) const ROUTER_LINK_SIZE: usize = 16;
pub(crate) const PREFIXES_FIXED_SIZE: usize = 12;

#[derive(Debug, Clone)]
pub(crate) enum Body<'a> {
    Router {
        options: u32,
        links: RouterLinks<'a>,
    },
    Network {
        routers: RouterIds<'a>,
    },
    Link {
        address: u128,
        prefixes: Prefixes<'a>,
    },
    IntraAreaPrefix {
        referenced: LsaId,
        prefixes: Prefixes<'a>,
    },
    /// Stored and flooded, but not understood.
    Other,
}

impl<'a> Body<'a> {
    pub(crate) fn read(ls_type: u16, body: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        Ok(match ls_type {
            lsa::ROUTER => Self::Router {
                options: reader.u32()? & options::MASK,
                links: RouterLinks(items(reader.rest(), "list of router links")?),
            },
            lsa::NETWORK => {
                reader.u32()?;
                let routers = RouterIds(items(reader.rest(), "list of attached routers")?);
                Self::Network { routers }
            }
            lsa::LINK => {
                reader.u32()?;
                let address = u128::from_be_bytes(reader.array()?);
                let prefixes = Prefixes::read(reader.u32()?, reader)?;
                Self::Link { address, prefixes }
            }
            lsa::INTRA_AREA_PREFIX => {
                let fixed: [u8; PREFIXES_FIXED_SIZE] = reader.array()?;
                Self::IntraAreaPrefix {
                    referenced: LsaId::read(&fixed),
                    prefixes: Prefixes::read(u16_at(&fixed, 0).into(), reader)?,
                }
            }
            _ => Self::Other,
        })
    }
}

/// Checks the framing of an LSA's body. A flush only has to name its instance.
pub(crate) fn check(lsa: &Lsa<'_>) -> Result<(), WireError> {
    if !lsa.header.has_max_age() {
        Body::read(lsa.header.id.ls_type, &lsa.bytes[lsa::HEADER_SIZE..])?;
    }
    Ok(())
}

/// One link description of a Router-LSA (§A.4.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RouterLink {
    pub(crate) kind: u8,
    pub(crate) interface_id: u32,
    pub(crate) neighbor: RouterId,
    pub(crate) neighbor_interface_id: u32,
    pub(crate) metric: u16,
}

impl RouterLink {
    pub(crate) const POINT_TO_POINT: u8 = 1;
    pub(crate) const TRANSIT: u8 = 2;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RouterLinks<'a>(&'a [[u8; ROUTER_LINK_SIZE]]);

impl RouterLinks<'_> {
    pub(crate) fn iter(self) -> impl Iterator<Item = RouterLink> {
        self.0.iter().map(|link| RouterLink {
            kind: link[0],
            metric: u16_at(link, 2),
            interface_id: u32_at(link, 4),
            neighbor_interface_id: u32_at(link, 8),
            neighbor: RouterId(u32_at(link, 12)),
        })
    }
}

/// An address prefix with its options and metric (§A.4.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Prefix {
    /// An IPv4 prefix takes the highest 32 bits (RFC 5838 §2.3).
    bits: u128,
    length: u8,
    pub(crate) options: u8,
    pub(crate) metric: u16,
}

impl Prefix {
    pub(crate) const NO_UNICAST: u8 = 1;
    pub(crate) const LOCAL_ADDRESS: u8 = 2;

    pub(crate) fn new(net: IpNet, options: u8, metric: u16) -> Self {
        Self {
            bits: address_bits(net.network()),
            length: net.prefix_len(),
            options,
            metric,
        }
    }

    /// The prefix as one of `family`, if it can be one.
    pub(crate) fn net(self, family: Family) -> Option<IpNet> {
        let net = IpNet::new(address_of(self.bits, family), self.length);
        net.ok().map(|net| net.trunc())
    }

    /// The most bytes that a prefix of `family` takes.
    pub(crate) fn max_size(family: Family) -> usize {
        match family {
            Family::V4 => 8,
            Family::V6 => 20,
        }
    }

    fn address_size(length: u8) -> usize {
        usize::from(length).div_ceil(32) * 4
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, WireError> {
        let [length, options] = reader.array()?;
        let metric = reader.u16()?;
        if length > 128 {
            return Err(WireError::Invalid("prefix length"));
        }
        let address = reader.take(Self::address_size(length))?;
        let mut bits = [0; 16];
        bits[..address.len()].copy_from_slice(address);
        Ok(Self {
            bits: u128::from_be_bytes(bits),
            length,
            options,
            metric,
        })
    }

    fn write(&self, body: &mut Vec<u8>) {
        body.extend([self.length, self.options]);
        body.extend(self.metric.to_be_bytes());
        body.extend(&self.bits.to_be_bytes()[..Self::address_size(self.length)]);
    }
}

fn address_bits(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => u128::from(address.to_bits()) << 96,
        IpAddr::V6(address) => address.to_bits(),
    }
}

/// The address in a 128-bit field (RFC 5838 §2.5).
pub(crate) fn address_of(bits: u128, family: Family) -> IpAddr {
    match family {
        Family::V4 => Ipv4Addr::from_bits((bits >> 96) as u32).into(),
        Family::V6 => Ipv6Addr::from_bits(bits).into(),
    }
}

/// A list of prefixes whose framing is right.
#[derive(Debug, Clone)]
pub(crate) struct Prefixes<'a>(Reader<'a>);

impl<'a> Prefixes<'a> {
    fn read(count: u32, first: Reader<'a>) -> Result<Self, WireError> {
        let mut reader = first.clone();
        for _ in 0..count {
            Prefix::read(&mut reader)?;
        }
        if !reader.is_empty() {
            return Err(WireError::Invalid("number of prefixes"));
        }
        Ok(Self(first))
    }
}

impl Iterator for Prefixes<'_> {
    type Item = Prefix;

    fn next(&mut self) -> Option<Prefix> {
        Prefix::read(&mut self.0).ok()
    }
}

/// The body of a Router-LSA (§A.4.3).
pub(crate) fn router(options: u32, links: &[RouterLink]) -> Vec<u8> {
    let mut body = Vec::with_capacity(ROUTER_FIXED_SIZE + links.len() * ROUTER_LINK_SIZE);
    body.extend(options.to_be_bytes());
    for link in links {
        body.extend([link.kind, 0]);
        body.extend(link.metric.to_be_bytes());
        body.extend(link.interface_id.to_be_bytes());
        body.extend(link.neighbor_interface_id.to_be_bytes());
        body.extend(link.neighbor.0.to_be_bytes());
    }
    body
}

/// The body of a Link-LSA (§A.4.9).
pub(crate) fn link(options: u32, address: IpAddr, prefixes: &[Prefix]) -> Vec<u8> {
    let mut body = Vec::new();
    body.extend((u32::from(ROUTER_PRIORITY) << 24 | options).to_be_bytes());
    body.extend(address_bits(address).to_be_bytes());
    body.extend([0, 0]);
    body.extend(length_field(prefixes.len()));
    prefixes.iter().for_each(|prefix| prefix.write(&mut body));
    body
}

/// The body of an Intra-Area-Prefix-LSA that attaches `prefixes` to `router` (§A.4.10).
pub(crate) fn intra_area_prefix(router: RouterId, prefixes: &[Prefix]) -> Vec<u8> {
    let mut body = length_field(prefixes.len()).to_vec();
    let referenced = LsaId {
        ls_type: lsa::ROUTER,
        router,
        link_state_id: 0,
    };
    referenced.write(&mut body);
    prefixes.iter().for_each(|prefix| prefix.write(&mut body));
    body
}
