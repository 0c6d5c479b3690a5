//! Hellos, link costs and the neighbour state machine, and what follows from them for the rest.

use std::net::IpAddr;
use std::rc::Rc;

use super::Ospf;
use crate::ospf::NeighborState::{self, Exchange, Full, TwoWay};
use crate::ospf::hello::{self, Admission};
use crate::ospf::interface::Handle;
use crate::ospf::neighbor::NeighborEvent;
use crate::ospf::port::Link;
use crate::ospf::receive::Discard;
use crate::ospf::role::{Need, Role, Routable};
use crate::ospf::variant::Heard;
use crate::ospf::wire::hello::Hello;
use crate::ospf::wire::options;
use crate::ospf::{Event, LinkCost, RouterId, link_cost};
use crate::{InterfaceId, Refusal};

impl Ospf {
    /// RFC 2328 §9.5. On a MANET, the variant first chooses among the neighbours.
    pub(super) fn send_hello(&mut self, index: usize) {
        if self.interfaces[index].port.is_manet {
            let (view, manet) = self.view_and_manet();
            if manet.select(&view) {
                self.review_all();
            }
            let (view, manet) = self.view_and_manet();
            manet.prepare_hello(&view, &view.interfaces[index]);
        }
        let signature = (self.signs(&self.interfaces[index].port)).then(|| self.sign_database());
        let interface = &self.interfaces[index];
        let mut content = (self.policies.of(&interface.port)).hello(&self.view(), interface);
        content.parents = signature.map_or(content.parents, Into::into);
        let hello = hello::draft(interface, content, &self.config);
        self.outbox.multicast(&interface.port, hello);
        let next = self.clock.now() + (self.config.hello_interval - self.clock.jitter());
        self.interfaces[index].hello_timer.start_by(next);
    }

    /// Lets the variant make the choices that cannot wait for a Hello.
    pub(super) fn react(&mut self) {
        let (view, manet) = self.view_and_manet();
        if manet.react(&view) {
            self.review_all();
        }
    }

    /// RFC 2328 §10.5.
    pub(super) fn receive_hello(
        &mut self,
        index: usize,
        sender: RouterId,
        source: IpAddr,
        hello: &Hello<'_>,
    ) {
        let port = &self.interfaces[index].port;
        if let Some(cause) = hello::mismatch(hello.fields, port, &self.config) {
            return self.discard(Discard::Rejected(sender, cause));
        }
        if let Err(error) = self.policies.of(port).check_hello(hello) {
            return self.discard(Discard::Malformed(error));
        }
        let known = self.interfaces.find(index, sender);
        let Some(at) = known.or_else(|| self.admit(index, sender, source)) else {
            self.counters.refused_hellos += 1;
            return;
        };
        self.note_identity(at, source, hello.fields.interface_id);
        let dead_at = self.clock.now() + self.config.router_dead_interval;
        self.interfaces[at].dead_at = dead_at;
        self.interfaces.wake_by(dead_at);
        self.neighbor_event(at, NeighborEvent::HelloReceived);
        self.measure_link(at, hello);

        let heard = self.read_hello(at, hello);
        self.note_for_routes(at, hello.fields.options & options::R != 0);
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
        if heard == Heard::TwoWay && self.signs(self.interfaces.port(at)) {
            self.compare_signature(at, hello.parents.into());
        }
    }

    fn admit(&mut self, index: usize, id: RouterId, address: IpAddr) -> Option<Handle> {
        let most = self.policies.manet().max_neighbors();
        match hello::admission(self.id, id, &self.interfaces[index], &self.interfaces, most) {
            Admission::Granted => {}
            Admission::InPlaceOf(loser) => self.kill_neighbor(loser),
            Admission::Refused => return None,
        }
        Some(self.interfaces.add_neighbor(index, id, address))
    }

    fn note_identity(&mut self, at: Handle, address: IpAddr, interface_id: u32) {
        let neighbor = &mut self.interfaces[at];
        if std::mem::replace(&mut neighbor.address, address) != address {
            self.routes.invalidate();
        }
        let is_new_id = std::mem::replace(&mut neighbor.interface_id, interface_id) != interface_id;
        if is_new_id && neighbor.is_symmetric() {
            self.origination.links_changed(self.clock.now());
        }
    }

