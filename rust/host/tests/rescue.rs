//! The decisions on data packets, with a protocol whose route the test sets.

use std::any::Any;
use std::net::IpAddr;
use std::time::Duration;

use rustmanet_host::rescue::{Datagram, Held, Name, Orders, Stack, Visit, Way};
use rustmanet_host::{Instance, Node, Prompt, Registry, Value};
use rustmanet_protocols::{
    ConfigError, Counter, DataPacket, Forwarding, Input, Interface, Medium, Need, NextHop,
    Observation, Output, Plugin, Protocol, Refusal, Rescue, Route, Time, Transport, settings,
};

settings! {
    struct Config {
        /// Whether it asks for each data packet.
        sees_data: bool = false;
        /// Whether its rescue yields.
        yields: bool = false;
    }
}

/// Sends all packets to its first gateway, which a loop takes away.
struct Scripted {
    gateways: Vec<u8>,
    observations: u64,
    yields: bool,
}

impl Plugin for Scripted {
    const NAME: &str = "scripted";
    const SUMMARY: &str = "";
    const TRANSPORT: Transport = Transport::Udp(&[1]);

    fn needs(config: &Config) -> Vec<Need> {
        Vec::from_iter(config.sees_data.then_some(Need::Data))
    }
}

impl Protocol for Scripted {
    type Config = Config;
    type Command = Vec<u8>;
    type Event = ();

    fn new(config: Config, _: u64, _: Time) -> Result<Self, ConfigError> {
        Ok(Self {
            gateways: Vec::new(),
            observations: 0,
            yields: config.yields,
        })
    }

    fn handle(&mut self, _: Time, input: Input<'_, Self>) -> Result<(), Refusal> {
        if let Input::Command(gateways) = input {
            self.gateways = gateways;
        }
        Ok(())
    }

    fn observe(&mut self, _: Time, observation: &Observation) {
        self.observations += 1;
        if matches!(observation, Observation::Loop { .. }) && self.gateways.len() > 1 {
            self.gateways.remove(0);
        }
    }

    fn forward(&mut self, _: Time, packet: &mut DataPacket) -> Forwarding {
        packet.header.push(packet.stage as u8);
        if packet.ttl == 7 {
            return Forwarding::Drop;
        }
        (self.next_hop(packet.destination)).map_or(Forwarding::Hold, Forwarding::To)
    }

    fn rescue(&self) -> Rescue {
        let mut rescue = Rescue::new(Duration::from_secs(3), true);
        (rescue.loop_delay, rescue.watch_loops) = (Duration::from_millis(300), true);
        rescue.yields = self.yields;
        rescue
    }

    fn next_hop(&self, _: IpAddr) -> Option<NextHop> {
        self.gateways.first().copied().map(hop)
    }

    fn poll_output(&mut self) -> Option<Output<()>> {
        None
    }

    fn deadline(&self) -> Time {
        Time::NEVER
    }

    fn routes(&self) -> Vec<Route> {
        Vec::new()
    }

    fn counters(&self) -> Vec<Counter> {
        vec![("observations", self.observations)]
    }
}

const ALONE: Stack = Stack {
    is_alone: true,
    has_loopback: true,
};

fn address(host: u8) -> IpAddr {
    [10, 0, 0, host].into()
}

fn hop(host: u8) -> NextHop {
    NextHop {
        interface: 1,
        gateway: address(host),
    }
}

fn ms(count: u64) -> Time {
    Time::ZERO + Duration::from_millis(count)
}

/// Node 1, with one radio.
fn node(sees_data: bool, gateways: &[u8]) -> Node {
    node_with(("SeesData", sees_data), gateways)
}

fn node_with((flag, is_set): (&str, bool), gateways: &[u8]) -> Node {
    let mut registry = Registry::default();
    registry.add::<Scripted>();
    let given = [(flag.to_owned(), Value::Flag(is_set))];
    let scripted = registry.find("scripted").unwrap();
    let mut node = Node::new(scripted.start(&given, 1, Time::ZERO).unwrap());
    let radio = Interface {
        id: 1,
        addresses: vec!["10.0.0.1/24".parse().unwrap()],
        mtu: 1500,
        medium: Medium::Wireless,
        metric: 1,
        excluded: false,
    };
    node.handle(Time::ZERO, Prompt::InterfaceUp(radio)).unwrap();
    set_gateways(&mut node, gateways);
    node
}

