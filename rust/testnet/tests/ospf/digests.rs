//! Digests of all that routers do in a rough network. A change of structure must keep them.
//!
//! After a change of a preset that is meant, copy the row that the failing test prints.

use std::fmt::{self, Write};
use std::time::Duration;

use rustmanet_protocols::ospf::{
    Command, Config, Dialect, Event, InterfaceType, LinkCost, Ospf, PathMpr, SlotCost, Variant,
};
use rustmanet_protocols::{Input, Medium, Protocol};
use rustmanet_testnet::{Family, Sent, Topology};

use crate::support::*;

const NODES: usize = 14;

/// 64-bit FNV-1a, which no version of Rust changes.
struct Digest(u64);

impl Digest {
    fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
}

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.add(text.as_bytes());
        Ok(())
    }
}

struct Run {
    net: Net,
    config: Config,
    rng: fastrand::Rng,
    digest: Digest,
    /// Packets to deliver a second time, late.
    echoes: Vec<Sent>,
}

impl Run {
    /// A MANET in which 0 and 1 also share a wire, 2 and 3 a second channel, and 4 has dearer links.
    fn new(config: &Config, family: Family, seed: u64) -> Self {
        let topology = Topology::random_connected(NODES, 0.45, seed);
        let mut net = Net::build(&topology, config, family, seed);
        wire(&mut net, 0, 1);
        let radios = [2, 3].map(|node| net.add_interface(node, Medium::Wireless));
        for radio in radios {
            net.change_interface(radio, |interface| interface.mtu = 200);
        }
        net.connect(radios[0], radios[1]);
        net.change_interface(4, |interface| interface.metric = 3);
        Self {
            net,
            config: config.clone(),
            rng: fastrand::Rng::with_seed(seed),
            digest: Digest(0xcbf2_9ce4_8422_2325),
            echoes: Vec::new(),
        }
    }

    fn any_node(&mut self) -> usize {
        self.rng.u32(..NODES as u32) as usize
    }

    /// Runs for `span`, digests what has happened, and answers the questions for costs.
    fn step(&mut self, span: Duration) {
        self.net.run_for(span);
        for sent in std::mem::take(&mut self.net.sent) {
            let (time, node, packet) = (sent.time.as_nanos(), sent.node, &sent.packet);
            let (from, to) = (packet.source, packet.destination);
            write!(self.digest, "{time} {node} {from} {to}").unwrap();
            self.digest.add(&packet.payload);
            if self.rng.u32(..20) == 0 {
                self.echoes.push(sent);
            }
        }
        for (time, node, event) in std::mem::take(&mut self.net.events) {
            write!(self.digest, "{} {node} {event:?}", time.as_nanos()).unwrap();
            if let Event::CostWanted {
                interface,
                neighbor,
                ..
            } = event
            {
                let cost = 1 + (node as u32 * 7 + neighbor.0 % 64) % 9 + self.rng.u32(..40) / 39;
                let answer = Command::SetLinkCost {
                    interface,
                    neighbor,
                    cost,
                };
                command(&mut self.net, node, answer);
            }
        }
        for node in running(&self.net) {
            let deadline = self.net.node(node).deadline();
            self.digest.add(&deadline.as_nanos().to_be_bytes());
        }
    }

    fn digest_state(&mut self) {
        for node in running(&self.net) {
            let router = self.net.node(node);
            let (counters, routes) = (router.counters(), router.routes());
            let (neighbors, database) = (router.neighbors(), router.database_text(self.net.now()));
            write!(self.digest, "{counters:?}{routes:?}{neighbors:?}{database}").unwrap();
        }
    }

