//! Interfaces (RFC 2328 §9). Neither type elects a router, so one that is up has a single state.

use std::net::IpAddr;
use std::ops::{Index, IndexMut};

use super::clock::{Clock, Timer};
use super::neighbor::Neighbor;
use super::port::{Link, Port, Remote};
use super::{Config, NeighborState, RouterId};
use crate::{InterfaceId, Table, Time};

/// An interface on which the protocol runs.
#[derive(Debug)]
pub(crate) struct Interface {
    pub(crate) port: Port,
    pub(crate) metric: u16,
    pub(crate) up_since: Time,
    pub(crate) neighbors: Table<RouterId, Neighbor>,
    pub(crate) hello_timer: Timer,
    /// No neighbour's Hello becomes overdue before this.
    next_overdue: Time,
}

impl Interface {
    pub(crate) fn start(port: Port, metric: u16, config: &Config, clock: &mut Clock) -> Self {
        // Radios that are switched on together must not speak together.
        let first_hello = match port.is_manet {
            true => clock.jitter_up_to(config.hello_interval),
            false => clock.jitter(),
        };
        Self {
            port,
            metric,
            up_since: clock.now(),
            neighbors: Table::default(),
            next_overdue: Time::ZERO,
            hello_timer: Timer::at(clock.now() + first_hello),
        }
    }

    pub(crate) fn link_to(&self, neighbor: &Neighbor) -> Link {
        Link {
            interface: self.port.id,
            neighbor: neighbor.id,
        }
    }

    pub(crate) fn symmetric_neighbors(&self) -> impl Iterator<Item = &Neighbor> {
        self.neighbors.values().filter(|n| n.is_symmetric())
    }

    pub(crate) fn is_symmetric_with(&self, router: RouterId) -> bool {
        (self.neighbors.get(&router)).is_some_and(Neighbor::is_symmetric)
    }
}

/// Where a neighbour is in the tables. It holds until a neighbour or an interface is removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Handle {
    pub(crate) interface: usize,
    pub(crate) neighbor: usize,
}

/// The interfaces that are up and run the protocol, in the order of their IDs.
#[derive(Debug, Default)]
pub(crate) struct Interfaces {
    list: Vec<Interface>,
    /// Stands for the deadlines of all neighbours and adjacencies, and is never later than the
    /// first. A packet that puts one off does not touch it: when it fires, it is set afresh.
    neighbor_timer: Timer,
}

impl Interfaces {
    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Interface> {
        self.list.iter()
    }

    /// The MANET interfaces.
    pub(crate) fn radios(&self) -> impl Iterator<Item = &Interface> {
        self.iter().filter(|interface| interface.port.is_manet)
    }

    /// The point-to-point interfaces.
    pub(crate) fn wires(&self) -> impl Iterator<Item = &Interface> {
        self.iter().filter(|interface| !interface.port.is_manet)
    }

    pub(crate) fn find_address(&self, interface: InterfaceId, address: IpAddr) -> Option<Handle> {
        let mut all = self.handles(self.index_of(interface)?);
        all.find(|&at| self[at].address == address)
    }

    pub(crate) fn index_of(&self, id: InterfaceId) -> Option<usize> {
        self.iter().position(|interface| interface.port.id == id)
    }

    /// Adds an interface, and gives its index.
    pub(crate) fn insert(&mut self, new: Interface) -> usize {
        let index = self.list.partition_point(|old| old.port.id < new.port.id);
        self.list.insert(index, new);
        index
    }

    pub(crate) fn remove(&mut self, index: usize) {
        self.list.remove(index);
    }

    pub(crate) fn neighbors(&self) -> impl Iterator<Item = &Neighbor> {
        self.iter().flat_map(|i| i.neighbors.values())
    }

    pub(crate) fn handles(
        &self,
        interface: usize,
    ) -> impl DoubleEndedIterator<Item = Handle> + use<> {
        let neighbors = 0..self.list[interface].neighbors.len();
        neighbors.map(move |neighbor| Handle {
            interface,
            neighbor,
        })
    }

    #[inline]
    pub(crate) fn find(&self, interface: usize, id: RouterId) -> Option<Handle> {
        let neighbor = self.list[interface].neighbors.get_index_of(&id)?;
        Some(Handle {
            interface,
            neighbor,
        })
    }

