//! The four messages of the exchange. They travel in the packets and headers of RFC 3626 §3.3.

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::olsr::wire::{Addresses, Message};
use crate::signature::{Part, Sign, check_order, prefix};
use crate::{Ipv4Net, Reader, WireError};

const INFO: u8 = 128;
const DBX: u8 = 129;
const REPAIR: u8 = 130;
const TC_D: u8 = 131;

const NO_SCOPE: u8 = 255;
const TICK: Duration = Duration::from_micros(62_500);

/// The most bytes that come before the prefix signatures or the records of a message.
pub(super) const PREAMBLE_SIZE: usize = 17;
pub(super) const PART_SIZE: usize = 21;
pub(super) const RECORD_HEADER_SIZE: usize = 14;

/// An age interval, with both ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ages {
    pub min: Duration,
    pub max: Duration,
}

impl Ages {
    pub const ALL: Self = Self {
        min: Duration::ZERO,
        max: TICK.saturating_mul(u16::MAX as u32),
    };

    /// The interval as the wire carries it, so that both ends sign the same records.
    pub fn new(min: Duration, max: Duration) -> Self {
        let (min, max) = (TICK * ticks_down(min).into(), TICK * ticks_up(max).into());
        Self { min, max }
    }

    /// The interval that holds the same records after `elapsed`.
    pub fn after(self, elapsed: Duration) -> Self {
        Self::new(self.min + elapsed, self.max + elapsed)
    }

    pub fn contains(self, age: Duration) -> bool {
        (self.min..=self.max).contains(&age)
    }
}

/// What an info or dbx message says of its sender's database.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Signature {
    pub ages: Ages,
    pub key: u32,
    /// Inside this prefix, the sender has no records but those under `parts`.
    pub scope: Option<Ipv4Net>,
    /// Disjoint prefixes in increasing order, all inside the scope.
    pub parts: Vec<Part>,
}

/// The tuples of one originator that expire together, or as many as fit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Record {
    pub originator: Ipv4Addr,
    pub ansn: u16,
    /// The message sequence number of the originator's last TC.
    pub sequence: u16,
    pub age: Duration,
    pub validity: Duration,
    pub neighbors: Vec<Ipv4Addr>,
}

/// A repair's statement that it lists all the sender's records with these originators and ages.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Claim {
    pub ages: Ages,
    pub originators: RangeInclusive<Ipv4Addr>,
}

/// A message. An address in it is the main address of the addressee.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Body {
    Info(Signature),
    Dbx(Ipv4Addr, Signature),
    Repair(Ipv4Addr, Option<Claim>, Vec<Record>),
    TcD(Vec<Record>),
}

impl Body {
    pub fn addressee(&self) -> Option<Ipv4Addr> {
        match self {
            Self::Dbx(addressee, _) | Self::Repair(addressee, ..) => Some(*addressee),
            _ => None,
        }
    }

    /// Gives nothing for an unknown type.
    pub fn parse(message: &Message) -> Result<Option<Self>, WireError> {
        let reader = &mut Reader::new(message.body);
        Ok(Some(match message.header.kind {
            INFO => Self::Info(read_signature(reader)?),
            DBX => Self::Dbx(reader.ipv4()?, read_signature(reader)?),
            REPAIR => Self::Repair(reader.ipv4()?, read_claim(reader)?, read_records(reader)?),
            TC_D => Self::TcD(read_records(reader)?),
            _ => return Ok(None),
        }))
    }

    /// The message type and the bytes.
    pub fn encode(&self) -> (u8, Vec<u8>) {
        let mut out = Vec::new();
        out.extend(self.addressee().iter().flat_map(Ipv4Addr::octets));
        let kind = match self {
            Self::Info(signature) => {
                write_signature(&mut out, signature);
                INFO
            }
            Self::Dbx(_, signature) => {
                write_signature(&mut out, signature);
                DBX
            }
            Self::Repair(_, claim, records) => {
                write_claim(&mut out, claim.as_ref());
                write_records(&mut out, records);
                REPAIR
            }
            Self::TcD(records) => {
                write_records(&mut out, records);
                TC_D
            }
        };
        (kind, out)
    }
}

/// For fuzzers: the body of a message of the exchange, decoded and encoded again. An unknown type
/// gives nothing.
pub fn reencode(message: &Message) -> Result<Option<Vec<u8>>, WireError> {
    Ok(Body::parse(message)?.map(|body| body.encode().1))
}

