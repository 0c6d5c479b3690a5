//! Routes of least cost, by ETX and by grades.

use rustmanet_protocols::olsr::wire::{Body, HELLO, LQ_HELLO, Rating};
use rustmanet_protocols::olsr::{Config, LinkCost, Olsr, TcScope};
use rustmanet_protocols::{Medium, Observation, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

use crate::bad_packets::corrupt;
use crate::scripted::*;
use crate::support::*;

/// The RFC's settings, so that TCs list only MPR selectors.
fn costed(link_cost: LinkCost) -> Config {
    with(|it| (it.link_cost, it.hold_factor) = (link_cost, 10.0))
}

fn triangle(config: &Config) -> Net {
    long_settled(&Topology::clique(3), config, 1)
}

/// The cost that the last Hello of `node` gives each of its links.
fn told_costs(net: &Net, node: usize) -> Vec<(usize, u32)> {
    let (plain, etx) = (
        sent(net, node, HELLO).pop(),
        sent(net, node, LQ_HELLO).pop(),
    );
    let body = plain
        .map(|it| it.1.decode())
        .or(etx.map(|it| it.1.decode_etx()));
    let Some(Ok(Body::Hello(hello))) = body else {
        panic!("{body:?} is no Hello");
    };
    let number = |address| (0..net.node_count()).find(|&it| ip(it) == address).unwrap();
    let links = hello.links().flat_map(|(_, addresses)| addresses.rated());
    links
        .map(|(to, it)| (number(to), it.cost().unwrap()))
        .collect()
}

/// A network in which each link gets a steady rating, though no packet is lost: each receiver sees
/// its own steps in the sender's sequence numbers.
fn unevenly_rated(config: &Config, seed: u64) -> Net {
    let topology = Topology::random_connected(20, 0.4, seed);
    let mut net = Network::<Olsr>::build(&topology, config, Family::V4, seed);
    net.set_filter(|_, _| false);
    let mut rng = fastrand::Rng::with_seed(seed);
    let both_ways = topology.links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let links = Vec::from_iter(both_ways.map(|(a, b)| (a, b, [1, 1, 2, 4][rng.usize(..4)])));
    let mut done = 0;
    for _ in 0..3000 {
        net.run_for(secs(0.05));
        for sent in net
            .sent
            .split_at(std::mem::replace(&mut done, net.sent.len()))
            .1
            .to_vec()
        {
            let mut payload = sent.packet.payload.clone();
            let sequence = u16::from_be_bytes([payload[2], payload[3]]);
            for &(_, to, step) in links.iter().filter(|link| link.0 == sent.node) {
                payload[2..4].copy_from_slice(&sequence.wrapping_mul(step).to_be_bytes());
                net.inject(to, &sent.packet, &payload);
            }
        }
    }
    net
}

#[test]
fn path_mprs_keep_the_least_cost_between_all_nodes() {
    for (link_cost, seed) in (0..3).flat_map(|it| [(LinkCost::Etx, it), (LinkCost::Quality, it)]) {
        let net = unevenly_rated(&costed(link_cost), seed);
        let nodes = net.node_count();
        let mut least = vec![vec![u32::MAX / 2; nodes]; nodes];
        for (from, row) in least.iter_mut().enumerate() {
            told_costs(&net, from)
                .into_iter()
                .for_each(|(to, it)| row[to] = it);
        }
        let (direct, pairs) = (
            least.clone(),
            (0..nodes * nodes).map(|n| (n / nodes, n % nodes)),
        );
        for via in 0..nodes {
            for (a, b) in pairs.clone() {
                least[a][b] = least[a][b].min(least[a][via] + least[via][b]);
            }
        }
        for (a, b) in pairs.clone().filter(|(a, b)| a != b) {
            let path = net.path(a, ip(b).into()).unwrap();
            let walked = path.windows(2).map(|it| direct[it[0]][it[1]]).sum();
            assert_eq!((cost(&net, a, b), walked), (Some(least[a][b]), least[a][b]));
        }
        let links = net.topology().links;
        assert!(
            links.iter().any(|&(a, b)| least[a][b] < direct[a][b]),
            "no detour pays"
        );
        assert!(net.node(0).topology_set().len() < 2 * links.len() * 3 / 4);
    }
}

#[test]
fn a_poor_link_is_left_for_two_good_ones_and_taken_again_once_it_is_good() {
    for (config, hops) in [(plus(), 2), (etx(), 2), (costed(LinkCost::HopCount), 1)] {
        let mut net = triangle(&config);
        thin_out(&mut net, |a, b| if a + b == 1 { 5 } else { 0 });
        net.run_secs(60);
        assert!(is_symmetric(&net, 0, 1));
        assert_eq!(net.path(0, ip(1).into()).unwrap().len(), hops + 1);
        thin_out(&mut net, |_, _| 0);
        net.run_secs(90);
        net.assert_shortest_routes();
    }
}

#[test]
fn a_weak_link_outlives_a_failure_that_ends_a_clean_one() {
    for lost in [0, 5] {
        let mut net = long_settled(&Topology::chain(2), &plus(), 1);
        thin_out(&mut net, move |_, _| lost);
        net.run_secs(60);
        fail(&mut net, 0, 1);
        assert_eq!(is_symmetric(&net, 0, 1), lost > 0);
    }
}

#[test]
fn retries_make_a_weak_link_dearer_at_once_and_the_neighbours_hear_of_it() {
    let mut net = long_settled(&Topology::chain(3), &plus(), 1);
    thin_out(
        &mut net,
        |from, to| if (from, to) == (2, 1) { 3 } else { 0 },
    );
    net.run_secs(60);
    let before = cost(&net, 0, 2).unwrap();
    let (interface, neighbor, unanswered, is_acknowledged) = (1, ip(2).into(), 6, true);
    for _ in 0..10 {
        net.observe(
            1,
            &Observation::Frames {
                interface,
                neighbor,
                unanswered,
                is_acknowledged,
            },
        );
    }
    net.run_for(secs(0.2));
    assert_eq!((before, cost(&net, 1, 2)), (3, Some(6)));
    assert!(cost(&net, 0, 2).unwrap() > before);
}

#[test]
fn of_two_links_between_two_nodes_the_cheaper_counts_for_all() {
    for (config, expected) in [
        (costed(LinkCost::Etx), 2048),
        (costed(LinkCost::Quality), 2),
    ] {
        let mut net = Network::build(&Topology::chain(3), &config, Family::V4, 1);
        let radios = [1, 2].map(|node| net.add_interface(node, Medium::Wireless));
        net.connect(radios[0], radios[1]);
        let mut counts = [0; 3];
        net.set_filter(move |sent, to| {
            sent.node + to.node != 3 || to.interface != 1 || {
                counts[to.node] += 1;
                counts[to.node] % 3 == 0
            }
        });
        net.run_secs(LONG_SETTLE);
        assert_eq!([cost(&net, 0, 2), cost(&net, 2, 0)], [Some(expected); 2]);
    }
}

#[test]
fn a_node_that_never_relays_is_no_short_cut() {
    let ring = Topology::from_fn(12, |a, b| matches!(a.abs_diff(b), 1 | 11));
    let mut net = long_settled(&ring, &plus(), 1);
    configure(
        &mut net,
        2,
        Config {
            willingness: 0,
            ..plus()
        },
    );
    net.run_secs(LONG_SETTLE);
    assert_eq!(net.path(0, ip(3).into()).unwrap().len(), 10);
}

#[test]
fn hellos_come_more_often_where_they_are_lost() {
    let hellos = [0, 4].map(|lost| {
        let mut net = triangle(&plus());
        thin_out(&mut net, move |_, _| lost);
        net.run_secs(60);
        net.sent.clear();
        net.run_secs(60);
        sent(&net, 0, HELLO).len()
    });
    assert!(hellos[0] <= 17 && hellos[1] > 40, "{hellos:?}");
}

#[test]
fn the_reserved_field_of_a_tc_counts_the_links_of_each_grade() {
    let mut net = node_with_neighbors(&costed(LinkCost::Quality));
    hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0, 4])]));
    let mut graded = tc(4, 1, 1, &[5, 6, 7, 8, 9]);
    graded[14..16].copy_from_slice(&[0x10, 0x21]);
    hear(&mut net, 2, &graded);
    let costs = [5, 6, 7, 8, 9].map(|to| cost(&net, 0, to).unwrap() - 2);
    assert_eq!(costs, [1, 2, 3, 3, 14]);
}

