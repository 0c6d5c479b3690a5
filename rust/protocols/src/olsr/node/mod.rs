//! One node: its parts, and what passes between them when a message comes or is due.

mod api;

use std::cell::OnceCell;
use std::net::{IpAddr, Ipv4Addr};

use super::changes::Changes;
use super::config::Config;
use super::counters::Counters;
use super::extensions::black_hole::BlackHole;
use super::extensions::link_cost::LinkCosts;
use super::extensions::link_probing::LinkProbing;
use super::extensions::local_repair::LocalRepair;
use super::extensions::loops::LoopAvoidance;
use super::extensions::quick_join::QuickJoin;
use super::extensions::scoping::Scoping;
use super::extensions::signatures::{self, Peer, Signatures};
use super::forwarding::{Forwarder, Outcome, Sender};
use super::hello::Hellos;
use super::hna::{Associations, OwnNetworks};
use super::interfaces::Interfaces;
use super::link::{Arrival, LinkId};
use super::mid::{self, Aliases};
use super::mpr::MprSet;
use super::neighborhood::Neighborhood;
use super::outbox::Outbox;
use super::ports::PORT;
use super::routing::{MoreRoutes, RoutingTable, Sources};
use super::tc::{self, Advertisement};
use super::timers::{Timer, Timers};
use super::topology::{Stamp, TopologySet};
use super::wire::{Body, Header, Hello, Message, Packet};
use crate::duplicates::Seen;
use crate::jitter::Jitter;
use crate::{Received, Time, WireError};

/// An OLSR node.
#[derive(Debug)]
pub struct Olsr {
    /// With every derived value filled in.
    config: Config,
    interfaces: Interfaces,

    // What the node knows (RFC 3626 §4).
    neighborhood: Neighborhood,
    mprs: MprSet,
    topology: TopologySet,
    aliases: Aliases,
    associations: Associations,
    routing_table: OnceCell<RoutingTable>,

    // What it sends, and when.
    advertisement: Advertisement,
    own_networks: OwnNetworks,
    forwarder: Forwarder,
    timers: Timers,
    jitter: Jitter,
    outbox: Outbox,

    // The extensions.
    black_hole: BlackHole,
    link_costs: LinkCosts,
    link_probing: LinkProbing,
    local_repair: LocalRepair,
    loops: LoopAvoidance,
    quick_join: QuickJoin,
    scoping: Scoping,
    signatures: Signatures,

    /// What the input at hand has made stale.
    changes: Changes,
    counters: Counters,
}

impl Olsr {
    /// A node without interfaces. `config` has been resolved.
    fn assemble(config: Config, seed: u64) -> Self {
        let (interfaces, mut jitter) =
            (Interfaces::default(), Jitter::new(seed, config.max_jitter));
        let signatures = Signatures::new(&interfaces, &config);
        Self {
            neighborhood: Neighborhood::new(),
            mprs: MprSet::default(),
            topology: TopologySet::new(),
            aliases: Aliases::default(),
            associations: Associations::default(),
            routing_table: OnceCell::new(),
            advertisement: Advertisement::new(signatures.first_ansn(jitter.random()).unwrap_or(0)),
            own_networks: OwnNetworks::default(),
            forwarder: Forwarder::default(),
            timers: Timers::new(),
            jitter,
            outbox: Outbox::new(PORT),
            black_hole: BlackHole::default(),
            link_costs: LinkCosts::new(&config),
            link_probing: LinkProbing::new(&config),
            local_repair: LocalRepair::new(&config),
            loops: LoopAvoidance::default(),
            quick_join: QuickJoin::default(),
            scoping: Scoping::default(),
            signatures,
            changes: Changes::default(),
            counters: Counters::default(),
            config,
            interfaces,
        }
    }
}

// Receiving.
impl Olsr {
    fn receive(&mut self, now: Time, received: Received) {
        let (interface, source) = (received.interface, received.source);
        let (Some(local), IpAddr::V4(remote)) = (self.interfaces.address_of(interface), source)
        else {
            return;
        };
        let is_exchange = self.signatures.listens_on(received.port);
        if self.interfaces.is_own(remote) || !(received.port == PORT || is_exchange) {
            return;
        }
        let link = LinkId { interface, remote };
        self.counters.packets_received += 1;
        let outcome = Packet::parse_as(received.payload, self.config.format()).and_then(|packet| {
            if is_exchange {
                return self.process_signatures(now, link, packet);
            }
            let arrival = Arrival {
                now,
                link,
                local,
                packet_sequence: packet.sequence,
            };
            self.process_packet(arrival, packet);
            Ok(())
        });
        if let Err(error) = outcome {
            tracing::debug!(source = %remote, %error, "malformed packet");
            self.counters.malformed_packets += 1;
        }
    }

