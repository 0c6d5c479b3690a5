//! The three TLVs of RFC 5614 §A.2, and the lists that they divide a Hello into (§4.1).

use super::hello::{Parents, RouterIds};
use super::items;
use super::lls::{Tlvs, Writer};
use crate::ospf::{Dialect, RouterId};
use crate::{Reader, WireError};

const MDR_HELLO: u16 = 14;
const MDR_DD: u16 = 15;
const MDR_METRIC: u16 = 16;

const A_BIT: u16 = 2;
const D_BIT: u16 = 1;
const I_BIT: u16 = 1;

/// How far to the left of their places in §A.2.3 the A and D bits are.
fn flag_shift(dialect: Dialect) -> u16 {
    match dialect {
        Dialect::Rfc => 0,
        Dialect::Nrl => 8,
    }
}

/// Lists 1 to 5 of a Hello, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum List {
    Down,
    Init,
    Dependent,
    Advertised,
    Unselected,
}

impl List {
    /// Those whose lengths are N1 to N4.
    pub(crate) const COUNTED: [Self; 4] =
        [Self::Down, Self::Init, Self::Dependent, Self::Advertised];

    pub(crate) fn is_bidirectional(self) -> bool {
        self >= Self::Dependent
    }
}

/// The MDR-Hello TLV (§A.2.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct MdrHello {
    pub(crate) sequence: u16,
    /// The A bit.
    pub(crate) all_adjacent: bool,
    /// The D bit.
    pub(crate) differential: bool,
    /// N1 to N4.
    pub(crate) counts: [u8; 4],
}

impl MdrHello {
    fn read(value: &[u8], dialect: Dialect) -> Result<Self, WireError> {
        let mut reader = Reader::new(value);
        let (sequence, flags) = (reader.u16()?, reader.u16()? >> flag_shift(dialect));
        Ok(Self {
            sequence,
            all_adjacent: flags & A_BIT != 0,
            differential: flags & D_BIT != 0,
            counts: reader.array()?,
        })
    }

    pub(crate) fn write(self, tlvs: &mut Writer, dialect: Dialect) {
        let flags = (u16::from(self.all_adjacent) * A_BIT) | (u16::from(self.differential) * D_BIT);
        tlvs.push(MDR_HELLO, |value| {
            value.extend(self.sequence.to_be_bytes());
            value.extend((flags << flag_shift(dialect)).to_be_bytes());
            value.extend(self.counts);
        });
    }

    /// The number of neighbours in the first `lists`.
    fn in_first(self, lists: usize) -> usize {
        self.counts[..lists].iter().copied().map(usize::from).sum()
    }
}

/// The MDR-Metric TLV (§A.2.5).
#[derive(Debug, Clone, Copy)]
struct Metrics<'a> {
    default: u16,
    /// With the I bit, the neighbours that `metrics` are for.
    named: Option<RouterIds<'a>>,
    metrics: &'a [[u8; 2]],
}

impl<'a> Metrics<'a> {
    fn read(value: &'a [u8], bidirectional: usize) -> Result<Self, WireError> {
        let mut reader = Reader::new(value);
        let (default, flags) = (reader.u16()?, reader.u16()?);
        let (named, count) = if flags & I_BIT == 0 {
            (None, bidirectional)
        } else {
            let count = reader.rest().len() / 6;
            let ids = items(reader.take(4 * count)?, "MDR-Metric TLV")?;
            (Some(RouterIds(ids)), count)
        };
        let metrics = items(reader.take(2 * count)?, "MDR-Metric TLV")?;
        Ok(Self {
            default,
            named,
            metrics,
        })
    }

    /// The metric of the bidirectional neighbour `id`, which is at `position` among those.
    fn get(self, id: RouterId, position: usize) -> u16 {
        let position = self.named.map_or(Some(position), |ids| ids.position(id));
        let metric = position.and_then(|position| self.metrics.get(position));
        metric.map_or(self.default, |metric| u16::from_be_bytes(*metric))
    }
}

