//! What the host has told of its interfaces and prefixes, and what of that OSPF can serve.

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::InterfaceType;
use super::port::Port;
use super::wire::Family;
use crate::{Interface, InterfaceId, IpNet, Medium, Refusal};

/// Room for the headers and at least one item in every kind of packet and LSA.
const MIN_MTU: u16 = 128;
/// Keeps the Link-LSA, which cannot be split, far below the largest IP packet.
const MAX_ADDRESSES: usize = 1024;

#[derive(Debug, Default)]
pub(crate) struct Attachments {
    /// That of the first interface.
    family: Option<Family>,
    /// All interfaces that are up, stubs and excluded ones too.
    hosts: BTreeMap<InterfaceId, Interface>,
    chosen_types: BTreeMap<InterfaceId, InterfaceType>,
    /// The user's prefixes, with their costs.
    prefixes: BTreeMap<IpNet, u16>,
    /// Others' addresses, which a black hole advertises as its own but still routes to.
    claims: Vec<IpAddr>,
}

impl Attachments {
    pub(crate) fn family(&self) -> Option<Family> {
        self.family
    }

    /// An interface that is up.
    pub(crate) fn host(&self, id: InterfaceId) -> Option<&Interface> {
        self.hosts.get(&id)
    }

    /// Each interface that is up, with its type unless it is excluded.
    pub(crate) fn hosts(&self) -> impl Iterator<Item = (&Interface, Option<InterfaceType>)> {
        self.hosts.values().map(|host| (host, self.kind(host)))
    }

    /// The user's prefixes, with their costs.
    pub(crate) fn prefixes(&self) -> impl Iterator<Item = (IpNet, u16)> {
        self.prefixes.iter().map(|(&net, &cost)| (net, cost))
    }

    /// Those of the router's own IP version.
    pub(crate) fn claims(&self) -> impl Iterator<Item = IpAddr> {
        let claims = self.claims.iter().copied();
        claims.filter(|&address| Some(Family::of(address)) == self.family)
    }

    pub(crate) fn claim(&mut self, addresses: &[IpAddr]) {
        self.claims = addresses.to_vec();
    }

    /// How the protocol is to run on an interface, if it is to.
    pub(crate) fn port(&self, host: &Interface) -> Option<Port> {
        let kind = self.kind(host).filter(|&k| k != InterfaceType::Stub)?;
        Some(Port {
            id: host.id,
            is_manet: kind == InterfaceType::Manet,
            source: source_address(host)?,
            mtu: host.mtu,
        })
    }

    fn kind(&self, host: &Interface) -> Option<InterfaceType> {
        type_of(host, self.chosen_types.get(&host.id).copied())
    }

    /// Takes in an interface that has come up or changed.
    pub(crate) fn set_host(&mut self, host: Interface) -> Result<(), Refusal> {
        self.check(&host, self.kind(&host))?;
        let family = host.addresses.first().map(|net| Family::of(net.addr()));
        self.family = self.family.or(family);
        self.hosts.insert(host.id, host);
        Ok(())
    }

    /// Tells whether the interface was up.
    pub(crate) fn remove_host(&mut self, id: InterfaceId) -> bool {
        self.hosts.remove(&id).is_some()
    }

    pub(crate) fn set_type(&mut self, id: InterfaceId, kind: InterfaceType) -> Result<(), Refusal> {
        if let Some(host) = self.host(id) {
            self.check(host, type_of(host, Some(kind)))?;
        }
        self.chosen_types.insert(id, kind);
        Ok(())
    }

    fn check(&self, host: &Interface, kind: Option<InterfaceType>) -> Result<(), Refusal> {
        let families = host.addresses.iter().map(|net| Family::of(net.addr()));
        let attached = self.prefixes.keys().map(|net| Family::of(net.addr()));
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

    pub(crate) fn attach(&mut self, prefix: IpNet, cost: u16) -> Result<(), Refusal> {
        let attached = self.prefixes.keys().next().map(|p| Family::of(p.addr()));
        let family = self.family.or(attached);
        let cause = if family.is_some_and(|family| family != Family::of(prefix.addr())) {
            "is not of this OSPF instance's IP version"
        } else if prefix != prefix.trunc() {
            "has bits set beyond its length"
        } else if is_link_local(&prefix) || prefix.addr().is_multicast() {
            "is link-local or multicast, and cannot be advertised"
        } else {
            self.prefixes.insert(prefix, cost);
            return Ok(());
        };
        Err(Refusal::Unsupported(format!("the prefix {prefix} {cause}")))
    }

    pub(crate) fn detach(&mut self, prefix: IpNet) -> Result<(), Refusal> {
        if self.prefixes.remove(&prefix).is_none() {
            let cause = format!("the prefix {prefix} is not attached");
            return Err(Refusal::Unsupported(cause));
        }
        Ok(())
    }
}

/// The cost of sending on an interface, which OSPF needs above 0.
pub(crate) fn metric(host: &Interface) -> u16 {
    host.metric.max(1)
}

pub(crate) fn global_addresses(host: &Interface) -> impl Iterator<Item = IpNet> {
    let addresses = host.addresses.iter().copied();
    addresses.filter(|net| !is_link_local(net))
}

fn is_link_local(net: &IpNet) -> bool {
    matches!(net, IpNet::V6(net) if net.addr().is_unicast_link_local())
}

/// The link-local address (RFC 5340 §2.5), or the primary IPv4 address (RFC 7949 §3.1).
fn source_address(host: &Interface) -> Option<IpAddr> {
    let is_source = |net: &&IpNet| net.addr().is_ipv4() || is_link_local(net);
    host.addresses.iter().find(is_source).map(IpNet::addr)
}

/// The type of an interface, or nothing if it is excluded or has none by default.
fn type_of(host: &Interface, chosen: Option<InterfaceType>) -> Option<InterfaceType> {
    let default = match host.medium {
        Medium::Wireless => Some(InterfaceType::Manet),
        Medium::PointToPoint => Some(InterfaceType::PointToPoint),
        Medium::Broadcast => None,
    };
    chosen.or(default).filter(|_| !host.excluded)
}
