//! Hellos and TCs as [RFC 5444](crate::rfc5444) messages, and the numbers that they use
//! (RFC 6130 §18, RFC 7181 §24).
//!
//! A message may name an address many times, in any order. Reading gathers all that it says of
//! each address into one entry, and refuses a message that contradicts itself.

mod hello;
mod tc;

use std::time::Duration;

use smallvec::SmallVec;

pub(super) use self::hello::{Hello, HelloEntry, Status};
pub(super) use self::tc::{Tc, TcEntry};
use super::metric::Metric;
use crate::WireError;
use crate::rfc5444::{Address, Body, MessageWriter, Tlv, TlvType, time};

/// The type of a Hello message.
pub const HELLO: u8 = 0;
/// The type of a TC message.
pub const TC: u8 = 1;

/// A Hello's TLV for the willingness to flood, in the high four bits, and to route.
pub const MPR_WILLING: TlvType = TlvType::new(7);
/// A TC's TLV for the version of its content (the ANSN), if the TC holds all of that.
pub const CONT_SEQ_NUM_COMPLETE: TlvType = TlvType::new(8);
/// The same, if it holds a part.
pub const CONT_SEQ_NUM_INCOMPLETE: TlvType = TlvType::extended(8, 1);

/// The address is the sender's: of this interface (0), or of another (1).
pub const LOCAL_IF: TlvType = TlvType::new(2);
/// The link from the address is lost (0), symmetric (1) or heard (2).
pub const LINK_STATUS: TlvType = TlvType::new(3);
/// The address is of a neighbour that is lost (0) or symmetric (1), on any interface.
pub const OTHER_NEIGHB: TlvType = TlvType::new(4);
/// A metric in 12 bits. The four bits above say whether it is that of the link in, of the link
/// out, of the best link in, and of the best link out.
pub const LINK_METRIC: TlvType = TlvType::new(7);
/// The address is of a flooding MPR (1), of a routing MPR (2), or of both (3).
pub const MPR: TlvType = TlvType::new(8);
/// The address is a neighbour's originator address (1), a routable one (2), or both (3).
pub const NBR_ADDR_TYPE: TlvType = TlvType::new(9);
/// The address is of a network that is so many hops behind the originator.
pub const GATEWAY: TlvType = TlvType::new(10);

/// The bit of [`LINK_METRIC`] for the best link out.
const NEIGHBOR_OUT: u16 = 0x1000;
/// The most addresses that are read from one message. A few bytes can stand for 255.
const MAX_ADDRESSES: usize = 8192;

/// Whether packets for `address` may be forwarded (RFC 7181 §2).
pub(super) fn is_routable(address: Address) -> bool {
    match (address.size(), address.octets()) {
        (4, [0 | 127 | 224.., ..] | [169, 254, ..]) => false,
        (16, [0xff, ..] | [0xfe, 0x80..=0xbf, ..]) => false,
        (_, bytes) => u128::from_be_bytes(bytes) > 1,
    }
}

/// Room for the entries of a message that is being read. Those of a usual one fit on the stack.
pub(super) type Entries<E> = SmallVec<[E; 128]>;

/// What a message says of one address.
trait Entry: Copy {
    fn new(address: Address) -> Self;

    fn address(&self) -> Address;

    /// Gives a TLV to the entries of its block. One of an unknown type or value is ignored
    /// (RFC 7188 §4.1). Tells whether it agrees with what they held.
    fn take(block: &mut [Self], tlv: &Tlv) -> bool;

    /// Adds what the message says of another copy of the address, and tells the same.
    fn merge(&mut self, other: &Self) -> bool;
}

/// Fills `entries` with one for each address, in order.
fn read_entries<E: Entry>(body: &Body, entries: &mut Entries<E>) -> Result<(), WireError> {
    let mut agrees = true;
    for block in body.blocks() {
        let (block, start) = (block?, entries.len());
        entries.extend(block.addresses().map(E::new));
        if entries.len() > MAX_ADDRESSES {
            return Err(WireError::Invalid("number of addresses"));
        }
        for tlv in block.tlvs() {
            agrees &= E::take(&mut entries[start..], &tlv);
        }
    }
    if !sort(entries) {
        entries.sort_unstable_by_key(E::address);
        entries.dedup_by(|copy, first| {
            let is_copy = copy.address() == first.address();
            agrees &= !is_copy || first.merge(copy);
            is_copy
        });
    }
    (agrees.then_some(())).ok_or(WireError::Invalid("second value for an address"))
}

/// Orders the entries of a usual message, and tells whether it could: whether they are few and all
/// different. They come in some runs that are in order, so each is merged with those before it.
fn sort<E: Entry>(entries: &mut [E]) -> bool {
    let (mut run, mut sorted) = (Entries::new(), 0);
    if entries.len() > run.inline_size() {
        return false;
    }
    while sorted < entries.len() {
        let rest = &entries[sorted..];
        let rises = |pair: &&[E]| pair[0].address() < pair[1].address();
        let length = 1 + rest.windows(2).take_while(rises).count();
        if sorted > 0 {
            run.clear();
            run.extend_from_slice(&rest[..length]);
            let mut older = sorted;
            for (index, entry) in run.iter().enumerate().rev() {
                while older > 0 && entries[older - 1].address() > entry.address() {
                    entries[older + index] = entries[older - 1];
                    older -= 1;
                }
                entries[older + index] = *entry;
            }
        }
        sorted += length;
    }
    entries.is_sorted_by(|a, b| a.address() != b.address())
}

/// Has `take` give each entry in the range of `tlv` its value. Tells whether all have agreed.
#[inline]
fn apply<E, const N: usize>(
    block: &mut [E],
    tlv: &Tlv,
    take: impl Fn(&mut E, [u8; N]) -> bool,
) -> bool {
    let values = tlv.values();
    values.fold(true, |all, (index, value)| {
        all & take(&mut block[index], sized(value))
    })
}

/// Sets something of which a message may give only one value. Tells whether it has done so.
#[inline]
fn agree<T: Copy + Eq>(known: &mut Option<T>, new: Option<T>) -> bool {
    *known = known.or(new);
    new.is_none() | (*known == new)
}

/// RFC 7188 §4.2: further bytes are ignored, and missing ones are zero.
#[inline]
fn sized<const N: usize>(value: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| value.get(index).copied().unwrap_or(0))
}

/// The value of a message TLV that may come only once.
fn only<'a>(body: &Body<'a>, kind: TlvType) -> Result<Option<&'a [u8]>, WireError> {
    let mut values = (body.tlvs().filter(|tlv| tlv.kind == kind)).map(|tlv| tlv.value);
    match (values.next(), values.next()) {
        (first, None) => Ok(first),
        _ => Err(WireError::Invalid("second message TLV of one type")),
    }
}

/// The validity and the interval, for a router so many `hops` from the originator if that is known.
fn times(body: &Body, hops: Option<u8>) -> Result<(Duration, Option<Duration>), WireError> {
    let read = |kind| match (only(body, kind)?, hops) {
        (Some([_, _, ..]), None) => Err(WireError::Invalid("time TLV without a hop count")),
        (value, _) => (value.map(|it| time::at_distance(it, hops.unwrap_or(0)))).transpose(),
    };
    let validity = read(time::VALIDITY_TIME)?.ok_or(WireError::Invalid("lack of a validity"))?;
    Ok((validity, read(time::INTERVAL_TIME)?))
}

fn write_metric(writer: &mut MessageWriter, kinds: u16, metric: Metric) {
    writer.attribute(LINK_METRIC, &(kinds | metric.code()).to_be_bytes());
}
