//! A run depends on its seed alone.

use rustmanet_protocols::olsr::{Config, MprSelection};
use rustmanet_protocols::{Input, Medium, Protocol, Route};
use rustmanet_testnet::{Family, Network, Sent, Topology};

use crate::support::*;

/// A lossy run with an outage. If `watched`, every query is made of every node ten times a second.
pub fn run(config: &Config, seed: u64, watched: bool) -> (Vec<Sent>, Vec<Vec<Route>>) {
    let topology = Topology::random_connected(15, 0.35, 1);
    let mut net: Net = Network::build(&topology, config, Family::V4, seed);
    net.set_loss(0.15);
    for step in 0..400 {
        if step % 150 == 149 {
            net.set_up(3, step > 200);
        }
        net.run_for(secs(0.1));
        for node in (0..15).filter(|_| watched).map(|node| net.node(node)) {
            node.routes();
            node.mpr_set();
            node.topology_set();
        }
    }
    let routes = (0..15).map(|node| net.node(node).routes()).collect();
    (net.sent, routes)
}

#[test]
fn queries_never_change_a_run_but_the_seed_does() {
    for selection in [MprSelection::Rfc, MprSelection::Cooperative] {
        let config = with(|config| config.mpr_selection = selection);
        let unwatched = run(&config, 1, false);
        assert!(unwatched == run(&config, 1, true));
        assert!(unwatched != run(&config, 2, false));
    }
}

#[test]
fn early_timeouts_never_change_a_run() {
    let config = with(|config| (config.signatures, config.reliable_tcs) = (true, true));
    let sent = |pesters: bool| {
        let topology = Topology::random_connected(15, 0.35, 1);
        let mut net: Net = Network::build(&topology, &config, Family::V4, 1);
        net.set_loss(0.15);
        for _ in 0..2000 {
            net.run_for(secs(0.02));
            for node in (0..15).filter(|_| pesters) {
                net.input(node, Input::Timeout).unwrap();
            }
        }
        net.sent
    };
    assert!(sent(true) == sent(false));
}

/// The digest was taken before the signature exchange existed. If it changes, so does every
/// result that has been published with the default settings.
#[test]
fn the_default_settings_send_what_they_always_have() {
    let (sent, _) = run(&Config::default(), 1, false);
    let bytes = sent.iter().flat_map(|sent| {
        let time = sent.time.as_nanos().to_be_bytes();
        time.into_iter().chain(sent.packet.payload.iter().copied())
    });
    let fnv = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    assert_eq!(
        (sent.len(), bytes.fold(0, fnv)),
        (563, 11482660323581322101)
    );
}

#[test]
fn a_lookup_in_a_stale_table_gives_what_the_whole_table_does() {
    let mut net = Net::build(
        &Topology::random_connected(20, 0.35, 3),
        &Config::default(),
        Family::V4,
        3,
    );
    for node in (0..20).step_by(3) {
        configure(&mut net, node, with(|it| it.willingness = node as u32 % 8));
        let second = net.add_interface(node, Medium::Wireless);
        net.connect(second, (node + 1) % 20);
    }
    net.set_loss(0.4);
    for step in 0..2000 {
        net.run_for(secs(0.03));
        let (node, host) = (net.node(step % 20), ip(step * 7 / 20 % 20).into());
        let answer = node.next_hop(host);
        let mut routes = node.routes().into_iter();
        let route = routes.find(|route| route.destination.addr() == host);
        assert_eq!(answer, route.map(|route| route.next_hop), "step {step}");
    }
}
