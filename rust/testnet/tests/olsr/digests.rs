//! Every packet, deadline, route and counter of an eventful run, for each option.
//!
//! The digests are those of the release, but for the corrections in docs/upgrading.md. A change to
//! one changes results that users have published.

use rustmanet_protocols::olsr::{Command, Config, MprSelection};
use rustmanet_protocols::{Medium, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

const NODES: usize = 16;

/// FNV-1a.
struct Digest(u64);

impl Digest {
    fn add(&mut self, bytes: &[u8]) {
        let step = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.0 = bytes.iter().fold(self.0, step);
    }
}

/// Does one random thing to one node, or nothing. `configs` are the settings that it may be given.
fn disturb(net: &mut Net, rng: &mut fastrand::Rng, configs: &[Config]) {
    let node = rng.usize(..NODES);
    let other = (node + rng.usize(1..NODES)) % NODES;
    let via = gateway(net, node, other).and_then(|it| (0..NODES).find(|&n| ip(n) == it));
    let config = configs[rng.usize(..configs.len())].clone();
    let network = format!("192.168.{}.0/24", rng.u8(..2)).parse().unwrap();
    match (rng.u8(..100), via) {
        (0..8, _) => net.connect(node, other),
        (8..20, Some(via)) => {
            net.disconnect(node, via);
            fail(net, node, via);
        }
        (20..24, Some(via)) => net.set_link(node, via, false),
        (24..36, Some(via)) => (0..rng.u8(1..4)).for_each(|_| fail(net, node, via)),
        (36..44, Some(via)) => {
            let report = Command::ReportLoop {
                destination: ip(other),
                gateway: ip(via),
            };
            command(net, node, report);
        }
        (44..54, _) => configure(net, node, config),
        (54, _) => net.start(node, config),
        (55, _) => net.set_up(node, false),
        (56..72, _) => net.set_up(node, true),
        (72..74, _) => command(net, node, Command::AddAssociation(network)),
        (74..76, _) => command(net, node, Command::RemoveAssociation(network)),
        (76, Some(via)) => command(net, node, Command::ImposeMprs(Some(ips(&[via, other])))),
        (77..84, _) => command(net, node, Command::ImposeMprs(None)),
        (84..87, _) => command(net, node, Command::SetMainInterface(rng.u32(1..3))),
        _ => {}
    }
}

fn digest(configs: &[Config]) -> u64 {
    let topology = Topology::random_connected(NODES, 0.33, 5);
    let mut net: Net = Network::build(&topology, &configs[0], Family::V4, 5);
    let radios = [2, 7, 11].map(|node| net.add_interface(node, Medium::Wireless));
    net.connect(radios[0], radios[1]);
    net.connect(radios[2], 4);
    net.change_interface(9, |interface| interface.mtu = 100);
    net.set_loss(0.1);
    let (mut rng, mut digest) = (fastrand::Rng::with_seed(5), Digest(0));
    for step in 0..900 {
        net.run_for(secs(0.2));
        disturb(&mut net, &mut rng, configs);
        let node = net.node(step % NODES);
        digest.add(&node.deadline().as_nanos().to_be_bytes());
        for route in node.routes() {
            let (to, via) = (route.destination, route.next_hop.gateway);
            digest.add(format!("{to} {via} {}", route.cost).as_bytes());
        }
        for mpr in node.mpr_set() {
            digest.add(&mpr.octets());
        }
    }
    for sent in &net.sent {
        digest.add(&sent.time.as_nanos().to_be_bytes());
        digest.add(&[sent.node as u8, sent.packet.port as u8]);
        digest.add(&sent.packet.payload);
    }
    for (name, total) in (0..NODES).flat_map(|node| net.node(node).counters()) {
        digest.add(name.as_bytes());
        digest.add(&total.to_be_bytes());
    }
    digest.0
}

fn variants() -> Vec<(&'static str, Config)> {
    let heeding = |change: fn(&mut Config)| {
        let mut config = with(change);
        config.link_layer_feedback = true;
        config
    };
    let signatures = with(|it| (it.signatures, it.tc_interval) = (true, secs(30.0)));
    let reliable = Config {
        reliable_tcs: true,
        repair_size: 2,
        dbx_length: 2,
        ..signatures.clone()
    };
    let everything = Config {
        signatures: true,
        reliable_tcs: true,
        link_hysteresis: true,
        tc_redundancy: 1,
        ..plus_by_hops()
    };
    let cooperative = with(|it| it.mpr_selection = MprSelection::Cooperative);
    let redundant = with(|it| (it.tc_redundancy, it.mpr_coverage) = (1, 2));
    vec![
        ("plain", Config::default()),
        ("feedback", heeding(|_| {})),
        ("hysteresis", heeding(|it| it.link_hysteresis = true)),
        ("redundancy 1", redundant),
        ("redundancy 2", with(|it| it.tc_redundancy = 2)),
        ("cooperative", cooperative),
        ("signatures", signatures),
        ("reliable TCs", reliable),
        ("local repair", heeding(|it| it.local_repair = true)),
        ("link probing", heeding(|it| it.link_probing = true)),
        ("quick join", heeding(|it| it.quick_join = true)),
        ("loops", with(|it| it.loop_avoid_time = secs(20.0))),
        ("plus", plus_by_hops()),
        ("everything", everything),
    ]
}

#[test]
fn each_option_does_what_it_did_in_the_release() {
    let digests = variants().into_iter().map(|it| (it.0, digest(&[it.1])));
    let expected = [
        ("plain", 13215079107932139358),
        ("feedback", 18281957548008301417),
        ("hysteresis", 14570053422777899587),
        ("redundancy 1", 13910079390634588799),
        ("redundancy 2", 4464947064882535299),
        ("cooperative", 15484475652334184527),
        ("signatures", 13570088090868991631),
        ("reliable TCs", 16506978155948747369),
        ("local repair", 16379578049086042007),
        ("link probing", 9883453935605511740),
        ("quick join", 17263026437572747333),
        ("loops", 13298581833936224337),
        ("plus", 3596635986756441871),
        ("everything", 11583952555941674748),
    ];
    assert_eq!(Vec::from_iter(digests), expected);
}

#[test]
fn nodes_that_change_their_options_do_what_they_did_in_the_release() {
    let mut configs: Vec<_> = variants().into_iter().map(|it| it.1).collect();
    configs.extend([0, 7].map(|willingness| with(|it| it.willingness = willingness)));
    let first = digest(&configs);
    configs.rotate_right(3);
    let expected = [14614652862676766611, 15415060518712328540];
    assert_eq!([first, digest(&configs)], expected);
}
