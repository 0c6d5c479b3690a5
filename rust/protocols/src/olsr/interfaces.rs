//! The node's own interfaces and its main address (RFC 3626 §3.2, §11, §12).

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use super::wire::max_body_size;
use crate::{Interface, InterfaceId, IpNet, Ipv4Net, Refusal};

#[derive(Debug, Clone)]
pub(super) struct LocalInterface {
    pub id: InterfaceId,
    /// Never empty. OLSR runs on the first, and declares the others in MID messages.
    pub addresses: Vec<Ipv4Net>,
    pub mtu: u16,
    pub excluded: bool,
}

impl LocalInterface {
    pub fn new(interface: &Interface) -> Result<Self, Refusal> {
        let ipv4 = |address: &IpNet| match address {
            IpNet::V4(net) => Some(*net),
            IpNet::V6(_) => None,
        };
        let addresses: Vec<_> = interface.addresses.iter().filter_map(ipv4).collect();
        if addresses.is_empty() {
            let id = interface.id;
            let cause = format!("OLSR runs over IPv4, and interface {id} has no IPv4 address");
            return Err(Refusal::Unsupported(cause));
        }
        Ok(Self {
            id: interface.id,
            addresses,
            mtu: interface.mtu,
            excluded: interface.excluded,
        })
    }

    pub fn address(&self) -> Ipv4Addr {
        self.addresses[0].addr()
    }

    /// Where packets for all neighbours go. A /31 has no broadcast address either (RFC 3021).
    pub fn broadcast(&self) -> Ipv4Addr {
        match self.addresses[0] {
            subnet if subnet.prefix_len() < 31 => subnet.broadcast(),
            _ => Ipv4Addr::BROADCAST,
        }
    }

    /// Whether an interface with `address` would take in this one's broadcasts.
    pub fn may_be_heard_by(&self, address: Ipv4Addr) -> bool {
        self.broadcast().is_broadcast() || self.addresses[0].contains(&address)
    }
}

#[derive(Debug, Default)]
pub(super) struct Interfaces {
    up: BTreeMap<InterfaceId, LocalInterface>,
    preferred: Option<InterfaceId>,
    main: Option<Ipv4Addr>,
    /// The addresses of all interfaces, excluded ones too, in order.
    own: Vec<Ipv4Addr>,
    /// That of the usual node, with one interface and one address. Each packet needs it, and the
    /// collections would cost three cache misses.
    sole: Option<(InterfaceId, Ipv4Addr)>,
}

impl Interfaces {
    /// Records an interface, or its absence.
    pub fn set(&mut self, id: InterfaceId, interface: Option<LocalInterface>) {
        match interface {
            Some(interface) => self.up.insert(id, interface),
            None => self.up.remove(&id),
        };
        let subnets = self.up.values().flat_map(|up| &up.addresses);
        self.own = subnets.map(Ipv4Net::addr).collect();
        self.own.sort_unstable();
        let first = self.active().next().map(|up| (up.id, up.address()));
        self.sole = first.filter(|_| self.own.len() == 1);
        self.choose_main();
    }

    pub fn prefer(&mut self, id: InterfaceId) {
        self.preferred = Some(id);
        self.choose_main();
    }

    /// A new main address is a new identity, so the old one stays for as long as it can.
    fn choose_main(&mut self) {
        let preferred = self.preferred.and_then(|id| self.up.get(&id));
        let kept = self.active().find(|up| Some(up.address()) == self.main);
        let chosen = preferred.or(kept).or(self.active().next());
        self.main = chosen.map(LocalInterface::address);
    }

    pub fn main(&self) -> Option<Ipv4Addr> {
        self.main
    }

    pub fn is_own(&self, address: Ipv4Addr) -> bool {
        match self.sole {
            Some((_, own)) => address == own,
            None => self.own.binary_search(&address).is_ok(),
        }
    }

    pub fn own(&self) -> &[Ipv4Addr] {
        &self.own
    }

    /// The interface `id`, if OLSR runs on it.
    pub fn get(&self, id: InterfaceId) -> Option<&LocalInterface> {
        self.up.get(&id).filter(|up| !up.excluded)
    }

    /// Its address.
    pub fn address_of(&self, id: InterfaceId) -> Option<Ipv4Addr> {
        match self.sole {
            Some((sole, address)) => (id == sole).then_some(address),
            None => self.get(id).map(LocalInterface::address),
        }
    }

    /// The interfaces on which OLSR runs.
    pub fn active(&self) -> impl Iterator<Item = &LocalInterface> {
        self.up.values().filter(|up| !up.excluded)
    }

    pub fn any_active(&self) -> bool {
        self.active().next().is_some()
    }

    pub fn excluded(&self) -> impl Iterator<Item = &LocalInterface> {
        self.up.values().filter(|up| up.excluded)
    }

    /// What a MID message lists (RFC 3626 §5.1).
    pub fn aliases(&self) -> Vec<Ipv4Addr> {
        let subnets = self.active().flat_map(|up| &up.addresses);
        let addresses = subnets.map(Ipv4Net::addr);
        addresses.filter(|&own| Some(own) != self.main).collect()
    }

    /// The largest message body that suits every interface.
    pub fn max_body_size(&self) -> usize {
        max_body_size(self.active().map(|up| up.mtu).min().unwrap_or(u16::MAX))
    }
}
