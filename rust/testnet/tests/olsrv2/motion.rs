//! Nodes that move, on a radio that loses nothing within its range.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsr::{self, Olsr};
use rustmanet_protocols::olsrv2::{Config, Olsrv2};
use rustmanet_testnet::{Family, Network, Topology};

use crate::support::*;

const NODES: usize = 24;

/// Moves the nodes between random waypoints for a minute, and calls `look` five times a second.
fn roam<P: Protocol>(net: &mut Network<P>, seed: u64, mut look: impl FnMut(&Network<P>)) {
    const STEP: f64 = 2.0;
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut point = || [0; 2].map(|_| f64::from(rng.u32(0..450)));
    let (mut places, mut goals) = ([0; NODES].map(|_| point()), [0; NODES].map(|_| point()));
    for _ in 0..300 {
        for (place, goal) in places.iter_mut().zip(&mut goals) {
            let way = [goal[0] - place[0], goal[1] - place[1]];
            match way[0].hypot(way[1]) {
                ..STEP => *goal = point(),
                far => *place = [0, 1].map(|it| place[it] + way[it] * STEP / far),
            }
        }
        let (old, new) = (net.topology().links, Topology::disk(&places, 150.0).links);
        (old.iter().filter(|it| new.binary_search(it).is_err()))
            .for_each(|it| net.disconnect(it.0, it.1));
        (new.iter().filter(|it| old.binary_search(it).is_err()))
            .for_each(|it| net.connect(it.0, it.1));
        net.run_for(secs(0.2));
        look(net);
    }
}

fn build<P: Protocol>(config: &P::Config, family: Family, seed: u64) -> Network<P> {
    Network::build(
        &Topology::from_fn(NODES, |_, _| false),
        config,
        family,
        seed,
    )
}

fn delivered<P: Protocol>(config: &P::Config) -> usize {
    let mut count = 0;
    for seed in 0..3 {
        roam(&mut build::<P>(config, Family::V4, seed), seed, |net| {
            let arrives = |&from: &usize| net.path(from, net.address((from + 1) % NODES)).is_ok();
            count += (0..NODES).filter(arrives).count();
        });
    }
    count
}

#[test]
fn hop_count_delivers_as_much_as_olsr() {
    let (ours, theirs) = (
        delivered::<Olsrv2>(&hops()),
        delivered::<Olsr>(&olsr::Config::default()),
    );
    assert!(100 * ours >= 99 * theirs, "{ours} against {theirs}");
}

/// The first lookups after a change are answered without the table.
#[test]
fn a_lookup_gives_what_the_table_does() {
    for (config, family) in [(hops(), Family::V6), (Config::default(), Family::V4)] {
        let (mut net, mut round) = (build::<Olsrv2>(&config, family, 1), 0);
        net.set_loss(0.1);
        roam(&mut net, 1, |net| {
            round += 1;
            for from in 0..NODES {
                let (node, to) = (net.node(from), net.address(round % NODES));
                let hop = node.next_hop(to);
                let route = node
                    .routes()
                    .into_iter()
                    .find(|it| it.destination.addr() == to);
                assert_eq!(hop, route.map(|it| it.next_hop), "{from} at {}", net.now());
            }
        });
    }
}
