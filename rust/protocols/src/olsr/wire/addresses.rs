//! A list of addresses, as Hello, TC and MID messages hold it.

use std::net::Ipv4Addr;

use super::rating::Rating;
use crate::WireError;
use crate::quality::Grade;

/// How a list is laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// As in the RFC.
    Rfc,
    /// As in olsrd's link-quality messages: LQ, NLQ and two zeros follow each address.
    Etx,
}

impl Format {
    /// The bytes that each address takes.
    pub(super) fn entry_size(self) -> usize {
        match self {
            Self::Rfc => 4,
            Self::Etx => 8,
        }
    }

    pub(super) fn write_entry(self, body: &mut Vec<u8>, address: Ipv4Addr, rating: Rating) {
        body.extend(address.octets());
        match (self, rating) {
            (Self::Rfc, _) => {}
            (Self::Etx, Rating::Etx(own, other)) => body.extend([own, other, 0, 0]),
            (Self::Etx, _) => body.extend([0; 4]),
        }
    }
}

/// Where the ratings of a list's links are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ratings {
    /// All have this one.
    Same(Rating),
    /// The list is in the order of the grades. Four bits say how many links have each grade but
    /// the best, with the worst in the highest bits.
    Counted(u16),
    /// In the list, as in [`Format::Etx`].
    Inline,
}

/// A list of addresses in a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Addresses<'a> {
    words: &'a [[u8; 4]],
    ratings: Ratings,
}

impl<'a> Addresses<'a> {
    #[inline]
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, WireError> {
        Self::parse_rated(bytes, Format::Rfc, Ratings::Same(Rating::PLAIN))
    }

    /// `reserved` is what the message's reserved field says. It counts in the RFC's format.
    #[inline]
    pub(super) fn parse_rated(
        bytes: &'a [u8],
        format: Format,
        reserved: Ratings,
    ) -> Result<Self, WireError> {
        if !bytes.len().is_multiple_of(format.entry_size()) {
            return Err(WireError::Invalid("length of an address list"));
        }
        let ratings = match format {
            Format::Rfc => reserved,
            Format::Etx => Ratings::Inline,
        };
        let (words, _) = bytes.as_chunks();
        Ok(Self { words, ratings })
    }

    /// The addresses, in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Ipv4Addr> + use<'a> {
        let step = 1 + usize::from(self.ratings == Ratings::Inline);
        self.words.iter().step_by(step).map(|&octets| octets.into())
    }

    /// The addresses, each with the rating of the link to it.
    #[inline]
    pub fn rated(&self) -> impl ExactSizeIterator<Item = (Ipv4Addr, Rating)> + use<'a> {
        let list = *self;
        (self.iter().enumerate()).map(move |(index, address)| (address, list.rating(index)))
    }

    #[inline]
    fn rating(&self, index: usize) -> Rating {
        match self.ratings {
            Ratings::Same(rating) => rating,
            Ratings::Inline => {
                Rating::Etx(self.words[2 * index + 1][0], self.words[2 * index + 1][1])
            }
            Ratings::Counted(mut counts) => {
                let (mut behind, mut grade) = (self.words.len() - 1 - index, Grade::WORST.number());
                while grade > 0 && behind >= usize::from(counts >> 12) {
                    behind -= usize::from(counts >> 12);
                    (counts, grade) = (counts << 4, grade - 1);
                }
                Rating::Graded(Grade::new(grade), Grade::new(grade))
            }
        }
    }
}
