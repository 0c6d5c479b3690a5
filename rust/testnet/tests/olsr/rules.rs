//! An MPR rule from outside the crate.

use std::net::Ipv4Addr;
use std::panic::UnwindSafe;
use std::sync::mpsc::{Sender, channel};

use rustmanet_protocols::olsr::{
    Command, Config, MprCandidate, MprChoice, MprSelection, Olsr, Rules,
};
use rustmanet_protocols::{Medium, Protocol};
use rustmanet_testnet::{Family, Topology};

use crate::support::*;

#[derive(Clone)]
struct Unchanged;

impl Rules for Unchanged {}

#[derive(Clone)]
struct Sticky;

impl Rules for Sticky {
    fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        choice.ranked_cover(|neighbor| u32::from(neighbor.is_mpr))
    }
}

struct Fixed(Vec<Ipv4Addr>);

impl Rules for Fixed {
    fn mprs(&self, _: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        self.0.clone()
    }
}

/// Reports the neighbours in each choice of node 0.
struct Reporter(Sender<Vec<MprCandidate>>);

impl Rules for Reporter {
    fn mprs(&self, choice: &MprChoice<'_>) -> Vec<Ipv4Addr> {
        assert_eq!((choice.address(), choice.coverage()), (ip(0), 1));
        assert!(choice.is_covered_by(&choice.built_in()) && !choice.is_covered_by(&[]));
        self.0.send(choice.neighbors().to_vec()).unwrap();
        choice.built_in()
    }
}

fn ruled(topology: &Topology, config: &Config, rules: impl Rules + Clone + 'static) -> Net {
    let mut net = Net::build(topology, config, Family::V4, 1);
    (0..topology.nodes).for_each(|node| net.node_mut(node).set_rules(rules.clone()));
    net
}

#[test]
fn rules_that_override_nothing_change_no_packet() {
    for selection in [MprSelection::Rfc, MprSelection::Cooperative] {
        let config = with(|it| (it.mpr_selection, it.mpr_coverage) = (selection, 2));
        let topology = Topology::random_connected(15, 0.35, 1);
        let plain = Net::build(&topology, &config, Family::V4, 1);
        let [plain, ruled] = [plain, ruled(&topology, &config, Unchanged)].map(|mut net| {
            net.set_loss(0.3);
            net.run_secs(SETTLE);
            net.sent
        });
        assert!(plain == ruled);
    }
}

#[test]
fn a_sticky_mpr_stays_when_an_equal_one_appears_until_the_rule_is_replaced() {
    let links = vec![(0, 2), (2, 3)];
    let mut net = ruled(&Topology { nodes: 4, links }, &Config::default(), Sticky);
    net.run_secs(SETTLE);
    net.connect(0, 1);
    net.connect(1, 3);
    net.run_secs(SETTLE);
    assert_eq!(net.node(0).mpr_set(), ips(&[2]));
    net.node_mut(0).set_rules(Unchanged);
    assert_eq!(net.node(0).mpr_set(), ips(&[1]));
}

#[test]
fn a_ranked_cover_gives_every_pair_a_shortest_route() {
    let topology = Topology::random_connected(20, 0.35, 1);
    let mut net = ruled(&topology, &Config::default(), Sticky);
    net.run_secs(SETTLE);
    assert_covered(&net);
    net.assert_shortest_routes();
}

#[test]
fn only_willing_symmetric_neighbours_of_an_answer_become_mprs() {
    let mut net = settled(
        &Topology::from_fn(6, |a, b| a == 0 && b < 5),
        &Config::default(),
        1,
    );
    configure(&mut net, 3, with(|it| it.willingness = 0));
    net.set_link(0, 4, false);
    let answer = ips(&[99, 5, 4, 3, 2, 0, 1, 2]);
    net.node_mut(0).set_rules(Fixed(answer));
    net.run_secs(SETTLE);
    assert_eq!(net.node(0).mpr_set(), ips(&[1, 2]));
    let chosen = (0..6).filter(|&node| !net.node(node).mpr_selectors().is_empty());
    assert_eq!(Vec::from_iter(chosen), [0, 1, 2]);
}

#[test]
fn imposed_mprs_come_before_the_rules() {
    let mut net = settled(&diamond(), &Config::default(), 1);
    net.node_mut(0).set_rules(Fixed(ips(&[1, 2])));
    command(&mut net, 0, Command::ImposeMprs(Some(ips(&[2]))));
    assert_eq!(net.node(0).mpr_set(), ips(&[2]));
    assert_eq!(net.node(0).relays(), Some(vec![net.address(2)]));
    command(&mut net, 0, Command::ImposeMprs(None));
    assert_eq!(net.node(0).mpr_set(), ips(&[1, 2]));
}

#[test]
fn a_rule_sees_the_neighbours_of_each_interface_in_turn() {
    let links = vec![(0, 1), (0, 2), (1, 2), (1, 3), (4, 5)];
    let mut net = Net::build(
        &Topology { nodes: 6, links },
        &Config::default(),
        Family::V4,
        1,
    );
    let second = net.add_interface(0, Medium::Wireless);
    net.connect(second, 4);
    configure(&mut net, 2, with(|it| it.willingness = 1));
    net.run_secs(SETTLE);
    let (sender, choices) = channel();
    net.node_mut(0).set_rules(Reporter(sender));
    assert_eq!(net.node(0).mpr_set(), ips(&[1, 4]));
    let facts = |it: MprCandidate| {
        let roles = (it.is_mpr, it.is_selector);
        (it.address, it.willingness, roles, it.advertised, it.reaches)
    };
    let seen = choices.try_iter();
    let seen = seen.map(|it| Vec::from_iter(it.into_iter().map(facts)));
    let first = vec![
        (ip(1), 3, (true, true), 3, ips(&[3])),
        (ip(2), 1, (false, true), 0, ips(&[])),
    ];
    let second = vec![(ip(4), 3, (true, true), 2, ips(&[5]))];
    assert_eq!(Vec::from_iter(seen), [first, second]);
}

/// Programs may rely on these, whatever rules a node holds.
const _: fn(Olsr) -> Box<dyn Send + Unpin + UnwindSafe> = |node| Box::new(node);
