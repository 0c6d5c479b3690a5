//! Link-local signaling: the block of TLVs that follows a packet (RFC 5613 §2.2, §2.3).

use super::{checksum, length_field, options, u16_at};
use crate::{Reader, WireError};

const HEADER_SIZE: usize = 4;

/// The TLVs of a block, one after the other.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tlvs<'a>(pub(crate) &'a [u8]);

impl<'a> Tlvs<'a> {
    /// The TLVs that follow a packet with these Options: none without the L bit.
    pub(super) fn announced_by(bits: u32, trailer: &'a [u8]) -> Result<Self, WireError> {
        match bits & options::L {
            0 => Ok(Self::default()),
            _ => Self::read_block(trailer),
        }
    }

    /// The TLVs of the block at the start of `trailer`, if its checksum and framing are right.
    pub(super) fn read_block(trailer: &'a [u8]) -> Result<Self, WireError> {
        let header: [u8; HEADER_SIZE] = Reader::new(trailer).array()?;
        let block = Reader::new(trailer).take(4 * usize::from(u16_at(&header, 2)))?;
        if block.is_empty() || checksum::internet(block) != [0, 0] {
            return Err(WireError::Invalid("LLS checksum"));
        }
        let mut reader = Reader::new(&block[HEADER_SIZE..]);
        while !reader.is_empty() {
            read_tlv(&mut reader)?;
        }
        Ok(Self(&block[HEADER_SIZE..]))
    }

    /// The value of each TLV of type `kind`.
    pub(crate) fn values(self, kind: u16) -> impl Iterator<Item = &'a [u8]> {
        let mut reader = Reader::new(self.0);
        let tlvs = std::iter::from_fn(move || read_tlv(&mut reader).ok());
        tlvs.filter(move |tlv| tlv.0 == kind).map(|tlv| tlv.1)
    }
}

fn read_tlv<'a>(reader: &mut Reader<'a>) -> Result<(u16, &'a [u8]), WireError> {
    let kind = reader.u16()?;
    let length = usize::from(reader.u16()?);
    let padded = reader.take(length.next_multiple_of(4))?;
    Ok((kind, &padded[..length]))
}

/// A block under construction.
#[derive(Debug, Default)]
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    /// Adds a TLV whose value `write` appends.
    pub(crate) fn push(&mut self, kind: u16, write: impl FnOnce(&mut Vec<u8>)) {
        if self.0.is_empty() {
            self.0.resize(HEADER_SIZE, 0);
        }
        self.0.extend(kind.to_be_bytes());
        self.0.extend([0, 0]);
        let start = self.0.len();
        write(&mut self.0);
        let length = length_field(self.0.len() - start);
        self.0[start - 2..start].copy_from_slice(&length);
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    /// The finished block, or no bytes at all if it has no TLV.
    pub(super) fn into_block(self) -> Vec<u8> {
        let mut block = self.0;
        if !block.is_empty() {
            let words = length_field(block.len() / 4);
            block[2..4].copy_from_slice(&words);
            let checksum = checksum::internet(&block);
            block[..2].copy_from_slice(&checksum);
        }
        block
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn padding_counts_in_the_block_but_not_in_the_tlv() {
        let mut writer = Writer::default();
        writer.push(9, |value| value.push(0xaa));
        writer.push(1, |value| value.extend([1, 2, 3, 4]));
        let mut block = writer.into_block();
        assert_eq!(block[2..12], [0, 5, 0, 9, 0, 1, 0xaa, 0, 0, 0]);
        let tlvs = Tlvs::read_block(&block).unwrap();
        assert_eq!(tlvs.values(1).collect::<Vec<_>>(), [[1, 2, 3, 4]]);
        block[8] ^= 1;
        assert!(Tlvs::read_block(&block).is_err());
    }
}