    /// Without its LLS block, a Hello still says what it says in RFC 2328 (RFC 5613 §2.2).
    fn read_hello(&mut self, at: Handle, hello: &Hello<'_>) -> Heard {
        let policy = self.policies.of_mut(self.interfaces.port(at));
        let heard = policy.read_hello(self.id, self.interfaces.link(at), hello);
        heard.unwrap_or_else(|error| {
            self.discard(Discard::Malformed(error));
            Heard::by_list(self.id, hello.neighbors)
        })
    }

    /// Takes what a Hello means for routes: its sender's links, and whose Hellos are missing.
    fn note_for_routes(&mut self, at: Handle, forwards: bool) {
        let policy = self.policies.of(self.interfaces.port(at));
        let links = policy.links_beyond(self.interfaces.link(at), &self.config);
        let known = &mut self.interfaces[at].beyond;
        let mut has_changed = match links.filter(|_| forwards) {
            Some(links) => !Rc::ptr_eq(&std::mem::replace(known, Rc::clone(links)), links),
            None => !std::mem::take(known).is_empty(),
        };
        if !self.config.hello_routes {
            return;
        }
        has_changed |= self
            .interfaces
            .note_hello(at, &self.config, self.clock.now());
        if has_changed {
            self.routes.invalidate();
        }
    }

    /// Brings the cost of a MANET link up to date when a Hello arrives on it.
    fn measure_link(&mut self, at: Handle, hello: &Hello<'_>) {
        if !self.interfaces.port(at).is_manet {
            return;
        }
        let price = &mut self.interfaces[at].price;
        price.measure(self.id, hello, &self.config, self.clock.now());
        self.count_hello(at);
        if link_cost::is_up_to_host(&self.config) {
            let remote = self.interfaces.remote(at);
            self.outbox.report(Event::CostWanted {
                interface: remote.port.id,
                neighbor: remote.id,
                address: remote.address,
            });
        }
        self.settle_cost(at);
    }

    pub(super) fn set_host_cost(
        &mut self,
        interface: InterfaceId,
        neighbor: RouterId,
        cost: u32,
    ) -> Result<(), Refusal> {
        if !link_cost::is_up_to_host(&self.config) {
            let cause = "a link's cost can be set only when LinkCost is Distance or Callback";
            return Err(Refusal::Unsupported(cause.to_owned()));
        }
        let index = self.interfaces.index_of(interface);
        if let Some(at) = index.and_then(|index| self.interfaces.find(index, neighbor)) {
            self.interfaces[at].price.propose(cost);
            self.settle_cost(at);
        }
        Ok(())
    }

    pub(super) fn set_metric(&mut self, index: usize, metric: u16) {
        self.interfaces[index].metric = metric;
        let is_heeded = matches!(
            self.config.link_cost,
            LinkCost::HopCount | LinkCost::Quality
        );
        if !self.interfaces[index].port.is_manet || is_heeded {
            for at in self.interfaces.handles(index) {
                self.interfaces[at].price.propose(metric.into());
                self.settle_cost(at);
            }
        }
    }

    pub(super) fn settle_cost(&mut self, at: Handle) {
        let (is_manet, link) = (self.interfaces.port(at).is_manet, self.interfaces.link(at));
        let rules = self.rules.as_deref().filter(|_| is_manet);
        let neighbor = &mut self.interfaces[at];
        if !neighbor.price.settle(self.id, link, rules) {
            return;
        }
        self.policies.manet_mut().neighborhood_changed();
        if neighbor.role.advertised != Need::Never {
            self.origination.links_changed(self.clock.now());
        }
        if neighbor.role.routable != Routable::No {
            self.routes.invalidate();
        }
    }

    /// RFC 2328 §10.3.
    pub(super) fn neighbor_event(&mut self, at: Handle, event: NeighborEvent) {
        let neighbor = &self.interfaces[at];
        if let Some(next) = neighbor.next_state(event, || self.role_of(at).adjacency) {
            tracing::debug!("{} goes to {next:?} on {event:?}", neighbor.id);
            self.enter(at, next);
        }
    }

