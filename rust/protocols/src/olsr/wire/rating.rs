//! What a message says of a link's quality. It is not in the RFC: docs/link-quality.md has the formats.

use crate::quality::Grade;

/// The cost of a link with an ETX of 1.
const PERFECT_ETX: u32 = 1024;
/// A link that delivers less than this, in 255ths, is broken.
const LEAST_DELIVERY: u8 = 25;

/// A link as both its ends have measured it. The sender's figure comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rating {
    /// Each end's grade. The reserved fields of the RFC's messages hold them.
    Graded(Grade, Grade),
    /// The share of the other end's packets that each end gets, in 255ths: olsrd's LQ and NLQ.
    Etx(u8, u8),
}

impl Default for Rating {
    fn default() -> Self {
        Self::PLAIN
    }
}

impl Rating {
    /// That of every link in the messages of a node that measures none.
    pub const PLAIN: Self = Self::Graded(Grade::BEST, Grade::BEST);

    /// What the link adds to a path in either direction, unless it is too poor to use.
    #[inline]
    pub fn cost(self) -> Option<u32> {
        match self {
            Self::Graded(..) => Some(self.grade().cost().into()),
            Self::Etx(own, other) => (own.min(other) >= LEAST_DELIVERY)
                .then(|| PERFECT_ETX * 255 * 255 / (u32::from(own) * u32::from(other))),
        }
    }

    /// The cost of a perfect link that is rated in the same way.
    pub(crate) fn unit(self) -> u32 {
        match self {
            Self::Graded(..) => 1,
            Self::Etx(..) => PERFECT_ETX,
        }
    }

    /// The cost in perfect links, rounded down. A link that is too poor to use has very many.
    pub(crate) fn hops(self) -> u32 {
        self.cost().map_or(u16::MAX.into(), |it| it / self.unit())
    }

    /// The worse of the two grades. A TC tells no more.
    pub(crate) fn grade(self) -> Grade {
        match self {
            Self::Graded(own, other) => own.max(other),
            Self::Etx(..) => Grade::BEST,
        }
    }

    /// The rating as a TC gives it.
    pub(crate) fn in_tc(self) -> Self {
        match self {
            Self::Graded(..) => Self::Graded(self.grade(), self.grade()),
            Self::Etx(..) => self,
        }
    }

    /// From the reserved byte of a link message.
    pub(super) fn from_reserved(byte: u8) -> Self {
        Self::Graded(Grade::new(byte >> 4), Grade::new(byte & 15))
    }

    pub(super) fn to_reserved(self) -> u8 {
        match self {
            Self::Graded(own, other) => own.number() << 4 | other.number(),
            Self::Etx(..) => 0,
        }
    }
}
