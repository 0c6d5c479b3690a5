//! The neighbour list of a packed Hello. It is not in the RFCs: docs/ospf-plus.md has the format.

use super::lls::{Tlvs, Writer};
use super::{items, u16_at};
use crate::ospf::RouterId;
use crate::{Reader, WireError};

const NEIGHBORS: u16 = 0x8001;
const COSTS: u16 = 0x8002;
const SMALL_COSTS: u16 = 0x8003;

const SYNCH: u8 = 0x80;
const PATH_MPR: u64 = 4;
const ADJACENT: u64 = 8;
const FLAG_BITS: u32 = 4;
/// A router may be listed twice: as one-way here, and as symmetric elsewhere.
const MAX_ENTRIES: usize = 2 * u8::MAX as usize;

/// What a neighbour is on the interface that the Hello is sent on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    OneWay,
    Symmetric,
    FloodingMpr,
    /// It is symmetric only on another interface.
    Elsewhere,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) id: RouterId,
    pub(crate) status: Status,
    pub(crate) path_mpr: bool,
    pub(crate) adjacent: bool,
    pub(crate) cost_out: u16,
    pub(crate) cost_in: u16,
}

/// All that RFC 5449 puts in the neighbour list and its three TLVs.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Packed {
    pub(crate) willingness: u8,
    pub(crate) synch: bool,
    /// In the order of the IDs.
    pub(crate) entries: Vec<Entry>,
}

impl Packed {
    /// Gives nothing if the Hello is not a packed one.
    pub(crate) fn read(tlvs: Tlvs<'_>) -> Result<Option<Self>, WireError> {
        let Some(value) = tlvs.values(NEIGHBORS).next() else {
            return Ok(None);
        };
        let mut reader = Reader::new(value);
        let first = reader.u8()?;
        let mut entries = Vec::with_capacity(value.len().min(MAX_ENTRIES));
        let mut id = 0;
        while !reader.is_empty() {
            let number = read_number(&mut reader)?;
            id += number >> FLAG_BITS;
            if id > u32::MAX.into() || entries.len() == MAX_ENTRIES {
                return Err(WireError::Invalid("packed neighbour list"));
            }
            entries.push(Entry::new(RouterId(id as u32), number));
        }
        if let Some(value) = tlvs.values(COSTS).next() {
            let costs = items::<4>(value, "packed cost list")?;
            if costs.len() != entries.len() {
                return Err(WireError::Invalid("packed cost list"));
            }
            for (entry, pair) in entries.iter_mut().zip(costs) {
                [entry.cost_out, entry.cost_in] = [0, 2].map(|at| u16_at(pair, at).max(1));
            }
        }
        if let Some(costs) = tlvs.values(SMALL_COSTS).next() {
            if costs.len() != entries.len() {
                return Err(WireError::Invalid("packed cost list"));
            }
            for (entry, pair) in entries.iter_mut().zip(costs) {
                [entry.cost_out, entry.cost_in] = [pair >> 4, pair & 15].map(|it| it.max(1).into());
            }
        }
        Ok(Some(Self {
            willingness: first & !SYNCH,
            synch: first & SYNCH != 0,
            entries,
        }))
    }

    pub(crate) fn write(&self, tlvs: &mut Writer) {
        tlvs.push(NEIGHBORS, |value| {
            value.push(self.willingness | if self.synch { SYNCH } else { 0 });
            let mut last = 0;
            for entry in &self.entries {
                let gap = entry.id.0 - std::mem::replace(&mut last, entry.id.0);
                write_number(value, u64::from(gap) << FLAG_BITS | entry.flags());
            }
        });
        let costs = || self.entries.iter().flat_map(|e| [e.cost_out, e.cost_in]);
        let pair = |entry: &Entry| (entry.cost_out << 4 | entry.cost_in) as u8;
        match costs().max() {
            None | Some(..=1) => {}
            Some(..=15) => tlvs.push(SMALL_COSTS, |v| v.extend(self.entries.iter().map(pair))),
            Some(_) => tlvs.push(COSTS, |v| v.extend(costs().flat_map(u16::to_be_bytes))),
        }
    }

    /// Where a router stands in the list, if the sender hears it on this interface.
    pub(crate) fn position(&self, router: RouterId) -> Option<usize> {
        let is_heard = |entry: &Entry| entry.id == router && entry.status != Status::Elsewhere;
        self.entries.iter().position(is_heard)
    }
}

impl Entry {
    fn new(id: RouterId, flags: u64) -> Self {
        use Status::*;
        Self {
            id,
            status: [OneWay, Symmetric, FloodingMpr, Elsewhere][flags as usize & 3],
            path_mpr: flags & PATH_MPR != 0,
            adjacent: flags & ADJACENT != 0,
            cost_out: 1,
            cost_in: 1,
        }
    }

    fn flags(&self) -> u64 {
        let roles = u64::from(self.path_mpr) * PATH_MPR + u64::from(self.adjacent) * ADJACENT;
        self.status as u64 | roles
    }
}

/// Seven bits a byte, the lowest first. The high bit says that another byte follows.
#[inline]
fn read_number(reader: &mut Reader<'_>) -> Result<u64, WireError> {
    let mut number = 0;
    for shift in (0..u32::BITS + FLAG_BITS).step_by(7) {
        let byte = reader.u8()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(WireError::Invalid("packed number"))
}

fn write_number(value: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        value.push(number as u8 | 0x80);
        number >>= 7;
    }
    value.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(entries: Vec<Entry>) -> (Packed, Vec<u8>) {
        let packed = Packed {
            willingness: 3,
            synch: true,
            entries,
        };
        let mut tlvs = Writer::default();
        packed.write(&mut tlvs);
        (packed, tlvs.into_block().split_off(4))
    }

    #[test]
    fn a_near_id_takes_one_byte() {
        let entries = [(9, 0b1110), (10, 1), (17, 0)].map(|(id, f)| Entry::new(RouterId(id), f));
        let expected = [0x80, 1, 0, 5, 0x83, 0x9e, 0x01, 0x11, 0x70, 0, 0, 0];
        assert_eq!(bytes(entries.to_vec()).1, expected);
    }

    #[test]
    fn any_list_comes_back_as_it_was() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (spread, most) = (rng.u32(..32), 1 << rng.u16(..6));
            let draw = |_| Entry {
                cost_in: rng.u16(1..=most),
                ..Entry::new(RouterId(rng.u32(..) >> spread), rng.u64(..16))
            };
            let mut entries: Vec<_> = (0..spread).map(draw).collect();
            entries.push(Entry::new(RouterId(u32::MAX), 1));
            entries.sort_by_key(|entry| entry.id);
            let (packed, bytes) = bytes(entries);
            assert_eq!(Packed::read(Tlvs(&bytes)), Ok(Some(packed)));
        }
    }

    #[test]
    fn an_id_beyond_32_bits_or_a_short_cost_list_is_refused() {
        let too_high = [0x80, 1, 0, 7, 3, 0x80, 0x80, 0x80, 0x80, 0x80, 0x02, 0];
        let no_costs = [0x80, 1, 0, 2, 3, 0x11, 0, 0, 0x80, 2, 0, 0];
        let few_costs = [0x80, 1, 0, 2, 3, 0x11, 0, 0, 0x80, 3, 0, 0];
        for bytes in [too_high, no_costs, few_costs] {
            assert!(Packed::read(Tlvs(&bytes)).is_err());
        }
    }
}
