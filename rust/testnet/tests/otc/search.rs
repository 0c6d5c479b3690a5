//! The expanding ring, its back-off, and the search for approaching members.

use rustmanet_protocols::otc::Config;
use rustmanet_protocols::otc::wire::{Body, Message};
use rustmanet_testnet::Topology;

use crate::support::*;

/// The time and TTL of each request that `node` started.
fn requests(net: &Net, node: usize) -> Vec<(f64, u8)> {
    let sent = net.sent.iter().filter(|sent| sent.node == node);
    sent.filter_map(|sent| match Message::parse(&sent.packet.payload).unwrap() {
        Message {
            sender,
            body: Body::Request { ttl, .. },
        } if sender == id(net, node) => Some((sent.time.as_secs_f64(), ttl)),
        _ => None,
    })
    .collect()
}

fn ttls(net: &Net, node: usize) -> Vec<u8> {
    requests(net, node)
        .into_iter()
        .map(|(_, ttl)| ttl)
        .collect()
}

#[test]
fn the_ring_grows_from_two_and_then_stays_inside_the_range() {
    // Node 5 is content with node 6, so node 0 has to find it.
    let mut net = start(&Topology::chain(7), &[0, 5, 6], &with_k(1), 1);
    net.run_secs(50);
    let ttls = ttls(&net, 0);
    assert_eq!(ttls[..4], [2, 3, 4, 6]);
    assert!(
        ttls.len() >= 7 && ttls[4..].iter().all(|&ttl| ttl == 4),
        "{ttls:?}"
    );
    assert_eq!(requests(&net, 5), []);
}

#[test]
fn a_request_travels_as_far_as_its_ttl_and_each_node_relays_it_once() {
    let mut net = start(&Topology::chain(9), &[0], &Config::default(), 1);
    while requests(&net, 0).len() < 3 {
        net.run_for(std::time::Duration::from_millis(100));
    }
    net.run_for(std::time::Duration::from_millis(100));
    let relayed: Vec<_> = (1..6).map(|n| net.counter(n, "requests_relayed")).collect();
    assert_eq!(relayed, [3, 2, 1, 0, 0]);
    assert!(net.sent.iter().all(|sent| sent.packet.ttl == 1));
}

#[test]
fn with_too_few_members_the_search_backs_off() {
    let config = Config::default();
    let mut net = start(&Topology::chain(14), &[0, 4, 13], &config, 1);
    net.run_secs(600);
    assert_exact(&net, &config);
    assert_eq!(ttls(&net, 0)[..10], [2, 3, 4, 6, 9, 13, 19, 28, 32, 32]);
    let requests = requests(&net, 0);
    let mut pauses = requests[7..].windows(2).map(|pair| pair[1].0 - pair[0].0);
    assert!(requests.len() > 20 && pauses.all(|pause| (24.0..=32.0).contains(&pause)));
}

#[test]
fn a_partition_backs_off_and_heals() {
    let config = with_k(4);
    let mut net = start(&Topology::chain(12), &[0, 2, 4, 7, 9, 11], &config, 1);
    net.run_secs(20);
    net.disconnect(5, 6);
    net.run_secs(SETTLE);
    assert_exact(&net, &config);
    net.sent.clear();
    net.run_secs(96);
    assert!((3..=4).contains(&requests(&net, 0).len()));
    net.connect(5, 6);
    net.run_secs(45);
    assert_exact(&net, &config);
}

#[test]
fn a_neighbour_that_moves_to_two_hops_is_found_as_soon_as_its_hellos_expire() {
    let mut net = start(&Topology::clique(3), &[0, 2], &Config::default(), 1);
    net.run_secs(100);
    net.disconnect(0, 2);
    net.run_secs(7);
    assert_eq!(peer(&net, 0, 2).map(|peer| peer.distance), Some(2));
}

/// Node 5 has node 9 at four hops. Node 0 is content with node 1, so it looks for nobody.
fn with_newcomer_at(distance: usize) -> Net {
    let links = |a: usize, b: usize| b == a + 1 && a != 1;
    let mut net = start(&Topology::from_fn(10, links), &[0, 1, 5, 9], &with_k(1), 1);
    net.run_secs(20);
    net.connect(0, 6 - distance);
    net
}

#[test]
fn an_approaching_member_is_found_in_one_request_interval() {
    let mut net = with_newcomer_at(3);
    net.run_secs(11);
    assert_eq!(peer(&net, 5, 0).map(|peer| peer.distance), Some(3));
}

#[test]
fn a_newcomer_that_only_ties_waits_for_the_tie_interval() {
    let mut net = with_newcomer_at(4);
    net.run_secs(40);
    assert_eq!(peer(&net, 5, 0), None);
    net.run_secs(25);
    assert_eq!(peer(&net, 5, 0).map(|peer| peer.distance), Some(4));
}
