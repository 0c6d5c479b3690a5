//! What becomes of each data packet: its next hop, or the help that [`Rescue`] asks for.
//!
//! The simulator holds the packets and the timer, and decides nothing. A packet that is to wait goes
//! through the loopback interface first, because at its source it has no headers yet.
//!
//! [`Rescue`]: rustmanet_protocols::Rescue

mod packet;
mod recent;
mod waiting;

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::net::{IpAddr, Ipv4Addr};

use rustmanet_protocols::{
    Forwarding, Interface, InterfaceId, Medium, Need, NextHop, Observation, Stage, Time,
};

pub use self::packet::{Datagram, Held, Name, Orders, Visit, Way};
use self::recent::Recent;
use self::waiting::Waiting;
use crate::machine::{Machine, Prompt};

/// Help that yields saves no packet while this many wait for a radio.
const LONG_QUEUE: u32 = 3;
/// Nor does it save one that has waited at this node so often.
const MOST_RESCUES: u8 = 3;

/// How the protocol is installed in its node.
#[derive(Debug, Clone, Copy)]
pub struct Stack {
    /// Whether it is the only routing protocol, rather than one of a list.
    pub is_alone: bool,
    /// Whether a packet can come back to it through the loopback interface.
    pub has_loopback: bool,
}

/// A protocol, with what decides on its node's data packets.
pub struct Node {
    machine: Box<dyn Machine>,
    interfaces: BTreeMap<InterfaceId, Interface>,
    waiting: Waiting,
    recent: Recent,
    /// The last reading of each sensor: the node's own, and each interface's.
    readings: Vec<(Option<InterfaceId>, Observation)>,
}

impl Node {
    /// A node that runs `machine`.
    pub fn new(machine: Box<dyn Machine>) -> Self {
        Self {
            machine,
            interfaces: BTreeMap::new(),
            waiting: Waiting::default(),
            recent: Recent::default(),
            readings: Vec::new(),
        }
    }

    /// The protocol.
    pub fn machine(&self) -> &dyn Machine {
        self.machine.as_ref()
    }

    /// The protocol, for taking its outputs. Its inputs go through [`handle`](Self::handle).
    pub fn machine_mut(&mut self) -> &mut dyn Machine {
        self.machine.as_mut()
    }

    /// Gives the protocol one input.
    #[inline]
    pub fn handle(&mut self, now: Time, prompt: Prompt<'_>) -> Result<(), String> {
        match &prompt {
            Prompt::InterfaceUp(up) => drop(self.interfaces.insert(up.id, up.clone())),
            Prompt::InterfaceDown(id) => drop(self.interfaces.remove(id)),
            _ => {}
        }
        self.machine.handle(now, prompt).map(drop)
    }

    /// Tells the protocol what a sensor of the node, or of one `interface`, reads, if that is new.
    pub fn sense(
        &mut self,
        now: Time,
        interface: Option<InterfaceId>,
        reading: Observation,
    ) -> Result<(), String> {
        let is_former = |(on, old): &&mut (_, Observation)| {
            *on == interface && discriminant(old) == discriminant(&reading)
        };
        match self.readings.iter_mut().find(is_former) {
            Some((_, old)) if *old == reading => return Ok(()),
            Some((_, old)) => *old = reading.clone(),
            None => self.readings.push((interface, reading.clone())),
        }
        self.handle(now, Prompt::Observation(reading))
    }

    /// The way of a packet that the node is about to make.
    pub fn route_own(&self, destination: IpAddr, stack: Stack) -> Way {
        let defer = || self.waiting_place(destination, stack).map(Way::Defer);
        let send = || self.machine.next_hop(destination).map(Way::Send);
        let way = if sees_data(self.machine()) {
            defer().or_else(send)
        } else {
            send().or_else(defer)
        };
        way.unwrap_or(Way::None)
    }

    /// The way of a packet from a neighbour, and the next hop by which it has looped, if it has.
    pub fn route_relayed(
        &mut self,
        now: Time,
        packet: &mut Datagram,
        stack: Stack,
    ) -> Result<(Way, Option<IpAddr>), String> {
        let destination = packet.name.destination;
        let watches_loops = self.machine.rescue().watch_loops;
        if self.machine.rescue().yields && self.recent.is_copy(packet) {
            return Ok((Way::Drop, None));
        }
        let mut forwarding = decide(self.machine.as_mut(), now, packet, Stage::Relayed)?;
        let loops = |recent: &Recent, packet: &Datagram, forwarding| match forwarding {
            Forwarding::To(NextHop { gateway, .. }) if watches_loops => {
                recent.has_looped(packet, gateway).then_some(gateway)
            }
            _ => None,
        };
        let looped = loops(&self.recent, packet, forwarding);
        if let Some(gateway) = looped {
            let seen = Observation::Loop {
                destination,
                gateway,
            };
            self.machine.handle(now, Prompt::Observation(seen))?;
            forwarding = decide(self.machine.as_mut(), now, packet, Stage::Again)?;
        }
        let defer = |node: &Self| node.waiting_place(destination, stack).map(Way::Defer);
        let way = match forwarding {
            // A packet that loops and may not wait goes round again.
            Forwarding::To(hop)
                if looped
                    .and(loops(&self.recent, packet, forwarding))
                    .is_some() =>
            {
                defer(self).unwrap_or(Way::Send(hop))
            }
            Forwarding::To(hop) => {
                if watches_loops {
                    self.recent.add_relayed(packet, hop.gateway);
                }
                Way::Send(hop)
            }
            Forwarding::Hold if !self.machine.rescue().wait.is_zero() => {
                defer(self).unwrap_or(Way::None)
            }
            Forwarding::Hold => Way::None,
            _ => Way::Drop,
        };
        Ok((way, looped))
    }

