//! Multiple interface declaration (RFC 3626 §4.1, §5).

use std::net::Ipv4Addr;
use std::time::Duration;

use super::changes::Changes;
use super::interfaces::Interfaces;
use super::outbox::Outbox;
use super::soft_state::Tuples;
use super::wire::{self, Addresses, Header};
use crate::Time;

/// RFC 3626 §5.2: declares the node's other addresses, if any. Gives the number of messages.
pub(super) fn send(
    now: Time,
    main: Ipv4Addr,
    hold_time: Duration,
    interfaces: &Interfaces,
    outbox: &mut Outbox,
) -> u64 {
    let bodies = wire::write_mid(&interfaces.aliases(), interfaces.max_body_size());
    outbox.flood(now, wire::MID, main, hold_time, &bodies)
}

/// The interface association set: the main address behind each other address of other nodes.
#[derive(Debug, Default)]
pub(super) struct Aliases(Tuples<Ipv4Addr, Ipv4Addr>);

impl Aliases {
    /// RFC 3626 §5.4. Gives the addresses that were not known as the originator's.
    pub fn process(
        &mut self,
        now: Time,
        header: &Header,
        aliases: Addresses,
        changes: &mut Changes,
    ) -> Vec<Ipv4Addr> {
        let (main, expiry) = (header.originator, now + header.validity);
        let is_news =
            |&alias: &Ipv4Addr| alias != main && self.0.refresh(alias, main, expiry, changes);
        aliases.iter().filter(is_news).collect()
    }

    /// Not in the RFC: an originator is a main address, whatever a MID message once said.
    pub fn note_originator(&mut self, originator: Ipv4Addr, changes: &mut Changes) {
        self.0.remove(originator, changes);
    }

    /// RFC 3626 §5.5.
    #[inline]
    pub fn main_of(&self, address: Ipv4Addr) -> Ipv4Addr {
        self.0.get(address).unwrap_or(address)
    }

    /// Each alias with its main address.
    pub fn iter(&self) -> impl Iterator<Item = (Ipv4Addr, Ipv4Addr)> {
        self.0.iter()
    }

    pub fn next_expiry(&self) -> Time {
        self.0.next_expiry()
    }

    pub fn expire(&mut self, now: Time, changes: &mut Changes) {
        self.0.expire(now, changes);
    }
}
