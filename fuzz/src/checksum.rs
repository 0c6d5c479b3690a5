//! Checksums, written apart from the protocols' own.

/// The Internet checksum of `parts`, of which only the last may have an odd length.
pub(crate) fn internet(parts: &[&[u8]]) -> [u8; 2] {
    let mut sum = 0u64;
    for part in parts {
        let (words, rest) = part.as_chunks();
        let add = |sum: u64, word: &[u8; 2]| sum.wrapping_add(u16::from_be_bytes(*word).into());
        sum += words.iter().fold(0, add) + rest.first().map_or(0, |&byte| u64::from(byte) << 8);
    }
    let folded = sum.checked_sub(1).map_or(0, |less| less % 0xffff + 1);
    (!(folded as u16)).to_be_bytes()
}

/// Puts at `at` the Internet checksum of `pseudo_header` and `bytes`.
pub(crate) fn set_internet(pseudo_header: &[u8], bytes: &mut [u8], at: usize) {
    if bytes.len() >= at + 2 {
        bytes[at..at + 2].fill(0);
        let checksum = internet(&[pseudo_header, bytes]);
        bytes[at..at + 2].copy_from_slice(&checksum);
    }
}

/// Sets the Fletcher checksum of an LSA of at least 20 bytes (RFC 2328 §12.1.7).
pub(crate) fn set_fletcher(lsa: &mut [u8]) {
    lsa[16..18].fill(0);
    let (mut plain, mut weighted) = (0u64, 0u64);
    for &byte in &lsa[2..] {
        plain = plain.wrapping_add(byte.into());
        weighted = weighted.wrapping_add(plain);
    }
    // The two bytes bring both sums to 0. The second has this weight, and the first one more.
    let weight = lsa.len() as u64 - 17;
    let first = (weight * plain + 254 * weighted + 254) % 255 + 1;
    lsa[16..18].copy_from_slice(&[first as u8, (255 - (plain + first) % 255) as u8]);
}