fn ticks_down(span: Duration) -> u16 {
    u16::try_from(span.as_nanos() / TICK.as_nanos()).unwrap_or(u16::MAX)
}

fn ticks_up(span: Duration) -> u16 {
    u16::try_from(span.as_nanos().div_ceil(TICK.as_nanos())).unwrap_or(u16::MAX)
}

fn read_span(reader: &mut Reader) -> Result<Duration, WireError> {
    Ok(TICK * reader.u16()?.into())
}

fn read_ages(reader: &mut Reader) -> Result<Ages, WireError> {
    let (min, max) = (read_span(reader)?, read_span(reader)?);
    Ok(Ages { min, max })
}

fn write_ages(out: &mut Vec<u8>, ages: Ages) {
    out.extend(ticks_down(ages.min).to_be_bytes());
    out.extend(ticks_up(ages.max).to_be_bytes());
}

fn read_signature(reader: &mut Reader) -> Result<Signature, WireError> {
    let (ages, key) = (read_ages(reader)?, reader.u32()?);
    let scope = match (reader.ipv4()?, reader.u8()?) {
        (_, NO_SCOPE) => None,
        (address, length) => Some(prefix(address, length)?),
    };
    let mut parts: Vec<Part> = Vec::new();
    while !reader.is_empty() {
        let part = prefix(reader.ipv4()?, reader.u8()?)?;
        check_order(scope, &parts, part)?;
        let sign = Sign {
            primary: reader.u32()?,
            keyed: reader.u32()?,
            timed: reader.u32()?,
            count: reader.u16()?,
            timed_count: reader.u16()?,
        };
        parts.push((part, sign));
    }
    Ok(Signature {
        ages,
        key,
        scope,
        parts,
    })
}

fn write_signature(out: &mut Vec<u8>, signature: &Signature) {
    write_ages(out, signature.ages);
    out.extend(signature.key.to_be_bytes());
    out.extend(signature.scope.unwrap_or_default().addr().octets());
    out.push(signature.scope.map_or(NO_SCOPE, |it| it.prefix_len()));
    for (part, sign) in &signature.parts {
        out.extend(part.addr().octets());
        out.push(part.prefix_len());
        let sums = [sign.primary, sign.keyed, sign.timed];
        out.extend(sums.into_iter().flat_map(u32::to_be_bytes));
        let counts = [sign.count, sign.timed_count];
        out.extend(counts.into_iter().flat_map(u16::to_be_bytes));
    }
}

fn read_claim(reader: &mut Reader) -> Result<Option<Claim>, WireError> {
    let (ages, originators) = (read_ages(reader)?, reader.ipv4()?..=reader.ipv4()?);
    Ok((!originators.is_empty()).then_some(Claim { ages, originators }))
}

fn write_claim(out: &mut Vec<u8>, claim: Option<&Claim>) {
    let nothing = Claim {
        ages: Ages::ALL,
        originators: Ipv4Addr::BROADCAST..=Ipv4Addr::UNSPECIFIED,
    };
    let Claim { ages, originators } = claim.unwrap_or(&nothing);
    write_ages(out, *ages);
    out.extend(originators.start().octets());
    out.extend(originators.end().octets());
}

fn read_records(reader: &mut Reader) -> Result<Vec<Record>, WireError> {
    let mut records: Vec<Record> = Vec::new();
    while !reader.is_empty() {
        let (originator, ansn, sequence) = (reader.ipv4()?, reader.u16()?, reader.u16()?);
        let (age, validity) = (read_span(reader)?, read_span(reader)?);
        let size = 4 * usize::from(reader.u16()?);
        let neighbors = Addresses::parse(reader.take(size)?)?.iter().collect();
        if records
            .last()
            .is_some_and(|last| last.originator > originator)
        {
            return Err(WireError::Invalid("order of records"));
        }
        records.push(Record {
            originator,
            ansn,
            sequence,
            age,
            validity,
            neighbors,
        });
    }
    Ok(records)
}

/// Rounding makes a record older and shorter-lived, never the reverse.
fn write_records(out: &mut Vec<u8>, records: &[Record]) {
    for record in records {
        out.extend(record.originator.octets());
        let fields = [
            record.ansn,
            record.sequence,
            ticks_up(record.age),
            ticks_down(record.validity),
            record.neighbors.len() as u16,
        ];
        out.extend(fields.into_iter().flat_map(u16::to_be_bytes));
        out.extend(record.neighbors.iter().flat_map(Ipv4Addr::octets));
    }
}
