//! Interfaces (RFC 2328 §9). Neither type elects a router, so one that is up has a single state.

use std::net::IpAddr;

use super::backup_wait::BackupWaits;
use super::database::Key;
use super::neighbor::{Handle, Neighbor};
use super::timers::Timer;
use super::wire::Family;
use super::wire::lsa::Header;
use super::wire::packet::Draft;
use super::{InterfaceType, LinkCost, Ospf, RouterId};
use crate::{InterfaceId, IpNet, Medium, Output, Refusal, Table, Time, Transmit};

/// Room for the headers and at least one item in every kind of packet and LSA.
const MIN_MTU: u16 = 128;
/// Keeps the Link-LSA, which cannot be split, far below the largest IP packet.
const MAX_ADDRESSES: usize = 1024;

/// An interface on which the protocol runs.
#[derive(Debug)]
pub(super) struct Interface {
    pub(super) id: InterfaceId,
    /// Otherwise it is point-to-point.
    pub(super) is_manet: bool,
    pub(super) source: IpAddr,
    pub(super) mtu: u16,
    pub(super) metric: u16,
    pub(super) up_since: Time,
    pub(super) neighbors: Table<RouterId, Neighbor>,
    pub(super) hello_timer: Timer,
    /// The LSAs that wait to be flooded.
    pub(super) flood_queue: Table<Key, ()>,
    pub(super) flood_timer: Timer,
    pub(super) backup_waits: BackupWaits,
    pub(super) delayed_acks: Table<Key, Header>,
    pub(super) ack_timer: Timer,
}

impl Interface {
    pub(super) fn family(&self) -> Family {
        Family::of(self.source)
    }

    /// The largest OSPF packet that needs no fragmentation.
    pub(super) fn room(&self) -> usize {
        usize::from(self.mtu) - self.family().ip_header_size()
    }
}

pub(super) fn is_link_local(net: &IpNet) -> bool {
    matches!(net, IpNet::V6(net) if net.addr().is_unicast_link_local())
}

/// The link-local address (RFC 5340 §2.5), or the primary IPv4 address (RFC 7949 §3.1).
fn source_address(host: &crate::Interface) -> Option<IpAddr> {
    let is_source = |net: &&IpNet| net.addr().is_ipv4() || is_link_local(net);
    host.addresses.iter().find(is_source).map(IpNet::addr)
}

/// The type of an interface, or nothing if it is excluded or has none by default.
pub(super) fn type_of(
    host: &crate::Interface,
    chosen: Option<InterfaceType>,
) -> Option<InterfaceType> {
    let default = match host.medium {
        Medium::Wireless => Some(InterfaceType::Manet),
        Medium::PointToPoint => Some(InterfaceType::PointToPoint),
        Medium::Broadcast => None,
    };
    chosen.or(default).filter(|_| !host.excluded)
}

impl Ospf {
    pub(super) fn interface_up(&mut self, host: crate::Interface) -> Result<(), Refusal> {
        let chosen = self.chosen_types.get(&host.id).copied();
        self.check_interface(&host, chosen)?;
        self.apply_interface(host, chosen);
        Ok(())
    }

    pub(super) fn set_interface_type(
        &mut self,
        id: InterfaceId,
        kind: InterfaceType,
    ) -> Result<(), Refusal> {
        if let Some(host) = self.host_interfaces.get(&id).cloned() {
            self.check_interface(&host, Some(kind))?;
            self.apply_interface(host, Some(kind));
        }
        self.chosen_types.insert(id, kind);
        Ok(())
    }

    pub(super) fn interface_down(&mut self, id: InterfaceId) {
        if self.host_interfaces.remove(&id).is_some() {
            self.stop_interface(id);
            self.addresses_changed();
        }
    }

    fn check_interface(
        &self,
        host: &crate::Interface,
        chosen: Option<InterfaceType>,
    ) -> Result<(), Refusal> {
        let kind = type_of(host, chosen);
        let families = host.addresses.iter().map(|net| Family::of(net.addr()));
        let attached = self.attached.keys().map(|net| Family::of(net.addr()));
        let mut families = families.chain(attached).chain(self.family);
        let first = families.next();
        let cause = if families.any(|family| Some(family) != first) {
            "would mix IPv4 and IPv6 in one OSPF instance".to_owned()
        } else if host.excluded || kind == Some(InterfaceType::Stub) {
            return Ok(());
        } else if kind.is_none() {
            "is on a shared wire, which needs a Designated Router, and those are not supported: \
             exclude it, or set its type to Stub, PointToPoint or Manet"
                .to_owned()
        } else if source_address(host).is_none() {
            "has no IPv4 or link-local IPv6 address to send OSPF packets from".to_owned()
        } else if host.mtu < MIN_MTU {
            format!("has an MTU of {}, and OSPF needs {MIN_MTU}", host.mtu)
        } else if host.addresses.len() > MAX_ADDRESSES {
            format!("has more than {MAX_ADDRESSES} addresses")
        } else {
            return Ok(());
        };
        let id = host.id;
        Err(Refusal::Unsupported(format!("interface {id} {cause}")))
    }

