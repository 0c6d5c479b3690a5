//! Refreshes, ageing, restarts and the wrap of sequence numbers.

use rustmanet_protocols::ospf::{Command, Event, Variant};
use rustmanet_protocols::{Medium, Time};
use rustmanet_testnet::{Family, Topology};

use crate::peer::*;
use crate::support::*;

#[test]
fn a_quiet_network_sends_only_hellos_and_refreshes() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(4), &config, family, seed);
        let before = lsas_from(&net, 3, id(&net, 0));
        assert_quiet(&mut net, 1720);
        net.events.clear();
        net.run_secs(90);
        let is_issue = |event: &&(_, _, Event)| matches!(event.2, Event::LsaOriginated(_));
        assert_eq!(net.events.iter().filter(is_issue).count(), 3 * 4);
        let after = lsas_from(&net, 3, id(&net, 0));
        assert_eq!((before.len(), after.len()), (2, 2));
        for (old, new) in before.iter().zip(after) {
            assert!(new.sequence == old.sequence + 1 && new.age < 100);
        }
        assert_quiet(&mut net, 1680);
        net.run_secs(150);
        assert_converged(&net);
    });
}

#[test]
fn a_dead_routers_lsas_last_an_hour() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(4), &config, family, seed);
        let dead = id(&net, 3);
        net.stop(3);
        net.run_secs(3500);
        let ages: Vec<_> = lsas_from(&net, 0, dead).iter().map(|l| l.age).collect();
        assert!(ages.len() == 2 && ages.iter().all(|age| (3500..3560).contains(age)));
        net.run_secs(200);
        (0..3).for_each(|node| assert_eq!(lsas_from(&net, node, dead), []));
        assert_converged(&net);
        assert_quiet(&mut net, 20);
    });
}

#[test]
fn a_restarted_router_overtakes_its_old_lsas_and_flushes_those_it_lacks() {
    for_each_kind(|config, family, seed| {
        let mut net = settled(&Topology::chain(4), &config, family, seed);
        // Enough prefixes for a second LSA, and several instances of each.
        for n in 0..200 {
            let prefix = prefix(&match family {
                Family::V4 => format!("192.168.{n}.0/24"),
                Family::V6 => format!("fd00:{n}::/32"),
            });
            command(&mut net, 0, Command::AttachPrefix { prefix, cost: 1 });
            net.run_secs(u64::from(n % 10 == 0));
        }
        net.run_secs(20);
        let before = lsas_from(&net, 3, id(&net, 0));
        assert!(before.len() > 2);
        net.start(0, config);
        net.run_secs(45);
        let after = lsas_from(&net, 3, id(&net, 0));
        assert_eq!(after.len(), 2);
        assert!((before.iter().zip(after)).all(|(old, new)| new.sequence > old.sequence));
        assert_converged(&net);
        assert_quiet(&mut net, 20);
    });
}

#[test]
fn a_router_overtakes_a_flush_of_its_lsa_even_when_that_is_gone() {
    let mut net = Net::build(&Topology::chain(1), &config(Variant::Full), Family::V4, 1);
    let peer = Peer::new(&net, 0, 1);
    run_with(&mut net, &[&peer], 1);
    peer.become_adjacent(&mut net);
    let owner = id(&net, 0);
    let flush = with_age(lsa(0x2001, owner, 50, &words(&[OPTIONS])), 3600);
    peer.update(&mut net, &[&flush]);
    assert_eq!(lsa_of(&net, 0, owner, 0x2001), None);
    run_with(&mut net, &[&peer], 10);
    assert_eq!(lsa_of(&net, 0, owner, 0x2001).unwrap().sequence, 51);
}

#[test]
fn sequence_numbers_wrap_through_a_flush() {
    for_each_kind(|config, family, seed| {
        let topology = Topology::random_connected(10, 0.45, seed);
        let mut net = settled(&topology, &config, family, seed);
        let owner = id(&net, 0);
        let port = net.add_interface(5, Medium::PointToPoint);
        let peer = Peer::new(&net, port, 1);
        peer.become_adjacent(&mut net);
        let stale = lsa(0x2001, owner, 0x7fff_fffe, &words(&[OPTIONS]));
        peer.update(&mut net, &[&stale]);
        net.set_up(port, false);
        net.run_secs(45);
        assert_eq!(lsa_of(&net, 9, owner, 0x2001).unwrap().sequence, i32::MAX);

        net.events.clear();
        net.change_interface(0, |interface| interface.metric = 2);
        net.run_secs(1);
        net.change_interface(0, |interface| interface.metric = 1);
        net.run_secs(90);
        let first_own = net.events.iter().find_map(|event| match event.2 {
            Event::LsaOriginated(lsa) if event.1 == 0 => Some((lsa.sequence, lsa.age)),
            _ => None,
        });
        assert_eq!(first_own, Some((i32::MAX, 3600)));
        assert!(lsa_of(&net, 9, owner, 0x2001).unwrap().sequence < i32::MIN + 9);
        assert_converged(&net);
        assert_quiet(&mut net, 20);
    });
}

#[test]
fn instances_are_min_ls_interval_apart() {
    let mut net = settled(&Topology::chain(2), &config(Variant::Full), Family::V4, 1);
    net.events.clear();
    for metric in 2..22 {
        net.change_interface(0, |interface| interface.metric = metric);
        net.run_secs(1);
    }
    net.run_secs(10);
    let is_issue = |event: &&(_, _, Event)| matches!(event.2, Event::LsaOriginated(_));
    let times: Vec<_> = net.events.iter().filter(is_issue).map(|e| e.0).collect();
    assert_eq!((times.len(), times[0]), (5, Time::from_secs(45)));
    let mut gaps = times.windows(2).map(|pair| (pair[1] - pair[0]).as_millis());
    assert!(gaps.all(|gap| (5000..=5100).contains(&gap)));
}

#[test]
fn routers_that_start_together_do_not_originate_together() {
    let mut net = Net::build(&Topology::chain(40), &config(Variant::Full), Family::V4, 1);
    let busiest_half_second = |net: &Net| {
        let is_issue = |event: &&(_, _, Event)| matches!(event.2, Event::LsaOriginated(_));
        let issues = net.events.iter().filter(is_issue);
        let slots: Vec<_> = issues.map(|e| e.0.as_nanos() / 500_000_000).collect();
        assert!(slots.len() >= 40);
        slots.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap()
    };
    for (wait, watch) in [(1, 10), (1700, 150)] {
        net.run_secs(wait);
        net.events.clear();
        net.run_secs(watch);
        assert!(busiest_half_second(&net) < 12);
    }
}