    fn upset(&mut self) {
        let (a, b) = (self.any_node(), self.any_node());
        if !self.net.is_running(a) {
            return self.net.start(a, self.config.clone());
        }
        let links = self.net.topology().links;
        let (near, far) = links[self.rng.u32(..links.len() as u32) as usize];
        match self.rng.u32(..20) {
            0..5 if a != b => self.net.connect(a, b),
            5..8 => self.net.disconnect(near, far),
            8..10 => self.fail_link(near, far),
            10 => self.net.set_link(near, far, false),
            11 => self.net.stop(a),
            12 => self.net.start(a, self.config.clone()),
            13 => {
                self.net.set_up(a, false);
                self.net.set_up(a, true);
            }
            14 => {
                let metric = self.rng.u16(1..4);
                (self.net).change_interface(a, |interface| interface.metric = metric);
            }
            15 | 16 => self.toggle_prefix(a),
            17 => {
                let mut config = self.config.clone();
                config.willingness = self.rng.u32(1..=6);
                self.net.input(a, Input::Configure(config)).unwrap();
            }
            _ => self.echo(a),
        }
    }

    fn fail_link(&mut self, near: usize, far: usize) {
        let addresses = self.net.node(near).neighbors().into_iter();
        let mut addresses = addresses.filter(|neighbor| neighbor.router == id(&self.net, far));
        if let Some(lost) = addresses.next() {
            let failure = Input::LinkFailure {
                interface: lost.interface,
                neighbor: lost.address,
            };
            self.net.input(near, failure).unwrap();
        }
    }

    fn toggle_prefix(&mut self, node: usize) {
        let prefix = match self.net.address(node).is_ipv4() {
            true => prefix("192.168.0.0/24"),
            false => prefix("fd01::/64"),
        };
        let detach = Input::Command(Command::DetachPrefix(prefix));
        if self.net.input(node, detach).is_err() {
            let attach = Command::AttachPrefix { prefix, cost: 2 };
            command(&mut self.net, node, attach);
        }
    }

    /// Old packets arrive at `node`, some of them damaged.
    fn echo(&mut self, node: usize) {
        for sent in std::mem::take(&mut self.echoes) {
            let mut payload = sent.packet.payload.clone();
            if self.rng.u32(..8) == 0 {
                *payload.last_mut().unwrap() ^= 1;
            }
            self.net.inject(node, &sent.packet, &payload);
        }
    }
}

/// A minute of loss and upsets, and then calm.
fn rough(config: &Config, family: Family, seed: u64) -> u64 {
    let mut run = Run::new(config, family, seed);
    run.net.set_loss(0.1);
    for step in 0..360 {
        run.step(Duration::from_millis(250));
        match step {
            40..280 if step % 2 == 0 => run.upset(),
            280 => run.net.set_loss(0.0),
            301 if run.net.is_running(0) => {
                let stub = Command::SetInterfaceType(2, InterfaceType::Stub);
                command(&mut run.net, 0, stub);
            }
            _ => {}
        }
        if step % 120 == 119 {
            run.digest_state();
        }
    }
    run.digest.0
}

/// Long enough for refreshes, and for the LSAs of a stopped router to age out.
fn long(config: &Config, family: Family, seed: u64) -> u64 {
    let mut config = config.clone();
    config.hello_interval = Duration::from_secs(30);
    config.router_dead_interval = Duration::from_secs(120);
    let mut run = Run::new(&config, family, seed);
    run.net.set_loss(0.02);
    run.step(Duration::from_secs(200));
    run.net.stop(5);
    run.net.set_up(6, false);
    run.step(Duration::from_secs(3700));
    run.digest_state();
    run.digest.0
}

fn options(config: &mut Config) {
    config.link_layer_feedback = true;
    config.summary_list_optimization = true;
    config.adjacency_persistency = false;
    config.dialect = Dialect::Nrl;
    config.adj_connectivity = 2;
    config.lsa_fullness = 3;
    config.two_hop_refresh = 3;
}

fn etx(config: &mut Config) {
    config.link_cost = LinkCost::Etx;
    config.slot_cost = SlotCost::Quantized;
    config.lsa_fullness = 2;
}