    /// RFC 3626 §3.4. The parser has seen to step 1.
    fn process_packet(&mut self, arrival: Arrival, packet: Packet) {
        if self.config.link_hysteresis {
            (self.neighborhood).count_packet(arrival, &self.config, &mut self.changes);
        }
        let (format, mut known_sender, mut last_hello) = (self.config.format(), None, None);
        for message in packet.messages() {
            let header = &message.header;
            // Step 2.
            if header.ttl == 0 || self.interfaces.is_own(header.originator) {
                continue;
            }
            // A Hello is neither forwarded nor recorded as seen (§7.1.1).
            if header.kind == format.hello() {
                self.process_message(arrival, &message, false);
                (known_sender, last_hello) = (None, Some(message));
                continue;
            }
            let seen = self.forwarder.seen(arrival, header);
            if seen == Seen::Done {
                self.counters.duplicate_messages += 1;
                continue;
            }
            let look_up = || Sender::on(arrival.link, &self.neighborhood, &self.aliases);
            let sender = *known_sender.get_or_insert_with(look_up);
            if sender == Sender::NotSymmetric {
                continue;
            }
            // Steps 3 and 4.
            let retransmit = sender.needs_relay(header);
            if seen == Seen::Never {
                self.process_message(arrival, &message, retransmit);
            }
            self.forward(arrival, &message, retransmit);
        }
        if self.config.has_costs() {
            let hello = match last_hello.map(|it| it.decode_as(format)) {
                Some(Ok(Body::Hello(hello))) => Some(hello),
                _ => None,
            };
            let (neighborhood, changes) = (&mut self.neighborhood, &mut self.changes);
            (self.link_costs).count_packet(arrival, hello.as_ref(), neighborhood, changes);
        }
    }

    fn process_message(&mut self, arrival: Arrival, message: &Message, retransmit: bool) {
        let (now, header, changes) = (arrival.now, &message.header, &mut self.changes);
        let originator = header.originator;
        self.aliases.note_originator(originator, changes);
        match message.decode_as(self.config.format()) {
            Ok(Body::Hello(hello)) => self.process_hello(arrival, header, &hello),
            Ok(Body::Tc(tc)) => {
                let stamp = Stamp::fresh(now, tc.ansn, header);
                let is_new =
                    (self.topology).update(originator, stamp, tc.neighbors.rated(), changes);
                if is_new && retransmit {
                    self.note_new_tc(now, originator);
                }
            }
            Ok(Body::Mid(addresses)) => {
                for alias in self.aliases.process(now, header, addresses, changes) {
                    self.neighborhood.resolve_alias(alias, originator, changes);
                }
            }
            Ok(Body::Hna(hna)) => self.associations.process(now, header, hna, changes),
            Ok(Body::Unknown) | Err(_) => {}
        }
    }

    fn process_hello(&mut self, arrival: Arrival, header: &Header, hello: &Hello) {
        let (config, neighborhood) = (&self.config, &mut self.neighborhood);
        let stranger = QuickJoin::spot(arrival, header.originator, neighborhood, config);
        let other_node = |address| {
            let is_other = !self.interfaces.is_own(address);
            is_other.then(|| self.aliases.main_of(address))
        };
        let message = (header, hello);
        neighborhood.process_hello(arrival, message, other_node, config, &mut self.changes);
        if let Some(stranger) = stranger {
            let (timers, jitter) = (&mut self.timers, &mut self.jitter);
            (self.quick_join).greet(stranger, neighborhood.links(), config, timers, jitter);
        }
    }

    fn forward(&mut self, arrival: Arrival, message: &Message, retransmit: bool) {
        let hold_time = self.config.dup_hold_time;
        let (outbox, jitter) = (&mut self.outbox, &mut self.jitter);
        match (self.forwarder).forward(arrival, message, retransmit, hold_time, outbox, jitter) {
            Outcome::Recorded => {}
            Outcome::Retransmitted => self.counters.messages_forwarded += 1,
            Outcome::NoRoom => self.changes.overflows += 1,
        }
    }

