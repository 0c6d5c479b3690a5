//! Seeds for the protocols: what one node hears in a real network, as a script.
//!
//! ```text
//! witness - node - 2 - 4 - 6
//!            |  \  |   |
//!            5    3 -- 7
//! ```
//!
//! Node 5 is on the wire. Nodes 3 and 7 come late, and node 6 leaves.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use rustmanet_protocols::{Medium, Time};
use rustmanet_testnet::{Port, Sent};

use crate::player::{NODE, Subject, WITNESS, follow_routine, shorten, stage};
use crate::script::{Bits, Packet, Script, Step};

const SECONDS: u64 = 24;

/// For each of the settings, these seeds: a recording; its start; its start with other steps in
/// between; and its first half, followed by a crowd and by large packets.
pub(crate) fn seeds<P: Subject>() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for &bits in P::RECORDED {
        let (settings, mut rng) = (Bits(bits), Rng::with_seed(bits));
        let heard = record::<P>(settings);
        let packets = as_steps::<P>(&heard);
        let (start, half) = (&packets[..packets.len() / 4], &packets[..packets.len() / 2]);
        let neighbor = shorten(heard[0].0.packet.source);
        let other = |&packet| [packet, other_step(&mut rng, settings, neighbor)];
        let mixed: Vec<_> = start.iter().flat_map(other).collect();
        let excessive = [half, &excess::<P>(half)].concat();
        for steps in [packets.clone(), start.to_vec(), mixed, excessive] {
            seeds.push(Script { settings, steps }.to_bytes());
        }
    }
    seeds
}

/// The packets that reach the node from all but the witness, with their interfaces.
pub(crate) fn record<P: Subject>(settings: Bits) -> Vec<(Sent, Port)> {
    let (config, family) = P::settings(settings);
    let mut net = stage::<P>(&config, family);
    let heard = Rc::new(RefCell::new(Vec::new()));
    let tap = Rc::clone(&heard);
    net.set_filter(move |sent, to| {
        if to.node == NODE && sent.node != WITNESS {
            tap.borrow_mut().push((sent.clone(), to));
        }
        true
    });
    for _ in 2..8 {
        net.add_node(config.clone());
    }
    let wire = net.add_interface(5, Medium::PointToPoint);
    net.connect(wire, Port { node: NODE, ..wire });
    for (a, b) in [(NODE, 2), (2, 4), (4, 6), (3, 7)] {
        net.connect(a, b);
    }
    for second in 0..SECONDS {
        match second {
            9 => [NODE, 2].into_iter().for_each(|node| net.connect(node, 3)),
            15 => net.connect(4, 7),
            17 => net.disconnect(4, 6),
            _ => {}
        }
        (2..8).for_each(|node| follow_routine(&mut net, node, second));
        net.run_secs(1);
    }
    heard.take()
}

fn as_steps<P: Subject>(heard: &[(Sent, Port)]) -> Vec<Step<'_>> {
    let mut clock = Time::ZERO;
    let mut steps = Vec::new();
    for (Sent { time, packet, .. }, to) in heard {
        // Rounded up, so that no answer comes before its question.
        let wait_ms = ((*time + Duration::from_millis(2)) - clock).as_millis() as u16;
        clock += Duration::from_millis(wait_ms.into());
        steps.push(Step::Packet(Packet {
            wait_ms,
            wired: to.interface == 2,
            raw: false,
            other_port: packet.port != P::PORTS[0],
            ttl: packet.ttl,
            source: shorten(packet.source),
            destination: shorten(packet.destination),
            payload: &packet.payload,
        }));
    }
    steps
}

fn other_step(rng: &mut Rng, settings: Bits, neighbor: [u8; 4]) -> Step<'static> {
    let (wired, bits) = (false, Bits(rng.u64(..)));
    match rng.u8(..7) {
        0 => Step::Watch,
        1 => Step::LinkFailure { wired, neighbor },
        2 => Step::Configure(Bits(settings.0 ^ 1 << rng.u8(7..24))),
        3 => Step::Interface(bits),
        4 => Step::Wait { seconds: 1 },
        _ => Step::Command(bits),
    }
}

/// The last few packets again, from more senders than 8 bits count, and as large as they can be.
fn excess<'a, P: Subject>(packets: &[Step<'a>]) -> Vec<Step<'a>> {
    let crowd = Step::Crowd {
        count: 260,
        at: P::SENDER_AT,
        moves: true,
    };
    let stretch = Step::Stretch {
        count: u16::MAX,
        tail: 4,
    };
    let last = packets.iter().rev().take(3).zip([crowd, stretch, crowd]);
    last.flat_map(|(&packet, more)| [packet, more]).collect()
}
