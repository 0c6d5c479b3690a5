//! The Internet checksum of packets and LLS blocks, and the Fletcher checksum of LSAs.

use std::net::IpAddr;

use super::IP_PROTOCOL;

/// The one's complement sum does not depend on byte order, so words are added as they lie.
fn sum(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let mut last = [0; 4];
    last[..rest.len()].copy_from_slice(rest);
    let value = |word: &[u8; 4]| u64::from(u32::from_ne_bytes(*word));
    let add = |sum: u64, word| sum.wrapping_add(value(word));
    words.iter().fold(value(&last), add)
}

fn complement(mut sum: u64) -> [u8; 2] {
    while sum > 0xffff {
        sum = (sum & 0xffff) + (sum >> 16);
    }
    (!(sum as u16)).to_ne_bytes()
}

/// The checksum of `bytes`. It is zero when they hold their right checksum.
pub(super) fn internet(bytes: &[u8]) -> [u8; 2] {
    complement(sum(bytes))
}

/// As [`internet`], with the pseudo-header of RFC 5340 §A.3.1 or RFC 7949 §3.3.
pub(super) fn with_pseudo_header(source: IpAddr, destination: IpAddr, packet: &[u8]) -> [u8; 2] {
    let address = |address| match address {
        IpAddr::V4(address) => sum(&address.octets()),
        IpAddr::V6(address) => sum(&address.octets()),
    };
    let [high, low] = super::length_field(packet.len());
    let rest = sum(&[0, IP_PROTOCOL, high, low]);
    complement(address(source) + address(destination) + rest + sum(packet))
}

const AGE_SIZE: usize = 2;
/// Where an LSA holds its checksum.
pub(super) const LSA_CHECKSUM_AT: usize = 16;

fn fletcher_sums(lsa: &[u8]) -> (i64, i64) {
    let add = |(c0, c1): (i64, i64), &byte: &u8| (c0 + i64::from(byte), c1 + c0 + i64::from(byte));
    let (c0, c1) = lsa[AGE_SIZE..].iter().fold((0, 0), add);
    (c0 % 255, c1 % 255)
}

/// The checksum for an LSA whose checksum field is zero (RFC 2328 §12.1.7).
pub(super) fn fletcher(lsa: &[u8]) -> [u8; 2] {
    let (c0, c1) = fletcher_sums(lsa);
    let after = (lsa.len() - LSA_CHECKSUM_AT) as i64;
    let nonzero = |value: i64| ((value - 1).rem_euclid(255) + 1) as u8;
    [nonzero((after - 1) * c0 - c1), nonzero(c1 - after * c0)]
}

pub(super) fn fletcher_holds(lsa: &[u8]) -> bool {
    lsa[LSA_CHECKSUM_AT..][..2] != [0, 0] && fletcher_sums(lsa) == (0, 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn the_internet_checksum_pads_an_odd_byte() {
        assert_eq!(internet(&[0xff, 0xff, 0x00, 0x02, 0x01]), [0xfe, 0xfd]);
    }

    #[test]
    fn fletcher_ignores_the_age_and_catches_any_other_bit() {
        let mut random = Random::new(1);
        for length in 20..300 {
            let mut lsa: Vec<_> = (0..length).map(|_| random.bits() as u8).collect();
            lsa[16..18].fill(0);
            let checksum = fletcher(&lsa);
            lsa[16..18].copy_from_slice(&checksum);
            assert!(fletcher_holds(&lsa) && !checksum.contains(&0));
            let at = random.bits() as usize % length;
            lsa[at] ^= 1 << (random.bits() % 8);
            assert_eq!(fletcher_holds(&lsa), at < AGE_SIZE);
        }
    }
}
