//! The Hello packet (RFC 5340 §A.3.2).

use super::draft::Draft;
use super::lls::{self, Tlvs};
use super::packed::Packed;
use super::{items, options, u16_at, u32_at};
use crate::ospf::RouterId;
use crate::{Reader, WireError};

pub(super) const HELLO: u8 = 1;
/// No interface type here elects a Designated Router. Only the selection of MDRs reads priorities.
pub(crate) const ROUTER_PRIORITY: u8 = 1;
const FIXED_SIZE: usize = 20;

/// The fixed part of a Hello.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fields {
    pub(crate) interface_id: u32,
    pub(crate) options: u32,
    pub(crate) hello_interval: u16,
    pub(crate) dead_interval: u16,
}

/// The DR and Backup DR fields, which only RFC 5614 §A.3 fills. Zero stands for nobody.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Parents {
    pub(crate) first: RouterId,
    pub(crate) backup: RouterId,
}

impl Parents {
    pub(super) fn from_bytes(bytes: [u8; 8]) -> Self {
        let [first, backup] = [0, 4].map(|at| RouterId(u32_at(&bytes, at)));
        Self { first, backup }
    }

    pub(super) fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.first.0.to_be_bytes());
        bytes.extend(self.backup.0.to_be_bytes());
    }

    pub(crate) fn contains(self, router: RouterId) -> bool {
        self.first == router || self.backup == router
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Hello<'a> {
    pub(crate) fields: Fields,
    pub(crate) priority: u8,
    pub(crate) parents: Parents,
    pub(crate) neighbors: RouterIds<'a>,
    /// Empty without the L bit. A bad block does not spoil the packet (RFC 5613 §2.2).
    pub(crate) tlvs: Result<Tlvs<'a>, WireError>,
}

impl<'a> Hello<'a> {
    pub(super) fn read(body: &'a [u8], trailer: &'a [u8]) -> Result<Self, WireError> {
        let mut reader = Reader::new(body);
        let fixed: [u8; 12] = reader.array()?;
        let fields = Fields {
            interface_id: u32_at(&fixed, 0),
            options: u32_at(&fixed, 4) & options::MASK,
            hello_interval: u16_at(&fixed, 8),
            dead_interval: u16_at(&fixed, 10),
        };
        Ok(Self {
            fields,
            priority: fixed[4],
            parents: Parents::from_bytes(reader.array()?),
            neighbors: RouterIds(items(reader.rest(), "neighbour list")?),
            tlvs: Tlvs::announced_by(fields.options, trailer),
        })
    }

    /// Where a router stands in the neighbour list, packed or not.
    pub(crate) fn position(&self, router: RouterId) -> Option<usize> {
        let packed = || self.tlvs.and_then(Packed::read).ok()??.position(router);
        self.neighbors.position(router).or_else(packed)
    }
}

/// A list of Router IDs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RouterIds<'a>(pub(crate) &'a [[u8; 4]]);

impl RouterIds<'_> {
    pub(crate) fn iter(self) -> impl Iterator<Item = RouterId> {
        self.0.iter().map(|id| RouterId(u32::from_be_bytes(*id)))
    }

    pub(crate) fn position(self, router: RouterId) -> Option<usize> {
        let wanted = router.0.to_be_bytes();
        self.0.iter().position(|id| *id == wanted)
    }
}

impl Draft {
    /// A Hello, with the L bit and an LLS block if there are any `tlvs`.
    pub(crate) fn hello(
        fields: Fields,
        parents: Parents,
        neighbors: &[RouterId],
        tlvs: lls::Writer,
    ) -> Self {
        let trailer = tlvs.into_block();
        let l_bit = if trailer.is_empty() { 0 } else { options::L };
        let mut draft = Self::new(HELLO, FIXED_SIZE + 4 * neighbors.len() + trailer.len());
        let bytes = &mut draft.bytes;
        bytes.extend(fields.interface_id.to_be_bytes());
        bytes.extend((u32::from(ROUTER_PRIORITY) << 24 | fields.options | l_bit).to_be_bytes());
        bytes.extend(fields.hello_interval.to_be_bytes());
        bytes.extend(fields.dead_interval.to_be_bytes());
        parents.write(bytes);
        bytes.extend(neighbors.iter().flat_map(|id| id.0.to_be_bytes()));
        draft.trailer = trailer;
        draft
    }
}
