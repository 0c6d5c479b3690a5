//! The Hello protocol (RFC 2328 §9.5, §10.5; RFC 5340 §4.2.1.1, §4.2.2.1).

use std::net::IpAddr;

use super::config::whole_seconds;
use super::neighbor::{Handle, Neighbor, NeighborEvent};
use super::variant::Heard;
use super::wire::hello::{Fields, Hello};
use super::wire::packet::Draft;
use super::wire::{Family, options};
use super::{Ospf, RouterId};

impl Ospf {
    pub(super) fn send_hello(&mut self, index: usize) {
        if self.interfaces[index].is_manet {
            self.select();
            let (view, manet) = self.view_and_manet();
            manet.prepare_hello(&view, &view.interfaces[index]);
        }
        let interface = &self.interfaces[index];
        let mut content = self.rules(index).hello(&self.view(), interface);
        self.signal_quality(interface, &mut content);
        let fields = self.hello_fields(index);
        let hello = Draft::hello(fields, content.parents, &content.neighbors, content.tlvs);
        self.multicast(index, hello);
        let next = self.now + (self.config.hello_interval - self.jitter());
        self.interfaces[index].hello_timer.start_by(next);
    }

    /// Lets the variant choose among the neighbours, and acts on its choice.
    fn select(&mut self) {
        let (view, manet) = self.view_and_manet();
        if manet.select(&view) {
            self.review_all();
        }
    }

    /// The same between Hellos, for what cannot wait.
    pub(super) fn react(&mut self) {
        let (view, manet) = self.view_and_manet();
        if manet.react(&view) {
            self.review_all();
        }
    }

    fn review_all(&mut self) {
        for index in 0..self.interfaces.len() {
            self.handles(index).for_each(|at| self.review(at));
        }
    }

    fn hello_fields(&self, index: usize) -> Fields {
        let interface = &self.interfaces[index];
        Fields {
            interface_id: interface.id,
            options: interface.family().options(),
            hello_interval: whole_seconds(self.config.hello_interval),
            dead_interval: whole_seconds(self.config.router_dead_interval),
        }
    }

    /// Why the sender of a Hello cannot be a neighbour.
    fn mismatch(&self, index: usize, theirs: Fields) -> Option<&'static str> {
        let ours = self.hello_fields(index);
        if theirs.hello_interval != ours.hello_interval {
            Some("its HelloInterval differs")
        } else if theirs.dead_interval != ours.dead_interval {
            Some("its RouterDeadInterval differs")
        } else if theirs.options & options::E == 0 {
            Some("it is in a stub area")
        } else if theirs.options & options::AF == 0 && self.family == Some(Family::V4) {
            // RFC 5838 §2.4.
            Some("it does not support address families")
        } else {
            None
        }
    }

    pub(super) fn receive_hello(
        &mut self,
        index: usize,
        sender: RouterId,
        source: IpAddr,
        hello: &Hello<'_>,
    ) {
        if let Some(cause) = self.mismatch(index, hello.fields) {
            return self.reject(sender, cause);
        }
        if let Err(error) = self.rules(index).check_hello(hello) {
            return self.count_malformed(error);
        }
        let known = self.find_neighbor(index, sender);
        let Some(at) = known.or_else(|| self.admit(index, sender, source)) else {
            self.counters.refused_hellos += 1;
            return;
        };
        self.note_identity(at, source, hello.fields.interface_id);
        let dead_at = self.now + self.config.router_dead_interval;
        self[at].dead_at = dead_at;
        self.timers.neighbors.start_by(dead_at);
        self.neighbor_event(at, NeighborEvent::HelloReceived);
        self.measure_link(at, hello);

        let heard = self.read_hello(at, hello);
        if heard == Heard::OneWay {
            return self.neighbor_event(at, NeighborEvent::OneWayReceived);
        }
        if heard != Heard::AsBefore {
            self.neighbor_event(at, NeighborEvent::TwoWayReceived);
        }
        if heard == Heard::NotAdjacent {
            self.neighbor_event(at, NeighborEvent::AdjacencyDenied);
        }
        self.review(at);
    }

    /// Without its LLS block, a Hello still says what it says in RFC 2328 (RFC 5613 §2.2).
    fn read_hello(&mut self, at: Handle, hello: &Hello<'_>) -> Heard {
        let (me, link) = (self.id, self.link(at));
        let heard = if self.interfaces[at.interface].is_manet {
            self.manet.read_hello(me, link, hello)
        } else {
            hello.tlvs.map(|_| Heard::by_list(me, hello.neighbors))
        };
        heard.unwrap_or_else(|error| {
            self.count_malformed(error);
            Heard::by_list(me, hello.neighbors)
        })
    }

    fn note_identity(&mut self, at: Handle, address: IpAddr, interface_id: u32) {
        if std::mem::replace(&mut self[at].address, address) != address {
            self.routing_table.take();
        }
        let is_new_id = std::mem::replace(&mut self[at].interface_id, interface_id) != interface_id;
        if is_new_id && self[at].is_symmetric() {
            self.links_changed();
        }
    }

    /// Adds a router to the neighbours, if there is room for it.
    fn admit(&mut self, index: usize, id: RouterId, address: IpAddr) -> Option<Handle> {
        let has_room = if self.interfaces[index].is_manet {
            self.make_room_for(id)
        } else {
            self.interfaces[index].neighbors.is_empty()
        };
        if !has_room {
            return None;
        }
        let interface = &mut self.interfaces[index];
        let neighbor = Neighbor::new(id, address, interface.metric);
        interface.neighbors.insert(id, neighbor);
        self.find_neighbor(index, id)
    }

    /// Past the variant's limit, the links with the lowest [`rank`] stay.
    fn make_room_for(&mut self, newcomer: RouterId) -> bool {
        let manet = (0..self.interfaces.len()).filter(|&index| self.interfaces[index].is_manet);
        let neighbors = manet.flat_map(|index| self.handles(index));
        if self.manet_neighbors() < self.manet.max_neighbors() {
            return true;
        }
        let last = neighbors.max_by_key(|&at| rank(self.id, self[at].id));
        let loser = last.filter(|&at| rank(self.id, self[at].id) > rank(self.id, newcomer));
        loser.map(|at| self.kill_neighbor(at)).is_some()
    }

    fn manet_neighbors(&self) -> usize {
        let manet = self.interfaces.iter().filter(|i| i.is_manet);
        manet.map(|interface| interface.neighbors.len()).sum()
    }
}

/// An arbitrary order of links that both ends of each agree on.
///
/// If crowded routers kept whoever came first, all would keep the same ones and shut the rest out.
fn rank(a: RouterId, b: RouterId) -> u64 {
    let ends = u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0);
    crate::Random::new(ends).bits()
}
