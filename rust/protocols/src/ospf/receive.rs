//! The checks that every packet goes through (RFC 5340 §4.2.2).

use super::attachments::Attachments;
use super::interface::Interfaces;
use super::wire::Family;
use super::wire::draft::AREA;
use super::wire::packet::Packet;
use super::{Dialect, RouterId};
use crate::{Received, WireError};

/// Why a packet is dropped.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Discard {
    /// It is not meant for this router, and nothing is wrong.
    Stray,
    Malformed(WireError),
    /// It is well-formed, but from a router whose set-up does not match.
    Rejected(RouterId, &'static str),
}

/// Reads a packet, and gives it with the index of its interface.
#[inline]
pub(crate) fn check<'a>(
    received: &Received<'a>,
    me: RouterId,
    dialect: Dialect,
    interfaces: &Interfaces,
    attachments: &Attachments,
) -> Result<(usize, Packet<'a>), Discard> {
    let (source, destination) = (received.source, received.destination);
    let index = (interfaces.index_of(received.interface)).ok_or(Discard::Stray)?;
    let family = interfaces[index].port.family();
    let is_own_address = || {
        let host = attachments.host(received.interface);
        host.is_some_and(|host| host.addresses.iter().any(|net| net.addr() == destination))
    };
    let is_addressee = destination == family.all_spf_routers() || is_own_address();
    if !is_addressee || Family::of(source) != family {
        return Err(Discard::Stray);
    }
    let packet = Packet::read(source, destination, received.payload, dialect);
    let packet = packet.map_err(Discard::Malformed)?;
    let sender = packet.router;
    let rejected = |cause| Err(Discard::Rejected(sender, cause));
    if packet.area != AREA || packet.instance != family.instance_id() {
        return rejected("it is of another area or instance");
    }
    // A router hears itself where two of its radios share a channel.
    if sender == me && interfaces.iter().any(|i| i.port.source == source) {
        return Err(Discard::Stray);
    }
    if sender == me || sender == RouterId(0) {
        return rejected("its Router ID is 0 or this router's own");
    }
    Ok((index, packet))
}