    /// Takes a packet from the loopback interface, unless it cannot be one that was deferred.
    pub fn hold_deferred(
        &mut self,
        now: Time,
        mut packet: Held,
        stack: Stack,
    ) -> Result<Option<Orders>, String> {
        let datagram = &mut packet.datagram;
        if (self.waiting_place(datagram.name.destination, stack)).is_none() {
            return Ok(None);
        }
        let is_own = datagram.header.is_empty() && self.owns(datagram.name.source);
        let stage = if is_own { Stage::Own } else { Stage::Again };
        let rescue = self.machine.rescue();
        let orders = match decide(self.machine.as_mut(), now, datagram, stage)? {
            Forwarding::To(hop) if is_own && sees_data(self.machine()) => {
                Orders::release(packet, Some(hop))
            }
            // One that is deferred although it has a route is one that loops.
            Forwarding::To(_) => (self.waiting).add(packet, now + rescue.loop_delay, rescue.wait),
            Forwarding::Hold if !rescue.wait.is_zero() => {
                self.waiting.add(packet, now, rescue.wait)
            }
            _ => Orders::release(packet, None),
        };
        Ok(Some(orders))
    }

    /// Takes a packet that the link layer gave up on, if it is to be routed again.
    pub fn hold_undelivered(&mut self, now: Time, packet: Held) -> Option<Orders> {
        self.recent.remove(&packet.datagram);
        let rescue = self.machine.rescue();
        let must_yield =
            rescue.yields && (self.is_congested() || packet.visit.count >= MOST_RESCUES);
        let is_saved = rescue.reroute && packet.datagram.may_leave_link() && !must_yield;
        is_saved.then(|| self.waiting.add(packet, now, rescue.wait))
    }

    /// Tries the packets that wait, when [`Orders::retry_in`] has asked for it.
    pub fn retry(&mut self, now: Time) -> Result<Orders, String> {
        self.waiting.retry(now, |packet| {
            let forwarding = decide(self.machine.as_mut(), now, packet, Stage::Again)?;
            if let Forwarding::To(hop) = forwarding {
                self.recent.add_released(packet, hop.gateway);
            }
            Ok(forwarding)
        })
    }

    fn is_congested(&self) -> bool {
        let is_long =
            |it: &_| matches!(it, Observation::Queue { packets, .. } if *packets >= LONG_QUEUE);
        self.readings.iter().any(|(_, reading)| is_long(reading))
    }

    fn owns(&self, address: IpAddr) -> bool {
        let mut own = self.interfaces.values().flat_map(|it| &it.addresses);
        own.any(|net| net.addr() == address)
    }

    /// The interface for which a packet to `destination` may be deferred.
    fn waiting_place(&self, destination: IpAddr, stack: Stack) -> Option<InterfaceId> {
        let sees_data = sees_data(self.machine());
        let is_wanted = sees_data || !self.machine.rescue().wait.is_zero();
        if !is_wanted || !stack.has_loopback || destination == Ipv4Addr::BROADCAST {
            return None;
        }
        let is_on = |it: &Interface| it.addresses.iter().any(|net| net.contains(&destination));
        let all = || self.interfaces.values();
        // Alone, the node itself serves the hosts on its excluded interfaces.
        if stack.is_alone && all().any(|it| it.excluded && is_on(it)) {
            return None;
        }
        // In a list, what is outside the radio's subnet may belong to the next protocol.
        let mut places = all().filter(|it| !it.excluded && (stack.is_alone || is_on(it)));
        let place = places.find(|it| sees_data || it.medium == Medium::Wireless);
        place.map(|it| it.id)
    }
}

fn sees_data(machine: &dyn Machine) -> bool {
    machine.needs().contains(&Need::Data)
}

/// The protocol's answer for `packet`, whose header it may change.
fn decide(
    machine: &mut dyn Machine,
    now: Time,
    packet: &mut Datagram,
    stage: Stage,
) -> Result<Forwarding, String> {
    if !sees_data(machine) {
        let hop = machine.next_hop(packet.name.destination);
        return Ok(hop.map_or(Forwarding::Hold, Forwarding::To));
    }
    let decision = machine.handle(now, Prompt::Data(packet.take_for_protocol(stage)))?;
    let decision = decision.expect("a data packet has an answer");
    packet.header = decision.header;
    Ok(decision.forwarding)
}