    /// Adds a neighbour in the state Down.
    pub(crate) fn add_neighbor(
        &mut self,
        interface: usize,
        id: RouterId,
        address: IpAddr,
    ) -> Handle {
        let Interface {
            neighbors, metric, ..
        } = &mut self.list[interface];
        let (neighbor, _) = neighbors.insert_full(id, Neighbor::new(id, address, *metric));
        Handle {
            interface,
            neighbor,
        }
    }

    /// The last neighbour of its interface takes its place.
    pub(crate) fn remove_neighbor(&mut self, at: Handle) {
        let neighbors = &mut self.list[at.interface].neighbors;
        neighbors.swap_remove_index(at.neighbor);
    }

    pub(crate) fn port(&self, at: Handle) -> &Port {
        &self.list[at.interface].port
    }

    pub(crate) fn link(&self, at: Handle) -> Link {
        self.list[at.interface].link_to(&self[at])
    }

    pub(crate) fn remote(&self, at: Handle) -> Remote {
        let Neighbor { id, address, .. } = self[at];
        let port = *self.port(at);
        Remote { port, id, address }
    }

    /// Whether a router is in Exchange or beyond on any of the interfaces that are `wanted`.
    pub(crate) fn is_adjacent(&self, router: RouterId, wanted: impl Fn(&Port) -> bool) -> bool {
        let interfaces = self.iter().filter(|interface| wanted(&interface.port));
        let mut links = interfaces.filter_map(|interface| interface.neighbors.get(&router));
        links.any(|neighbor| neighbor.state() >= NeighborState::Exchange)
    }

    /// Takes note of a neighbour's Hello, and tells whether that changes whose Hellos are overdue.
    pub(crate) fn note_hello(&mut self, at: Handle, config: &Config, now: Time) -> bool {
        let mut has_changed = std::mem::take(&mut self[at].is_overdue);
        let interface = &mut self.list[at.interface];
        if interface.next_overdue < now {
            // A Hello may wait in a queue, so it gets an eighth of the interval more.
            let patience = config.hello_interval * 9 / 8;
            let last_stretch = config.router_dead_interval.saturating_sub(patience);
            let mut shortest = patience;
            for neighbor in interface.neighbors.values_mut().filter(|n| !n.is_overdue) {
                match (neighbor.dead_at - now).checked_sub(last_stretch) {
                    Some(left) => shortest = shortest.min(left),
                    None => (neighbor.is_overdue, has_changed) = (true, true),
                }
            }
            interface.next_overdue = now + shortest;
        }
        has_changed
    }

    /// Whether a symmetric neighbour's Hellos list `router` as symmetric.
    pub(crate) fn is_two_hops_away(&self, router: RouterId) -> bool {
        let mut relays = self.neighbors().filter(|neighbor| neighbor.is_symmetric());
        relays.any(|relay| relay.beyond.iter().any(|link| link.id == router))
    }

    /// Whether any neighbour is in Exchange or Loading.
    pub(crate) fn is_synchronizing(&self) -> bool {
        let mut states = self.neighbors().map(Neighbor::state);
        states.any(|state| matches!(state, NeighborState::Exchange | NeighborState::Loading))
    }

    /// Sees to it that the neighbours' timers are looked at by `time`.
    pub(crate) fn wake_by(&mut self, time: Time) {
        self.neighbor_timer.start_by(time);
    }

    /// The same for the timers of one adjacency, after any of them may have been set.
    pub(crate) fn watch(&mut self, at: Handle) {
        if let Some(adjacency) = self[at].adjacency() {
            self.wake_by(adjacency.deadline());
        }
    }

    /// Whether the neighbours' timers are to be looked at. Each must then be watched again.
    pub(crate) fn wakes(&mut self, now: Time) -> bool {
        self.neighbor_timer.fires(now)
    }

    pub(crate) fn deadline(&self) -> Time {
        let hellos = self.iter().map(|interface| interface.hello_timer.time());
        hellos.fold(self.neighbor_timer.time(), Time::min)
    }
}

impl Index<usize> for Interfaces {
    type Output = Interface;

    fn index(&self, index: usize) -> &Interface {
        &self.list[index]
    }
}

impl IndexMut<usize> for Interfaces {
    fn index_mut(&mut self, index: usize) -> &mut Interface {
        &mut self.list[index]
    }
}

impl Index<Handle> for Interfaces {
    type Output = Neighbor;

    fn index(&self, at: Handle) -> &Neighbor {
        &self.list[at.interface].neighbors[at.neighbor]
    }
}

impl IndexMut<Handle> for Interfaces {
    fn index_mut(&mut self, at: Handle) -> &mut Neighbor {
        &mut self.list[at.interface].neighbors[at.neighbor]
    }
}