/// Writes the shorter form of the MDR-Metric TLV for the bidirectional neighbours of a Hello.
pub(crate) fn write_metrics(tlvs: &mut Writer, links: &[(RouterId, u16)]) {
    let mut sorted: Vec<_> = links.iter().map(|link| link.1).collect();
    sorted.sort_unstable();
    let commonest = sorted.chunk_by(u16::eq).max_by_key(|run| run.len());
    let default = commonest.map_or(1, |run| run[0]);
    let unusual: Vec<_> = links.iter().filter(|link| link.1 != default).collect();
    tlvs.push(MDR_METRIC, |value| {
        value.extend(default.to_be_bytes());
        if unusual.is_empty() || 3 * unusual.len() < links.len() {
            value.extend(I_BIT.to_be_bytes());
            value.extend(unusual.iter().flat_map(|link| link.0.0.to_be_bytes()));
            value.extend(unusual.iter().flat_map(|link| link.1.to_be_bytes()));
        } else {
            value.extend([0, 0]);
            value.extend(links.iter().flat_map(|link| link.1.to_be_bytes()));
        }
    });
}

/// One neighbour in a Hello.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Listed {
    pub(crate) id: RouterId,
    pub(crate) list: List,
    /// The cost from the sender, if the neighbour is bidirectional.
    pub(crate) metric: u16,
}

/// A Hello's neighbour list, with TLVs that fit it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lists<'a> {
    pub(crate) hello: MdrHello,
    ids: RouterIds<'a>,
    metrics: Option<Metrics<'a>>,
}

impl<'a> Lists<'a> {
    /// Fails on any Hello that §4.2 discards.
    pub(crate) fn read(
        ids: RouterIds<'a>,
        tlvs: Tlvs<'a>,
        dialect: Dialect,
    ) -> Result<Self, WireError> {
        let value = tlvs.values(MDR_HELLO).next();
        let hello = MdrHello::read(value.ok_or(WireError::Invalid("MDR-Hello TLV"))?, dialect)?;
        if hello.in_first(4) > ids.0.len() || (!hello.differential && hello.counts[0] != 0) {
            return Err(WireError::Invalid("counts of the MDR-Hello TLV"));
        }
        let bidirectional = ids.0.len() - hello.in_first(2);
        let metrics = tlvs.values(MDR_METRIC).next();
        let metrics = metrics.map(|value| Metrics::read(value, bidirectional));
        Ok(Self {
            hello,
            ids,
            metrics: metrics.transpose()?,
        })
    }

    pub(crate) fn has_metrics(&self) -> bool {
        self.metrics.is_some()
    }

    /// Without a Metric TLV, every metric is 1 (§4.2.3).
    pub(crate) fn iter(self) -> impl Iterator<Item = Listed> {
        let ends = [1, 2, 3, 4].map(|lists| self.hello.in_first(lists));
        self.ids.iter().enumerate().map(move |(at, id)| {
            let list = ends.iter().position(|&end| at < end);
            let metrics = self.metrics.zip(at.checked_sub(ends[1]));
            Listed {
                id,
                list: list.map_or(List::Unselected, |list| List::COUNTED[list]),
                metric: metrics.map_or(1, |(metrics, at)| metrics.get(id, at).max(1)),
            }
        })
    }
}

/// The MDR-DD TLV (§A.2.4), if there is one.
pub(crate) fn read_parents(tlvs: Tlvs<'_>) -> Result<Option<Parents>, WireError> {
    let read = |value| Reader::new(value).array().map(Parents::from_bytes);
    tlvs.values(MDR_DD).next().map(read).transpose()
}

pub(crate) fn write_parents(tlvs: &mut Writer, parents: Parents) {
    tlvs.push(MDR_DD, |value| parents.write(value));
}
