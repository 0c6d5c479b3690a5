//! TC messages (RFC 7181 §16.1, §16.3.1).

use std::time::Duration;

use super::*;
use crate::rfc5444::{Header, Message};

const ORIGINATOR: u8 = 1;
const ROUTABLE: u8 = 2;

/// What a TC says of one address.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::olsrv2) struct TcEntry {
    pub address: Address,
    /// Whether it is the originator address of a neighbour.
    pub is_originator: bool,
    /// Whether it is a routable address of a neighbour.
    pub is_routable: bool,
    /// If it is an attached network, the hops to it.
    pub gateway: Option<u8>,
    /// That of the way to it.
    pub metric: Option<Metric>,
}

impl TcEntry {
    fn neighbor_type(&self) -> u8 {
        u8::from(self.is_originator) * ORIGINATOR + u8::from(self.is_routable) * ROUTABLE
    }

    /// Entries in this order share the most bytes and TLVs.
    pub fn writing_order(&self) -> impl Ord + use<> {
        (self.gateway, self.neighbor_type(), self.address)
    }

    fn check(&self, originator: Option<Address>) -> Result<(), WireError> {
        let (is_neighbor, is_network) = (self.neighbor_type() != 0, self.gateway.is_some());
        let fault = if self.is_originator && !self.address.is_single() {
            "prefix of an originator address"
        } else if self.is_routable && !is_routable(self.address) {
            "scope of a routable address"
        } else if (is_neighbor || is_network) && Some(self.address) == originator {
            "link of a router to itself"
        } else if is_neighbor && is_network {
            "network that is a neighbour too"
        } else {
            return Ok(());
        };
        Err(WireError::Invalid(fault))
    }
}

impl Entry for TcEntry {
    #[inline]
    fn new(address: Address) -> Self {
        Self {
            address,
            ..Self::default()
        }
    }

    #[inline]
    fn address(&self) -> Address {
        self.address
    }

    #[inline]
    fn take(block: &mut [Self], tlv: &Tlv) -> bool {
        match tlv.kind {
            NBR_ADDR_TYPE => apply(block, tlv, |entry, [value]| {
                entry.is_originator |= value & ORIGINATOR != 0;
                entry.is_routable |= value & ROUTABLE != 0;
                true
            }),
            GATEWAY => apply(block, tlv, |entry, [hops]| {
                agree(&mut entry.gateway, Some(hops))
            }),
            LINK_METRIC => apply(block, tlv, |entry, value| {
                let code = Some(u16::from_be_bytes(value)).filter(|it| it & NEIGHBOR_OUT != 0);
                agree(&mut entry.metric, code.map(Metric::from_code))
            }),
            _ => true,
        }
    }

    fn merge(&mut self, other: &Self) -> bool {
        self.is_originator |= other.is_originator;
        self.is_routable |= other.is_routable;
        agree(&mut self.gateway, other.gateway) && agree(&mut self.metric, other.metric)
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::olsrv2) struct Tc<'a> {
    pub validity: Duration,
    /// Only a TC that says nothing may lack it.
    pub ansn: Option<u16>,
    pub is_complete: bool,
    /// Those of a received TC are in the order of their addresses.
    pub entries: &'a [TcEntry],
}

impl<'a> Tc<'a> {
    /// Reads a TC, with the empty `entries` as room for its own.
    pub fn read(message: &Message, entries: &'a mut Entries<TcEntry>) -> Result<Self, WireError> {
        let (header, body) = (message.header(), message.body()?);
        let (validity, _) = times(&body, header.hop_count.map(|it| it.saturating_add(1)))?;
        read_entries(&body, entries)?;
        entries.retain(|it| it.neighbor_type() != 0 || it.gateway.is_some());
        (entries.iter()).try_for_each(|entry| entry.check(header.originator))?;
        let complete = only(&body, CONT_SEQ_NUM_COMPLETE)?;
        let ansn = match (complete, only(&body, CONT_SEQ_NUM_INCOMPLETE)?) {
            (Some(&[high, low, ..]), None) | (None, Some(&[high, low, ..])) => {
                Some(u16::from_be_bytes([high, low]))
            }
            (None, None) if entries.is_empty() => None,
            _ => return Err(WireError::Invalid("ANSN")),
        };
        Ok(Self {
            validity,
            ansn,
            is_complete: complete.is_some(),
            entries,
        })
    }

    pub fn write(&self, header: Header) -> Result<Vec<u8>, WireError> {
        let mut writer = MessageWriter::new(header);
        writer.tlv(time::VALIDITY_TIME, &[time::encode(self.validity)]);
        if let Some(ansn) = self.ansn {
            let kind = match self.is_complete {
                true => CONT_SEQ_NUM_COMPLETE,
                false => CONT_SEQ_NUM_INCOMPLETE,
            };
            writer.tlv(kind, &ansn.to_be_bytes());
        }
        // Networks share no head with the neighbours, and need prefix lengths.
        for block in (self.entries).chunk_by(|a, b| a.gateway.is_some() == b.gateway.is_some()) {
            for entry in block {
                writer.address(entry.address);
                match entry.gateway {
                    Some(hops) => writer.attribute(GATEWAY, &[hops]),
                    None => writer.attribute(NBR_ADDR_TYPE, &[entry.neighbor_type()]),
                };
                if let Some(metric) = entry.metric {
                    write_metric(&mut writer, NEIGHBOR_OUT, metric);
                }
            }
            writer.end_block();
        }
        writer.finish()
    }
}
