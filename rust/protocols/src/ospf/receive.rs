//! The checks that every packet goes through (RFC 5340 §4.2.2).

use std::net::IpAddr;

use super::RouterId;
use super::attachments::Attachments;
use super::interface::Interfaces;
use super::wire::Family;
use super::wire::draft::AREA;
use super::wire::packet::Packet;
use crate::{Received, WireError};

/// Why a packet is dropped.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Discard {
    /// This router sent it, and nothing is wrong.
    Echo,
    Malformed(WireError),
    /// It is well-formed, but from a router whose set-up does not match.
    Rejected(RouterId, &'static str),
}

/// The index of the interface that a packet came in on, if the packet is meant for this router.
pub(crate) fn addressee(
    received: &Received<'_>,
    interfaces: &Interfaces,
    attachments: &Attachments,
) -> Option<usize> {
    let index = interfaces.index_of(received.interface)?;
    let (family, destination) = (interfaces[index].port.family(), received.destination);
    let is_own =
        |host: &crate::Interface| host.addresses.iter().any(|net| net.addr() == destination);
    let is_addressee = destination == family.all_spf_routers()
        || attachments.host(received.interface).is_some_and(is_own);
    (is_addressee && Family::of(received.source) == family).then_some(index)
}

/// Checks the header of a well-formed packet.
pub(crate) fn check(
    packet: &Packet<'_>,
    source: IpAddr,
    me: RouterId,
    interfaces: &Interfaces,
) -> Result<(), Discard> {
    let sender = packet.router;
    let rejected = |cause| Err(Discard::Rejected(sender, cause));
    if packet.area != AREA || packet.instance != Family::of(source).instance_id() {
        return rejected("it is of another area or instance");
    }
    // A router hears itself where two of its radios share a channel.
    if sender == me && interfaces.iter().any(|i| i.port.source == source) {
        return Err(Discard::Echo);
    }
    if sender == me || sender == RouterId(0) {
        return rejected("its Router ID is 0 or this router's own");
    }
    Ok(())
}
