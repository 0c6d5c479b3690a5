//! What a node says in its Hellos (RFC 6130 §11.1, RFC 7181 §15.1).

use super::local::{Local, LocalInterface};
use super::metric::Metrics;
use super::mpr::MprSets;
use super::nhdp::Neighborhood;
use super::wire::{Hello, HelloEntry, Status};
use crate::Time;
use crate::rfc5444::Address;

/// A Hello with so few neighbours' addresses is not split, whatever the MTU.
const SMALLEST_PART: usize = 16;

/// The addresses for the Hello on `interface`.
pub(super) fn entries(
    now: Time,
    interface: &LocalInterface,
    local: &Local,
    neighborhood: &Neighborhood,
    mprs: &MprSets,
) -> Vec<HelloEntry> {
    let bare = |address| HelloEntry {
        address,
        ..HelloEntry::default()
    };
    let mut entries = Vec::from_iter(local.addresses().iter().map(|address| HelloEntry {
        is_of_this_interface: Some(interface.addresses.contains(address)),
        ..bare(*address)
    }));
    for neighbor in neighborhood.neighbors() {
        let is_in = |set: &[Address]| {
            neighbor
                .name()
                .is_some_and(|it| set.binary_search(&it).is_ok())
        };
        for &address in &neighbor.addresses {
            let mut links = neighbor.links.iter();
            let link = links
                .find(|it| it.hop.interface == interface.id && it.addresses.contains(&address));
            let is_linked = link.is_some_and(|it| it.is_symmetric());
            let usable = link.filter(|it| it.status != Status::Lost);
            let entry = HelloEntry {
                link: link.map(|it| it.status),
                neighbor: (neighbor.is_symmetric && !is_linked).then_some(Status::Symmetric),
                is_flooding_mpr: is_linked && is_in(&mprs.flooding),
                is_routing_mpr: is_linked && is_in(&mprs.routing),
                link_metrics: Metrics {
                    incoming: usable.map(|it| it.metric_in),
                    outgoing: usable.and_then(|it| it.metric_out).filter(|_| is_linked),
                },
                neighbor_metrics: neighbor.metrics(),
                ..bare(address)
            };
            entries.extend(entry.is_of_neighbor().then_some(entry));
        }
    }
    entries.extend(neighborhood.lost(now).map(|address| HelloEntry {
        neighbor: Some(Status::Lost),
        ..bare(address)
    }));
    // A lost address is left out if the Hello has it already. The sort keeps the first in front.
    entries.sort_by_key(|it| it.address);
    entries.dedup_by_key(|it| it.address);
    entries
}

/// `hello` as one message, or as several if that is larger than `room`. Each has all of the node's
/// own addresses (RFC 6130 §11.1).
pub(super) fn messages(hello: Hello, address_size: u8, room: usize) -> Vec<Vec<u8>> {
    let (others, own): (Vec<_>, Vec<_>) = hello.entries.iter().partition(|it| it.is_of_neighbor());
    let (mut messages, mut parts) = (Vec::new(), vec![&others[..]]);
    while let Some(part) = parts.pop() {
        let mut entries: Vec<HelloEntry> = [&own, part].concat();
        entries.sort_by_cached_key(HelloEntry::writing_order);
        let entries = &entries;
        match (Hello { entries, ..hello }).write(address_size) {
            Ok(bytes) if bytes.len() <= room => messages.push(bytes),
            written if part.len() <= SMALLEST_PART => messages.extend(written),
            _ => parts.extend(part.chunks(part.len().div_ceil(2))),
        }
    }
    messages
}
