//! Link metrics, which have 12 bits on the air (RFC 7181 §6).

use std::num::NonZeroU16;

/// A metric that has an exact compressed form. It holds one more than that form, so that an
/// unknown metric takes no more room.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Metric(NonZeroU16);

impl Metric {
    pub const MIN: Self = Self::from_code(0);
    pub const MAX: Self = Self::from_code(0xfff);

    /// The least metric that is at least `value`, or else the greatest (§6.2).
    pub fn at_least(value: u32) -> Self {
        let shifted = value.clamp(1, Self::MAX.value()) + 256;
        let exponent = (shifted - 1).ilog2() - 8;
        let mantissa = shifted.div_ceil(1 << exponent) - 257;
        Self::from_code((exponent << 8 | mantissa) as u16)
    }

    /// That of the low 12 bits.
    pub const fn from_code(code: u16) -> Self {
        Self(NonZeroU16::MIN.saturating_add(code & 0xfff))
    }

    pub fn code(self) -> u16 {
        self.0.get() - 1
    }

    pub fn value(self) -> u32 {
        let code = u32::from(self.code());
        ((257 + (code & 0xff)) << (code >> 8)) - 256
    }
}

/// The metrics of a link's two directions, as one of its ends sees them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Metrics {
    pub incoming: Option<Metric>,
    pub outgoing: Option<Metric>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_round_up_and_saturate() {
        assert_eq!(
            [Metric::MIN, Metric::MAX].map(Metric::value),
            [1, 16_776_960]
        );
        for code in 0..0xfff {
            let value = Metric::from_code(code).value();
            assert_eq!(Metric::at_least(value).code(), code);
            assert_eq!(Metric::at_least(value + 1).code(), code + 1);
        }
        assert_eq!(
            [0, u32::MAX].map(Metric::at_least),
            [Metric::MIN, Metric::MAX]
        );
    }
}
