//! The time of one route lookup against the size of the table: `cargo bench -p rustmanet-testnet`.

#![allow(clippy::disallowed_types, reason = "a benchmark reads the real clock")]

use std::hint::black_box;
use std::net::{IpAddr, Ipv4Addr};
use std::time::Instant;

use rustmanet_protocols::olsr::{self, Olsr};
use rustmanet_protocols::ospf::{self, Ospf};
use rustmanet_protocols::{Input, Ipv4Net, Protocol};
use rustmanet_testnet::{Family, Network, Topology};

const LOOKUPS: u32 = 2_000_000;

/// Nanoseconds for a lookup at one node of two, while the other announces `size` hosts.
fn time_lookups<P: Protocol>(size: u32, announce: impl Fn(Ipv4Net) -> P::Command) -> f64 {
    let host = |index: u32| Ipv4Addr::from_bits(0xac10_0000 + index);
    let mut net = Network::<P>::build(&Topology::chain(2), &P::Config::default(), Family::V4, 1);
    for index in 0..size {
        let command = announce(host(index).into());
        net.input(1, Input::Command(command))
            .expect("a valid prefix");
    }
    net.run_secs(40);
    let node = net.node(0);
    assert!(node.routes().len() >= size as usize);
    let start = Instant::now();
    for turn in 0..LOOKUPS {
        let destination = IpAddr::V4(host(turn.wrapping_mul(7919) % size));
        assert!(black_box(node).next_hop(destination).is_some());
    }
    start.elapsed().as_secs_f64() * 1e9 / f64::from(LOOKUPS)
}

fn main() {
    println!("routes  OLSR (ns)  OSPF (ns)");
    for size in [10, 100, 1000, 10_000] {
        let olsr = time_lookups::<Olsr>(size, olsr::Command::AddAssociation);
        let ospf = time_lookups::<Ospf>(size, |host| ospf::Command::AttachPrefix {
            prefix: host.into(),
            cost: 1,
        });
        println!("{size:6}  {olsr:9.1}  {ospf:9.1}");
    }
}
