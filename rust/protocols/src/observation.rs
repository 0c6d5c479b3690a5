//! What a real node can know besides its protocol's packets, and how a protocol asks for it.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use crate::{DataPacket, InterfaceId};

/// Something that a host provides only to a protocol that asks, since it costs time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Need {
    /// [`Input::LinkFailure`](crate::Input). Tables mark the protocols that have this help.
    LinkFailures,
    /// A call of [`Protocol::forward`](crate::Protocol::forward) for each data packet.
    Data,
    /// [`Observation::Motion`].
    Motion,
    /// [`Observation::Signal`].
    Signal,
    /// [`Observation::Queue`].
    Queue,
    /// [`Observation::Frames`].
    Frames,
    /// That the host learns a neighbour's MAC address from the protocol's broadcasts, so that ARP
    /// and neighbour discovery need not ask for it.
    Addresses,
    /// An [`Observation::Receptions`] ahead of each of its packets that a Wi-Fi radio brings.
    Receptions,
    /// [`Observation::Energy`].
    Energy,
}

/// Something that the host has seen.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Observation {
    /// A data packet has come back to this node. [`Rescue::watch_loops`](crate::Rescue) asks for this.
    Loop {
        /// Where the packet is going.
        destination: IpAddr,
        /// The neighbour to which it was sent before, and which is still its next hop.
        gateway: IpAddr,
    },
    /// Where the node is. It comes before any other input, whenever it has changed.
    Motion {
        /// x, y and z, in metres.
        position: [f64; 3],
        /// In metres a second.
        velocity: [f64; 3],
    },
    /// How strongly the protocol's packet that comes next was heard. Only Wi-Fi tells this.
    Signal {
        /// The interface on which it arrived.
        interface: InterfaceId,
        /// The source in its IP header.
        neighbor: IpAddr,
        /// The power at the receiver.
        dbm: f64,
    },
    /// How many packets wait to be sent. It comes before any other input, whenever it has changed.
    Queue {
        /// The interface.
        interface: InterfaceId,
        /// Those in IP's queue and in the device's.
        packets: u32,
    },
    /// A data packet with a header of the protocol's own has reached this node, its destination.
    Arrived(DataPacket),
    /// The MAC has finished with a frame for one neighbour. Only Wi-Fi tells this. If the MAC has
    /// given up, an [`Input::LinkFailure`](crate::Input) comes next.
    Frames {
        /// The interface on which it was sent.
        interface: InterfaceId,
        /// The receiver's IP address.
        neighbor: IpAddr,
        /// The transmissions that went unanswered since the last report on this neighbour.
        unanswered: u32,
        /// Whether one was acknowledged in the end.
        is_acknowledged: bool,
    },
    /// What a radio has received since the last such report, from anyone and for anyone.
    Receptions {
        /// The radio.
        interface: InterfaceId,
        /// The frames that it could read.
        intact: u32,
        /// The frames that began well but failed their checksum, as those that collide do.
        damaged: u32,
    },
    /// The node's charge. It comes before any other input, whenever it has changed, and never on a
    /// node without a battery.
    Energy {
        /// The joules that are left.
        remaining: f64,
        /// The joules that it began with.
        initial: f64,
    },
    /// From now on the node is to misbehave, in a study of attacks. The host itself drops the share
    /// of the others' data that the study asks for.
    Attack {
        /// One of the protocol's [`ATTACKS`](crate::Plugin::ATTACKS).
        kind: String,
        /// The addresses of all other nodes.
        victims: Vec<IpAddr>,
    },
}
