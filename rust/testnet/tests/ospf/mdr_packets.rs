//! The packets of OSPF-MDR, byte for byte, and what is made of those of another make.

use rustmanet_protocols::Protocol;
use rustmanet_protocols::ospf::{Command, LinkCost, NeighborState, RouterId};
use rustmanet_testnet::{Family, Topology};

use crate::mdr::mdr;
use crate::peer::*;
use crate::support::*;

const D_BIT: u32 = 1;
const A_BIT: u32 = 2;

fn lls(tlvs: &[u32]) -> Vec<u8> {
    let mut block = words(&[&[tlvs.len() as u32 + 1], tlvs].concat());
    let checksum = internet_checksum(&block);
    block[..2].copy_from_slice(&checksum);
    block
}

/// A Hello of a [`Peer`].
#[derive(Clone, Default)]
pub struct Hello {
    pub priority: u32,
    pub parents: [u32; 2],
    pub listed: Vec<u32>,
    pub sequence: u32,
    pub flags: u32,
    pub counts: [u8; 4],
    pub more_tlvs: Vec<u32>,
}

impl Hello {
    /// A full one from an MDR Other with these bidirectional neighbours.
    pub fn of(listed: &[RouterId]) -> Self {
        Self {
            priority: 1,
            listed: listed.iter().map(|id| id.0).collect(),
            ..Self::default()
        }
    }

    pub fn send(&self, net: &mut Net, peer: &Peer) {
        let fixed = [7, self.priority << 24 | 0x200 | OPTIONS, 2 << 16 | 6];
        let body = words(&[&fixed[..], &self.parents, &self.listed].concat());
        let counts = u32::from_be_bytes(self.counts);
        let tlv = [14 << 16 | 8, self.sequence << 16 | self.flags, counts];
        let block = lls(&[&tlv[..], &self.more_tlvs].concat());
        net.inject(
            peer.port,
            &peer.header,
            &[peer.packet(HELLO, &body), block].concat(),
        );
    }
}

/// The body and the TLVs of each packet of a kind. The L bit must announce exactly those.
fn sent(net: &Net, node: usize, kind: u8) -> Vec<(Vec<u32>, Vec<u32>)> {
    let as_words = |bytes: &[u8]| -> Vec<_> {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|w| u32::from_be_bytes(*w))
            .collect()
    };
    let split = |payload: &[u8]| {
        let (packet, block) = payload.split_at(u16_at(payload, 2));
        let (body, tlvs) = (
            as_words(&packet[16..]),
            as_words(block.get(4..).unwrap_or(&[])),
        );
        let has_l_bit = body[usize::from(kind == HELLO)] & 0x200 != 0;
        assert_eq!(block, if has_l_bit { lls(&tlvs) } else { Vec::new() });
        (body, tlvs)
    };
    sent_by(net, node, kind)
        .iter()
        .map(|p| split(&p.payload))
        .collect()
}

#[test]
fn a_hello_names_the_parents_and_orders_its_lists() {
    // Node 1 is an MDR between the leaf 0 and the MDR 2, and hears 4 one way.
    let mut net = Net::build(
        &Topology::from_fn(5, |a, b| b == a + 1 && b < 4),
        &mdr((1, 1, 1)),
        Family::V6,
        1,
    );
    net.set_link(4, 1, true);
    net.run_secs(30);
    let [a, b, c, _, e] = [0, 1, 2, 3, 4].map(|node| id(&net, node).0);
    let hellos = sent(&net, 1, HELLO);
    assert_eq!(hellos[0].0[3..5], [0, 0], "Waiting");
    let (body, tlvs) = hellos.last().unwrap();
    assert_eq!(*body, [1, 0x0100_0313, 0x0002_0006, b, c, e, c, a]);
    let sequence = hellos.len() as u32 - 1;
    assert_eq!(*tlvs, [0x000e_0008, sequence << 16, 0x0001_0100]);
    assert_eq!(sent(&net, 0, HELLO).last().unwrap().0[3..], [b, 0, b]);
}

#[test]
fn only_the_opening_description_has_the_mdr_dd_tlv() {
    let net = settled(&Topology::chain(2), &mdr((1, 1, 1)), Family::V6, 1);
    let descriptions = sent(&net, 1, DESCRIPTION);
    assert!(descriptions.len() > 1);
    for (body, tlvs) in descriptions {
        let opening = [0x000f_0008, id(&net, 1).0, 0];
        let is_opening = body[1] & 7 == 7;
        assert_eq!(tlvs, opening[..if is_opening { 3 } else { 0 }]);
    }
}

#[test]
fn a_differential_hello_tells_each_change_three_times() {
    let mut net = Net::build(&Topology::clique(3), &mdr((0, 4, 100)), Family::V4, 1);
    net.run_secs(230);
    net.sent.clear();
    net.stop(2);
    net.run_secs(20);
    let mut hellos = sent(&net, 0, HELLO);
    assert!(
        hellos
            .iter()
            .all(|(_, tlvs)| tlvs[1] & 0xffff == A_BIT | D_BIT)
    );
    hellos.retain(|(body, _)| body.len() > 5);
    let lists: Vec<_> = hellos
        .iter()
        .map(|(body, tlvs)| (&body[5..], tlvs[2]))
        .collect();
    assert_eq!(lists, [(&[0x0a01_0003][..], 0x0100_0000); 3]);
    assert_converged(&net);
}

