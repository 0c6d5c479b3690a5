//! Sequence numbers of 16 bits.

/// Whether sequence number `a` is greater than `b`, with wraparound (RFC 3626 §19, RFC 7181 §21).
pub(crate) fn is_newer(a: u16, b: u16) -> bool {
    const HALF: u16 = u16::MAX / 2;
    (a > b && a - b <= HALF) || (b > a && b - a > HALF)
}

#[cfg(test)]
mod tests {
    use super::is_newer;

    #[test]
    fn of_two_different_sequence_numbers_exactly_one_is_newer() {
        assert!(is_newer(1, 0) && is_newer(0, 65_535) && is_newer(32_767, 0));
        assert!(is_newer(0, 32_768) && !is_newer(7, 7));
        for b in (0..=u16::MAX).filter(|&b| b != 40_000) {
            assert_ne!(is_newer(40_000, b), is_newer(b, 40_000));
        }
    }
}
