//! The three TLVs of RFC 5449 §6.
//!
//! The RFC draws Padding as a field of its TLVs, so their Length counts it here. A Length that
//! leaves it out is read as well.

use super::hello::RouterIds;
use super::items;
use super::lls::{Tlvs, Writer};
use crate::ospf::RouterId;
use crate::{Reader, WireError};

const FMPR: u16 = 3;
const METRIC_MPR: u16 = 4;
const PMPR: u16 = 5;

const U_FLAG: u8 = 2;
const R_FLAG: u8 = 1;
const S_FLAG: u8 = 1;

/// The cost of a link of which nothing is known.
pub(crate) const INFINITY: u16 = 0xffff;

/// The costs of the links with the neighbours in a list.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Costs<'a> {
    Uniform(u16),
    Each(&'a [[u8; 2]]),
}

impl<'a> Costs<'a> {
    fn read(flags: u8, mut reader: Reader<'a>) -> Result<Self, WireError> {
        match flags & U_FLAG {
            0 => items(reader.rest(), "cost list").map(Self::Each),
            _ => reader.u16().map(Self::Uniform),
        }
    }

    /// The cost at `position`, which is never zero.
    pub(crate) fn get(self, position: usize) -> u16 {
        let cost = match self {
            Self::Uniform(cost) => cost,
            Self::Each(costs) => (costs.get(position)).map_or(INFINITY, |c| u16::from_be_bytes(*c)),
        };
        cost.max(1)
    }
}

/// The U flag for `costs`, and those of them that must then be written.
fn compress(costs: &[u16]) -> (u8, &[u16]) {
    match costs {
        [first, rest @ ..] if rest.iter().all(|cost| cost == first) => (U_FLAG, &costs[..1]),
        _ => (0, costs),
    }
}

fn write_costs(value: &mut Vec<u8>, costs: &[u16]) {
    value.extend(costs.iter().flat_map(|cost| cost.to_be_bytes()));
    value.resize(value.len().next_multiple_of(4), 0);
}

/// The R flag of a METRIC-MPR TLV.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// From the sender to its neighbours.
    Direct,
    /// From the neighbours to the sender.
    Reverse,
}

impl Direction {
    fn flag(self) -> u8 {
        match self {
            Self::Direct => 0,
            Self::Reverse => R_FLAG,
        }
    }
}

/// The costs in the order of the Hello's neighbour list, if the Hello has them (§6.2).
pub(crate) fn read_metric(
    tlvs: Tlvs<'_>,
    direction: Direction,
) -> Result<Option<Costs<'_>>, WireError> {
    for value in tlvs.values(METRIC_MPR) {
        let mut reader = Reader::new(value);
        let [_, flags] = reader.array()?;
        if flags & R_FLAG == direction.flag() {
            return Costs::read(flags, reader).map(Some);
        }
    }
    Ok(None)
}

pub(crate) fn write_metric(tlvs: &mut Writer, direction: Direction, costs: &[u16]) {
    let (uniform, costs) = compress(costs);
    tlvs.push(METRIC_MPR, |value| {
        value.extend([0, uniform | direction.flag()]);
        write_costs(value, costs);
    });
}

/// The FMPR TLV (§6.1). Its counts divide the Hello's neighbour list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fmpr {
    pub(crate) willingness: u8,
    pub(crate) symmetric: u8,
    pub(crate) flooding_mprs: u8,
    /// SLOT's use of the Reserved byte: how many Path MPRs follow the adjacent neighbours in the
    /// PMPR TLV. Under RFC 5449 every Path MPR is adjacent, which makes this zero.
    pub(crate) other_path_mprs: u8,
}

impl Fmpr {
    fn read(value: &[u8]) -> Result<Self, WireError> {
        let [willingness, symmetric, flooding_mprs, other_path_mprs] =
            Reader::new(value).array()?;
        Ok(Self {
            willingness,
            symmetric,
            flooding_mprs,
            other_path_mprs,
        })
    }

    pub(crate) fn write(self, tlvs: &mut Writer) {
        tlvs.push(FMPR, |value| {
            value.extend([self.willingness, self.symmetric]);
            value.extend([self.flooding_mprs, self.other_path_mprs]);
        });
    }
}

/// The fixed part of the PMPR TLV (§6.3). Its counts divide the TLV's own neighbour list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pmpr {
    pub(crate) symmetric: u8,
    pub(crate) adjacent: u8,
    pub(crate) path_mprs: u8,
    pub(crate) synch: bool,
}