    fn process_signatures(
        &mut self,
        now: Time,
        link: LinkId,
        packet: Packet,
    ) -> Result<(), WireError> {
        let messages = signatures::Message::all_in(packet)?;
        let Some(peer) = Peer::behind(link, self.neighborhood.links()) else {
            return Ok(());
        };
        let Self {
            signatures,
            interfaces,
            topology,
            config,
            jitter,
            ..
        } = self;
        let neighbors = self.neighborhood.neighbors();
        for message in messages {
            let Some(message) = signatures.admit(peer, message, interfaces, neighbors, config)
            else {
                continue;
            };
            for copy in message.copies(now) {
                if Some(copy.originator) != interfaces.main() {
                    signatures.install(copy, topology, jitter, &mut self.changes);
                } else if self.advertisement.supersede(&copy.stamp) {
                    self.timers.trigger_tc(now, jitter);
                }
            }
            signatures.respond(now, message, &self.mprs, topology, config, jitter);
        }
        signatures.flush(now, interfaces);
        Ok(())
    }
}

// Sending.
impl Olsr {
    fn send_what_is_due(&mut self, now: Time) {
        if let Some(main) = self.interfaces.main() {
            if self.timers.is_due(Timer::Hello, now) {
                self.send_hellos(now, main);
            }
            if self.timers.is_due(Timer::Tc, now) {
                self.send_tc(now, main);
            }
            if self.timers.is_due(Timer::Mid, now) {
                self.send_mid(now, main);
            }
            if self.timers.is_due(Timer::Hna, now) {
                self.send_hna(now, main);
            }
        }
        self.outbox.flush(now, &self.interfaces);
        let (departure, neighbors) = (self.outbox.deadline(), self.neighborhood.neighbors());
        let (topology, config, jitter) = (&self.topology, &self.config, &mut self.jitter);
        (self.signatures).send_due(now, departure, neighbors, topology, config, jitter);
        self.signatures.flush(now, &self.interfaces);
    }

    fn send_hellos(&mut self, now: Time, main: Ipv4Addr) {
        (self.link_costs).rate_all(now, &mut self.neighborhood, &mut self.changes);
        if self.changes.mprs {
            self.mprs.mark_stale();
        }
        let mprs_changed = self.mprs.announce(self.choose_mprs());
        let (config, outbox, jitter) = (&self.config, &mut self.outbox, &mut self.jitter);
        self.changes.advertised |= mprs_changed && tc::lists_mprs(config);
        let interval = self.link_costs.hello_interval(config);
        let hellos = Hellos::new(&self.neighborhood, &self.mprs, interval);
        let amend = |willingness: &mut u8, links: &mut Vec<_>| {
            (self.black_hole).amend_hello(willingness, links, config.format());
        };
        self.counters.hellos_sent +=
            hellos.send(now, main, &self.interfaces, config, outbox, amend);
        self.counters.messages_forwarded +=
            (self.quick_join).hand_over_tcs(now, &self.topology, &self.interfaces, config, outbox);
        let periodic = jitter.next_period(now, interval);
        let probe = (self.link_probing).next_probe(now, &self.neighborhood, jitter);
        self.timers.hello_sent(now, periodic.min(probe));
    }

    fn send_tc(&mut self, now: Time, main: Ipv4Addr) {
        let (neighbors, advertisement) = (self.neighborhood.neighbors(), &mut self.advertisement);
        let mut listed = tc::to_advertise(neighbors, &self.mprs, &self.config);
        (self.local_repair).amend_tc(&mut listed, neighbors, &self.topology);
        self.black_hole.amend_tc(&mut listed, self.config.format());
        advertisement.set(listed);
        if !advertisement.is_worth_a_tc(now) {
            return self.timers.stop_tcs(now);
        }
        let (ansn, config) = (advertisement.ansn(), &self.config);
        let scope = (self.scoping).choose(now, ansn, &self.topology, config, &mut self.jitter);
        let layout = (config.format(), self.interfaces.max_body_size());
        let (stamp, sent) = advertisement.send(now, main, scope, layout, &mut self.outbox);
        self.counters.tcs_sent += sent;
        let listed = advertisement.neighbors().iter().copied();
        if self.topology.update(main, stamp, listed, &mut self.changes) {
            self.note_new_tc(now, main);
        }
        let interval = self.quick_join.tc_interval(now, &self.config);
        let next = self.jitter.next_period(now, interval);
        let wider = self.scoping.next_due(ansn, &self.config);
        let next = next.min(wider.max(now + self.config.tc_min_interval));
        self.timers.tc_sent(now, next, &self.config);
    }