    fn apply_interface(&mut self, host: crate::Interface, chosen: Option<InterfaceType>) {
        let kind = type_of(&host, chosen).filter(|&kind| kind != InterfaceType::Stub);
        let is_manet = kind == Some(InterfaceType::Manet);
        let source = kind.and(source_address(&host));
        let keeps_running = self.interface_index(host.id).filter(|&index| {
            let old = &self.interfaces[index];
            (old.is_manet, Some(old.source), old.mtu) == (is_manet, source, host.mtu)
        });
        if let Some(index) = keeps_running {
            self.set_metric(index, host.metric.max(1));
        } else {
            self.stop_interface(host.id);
            if let Some(source) = source {
                self.start_interface(&host, source, is_manet);
            }
        }
        let family = host.addresses.first().map(|net| Family::of(net.addr()));
        self.family = self.family.or(family);
        self.host_interfaces.insert(host.id, host);
        self.addresses_changed();
    }

    fn start_interface(&mut self, host: &crate::Interface, source: IpAddr, is_manet: bool) {
        if self.id == RouterId(0) {
            self.id = RouterId(match source {
                IpAddr::V4(address) => address.to_bits(),
                IpAddr::V6(address) => address.to_bits() as u32,
            });
        }
        // Radios that are switched on together must not speak together.
        let first_hello = if is_manet {
            self.random.jitter(self.config.hello_interval)
        } else {
            self.jitter()
        };
        let interface = Interface {
            id: host.id,
            is_manet,
            source,
            mtu: host.mtu,
            metric: host.metric.max(1),
            up_since: self.now,
            neighbors: Table::default(),
            hello_timer: Timer::at(self.now + first_hello),
            flood_queue: Table::default(),
            flood_timer: Timer::default(),
            backup_waits: BackupWaits::default(),
            delayed_acks: Table::default(),
            ack_timer: Timer::default(),
        };
        let index = self.interfaces.partition_point(|other| other.id < host.id);
        self.interfaces.insert(index, interface);
        self.manet.neighborhood_changed();
    }

    fn stop_interface(&mut self, id: InterfaceId) {
        let Some(index) = self.interface_index(id) else {
            return;
        };
        for at in self.handles(index).rev() {
            self.kill_neighbor(at);
        }
        self.interfaces.remove(index);
        self.database.remove_link(id);
        self.manet.forget_interface(id);
        self.manet.neighborhood_changed();
    }

    fn set_metric(&mut self, index: usize, metric: u16) {
        self.interfaces[index].metric = metric;
        if !self.interfaces[index].is_manet || self.config.link_cost == LinkCost::HopCount {
            for at in self.handles(index) {
                self.set_cost(at, metric.into());
            }
        }
    }

    pub(super) fn interface_index(&self, id: InterfaceId) -> Option<usize> {
        self.interfaces.iter().position(|other| other.id == id)
    }

    /// Sends a packet to AllSPFRouters.
    pub(super) fn multicast(&mut self, index: usize, packet: Draft) {
        let destination = self.interfaces[index].family().all_spf_routers();
        self.transmit(index, destination, packet);
    }

    /// Sends a packet to one neighbour. A point-to-point link uses multicast (RFC 2328 §8.1).
    pub(super) fn send_to(&mut self, to: Handle, packet: Draft) {
        if self.interfaces[to.interface].is_manet {
            self.transmit(to.interface, self[to].address, packet);
        } else {
            self.multicast(to.interface, packet);
        }
    }

    fn transmit(&mut self, index: usize, destination: IpAddr, packet: Draft) {
        let Interface { id, source, .. } = self.interfaces[index];
        self.outputs.push_back(Output::Transmit(Transmit {
            interface: Some(id),
            source,
            destination,
            port: 0,
            ttl: 1,
            payload: packet.seal(self.id, source, destination, self.config.dialect),
        }));
    }
}
