//! The parts of `ospf-plus` besides its signatures: paced LSAs, packed Hellos and one-sided links.

use std::time::Duration;

use rustmanet_protocols::ospf::{Config, LinkCost, Ospf};
use rustmanet_protocols::{Input, Medium, Protocol, olsr};
use rustmanet_testnet::{Family, Network, Topology};

use crate::peer::*;
use crate::support::*;

/// Router 1 stands between 0 and 2, and 3 hears 1 and 2. Router 4 is behind 0.
fn kite() -> Net {
    let links = vec![(0, 1), (0, 4), (1, 2), (1, 3), (2, 3)];
    let mut net = settled(&Topology { nodes: 5, links }, &plus(), Family::V4, 1);
    // A new instance, so that the next minor change has to wait.
    for metric in [9, 1] {
        net.change_interface(1, |interface| interface.metric = metric);
        net.run_secs(6);
    }
    net
}

fn sequence(net: &Net, node: usize) -> i32 {
    lsa_of(net, 4, id(net, node), 0x2001).unwrap().sequence
}

#[test]
fn a_lost_link_with_a_detour_waits_while_packets_still_arrive() {
    let mut net = kite();
    let before = sequence(&net, 1);
    net.disconnect(1, 2);
    net.run_secs(15);
    assert_eq!(sequence(&net, 1), before);
    assert_eq!(net.path(4, net.address(2)).unwrap(), [4, 0, 1, 3, 2]);
    net.run_secs(15);
    assert_eq!(sequence(&net, 1), before + 1);
}

#[test]
fn a_lost_link_without_a_detour_does_not_wait() {
    let mut net = kite();
    net.stop(2);
    net.run_secs(12);
    assert_eq!(net.node(4).next_hop(net.address(2)), None);
}

#[test]
fn a_link_to_a_router_that_nobody_advertises_does_not_wait() {
    let mut net = kite();
    let newcomer = net.add_node(plus());
    net.connect(newcomer, 1);
    net.run_secs(12);
    net.assert_shortest_routes();
}

#[test]
fn links_that_join_two_networks_do_not_wait() {
    // Each of the pairs 2, 3 and 4, 5 advertises its inner link. A tail of two hangs on each.
    let links = vec![
        (0, 1),
        (1, 2),
        (2, 3),
        (3, 8),
        (4, 5),
        (4, 9),
        (5, 6),
        (6, 7),
    ];
    let mut config = plus();
    config.minor_ls_interval = Duration::from_secs(600);
    let mut net = settled(&Topology { nodes: 10, links }, &config, Family::V4, 1);
    for (a, b) in [(2, 4), (2, 5), (3, 4), (3, 5)] {
        net.connect(a, b);
    }
    net.run_secs(25);
    assert!(net.path(0, net.address(7)).is_ok() && net.path(7, net.address(0)).is_ok());
}

#[test]
fn a_cost_waits_unless_it_doubles() {
    let mut net = kite();
    let mut instances_after = |metric| {
        let before = sequence(&net, 1);
        net.change_interface(1, |interface| interface.metric = metric);
        net.run_secs(6);
        sequence(&net, 1) - before
    };
    assert_eq!(
        [10, 19, 20, 11, 10].map(&mut instances_after),
        [1, 0, 1, 0, 1]
    );
}

#[test]
fn a_weak_link_is_avoided_and_outlives_a_failure_that_ends_a_clean_one() {
    let mut net = settled(&Topology::clique(3), &plus(), Family::V4, 1);
    let mut hellos = [0; 2];
    net.set_filter(move |sent, to| {
        sent.node + to.node != 1 || sent.packet.payload[1] != HELLO || {
            hellos[sent.node] += 1;
            hellos[sent.node] % 2 == 0
        }
    });
    net.run_secs(60);
    assert_eq!(net.path(0, net.address(1)).unwrap(), [0, 2, 1]);
    let failures = [1, 2].map(|node| {
        let (interface, neighbor) = (
            1,
            net.node(2 / node)
                .next_hop(net.address(node))
                .unwrap()
                .gateway,
        );
        net.input(
            0,
            Input::LinkFailure {
                interface,
                neighbor,
            },
        )
        .unwrap();
        net.counter(0, "link_failures")
    });
    assert_eq!(failures, [0, 1]);
}

