//! Who floods under OSPF-MDR, and when acknowledgments go (RFC 5614 §8).

use std::time::Duration;

use rustmanet_protocols::Time;
use rustmanet_protocols::ospf::RouterId;
use rustmanet_testnet::{Family, Topology};

use crate::mdr::mdr;
use crate::mdr_packets::Hello;
use crate::peer::*;
use crate::support::*;

const FAR: RouterId = RouterId(77);

/// One node among peers. Those are MDRs, of a higher rank than its own.
struct Scene {
    net: Net,
    peers: Vec<(Peer, Hello)>,
    start: Time,
}

impl Scene {
    fn new(peers: u8, links: &[(usize, usize)]) -> Self {
        let net = Net::build(&Topology::chain(1), &mdr((1, 1, 1)), Family::V6, 1);
        let peers = (1..=peers).map(|number| {
            let peer = Peer::new(&net, 0, number);
            let mut hello = Hello::of(&[id(&net, 0)]);
            hello.parents[0] = peer.id.0;
            (peer, hello)
        });
        let mut peers: Vec<_> = peers.collect();
        for (a, b) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            let neighbor = peers[b].0.id.0;
            peers[a].1.listed.push(neighbor);
        }
        let start = Time::ZERO;
        let mut scene = Self { net, peers, start };
        scene.run(8000);
        scene.restart_clock();
        scene
    }

    /// Its three neighbours hear each other.
    fn of_an_mdr_other() -> Self {
        Self::new(3, &[(0, 1), (0, 2), (1, 2)])
    }

    /// Peer 1 stands between 0 and 2.
    fn of_a_backup() -> Self {
        Self::new(3, &[(0, 1), (1, 2)])
    }

    fn of_an_mdr() -> Self {
        Self::new(2, &[])
    }

    fn restart_clock(&mut self) {
        self.net.sent.clear();
        self.start = self.net.now();
    }

    fn run(&mut self, millis: u64) {
        for _ in 0..millis / 200 {
            (self.peers.iter()).for_each(|(peer, hello)| hello.send(&mut self.net, peer));
            self.net.run_for(Duration::from_millis(200));
        }
    }

    fn update(&mut self, from: usize, multicast: bool) {
        let mut peer = Peer::new(&self.net, 0, from as u8 + 1);
        if !multicast {
            peer.header.destination = "fe80::1:1".parse().unwrap();
        }
        peer.update(&mut self.net, &[&far_lsa()]);
    }

    /// When, in milliseconds, the node multicast the far LSA or its acknowledgment.
    fn times(&self, kind: u8) -> Vec<u128> {
        let name = &far_lsa()[2..16];
        let sent = self.net.sent.iter().filter(|sent| {
            let payload = &sent.packet.payload;
            let is_about_it = payload[1] == kind && payload.windows(14).any(|w| w == name);
            is_about_it && sent.packet.destination.is_multicast()
        });
        sent.map(|sent| (sent.time - self.start).as_millis())
            .collect()
    }
}

fn far_lsa() -> Vec<u8> {
    lsa(0x2001, FAR, 5, &words(&[OPTIONS]))
}

#[test]
fn an_mdr_floods_at_once_and_acknowledges_only_a_retransmission() {
    let mut scene = Scene::of_an_mdr();
    scene.update(0, true);
    scene.run(200);
    scene.update(1, true);
    scene.run(5800);
    scene.update(0, false);
    assert!(matches!(scene.times(UPDATE)[..], [0..=100]));
    assert_eq!(scene.times(ACK), [6000]);
}

#[test]
fn an_mdr_does_not_flood_to_neighbours_that_heard_a_multicast() {
    for (multicast, floods) in [(true, 0), (false, 1)] {
        // The two others do not hear each other, and the one between them ranks too low to relay.
        let mut scene = Scene::of_a_backup();
        scene.peers[1].1.priority = 0;
        scene.run(3000);
        assert_eq!(scene.net.counter(0, "mdrs"), 1);
        scene.update(1, multicast);
        scene.run(1000);
        assert_eq!(scene.times(UPDATE).len(), floods);
    }
}

#[test]
fn a_backup_floods_after_its_wait_and_then_sends_no_acknowledgment() {
    let mut scene = Scene::of_a_backup();
    scene.update(0, true);
    scene.run(6000);
    assert!(matches!(scene.times(UPDATE)[..], [500..=600]));
    assert!(scene.times(ACK).is_empty());
    assert_eq!(scene.net.counter(0, "backup_floods"), 1);
}

#[test]
fn a_backup_keeps_still_once_another_has_covered_its_neighbours() {
    let mut scene = Scene::of_a_backup();
    scene.update(0, true);
    scene.run(200);
    scene.update(1, true);
    scene.run(6000);
    assert_eq!((scene.times(UPDATE).len(), scene.times(ACK).len()), (0, 1));
}

#[test]
fn a_backup_keeps_still_if_its_last_neighbour_acknowledges_early_or_late() {
    for early in [true, false] {
        let mut scene = Scene::of_a_backup();
        let parent = Peer::new(&scene.net, 0, 3);
        parent.describe(&mut scene.net, 7, 100, &[]);
        parent.describe(&mut scene.net, 1, 101, &[]);
        if early {
            parent.ack(&mut scene.net, &far_lsa());
        }
        scene.update(0, true);
        if !early {
            parent.ack(&mut scene.net, &far_lsa());
        }
        scene.run(2000);
        assert!(scene.times(UPDATE).is_empty());
    }
}

#[test]
fn an_mdr_other_never_floods_and_delays_its_acknowledgments() {
    let mut scene = Scene::of_an_mdr_other();
    scene.update(0, false);
    scene.run(6000);
    // From RxmtInterval - AckInterval - 0.5 s to RxmtInterval - 0.5 s.
    assert!(matches!(scene.times(ACK)[..], [2700..=4500]));
    assert!(scene.times(UPDATE).is_empty());
    scene.restart_clock();
    scene.update(0, false);
    scene.run(3000);
    assert!(matches!(scene.times(ACK)[..], [1700..=1800]));
}
