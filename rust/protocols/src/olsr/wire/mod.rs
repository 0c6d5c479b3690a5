//! The packets and messages of RFC 3626, read in place and written exactly.
//!
//! ```
//! use rustmanet_protocols::olsr::wire::{Body, Packet};
//!
//! let bytes = [0, 24, 0, 7, 2, 0xe7, 0, 20, 10, 0, 0, 1, 255, 0, 0, 9, 0, 3, 0, 0, 10, 0, 0, 2];
//! let message = Packet::parse(&bytes)?.messages().next().unwrap();
//! let Body::Tc(tc) = message.decode()? else { panic!("type 2 is a TC") };
//! assert_eq!((message.header.validity.as_secs(), tc.ansn), (15, 3));
//! # Ok::<(), rustmanet_protocols::WireError>(())
//! ```

mod addresses;
mod body;
mod hello;
mod packet;
mod rating;
mod vtime;

pub use addresses::Addresses;
pub use body::{Body, HELLO, HNA, Hna, LQ_HELLO, LQ_TC, MID, TC, Tc};
pub use hello::{Hello, LinkCode, LinkType, NeighborType};
pub use packet::{Header, Message, Packet};
pub use rating::Rating;

pub(crate) use addresses::Format;
pub(crate) use body::{write_hna, write_mid, write_tc};
pub(crate) use hello::write_hello;
pub(crate) use packet::{MessageBuffer, can_originate, max_body_size, pack};
pub(crate) use vtime::{MAX_SECONDS, round_up};

/// Whether sequence number `a` is greater than `b`, with wraparound (RFC 3626 §19).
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