fn set_gateways(node: &mut Node, gateways: &[u8]) {
    let machine: &mut dyn Any = node.machine_mut();
    let instance = machine.downcast_mut::<Instance<Scripted>>().unwrap();
    instance.command(Time::ZERO, gateways.to_vec()).unwrap();
}

/// A packet from `source` to node 9, which is new to the node at time 0.
fn packet(ticket: u64, source: u8, ttl: u8) -> Held {
    let name = Name {
        source: address(source),
        destination: address(9),
        protocol: 17,
        identification: ticket as u16,
        offset: 0,
    };
    let (since, size, header) = (Time::ZERO, 100, Vec::new());
    Held {
        ticket,
        datagram: Datagram {
            name,
            ttl,
            size,
            header,
        },
        visit: Visit { since, count: 0 },
    }
}

fn released(orders: &Orders) -> Vec<(u64, Option<NextHop>)> {
    Vec::from_iter(orders.released.iter().map(|(it, hop)| (it.ticket, *hop)))
}

/// Retries as ordered from `start` on, and gives each release with its time in milliseconds.
fn drain(node: &mut Node, start: u64) -> Vec<(u64, u64, Option<NextHop>)> {
    let (mut now, mut all) = (start, Vec::new());
    loop {
        let orders = node.retry(ms(now)).unwrap();
        all.extend(released(&orders).into_iter().map(|(t, hop)| (now, t, hop)));
        match orders.retry_in {
            Some(wait) => now += wait.as_millis() as u64,
            None => return all,
        }
    }
}

#[test]
fn a_packet_waits_only_where_the_protocol_could_route_it() {
    let node = node(false, &[]);
    let listed = Stack {
        is_alone: false,
        ..ALONE
    };
    let no_loopback = Stack {
        has_loopback: false,
        ..ALONE
    };
    let far = IpAddr::from([192, 0, 2, 1]);
    assert_eq!(node.route_own(far, ALONE), Way::Defer(1));
    assert_eq!(node.route_own(address(9), listed), Way::Defer(1));
    assert_eq!(node.route_own(far, listed), Way::None);
    assert_eq!(node.route_own(far, no_loopback), Way::None);
    assert_eq!(node.route_own([255; 4].into(), ALONE), Way::None);
}

#[test]
fn packets_leave_one_at_a_time_and_a_backlog_more_slowly() {
    for (route_at, times) in [(100, [100, 120, 140]), (1000, [1000, 1100, 1200])] {
        let mut node = node(false, &[]);
        for ticket in 0..3 {
            let orders = node.hold_deferred(Time::ZERO, packet(ticket, 1, 64), ALONE);
            let first_try = (ticket == 0).then_some(Duration::ZERO);
            assert_eq!(orders.unwrap().unwrap().retry_in, first_try);
        }
        set_gateways(&mut node, &[2]);
        let expected = [0, 1, 2].map(|i| (times[i], i as u64, Some(hop(2))));
        assert_eq!(drain(&mut node, route_at), expected);
    }
}

#[test]
fn a_packet_is_dropped_when_too_old_too_often_taken_or_pushed_out() {
    let mut node = node(false, &[]);
    let mut tired = packet(99, 1, 64);
    tired.visit.count = 32;
    let orders = node.hold_undelivered(Time::ZERO, tired).unwrap();
    assert_eq!(released(&orders), [(99, None)]);
    assert_eq!(node.hold_undelivered(Time::ZERO, packet(98, 1, 1)), None);
    for ticket in 0..65 {
        let orders = node.hold_undelivered(Time::ZERO, packet(ticket, 1, 64));
        let pushed_out = Vec::from_iter((ticket == 64).then_some((0, None)));
        assert_eq!(released(&orders.unwrap()), pushed_out);
    }
    let expected = Vec::from_iter((1..65).map(|ticket| (3000, ticket, None)));
    assert_eq!(drain(&mut node, 0), expected);
}

#[test]
fn rescue_that_yields_saves_nothing_behind_a_queue_or_for_the_fourth_time() {
    for (yields, packets, visits, is_saved) in [
        (true, 2, 2, true),
        (true, 3, 0, false),
        (true, 0, 3, false),
        (false, 50, 20, true),
    ] {
        let (mut node, mut lost) = (node_with(("Yields", yields), &[2]), packet(0, 1, 64));
        let queue = Observation::Queue {
            interface: 1,
            packets,
        };
        node.sense(ms(0), Some(1), queue).unwrap();
        lost.visit.count = visits;
        assert_eq!(node.hold_undelivered(ms(0), lost).is_some(), is_saved);
    }
}

