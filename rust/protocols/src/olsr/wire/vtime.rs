//! Spans as a mantissa and an exponent in one byte (RFC 3626 §18.3).

use std::time::Duration;

/// The longest span that the byte holds, in seconds.
pub(crate) const MAX_SECONDS: f64 = 3968.0;

/// One sixteenth of the RFC's constant C.
const UNIT_NANOS: u64 = 3_906_250;

/// The span that receivers read when `span` is sent.
pub(crate) fn round_up(span: Duration) -> Duration {
    decode(encode(span))
}

pub(super) fn decode(byte: u8) -> Duration {
    Duration::from_nanos((UNIT_NANOS * (16 + u64::from(byte >> 4))) << (byte & 15))
}

/// The shortest encodable span that is at least `span`, or else the longest.
pub(super) fn encode(span: Duration) -> u8 {
    let units = span.as_nanos().div_ceil(UNIT_NANOS.into());
    let units = units.clamp(16, 31 << 15);
    let exponent = units.ilog2() - 4;
    match units.div_ceil(1 << exponent) - 16 {
        16 => exponent as u8 + 1,
        mantissa => (mantissa as u8) << 4 | exponent as u8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_examples_of_the_rfc() {
        let bytes = [2, 6, 15, 30].map(|seconds| encode(Duration::from_secs(seconds)));
        assert_eq!(bytes, [0x05, 0x86, 0xe7, 0xe8]);
    }

    #[test]
    fn spans_round_up_and_saturate() {
        for byte in 0..=u8::MAX {
            assert_eq!(encode(decode(byte)), byte);
            assert_eq!(encode(decode(byte) - Duration::from_nanos(1)), byte);
        }
        assert_eq!(encode(Duration::ZERO), 0);
        assert_eq!(decode(encode(Duration::MAX)).as_secs_f64(), MAX_SECONDS);
    }
}
