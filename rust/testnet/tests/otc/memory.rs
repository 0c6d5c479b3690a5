//! State for departed members and old floods is freed.

use rustmanet_protocols::otc::Command;
use rustmanet_protocols::{IpNet, Protocol, Time};
use rustmanet_testnet::Topology;

use crate::support::*;

/// A measure of all that a node holds, whatever table it is in.
fn size(net: &Net, node: usize) -> usize {
    format!("{:?}", net.node(node)).len()
}

#[test]
fn an_hour_of_floods_and_new_members_leaves_memory_flat() {
    let mut net = start(&Topology::chain(5), &[0, 1, 2, 4], &with_k(3), 1);
    let mut sizes = Vec::new();
    for round in 0..360u16 {
        // A new address makes a new member, and the old one is never heard of again.
        for node in [1, 4] {
            let [high, low] = (round * 8 + 8 + node).to_be_bytes();
            let address = IpNet::new_assert([10, 1, high, low].into(), 16);
            net.change_interface(usize::from(node), |i| i.addresses = vec![address]);
        }
        for _ in 0..10 {
            net.run_secs(1);
            command(&mut net, 4, Command::Flood(vec![0; 64])).unwrap();
        }
        net.sent.clear();
        net.events.clear();
        sizes.push(size(&net, 0));
    }
    assert!(net.counter(0, "payloads_delivered") > 2000);
    let [early, late] = [&sizes[20..80], &sizes[300..]].map(|s| s.iter().sum::<usize>());
    assert!(late < early * 11 / 10, "{early} grew to {late}");
}

#[test]
fn a_relay_forgets_everything_and_sets_no_timer_once_the_members_are_gone() {
    let mut net = far_pair(1);
    net.run_secs(30);
    assert!(net.counter(1, "remembered_messages") > 0);
    net.stop(0);
    net.stop(3);
    net.run_secs(76);
    assert_eq!(net.counter(1, "remembered_messages"), 0);
    assert_eq!(net.node(1).deadline(), Time::NEVER);
}
