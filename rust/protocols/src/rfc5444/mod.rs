//! The packet format that MANET protocols share (RFC 5444, with the rules of RFC 8245).
//!
//! A packet holds messages. A message holds attributes of its own, and addresses that each have
//! attributes. An attribute travels in a TLV: a type, a length and a value. The same content has
//! many spellings. The readers here take them all, and [`MessageWriter`] chooses a short one.
//!
//! ```
//! use std::net::IpAddr;
//!
//! use rustmanet_protocols::rfc5444::{Address, Header, MessageWriter, Packet, TlvType};
//!
//! const BATTERY: TlvType = TlvType::new(224);
//! let node = |n: u8| Address::from(IpAddr::from([10, 0, 0, n]));
//!
//! let mut message = MessageWriter::new(Header {
//!     originator: Some(node(1)),
//!     ..Header::new(224, 4)
//! });
//! message.address(node(2)).attribute(BATTERY, &[90]);
//! message.address(node(3)).attribute(BATTERY, &[15]);
//! let mut bytes = Packet::start(Some(7));
//! bytes.extend(message.finish()?);
//!
//! let packet = Packet::parse(&bytes)?;
//! let mut charges = Vec::new();
//! for message in packet.messages() {
//!     for block in message.body()?.blocks() {
//!         let block = block?;
//!         for tlv in block.tlvs().filter(|tlv| tlv.kind == BATTERY) {
//!             charges.extend(tlv.values().map(|(index, value)| (block.address(index), value[0])));
//!         }
//!     }
//! }
//! assert_eq!(charges, [(node(2), 90), (node(3), 15)]);
//! # Ok::<(), rustmanet_protocols::WireError>(())
//! ```
//!
//! Reading allocates nothing, and goes only as deep as it is asked to. So a flooded message that
//! has been seen before costs no more than its header.

mod address;
mod block;
mod message;
mod packet;
pub mod time;
mod tlv;
mod writer;

use std::net::{Ipv4Addr, Ipv6Addr};

pub use address::Address;
pub use block::AddressBlock;
pub use message::{Body, Header, Message};
pub use packet::Packet;
pub use tlv::{Tlv, TlvType};
pub use writer::MessageWriter;

/// The UDP port of MANET protocols (RFC 5498).
pub const PORT: u16 = 269;
/// LL-MANET-Routers, the group of all MANET routers on a link, in IPv4 (RFC 5498).
pub const GROUP_V4: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 109);
/// The same in IPv6.
pub const GROUP_V6: Ipv6Addr = Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 0x6d);

/// `bit` if `is_set`, for a field of flags.
fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}