    fn enter(&mut self, at: Handle, to: NeighborState) {
        self.report_change(at, to);
        let (from, port) = (self.interfaces[at].state(), *self.interfaces.port(at));
        let signs = self.signs(&port);
        self.interfaces[at].enter(to, &port, signs, &mut self.clock);
        self.signatures.forget(self.interfaces.link(at));
        if to == Exchange {
            self.begin_exchange(at);
        }
        self.interfaces.watch(at);
        if (from >= TwoWay) != (to >= TwoWay) {
            let manet = self.policies.manet_mut();
            manet.neighborhood_changed();
            if to < TwoWay {
                manet.lose(self.interfaces.link(at));
            }
        }
        self.update_role(at);
    }

    /// Tells the user of a change of state that is about to be made.
    fn report_change(&mut self, at: Handle, to: NeighborState) {
        let Link {
            interface,
            neighbor,
        } = self.interfaces.link(at);
        self.outbox.report(Event::NeighborChanged {
            interface,
            neighbor,
            from: self.interfaces[at].state(),
            to,
        });
        self.counters.database_exchanges += u64::from(to == Exchange);
        self.counters.adjacencies_formed += u64::from(to == Full);
        if let Some(lifetime) = self.interfaces[at].time_in_full(self.clock.now()) {
            self.counters.adjacencies_lost += 1;
            self.counters.adjacency_lifetimes += lifetime;
            self.outbox.report(Event::AdjacencyLost {
                interface,
                neighbor,
                lifetime,
            });
        }
    }

    fn role_of(&self, at: Handle) -> Role {
        let neighbor = &self.interfaces[at];
        if !neighbor.is_symmetric() {
            return Role::NONE;
        }
        let policy = self.policies.of(self.interfaces.port(at));
        policy.role(&self.view(), self.interfaces.link(at), neighbor.state())
    }

    fn update_role(&mut self, at: Handle) {
        let new = self.role_of(at);
        let old = std::mem::replace(&mut self.interfaces[at].role, new);
        if new.advertised != old.advertised {
            self.origination.links_changed(self.clock.now());
        }
        if new.routable != old.routable {
            self.routes.invalidate();
        }
    }

    /// Follows what the variant now wants of a neighbour (RFC 2328 §10.4).
    pub(super) fn review(&mut self, at: Handle) {
        let neighbor = &self.interfaces[at];
        if self.role_of(at) != neighbor.role || neighbor.role_is_unmet() {
            self.neighbor_event(at, NeighborEvent::AdjOk);
            self.update_role(at);
        }
    }

    fn review_all(&mut self) {
        for index in 0..self.interfaces.len() {
            (self.interfaces.handles(index)).for_each(|at| self.review(at));
        }
    }

    pub(super) fn kill_neighbor(&mut self, at: Handle) {
        self.neighbor_event(at, NeighborEvent::Kill);
        self.policies.manet_mut().forget(self.interfaces.link(at));
        self.interfaces.remove_neighbor(at);
    }

    /// The event LLDown.
    pub(super) fn link_failed(&mut self, interface: InterfaceId, address: IpAddr) {
        if self.config.link_layer_feedback
            && let Some(at) = self.interfaces.find_address(interface, address)
            && !self.survives_failure(at)
        {
            self.counters.link_failures += 1;
            self.kill_neighbor(at);
            self.tell_news();
        }
    }

    pub(super) fn run_neighbor_timers(&mut self) {
        for index in 0..self.interfaces.len() {
            for at in self.interfaces.handles(index).rev() {
                let neighbor = &self.interfaces[at];
                let (dead_at, now) = (neighbor.dead_at, self.clock.now());
                if dead_at <= now {
                    self.kill_neighbor(at);
                    continue;
                }
                if neighbor.adjacency().is_some_and(|a| a.deadline() <= now) {
                    self.run_adjacency_timers(at);
                }
                self.interfaces.wake_by(dead_at);
                self.interfaces.watch(at);
            }
        }
    }
}
