//! Reading a packet, and the four packets that carry LSAs or their names (RFC 5340 §A.3).

use std::net::IpAddr;

use super::draft::{Draft, HEADER_SIZE, VERSION, checksummed};
use super::hello::{HELLO, Hello};
use super::lls::{self, Tlvs};
use super::lsa::{self, Header, Lsa, LsaId};
use super::signatures::{SIGNATURE, Signed};
use super::{checksum, items, length_field, options, u16_at, u32_at};
use crate::ospf::{Dialect, RouterId};
use crate::{Reader, WireError};

pub(crate) const DESCRIPTION_OVERHEAD: usize = HEADER_SIZE + 12;
pub(crate) const UPDATE_OVERHEAD: usize = HEADER_SIZE + 4;
pub(crate) const REQUEST_SIZE: usize = 12;

const DESCRIPTION: u8 = 2;
const REQUEST: u8 = 3;
const UPDATE: u8 = 4;
const ACKNOWLEDGMENT: u8 = 5;

/// A received packet whose checksum and framing are right.
#[derive(Debug)]
pub(crate) struct Packet<'a> {
    pub(crate) router: RouterId,
    pub(crate) area: u32,
    pub(crate) instance: u8,
    pub(crate) body: Body<'a>,
}

#[derive(Debug)]
pub(crate) enum Body<'a> {
    Hello(Hello<'a>),
    Description(Description, Headers<'a>, Result<Tlvs<'a>, WireError>),
    Request(Requests<'a>),
    Update(Lsas<'a>),
    Acknowledgment(Headers<'a>),
    Signature(Signed),
}

impl<'a> Packet<'a> {
    pub(crate) fn read(
        source: IpAddr,
        destination: IpAddr,
        payload: &'a [u8],
        dialect: Dialect,
    ) -> Result<Self, WireError> {
        let header: [u8; HEADER_SIZE] = Reader::new(payload).array()?;
        if header[0] != VERSION {
            return Err(WireError::Invalid("version"));
        }
        // No IP packet is so long, but a journal can say otherwise.
        if payload.len() > u16::MAX.into() {
            return Err(WireError::Invalid("payload length"));
        }
        let split = payload.split_at_checked(u16_at(&header, 2).into());
        let Some((packet, trailer)) = split.filter(|(packet, _)| packet.len() >= HEADER_SIZE)
        else {
            return Err(WireError::Invalid("packet length"));
        };
        let covered = checksummed(payload, packet.len(), dialect);
        if checksum::with_pseudo_header(source, destination, covered) != [0, 0] {
            return Err(WireError::Invalid("checksum"));
        }
        Ok(Self {
            router: RouterId(u32_at(&header, 4)),
            area: u32_at(&header, 8),
            instance: header[14],
            body: Body::read(header[1], &packet[HEADER_SIZE..], trailer)?,
        })
    }
}

impl<'a> Body<'a> {
    fn read(kind: u8, body: &'a [u8], trailer: &'a [u8]) -> Result<Self, WireError> {
        Ok(match kind {
            HELLO => Self::Hello(Hello::read(body, trailer)?),
            DESCRIPTION => {
                let mut reader = Reader::new(body);
                let fields = reader.array()?;
                let tlvs = Tlvs::announced_by(u32_at(&fields, 0), trailer);
                Self::Description(
                    Description::read(&fields),
                    Headers::read(reader.rest())?,
                    tlvs,
                )
            }
            REQUEST => Self::Request(Requests(items(body, "request list")?)),
            UPDATE => Self::Update(Lsas::read(body)?),
            ACKNOWLEDGMENT => Self::Acknowledgment(Headers::read(body)?),
            SIGNATURE => Self::Signature(Signed::read(body)?),
            _ => return Err(WireError::Invalid("packet type")),
        })
    }
}

/// The fixed part of a Database Description packet (RFC 5340 §A.3.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Description {
    /// Without the L bit, which describes one packet and not its sender.
    pub(crate) options: u32,
    pub(crate) mtu: u16,
    pub(crate) init: bool,
    pub(crate) more: bool,
    pub(crate) master: bool,
    pub(crate) sequence: u32,
}

impl Description {
    fn read(fields: &[u8; 12]) -> Self {
        Self {
            options: u32_at(fields, 0) & options::MASK & !options::L,
            mtu: u16_at(fields, 4),
            init: fields[7] & 4 != 0,
            more: fields[7] & 2 != 0,
            master: fields[7] & 1 != 0,
            sequence: u32_at(fields, 8),
        }
    }
}

/// A list of LSA headers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Headers<'a>(&'a [[u8; lsa::HEADER_SIZE]]);

impl<'a> Headers<'a> {
    fn read(bytes: &'a [u8]) -> Result<Self, WireError> {
        items(bytes, "list of LSA headers").map(Self)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Header> {
        self.0.iter().map(Header::read)
    }
}

/// The body of a Link State Request packet.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Requests<'a>(&'a [[u8; REQUEST_SIZE]]);

impl Requests<'_> {
    pub(crate) fn iter(self) -> impl Iterator<Item = LsaId> {
        self.0.iter().map(LsaId::read)
    }
}

/// The LSAs of a Link State Update packet, whose lengths add up.
#[derive(Debug, Clone)]
pub(crate) struct Lsas<'a>(Reader<'a>);

impl<'a> Lsas<'a> {
    fn read(body: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        let count = reader.u32()?;
        let first = reader.clone();
        for _ in 0..count {
            Lsa::read(&mut reader)?;
        }
        if !reader.is_empty() {
            return Err(WireError::Invalid("number of LSAs"));
        }
        Ok(Self(first))
    }
}

impl<'a> Iterator for Lsas<'a> {
    type Item = Lsa<'a>;

    fn next(&mut self) -> Option<Lsa<'a>> {
        Lsa::read(&mut self.0).ok()
    }
}

