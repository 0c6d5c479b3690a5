//! Small values that name an interface or a neighbour, for parts that need no more of them.

use std::net::IpAddr;

use super::RouterId;
use super::wire::Family;
use crate::InterfaceId;

/// What is fixed about an interface. If any of it changes, the interface starts again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) id: InterfaceId,
    /// Otherwise it is point-to-point.
    pub(crate) is_manet: bool,
    pub(crate) source: IpAddr,
    pub(crate) mtu: u16,
}

impl Port {
    pub(crate) fn family(&self) -> Family {
        Family::of(self.source)
    }

    /// The largest OSPF packet that needs no fragmentation.
    pub(crate) fn room(&self) -> usize {
        usize::from(self.mtu) - self.family().ip_header_size()
    }
}

/// The lasting name of one neighbour on one interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub(crate) interface: InterfaceId,
    pub(crate) neighbor: RouterId,
}

/// A neighbour as the addressee of packets.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Remote {
    pub(crate) port: Port,
    pub(crate) id: RouterId,
    pub(crate) address: IpAddr,
}
