//! A data packet's way through protocols that decide on each packet.

use std::time::Duration;

use rustmanet_protocols::{DataPacket, Forwarding, Observation, Protocol, Stage};

use crate::{Network, PathError};

const TTL: u8 = 64;
const SIZE: usize = 100;
const RETRY: Duration = Duration::from_millis(20);

impl<P: Protocol> Network<P> {
    /// Sends one data packet, and gives the nodes that it visited, both ends included.
    ///
    /// Each node's [`Protocol::forward`] decides. A hop takes no time, but the clock runs while a
    /// node holds the packet.
    pub fn send(&mut self, source: usize, sink: usize) -> Result<Vec<usize>, PathError> {
        let destination = self.address(sink);
        let mut packet = DataPacket::new(self.address(source), destination, TTL, SIZE);
        let (mut node, mut path, mut since) = (source, vec![source], self.now());
        while !self.owns(node, destination) {
            let may_wait = self.now() - since < self.node(node).rescue().wait;
            match self.stimulate(node, |protocol, now| protocol.forward(now, &mut packet)) {
                Forwarding::To(hop) => {
                    let Some(next) = self.behind(node, hop, destination) else {
                        return Err(PathError::BadLink(path));
                    };
                    (node, since) = (next, self.now());
                    (packet.stage, packet.ttl) = (Stage::Relayed, packet.ttl - 1);
                    path.push(node);
                    if packet.ttl == 0 {
                        return Err(PathError::Loop(path));
                    }
                }
                Forwarding::Hold if may_wait => {
                    packet.stage = Stage::Again;
                    self.run_for(RETRY);
                }
                _ => return Err(PathError::NoRoute(path)),
            }
        }
        if !packet.header.is_empty() {
            self.observe(node, &Observation::Arrived(packet));
        }
        Ok(path)
    }
}
