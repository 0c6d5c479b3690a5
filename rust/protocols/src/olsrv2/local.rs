//! The Local Information Base: the node's own addresses and networks (RFC 6130 §6, §9;
//! RFC 7181 §7, §12.2).

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::command::AttachedNetwork;
use super::config::Config;
use super::metric::Metric;
use super::wire::is_routable;
use crate::rfc5444::Address;
use crate::soft_set::SoftSet;
use crate::{Interface, InterfaceId, IpNet, Refusal, Time};

/// The most addresses of one router. Each of its Hellos lists them all.
pub(super) const MAX_ADDRESSES: usize = 64;
const MAX_NETWORKS: usize = 256;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct LocalInterface {
    pub id: InterfaceId,
    pub addresses: Vec<Address>,
    /// The networks in which they lie.
    pub subnets: Vec<Address>,
    /// The source of its packets, which in IPv6 is link-local if it can be.
    pub source: IpAddr,
    pub mtu: u16,
    /// Whether the protocol runs here. The addresses of the other interfaces are announced too.
    pub is_manet: bool,
}

impl LocalInterface {
    /// Nothing for an interface without an address.
    pub fn new(interface: &Interface) -> Option<Self> {
        let all = || interface.addresses.iter().map(IpNet::addr);
        let link_local = all().find(|&it| it.is_ipv6() && !is_routable(it.into()));
        Some(Self {
            id: interface.id,
            addresses: all().map(Address::from).collect(),
            subnets: (interface.addresses.iter().map(|it| it.trunc().into())).collect(),
            source: link_local.or(all().next())?,
            mtu: interface.mtu,
            is_manet: !interface.excluded,
        })
    }
}

/// The hops to each attached network, and the metric.
pub(super) type Networks = BTreeMap<Address, (u8, Metric)>;

#[derive(Debug, Default)]
pub(super) struct Local {
    /// In the order of their numbers.
    interfaces: Vec<LocalInterface>,
    /// The addresses of all of them.
    addresses: Vec<Address>,
    /// The Removed Interface Address Set and the Originator Set.
    former: SoftSet<Address, ()>,
    originator: Option<Address>,
    networks: Networks,
    /// An address that the node has had. It keeps to that IP version, even while it has none.
    first: Option<Address>,
}

impl Local {
    /// It is one of the node's addresses, and there is one while any interface runs the protocol.
    pub fn originator(&self) -> Option<Address> {
        self.originator
    }

    pub fn interface(&self, id: InterfaceId) -> Option<&LocalInterface> {
        self.interfaces.iter().find(|it| it.id == id)
    }

    pub fn manet_interfaces(&self) -> impl Iterator<Item = &LocalInterface> {
        self.interfaces.iter().filter(|it| it.is_manet)
    }

    pub fn excluded_interfaces(&self) -> impl Iterator<Item = &LocalInterface> {
        self.interfaces.iter().filter(|it| !it.is_manet)
    }

    pub fn addresses(&self) -> &[Address] {
        &self.addresses
    }

    pub fn networks(&self) -> &Networks {
        &self.networks
    }

    /// Whether `address` is one that the node has or has lately had.
    #[inline]
    pub fn is_own(&self, address: Address) -> bool {
        self.addresses.contains(&address) || self.former.contains(address)
    }

    /// RFC 7181 §12.2.
    pub fn fully_owns(&self, address: Address) -> bool {
        self.is_own(address) || self.networks.contains_key(&address)
    }

    /// RFC 7181 §12.2. All of the node's own addresses are single ones.
    #[inline]
    pub fn partly_owns(&self, address: Address) -> bool {
        if address.is_single() {
            return self.fully_owns(address);
        }
        let present = self.addresses.iter().chain(self.networks.keys()).copied();
        (present.chain(self.former.iter())).any(|own| address.contains(own))
    }

    /// Nothing shows when a former address is forgotten, so that needs no deadline.
    pub fn expire(&mut self, now: Time) {
        self.former.expire(now);
    }

    /// Adds, changes or removes an interface (RFC 6130 §9, RFC 7181 §17.1).
    pub fn set_interface(
        &mut self,
        now: Time,
        id: InterfaceId,
        new: Option<LocalInterface>,
        config: &Config,
    ) -> Result<(), Refusal> {
        let all = || self.interfaces.iter().filter(|it| it.id != id).chain(&new);
        let mut addresses = Vec::from_iter(all().flat_map(|it| it.addresses.iter().copied()));
        addresses.sort_unstable();
        addresses.dedup();
        check(self.first, &addresses, &self.networks)?;
        self.first = self.first.or(addresses.first().copied());
        self.interfaces.retain(|it| it.id != id);
        self.interfaces.extend(new);
        self.interfaces.sort_by_key(|it| it.id);

        for old in std::mem::replace(&mut self.addresses, addresses) {
            let hold_time = match Some(old) == self.originator {
                true => config.dup_hold_time,
                false => config.neighb_hold_time,
            };
            (self.former).refresh([(old, ())].into_iter(), now + hold_time, &mut 0);
        }
        self.former.retain(|old, _| !self.addresses.contains(&old));

        // The node keeps its name while it can, but a routable one comes before any other.
        let usable = (self.manet_interfaces()).flat_map(|it| it.addresses.iter().copied());
        let originator = usable.min_by_key(|&it| (!is_routable(it), Some(it) != self.originator));
        self.originator = originator;
        Ok(())
    }

    /// Removes the networks `old`, and then adds those of `new`.
    pub fn change_networks(
        &mut self,
        old: &[IpNet],
        new: impl IntoIterator<Item = AttachedNetwork>,
    ) -> Result<(), Refusal> {
        let mut networks = self.networks.clone();
        networks.retain(|&known, _| !old.iter().any(|it| known == it.trunc().into()));
        for AttachedNetwork {
            network,
            hops,
            metric,
        } in new
        {
            let most = Metric::MAX.value();
            if !(1..=most).contains(&metric) {
                let cause = format!("the metric of {network} must be between 1 and {most}");
                return Err(Refusal::Unsupported(cause));
            }
            networks.insert(network.trunc().into(), (hops, Metric::at_least(metric)));
        }
        check(self.first, &self.addresses, &networks)?;
        self.networks = networks;
        Ok(())
    }
}

fn check(
    first: Option<Address>,
    addresses: &[Address],
    networks: &Networks,
) -> Result<(), Refusal> {
    let mut all = first.iter().chain(addresses).chain(networks.keys());
    let first = all.next().copied().unwrap_or_default();
    let cause = if let Some(other) = all.find(|it| it.size() != first.size()) {
        format!(
            "OLSRv2 needs one IP version for its addresses and networks, not {first} and {other}"
        )
    } else if let Some(both) = addresses.iter().find(|it| networks.contains_key(it)) {
        format!("{both} cannot be both an address of the node and an attached network")
    } else if addresses.len() > MAX_ADDRESSES {
        format!("an OLSRv2 node can have at most {MAX_ADDRESSES} addresses")
    } else if networks.len() > MAX_NETWORKS {
        format!("an OLSRv2 node can have at most {MAX_NETWORKS} attached networks")
    } else {
        return Ok(());
    };
    Err(Refusal::Unsupported(cause))
}
