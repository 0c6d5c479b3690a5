//! Address blocks, in which addresses share their first and last bytes (RFC 5444 §5.3).

use super::address::{Address, bits_at};
use super::flag;
use super::tlv::{Tlv, TlvBlock};
use crate::{Reader, WireError};

const HAS_HEAD: u8 = 0x80;
const HAS_FULL_TAIL: u8 = 0x40;
const HAS_ZERO_TAIL: u8 = 0x20;
const HAS_ONE_PREFIX: u8 = 0x10;
const HAS_ALL_PREFIXES: u8 = 0x08;

/// Up to 255 addresses, and the TLVs that apply to them. Which block an address is in, and where,
/// has no meaning (RFC 8245 §4.6).
#[derive(Debug, Clone, Copy)]
pub struct AddressBlock<'a> {
    count: usize,
    size: u8,
    /// The head and the tail, in their places.
    shared: u128,
    /// The lowest bit of the byte after the head.
    unit: u128,
    head_size: usize,
    mid_size: usize,
    mids: &'a [u8],
    prefixes: &'a [u8],
    tlvs: TlvBlock<'a>,
}

impl<'a> AddressBlock<'a> {
    /// Its addresses, from index 0 on.
    #[inline]
    pub fn addresses(&self) -> impl ExactSizeIterator<Item = Address> {
        (0..self.count).map(|index| self.address(index))
    }

    /// The address at an `index` that one of its TLVs has given.
    #[inline]
    pub fn address(&self, index: usize) -> Address {
        let mid = &self.mids[index * self.mid_size..][..self.mid_size];
        let own = match *mid {
            // The usual case, in which a product is faster than a shift.
            [byte] => u128::from(byte) * self.unit,
            _ => bits_at(mid, self.head_size),
        };
        let address = Address::from_bits(self.shared | own, self.size);
        let prefix = self.prefixes.get(index).or(self.prefixes.first());
        (prefix.and_then(|&prefix| address.with_prefix(prefix))).unwrap_or(address)
    }

    /// The attributes of its addresses.
    #[inline]
    pub fn tlvs(&self) -> impl Iterator<Item = Tlv<'a>> + use<'a> {
        self.tlvs.iter()
    }

    /// Reads a block of addresses that have `size` bytes, and the TLV block after it.
    pub(super) fn read(reader: &mut Reader<'a>, size: u8) -> Result<Self, WireError> {
        let [count, flags] = reader.array()?;
        let (count, has) = (usize::from(count), |bit| flags & bit != 0);
        if count == 0 {
            return Err(WireError::Invalid("number of addresses"));
        }
        if has(HAS_FULL_TAIL) && has(HAS_ZERO_TAIL) || has(HAS_ONE_PREFIX) && has(HAS_ALL_PREFIXES)
        {
            return Err(WireError::Invalid("flags of an address block"));
        }
        let head_size = usize::from(if has(HAS_HEAD) { reader.u8()? } else { 0 });
        let head = reader.take(head_size)?;
        let has_tail = has(HAS_FULL_TAIL | HAS_ZERO_TAIL);
        let tail_size = usize::from(if has_tail { reader.u8()? } else { 0 });
        let tail = reader.take(if has(HAS_FULL_TAIL) { tail_size } else { 0 })?;
        let mid_size = usize::from(size).checked_sub(head_size + tail_size);
        let mid_size = mid_size.ok_or(WireError::Invalid("length of a head or a tail"))?;
        let mids = reader.take(count * mid_size)?;
        let prefixes = reader.take(match has(HAS_ALL_PREFIXES) {
            true => count,
            false => has(HAS_ONE_PREFIX).into(),
        })?;
        if prefixes.iter().any(|&prefix| prefix > 8 * size) {
            return Err(WireError::Invalid("prefix length"));
        }
        Ok(Self {
            count,
            size,
            shared: bits_at(head, 0) | bits_at(tail, head_size + mid_size),
            unit: bits_at(&[1], head_size.min(15)),
            head_size,
            mid_size,
            mids,
            prefixes,
            tlvs: TlvBlock::read(reader, count)?,
        })
    }
}

/// Appends the shortest block for 1 to 255 addresses of one size, without its TLV block.
pub(super) fn write(addresses: &[Address], out: &mut Vec<u8>) {
    let (first, count) = (addresses[0], addresses.len());
    let (bytes, size) = (first.octets(), usize::from(first.size()));
    let bits = |address: &Address| u128::from_be_bytes(address.octets());
    let differing = (addresses.iter()).fold(0, |all, it| all | (bits(it) ^ bits(&first)));
    let differing = &differing.to_be_bytes()[..size];
    let zeros_at_end = |bytes: &[u8]| bytes.iter().rev().take_while(|&&it| it == 0).count();

    // A mid keeps at least one byte. The RFC allows none, but not all decoders do.
    let tail = zeros_at_end(differing).min(size - 1);
    let zeros = zeros_at_end(&bytes[..size]).min(tail);
    let saved = |shared: usize, copies: usize| (shared * copies).saturating_sub(1);
    let (tail, tail_flag) = match (saved(tail, count - 1), saved(zeros, count)) {
        (full, zero) if full > zero => (tail, HAS_FULL_TAIL),
        (_, 1..) => (zeros, HAS_ZERO_TAIL),
        _ => (0, 0),
    };
    let head = differing.iter().take_while(|&&it| it == 0).count();
    let head = if count > 1 {
        head.min(size - 1 - tail)
    } else {
        0
    };
    let is_alike = addresses.iter().all(|it| it.prefix() == first.prefix());
    let (prefixes, prefix_flag) = match (is_alike, first.is_single()) {
        (true, true) => (0, 0),
        (true, false) => (1, HAS_ONE_PREFIX),
        (false, _) => (count, HAS_ALL_PREFIXES),
    };

    out.extend([
        count as u8,
        flag(head > 0, HAS_HEAD) | tail_flag | prefix_flag,
    ]);
    if head > 0 {
        out.push(head as u8);
        out.extend(&bytes[..head]);
    }
    out.extend((tail > 0).then_some(tail as u8));
    if tail_flag == HAS_FULL_TAIL {
        out.extend(&bytes[size - tail..size]);
    }
    for address in addresses {
        out.extend(&address.octets()[head..size - tail]);
    }
    out.extend(addresses[..prefixes].iter().map(|it| it.prefix()));
}
