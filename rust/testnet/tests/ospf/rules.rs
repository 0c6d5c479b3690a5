//! A user's own choice of Flooding MPRs, link costs and adjacencies.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{
    AdjacencyQuestion, Config, CostQuestion, LinkCost, MprQuestion, RouterId, Rules, Variant,
};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

const NODES: usize = 20;

fn install(net: &mut Net, rules: impl Rules + Clone + 'static) {
    for node in 0..net.node_count() {
        net.node_mut(node).set_rules(rules.clone());
    }
}

fn unstarted(config: &Config, family: Family) -> Net {
    let topology = Topology::random_connected(NODES, 0.45, first_seed());
    Net::build(&topology, config, family, first_seed())
}

fn settled_with(config: &Config, rules: impl Rules + Clone + 'static) -> Net {
    let mut net = unstarted(config, Family::V4);
    install(&mut net, rules);
    net.run_secs(45);
    net
}

fn flooding_mprs(net: &Net, node: usize) -> Vec<RouterId> {
    let neighbors = net.node(node).neighbors().into_iter();
    (neighbors.filter(|n| n.flooding_mpr).map(|n| n.router)).collect()
}

#[derive(Clone)]
struct BuiltIn;

impl Rules for BuiltIn {}

#[test]
fn the_default_methods_change_nothing() {
    for_each_kind(|mut config, family, seed| {
        if seed % 2 == 0 {
            config.link_cost = LinkCost::Etx;
        }
        let [mut plain, mut ruled] = [(); 2].map(|()| unstarted(&config, family));
        install(&mut ruled, BuiltIn);
        for net in [&mut plain, &mut ruled] {
            net.set_loss(0.1);
            net.run_secs(25);
        }
        assert!(plain.sent == ruled.sent && plain.events == ruled.events);
    });
}

/// Every neighbour that reaches further, in falling order, and a stranger.
#[derive(Clone)]
struct AllWhoReachFurther;

impl Rules for AllWhoReachFurther {
    fn flooding_mprs(&self, question: &MprQuestion) -> Vec<RouterId> {
        let useful = question.candidates.iter().filter(|c| !c.reaches.is_empty());
        useful.rev().map(|c| c.id).chain([RouterId(7)]).collect()
    }
}

#[test]
fn a_rule_chooses_the_flooding_mprs() {
    for variant in [Variant::Mpr, Variant::Slot] {
        let net = settled_with(&config(variant), AllWhoReachFurther);
        assert_converged(&net);
        let topology = net.topology();
        let hops: Vec<_> = (0..NODES).map(|node| topology.hops_from(node)).collect();
        for me in 0..NODES {
            let leads_on =
                |y: usize| (0..NODES).any(|z| [hops[y][z], hops[me][z]] == [1, 2].map(Some));
            let useful = (0..NODES).filter(|&y| hops[me][y] == Some(1) && leads_on(y));
            let useful: Vec<_> = useful.map(|y| id(&net, y)).collect();
            assert_eq!(flooding_mprs(&net, me), useful);
        }
        let plain = settled_with(&config(variant), BuiltIn);
        assert!(total(&net, "lsas_flooded") > total(&plain, "lsas_flooded"));
    }
}

#[derive(Clone)]
struct KeepPresentMprs;

impl Rules for KeepPresentMprs {
    fn flooding_mprs(&self, question: &MprQuestion) -> Vec<RouterId> {
        let present = question.candidates.iter().filter(|c| c.is_mpr);
        present.map(|c| c.id).collect()
    }
}

#[test]
fn rules_can_be_replaced_in_a_still_network() {
    let mut net = settled_with(&config(Variant::Slot), BuiltIn);
    let mut mprs_after = |change: fn(&mut Net)| -> Vec<_> {
        change(&mut net);
        net.run_secs(2);
        (0..NODES).map(|node| flooding_mprs(&net, node)).collect()
    };
    let few = mprs_after(|_| {});
    let many = mprs_after(|net| install(net, AllWhoReachFurther));
    assert_ne!(many, few);
    assert_eq!(mprs_after(|net| install(net, KeepPresentMprs)), many);
    assert_eq!(mprs_after(|net| install(net, BuiltIn)), few);
}

#[derive(Clone)]
struct Toll {
    towards: RouterId,
    cost: u32,
}

impl Rules for Toll {
    fn link_cost(&self, link: &CostQuestion) -> u32 {
        match link.neighbor == self.towards {
            true => self.cost,
            false => link.built_in,
        }
    }
}

#[test]
fn a_rule_prices_manet_links_in_every_variant() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::clique(3), &config, family, seed);
        let towards = id(&net, 2);
        for (cost, in_range, path) in [(u32::MAX, 65_534, &[0, 1, 2][..]), (0, 1, &[0, 2])] {
            net.node_mut(0).set_rules(Toll { towards, cost });
            net.run_secs(20);
            assert_eq!(net.node(0).neighbors()[1].cost, in_range);
            assert_eq!(net.path(0, net.address(2)).unwrap(), path);
            assert_eq!(net.path(2, net.address(0)).unwrap(), [2, 0]);
            assert_identical_databases(&net);
        }
    });
}