#[test]
fn more_links_of_one_grade_than_a_tc_can_count_take_two() {
    let mut net = lone_node(&costed(LinkCost::Quality));
    for _ in 0..2 {
        for node in 1..=20 {
            let mut graded = hello(node, &[(MPR, &[0])]);
            graded[17] = 0x20;
            hear(&mut net, node, &graded);
        }
        net.sent.clear();
        net.run_secs(5);
    }
    let ratings = |tc: &(_, rustmanet_protocols::olsr::wire::Tc)| -> Vec<Rating> {
        tc.1.neighbors.rated().map(|it| it.1).collect()
    };
    let parts = Vec::from_iter(own_tcs(&net, 0).iter().take(2).map(ratings));
    assert_eq!(Vec::from_iter(parts.iter().map(Vec::len)), [15, 5]);
    assert!(parts.concat().iter().all(|it| it.cost() == Some(3)));
}

#[test]
fn nodes_may_take_up_quality_one_by_one_and_drop_it_again() {
    let mut net = triangle(&costed(LinkCost::HopCount));
    thin_out(&mut net, |a, b| if a + b == 1 { 5 } else { 0 });
    for (link_cost, next) in [(LinkCost::Quality, 2), (LinkCost::HopCount, 1)] {
        for node in 0..3 {
            configure(&mut net, node, costed(link_cost));
            net.run_secs(30);
            assert!(net.path(0, ip(1).into()).is_ok());
        }
        assert_eq!(gateway(&net, 0, 1), Some(ip(next).into()));
    }
}

#[test]
fn seeded_corruption_neither_panics_nor_lasts() {
    let fisheye = Config {
        tc_scope: TcScope::Fisheye,
        ..costed(LinkCost::Quality)
    };
    for config in [plus(), etx(), fisheye] {
        let mut net = long_settled(&Topology::chain(4), &config, 1);
        corrupt(&mut net, 20_000, 1);
        net.run_secs(8_200);
        net.assert_shortest_routes();
        assert_eq!(net.node(0).routes().len(), 3);
    }
}