#[test]
fn the_metric_tlv_takes_its_shorter_form() {
    let mut config = mdr((1, 1, 1));
    config.link_cost = LinkCost::Callback;
    let star = Topology::from_fn(6, |_, b| b == 5);
    let mut net = settled(&star, &config, Family::V4, 1);
    let third = id(&net, 2).0;
    for (costs, expected) in [
        ([1; 5], vec![]),
        ([9; 5], vec![0x0010_0004, 0x0009_0001]),
        (
            [9, 9, 4, 9, 9],
            vec![0x0010_000a, 0x0009_0001, third, 0x0004_0000],
        ),
        (
            [9, 2, 4, 9, 9],
            vec![
                0x0010_000e,
                0x0009_0000,
                0x0009_0002,
                0x0004_0009,
                0x0009_0000,
            ],
        ),
    ] {
        for (node, cost) in costs.into_iter().enumerate() {
            let (interface, neighbor) = (1, id(&net, node));
            command(
                &mut net,
                5,
                Command::SetLinkCost {
                    interface,
                    neighbor,
                    cost,
                },
            );
        }
        net.run_secs(3);
        assert_eq!(sent(&net, 5, HELLO).last().unwrap().1[3..], expected);
    }
    assert_eq!(total(&net, "malformed_packets"), 0);
}

fn alone() -> (Net, Peer, RouterId) {
    let net = settled(&Topology::chain(1), &mdr((1, 1, 1)), Family::V6, 1);
    let (peer, node) = (Peer::new(&net, 0, 1), id(&net, 0));
    (net, peer, node)
}

#[test]
fn a_hello_without_fitting_tlvs_is_discarded() {
    let (mut net, peer, node) = alone();
    peer.hello(&mut net);
    let changes: [fn(&mut Hello); 3] = [
        |hello| hello.counts = [1, 0, 0, 0],
        |hello| hello.counts = [0, 1, 0, 1],
        |hello| hello.more_tlvs = vec![16 << 16 | 4, 0],
    ];
    for change in changes {
        let mut hello = Hello::of(&[node]);
        change(&mut hello);
        hello.send(&mut net, &peer);
    }
    assert_eq!(net.counter(0, "malformed_packets"), 4);
    assert_eq!(peer.state(&net), NeighborState::Down);
}

#[test]
fn silence_in_a_differential_hello_holds_unless_three_were_missed() {
    use NeighborState::{Init, TwoWay};
    let (mut net, peer, node) = alone();
    let unlisted = ([0; 4], &[][..]);
    let [in_init, in_down] = [[0, 1, 0, 0], [1, 0, 0, 0]].map(|n| (n, std::slice::from_ref(&node)));
    for (sequence, (counts, listed), state) in [
        (0xfffd, unlisted, Init),
        (0xfffe, in_init, TwoWay),
        (1, unlisted, TwoWay),
        (5, unlisted, Init),
        (6, in_init, TwoWay),
        (7, in_down, Init),
    ] {
        let hello = Hello {
            sequence,
            flags: D_BIT,
            counts,
            ..Hello::of(listed)
        };
        hello.send(&mut net, &peer);
        assert_eq!(peer.state(&net), state, "at {sequence}");
    }
    assert!(net.node(0).routes().is_empty(), "it is not routable");
}

#[test]
fn the_mdr_dd_tlv_starts_an_exchange_before_any_hello_asks_for_it() {
    let (mut net, peer, node) = alone();
    Hello::of(&[node]).send(&mut net, &peer);
    assert_eq!(peer.state(&net), NeighborState::TwoWay);
    let opening = peer.packet(DESCRIPTION, &words(&[0x200 | OPTIONS, 1500 << 16 | 7, 100]));
    let as_child = lls(&[15 << 16 | 8, node.0, 0]);
    net.inject(0, &peer.header, &[opening, as_child].concat());
    assert_eq!(peer.state(&net), NeighborState::Exchange);
    peer.describe(&mut net, 1, 101, &[]);
    assert_eq!(peer.state(&net), NeighborState::Full);
}

#[test]
fn a_needless_exchange_that_is_never_answered_is_given_up() {
    let (mut net, peer, node) = alone();
    let other = Hello {
        priority: 0,
        ..Hello::of(&[node])
    };
    Hello {
        parents: [node.0, 0],
        ..other.clone()
    }
    .send(&mut net, &peer);
    for (seconds, state) in [(8, NeighborState::ExStart), (8, NeighborState::TwoWay)] {
        for _ in 0..seconds {
            other.send(&mut net, &peer);
            net.run_secs(1);
        }
        assert_eq!(peer.state(&net), state);
    }
}
