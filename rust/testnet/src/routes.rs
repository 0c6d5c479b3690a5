//! The nodes' routes, checked against the links that really exist.

use std::net::IpAddr;

use rustmanet_protocols::{NextHop, Protocol};

use crate::{Network, Port, Topology};

/// Why a packet would not arrive. Each case holds the nodes that it visited.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PathError {
    /// The last node has no route.
    #[error("no route after {0:?}")]
    NoRoute(Vec<usize>),
    /// The last node's next hop is not behind a working two-way link.
    #[error("a dead or one-way link after {0:?}")]
    BadLink(Vec<usize>),
    /// The last node was visited before.
    #[error("a loop in {0:?}")]
    Loop(Vec<usize>),
}

impl<P: Protocol> Network<P> {
    /// The graph of working two-way links.
    pub fn topology(&self) -> Topology {
        let mut links: Vec<_> = self
            .ports
            .keys()
            .flat_map(|&a| self.two_way_peers(a).map(move |b| (a.node, b.node)))
            .filter(|(a, b)| a < b)
            .collect();
        links.sort_unstable();
        links.dedup();
        Topology {
            nodes: self.node_count(),
            links,
        }
    }

    /// The nodes that a packet from `source` to `destination` visits, both ends included.
    pub fn path(&self, source: usize, destination: IpAddr) -> Result<Vec<usize>, PathError> {
        let mut path = vec![source];
        let mut node = source;
        while !self.owns(node, destination) {
            let Some(hop) = self.node(node).next_hop(destination) else {
                return Err(PathError::NoRoute(path));
            };
            let Some(next) = self.behind(node, hop, destination) else {
                return Err(PathError::BadLink(path));
            };
            node = next;
            let seen = path.contains(&node);
            path.push(node);
            if seen {
                return Err(PathError::Loop(path));
            }
        }
        Ok(path)
    }

    /// The first way in which the routes differ from "every running node reaches every connected
    /// interface in the fewest hops, and has no route to any other".
    pub fn route_fault(&self) -> Option<String> {
        let topology = self.topology();
        for source in (0..self.node_count()).filter(|&node| self.is_running(node)) {
            let hops = topology.hops_from(source);
            for &port in self.ports.keys().filter(|port| port.node != source) {
                let expected = hops[port.node].filter(|_| self.is_up(port));
                match (expected, self.path(source, self.address(port))) {
                    (Some(hops), Ok(path)) if path.len() == hops + 1 => {}
                    (None, Err(PathError::NoRoute(path))) if path.len() == 1 => {}
                    (_, found) => {
                        return Some(format!(
                            "at {}, from {source} to {port:?}: expected {expected:?} hops, found {found:?}",
                            self.now()
                        ));
                    }
                }
            }
        }
        None
    }

    /// Panics on a [`route_fault`](Self::route_fault).
    #[track_caller]
    pub fn assert_shortest_routes(&self) {
        if let Some(fault) = self.route_fault() {
            panic!("{fault}");
        }
    }

    pub(crate) fn owns(&self, node: usize, address: IpAddr) -> bool {
        (self.ports_of(node)).any(|port| self.has_address(port, address))
    }

    /// The node that `hop` leads to from `node`, if the link works both ways.
    pub(crate) fn behind(&self, node: usize, hop: NextHop, destination: IpAddr) -> Option<usize> {
        let NextHop { interface, gateway } = hop;
        let is_direct = gateway.is_unspecified();
        let gateway = if is_direct { destination } else { gateway };
        let mut peers = self.two_way_peers(Port { node, interface });
        Some(peers.find(|&peer| self.has_address(peer, gateway))?.node)
    }

    fn two_way_peers(&self, port: Port) -> impl Iterator<Item = Port> {
        self.ports[&port]
            .reaches
            .iter()
            .copied()
            .filter(move |&peer| {
                self.is_live(port)
                    && self.is_live(peer)
                    && self.ports[&peer].reaches.contains(&port)
            })
    }
}