#[test]
fn a_link_that_one_end_advertises_is_a_last_resort() {
    for one_sided in [false, true] {
        let mut config = plus();
        (config.one_sided_links, config.signature_interval) = (one_sided, Duration::from_secs(600));
        config.minor_ls_interval = Duration::ZERO;
        let ring = Topology::from_fn(9, |a, b| matches!(a.abs_diff(b), 1 | 8));
        let mut net = settled(&ring, &config, Family::V4, 1);
        // Nobody hears from 7 that it gains a link to 3, and then loses its others.
        let silenced = id(&net, 7).0.to_be_bytes();
        net.set_filter(move |sent, _| {
            let payload = &sent.packet.payload;
            payload[1] != UPDATE || lsas_in(payload).iter().all(|lsa| lsa[8..12] != silenced)
        });
        net.connect(3, 7);
        net.run_secs(30);
        let cost_to_7 = |net: &Net| {
            let mut routes = net.node(1).routes().into_iter();
            let route = routes.find(|route| route.destination.addr() == net.address(7));
            route.map(|route| (route.cost, route.next_hop.gateway))
        };
        assert_eq!(cost_to_7(&net), Some((3, net.address(0))));
        [6, 8].into_iter().for_each(|node| net.disconnect(7, node));
        net.run_secs(30);
        assert_eq!(cost_to_7(&net), one_sided.then_some((3, net.address(2))));
    }
}

/// Two radios at some routers, one-way links, a wire, and measured costs.
fn mixed(config: &Config, family: Family) -> Net {
    let topology = Topology::random_connected(16, 0.4, first_seed());
    let mut net = Net::build(&topology, config, family, 1);
    let radios = [2, 3, 9].map(|node| net.add_interface(node, Medium::Wireless));
    net.connect(radios[0], radios[1]);
    net.connect(radios[1], radios[2]);
    net.set_link(radios[0], radios[2], true);
    net.set_link(4, 11, true);
    wire(&mut net, 0, 15);
    net.change_interface(5, |interface| interface.metric = 3);
    net.run_secs(150);
    net
}

#[test]
fn a_packed_hello_says_all_that_a_plain_one_does() {
    for (family, link_cost) in FAMILIES
        .into_iter()
        .zip([LinkCost::HopCount, LinkCost::Etx])
    {
        let [plain, packed] = [false, true].map(|packed| {
            let mut config = plus();
            (config.packed_hellos, config.link_cost) = (packed, link_cost);
            let net = mixed(&config, family);
            assert_identical_databases(&net);
            // Ties may go another way: a plain Hello has no costs of the links of other radios.
            let costs = |node| -> Vec<_> {
                let routes = net.node(node).routes().into_iter();
                routes
                    .map(|route| (route.destination, route.cost))
                    .collect()
            };
            let state = |node| (net.node(node).neighbors(), costs(node));
            running(&net).map(state).collect::<Vec<_>>()
        });
        assert_eq!(plain, packed);
    }
}

#[test]
fn packing_can_be_turned_on_at_one_router_in_mid_run() {
    let mut config = plus();
    config.packed_hellos = false;
    let mut net = settled(&Topology::clique(41), &config, Family::V4, 1);
    net.input(0, Input::Configure(plus())).unwrap();
    assert_quiet(&mut net, 10);
    let size = |node| sent_by(&net, node, HELLO)[0].payload.len();
    assert_eq!([size(0), size(1)], [36 + 8 + 48, 36 + 32 + 8 * 40]);
    assert_converged(&net);
}

/// With the headers of IP, and of UDP if there is one.
fn bytes_of_a_still_minute<P: Protocol>(config: &P::Config, headers: usize) -> usize {
    let topology = Topology::random_connected(40, 0.35, first_seed());
    let mut net = Network::<P>::build(&topology, config, Family::V4, 1);
    net.run_secs(60);
    net.sent.clear();
    net.run_secs(60);
    let sizes = net.sent.iter().map(|sent| sent.packet.payload.len());
    sizes.map(|size| size + headers).sum()
}

#[test]
fn a_still_network_sends_less_than_under_olsr() {
    let ours = bytes_of_a_still_minute::<Ospf>(&plus(), 20);
    let olsr = bytes_of_a_still_minute::<olsr::Olsr>(&Default::default(), 28);
    assert!(ours < olsr, "{ours} against {olsr}");
}
