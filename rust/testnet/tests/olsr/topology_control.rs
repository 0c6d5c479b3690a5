//! Generating and processing TCs (RFC 3626 §9, §15, §19).

use rustmanet_protocols::olsr::Config;
use rustmanet_testnet::Topology;

use crate::scripted::*;
use crate::support::*;

#[test]
fn ansns_are_compared_with_wraparound() {
    let mut net = node_with_neighbors(&Config::default());
    let steps: [(u16, &[usize], &[usize]); 6] = [
        (65_535, &[10], &[10]),
        (65_534, &[11], &[10]),
        (0, &[12], &[12]),
        (0, &[13], &[12, 13]),
        (65_535, &[10], &[12, 13]),
        (1, &[], &[]),
    ];
    for (sequence, (ansn, listed, held)) in (65_533..=u16::MAX).chain(0..).zip(steps) {
        hear(&mut net, 2, &tc(9, sequence, ansn, listed));
        assert_eq!(advertised(&net, 0, 9), ips(held), "after ANSN {ansn}");
    }
    hear(&mut net, 2, &tc(9, 50, 0, &[12]));
    assert_eq!(advertised(&net, 0, 9), ips(&[]), "a late TC stays out");
}

#[test]
fn a_tc_over_a_link_that_is_not_symmetric_is_discarded() {
    let mut net = node_with_neighbors(&Config::default());
    hear(&mut net, 3, &tc(9, 0, 0, &[10]));
    hear(&mut net, 8, &tc(9, 1, 0, &[10]));
    assert!(net.node(0).topology_set().is_empty());
}

#[test]
fn each_tuple_expires_on_its_own_and_takes_its_route_along() {
    let mut net = lone_node(&Config::default());
    let neighbor = hello(1, &[(SYMMETRIC, &[0, 9])]);
    hear(&mut net, 1, &[&neighbor[..], &tc(9, 0, 4, &[10])].concat());
    net.run_secs(10);
    hear(&mut net, 1, &[neighbor, tc(9, 1, 4, &[11])].concat());
    net.run_for(secs(4.999));
    assert!(gateway(&net, 0, 10).is_some());
    net.run_for(secs(0.001));
    assert_eq!(gateway(&net, 0, 10), None);
    assert_eq!(gateway(&net, 0, 11), Some(ip(1).into()));
}

#[test]
fn empty_tcs_take_links_back_for_one_hold_time_and_then_stop() {
    let mut net = settled(&Topology::chain(3), &Config::default(), 1);
    assert!(own_tcs(&net, 0).is_empty(), "no one has chosen node 0");
    net.connect(0, 2);
    net.run_secs(60);
    let tcs = own_tcs(&net, 1);
    let last_full = tcs
        .iter()
        .rposition(|(_, tc)| tc.neighbors.iter().len() > 0);
    let [(full_time, full), empty @ ..] = &tcs[last_full.unwrap()..] else {
        unreachable!()
    };
    assert!((3..=4).contains(&empty.len()), "{empty:?}");
    for (time, tc) in empty {
        assert!(tc.ansn == full.ansn + 1 && *time - *full_time < secs(15.0));
    }
}

#[test]
fn the_ansn_stands_still_with_the_advertised_set() {
    let net = settled(&Topology::chain(3), &Config::default(), 2);
    let tcs = own_tcs(&net, 1);
    for pair in tcs.windows(2) {
        let (old, new) = (pair[0].1, pair[1].1);
        let step = u16::from(old.neighbors != new.neighbors);
        assert_eq!(new.ansn, old.ansn + step);
    }
    assert!(tcs.len() > 5);
}

#[test]
fn losing_a_selectors_link_hastens_a_tc_but_not_within_the_minimum_interval() {
    let mut net = lone_node(&with(|config| config.tc_interval = secs(100.0)));
    (1..4).for_each(|node| hear(&mut net, node, &hello(node, &[(MPR, &[0])])));
    net.run_secs(5);
    hear(&mut net, 1, &hello(1, &[(LOST, &[0])]));
    net.run_for(secs(0.5));
    hear(&mut net, 2, &hello(2, &[(LOST, &[0])]));
    net.run_secs(3);
    let tcs = own_tcs(&net, 0);
    let sizes: Vec<_> = tcs.iter().map(|it| it.1.neighbors.iter().len()).collect();
    assert_eq!(sizes, [3, 2, 1]);
    assert!((secs(2.0)..=secs(2.5)).contains(&(tcs[2].0 - tcs[1].0)));
}

#[test]
fn redundancy_adds_the_mprs_and_then_all_neighbours() {
    let expected: [&[usize]; 3] = [&[1], &[1, 2], &[1, 2, 4]];
    for (redundancy, expected) in (0..).zip(expected) {
        for willingness in [3, 0] {
            let mut net = node_with_neighbors(&with(|config| {
                (config.tc_redundancy, config.willingness) = (redundancy, willingness);
            }));
            hear(&mut net, 2, &hello(2, &[(SYMMETRIC, &[0, 9])]));
            hear(&mut net, 4, &hello(4, &[(SYMMETRIC, &[0])]));
            net.run_secs(8);
            let last = own_tcs(&net, 0).pop().unwrap().1;
            let expected = if willingness == 0 { &[1] } else { expected };
            assert_eq!(last.neighbors.iter().collect::<Vec<_>>(), ips(expected));
        }
    }
}