fn distance(config: &mut Config) {
    config.link_cost = LinkCost::Distance;
    config.link_layer_feedback = true;
    config.slot_cost = SlotCost::Exact;
    config.path_mpr = PathMpr::Rfc;
    config.adj_connectivity = 0;
    config.lsa_fullness = 4;
}

/// The digests on IPv4 and IPv6 of what 0.1.0 did, which its journals rely on: with its defaults,
/// with each set of options, and of a long run.
fn check(variant: Variant, pinned: [[u64; 2]; 5]) {
    type Case = (fn(&Config, Family, u64) -> u64, fn(&mut Config));
    let cases: [Case; 5] = [
        (rough, |_| {}),
        (rough, options),
        (rough, etx),
        (rough, distance),
        (long, |_| {}),
    ];
    let mut seed = 0;
    let found = cases.map(|(run, change)| {
        FAMILIES.map(|family| {
            seed += 1;
            let mut config = Ospf::former_defaults();
            config.variant = variant;
            change(&mut config);
            run(&config, family, seed)
        })
    });
    let rows = found.map(|[v4, v6]| format!("        [{v4:#018x}, {v6:#018x}],\n"));
    assert!(found == pinned, "{variant:?} now has\n{}", rows.concat());
}

#[test]
fn mpr_does_what_it_did() {
    let pinned = [
        [0x308b4986974c1a9c, 0x9c1e733817477c3e],
        [0x4095448027e1d6ad, 0x04d418e71a0fb748],
        [0x43f0e5399cb26e32, 0x2eab99790e586854],
        [0x1dc1f856f780f4a3, 0x8b7df3627cf56cba],
        [0xa051e635fd8fb193, 0x81ccb0d8ea74d48e],
    ];
    check(Variant::Mpr, pinned);
}

#[test]
fn slot_does_what_it_did() {
    let pinned = [
        [0x722029dcdcc9a9f8, 0x3f01c2a092f7c5dd],
        [0xaec98f335aed5324, 0x41cb25f030661bdb],
        [0xdd099f6a07157f1b, 0x0164ad2806e363f7],
        [0x8359ba38595cdff9, 0xffd55aa65ba8805b],
        [0x5607812de86f266f, 0x2d371eb986119737],
    ];
    check(Variant::Slot, pinned);
}

#[test]
fn full_does_what_it_did() {
    let pinned = [
        [0xeae592ca992979d6, 0x08cdadd9294d9baf],
        [0xa19249ab09135dc6, 0xef41e24f53ef40cf],
        [0x0a573b9870a0854d, 0xf360a78150513ac0],
        [0xfda70f7241fe78e8, 0xecc80cc3257d4fb3],
        [0x3f9bb45836ea7a83, 0x620a39287bb4cdb4],
    ];
    check(Variant::Full, pinned);
}

#[test]
fn mdr_does_what_it_did() {
    let pinned = [
        [0xa8c3bf19ab2cb630, 0x6aae545136fab36f],
        [0x2048d8381d1526d9, 0x492c13ce611fe0cd],
        [0x4ce54f650266ee82, 0xe617073a448da2a2],
        [0x26d68694bfae4d69, 0x2384623289a3bbb9],
        [0x36a7da7dd871609a, 0x1db46355a0e5790d],
    ];
    check(Variant::Mdr, pinned);
}

#[test]
fn the_presets_do_what_they_did() {
    let pinned: [u64; 5] = [
        0x0da96255c230ce03,
        0x764a7d32ffbbe6cb,
        0x774126dadb34f303,
        0x1ae9dd1fa4539d4f,
        0x2c5f9d24375f13c5,
    ];
    let names = [
        "ospf-mpr",
        "ospf-slot",
        "ospf-mdr",
        "ospf-full",
        "ospf-plus",
    ];
    let found = names.map(|name| rough(&preset::<Ospf>(name), Family::V4, 1));
    assert!(found == pinned, "they now have {found:#018x?}");
}
