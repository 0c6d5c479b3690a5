//! Each table that others fill takes as much as docs/olsrv2.md says, and counts what it refuses.

use std::net::{IpAddr, Ipv4Addr};

use rustmanet_protocols::Protocol;
use rustmanet_protocols::olsrv2::wire::*;
use rustmanet_protocols::rfc5444::{Address, MessageWriter, TlvType};

use crate::scripted::*;
use crate::support::*;

fn nth(n: u32) -> Address {
    IpAddr::from(Ipv4Addr::from_bits(0x0b00_0000 + n)).into()
}

fn overflows(net: &Net) -> u64 {
    net.counter(0, "table_overflows")
}

/// A Hello from the `router`th, which has so many addresses.
fn greet(net: &mut Net, router: u32, addresses: u32) {
    let name = nth(router << 8).to_string();
    let mut hello = hello(&name, 2);
    for n in 0..addresses {
        hello
            .address(nth(router << 8 | n))
            .attribute(LOCAL_IF, &[0]);
    }
    inject(net, &name, &hello);
}

fn large_tc(from: Address, routers: u32) -> MessageWriter {
    let mut tc = tc(tc_header(from, 1), 1, &[]);
    (0..routers).for_each(|n| _ = router(&mut tc, nth(1 << 20 | n)));
    tc
}

#[test]
fn links() {
    let mut net = lone_node(&hops());
    (0..1025).for_each(|router| greet(&mut net, router, 1));
    assert_eq!((net.node(0).routes().len(), overflows(&net)), (1024, 1));
    net.run_secs(70);
    greet(&mut net, 1024, 1);
    assert_eq!(net.node(0).routes().len(), 1);
}

#[test]
fn addresses_of_neighbors_and_of_a_tc_of_our_own() {
    let mut net = lone_node(&hops());
    greet(&mut net, 0, 65);
    (0..65).for_each(|router| greet(&mut net, router, 64));
    assert_eq!((net.node(0).routes().len(), overflows(&net)), (4096, 2));
    net.run_secs(1);
    assert_eq!(own_tcs(&net, 0)[0].1.addresses.len(), 2048);
    assert_eq!(overflows(&net), 2 + 2048);
}

#[test]
fn addresses_of_lost_neighbors() {
    let mut net = lone_node(&hops());
    // Each Hello gives up the 32 other addresses of the one before.
    for round in 0..130 {
        assert_eq!(overflows(&net), 0);
        let mut hello = hello(PEER, 0);
        for n in 0..32 {
            hello.address(nth(round << 8 | n)).attribute(LOCAL_IF, &[1]);
        }
        inject(&mut net, PEER, &hello);
    }
    assert_eq!(overflows(&net), 32);
}

#[test]
fn two_hop_neighbors_and_the_addresses_of_one_message() {
    for (count, routes, refused, malformed) in [(8191, 4097, 4095, 0), (8192, 0, 0, 1)] {
        let (mut net, mut hello) = (lone_node(&hops()), hello(PEER, 0));
        (0..count).for_each(|n| _ = link(&mut hello, nth(n)));
        inject(&mut net, PEER, &hello);
        assert_eq!(
            (net.node(0).routes().len(), overflows(&net)),
            (routes, refused)
        );
        assert_eq!(net.counter(0, "malformed_packets"), malformed);
    }
}

#[test]
fn tuples_of_one_router_and_of_all() {
    let mut net = with_peer();
    inject(&mut net, PEER, &large_tc(nth(0), 4097));
    assert_eq!(overflows(&net), 1);
    (1..64).for_each(|n| inject(&mut net, PEER, &large_tc(nth(n), 4096)));
    assert_eq!(overflows(&net), 1);
    inject(&mut net, PEER, &large_tc(nth(64), 1));
    assert_eq!(overflows(&net), 2);
    net.run_secs(16);
    inject(&mut net, PEER, &large_tc(nth(65), 4096));
    assert_eq!(overflows(&net), 2);
}

#[test]
fn routers_that_send_tcs() {
    let mut net = with_peer();
    (0..16_385).for_each(|n| inject(&mut net, PEER, &large_tc(nth(n), 0)));
    assert_eq!(overflows(&net), 1);
}

#[test]
fn messages_that_wait_to_be_forwarded() {
    let mut net = with_peer();
    for n in 0..20 {
        let mut tc = large_tc(nth(n), 0);
        inject(&mut net, PEER, tc.tlv(TlvType::new(230), &[0; 60_000]));
    }
    assert_eq!(
        (net.counter(0, "messages_forwarded"), overflows(&net)),
        (18, 2)
    );
}