#[test]
fn a_wire_keeps_its_metric() {
    let mut net = Net::build(&Topology::chain(2), &Config::default(), Family::V4, 1);
    let ports = wire(&mut net, 0, 1);
    let towards = id(&net, 1);
    net.node_mut(0).set_rules(Toll { towards, cost: 9 });
    net.run_secs(20);
    net.change_interface(ports[0], |interface| interface.metric = 4);
    let costs: Vec<_> = net.node(0).neighbors().iter().map(|n| n.cost).collect();
    assert_eq!(costs, [9, 4]);
}

/// Doubles the built-in cost, and shows the latest question.
#[derive(Clone, Default)]
struct Double(Rc<RefCell<Option<CostQuestion>>>);

impl Rules for Double {
    fn link_cost(&self, link: &CostQuestion) -> u32 {
        self.0.replace(Some(*link));
        2 * link.built_in
    }
}

#[test]
fn a_cost_rule_sees_the_measured_delivery() {
    for (link_cost, delivery_out, etx, built_in) in [
        (LinkCost::HopCount, None, 4.0, 1..2),
        (LinkCost::Etx, Some(1.0), 2.0, 20..25),
    ] {
        let config = config_with(Variant::Mpr, |config| {
            config.link_cost = link_cost;
            config.router_dead_interval = Duration::from_secs(12);
        });
        let mut net = Net::build(&Topology::chain(2), &config, Family::V6, 1);
        let rule = Double::default();
        net.node_mut(0).set_rules(rule.clone());
        let mut hellos = 0;
        net.set_filter(move |sent, _| {
            let is_lossy = (sent.node, sent.packet.payload[1]) == (1, 1);
            hellos += u32::from(is_lossy);
            !is_lossy || hellos % 2 == 0
        });
        net.run_secs(90);
        let link = rule.0.take().unwrap();
        assert_eq!([link.me, link.neighbor], [0, 1].map(|node| id(&net, node)));
        assert_eq!((link.delivery_in, link.delivery_out), (0.5, delivery_out));
        assert_eq!(link.etx(), etx);
        assert!(built_in.contains(&link.built_in), "{link:?}");
        assert_eq!(link.current, 2 * link.built_in);
        assert_eq!(net.node(0).routes()[0].cost, link.current);
    }
}

/// SLOT upside down: a triangle loses the link between its two lowest IDs.
#[derive(Clone)]
struct NoHigherCommonNeighbor;

impl Rules for NoHigherCommonNeighbor {
    fn is_adjacent(&self, link: &AdjacencyQuestion<'_>) -> bool {
        assert!(link.me > link.neighbor);
        link.common_neighbors().iter().all(|&id| id < link.me)
    }
}

#[test]
fn a_rule_replaces_the_slot_overlay() {
    let mut net = settled_with(&config(Variant::Slot), BuiltIn);
    let slot = adjacencies(&net);
    install(&mut net, NoHigherCommonNeighbor);
    let links = net.topology().links;
    net.disconnect(links[0].0, links[0].1);
    net.run_secs(45);
    let links = net.topology().links;
    let is_kept = |&(a, b): &(usize, usize)| {
        !(b + 1..NODES).any(|c| links.contains(&(a, c)) && links.contains(&(b, c)))
    };
    let overlay: BTreeSet<_> = links.iter().copied().filter(is_kept).collect();
    assert_ne!(overlay, slot);
    assert_eq!(adjacencies(&net), overlay);
    assert_converged(&net);
}

/// The links that routes need, and those between odd IDs.
#[derive(Clone)]
struct PathMprsAndOddPairs;

impl Rules for PathMprsAndOddPairs {
    fn is_adjacent(&self, link: &AdjacencyQuestion<'_>) -> bool {
        link.chosen.path || link.chose_me.path || link.me.0 & link.neighbor.0 & 1 == 1
    }
}

#[test]
fn a_rule_adds_and_removes_adjacencies_of_mpr() {
    let config = config_with(Variant::Mpr, |config| config.adjacency_persistency = false);
    let net = settled_with(&config, PathMprsAndOddPairs);
    let chose = |a: usize, b| {
        let neighbors = net.node(a).neighbors();
        (neighbors.iter()).any(|n| n.router == id(&net, b) && n.path_mpr)
    };
    let is_kept =
        |&(a, b): &_| chose(a, b) || chose(b, a) || id(&net, a).0 & id(&net, b).0 & 1 == 1;
    let wanted: BTreeSet<_> = net.topology().links.into_iter().filter(is_kept).collect();
    assert_eq!(adjacencies(&net), wanted);
    let plain = adjacencies(&settled_with(&config, BuiltIn));
    assert!(!wanted.is_subset(&plain) && !plain.is_subset(&wanted));
    assert_converged(&net);
}

#[derive(Clone)]
struct NeverAsked;

impl Rules for NeverAsked {
    fn flooding_mprs(&self, question: &MprQuestion) -> Vec<RouterId> {
        panic!("asked {question:?}")
    }

    fn is_adjacent(&self, question: &AdjacencyQuestion<'_>) -> bool {
        panic!("asked {question:?}")
    }
}

#[test]
fn full_and_mdr_ask_only_for_costs() {
    for variant in [Variant::Full, Variant::Mdr] {
        assert_converged(&settled_with(&config(variant), NeverAsked));
    }
}
