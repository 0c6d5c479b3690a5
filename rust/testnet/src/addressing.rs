//! The addresses of the test network's interfaces.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use rustmanet_protocols::{InterfaceId, IpNet};

/// One interface of one node. A bare node index converts to that node's first interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Port {
    /// The index of the node, from 0.
    pub node: usize,
    /// The index of the interface, from 1 as in ns-3.
    pub interface: InterfaceId,
}

impl From<usize> for Port {
    fn from(node: usize) -> Self {
        Self { node, interface: 1 }
    }
}

/// The IP version of a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Interface `i` of node `n` has `10.i.0.0/16` plus `n + 1`.
    V4,
    /// Interface `i` of node `n` has `fe80::i:0/64` and `2001:db8:i::/64`, each plus `n + 1`.
    V6,
}

impl Family {
    /// The addresses that `port` starts with. The last is the one that other nodes route to.
    pub(crate) fn addresses(self, port: Port) -> Vec<IpNet> {
        let host = u16::try_from(port.node + 1).expect("at most 65,535 nodes");
        let link = u8::try_from(port.interface).expect("at most 255 interfaces");
        let [high, low] = host.to_be_bytes();
        let net = |address: IpAddr, length| IpNet::new_assert(address, length);
        match self {
            Self::V4 => vec![net(Ipv4Addr::new(10, link, high, low).into(), 16)],
            Self::V6 => vec![
                net(
                    Ipv6Addr::new(0xfe80, 0, 0, 0, 0, 0, link.into(), host).into(),
                    64,
                ),
                net(
                    Ipv6Addr::new(0x2001, 0xdb8, link.into(), 0, 0, 0, 0, host).into(),
                    64,
                ),
            ],
        }
    }
}
