//! Plays a script to a node, and holds that node to the contract of `Protocol`.
//!
//! The node has a radio and a wire. On the radio it has one real neighbour, the witness, which
//! hears nobody else. So all that the node passes on meets a second state machine, and an exchange
//! between the two that never ends is found. The test network itself checks that a deadline is in
//! the future after a timeout, that no packet is refused, and that none leaves by a dead interface.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use rustmanet_protocols::{Input, IpNet, Medium, Protocol, Time, Transmit};
use rustmanet_testnet::{Family, Network, Port, Topology};

use crate::script::{Bits, Packet, Script, Step};

pub(crate) const NODE: usize = 0;
pub(crate) const WITNESS: usize = 1;

/// A script ends early after so many packets, in and out.
const WORK: usize = 1500;
/// The most packets that the two nodes may send in a second, or in answer to one input.
const MAX_BURST: usize = 10_000;

/// What the player must know of a protocol.
pub(crate) trait Subject: Protocol {
    /// Its UDP ports.
    const PORTS: [u16; 2];
    /// The least MTU that it takes on IPv4.
    const MIN_MTU: u16 = 68;
    /// Where a Hello has the last 16 bits of its sender's name.
    const SENDER_AT: u16;
    /// The settings in which seeds are recorded, as the bits that [`Self::settings`] reads.
    const RECORDED: &[u64];

    /// Settings, which need not be valid. No bits at all give the defaults.
    fn settings(bits: Bits) -> (Self::Config, Family);

    fn command(bits: Bits) -> Self::Command;

    /// What the user of a node in a recording asks in this second.
    fn routine(_node: usize, _second: u64) -> Option<Self::Command> {
        None
    }

    /// Makes lengths and checksums right, so that a mutation gets past them.
    fn repair(packet: &mut Transmit, config: &Self::Config);

    /// Checks the decoders on a packet that may be anything.
    fn check_received(_packet: &Transmit) {}

    /// Checks that a packet of our own decodes.
    fn check_sent(packet: &Transmit, config: &Self::Config);

    /// Makes the queries that only this protocol has.
    fn inspect(&self, now: Time);
}

/// The body of a protocol's fuzz target.
pub(crate) fn run<P: Subject>(input: &[u8]) {
    let mut script = Script::read(input);
    let Some(watched) = play::<P>(&script) else {
        return;
    };
    let steps = script.steps.len();
    script.steps.retain(|step| !matches!(step, Step::Watch));
    if script.steps.len() < steps {
        let unwatched = play::<P>(&script).expect("the same settings");
        for (watched, unwatched) in watched.sent.iter().zip(&unwatched.sent) {
            assert_eq!(watched, unwatched, "watching changed a packet");
        }
        assert_eq!(watched.sent.len(), unwatched.sent.len());
        let routes = |net: &Network<P>| net.node(NODE).routes();
        assert_eq!(routes(&watched), routes(&unwatched));
    }
}

/// The network after the script, if its settings are valid.
pub(crate) fn play<P: Subject>(script: &Script) -> Option<Network<P>> {
    let (config, family) = P::settings(script.settings);
    P::new(config.clone(), 0, Time::ZERO).ok()?;
    let mut player = Player::<P> {
        net: stage(&config, family),
        config,
        family,
        last: None,
        injected: 0,
        checked: 0,
    };
    for &step in &script.steps {
        if player.has_work_left() {
            player.step(step);
            player.check_output();
        }
    }
    player.wait(Duration::from_secs(3));
    player.watch();
    for (name, count) in player.net.node(WITNESS).counters() {
        let is_fault = name.starts_with("malformed") && count > 0;
        assert!(!is_fault, "the witness counts {name}");
    }
    Some(player.net)
}

/// The node and its witness, which start alike in a recording and in its replay.
pub(crate) fn stage<P: Subject>(config: &P::Config, family: Family) -> Network<P> {
    let mut net = Network::build(&Topology::chain(2), config, family, 1);
    net.add_interface(NODE, Medium::PointToPoint);
    for node in [NODE, WITNESS] {
        follow_routine(&mut net, node, 0);
    }
    net
}

pub(crate) fn follow_routine<P: Subject>(net: &mut Network<P>, node: usize, second: u64) {
    if let Some(command) = P::routine(node, second) {
        let outcome = net.input(node, Input::Command(command));
        outcome.expect("a routine is valid");
    }
}

/// An address as a script has it: IPv6's are link-local, of one router or of a group.
pub(crate) fn shorten(address: IpAddr) -> [u8; 4] {
    match address {
        IpAddr::V4(address) => address.octets(),
        IpAddr::V6(address) if address.is_multicast() => [0xff, 0, 0, address.octets()[15]],
        IpAddr::V6(address) => (address.to_bits() as u32).to_be_bytes(),
    }
}

fn lengthen(family: Family, short: [u8; 4]) -> IpAddr {
    let low = u128::from(u32::from_be_bytes(short));
    match (family, short) {
        (Family::V4, _) => Ipv4Addr::from(short).into(),
        (Family::V6, [0xff, ..]) => Ipv6Addr::from_bits(0xff02 << 112 | low & 0xff).into(),
        (Family::V6, _) => Ipv6Addr::from_bits(0xfe80 << 112 | low).into(),
    }
}

pub(crate) fn port(wired: bool) -> Port {
    Port {
        node: NODE,
        interface: 1 + u32::from(wired),
    }
}

/// The most that fits in an IP packet.
fn max_payload(packet: &Transmit) -> usize {
    let ip_header = if packet.source.is_ipv4() { 20 } else { 0 };
    let udp_header = if packet.port == 0 { 0 } else { 8 };
    usize::from(u16::MAX) - ip_header - udp_header
}