impl Draft {
    pub(crate) fn description(fields: Description, headers: &[Header]) -> Self {
        let mut draft = Self::new(DESCRIPTION, 12 + headers.len() * lsa::HEADER_SIZE);
        let bytes = &mut draft.bytes;
        let flags = u8::from(fields.init) << 2 | u8::from(fields.more) << 1;
        bytes.extend(fields.options.to_be_bytes());
        bytes.extend(fields.mtu.to_be_bytes());
        bytes.extend([0, flags | u8::from(fields.master)]);
        bytes.extend(fields.sequence.to_be_bytes());
        headers.iter().for_each(|header| header.write(bytes));
        draft
    }

    /// Gives a description the L bit and an LLS block, if there are any `tlvs`.
    pub(crate) fn add_description_tlvs(&mut self, tlvs: lls::Writer) {
        self.trailer = tlvs.into_block();
        if !self.trailer.is_empty() {
            let field = self.bytes[HEADER_SIZE..].iter_mut();
            (field.zip(options::L.to_be_bytes())).for_each(|(byte, bit)| *byte |= bit);
        }
    }

    pub(crate) fn request(ids: &[LsaId]) -> Self {
        let mut draft = Self::new(REQUEST, ids.len() * REQUEST_SIZE);
        for id in ids {
            draft.bytes.extend([0, 0]);
            id.write(&mut draft.bytes);
        }
        draft
    }

    /// An update with each LSA at the age given beside its bytes.
    pub(crate) fn update(lsas: &[(u16, &[u8])]) -> Self {
        let size: usize = lsas.iter().map(|(_, bytes)| bytes.len()).sum();
        let mut draft = Self::new(UPDATE, 4 + size);
        draft.bytes.extend([0, 0]);
        draft.bytes.extend(length_field(lsas.len()));
        for (age, bytes) in lsas {
            draft.bytes.extend(age.to_be_bytes());
            draft.bytes.extend_from_slice(&bytes[2..]);
        }
        draft
    }

    pub(crate) fn acknowledgment(headers: &[Header]) -> Self {
        let mut draft = Self::new(ACKNOWLEDGMENT, headers.len() * lsa::HEADER_SIZE);
        for header in headers {
            header.write(&mut draft.bytes);
        }
        draft
    }
}
