//! Each target on its seeds, and on seeded mutations of them.

use std::panic::catch_unwind;

use fastrand::Rng;
use rustmanet_testnet::Network;

use super::*;
use crate::player::{NODE, Subject, play};
use crate::script::Script;

fn mutate(input: &mut Vec<u8>, donor: &[u8], rng: &mut Rng) {
    let at = rng.usize(..input.len());
    let end = input.len().min(at + rng.usize(1..=16));
    match rng.u8(..8) {
        0 if end - at < input.len() => drop(input.drain(at..end)),
        1 => {
            let piece = donor[rng.usize(..donor.len())..].iter();
            input.splice(at..at, piece.take(rng.usize(..200)).copied());
        }
        2 => input[at..end].fill([0, 0xff][rng.usize(..2)]),
        3 | 4 => input[at] ^= 1 << rng.u8(..8),
        5 => input[at] = [0, 1, 0x7f, 0x80, 0xff][rng.usize(..5)],
        _ => input[at] = donor[rng.usize(..donor.len())],
    }
}

/// A round changes up to one byte in fifty.
fn fuzz(target: &Target, rounds: usize) {
    let seeds = (target.seeds)();
    seeds.iter().for_each(|seed| (target.run)(seed));
    let mut rng = Rng::with_seed(1);
    for round in 0..rounds {
        let mut input = seeds[round % seeds.len()].clone();
        for _ in 0..rng.usize(1..=1 + input.len() / 50) {
            mutate(&mut input, &seeds[rng.usize(..seeds.len())], &mut rng);
        }
        let run = target.run;
        assert!(catch_unwind(|| run(&input)).is_ok(), "round {round}");
    }
}

/// The network after each whole recording. A seed that the node drops at the door is of no use.
fn replays<P: Subject>() -> Vec<Network<P>> {
    let seeds = recording::seeds::<P>();
    let whole = seeds.iter().step_by(4);
    let replay = |seed: &Vec<u8>| play::<P>(&Script::read(seed)).expect("valid settings");
    let nets: Vec<_> = whole.map(replay).collect();
    for net in &nets {
        assert_eq!(net.counter(NODE, "malformed_packets"), 0);
    }
    nets
}

fn assert_a_route_beyond_the_neighbors<P: Subject>() {
    for (index, net) in replays::<P>().iter().enumerate() {
        let routes = net.node(NODE).routes();
        let is_node_4 =
            |route: &rustmanet_protocols::Route| player::shorten(route.destination.addr())[3] == 5;
        assert!(routes.iter().any(is_node_4), "{index}: {routes:?}");
    }
}

#[test]
fn ospf() {
    assert_a_route_beyond_the_neighbors::<Ospf>();
    fuzz(&OSPF, 1000);
}

#[test]
fn otc() {
    for net in replays::<Otc>() {
        assert!(net.counter(NODE, "payloads_delivered") >= 3);
    }
    fuzz(&OTC, 1000);
}

#[test]
fn olsr() {
    assert_a_route_beyond_the_neighbors::<Olsr>();
    fuzz(&OLSR, 1000);
}

#[test]
fn olsrv2() {
    assert_a_route_beyond_the_neighbors::<Olsrv2>();
    fuzz(&OLSRV2, 1000);
}

#[test]
fn rfc5444() {
    fuzz(&RFC5444, 4000);
}

#[test]
fn trace() {
    for seed in (TRACE.seeds)() {
        trace::read(&seed).expect("a valid trace");
    }
    fuzz(&TRACE, 4000);
}

#[test]
fn journal() {
    for seed in (JOURNAL.seeds)() {
        let ending = journal::replay(&journal::to_file(&seed), false).expect("a valid journal");
        assert_eq!(ending, Some(rustmanet_journal::Ending::Whole));
    }
    fuzz(&JOURNAL, 4000);
}
