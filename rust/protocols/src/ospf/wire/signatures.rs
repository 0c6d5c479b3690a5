//! Signatures in Hellos, and the Signature packet. They are not in the RFCs: docs/ospf-plus.md has
//! the formats.

use super::draft::{Draft, HEADER_SIZE};
use super::hello::Parents;
use super::lsa::{self, Header, LsaId};
use crate::ospf::RouterId;
use crate::signature::{Part, Sign, check_order, prefix};
use crate::{Ipv4Net, Reader, WireError};

pub(super) const SIGNATURE: u8 = 6;

const OUTLINE: u8 = 1;
const INVENTORY: u8 = 2;

const OVERHEAD: usize = HEADER_SIZE + 4;
const OUTLINE_SIZE: usize = 2 + 5;
const PART_SIZE: usize = 5 + 2 + 4;
const INVENTORY_SIZE: usize = 2 + 2 * 10;

/// The signature of a whole database. It takes the place of a Hello's Designated Routers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) key: u16,
    /// The LSAs in it.
    pub(crate) count: u16,
    pub(crate) hash: u32,
}

impl From<Parents> for Summary {
    fn from(Parents { first, backup }: Parents) -> Self {
        let (key, count, hash) = ((first.0 >> 16) as u16, first.0 as u16, backup.0);
        Self { key, count, hash }
    }
}

impl From<Summary> for Parents {
    fn from(Summary { key, count, hash }: Summary) -> Self {
        Self {
            first: RouterId(u32::from(key) << 16 | u32::from(count)),
            backup: RouterId(hash),
        }
    }
}

/// The name of an LSA in the order of inventories: the router, the type and the Link State ID.
pub(crate) type Name = (RouterId, u16, u32);

pub(crate) fn name(id: LsaId) -> Name {
    (id.router, id.ls_type, id.link_state_id)
}

/// One statement about the sender's database.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Item {
    /// Within the prefix, it has LSAs only of the routers under these parts.
    Outline(Ipv4Net, Vec<Part>),
    /// From the first name to the last, it has just these LSAs, which are in order.
    Inventory(Name, Name, Vec<Header>),
}

/// The most parts, and the most headers, of an item in a packet of `room` bytes.
pub(crate) fn capacity(room: usize) -> (usize, usize) {
    let most = |fixed: usize, each: usize| ((room - OVERHEAD - fixed) / each).min(u8::MAX.into());
    let parts = most(OUTLINE_SIZE, PART_SIZE);
    (parts, most(INVENTORY_SIZE, lsa::HEADER_SIZE))
}

/// The body of a Signature packet.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signed {
    pub(crate) key: u32,
    pub(crate) items: Vec<Item>,
}

impl Signed {
    pub(super) fn read(body: &[u8]) -> Result<Self, WireError> {
        let reader = &mut Reader::new(body);
        let (key, mut items) = (reader.u32()?, Vec::new());
        while !reader.is_empty() {
            items.push(match reader.array()? {
                [OUTLINE, count] => read_outline(reader, count)?,
                [INVENTORY, count] => read_inventory(reader, count)?,
                _ => return Err(WireError::Invalid("type of item")),
            });
        }
        let signed = Self { key, items };
        signed.check_order().map(|()| signed)
    }

    /// If items could overlap, one packet could ask for the whole database many times.
    fn check_order(&self) -> Result<(), WireError> {
        let (mut scope, mut name): (Option<Ipv4Net>, Option<Name>) = (None, None);
        let follows = |item: &Item| match *item {
            Item::Outline(next, _) => {
                (scope.replace(next)).is_none_or(|last| last.broadcast() < next.network())
            }
            Item::Inventory(first, last, _) => name.replace(last) <= Some(first),
        };
        let is_ordered = self.items.iter().all(follows);
        is_ordered
            .then_some(())
            .ok_or(WireError::Invalid("order of items"))
    }

    /// As few packets of `room` bytes as hold the items. Each item is within its [`capacity`].
    pub(crate) fn drafts(&self, room: usize) -> Vec<Draft> {
        let mut drafts: Vec<Draft> = Vec::new();
        for bytes in self.items.iter().map(Item::encode) {
            let fits = |last: &&mut Draft| last.bytes.len() + bytes.len() <= room;
            if let Some(last) = drafts.last_mut().filter(fits) {
                last.bytes.extend(bytes);
            } else {
                let mut draft = Draft::new(SIGNATURE, 4 + bytes.len());
                draft.bytes.extend(self.key.to_be_bytes());
                draft.bytes.extend(bytes);
                drafts.push(draft);
            }
        }
        drafts
    }
}

fn read_prefix(reader: &mut Reader<'_>) -> Result<Ipv4Net, WireError> {
    prefix(reader.ipv4()?, reader.u8()?)
}

/// Every record is timed here, so one hash and one count say all.
fn read_outline(reader: &mut Reader<'_>, count: u8) -> Result<Item, WireError> {
    let (scope, mut parts) = (read_prefix(reader)?, Vec::new());
    for _ in 0..count {
        let (part, count, keyed) = (read_prefix(reader)?, reader.u16()?, reader.u32()?);
        check_order(Some(scope), &parts, part)?;
        let sign = Sign {
            primary: 0,
            keyed,
            timed: keyed,
            count,
            timed_count: count,
        };
        parts.push((part, sign));
    }
    Ok(Item::Outline(scope, parts))
}

fn read_name(reader: &mut Reader<'_>) -> Result<Name, WireError> {
    Ok((RouterId(reader.u32()?), reader.u16()?, reader.u32()?))
}

fn read_inventory(reader: &mut Reader<'_>, count: u8) -> Result<Item, WireError> {
    let (first, last) = (read_name(reader)?, read_name(reader)?);
    let header = |_| reader.array().map(|bytes| Header::read(&bytes));
    let headers: Vec<_> = (0..count).map(header).collect::<Result<_, _>>()?;
    let names = headers.iter().map(|header| name(header.id));
    if ![first].into_iter().chain(names).chain([last]).is_sorted() {
        return Err(WireError::Invalid("order of an inventory"));
    }
    Ok(Item::Inventory(first, last, headers))
}

fn write_prefix(bytes: &mut Vec<u8>, prefix: Ipv4Net) {
    bytes.extend(prefix.addr().octets());
    bytes.push(prefix.prefix_len());
}

impl Item {
    fn encode(&self) -> Vec<u8> {
        let count = |length| u8::try_from(length).expect("an item within its capacity");
        let mut bytes = Vec::new();
        match self {
            Self::Outline(scope, parts) => {
                bytes.extend([OUTLINE, count(parts.len())]);
                write_prefix(&mut bytes, *scope);
                for (part, sign) in parts {
                    write_prefix(&mut bytes, *part);
                    bytes.extend(sign.count.to_be_bytes());
                    bytes.extend(sign.keyed.to_be_bytes());
                }
            }
            Self::Inventory(first, last, headers) => {
                bytes.extend([INVENTORY, count(headers.len())]);
                for (router, ls_type, link_state_id) in [first, last] {
                    bytes.extend(router.0.to_be_bytes());
                    bytes.extend(ls_type.to_be_bytes());
                    bytes.extend(link_state_id.to_be_bytes());
                }
                headers.iter().for_each(|header| header.write(&mut bytes));
            }
        }
        bytes
    }
}
