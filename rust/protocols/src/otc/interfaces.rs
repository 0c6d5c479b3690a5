//! The interfaces on which the protocol runs, and the identifier that it takes from them.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr};

use crate::{Interface, InterfaceId, IpNet, Ipv4Net};

#[derive(Debug, Default)]
pub(super) struct Interfaces {
    /// The first address and the MTU of each.
    usable: BTreeMap<InterfaceId, (Ipv4Net, u16)>,
    id: Option<Ipv4Addr>,
}

impl Interfaces {
    pub fn update(&mut self, interface: &Interface) {
        match interface.addresses.first() {
            Some(&IpNet::V4(net)) if !interface.excluded => {
                self.usable.insert(interface.id, (net, interface.mtu));
                self.choose_id();
            }
            _ => self.remove(interface.id),
        }
    }

    pub fn remove(&mut self, interface: InterfaceId) {
        self.usable.remove(&interface);
        self.choose_id();
    }

    /// The identifier stays as long as some interface has that address.
    fn choose_id(&mut self) {
        if !self.addresses().any(|(_, own)| Some(own) == self.id) {
            self.id = self.usable.values().next().map(|(net, _)| net.addr());
        }
    }

    pub fn id(&self) -> Option<Ipv4Addr> {
        self.id
    }

    pub fn addresses(&self) -> impl Iterator<Item = (InterfaceId, Ipv4Addr)> {
        self.usable.iter().map(|(&id, (net, _))| (id, net.addr()))
    }

    pub fn address(&self, interface: InterfaceId) -> Option<Ipv4Addr> {
        self.usable.get(&interface).map(|(net, _)| net.addr())
    }

    /// Whether a packet to `address` would go to all neighbours.
    pub fn is_broadcast(&self, address: IpAddr) -> bool {
        let mut nets = self.usable.values().map(|(net, _)| net);
        address == Ipv4Addr::BROADCAST
            || nets.any(|net| net.prefix_len() < 31 && address == net.broadcast())
    }

    pub fn smallest_mtu(&self) -> Option<u16> {
        self.usable.values().map(|&(_, mtu)| mtu).min()
    }
}
