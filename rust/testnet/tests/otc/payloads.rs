//! Flooding, and sending to a neighbour.

use rustmanet_protocols::otc::wire::Body;
use rustmanet_protocols::otc::{Command, Config};
use rustmanet_testnet::Topology;

use crate::support::*;

#[test]
fn a_flood_reaches_each_member_once_over_overlay_links_alone() {
    for seed in 0..5 {
        let mut net = scattered(&Config::default(), seed);
        net.run_secs(20);
        net.sent.clear();
        command(&mut net, 0, Command::Flood(b"news".to_vec())).unwrap();
        net.run_secs(1);

        let receivers: Vec<_> = deliveries(&net).iter().map(|d| d.0).collect();
        assert_eq!(receivers, members(&net)[1..]);
        let shortest = net.topology().hops_from(0);
        for (node, hops, payload) in deliveries(&net) {
            assert!(usize::from(hops) >= shortest[node].unwrap() && payload == b"news");
        }
        for node in 0..net.node_count() {
            let mut allowed: Vec<_> = (net.node(node).peers().iter())
                .filter(|peer| peer.selected)
                .map(|peer| {
                    if peer.distance == 1 {
                        [255; 4].into()
                    } else {
                        peer.address
                    }
                })
                .collect();
            allowed.dedup();
            let floods = (net.sent.iter())
                .filter(|sent| sent.node == node && matches!(body(sent), Body::Flood(_)));
            for sent in floods {
                let place = allowed.iter().position(|&to| to == sent.packet.destination);
                allowed.remove(place.expect("one packet for a neighbour"));
            }
            assert!(allowed.len() <= if node == 0 { 0 } else { 2 });
        }
    }
}

#[test]
fn hops_add_up_and_nothing_goes_back() {
    let mut net = start(&Topology::chain(7), &[0, 1, 3, 6], &with_k(1), 1);
    net.run_secs(20);
    net.sent.clear();
    command(&mut net, 0, Command::Flood(Vec::new())).unwrap();
    net.run_secs(1);
    assert_eq!(
        deliveries(&net),
        [(1, 1, vec![]), (3, 3, vec![]), (6, 6, vec![])]
    );
    let floods = net
        .sent
        .iter()
        .filter(|sent| matches!(body(sent), Body::Flood(_)));
    assert_eq!(floods.count(), 3);
}

#[test]
fn equal_payloads_and_those_after_a_restart_are_no_duplicates() {
    let mut net = far_pair(1);
    for _ in 0..2 {
        net.run_secs(10);
        for _ in 0..50 {
            command(&mut net, 0, Command::Flood(vec![7])).unwrap();
        }
        net.start(0, with_k(1));
        join(&mut net, 0);
    }
    net.run_secs(1);
    assert_eq!(deliveries(&net).len(), 100);
}

#[test]
fn a_payload_for_a_neighbour_goes_to_it_alone() {
    let mut net = start(&Topology::chain(6), &[0, 1, 4, 5], &with_k(2), 1);
    net.run_secs(20);
    let mut send = |to| {
        let request = Command::Send(id(&net, to), vec![to as u8]);
        command(&mut net, 1, request).map_err(|refusal| refusal.to_string())
    };
    assert_eq!((send(0), send(4)), (Ok(()), Ok(())));
    assert_eq!(send(2).unwrap_err(), "10.1.0.3 is not an overlay neighbour");
    net.run_secs(1);
    assert_eq!(deliveries(&net), [(0, 1, vec![0]), (4, 3, vec![4])]);
}

#[test]
fn the_largest_payload_fills_the_mtu_and_a_larger_one_is_refused() {
    let mut net = far_pair(1);
    net.run_secs(20);
    net.sent.clear();
    let neighbor = id(&net, 3);
    for request in [
        Command::Flood(vec![0; 1456]),
        Command::Send(neighbor, vec![0; 1456]),
    ] {
        assert_eq!(
            command(&mut net, 0, request).unwrap_err().to_string(),
            "a payload of 1456 bytes is too large: the MTU leaves room for 1455 bytes"
        );
    }
    assert!(command(&mut net, 1, Command::Flood(Vec::new())).is_err());
    command(&mut net, 0, Command::Flood(vec![0; 1455])).unwrap();
    let sizes: Vec<_> = net
        .sent
        .iter()
        .map(|sent| sent.packet.payload.len() + 28)
        .collect();
    assert_eq!(sizes, [1500]);
}