#[test]
fn rescue_that_yields_drops_a_copy_unless_the_first_has_failed() {
    let mut node = node_with(("Yields", true), &[2]);
    let relay = |node: &mut Node, ttl| {
        let mut datagram = packet(0, 5, ttl).datagram;
        node.route_relayed(ms(0), &mut datagram, ALONE).unwrap().0
    };
    let ways = [60, 60, 59].map(|ttl| relay(&mut node, ttl));
    assert_eq!(ways, [Way::Send(hop(2)), Way::Drop, Way::Drop]);
    node.hold_undelivered(ms(0), packet(0, 5, 59));
    assert_eq!(relay(&mut node, 60), Way::Send(hop(2)));
}

#[test]
fn ipv6_packets_of_one_name_are_no_copies() {
    let mut node = node_with(("Yields", true), &[2]);
    for _ in 0..2 {
        let mut fragment = packet(0, 5, 60).datagram;
        fragment.name.source = "fd00::5".parse().unwrap();
        let way = node.route_relayed(ms(0), &mut fragment, ALONE).unwrap().0;
        assert_eq!(way, Way::Send(hop(2)));
    }
}

#[test]
fn a_link_local_packet_is_not_routed_again() {
    for (source, destination, is_taken) in [
        ("fd00::1", "fd00::2", true),
        ("fe80::1", "fd00::2", false),
        ("fd00::1", "fe80::2", false),
    ] {
        let mut lost = packet(0, 1, 255);
        lost.datagram.name.source = source.parse().unwrap();
        lost.datagram.name.destination = destination.parse().unwrap();
        let orders = node(false, &[2]).hold_undelivered(Time::ZERO, lost);
        assert_eq!(orders.is_some(), is_taken, "{source} to {destination}");
    }
}

#[test]
fn a_packet_that_loops_takes_another_way_or_else_pauses() {
    let mut node = node(false, &[2, 3]);
    let mut relay = |ttl| {
        let mut datagram = packet(0, 5, ttl).datagram;
        node.route_relayed(ms(0), &mut datagram, ALONE).unwrap()
    };
    assert_eq!(relay(60), (Way::Send(hop(2)), None));
    assert_eq!(relay(60), (Way::Send(hop(2)), None), "a copy is no loop");
    assert_eq!(relay(58), (Way::Send(hop(3)), Some(address(2))));
    assert_eq!(relay(56), (Way::Defer(1), Some(address(3))));
    node.hold_deferred(ms(0), packet(0, 5, 55), ALONE).unwrap();
    assert_eq!(drain(&mut node, 0), [(300, 0, Some(hop(3)))]);
}

#[test]
fn a_protocol_that_sees_data_is_asked_at_each_stage_and_keeps_its_header() {
    let (own, relayed, again) = (0, 1, 2);
    let mut node = node(true, &[2]);
    assert_eq!(node.route_own(address(9), ALONE), Way::Defer(1));
    let orders = node.hold_deferred(ms(0), packet(0, 1, 64), ALONE);
    let orders = orders.unwrap().unwrap();
    assert_eq!(released(&orders), [(0, Some(hop(2)))]);
    assert_eq!(orders.released[0].0.datagram.header, [own]);

    let way = node.route_relayed(ms(0), &mut packet(2, 5, 7).datagram, ALONE);
    assert_eq!(way, Ok((Way::Drop, None)));

    set_gateways(&mut node, &[]);
    let mut held = packet(1, 5, 60);
    let way = node.route_relayed(ms(0), &mut held.datagram, ALONE);
    assert_eq!(way, Ok((Way::Defer(1), None)));
    node.hold_deferred(ms(0), held, ALONE).unwrap();
    set_gateways(&mut node, &[3]);
    let orders = node.retry(ms(0)).unwrap();
    assert_eq!(
        orders.released[0].0.datagram.header,
        [relayed, again, again]
    );
}

#[test]
fn a_reading_is_passed_on_only_when_it_has_changed() {
    let mut node = node(false, &[]);
    for (interface, packets) in [(1, 0), (1, 0), (2, 0), (1, 5), (2, 0)] {
        let reading = Observation::Queue { interface, packets };
        node.sense(Time::ZERO, Some(interface), reading).unwrap();
    }
    assert_eq!(node.machine().counters(Time::ZERO)[0].1, 3);
}
