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

pub(crate) use crate::sequence::is_newer;