    fn send_mid(&mut self, now: Time, main: Ipv4Addr) {
        let hold_time = self.config.mid_hold_time;
        let sent = mid::send(now, main, hold_time, &self.interfaces, &mut self.outbox);
        self.counters.mids_sent += sent;
        (self.timers).repeat(Timer::Mid, now, sent, &self.config, &mut self.jitter);
    }

    fn send_hna(&mut self, now: Time, main: Ipv4Addr) {
        let (hold_time, max_size) = (self.config.hna_hold_time, self.interfaces.max_body_size());
        let sent = (self.own_networks).send(now, main, hold_time, max_size, &mut self.outbox);
        self.counters.hnas_sent += sent;
        (self.timers).repeat(Timer::Hna, now, sent, &self.config, &mut self.jitter);
    }

    fn note_new_tc(&mut self, now: Time, originator: Ipv4Addr) {
        let (config, jitter) = (&self.config, &mut self.jitter);
        (self.signatures).note_tc(now, originator, &self.topology, config, jitter);
    }
}

// What follows from the information bases.
impl Olsr {
    fn choose_mprs(&self) -> Vec<Ipv4Addr> {
        let (neighborhood, topology) = (&self.neighborhood, &self.topology);
        (self.mprs).choose(&self.interfaces, neighborhood, topology, &self.config)
    }

    fn routing_table(&self) -> &RoutingTable {
        self.routing_table.get_or_init(|| {
            let sources = Sources {
                interfaces: &self.interfaces,
                neighborhood: &self.neighborhood,
                topology: &self.topology,
                aliases: &self.aliases,
                associations: &self.associations,
                own_networks: &self.own_networks,
            };
            let detours =
                (self.local_repair).detours(&self.interfaces, &self.topology, &self.config);
            let more = detours.as_ref().map(|it| it as &dyn MoreRoutes);
            (self.loops)
                .table(|avoided| RoutingTable::compute(&sources, avoided, more, &self.config))
        })
    }

    fn next_expiry(&self) -> Time {
        (self.neighborhood.next_expiry())
            .min(self.topology.next_expiry())
            .min(self.aliases.next_expiry())
            .min(self.associations.next_expiry())
            .min(self.loops.next_expiry())
    }

    #[inline]
    fn expire(&mut self, now: Time) {
        if self.next_expiry() <= now {
            self.remove_expired(now);
        }
    }

    #[inline(never)]
    fn remove_expired(&mut self, now: Time) {
        let changes = &mut self.changes;
        self.neighborhood.expire(now, &self.config, changes);
        let expired = self.topology.expire(now, changes);
        self.signatures.note_expired(now, expired);
        self.aliases.expire(now, changes);
        self.associations.expire(now, changes);
        self.loops.expire(now, changes);
        self.follow_up_changes(now);
    }

    /// RFC 3626 §8.5, and the start of §10.
    fn follow_up_changes(&mut self, now: Time) {
        let mut changes = std::mem::take(&mut self.changes);
        self.local_repair.amend(&mut changes);
        self.counters.table_overflows += changes.overflows;
        if changes.routes {
            self.routing_table.take();
        }
        if changes.mprs {
            self.mprs.mark_stale();
        }
        if changes.worsened
            || self.link_probing.wants_hello(&changes)
            || self.local_repair.wants_hello(&changes)
        {
            // It has no jitter: only this node has seen the cause, and the Hello should leave
            // ahead of the packet that is routed again.
            self.timers.trigger_hello(now, &self.config);
        }
        if changes.advertised && self.is_tc_needed(changes.selector_lost) {
            self.timers.trigger_tc(now, &mut self.jitter);
        }
        if let Some(main) = changes.appeared {
            let (config, jitter) = (&self.config, &mut self.jitter);
            (self.signatures).note_neighbor(now, main, &self.neighborhood, config, jitter);
        }
    }

    /// RFC 3626 §9.3: TCs start when there is first something to say, and one comes early when a
    /// link failure has changed that.
    fn is_tc_needed(&self, selector_lost: bool) -> bool {
        if self.timers.is_tc_triggered() || !self.interfaces.any_active() {
            return false;
        }
        let (neighbors, advertised) = (
            self.neighborhood.neighbors(),
            self.advertisement.neighbors(),
        );
        let wanted = || tc::to_advertise(neighbors, &self.mprs, &self.config);
        if selector_lost
            || !self.timers.is_running(Timer::Tc)
            || self.signatures.wants_every_tc(&self.config)
        {
            return wanted() != advertised;
        }
        (self.local_repair).wants_tc(advertised, wanted, neighbors, &self.topology)
    }
}
