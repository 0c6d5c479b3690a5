//! Spans of time in one byte, and the TLVs that carry them (RFC 5497), with C = 1/1024 s.

use std::time::Duration;

use super::TlvType;
use crate::WireError;

/// The message TLV for the longest time to the next message of this type (RFC 5497 §7.1).
pub const INTERVAL_TIME: TlvType = TlvType::new(0);
/// The message TLV for how long the message's content holds (RFC 5497 §7.2).
pub const VALIDITY_TIME: TlvType = TlvType::new(1);

/// The unit of the mantissa is an eighth of C.
const UNITS_PER_SECOND: u128 = 8 * 1024;
const NANOS_PER_SECOND: u128 = 1_000_000_000;

/// The span that a code stands for (RFC 5497 §5).
pub fn decode(code: u8) -> Duration {
    let units = (8 + u128::from(code & 7)) << (code >> 3);
    Duration::from_nanos((units * NANOS_PER_SECOND / UNITS_PER_SECOND) as u64)
}

/// The code of the shortest span that is at least `span`, or else of the longest.
pub fn encode(span: Duration) -> u8 {
    let units = (span.as_nanos() * UNITS_PER_SECOND).div_ceil(NANOS_PER_SECOND);
    let units = units.clamp(8, 15 << 31);
    let exponent = units.ilog2() - 3;
    // A mantissa that rounds up to 8 carries into the exponent.
    (8 * exponent + units.div_ceil(1 << exponent) as u32 - 8) as u8
}

/// The span that a time TLV's `value` gives a router so many `hops` from the originator
/// (RFC 5497 §6).
pub fn at_distance(value: &[u8], hops: u8) -> Result<Duration, WireError> {
    let (pairs, &[default]) = value.as_chunks::<2>() else {
        return Err(WireError::Invalid("length of a time TLV"));
    };
    let near = pairs.iter().find(|[_, distance]| hops <= *distance);
    Ok(decode(near.map_or(default, |[code, _]| *code)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_round_up_and_saturate() {
        // RFC 6130 appendix C.
        assert_eq!(encode(Duration::from_secs(6)), 0x64);
        for code in 0..=u8::MAX {
            assert_eq!(encode(decode(code)), code);
            let longer = decode(code) + Duration::from_nanos(1);
            assert_eq!(encode(longer), code.saturating_add(1));
        }
        assert_eq!([Duration::ZERO, Duration::MAX].map(encode), [0, 255]);
    }

    #[test]
    fn a_time_may_depend_on_the_distance() {
        let spans = [1, 2, 3, 4, 5].map(|hops| at_distance(&[80, 2, 88, 4, 96], hops).unwrap());
        assert_eq!(spans.map(|span| span.as_secs()), [1, 1, 2, 2, 4]);
        assert!(at_distance(&[80, 2], 1).is_err() && at_distance(&[], 1).is_err());
    }
}
