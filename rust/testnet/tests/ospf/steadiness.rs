//! What keeps the standard variants quiet and their routes fresh while links come and go.

use std::time::Duration;

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{Command, Config, Event, NeighborState, Ospf, Variant};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

fn network(nodes: usize, links: &[(usize, usize)], config: &Config) -> Net {
    let links = links.to_vec();
    settled(&Topology { nodes, links }, config, Family::V4, 1)
}

#[test]
fn an_mpr_stays_when_a_neighbour_that_is_only_as_good_appears() {
    for (steady, relay) in [(true, 2), (false, 1)] {
        let config = config_with(Variant::Mpr, |config| config.steady_mprs = steady);
        let mut net = network(4, &[(0, 2), (2, 3), (1, 3)], &config);
        net.connect(0, 1);
        net.run_secs(20);
        let neighbors = net.node(0).neighbors().into_iter();
        let chosen = neighbors.filter(|n| n.flooding_mpr || n.path_mpr);
        let chosen: Vec<_> = chosen.map(|n| n.router).collect();
        assert_eq!(chosen, [id(&net, relay)]);
    }
}

#[test]
fn a_slot_adjacency_outlasts_a_triangle_that_comes_and_goes() {
    for (hold, lost) in [(0, 1), (12, 0)] {
        let config = config_with(Variant::Slot, |c| {
            c.slot_hold_time = Duration::from_secs(hold)
        });
        let mut net = network(3, &[(0, 1), (1, 2)], &config);
        net.connect(0, 2);
        net.run_secs(7);
        net.disconnect(0, 2);
        net.run_secs(30);
        assert_eq!(net.counter(1, "adjacencies_lost"), lost);
        assert_eq!(adjacencies(&net), [(0, 1), (1, 2)].into());
    }
}

#[test]
fn a_slot_link_that_joins_two_networks_does_not_wait() {
    let config = config_with(Variant::Slot, |c| {
        c.slot_hold_time = Duration::from_secs(60)
    });
    let mut net = network(4, &[(0, 1), (2, 3)], &config);
    net.connect(1, 2);
    net.run_secs(8);
    assert_eq!(state(&net, 1, id(&net, 2)), NeighborState::Full);
}

#[test]
fn two_hops_need_no_lsa() {
    for variant in [Variant::Mpr, Variant::Slot, Variant::Mdr] {
        for hello_routes in [false, true] {
            let config = config_with(variant, |config| config.hello_routes = hello_routes);
            let mut net = settled(&Topology::chain(6), &config, Family::V6, 1);
            net.set_filter(|sent, _| sent.packet.payload[1] == HELLO);
            net.connect(1, 4);
            net.run_secs(10);
            let cost = |to| {
                let mut routes = net.node(0).routes().into_iter();
                routes
                    .find(|r| r.destination.addr() == net.address(to))
                    .unwrap()
                    .cost
            };
            // The second is beyond what the Hellos tell, and needs the tree.
            let expected = if hello_routes { [2, 3] } else { [4, 5] };
            assert_eq!([cost(4), cost(5)], expected, "{variant:?}");
        }
    }
}

#[test]
fn hellos_alone_make_no_neighbour_routable_under_mdr() {
    let mut net = network(3, &[(0, 1)], &config(Variant::Mdr));
    net.set_filter(|sent, _| sent.packet.payload[1] == HELLO);
    net.connect(2, 0);
    net.connect(2, 1);
    net.events.clear();
    net.run_secs(20);
    let is_issue = |event: &&(_, _, Event)| matches!(event.2, Event::LsaOriginated(_));
    assert_eq!(net.events.iter().find(is_issue), None);
}

#[test]
fn an_overdue_neighbour_loses_ties_and_nothing_else() {
    let links = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)];
    for variant in [Variant::Mpr, Variant::Slot, Variant::Mdr] {
        let config = config_with(variant, |c| {
            c.router_dead_interval = Duration::from_secs(20)
        });
        let mut net = network(5, &links, &config);
        let first_hops = |net: &Net| [1, 3, 4].map(|to| net.path(0, net.address(to)).unwrap()[1]);
        assert_eq!(first_hops(&net), [1, 1, 1]);
        net.set_filter(|sent, to| (sent.node, to.node) != (1, 0));
        net.run_secs(5);
        assert_eq!(first_hops(&net), [1, 2, 2]);
        net.set_filter(|_, _| true);
        net.run_secs(2);
        assert_eq!(first_hops(&net), [1, 1, 1]);
    }
}

#[test]
fn a_prefix_whose_flood_is_lost_comes_with_the_next_router_lsa() {
    for (repeat_time, arrives) in [(0, false), (20, true)] {
        let mut config = preset::<Ospf>("ospf-slot");
        config.prefix_repeat_time = Duration::from_secs(repeat_time);
        let mut net = settled(&Topology::chain(4), &config, Family::V4, 1);
        let prefix = prefix("192.168.0.0/24");
        net.set_loss(1.0);
        command(&mut net, 0, Command::AttachPrefix { prefix, cost: 1 });
        net.run_secs(1);
        net.set_loss(0.0);
        net.change_interface(0, |interface| interface.metric = 2);
        net.run_secs(9);
        assert_eq!(net.node(3).next_hop(prefix.addr()).is_some(), arrives);
    }
}

#[test]
fn a_lost_description_or_request_does_not_wait_for_the_presets_rxmt_interval() {
    for name in ["ospf-mpr", "ospf-slot", "ospf-mdr"] {
        for kind in [DESCRIPTION, REQUEST] {
            let mut net = network(3, &[(0, 1)], &preset::<Ospf>(name));
            net.set_filter(move |sent, _| sent.packet.payload[1] != kind);
            net.connect(1, 2);
            net.run_secs(9);
            assert_ne!(state(&net, 2, id(&net, 1)), NeighborState::Full);
            net.set_filter(|_, _| true);
            net.run_secs(6);
            assert_eq!(state(&net, 2, id(&net, 1)), NeighborState::Full);
        }
    }
}

#[test]
fn lsas_that_keep_changing_are_neither_acknowledged_nor_retransmitted() {
    for name in ["ospf-mpr", "ospf-slot", "ospf-mdr"] {
        let links = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)];
        let mut net = network(5, &links, &preset::<Ospf>(name));
        net.run_secs(45);
        net.sent.clear();
        for metric in 2..66 {
            net.change_interface(4, |interface| interface.metric = metric);
            net.run_secs(1);
        }
        let packets = || net.sent.iter().map(|sent| &sent.packet);
        assert!(packets().filter(|p| p.payload[1] == UPDATE).count() >= 16);
        let is_cheap = |kind| kind == HELLO || kind == UPDATE;
        assert!(packets().all(|p| is_cheap(p.payload[1]) && p.destination.is_multicast()));
    }
}
