//! Routes against brute force.

use std::net::IpAddr;

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsrv2::{Config, IncomingLink, Rules};
use rustmanet_protocols::rfc5444::{GROUP_V4, GROUP_V6};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

/// A metric for each direction of each link, from 1 to `most`.
#[derive(Clone, Copy)]
struct Metrics {
    seed: u64,
    most: u32,
}

impl Metrics {
    fn of(self, from: usize, to: usize) -> u32 {
        let seed = self.seed << 32 | (from as u64) << 16 | to as u64;
        fastrand::Rng::with_seed(seed).u32(1..=self.most)
    }

    fn give(self, net: &mut Net, node: usize) {
        net.node_mut(node).set_rules(At(node, self));
    }

    /// Floyd and Warshall's algorithm, on the links that work both ways.
    fn least_costs(self, topology: &Topology) -> Vec<Vec<Option<u32>>> {
        let nodes = 0..topology.nodes;
        let mut least = vec![vec![None; nodes.len()]; nodes.len()];
        for &(a, b) in &topology.links {
            (least[a][b], least[b][a]) = (Some(self.of(a, b)), Some(self.of(b, a)));
        }
        for via in nodes.clone() {
            for (a, b) in nodes
                .clone()
                .flat_map(|a| nodes.clone().map(move |b| (a, b)))
            {
                let through = least[a][via].zip(least[via][b]).map(|(x, y)| x + y);
                least[a][b] = least[a][b].into_iter().chain(through).min();
            }
        }
        least
    }

    /// Both the cost in each table, and that of the path which a packet takes.
    #[track_caller]
    fn assert_least(self, net: &Net) {
        let least = self.least_costs(&net.topology());
        for from in (0..net.node_count()).filter(|&node| net.is_running(node)) {
            let routes = net.node(from).routes();
            for to in (0..net.node_count()).filter(|&to| to != from) {
                let route = routes
                    .iter()
                    .find(|it| it.destination.addr() == net.address(to));
                let path = net.path(from, net.address(to)).ok();
                let walked = path.map(|it| it.windows(2).map(|hop| self.of(hop[0], hop[1])).sum());
                let (found, now) = ([route.map(|it| it.cost), walked], net.now());
                assert_eq!(found, [least[from][to]; 2], "{from} to {to} at {now}");
            }
        }
    }
}

struct At(usize, Metrics);

impl Rules for At {
    fn link_metric(&self, link: &IncomingLink) -> u32 {
        let host = match link.neighbor {
            IpAddr::V4(address) => address.octets()[3],
            IpAddr::V6(address) => address.octets()[15],
        };
        self.1.of(usize::from(host) - 1, self.0)
    }
}

fn weighted(nodes: usize, metrics: Metrics, family: Family) -> Net {
    let topology = Topology::random_connected(nodes, 0.36, metrics.seed);
    let config = Config {
        prefer_hellos: metrics.seed % 4 < 2,
        ..Config::default()
    };
    let mut net = Net::build(&topology, &config, family, metrics.seed);
    (0..nodes).for_each(|node| metrics.give(&mut net, node));
    net
}

#[test]
fn hop_count_gives_the_shortest_routes_on_both_ip_versions() {
    for family in FAMILIES {
        let net = settled(&Topology::random_connected(40, 0.25, 3), &hops(), family);
        net.assert_shortest_routes();
        assert_eq!(total(&net, "malformed_packets"), 0);
        for packet in net.sent.iter().map(|sent| &sent.packet) {
            assert_eq!((packet.port, packet.ttl), (269, 1));
            match packet.source {
                IpAddr::V4(_) => assert_eq!(packet.destination, GROUP_V4),
                IpAddr::V6(source) => {
                    assert!(source.is_unicast_link_local() && packet.destination == GROUP_V6);
                }
            }
        }
    }
}

#[test]
fn routes_cost_least_when_each_direction_has_its_own_metric() {
    for seed in 0..8 {
        // Few values make many ties, and many make long detours pay.
        let most = [3, 20, 256][seed as usize % 3];
        let metrics = Metrics { seed, most };
        let mut net = weighted(25, metrics, FAMILIES[seed as usize % 2]);
        net.run_secs(30);
        metrics.assert_least(&net);
    }
}

#[test]
fn routes_cost_least_again_after_loss_a_partition_and_restarts() {
    for (seed, family) in [(20, Family::V4), (22, Family::V6)] {
        let metrics = Metrics { seed, most: 100 };
        let mut net = weighted(24, metrics, family);
        let recover = |net: &mut Net| {
            net.run_secs(40);
            metrics.assert_least(net);
        };
        net.set_loss(0.4);
        net.run_secs(40);
        net.set_loss(0.0);
        recover(&mut net);

        // The links between the halves still work in one direction, which must not count.
        let mut cut = net.topology().links;
        cut.retain(|(a, b)| (*a < 12) != (*b < 12));
        cut.iter().for_each(|&(a, b)| net.set_link(a, b, false));
        recover(&mut net);
        assert_eq!(cost(&net, 0, net.address(23)), None);
        cut.iter().for_each(|&(a, b)| net.connect(a, b));
        recover(&mut net);

        net.stop(1);
        for node in (0..24).step_by(3) {
            net.start(node, Config::default());
            metrics.give(&mut net, node);
        }
        recover(&mut net);
    }
}

#[test]
fn routes_follow_metrics_that_change() {
    let mut net = weighted(20, Metrics { seed: 30, most: 50 }, Family::V4);
    net.run_secs(25);
    let metrics = Metrics { seed: 31, most: 50 };
    (0..20).for_each(|node| metrics.give(&mut net, node));
    net.run_secs(25);
    metrics.assert_least(&net);
}

#[test]
fn queries_never_change_a_run_but_the_seed_does() {
    let run = |seed, is_watched: bool| {
        let topology = Topology::random_connected(12, 0.4, 1);
        let mut net = Net::build(&topology, &Config::default(), Family::V4, seed);
        net.set_loss(0.2);
        for _ in 0..300 {
            net.run_for(secs(0.1));
            for node in (0..12).filter(|_| is_watched) {
                net.node(node).routes();
                net.node(node).relays();
                net.input(node, rustmanet_protocols::Input::Timeout)
                    .unwrap();
            }
        }
        (net.node(0).routes(), net.sent)
    };
    assert!(run(1, false) == run(1, true));
    assert!(run(1, false) != run(2, false));
}