impl Pmpr {
    /// Writes the TLV with each symmetric neighbour and the cost of the link from it.
    pub(crate) fn write(self, tlvs: &mut Writer, neighbors: &[RouterId], costs: &[u16]) {
        let (uniform, costs) = compress(costs);
        let flags = uniform | if self.synch { S_FLAG } else { 0 };
        tlvs.push(PMPR, |value| {
            value.extend([self.symmetric, self.adjacent, self.path_mprs, flags]);
            value.extend(neighbors.iter().flat_map(|id| id.0.to_be_bytes()));
            write_costs(value, costs);
        });
    }
}

/// All that the TLVs of one Hello say.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Signals<'a> {
    pub(crate) fmpr: Fmpr,
    /// To the neighbours in the Hello's list.
    pub(crate) costs_out: Costs<'a>,
    pub(crate) pmpr: Pmpr,
    /// The PMPR TLV's list: the symmetric neighbours on all the sender's MANET interfaces.
    pub(crate) symmetric: RouterIds<'a>,
    /// From the neighbours in that list.
    pub(crate) costs_in: Costs<'a>,
}

impl<'a> Signals<'a> {
    /// Reads the TLVs of a Hello that lists `listed` neighbours, or nothing if one is missing.
    pub(crate) fn read(tlvs: Tlvs<'a>, listed: usize) -> Result<Option<Self>, WireError> {
        let (Some(fmpr), Some(costs_out), Some(pmpr)) = (
            tlvs.values(FMPR).next(),
            read_metric(tlvs, Direction::Direct)?,
            tlvs.values(PMPR).next(),
        ) else {
            return Ok(None);
        };
        let fmpr = Fmpr::read(fmpr)?;
        if fmpr.flooding_mprs > fmpr.symmetric || usize::from(fmpr.symmetric) > listed {
            return Err(WireError::Invalid("FMPR counts"));
        }
        let mut reader = Reader::new(pmpr);
        let [symmetric, adjacent, path_mprs, flags] = reader.array()?;
        if path_mprs > adjacent || adjacent > symmetric {
            return Err(WireError::Invalid("PMPR counts"));
        }
        let ids = reader.take(4 * usize::from(symmetric))?;
        Ok(Some(Self {
            fmpr,
            costs_out,
            pmpr: Pmpr {
                symmetric,
                adjacent,
                path_mprs,
                synch: flags & S_FLAG != 0,
            },
            symmetric: RouterIds(ids.as_chunks().0),
            costs_in: Costs::read(flags, reader)?,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(write: impl FnOnce(&mut Writer)) -> Vec<u8> {
        let mut tlvs = Writer::default();
        write(&mut tlvs);
        tlvs.into_block().split_off(4)
    }

    #[test]
    fn metric_tlvs_are_those_of_figures_2_to_4() {
        let metric = |direction, costs: &[u16]| bytes(|tlvs| write_metric(tlvs, direction, costs));
        assert_eq!(
            metric(Direction::Direct, &[7, 8]),
            [0, 4, 0, 8, 0, 0, 0, 7, 0, 8, 0, 0]
        );
        assert_eq!(
            metric(Direction::Reverse, &[7, 8, 0x109]),
            [0, 4, 0, 8, 0, 1, 0, 7, 0, 8, 1, 9]
        );
        assert_eq!(
            metric(Direction::Direct, &[7, 7, 7]),
            [0, 4, 0, 4, 0, 2, 0, 7]
        );
    }

    #[test]
    fn pmpr_tlvs_are_those_of_figures_6_and_7() {
        let fixed = Pmpr {
            symmetric: 2,
            adjacent: 1,
            path_mprs: 0,
            synch: true,
        };
        let pmpr = |costs: &[u16]| bytes(|t| fixed.write(t, &[RouterId(9), RouterId(6)], costs));
        let ids = [0, 0, 0, 9, 0, 0, 0, 6];
        assert_eq!(
            pmpr(&[3, 4]),
            [&[0, 5, 0, 16, 2, 1, 0, 1][..], &ids, &[0, 3, 0, 4]].concat()
        );
        assert_eq!(
            pmpr(&[3, 3]),
            [&[0, 5, 0, 16, 2, 1, 0, 3][..], &ids, &[0, 3, 0, 0]].concat()
        );
    }
}