fn count_up(bytes: &mut [u8], at: usize, by: u16) {
    if let Some(field) = bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
        *field = u16::from_be_bytes(*field).wrapping_add(by).to_be_bytes();
    }
}

struct Player<'a, P: Subject> {
    net: Network<P>,
    /// The settings at the start.
    config: P::Config,
    family: Family,
    last: Option<Packet<'a>>,
    injected: usize,
    /// How many of the packets that were sent have been checked.
    checked: usize,
}

impl<'a, P: Subject> Player<'a, P> {
    fn has_work_left(&self) -> bool {
        self.injected + self.net.sent.len() < WORK
    }

    fn step(&mut self, step: Step<'a>) {
        match step {
            Step::Packet(packet) => {
                self.wait(Duration::from_millis(packet.wait_ms.into()));
                self.inject(packet, packet.payload.to_vec());
                self.last = Some(packet);
            }
            Step::Crowd { count, at, moves } => self.crowd(count, at.into(), moves),
            Step::Stretch { count, tail } => self.stretch(count, tail.into()),
            Step::Wait { seconds } => self.wait(Duration::from_secs((seconds % 4096).into())),
            Step::Watch => self.watch(),
            Step::LinkFailure { wired, neighbor } => self.offer(Input::LinkFailure {
                interface: port(wired).interface,
                neighbor: lengthen(self.family, neighbor),
            }),
            Step::Interface(bits) => self.change_interface(bits),
            Step::Configure(bits) => self.offer(Input::Configure(P::settings(bits).0)),
            Step::Command(bits) => self.offer(Input::Command(P::command(bits))),
        }
    }

    /// Gives an input that the node may refuse, with a cause.
    fn offer(&mut self, input: Input<'_, P>) {
        if let Err(refusal) = self.net.input(NODE, input) {
            assert!(!refusal.to_string().is_empty());
        }
    }

    fn wait(&mut self, span: Duration) {
        let end = self.net.now() + span;
        while self.net.now() < end && self.has_work_left() {
            let left = end - self.net.now();
            self.net.run_for(left.min(Duration::from_secs(1)));
            self.check_output();
        }
    }

    fn inject(&mut self, like: Packet, payload: Vec<u8>) {
        let to = port(like.wired);
        let mut packet = Transmit {
            interface: Some(to.interface),
            source: lengthen(self.family, like.source),
            destination: lengthen(self.family, like.destination),
            port: P::PORTS[usize::from(like.other_port)],
            ttl: like.ttl,
            payload,
        };
        packet.payload.truncate(max_payload(&packet));
        if !like.raw {
            P::repair(&mut packet, &self.config);
        }
        P::check_received(&packet);
        self.net.inject(to, &packet, &packet.payload);
        self.injected += 1 + packet.payload.len() / 256;
    }

    fn crowd(&mut self, count: u16, at: usize, moves: bool) {
        let Some(mut like) = self.last else { return };
        for n in 1..=count {
            let mut payload = like.payload.to_vec();
            count_up(&mut payload, at, n);
            count_up(&mut like.source, 2, moves.into());
            self.inject(like, payload);
            self.check_output();
            if !self.has_work_left() {
                break;
            }
        }
    }

    fn stretch(&mut self, count: u16, tail: usize) {
        let Some(like) = self.last else { return };
        let tail = &like.payload[like.payload.len().saturating_sub(tail)..];
        let mut payload = like.payload.to_vec();
        for n in (1..=count).take(usize::from(u16::MAX) / tail.len().max(4)) {
            payload.extend(tail);
            let last_field = payload.len().saturating_sub(2);
            count_up(&mut payload, last_field, n);
        }
        self.inject(like, payload);
    }

    fn change_interface(&mut self, mut bits: Bits) {
        let port = port(bits.flag());
        match bits.below(4) {
            0 => self.net.set_up(port, bits.flag()),
            1 => self.net.change_interface(port, |interface| {
                let least = match self.family {
                    Family::V4 => P::MIN_MTU,
                    Family::V6 => 1280,
                };
                interface.mtu = bits.one_of([1500, 68, 576, u16::MAX]).max(least);
                interface.metric = bits.one_of([1, 0, 10, u16::MAX]);
            }),
            2 => self.net.change_interface(port, |interface| {
                interface.excluded = bits.flag();
            }),
            _ => self.net.change_interface(port, |interface| {
                let first = &mut interface.addresses[0];
                let mut address = shorten(first.addr());
                address[2] = bits.byte();
                *first = IpNet::new_assert(lengthen(self.family, address), first.prefix_len());
            }),
        }
    }

    fn watch(&mut self) {
        if self.net.node(NODE).deadline() > self.net.now() {
            let sent = self.net.sent.len();
            self.offer(Input::Timeout);
            assert_eq!(self.net.sent.len(), sent, "an early timeout sent a packet");
        }
        let node = self.net.node(NODE);
        node.inspect(self.net.now());
        let routes = node.routes();
        assert!(routes.is_sorted_by_key(|route| route.destination));
        for route in routes.iter().take(64) {
            assert!((1..=2).contains(&route.next_hop.interface), "{route:?}");
            node.next_hop(route.destination.addr());
        }
        node.counters();
        node.rescue();
    }

    fn check_output(&mut self) {
        let new = &self.net.sent[self.checked..];
        assert!(new.len() <= MAX_BURST, "a burst of {} packets", new.len());
        for sent in new {
            let (packet, size) = (&sent.packet, sent.packet.payload.len());
            assert!(size <= max_payload(packet), "a packet of {size} bytes");
            assert!(packet.ttl > 0 && packet.source.is_ipv4() == packet.destination.is_ipv4());
            P::check_sent(packet, &self.config);
        }
        self.checked = self.net.sent.len();
        self.net.events.clear();
    }
}
